"""What sweeps and suites share: changes to a design's file, and what each run may use."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from flow.config.design import Design
from flow.config.setting import setting
from flow.errors import ConfigError
from polarflow_io.documents import Deferred, Document, Key, Node, Problem, Section
from polarflow_io.documents.syntax import Table

Changes = dict[str, Deferred]


class Resources(Section):
    cores: int = setting("Cores that a run reserves, and gives to its tools.", default=1, ge=1, le=1024)
    memory_gb: float | None = setting(
        "Memory that a run reserves. By default an estimate from the design's size.",
        unit="GB",
        default=None,
        ge=0.01,
        le=100_000,
    )


def dotted_changes(changes: Mapping[str, Node]) -> Iterator[tuple[str, Node]]:
    """`code: {n: 64}` as `code.n: 64`. A mapping under a dotted key is one value, and stays whole."""
    for key, value in changes.items():
        if isinstance(value, Table) and "." not in key:
            yield from ((f"{key}.{name}", child) for name, child in value.entries.items())
        else:
            yield key, value


def read_named(document: Document, key: Key, path: Path) -> tuple[Document | None, list[Problem]]:
    """The file that a key names. If it cannot be opened, the mistake is that key's."""
    try:
        return Document.read(path), []
    except ConfigError as error:
        return None, getattr(error, "problems", [document.problem(key, f"cannot be read: {error}")])


def changed_design(base: Document, changes: Mapping[str, Any]) -> tuple[Design | None, list[Problem]]:
    """The design after the changes, or its mistakes, each at the line where its value was written."""
    for key, value in changes.items():
        base = base.with_value(key, value)
    return base.check(Design, {"hardware": True})
