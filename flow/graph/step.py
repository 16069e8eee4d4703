"""A flow as plain data, which crosses from `sc` to the process that runs SiliconCompiler."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from flow.graph import digest

Tool = Literal["polarflow", "verilator", "iverilog", "yosys", "openroad", "klayout", "magic"]

JOB_NAME = "job0"
EVENTS_VARIABLE = "POLARFLOW_EVENTS_FD"


class Step(BaseModel, frozen=True):
    """One node of the flowgraph."""

    name: str
    tool: Tool
    action: str
    """`module:function`, called with a `Job`. It writes `outputs/`, with its figures in `<name>.json`."""
    settings: dict[str, Any] = {}
    late_settings: str | None = None
    """`module:function` that gives more settings, which follow from the inputs."""
    versions: dict[str, str] = {}
    """Of the tools that the result depends on."""
    sources: dict[str, Path] = {}
    """The code, scripts and PDK files that the result depends on, by names that are the same everywhere."""
    sources_hash: str
    """Of `sources`, when the run started."""
    locations: dict[str, Any] = {}
    """What the action needs but the result does not depend on, such as where the PDK lies."""
    inputs: dict[str, str] = {}
    """File or folder name in `inputs/` -> the step that wrote it."""
    outputs: tuple[str, ...] = ()

    def key(self, inputs: Path) -> str:
        """Hash everything that the result depends on, given the folder of input files."""
        contents = {name: digest.of_path(inputs / name) for name in self.inputs}
        ordered_settings = json.dumps(self.settings)  # Order has meaning, as in a stack of layers.
        return digest.of_value([ordered_settings, self.versions, self.sources_hash, contents, self.outputs])


class Library(BaseModel, frozen=True):
    """The PDK, as SiliconCompiler's manifest records it."""

    pdk: str
    node_nm: float
    corner: str
    liberty: tuple[Path, ...]


class Plan(BaseModel, frozen=True):
    """The steps of one run, in order. Each starts only if all before it have passed."""

    name: str
    steps: tuple[Step, ...]
    library: Library | None = None


class Placement(BaseModel, frozen=True):
    """Where a plan runs, and on how many threads."""

    work: Path
    cache: Path
    threads: int

    def folder(self, plan: Plan, step: str) -> Path:
        """The folder that SiliconCompiler gives a step."""
        return self.work / plan.name / JOB_NAME / step / "0"


class StepResult(BaseModel, frozen=True):
    """A finished step. Time and memory are those of the run that computed it."""

    key: str
    reused: bool = False
    seconds: float
    cpu_seconds: float
    peak_memory_mb: float
    figures: dict[str, int | float | None] = {}


class Event(BaseModel, frozen=True):
    """News from a step: one line of JSON on a pipe, which still works when the disk is full."""

    step: str
    kind: Literal["started", "note", "finished", "failed"]
    text: str = ""
    result: StepResult | None = None
    mismatch: tuple[int, int] | None = None
    """The frames compared and the frames wrong, if that is why the step failed."""


@dataclass(frozen=True)
class Job:
    """What an action gets. The current directory is `folder`, and standard output is the step's log."""

    step: Step
    folder: Path
    threads: int
    note: Callable[[str], None]


def log_name(step: str) -> str:
    """A step's log, relative to its folder."""
    return f"reports/{step}.log"
