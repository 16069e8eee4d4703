"""Gathers the work that is missing, runs it on a pool, and shows how it goes."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

from pydantic import ValidationError
from rich.console import Console

from flow import api
from flow.batch.board import Board, Row
from flow.batch.worker import SCHEMA, Order, Outcome, carry_out, fingerprint_of
from flow.config import ClusterSettings, Design
from flow.config.sweep import Search
from flow.config.variation import Resources
from flow.errors import ConfigError
from flow.run.progress import duration
from flow.store.code import code_files
from flow.store.folder import OutputFolder
from polarflow_io import digest
from polarflow_io.errors import describe
from polarflow_io.files import write_atomically
from polarflow_io.records import Record, read_record
from reports.metric import declared, lookup
from reports.record import Metrics, read_metrics

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class _Work:
    row: Row
    function: Callable[..., Any]
    args: tuple[Any, ...]
    cores: int
    memory_gb: float
    seconds: float
    finish: Callable[[Any], tuple[bool, str]]
    """Takes the result, or the exception in its place, and gives the verdict and a line to show."""


class Batch:
    """`outcomes` fills as runs end. Only this process writes them, so a run that is retried counts once."""

    def __init__(self, folder: OutputFolder, cache: Path | None, console: Console) -> None:
        self.outcomes: dict[str, Outcome] = {}
        self.folder = folder
        self._cache = (cache or folder.work / "cache").absolute()
        self._console = console
        self._board = Board(console)
        self._work: list[_Work] = []
        self._simulated: dict[str, Any] = {}

    def add_run(
        self, name: str, label: str, design: Design, resources: Resources, search: Search | None = None
    ) -> None:
        """Ask for a run in the subfolder `name`, unless the one there is still current."""
        folder = self.folder.folder.absolute() / name
        estimate, fingerprint = api.estimate(design), fingerprint_of(design, search)
        memory_gb = resources.memory_gb or estimate.memory_gb
        order = Order(design, folder, self._cache, resources.cores, search, fingerprint, memory_gb)
        record = self.folder.work / f"{name}.json"
        row = self._board.add(label)
        if stored := _current(record, order):
            self.outcomes[name] = stored
            row.end(stored.passed, _headline(stored))
            return

        def finish(result: Outcome | Exception) -> tuple[bool, str]:
            outcome = result if isinstance(result, Outcome) else Outcome(reason=describe(result))
            self.outcomes[name] = outcome
            write_atomically(record, outcome.model_dump_json(indent=1) + "\n")
            return outcome.passed, _headline(outcome)

        seconds = estimate.seconds * (search.most_runs() if search else 1)
        self._work.append(_Work(row, carry_out, (order,), resources.cores, memory_gb, seconds, finish))

    def add_simulation(
        self, label: str, function: Callable[..., R], design: Design, *settings: Any
    ) -> Callable[[], R | str]:
        """Ask for `function(design, *settings)`, which runs the software decoder on one core.

        Its result is kept for every design that decodes alike. The answer gives that result, or else why
        there is none, which is an empty text while it is still to come.
        """
        model: type[R] = get_type_hints(function)["return"]
        code = digest.of_sources(code_files(function.__module__, "flow.fer"))
        key = digest.of_value([design.spec().to_dict(), repr(settings), code])
        record = self.folder.work / "simulations" / f"{key}.json"

        def finish(result: R | Exception) -> tuple[bool, str]:
            if isinstance(result, Exception):
                self._simulated[key] = describe(result)
                return False, describe(result)
            self._simulated[key] = result
            write_atomically(record, result.model_dump_json())
            return True, str(result)

        if key not in self._simulated:
            try:
                self._simulated[key] = model.model_validate_json(record.read_bytes())
            except (OSError, ValidationError):
                self._simulated[key] = ""
                self._work.append(
                    _Work(self._board.add(label), function, (design, *settings), 1, 0.5, 0, finish)
                )
        return lambda: self._simulated[key]

    def run(
        self,
        scheduler: str | None,
        cluster: ClusterSettings | None,
        on_result: Callable[[], None] = lambda: None,
    ) -> None:
        """Do what was asked for. With nothing to do, no cluster is started."""
        self._console.print(self._plan())
        if not self._work:
            return
        from flow.cluster import Job, Running, open_pool

        # The longest first, so that no long run is left to finish alone.
        work = sorted(self._work, key=lambda item: -item.seconds)
        jobs = [Job(item.function, item.args, item.cores, item.memory_gb) for item in work]
        with open_pool(scheduler, cluster, out=self.folder.folder) as pool, self._board.live():
            for index, result in pool.run(jobs):
                if isinstance(result, Running):
                    work[index].row.started = time.monotonic()
                else:
                    self._board.end(work[index].row, *work[index].finish(result))
                    on_result()

    def _plan(self) -> str:
        plan = f"{len(self._work)} to run, {len(self._board.rows) - len(self._work)} unchanged."
        if seconds := sum(item.seconds for item in self._work):
            memory_gb = max(item.memory_gb for item in self._work)
            plan += f" Expect about {duration(seconds)}, shared among the workers,"
            plan += f" and up to {memory_gb:.1f} GB a run."
        return plan


def preflight(designs: Iterable[Design], console: Console) -> None:
    """Refuse missing PDK data and the like before any run starts, and give each warning once."""
    warnings: dict[str, None] = {}
    checked = set()
    for design in designs:
        warnings |= dict.fromkeys(design.warnings())
        if (needs := (design.to, design.physical, design.report)) not in checked:
            checked.add(needs)
            api.check(design)
    for warning in warnings:
        console.print(f"warning: {warning}")


def _current(record: Path, order: Order) -> Outcome | None:
    """The stored outcome, if nothing that it depends on has changed and its results are still there.

    A failed step leaves no metrics, so it is tried again: its cause may have been a kill or a full disk.
    """
    with suppress(ConfigError):
        stored = read_record(record, Outcome, SCHEMA)
        if stored.fingerprint == order.fingerprint and stored.metrics == read_metrics(order.folder):
            return stored
    return None


def _headline(outcome: Outcome) -> str:
    if not outcome.passed or outcome.metrics is None:
        return outcome.reason
    keys = ("area.kge", "performance.pj_per_bit", "timing.clock_mhz", "decoder.latency_cycles")
    values = {declared(Metrics)[key].unit: lookup(outcome.metrics, key) for key in keys}
    shown = ", ".join(f"{value:.4g} {unit}" for unit, value in values.items() if value is not None)
    return f"{shown} at {outcome.metrics.stage}"
