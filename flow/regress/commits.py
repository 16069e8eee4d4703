"""The commits that a suite was measured at."""

import subprocess
from contextlib import suppress
from pathlib import Path

from flow.tools.launchers import SOURCE_ROOT


def commits(suite_folder: Path) -> dict[str, str]:
    """That of the suite's repository, and Polarflow's if it runs from a checkout. Either may be missing."""
    ours = _commit(SOURCE_ROOT) if (SOURCE_ROOT / ".git").exists() else None
    found = {"suite": _commit(suite_folder), "polarflow": ours}
    return {name: commit for name, commit in found.items() if commit}


def _commit(folder: Path) -> str | None:
    """With `-dirty` for uncommitted changes."""
    command = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
    with suppress(OSError, subprocess.SubprocessError):
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=30, check=True)
        return done.stdout.strip()
    return None
