"""Chooses between a native Yosys and the one in the pyosys package."""

import os
import re
from importlib import metadata, util
from pathlib import Path

from flow.tools import run_yosys
from flow.tools.launchers import wheel_tool
from flow.tools.native import answer, native_tool, needs
from polarflow_io.programs import Tool, ToolError

OLDEST = "0.70"  # The synthesis script is tested from this version on.


def lacks(tool: Tool) -> list[str]:
    """What our scripts need, and this Yosys's help does not know."""
    wanted = needs("yosys")
    text = answer(tool, ["-s"], "".join(f"log probing {name}\nhelp {name}\n" for name in wanted))
    helps = dict(re.findall(r"(?ms)^probing (\w+)$(.*?)(?=^probing |\Z)", text))
    lacking = []
    for name, options in wanted.items():
        if re.search(rf"(?m)^ +{name}\b", helps.get(name, "")):
            known = re.findall(r"-[\w-]+", helps[name])
            lacking += [f"{name} {option}" for option in options if option not in known]
        else:
            lacking.append(name)
    return lacking


def native_yosys() -> tuple[Tool | None, str]:
    return native_tool("yosys", "-V", r"Yosys (\d+\.\d+\S*)", OLDEST, lacks)


def find_yosys() -> Tool:
    """A `yosys` on PATH that has all we need, else pyosys."""
    native, passed_over = native_yosys()
    if native:
        return native
    try:
        return wheel_tool("yosys", run_yosys.version(), "pyosys package", passed_over)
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
