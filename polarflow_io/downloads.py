"""The per-user cache of downloads. An entry either exists whole or does not exist."""

import os
import shutil
from collections.abc import Callable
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
        scratch = entry.with_name(f"{entry.name}.partial")
        shutil.rmtree(scratch, ignore_errors=True)  # left by a process that was killed
        scratch.mkdir()
        try:
            build(scratch).rename(entry)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
