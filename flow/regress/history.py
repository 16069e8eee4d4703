"""The history of a suite: a line of JSON for each run, only ever appended to."""

import os
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from pydantic import Field, ValidationError

from flow.errors import ConfigError
from flow.regress.verdict import Verdict
from polarflow_io.records import Record

SCHEMA = 1
_LINE_START = b'{"schema":'


class DesignEntry(Record):
    passed: bool
    figures: dict[str, float]


class Entry(Record):
    """`commit` is that of the repository that holds the baseline, with `-dirty` for uncommitted changes."""

    schema_version: int = Field(default=SCHEMA, alias="schema")
    time: datetime
    commit: str | None = None
    updated: bool = False
    designs: dict[str, DesignEntry]


def entry_of(verdicts: Sequence[Verdict], commit: str | None) -> Entry:
    designs = {
        verdict.name: DesignEntry(
            passed=not verdict.faults,
            figures={f.key: f.new for f in verdict.findings if f.new is not None},
        )
        for verdict in verdicts
    }
    return Entry(
        time=datetime.now(UTC).replace(microsecond=0),
        commit=commit,
        updated=all(verdict.accepted for verdict in verdicts),
        designs=designs,
    )


def read_history(path: Path) -> tuple[list[Entry], int]:
    """The entries, and how many lines were cut short by a kill or are of a later schema."""
    try:
        lines = [line for line in path.read_bytes().splitlines() if line.strip()]
    except FileNotFoundError:
        return [], 0
    except OSError as error:
        raise ConfigError(f"{path}: the history cannot be read: {error.strerror}") from None
    if lines and not any(_LINE_START.startswith(line[: len(_LINE_START)]) for line in lines if line != b"{"):
        raise ConfigError(
            f"{path} is not a history of `sc regress`: move it, or set `history` to another file"
        )
    entries = []
    for line in lines:
        with suppress(ValidationError):
            if (entry := Entry.model_validate_json(line, extra="ignore")).schema_version <= SCHEMA:
                entries.append(entry)
    return entries, len(lines) - len(entries)


def append(path: Path, entry: Entry) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as stream:
        size = stream.seek(0, os.SEEK_END)
        cut_short = size and os.pread(stream.fileno(), 1, size - 1) != b"\n"
        stream.write(b"\n" * bool(cut_short) + entry.model_dump_json().encode() + b"\n")
