"""A task for each kind of step."""

from flow.frontend.checks import CocotbStep, LintStep, SimulationStep, StressStep
from flow.frontend.generation import GenerateStep
from flow.physical.openroad import OpenRoadStep
from flow.physical.power import PowerStep
from flow.physical.stream import StreamStep
from flow.physical.synthesis import SynthesisStep
from flow.sc.task import StepTask
from flow.signoff.drc import DrcStep
from flow.signoff.equivalence import EquivalenceStep
from flow.signoff.lvs import LvsStep


class GenerateTask(StepTask):
    kind, step_class = "generate", GenerateStep


class LintTask(StepTask):
    kind, step_class = "lint", LintStep


class CocotbTask(StepTask):
    kind, step_class = "cocotb", CocotbStep


class SynthesisTask(StepTask):
    kind, step_class = "synthesis", SynthesisStep


class BufferingTask(StepTask):
    kind, step_class = "buffering", OpenRoadStep


class FloorplanTask(StepTask):
    kind, step_class = "floorplan", OpenRoadStep


class PlacementTask(StepTask):
    kind, step_class = "placement", OpenRoadStep


class ClockTreeTask(StepTask):
    kind, step_class = "clock_tree", OpenRoadStep


class CornerHoldTask(StepTask):
    kind, step_class = "corner_hold", OpenRoadStep


class GlobalRouteTask(StepTask):
    kind, step_class = "global_route", OpenRoadStep


class RouteWindowTask(StepTask):
    kind, step_class = "route_window", OpenRoadStep


class DetailedRouteTask(StepTask):
    kind, step_class = "detailed_route", OpenRoadStep


class StreamOutTask(StepTask):
    kind, step_class = "stream_out", StreamStep


class ExportTask(StepTask):
    kind, step_class = "export", OpenRoadStep


class TimingTask(StepTask):
    kind, step_class = "timing", OpenRoadStep


class EquivalenceTask(StepTask):
    kind, step_class = "equivalence", EquivalenceStep


class LvsTask(StepTask):
    kind, step_class = "lvs", LvsStep


class FoundryDrcTask(StepTask):
    kind, step_class = "foundry_drc", DrcStep


class GateSimulationTask(StepTask):
    kind, step_class = "gate_simulation", SimulationStep


class GateStressTask(StepTask):
    kind, step_class = "gate_stress", StressStep


class PowerTask(StepTask):
    kind, step_class = "power", PowerStep


_BY_KIND = {task.kind: task for task in StepTask.__subclasses__()}


def task_for(step: str) -> type[StepTask]:
    """Each corner has a node of the timing task, and every other node a task of its own."""
    return TimingTask if step.startswith("timing_") else _BY_KIND[step]
