"""Takes the command line that the stock tasks give `openroad`, and hands it to Polarflow's OpenROAD."""

import argparse
import os
from pathlib import Path

from flow.tools.tcl import assignments


def main() -> None:
    openroad, version = os.environ["STAND_IN_FOR"], os.environ["STAND_IN_VERSION"]
    parser = argparse.ArgumentParser(prog="openroad")
    parser.add_argument("-version", action="version", version=version)
    parser.add_argument("-threads", default="1")
    parser.add_argument("-metrics", required=True)
    for flag in ("-exit", "-no_init"):
        parser.add_argument(flag, action="store_true")
    parser.add_argument("script")
    given = parser.parse_args()
    values = assignments("stand_in", {"version": version, "metrics": given.metrics, "script": given.script})
    Path("stand_in.tcl").write_text(values + Path(__file__).with_suffix(".tcl").read_text())
    os.execv(openroad, [openroad, "-no_init", "-exit", "-threads", given.threads, "stand_in.tcl"])


if __name__ == "__main__":
    main()
