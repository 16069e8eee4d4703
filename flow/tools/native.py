"""Whether a tool on PATH can do what our scripts ask of it. A newer version is no promise of that."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

from flow.tools.launchers import HERE, WHEELS
from polarflow_io.programs import ANSWER_SECONDS, Tool, on_path, version_numbers

PROBE = HERE / "probe"
Probe = Callable[[Tool], list[str]]
"""Gives what a tool lacks."""

_MOST_NAMED = 8


def native_tool(name: str, flag: str, pattern: str, oldest: str, probe: Probe) -> tuple[Tool | None, str]:
    """The program on PATH if it will do, else why it will not. Neither, if there is none or none is wanted.

    It answers `flag` with `pattern`, whose group is its version.
    """
    found = None if os.environ.get("POLARFLOW_NATIVE_TOOLS") == "0" else shutil.which(name)
    if found is None or Path(found).absolute().parent == WHEELS:
        return None, ""
    return _examined(Path(found).absolute(), Path(found).stat().st_ctime_ns, flag, pattern, oldest, probe)


@cache
def _examined(
    path: Path, _changed: int, flag: str, pattern: str, oldest: str, probe: Probe
) -> tuple[Tool | None, str]:
    if (tool := on_path(path.name, flag, pattern)) is None:
        return None, f"{path} does not answer {flag} with a version"
    if version_numbers(tool.version) < version_numbers(oldest):
        return None, f"{path} is version {tool.version}, older than {oldest}"
    if lacking := probe(tool):
        more = f" and {len(lacking) - _MOST_NAMED} more" if len(lacking) > _MOST_NAMED else ""
        return None, f"{path}, version {tool.version}, lacks {', '.join(lacking[:_MOST_NAMED])}{more}"
    return tool, ""


def needs(name: str) -> dict[str, list[str]]:
    """The commands of a tool that our scripts use, each with its options."""
    rows = (line.split() for line in (PROBE / f"{name}_needs.txt").read_text().splitlines())
    return {row[0]: row[1:] for row in rows if row and row[0] != "#"}


def answer(tool: Tool, arguments: list[str], script: str) -> str:
    """What a tool prints for a script, whose name follows `arguments`, in a copy of the probe's folder."""
    with tempfile.TemporaryDirectory(prefix="polarflow-") as folder:
        for file in PROBE.iterdir():
            shutil.copyfile(file, Path(folder, file.name))
        Path(folder, "script").write_text(script)
        try:
            return tool.run(*arguments, "script", cwd=Path(folder), timeout=3 * ANSWER_SECONDS).stdout
        except subprocess.TimeoutExpired:
            return ""
