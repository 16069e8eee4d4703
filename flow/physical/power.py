"""The step that turns simulated toggles into power."""

from flow.physical.session import analysis_step
from flow.physical.step import Step
from flow.physical.target import Target


def power_step(target: Target, stage: str, scope: str | None = None) -> Step:
    """Power from `activity.saif` and `zero_delay.saif`, in which the decoder is the instance `scope`."""
    return analysis_step(
        target,
        "power",
        str(stage),
        {"scope": scope or target.top},
        inputs=("activity.saif", "zero_delay.saif"),
        products=("cell_power.tsv",),
    )
