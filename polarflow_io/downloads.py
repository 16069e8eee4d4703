"""The per-user cache of downloads. An entry either exists whole or does not exist."""

import os
import shutil
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path


def cache_folder(name: str) -> Path:
    """Where an entry is or will be: under POLARFLOW_CACHE, else the platform's cache folder."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("POLARFLOW_CACHE") or user_cache_path("polarflow")).absolute() / name


def fill_once(entry: Path, build: Callable[[Path], Path]) -> None:
    """Make `entry` unless it exists. `build` gets a scratch folder and returns the finished one inside it."""
    from filelock import FileLock

    entry.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(entry.with_name(f"{entry.name}.lock")):
        if entry.is_dir():
            return
        scratch = _scratch(entry)
        _remove(scratch)  # left by a process that was killed
        scratch.mkdir()
        try:
            finished = build(scratch)
            _make_writable(finished)
            finished.rename(entry)
        finally:
            _remove(scratch)


def tidy(entry: Path) -> None:
    """For an entry that is filled file by file: undo what an unpacked archive left in its place.

    That has read-only folders, in which only root can replace or delete a file, and perhaps a scratch folder.
    """
    _remove(_scratch(entry))
    if any(not folder.stat().st_mode & stat.S_IWUSR for folder in entry.glob("*/")):
        _make_writable(entry)


def _scratch(entry: Path) -> Path:
    return entry.with_name(f"{entry.name}.partial")


def _make_writable(folder: Path) -> None:
    with suppress(OSError):  # A cache may be another account's, and still serve.
        if not folder.is_symlink():
            folder.chmod(folder.stat().st_mode | stat.S_IRWXU)
            for child in folder.glob("*/"):
                _make_writable(child)


def _remove(folder: Path) -> None:
    _make_writable(folder)
    shutil.rmtree(folder, ignore_errors=True)
