"""Chooses between a native Yosys and the one in the pyosys package."""

import os
from importlib import metadata, util
from pathlib import Path

from flow.tools.tool import Tool, ToolError, launcher, native_tool, version_numbers

# The synthesis script is tested from this version on.
OLDEST = (0, 70)


def find_yosys() -> Tool:
    """A new enough `yosys` on PATH, else pyosys."""
    native = native_tool("yosys", "-V", r"Yosys (\d+\.\d+\S*)")
    if native and version_numbers(native.version) >= OLDEST:
        return native
    try:
        version = metadata.version("pyosys")
    except metadata.PackageNotFoundError:
        raise ToolError("Yosys is missing. Install it with: pip install pyosys==0.70") from None
    return Tool("yosys", version, "pyosys package", launcher("run_yosys"))


def find_abc() -> Path:
    """The ABC beside the Yosys in use, or else that of pyosys: a native Yosys can be built without one."""
    yosys, package = find_yosys(), util.find_spec("pyosys")
    folders = [Path(yosys.argv[0]).resolve().parent] if len(yosys.argv) == 1 else []
    folders += [Path(package.origin).parent] if package and package.origin else []
    for program in (folder / "yosys-abc" for folder in folders):
        if os.access(program, os.X_OK):
            return program
    raise ToolError("Yosys's yosys-abc is missing. Install it with: pip install pyosys==0.70")
