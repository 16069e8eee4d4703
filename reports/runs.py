"""Finished runs as reports see them: stored results, a label and a verdict."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from pydantic import NonNegativeInt, PositiveInt

from polarflow_io.errors import InputError
from polarflow_io.records import Record, read_record
from reports.comparable import SAMPLE, unlike
from reports.derive import derive
from reports.details import Details, read_details
from reports.record import Metrics, ScaleTarget, read_metrics

MAX_RUNS = 12
DECODER_SCHEMA = 1
_SHORT_WORD = 9

STAGE_MEANING = {
    None: "no stage finished",
    "rtl": "RTL only",
    "verify": "verified RTL only",
    "synth": "synthesis, no clock tree or wire parasitics",
    "place": "placed with a clock tree, parasitics estimated from placement",
    "route": "globally routed, parasitics estimated from routes",
    "gds": "detail-routed, extracted parasitics",
}


class Leaf(Record):
    kind: str
    start: NonNegativeInt
    length: PositiveInt


class Block(Record):
    kind: str
    cycle: int | None = None


class Structure(Record):
    """What figures use of the generator's `decoder.json`."""

    n: PositiveInt
    k: PositiveInt
    latency_cycles: NonNegativeInt
    leaves: tuple[Leaf, ...] = ()
    blocks: tuple[Block, ...] = ()
    spec: dict[str, Any] | None = None


@dataclass(frozen=True)
class Run:
    """`label` tells the run from the others in its report; `letter` is empty if there are none."""

    directory: Path
    metrics: Metrics
    details: Details
    structure: Structure | None
    label: str
    letter: str
    short_name: str

    @property
    def name(self) -> str:
        return f"{self.letter}: {self.label}" if self.letter else self.label

    def titled(self, title: str) -> str:
        """The title of a table or figure that shows this run alone."""
        return f"{title}, run {self.letter}" if self.letter else title

    @property
    def suffix(self) -> str:
        """What tells this run's files from the others' in one report."""
        return f"_{self.letter.lower()}" if self.letter else ""

    @property
    def partial(self) -> bool:
        """Whether it lacks a routed layout, or ended before the stage that it was asked for."""
        return not all(map(self.metrics.reached, ("route", self.metrics.requested_stage or "route")))

    @property
    def status(self) -> str:
        return "FAIL" if not self.metrics.passed else "PARTIAL" if self.partial else "PASS"

    @property
    def verdict(self) -> str:
        """The status with its reasons."""
        metrics = self.metrics
        stop = f"stops after {metrics.stage}" if metrics.stage else "finished no stage"
        if metrics.requested_stage not in (None, metrics.stage):
            stop += f", short of {metrics.requested_stage}"
        if not metrics.passed:
            reasons = [reason.rstrip(".") for reason in metrics.failures] or ["no reason was recorded"]
            return "FAIL: " + "; ".join(reasons + [f"partial run, {stop}"] * self.partial)
        return f"PARTIAL: {stop}; passed its checks so far" if self.partial else f"PASS at {metrics.stage}"

    @property
    def conditions(self) -> str:
        """What every figure of the run must be quoted with."""
        metrics = self.metrics
        parts = [f"stage {metrics.stage or 'none'}"]
        if metrics.reached("synth"):
            parts += [metrics.pdk or "unknown PDK", f"corner {metrics.corner or 'unknown'}"]
        return ", ".join(parts)


def _structure(directory: Path, metrics: Metrics) -> Structure | None:
    path = directory / "rtl" / "decoder.json"
    if not path.exists():
        return None
    found, ours = read_record(path, Structure, DECODER_SCHEMA), metrics.decoder
    same = (found.n, found.k, found.latency_cycles) == (ours.n, ours.k, ours.latency_cycles)
    return found if same else None


def _labels(folders: Sequence[Path], records: Sequence[Metrics]) -> list[str]:
    """Names, and where runs share one, the first thing that tells all of those apart."""
    labels = [metrics.name for metrics in records]
    hints: list[Sequence[str | None]] = [
        [m.pdk for m in records],
        [m.decoder.architecture for m in records],
        [m.stage for m in records],
        [folder.name for folder in folders],
        list(ascii_uppercase),
    ]
    for name, count in Counter(labels).items():
        if count > 1:
            group = [index for index, metrics in enumerate(records) if metrics.name == name]
            hint = next(h for h in hints if len({h[index] for index in group} - {None}) == count)
            for index in group:
                labels[index] = f"{name} ({hint[index]})"
    return labels


def _short_names(records: Sequence[Metrics]) -> list[str]:
    """Headings for narrow columns: each run's letter, and any short word that tells all the runs apart."""
    if len(records) == 1:
        return ["Ours"]
    hints = [[m.name, m.pdk, m.decoder.architecture, m.corner, m.stage] for m in records]
    for words in zip(*hints, strict=True):
        if len({word for word in words if word and len(word) <= _SHORT_WORD}) == len(records):
            return [f"{letter}: {word}" for letter, word in zip(ascii_uppercase, words, strict=False)]
    return [f"Run {letter}" for letter in ascii_uppercase[: len(records)]]


def load_runs(paths: Sequence[Path], target: ScaleTarget | None = None) -> list[Run]:
    """Read the runs and scale all to one target, by default the first run's.

    Derived figures are worked out again from the raw ones, so that one rule holds for all the columns.
    """
    if not 1 <= len(paths) <= MAX_RUNS:
        raise InputError(f"a report takes 1 to {MAX_RUNS} runs, got {len(paths)}")
    records = [read_metrics(path) for path in paths]
    folders = [run_folder(path) for path in paths]
    target = target or records[0].scaling.target
    letters = ascii_uppercase if len(paths) > 1 else [""]
    all_names = zip(_labels(folders, records), letters, _short_names(records), strict=False)
    return [
        Run(folder, derive(metrics, target), read_details(folder), _structure(folder, metrics), *names)
        for folder, metrics, names in zip(folders, records, all_names, strict=True)
    ]


def run_folder(path: Path) -> Path:
    return path.parent if path.is_file() else path


def differences(runs: Sequence[Run]) -> list[str]:
    """The conditions on which the runs differ, and which therefore bias a comparison."""
    flags = []
    for condition, values in unlike([run.metrics for run in runs], apart_from=SAMPLE).items():
        listed = ", ".join(f"{run.letter}: {value}" for run, value in zip(runs, values, strict=True) if value)
        flags.append(f"Not like for like: the runs differ in {condition.title} ({listed}).")
    return flags
