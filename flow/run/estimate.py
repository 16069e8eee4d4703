"""A run's expected time and memory, from the design's size alone."""

from typing import NamedTuple

from flow.config import Design, Stage

_CELLS_A_BIT = {"paper": 2.2, "compact": 1.2}
"""Cells for each unit of `Design.size`."""

# What each stage adds on one core: seconds, seconds a cell, and the peak's gigabytes a million cells.
_COSTS = {
    Stage.RTL: (2, 0.0, 0.3),
    Stage.VERIFY: (3, 0.00005, 2),
    Stage.SYNTH: (15, 0.002, 10),
    Stage.PLACE: (2, 0.003, 10),
    Stage.ROUTE: (1, 0.002, 17),
    Stage.GDS: (30, 0.17, 100),
}
_RTL_SECONDS_A_CELL_FRAME = 2.5e-7
_GATE_SECONDS_A_CELL_FRAME = 5e-7
_LEAST_GB = 0.5


class Estimate(NamedTuple):
    """Rough figures for one core with nothing to reuse. Expect them to be off by a factor of two."""

    seconds: float
    memory_gb: float


def estimate(design: Design) -> Estimate:
    """The expected time and peak memory of a run. It generates nothing and starts no tool."""
    cells = design.size() * _CELLS_A_BIT[design.decoder.architecture]
    costs = [cost for stage, cost in _COSTS.items() if design.to.includes(stage)]
    seconds = sum(fixed + cells * a_cell for fixed, a_cell, _ in costs)
    if design.to.includes(Stage.VERIFY):
        seconds += cells * design.verification.frames * _RTL_SECONDS_A_CELL_FRAME
    if design.to.includes(Stage.SYNTH):
        seconds += cells * design.power.frames * _GATE_SECONDS_A_CELL_FRAME
    return Estimate(seconds, round(_LEAST_GB + cells / 1e6 * max(gb for _, _, gb in costs), 1))
