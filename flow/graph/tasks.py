"""Our SiliconCompiler tasks: one class a tool, told by its node's `step` parameter what to do.

The stock tasks need Tcl in Yosys, executables that the wheels lack, and reuse by timestamp.
"""

import os
from pathlib import Path
from typing import ClassVar

from siliconcompiler import Task
from siliconcompiler.schema_support.record import RecordTool

from flow.graph.execute import execute
from flow.graph.step import EVENTS_VARIABLE, Event, Step, StepResult, Tool

# Our name of a figure -> SiliconCompiler's metric, and the figure's unit.
_METRICS: dict[str, tuple[str, str | None]] = {
    "cells": ("cells", None),
    "cell_um2": ("cellarea", "um^2"),
    "instances": ("cells", None),
    "instance_um2": ("cellarea", "um^2"),
    "core_um2": ("totalarea", "um^2"),
    "setup_slack_ns": ("setupslack", "ns"),
    "hold_slack_ns": ("holdslack", "ns"),
    "clock_skew_ns": ("setupskew", "ns"),
    "wirelength_um": ("wirelength", "um"),
    "overflow": ("overflow", None),
    "drc_violations": ("drcs", None),
    "total_mw": ("averagepower", "mw"),
    "leakage_mw": ("leakagepower", "mw"),
}


def send(event: Event) -> None:
    """Tell the process that started this run. A node replayed by hand has none."""
    if descriptor := os.environ.get(EVENTS_VARIABLE):
        with open(int(descriptor), "w", encoding="utf-8", closefd=False) as stream:
            stream.write(event.model_dump_json() + "\n")


class StepTask(Task):  # type: ignore[misc]
    """Runs the `Step` that its node was given, or takes the result from the cache."""

    TOOL: ClassVar[Tool]

    def __init__(self) -> None:
        super().__init__()
        self.add_parameter("step", "str", "The step: its settings, files and versions, as JSON")
        self.add_parameter("cache", "str", "Folder of finished steps")
        self.add_parameter("key", "str", "Hash of everything that the result depends on")
        self.add_parameter("reused", "bool", "Whether the result came from the cache")
        self._result: StepResult | None = None

    def tool(self) -> str:
        return self.TOOL

    def task(self) -> str:
        return "step"

    def setup(self) -> None:
        super().setup()
        step = self._step()
        self.set_threads()
        self.add_required_key("var", "step")
        for stream in ("stdout", "stderr"):  # `execute` writes the log, so that it can be cached.
            self.set_logdestination(stream, "none")
        for name in self._delivered(step).values():
            self.add_input_file(name)
        for name in step.outputs:
            self.add_output_file(name)

    def pre_process(self) -> None:
        super().pre_process()
        for name, delivered in self._delivered(self._step()).items():
            link = Path(self.nodeworkdir, "inputs", name)
            if not link.exists():
                link.symlink_to(delivered)

    def run(self) -> int:
        cache = Path(self.get("var", "cache"))
        self._result = execute(self._step(), Path(self.nodeworkdir), cache, self.get_threads(), send)
        return 1 if self._result is None else 0

    def post_process(self) -> None:
        super().post_process()
        if version := self._step().versions.get(self.TOOL):
            self.schema_record.record_tool(self.step, self.index, version, RecordTool.VERSION)
        if (result := self._result) is None:
            return
        self.set("var", "key", result.key)
        self.set("var", "reused", result.reused)
        self.record_metric("exetime", result.seconds, source_unit="s")
        self.record_metric("memory", result.peak_memory_mb * 1e6, source_unit="B")
        for name, (metric, unit) in _METRICS.items():
            if (value := result.figures.get(name)) is not None:
                self.record_metric(metric, value, source_unit=unit)

    def _step(self) -> Step:
        return Step.model_validate_json(self.get("var", "step"))

    def _delivered(self, step: Step) -> dict[str, str]:
        """The name under which each input arrives: it carries its node's where two nodes offer it."""
        offers = self.get_files_from_input_nodes()
        return {
            name: name if len(offers[name]) == 1 else self.compute_input_file_node_name(name, source, "0")
            for name, source in step.inputs.items()
        }


class PolarflowTask(StepTask):
    TOOL = "polarflow"


class VerilatorTask(StepTask):
    TOOL = "verilator"


class IcarusTask(StepTask):
    TOOL = "iverilog"


class YosysTask(StepTask):
    TOOL = "yosys"


class OpenROADTask(StepTask):
    TOOL = "openroad"


class KLayoutTask(StepTask):
    TOOL = "klayout"


class MagicTask(StepTask):
    TOOL = "magic"


TASKS = {task.TOOL: task for task in StepTask.__subclasses__()}
