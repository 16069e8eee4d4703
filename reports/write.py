"""Make a report from stored results, and put its files in a folder without harming any other file there."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

from pydantic import Field

from polar.errors import InputError
from reports.files import Record, read_record, write_atomically
from reports.peers import read_peers, with_built_in
from reports.record import ScaleTarget
from reports.report import Report
from reports.runs import Run, load_runs
from reports.scaling import METHODS, ScalingError

MANIFEST_FILE = ".polarflow-report.json"
MANIFEST_SCHEMA = 1


class Manifest(Record):
    """The files of a folder that are ours to replace or remove."""

    schema_version: int = Field(default=MANIFEST_SCHEMA, alias="schema")
    files: tuple[Annotated[str, Field(pattern=r"^\w+\.\w+$")], ...] = ()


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


def _publish(files: dict[str, str | bytes], out: Path) -> None:
    path = out / MANIFEST_FILE
    ours = set(read_record(path, Manifest, MANIFEST_SCHEMA).files) if path.exists() else set()
    if foreign := sorted(name for name in files.keys() - ours if (out / name).exists()):
        raise InputError(
            f"{out}: no report of ours wrote {', '.join(foreign)}; move that away, or choose another --out"
        )
    # Claim the names first, so that the files of an interrupted report are still known to be ours.
    write_atomically(path, Manifest(files=tuple(sorted(ours | files.keys()))).model_dump_json())
    for name in ours - files.keys():
        (out / name).unlink(missing_ok=True)
    for name, content in files.items():
        write_atomically(out / name, content)
    write_atomically(path, Manifest(files=tuple(sorted(files))).model_dump_json())


def write_report(
    directories: Sequence[Path | str],
    out: Path | str,
    *,
    peers: Iterable[Path] = (),
    method: str | None = None,
    target: ScaleTarget | None = None,
    figures: bool = True,
) -> Report:
    """Write every format for these runs, side by side, into `out`. Nothing is written if the input is bad.

    `peers` are files of further published decoders. `method` and `target` default to the first run's.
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
        from reports.figures.gallery import with_figures

        report = with_figures(report)
    _publish(report_files(report), out)
    return report
