"""An outside program that is ready to run, and how one is recognised on PATH."""

import os
import re
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from polarflow_io.errors import FlowError

ANSWER_SECONDS = 20


class ToolError(FlowError):
    """A tool is missing and could not be installed. The message says what mends it."""


@dataclass(frozen=True)
class Tool:
    """`path` takes the arguments of the native executable, and needs the variables in `environment`.

    `passed_over` says why the program of this name on PATH, if there is one, is not used.
    """

    name: str
    version: str
    origin: str
    path: Path
    environment: Mapping[str, str] = field(default_factory=dict)
    passed_over: str = ""

    def run(
        self, *arguments: str | Path, cwd: Path | None = None, timeout: float | None = None
    ) -> subprocess.CompletedProcess[str]:
        """Run to its end. `stdout` has all that the program printed."""
        try:
            return subprocess.run(
                [self.path, *arguments],
                cwd=cwd,
                env={**os.environ, **self.environment},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                timeout=timeout,
            )
        except OSError as error:
            raise ToolError(f"{self.path} cannot be started: {error.strerror}") from None


def on_path(name: str, version_flag: str, pattern: str) -> Tool | None:
    """The program of that name, if it answers `version_flag` with `pattern`, whose group is the version."""
    if (found := shutil.which(name)) is None:
        return None
    path = Path(found).absolute()
    try:
        answer = Tool(name, "", "", path).run(version_flag, timeout=ANSWER_SECONDS)
    except (ToolError, subprocess.TimeoutExpired):
        return None
    version = None if answer.returncode else re.search(pattern, answer.stdout)
    return Tool(name, version[1], f"native, {path}", path) if version else None


def version_numbers(version: str) -> tuple[int, ...]:
    """The numbers in a version, for ordering: v2.0-24504 gives (2, 0, 24504)."""
    return tuple(int(number) for number in re.findall(r"\d+", version))
