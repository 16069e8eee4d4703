"""The files of our own that a module can run, found by following its imports. No list is kept by hand."""

import ast
import re
import threading
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from flow.tools.launchers import SOURCE_ROOT
from polarflow_io import digest
from polarflow_io.own_names import PACKAGES

_QUOTED_MODULE = re.compile(rf"""["']((?:{"|".join(PACKAGES)})(?:\.\w+)+)["']""")
# Descriptions of designs and kits reach a step only as its settings, and a step names its own scripts.
_NOT_DATA = re.compile(r"\.(py|yaml|json|sha256)$|(^|/)(scripts/|\.)")
_LOADED_NS = time.time_ns()
_PARSER = threading.Lock()  # Python 3.11's raises SystemError if two threads are in it.


def code_files(*modules: str) -> dict[str, Path]:
    """By relative name: the modules, all of ours that they may import, and their packages' data files."""
    files: dict[str, Path] = {}
    pending = list(modules)
    while pending:
        module = pending.pop()
        if (path := _source(module)) and (name := path.relative_to(SOURCE_ROOT).as_posix()) not in files:
            files[name] = path
            files |= _data_files(path.parent) if path.name == "__init__.py" else {}
            pending += [module.rpartition(".")[0], *_imports(path, digest.of_source(path))]
    return dict(sorted(files.items()))


def is_as_loaded(files: dict[str, Path]) -> bool:
    """False if a file was written since this process started, which may therefore run an older text."""
    return not any(_LOADED_NS < path.stat().st_ctime_ns <= time.time_ns() for path in files.values())


@cache
def _source(module: str) -> Path | None:
    if module.partition(".")[0] not in PACKAGES:
        return None
    stem = SOURCE_ROOT.joinpath(*module.split("."))
    return next((path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()), None)


@cache
def _imports(path: Path, _content: str) -> tuple[str, ...]:
    """Late imports count, and so does a module's name in a string, as cocotb takes its bench."""
    text = path.read_text("utf-8")
    with _PARSER:
        return (*_imported_by(ast.parse(text)), *_QUOTED_MODULE.findall(text))


def _imported_by(block: ast.AST) -> Iterator[str]:
    for node in ast.iter_child_nodes(block):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}{end}" for end in ("", *(f".{alias.name}" for alias in node.names)))
        elif not isinstance(node, ast.expr):  # Expressions are most of a file, and hold no import.
            yield from _imported_by(node)


@cache
def _data_files(package: Path) -> dict[str, Path]:
    return {
        path.relative_to(SOURCE_ROOT).as_posix(): path
        for name, path in digest.files_below(package).items()
        if not _NOT_DATA.search(name) and not (package / name.partition("/")[0] / "__init__.py").exists()
    }
