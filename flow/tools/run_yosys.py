"""Stands in for the `yosys` executable, which pyosys lacks: run_yosys.py -s SCRIPT."""

import argparse
import importlib
from importlib import metadata


def version() -> str:
    return metadata.version("pyosys")


def main() -> None:
    parser = argparse.ArgumentParser(prog="yosys")
    parser.add_argument("-V", action="version", version=f"Yosys {version()}")
    parser.add_argument("-s", dest="script", required=True, help="script, relative to the current folder")
    script = parser.parse_args().script
    yosys = importlib.import_module("pyosys.libyosys")
    # Yosys reports an error and exits with status 1 by itself.
    yosys.run_pass(f"script {script}", yosys.Design())


if __name__ == "__main__":
    main()
