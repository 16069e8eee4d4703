"""The files of our own that a module can run, found by following its imports. No list is kept by hand."""

import re
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from flow.tools.launchers import SOURCE_ROOT
from polarflow_io import digest
from polarflow_io.own_names import PACKAGES

_QUOTED_MODULE = re.compile(rf"""["']((?:{"|".join(PACKAGES)})(?:\.\w+)+)["']""")
# Descriptions of designs and kits reach a step only as its settings, and a step names its own scripts.
# The probe only decides which tool is used, and the tool's version is in the key.
_NOT_DATA = re.compile(r"\.(py|yaml|json|sha256)$|(^|/)(scripts/|probe/|\.)")
_LOADED_NS = time.time_ns()
# Python's own parser would cost each run a fifth of a second. A match in a comment or a string can
# only add a file to a key.
_IMPORT = re.compile(r"(?:from[ \t]+([\w.]+)[ \t]+)?import\b[ \t]*(?=(\((?:#.*|[^)])*+|.*))")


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
    return (*imported_by(text), *_QUOTED_MODULE.findall(text))


def imported_by(text: str) -> Iterator[str]:
    """At least the modules that a source imports, and each name that it takes from one, as `module.name`."""
    for module, listed in _IMPORT.findall(text.replace("\\\n", " ")):
        names = re.findall(r"[\w.]+", listed)
        yield from [module, *(f"{module}.{name}" for name in names)] if module else names


@cache
def _data_files(package: Path) -> dict[str, Path]:
    return {
        path.relative_to(SOURCE_ROOT).as_posix(): path
        for name, path in digest.files_below(package).items()
        if not _NOT_DATA.search(name) and not (package / name.partition("/")[0] / "__init__.py").exists()
    }
