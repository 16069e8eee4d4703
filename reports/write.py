"""Make a report from stored results, and put its files in a folder without harming any other file there."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from polarflow_io.errors import InputError
from polarflow_io.ledger import Ledger
from reports.peers import read_peers, with_built_in
from reports.record import ScaleTarget
from reports.report import Report
from reports.runs import Run, load_runs
from reports.scaling import METHODS, ScalingError

LEDGER_FILE = ".polarflow-report.json"


def _method(runs: Sequence[Run], asked: str | None) -> str:
    """A method that was asked for here must apply. The table says so where the run's own does not."""
    settings = runs[0].metrics.provenance.config.get("report")
    configured = settings.get("method") if isinstance(settings, dict) else None
    method = str(asked or configured or "dennard").lower()
    if method not in METHODS:
        raise InputError(f"the scaling method must be one of {', '.join(METHODS)}, got {method}")
    for run in runs:
        if asked and method in run.metrics.scaling.refused:
            raise ScalingError(f"{run.directory}: {method} {run.metrics.scaling.refused[method]}")
    return method


def _draw(report: Report) -> Report:
    from reports.figures.gallery import with_figures

    return with_figures(report)


def write_report(
    directories: Sequence[Path | str],
    out: Path | str,
    *,
    peers: Iterable[Path] = (),
    method: str | None = None,
    target: ScaleTarget | None = None,
    figures: bool = True,
    draw: Callable[[Report], Report] = _draw,
) -> Report:
    """Write every format for these runs, side by side, into `out`. Nothing is written if the input is bad.

    `peers` are files of further published decoders. `method` and `target` default to the first run's.
    `draw` adds the figures.
    """
    from reports.formats.bundle import report_files

    out = Path(out)
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: is a file, but a report needs a folder")
    runs = tuple(load_runs([Path(directory) for directory in directories], target))
    published = with_built_in([*(peer for run in runs for peer in run.details.peers), *read_peers(peers)])
    report = Report(
        runs, published, _method(runs, method), skipped=(("all figures", "they were switched off"),)
    )
    if figures:
        report = draw(report)
    files, ledger = report_files(report), Ledger(out / LEDGER_FILE)
    ledger.write(files)
    ledger.remove(ledger.files - files.keys())
    return report
