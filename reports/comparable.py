"""All that makes two measurements unlike, so that a difference between them is not one of designs alone."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from reports.metric import lookup
from reports.record import Metrics


class Condition(NamedTuple):
    """A run has it at `key`."""

    key: str
    title: str
    shown: str = "{}"

    def of(self, run: Metrics | None) -> Any:
        return (lookup(run, self.key) or "unknown")[:12] if self is BASIS else lookup(run, self.key)

    def text(self, run: Metrics | None) -> str:
        return "" if (value := self.of(run)) is None else self.shown.format(value)


STAGE = Condition("stage", "stage")
PDK = Condition("pdk", "PDK")
CORNER = Condition("corner", "corner")
DELAY_MODEL = Condition("power.delay_model", "delay model")
CHANNEL = Condition("power.ebn0_db", "the Eb/N0 of power", "{:g} dB")
BASIS = Condition("provenance.hashes.basis", "kit data, tool versions or flow")
ALWAYS_STATED = (STAGE, PDK, CORNER, DELAY_MODEL, CHANNEL)


def unlike(runs: Sequence[Metrics], apart_from: Collection[Condition] = ()) -> dict[Condition, list[str]]:
    """Each condition in which the runs differ, with every run's value. One that has none is like any."""
    found = {}
    for condition in (*ALWAYS_STATED, BASIS):
        differs = len({condition.of(run) for run in runs} - {None}) > 1
        goes_without_saying = condition is BASIS and (PDK in found or CORNER in found)
        if differs and condition not in apart_from and not goes_without_saying:
            found[condition] = [condition.text(run) for run in runs]
    return found
