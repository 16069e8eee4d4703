"""All that a project is made from, as plain data: a run's process need not import SiliconCompiler."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from flow.steps.frontend import Generate
from flow.steps.kind import StepKind
from flow.tools.step import Step
from pdk_configs import Pdk, PdkData

GENERATE = Generate.name


@dataclass(frozen=True)
class Plan:
    """The steps of one run. An input comes from the latest earlier step that has an output of its name."""

    steps: tuple[Step, ...]
    kinds: Mapping[str, StepKind]
    """By the name of their step."""
    notes: tuple[str, ...]
    """Why a step that the run calls for is left out."""
    versions: Mapping[str, str]
    kit: Pdk
    data: PdkData | None

    def sources(self, step: Step) -> dict[str, str]:
        """The step that each input comes from."""
        earlier = self.steps[: self.steps.index(step)]
        writers = {name: writer.name for writer in earlier for name in writer.outputs}
        return {name: writers[name] for name in step.inputs}


class Workplace(NamedTuple):
    """Where a plan runs, on how many threads, and how many of its nodes at once."""

    work: Path
    cache: Path
    threads: int
    nodes: int


class Event(NamedTuple):
    """A node has `started`, `finished` or `failed`. What it has to say is in its folder."""

    step: str
    kind: str
    folder: Path
