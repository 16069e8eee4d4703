"""How a check fails."""

from pathlib import Path

from polarflow_io.errors import PolarflowError
from polarflow_io.programs import ToolError


class VerificationError(PolarflowError):
    """A check failed or could not run. The message is ready to print."""


class MissingSimulator(VerificationError, ToolError):
    """Icarus or Verilator is not installed."""


class Mismatch(VerificationError):
    """The hardware disagrees with the model. `saved` holds the frame, and `replay` shows it again."""

    def __init__(self, description: str, frames: int, mismatches: int, saved: Path, replay: str) -> None:
        super().__init__(description, frames, mismatches, saved, replay)
        self.description = description
        self.frames = frames
        self.mismatches = mismatches
        self.saved = saved
        self.replay = replay

    def __str__(self) -> str:
        return f"{self.description}\nThe stimulus is saved in {self.saved}\nReplay it with: {self.replay}"


def excerpt(log: str, lines: int = 30) -> str:
    """The start of a compiler's output, where its first error is."""
    kept = log.strip().splitlines()
    return "\n".join(
        kept[:lines] + ([f"... and {len(kept) - lines} more lines"] if len(kept) > lines else [])
    )
