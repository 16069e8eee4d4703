"""The executables that start this Python: for the tools that come as wheels, and for our own steps."""

import os
import site
import sys
from importlib import metadata
from pathlib import Path

from flow.tools.allocator import allocator_environment
from polarflow_io.programs import Tool, on_path, version_numbers

HERE = Path(__file__).resolve().parent
SOURCE_ROOT = HERE.parents[1]
"""The folder that holds this copy of our packages."""
STEP_PROGRAM = HERE / "bin" / "polarflow-step"


def python_environment() -> dict[str, str]:
    """What makes a Python that starts in another folder import the packages that this one does."""
    entries = [Path(entry).resolve() for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry]
    if SOURCE_ROOT not in [Path(folder).resolve() for folder in site.getsitepackages()]:
        entries.insert(0, SOURCE_ROOT)
    return {
        "POLARFLOW_PYTHON": sys.executable,
        "PYTHONUTF8": "1",
        "OPENBLAS_NUM_THREADS": "1",
        **({"PYTHONPATH": os.pathsep.join(dict.fromkeys(map(str, entries)))} if entries else {}),
    }


def step_program() -> Tool:
    version = metadata.version("polarflow")
    return Tool("polarflow", version, str(SOURCE_ROOT), STEP_PROGRAM, allocator_environment())


def wheel_tool(name: str, version: str, origin: str, **environment: str) -> Tool:
    variables = {"POLARFLOW_PYTHON": sys.executable, **allocator_environment(), **environment}
    return Tool(name, version, origin, HERE / "wheels" / name, variables)


def native_tool(name: str, version_flag: str, pattern: str, oldest: str) -> Tool | None:
    """The program on PATH, if it is new enough and the user has not asked for the wheels."""
    tool = None if os.environ.get("POLARFLOW_NATIVE_TOOLS") == "0" else on_path(name, version_flag, pattern)
    ours = tool and tool.path.parent == HERE / "wheels"
    return tool if tool and not ours and version_numbers(tool.version) >= version_numbers(oldest) else None
