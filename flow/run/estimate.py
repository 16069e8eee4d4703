"""A run's expected time and memory, from the design's size alone."""

from typing import NamedTuple

from flow.config import Design
from flow.steps.order import called_for

_CELLS_A_BIT = {"paper": 2.2, "compact": 1.2}
"""Cells for each unit of `Design.size`."""

_LEAST_GB = 0.5


class Estimate(NamedTuple):
    """Rough figures for one core with nothing to reuse. Expect them to be off by a factor of two."""

    seconds: float
    memory_gb: float


def estimate(design: Design) -> Estimate:
    """The expected time and peak memory of a run. It generates nothing and starts no tool."""
    cells = design.size() * _CELLS_A_BIT[design.decoder.architecture]
    kinds = called_for(design, None)
    peak_gb = cells / 1e6 * max(kind.cost.gb_per_mcell for kind in kinds)
    return Estimate(sum(kind.seconds(cells / 1000) for kind in kinds), round(_LEAST_GB + peak_gb, 1))
