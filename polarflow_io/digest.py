"""Content hashes. None depends on where a file lies or on when it was written."""

import hashlib
import json
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path


def of_value(value: object) -> str:
    """Hash JSON-safe data."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def of_file(path: Path) -> str:
    """Hash a file's bytes."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def files_below(folder: Path) -> dict[str, Path]:
    """Map relative name to path for each file below a folder, byte code aside."""
    files = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != "__pycache__"]
        for path in (Path(parent, name) for name in names):
            files[path.relative_to(folder).as_posix()] = path
    return dict(sorted(files.items()))


def of_path(path: Path) -> str:
    """Hash a file, or the names and contents of a folder's files."""
    if path.is_dir():
        return of_value({name: of_file(file) for name, file in files_below(path).items()})
    return of_file(path)


def of_source(path: Path) -> str:
    """As `of_file`, but a process reads the file again only after it has been written to."""
    status = path.stat()
    return _of_unchanged(path, status.st_ino, status.st_size, status.st_ctime_ns)


@cache
def _of_unchanged(path: Path, *_status: int) -> str:
    return of_file(path)


def of_sources(files: Mapping[str, Path]) -> str:
    """Hash the names and contents of scripts, code or PDK files."""
    return of_value({name: of_source(path) for name, path in files.items()})
