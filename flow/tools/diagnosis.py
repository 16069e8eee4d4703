"""Why a step failed: its cause, the setting to change, and the lines of its log that tell."""

import json
import os
import re
import signal
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from polarflow_io.errors import FlowError

FAILURE_FILE = "failure.json"
"""In a failed step's folder. It carries the error from the step's process to the run's."""

_LOWER_UTILIZATION = "Lower physical.utilization."
# By OpenROAD's message numbers, and by the few words that it gives none.
_LIMITS = {
    r"PPL-0024": (
        "The die's edge is too short for the design's pins. Lower physical.utilization, or raise the "
        "PDK's margin_um."
    ),
    r"GPL-030[12]|DPL-003[346]|RSZ-0060|IFP-0065|Design area exceeds": (
        f"The cells, with the buffers that they need, do not fit the core. {_LOWER_UTILIZATION}"
    ),
    r"GPL-030[457]": f"Global placement diverged. {_LOWER_UTILIZATION}",
    r"GRT-0(116|119|228|229|232)": f"The design is too congested to route. {_LOWER_UTILIZATION}",
}
_OUT_OF_MEMORY = re.compile(r"bad_alloc|MemoryError")
_ERROR_LINE = re.compile(r"(?i:^\W?error\b)|ERROR:|^%Warning|\wError:")
_LINES, _WIDTH = 6, 300


class StepFailed(FlowError):
    """A step of the flow failed. `step` is its name, `log` its whole log, and `figures` what it had found."""

    def __init__(self, step: str, reason: str, log: Path, figures: Mapping[str, int] | None = None) -> None:
        self.step, self.reason, self.log, self.figures = step, reason, log, dict(figures or {})
        super().__init__(f"step {step} failed: {reason}" + (f"\nLog: {log}" if tail(log) else ""))

    @property
    def headline(self) -> str:
        """The reason's first line, with the second if that is quoted from a tool."""
        first, second, *_ = [*self.reason.splitlines(), "", ""]
        return f"{first} {second.strip()}" if second.startswith(" ") or first.endswith(":") else first

    def __reduce__(self) -> tuple[type["StepFailed"], tuple[Any, ...]]:
        return type(self), (self.step, self.reason, self.log, self.figures)

    def save(self, folder: Path) -> None:
        facts = {"reason": self.reason, "log": str(self.log), "figures": self.figures}
        (folder / FAILURE_FILE).write_text(json.dumps(facts | {"limit": isinstance(self, BeyondLimit)}))


class BeyondLimit(StepFailed):
    """The layout cannot be made at this utilization or clock. Nothing is wrong with the tool or machine."""


def saved_failure(step: str, folder: Path) -> StepFailed | None:
    """None also if the step was cut off before it had said why."""
    try:
        facts = json.loads((folder / FAILURE_FILE).read_bytes())
    except (OSError, ValueError):
        return None
    kind = BeyondLimit if facts["limit"] else StepFailed
    return kind(step, facts["reason"], Path(facts["log"]), facts["figures"])


def tail(log: Path, size: int = 1 << 16) -> list[str]:
    """The non-blank lines in the last `size` bytes of a log, which may be huge or missing."""
    try:
        with log.open("rb") as stream:
            stream.seek(max(0, stream.seek(0, os.SEEK_END) - size))
            text = stream.read().decode(errors="replace")
    except OSError:
        return []
    plain = re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", text)
    return [line.strip()[:_WIDTH] for line in plain.splitlines() if line.strip()]


def ending(program: str, status: int) -> str:
    if status < 0:
        return f"{program} was ended by signal {-status} ({signal.strsignal(-status)})."
    return f"{program} exited with status {status}."


def diagnose(step: str, otherwise: str, log: Path) -> StepFailed:
    """The failure that a log shows. `otherwise` is its cause if the log names no known one."""
    lines = tail(log)
    errors = [line for line in lines if _ERROR_LINE.search(line)]
    text = "\n".join([*errors, *lines[-_LINES:]])
    limit = next((advice for pattern, advice in _LIMITS.items() if re.search(pattern, text)), None)
    cause = limit or ("The machine ran out of memory." if _OUT_OF_MEMORY.search(text) else otherwise)
    reason = "\n  ".join([cause, *(errors[:_LINES] or lines[-_LINES:])])
    return (BeyondLimit if limit else StepFailed)(step, reason, log)
