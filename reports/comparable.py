"""All that makes two measurements unlike, so that a difference between them is not one of designs alone."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from reports.metric import lookup
from reports.record import Metrics


class Condition(NamedTuple):
    """`column` names it in a sweep. A run has it at `key`, in its record or else in its settings."""

    key: str
    column: str
    title: str
    shown: str = "{}"

    def of(self, run: Metrics | None) -> Any:
        if run is None or (self.key.startswith("power.") and run.power.delay_model is None):
            return None
        if self is BASIS:
            return (lookup(run, self.key) or "unknown")[:12] if run.pdk else None
        value, setting = lookup(run, self.key), lookup(run.provenance.config, self.key)
        return setting if value is None and isinstance(setting, int | float) else value

    def text(self, run: Metrics | None) -> str:
        return "" if (value := self.of(run)) is None else self.shown.format(value)


STAGE = Condition("stage", "stage", "stage")
PDK = Condition("pdk", "pdk", "PDK")
CORNER = Condition("corner", "corner", "corner")
SUPPLY = Condition("supply_v", "supply_v", "supply", "{:g} V")
DELAY_MODEL = Condition("power.delay_model", "delay_model", "delay model")
CHANNEL = Condition("power.ebn0_db", "ebn0_db", "the Eb/N0 of power", "{:g} dB")
SAMPLE = (
    Condition("power.frames", "power_frames", "the frames of power"),
    Condition("power.seed", "power_seed", "the seed of power"),
)
"""Another sample moves power by its sampling error, in either direction."""
BASIS = Condition("provenance.hashes.basis", "basis", "kit data, tool versions or flow")
ALWAYS_STATED = (STAGE, PDK, CORNER, DELAY_MODEL, CHANNEL)
OF_A_RUN = (*ALWAYS_STATED, SUPPLY, *SAMPLE, BASIS)
OF_AN_ERROR_RATE = (
    Condition("error_rate.ebn0_db", "fer_ebn0_db", "the Eb/N0 of the error rate", "{:g} dB"),
    Condition("error_rate.seed", "fer_seed", "the seed of the error rate"),
    Condition("error_rate.min_errors", "fer_errors", "the errors counted"),
)


def unlike(runs: Sequence[Metrics], apart_from: Collection[Condition] = ()) -> dict[Condition, list[str]]:
    """Each condition in which the runs differ, with every run's value. One that has none is like any."""
    found = {}
    for condition in (*OF_A_RUN, *OF_AN_ERROR_RATE):
        differs = len({condition.of(run) for run in runs} - {None}) > 1
        goes_without_saying = condition in (SUPPLY, BASIS) and (PDK in found or CORNER in found)
        if differs and condition not in apart_from and not goes_without_saying:
            found[condition] = [condition.text(run) for run in runs]
    return found
