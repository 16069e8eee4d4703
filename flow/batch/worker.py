"""What a worker does for one point: a run of the flow, or a search over runs."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pydantic import Field

from flow import api
from flow.batch.search import highest_passing
from flow.config import Design
from flow.config.sweep import Search
from flow.errors import ConfigError, FlowError
from polarflow_io import digest
from polarflow_io.records import Record
from reports.record import Metrics

SCHEMA = 1
_FOLDER_WAIT_SECONDS = 60
_ANOTHER_INSTALLATION = (
    "the worker's Polarflow, tools, PDK or input files differ from those that this command started with, "
    "so its results would not be comparable"
)


@dataclass(frozen=True)
class Order:
    """One run, in the terms that a worker needs. All paths are absolute."""

    design: Design
    folder: Path
    cache: Path
    threads: int
    search: Search | None
    fingerprint: str
    memory_gb: float | None = None


def fingerprint_of(design: Design, search: Search | None) -> str:
    """Changes with anything that an outcome depends on."""
    return digest.of_value([api.fingerprint(design), search and search.model_dump()])


class Trial(Record):
    """One value that a search tried. `reason` is empty if it passed."""

    value: float
    reason: str


class Outcome(Record):
    """`metrics` is None if a step failed. `reason` is empty if the point passed."""

    schema_version: int = Field(default=SCHEMA, alias="schema")
    fingerprint: str | None = None
    metrics: Metrics | None = None
    reason: str = ""
    trials: tuple[Trial, ...] = ()

    @property
    def passed(self) -> bool:
        return self.metrics is not None and self.metrics.passed


def carry_out(order: Order) -> Outcome:
    """Run on a worker. A failure is an outcome like any other, so that it stops no other point."""
    from flow.cluster import is_cancelled

    stop = is_cancelled()
    try:
        if fingerprint_of(order.design, order.search) != order.fingerprint:
            return Outcome(reason=_ANOTHER_INSTALLATION)
        outcome = _search(order, order.search, stop) if order.search else _run(order, order.design, stop)
    except (ConfigError, FlowError, OSError) as error:
        return Outcome(reason=str(error))
    return outcome.model_copy(update={"fingerprint": order.fingerprint})


def _run(order: Order, design: Design, stop: Callable[[], bool]) -> Outcome:
    deadline = time.monotonic() + _FOLDER_WAIT_SECONDS
    while True:
        try:
            metrics = api.run(
                design,
                order.folder,
                threads=order.threads,
                shared_cache=order.cache,
                quiet=True,
                report=False,
                stop=stop,
                memory_gb=order.memory_gb,
            )
        except api.FolderInUse:
            # The attempt of a worker that was lost, or of a sweep that was interrupted, is still ending.
            if time.monotonic() > deadline or stop():
                raise
            time.sleep(1)
        else:
            return Outcome(metrics=metrics, reason="; ".join(metrics.failures))


def _search(order: Order, search: Search, stop: Callable[[], bool]) -> Outcome:
    outcomes: dict[float, Outcome] = {}

    def attempt(value: float) -> Outcome:
        physical = order.design.physical.model_copy(update={search.highest: value})
        return _run(order, order.design.model_copy(update={"physical": physical}), stop)

    def passes(value: float) -> bool:
        try:
            outcomes[value] = attempt(value)
        except api.BeyondLimit as error:  # A killed tool or a full disk says nothing about the value.
            outcomes[value] = Outcome(reason=f"step {error.step} failed: {error.reason}")
        return outcomes[value].passed

    best = highest_passing(passes, search.low, search.high, search.step())
    final = outcomes[search.low if best is None else best]
    if best is None:
        final = final.model_copy(update={"reason": f"even search.low fails: {final.reason}"})
    elif best != next(reversed(outcomes)):
        final = attempt(best)  # Every step is in the cache; this puts the best run back in the folder.
    trials = tuple(Trial(value=value, reason=outcome.reason) for value, outcome in outcomes.items())
    return final.model_copy(update={"trials": trials})
