"""The steps from RTL to layout and power, as plain descriptions, and readers of their results."""

from flow.physical.plan import WINDOW, layout_steps
from flow.physical.power import power_step
from flow.physical.results import (
    LayoutResults,
    Surroundings,
    lower_utilization,
    read_layout,
    read_power,
    read_surroundings,
)
from flow.physical.step import Step
from flow.physical.target import Target

__all__ = [
    "WINDOW",
    "LayoutResults",
    "Step",
    "Surroundings",
    "Target",
    "layout_steps",
    "lower_utilization",
    "power_step",
    "read_layout",
    "read_power",
    "read_surroundings",
]
