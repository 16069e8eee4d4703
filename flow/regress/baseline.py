"""The baseline file: each design's result record, less what is derived from it or belongs to one machine."""

import json
from collections.abc import Mapping
from pathlib import Path

from pydantic import Field, ValidationError

from flow.errors import ConfigError
from polarflow_io.files import write_atomically
from polarflow_io.records import MAX_RESULT_BYTES, Record
from polarflow_io.text import read_text
from reports.record import NOT_PORTABLE, Metrics

SCHEMA = 1


class Baseline(Record):
    schema_version: int = Field(default=SCHEMA, alias="schema")
    designs: dict[str, Metrics]


def read_baseline(path: Path, *, required: bool) -> dict[str, Metrics]:
    """A file that is no baseline is refused even by `--update`, which would otherwise overwrite it."""
    if not path.exists():
        if required:
            raise ConfigError(f"{path}: there is no baseline yet; measure one with `sc regress --update`")
        return {}
    try:
        data = json.loads(read_text(path, MAX_RESULT_BYTES))
        if data["schema"] <= SCHEMA:
            return Baseline.model_validate(data, extra="ignore").designs
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno} is not valid JSON"
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    except (KeyError, TypeError, RecursionError):
        cause = "it has no schema number"
    else:
        raise ConfigError(
            f"{path} has schema {data['schema']}, past this release's {SCHEMA}; upgrade Polarflow"
        )
    raise ConfigError(f"{path} is not a baseline ({cause}): restore it, or delete it and run with --update")


def write_baseline(path: Path, designs: Mapping[str, Metrics]) -> None:
    baseline = Baseline(designs=dict(designs))
    write_atomically(
        path, baseline.model_dump_json(indent=1, exclude={"designs": {"__all__": NOT_PORTABLE}}) + "\n"
    )
