"""The baseline file: each design's result record, less what is derived from it or belongs to one machine."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import Field

from flow.errors import ConfigError
from polarflow_io.files import write_atomically
from polarflow_io.records import Record, read_record
from reports.record import NOT_PORTABLE
from reports.watched import Watched

SCHEMA = 1


class Baseline(Record):
    schema_version: int = Field(default=SCHEMA, alias="schema")
    designs: dict[str, Watched]


def read_baseline(path: Path, *, required: bool) -> dict[str, Watched]:
    """A file that is no baseline is refused even by `--update`, which would otherwise overwrite it."""
    if not path.exists():
        if required:
            raise ConfigError(f"{path}: there is no baseline yet; measure one with `sc regress --update`")
        return {}
    return read_record(
        path, Baseline, SCHEMA, "restore the baseline, or delete it and run with --update"
    ).designs


def write_baseline(path: Path, designs: Mapping[str, Watched]) -> None:
    baseline = Baseline(designs=dict(designs))
    write_atomically(
        path, baseline.model_dump_json(indent=1, exclude={"designs": {"__all__": NOT_PORTABLE}}) + "\n"
    )
