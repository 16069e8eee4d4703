"""The runs' own figures: checks, corners, breakdowns, the critical path and the cost of each step."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

from reports.derive import ratio
from reports.kinds import kind_title, largest_first
from reports.metric import Style, declared, lookup
from reports.record import Metrics
from reports.runs import Run
from reports.tables.comparison import run_column, status_cell, warnings
from reports.tables.lossy import LABELS, loss_sentence, lossy_cells
from reports.tables.model import MISSING, Cell, Column, Note, Row, Table, exact, number, percent, slack, word


def _faults(count: int | None) -> Cell:
    return Cell(MISSING) if count is None else Cell(str(count), count, count > 0)


def _verdict(passed: bool | None) -> Cell:
    return Cell(MISSING) if passed is None else Cell("yes" if passed else "NO", alarm=not passed)


def _ns(value: float | None) -> Cell:
    return Cell(MISSING) if value is None else Cell(f"{value:.3f}", value)


_CELLS: dict[Style, Callable[[Any], Cell]] = {
    "number": number,
    "exact": exact,
    "percent": percent,
    "ns": _ns,
    "slack": slack,
    "faults": _faults,
    "verdict": _verdict,
    "word": word,
}


def cell_of(metrics: Metrics, key: str) -> Cell:
    return _CELLS[declared(Metrics)[key].style](lookup(metrics, key))


def _about(run: Run) -> Note:
    return Note(f"{run.name}; {run.conditions}. {loss_sentence(run.metrics)}".rstrip())


def results_table(runs: Sequence[Run]) -> Table:
    rows = [Row("Status", tuple(map(status_cell, runs)))]
    rows += [
        Row(metric.label, tuple(cell_of(run.metrics, key) for run in runs))
        for key, metric in declared(Metrics).items()
        if metric.listed
    ]
    if any(run.metrics.decoder.lossy for run in runs):
        rows += [
            Row(label, tuple(lossy_cells(run.metrics)[key] for run in runs)) for key, label in LABELS.items()
        ]
    notes = [Note(f"{run.name}: {note}") for run in runs for note in run.metrics.notes]
    return Table(
        "Measured results",
        "Run",
        tuple(map(run_column, runs)),
        tuple(row for row in rows if any(cell.text != MISSING for cell in row.cells)),
        (*warnings(runs), *map(_about, runs), *notes),
    )


def corner_table(run: Run) -> Table | None:
    metrics = run.metrics
    if not metrics.timing.corners:
        return None
    rows = [
        Row(
            name + " (sign-off)" * (name == metrics.corner),
            (exact(t.supply_v), slack(t.setup_slack_ns), slack(t.hold_slack_ns), number(t.fmax_mhz)),
        )
        for name, t in metrics.timing.corners.items()
    ]
    judged = "Setup must be met at the sign-off corner, and hold at every corner."
    if metrics.timing.worst_hold_slack_ns is None:  # a record from before hold was judged everywhere
        judged = "Only the sign-off corner decided whether this run passed."
    headings = ("Supply", "(V)"), ("Setup slack", "(ns)"), ("Hold slack", "(ns)"), ("fmax", "(MHz)")
    return Table(
        run.titled(f"Timing at each corner, at {exact(metrics.timing.clock_mhz).text} MHz"),
        "Corner",
        tuple(Column(title, subtitle=unit) for title, unit in headings),
        tuple(rows),
        (*warnings([run]), _about(run), Note(judged)),
    )


def breakdown_table(run: Run) -> Table | None:
    area, power = run.metrics.area.by_kind_mm2 or {}, run.metrics.power.by_kind_mw or {}
    if not area and not power:
        return None

    def cells(breakdown: dict[str, float], kind: str) -> tuple[Cell, Cell]:
        return number(breakdown.get(kind)), percent(ratio(breakdown.get(kind), sum(breakdown.values())))

    headings = ("Cell area", "(mm²)"), ("Share", "of area"), ("Power", "(mW)"), ("Share", "of power")
    model = run.metrics.power.delay_model
    return Table(
        run.titled("Area and power by kind of block"),
        "Kind",
        tuple(Column(title, subtitle=unit) for title, unit in headings),
        tuple(Row(kind_title(k), cells(area, k) + cells(power, k)) for k in largest_first([area, power])),
        (*warnings([run]), _about(run), *([Note(f"Delay model: {model}.")] if model else [])),
    )


def critical_path_table(run: Run) -> Table | None:
    path = run.details.critical_path
    if path is None:
        return None
    # One row a cell: the wire to its input counts with it.
    rows = []
    for _, group in groupby(path.points, lambda point: point.pin.rpartition("/")[0] or point.pin):
        pins = list(group)
        delays, last = [pin.delay_ns for pin in pins if pin.delay_ns is not None], pins[-1]
        times = _ns(sum(delays) if delays else None), _ns(last.arrival_ns)
        rows.append(Row(last.pin, (*times, word(last.kind and kind_title(last.kind)), word(last.cell))))
    summary = f"From {path.start} to {path.end}, with {slack(path.slack_ns).text} ns of slack."
    return Table(
        "Critical path",
        "Pin",
        (
            Column("Delay", subtitle="(ns)"),
            Column("Arrival", subtitle="(ns)"),
            Column("Kind"),
            Column("Cell"),
        ),
        tuple(rows),
        (
            Note(summary, alarm=path.slack_ns < 0),
            Note("A delay is that of the cell and the wire before it. Arrivals include the clock's latency."),
            _about(run),
        ),
    )


def step_table(run: Run) -> Table | None:
    steps = run.metrics.provenance.steps
    if not steps:
        return None
    rows = [
        Row(s.name + " (reused)" * s.reused, tuple(map(number, (s.seconds, s.cpu_seconds, s.peak_memory_mb))))
        for s in steps
    ]
    headings = ("Time", "(s)"), ("CPU time", "(s)"), ("Peak memory", "(MB)")
    return Table("Steps", "Step", tuple(Column(t, subtitle=unit) for t, unit in headings), tuple(rows))
