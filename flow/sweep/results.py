"""A sweep's results as rows, its Pareto front, and `sweep.csv`."""

import csv
import io
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from flow.batch.figures import BASIS, lookup
from flow.batch.worker import Outcome
from flow.config.sweep import Point, Sweep
from reports.formats.spreadsheet import spreadsheet_text

Row = dict[str, Any]

FIGURES = (
    "decoder.latency_cycles",
    "decoder.register_bits",
    "verification.mismatches",
    "area.cells",
    "area.registers",
    "area.kge",
    "area.cell_mm2",
    "area.core_mm2",
    "area.utilization",
    "timing.clock_mhz",
    "timing.fmax_mhz",
    "timing.setup_slack_ns",
    "timing.hold_slack_ns",
    "routing.wirelength_m",
    "routing.overflow",
    "routing.drc_violations",
    "power.total_mw",
    "performance.coded_gbps",
    "performance.info_gbps",
    "performance.latency_us",
    "performance.gbps_per_mm2",
    "performance.pj_per_bit",
)


@dataclass(frozen=True)
class Axis:
    column: str
    title: str
    sign: int = 1  # 1 where less is better.


AREA = Axis("kge", "Area (kGE)")
ENERGY = Axis("pj_per_bit", "Energy (pJ/bit)")
THROUGHPUT = Axis("coded_gbps", "Coded throughput (Gbps)", -1)
LATENCY = Axis("latency_us", "Latency (\u00b5s)")
GAIN = Axis("ebn0_db_at_fer", "Eb/N0 at the target FER (dB)")
GAIN_MARGIN = "ebn0_margin_db"


def axes_of(sweep: Sweep) -> tuple[Axis, ...]:
    return (AREA, ENERGY, THROUGHPUT, LATENCY, *((GAIN,) if sweep.coding_gain else ()))


def row_of(sweep: Sweep, point: Point, keys: Sequence[str], outcome: Outcome | None) -> Row:
    """A point's varied keys and figures. Times are left out, so that equal results give equal files."""
    metrics = outcome.metrics if outcome else None
    passed = bool(outcome and outcome.passed)
    row = {key: _varied_value(point, key) for key in keys}
    row |= {
        "passed": passed,
        "status": "passed" if passed else "failed" if outcome else "pending",
        "pareto": False,
    }
    if sweep.search:
        trials = outcome.trials if outcome else ()
        best = max((trial.value for trial in trials if not trial.reason), default=None) if passed else None
        row[f"highest_{sweep.search.highest}"] = best
        limit = min((trial for trial in trials if trial.reason), key=lambda trial: trial.value, default=None)
        row[f"failing_{sweep.search.highest}"] = limit and limit.value
        row["limited_by"] = limit and limit.reason
    return row | {key.rpartition(".")[2]: lookup(metrics, key) for key in (*BASIS, *FIGURES)}


def _varied_value(point: Point, key: str) -> Any:
    """The value as it was understood (10 for `010`), but paths and mappings as they were written."""
    value = lookup(point.design, key)
    if value is None:
        return "none"
    if isinstance(value, int | float) or (isinstance(value, str) and not Path(value).is_absolute()):
        return value
    return point.written.get(key) or _plain(value)


def _plain(value: Any) -> str:
    """A value of the base design, as it could be typed."""
    if isinstance(value, BaseModel):
        return "{" + ", ".join(f"{name}: {_plain(item)}" for name, item in value) + "}"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_plain, value)) + "]"
    return "none" if value is None else cell(value)


def basis_of(row: Row) -> tuple[str, ...]:
    return tuple(str(row[key.rpartition(".")[2]]) for key in BASIS)


def is_measured(row: Row, axes: Sequence[Axis]) -> bool:
    return bool(row["passed"]) and all(row[axis.column] is not None for axis in axes)


def mark_front(rows: Sequence[Row], axes: Sequence[Axis]) -> None:
    """Set `pareto` on each passing point that no comparable one matches on every axis and beats on one."""
    groups: dict[tuple[str, ...], list[tuple[list[float], Row]]] = defaultdict(list)
    for row in rows:
        if is_measured(row, axes):
            groups[basis_of(row)].append(([axis.sign * row[axis.column] for axis in axes], row))
    for group in groups.values():
        front: list[list[float]] = []
        # In this order a point can be beaten only by an earlier one.
        for costs, row in sorted(group, key=lambda entry: entry[0]):
            row["pareto"] = not any(
                other != costs and all(a <= b for a, b in zip(other, costs, strict=True)) for other in front
            )
            if row["pareto"]:
                front.append(costs)


def cell(value: Any, digits: int = 10) -> str:
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)


def csv_text(rows: Sequence[Row]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(rows[0])
    for row in rows:
        writer.writerow(
            spreadsheet_text(item) if isinstance(item, str) else cell(item) for item in row.values()
        )
    return stream.getvalue()
