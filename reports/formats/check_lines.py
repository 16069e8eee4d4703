"""The checks of a run, as the lines that `sc run` prints."""

from collections.abc import Iterator

from reports.metric import declared, lookup
from reports.record import Metrics


def check_lines(metrics: Metrics) -> Iterator[str]:
    """A line for each check of a finished run."""
    where = f"{metrics.stage}, {metrics.pdk}, {metrics.corner} corner"
    for key, metric in declared(Metrics).items():
        if metric.line and (value := lookup(metrics, key)) is not None:
            section = lookup(metrics, key.rpartition(".")[0])
            yield metric.line.format(value, **dict(section), where=where, NOT="" if value else "NOT ")
