"""Chooses between a native Yosys and the one in the pyosys package."""

import os
from importlib import metadata, util
from pathlib import Path

from flow.tools import run_yosys
from flow.tools.launchers import native_tool, wheel_tool
from polarflow_io.programs import Tool, ToolError

OLDEST = "0.70"  # The synthesis script is tested from this version on.


def find_yosys() -> Tool:
    """A new enough `yosys` on PATH, else pyosys."""
    if native := native_tool("yosys", "-V", r"Yosys (\d+\.\d+\S*)", OLDEST):
        return native
    try:
        return wheel_tool("yosys", run_yosys.version(), "pyosys package")
    except metadata.PackageNotFoundError:
        raise ToolError(f"Yosys is missing. Install it with: pip install pyosys=={OLDEST}") from None


def find_abc() -> Tool:
    """The ABC beside the Yosys in use, or else that of pyosys: a native Yosys can be built without one."""
    yosys, package = find_yosys(), util.find_spec("pyosys")
    beside = [yosys.path.resolve(), *([Path(package.origin)] if package and package.origin else [])]
    for program in (file.with_name("yosys-abc") for file in beside):
        if os.access(program, os.X_OK):
            return Tool("abc", yosys.version, yosys.origin, program)
    raise ToolError(f"Yosys's yosys-abc is missing. Install it with: pip install pyosys=={OLDEST}")
