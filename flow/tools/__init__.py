"""Finds, and where needed installs, Yosys and OpenROAD. Magic is only found."""

from flow.tools.magic import find_magic
from flow.tools.openroad import find_openroad
from flow.tools.tool import Tool, ToolError
from flow.tools.yosys import find_yosys

__all__ = ["Tool", "ToolError", "find_magic", "find_openroad", "find_yosys"]
