"""`yosys -c SCRIPT` for pyosys, which has no Tcl: tkinter's interpreter runs the script."""

import argparse
import importlib
import sys
import tkinter
from importlib import metadata


def main() -> None:
    parser = argparse.ArgumentParser(prog="yosys")
    parser.add_argument("--version", action="version", version=f"Yosys {metadata.version('pyosys')}")
    parser.add_argument("-c", dest="script", required=True)
    script = parser.parse_args().script
    yosys = importlib.import_module("pyosys.libyosys")
    design, tcl = yosys.Design(), tkinter.Tcl()

    def command(*words: str) -> str:
        """As Yosys's own `yosys` command, it returns what `tee -s result.string` has caught."""
        design.scratchpad_unset("result.string")
        yosys.Pass.call(design, list(words))
        return str(design.scratchpad_get_string("result.string", ""))

    tcl.createcommand("yosys", command)
    try:
        tcl.call("source", script)
    except tkinter.TclError:
        sys.exit(f"ERROR: {tcl.eval('set errorInfo')}")


if __name__ == "__main__":
    main()
