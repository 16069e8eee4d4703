"""The executables that start this Python: for the tools that come as wheels, and for our own steps."""

import os
import site
import sys
from importlib import metadata
from pathlib import Path

from flow.tools.allocator import allocator_environment
from polarflow_io.programs import Tool

HERE = Path(__file__).resolve().parent
SOURCE_ROOT = HERE.parents[1]
"""The folder that holds this copy of our packages."""
STEP_PROGRAM = HERE / "bin" / "polarflow-step"
WHEELS = HERE / "wheels"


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


def wheel_tool(name: str, version: str, origin: str, passed_over: str, **environment: str) -> Tool:
    variables = {"POLARFLOW_PYTHON": sys.executable, **allocator_environment(), **environment}
    return Tool(name, version, origin, WHEELS / name, variables, passed_over)
