"""A run as the regression stores and judges it."""

import math
from typing import Any, Self

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from polarflow_io.records import Record
from reports.metric import Metric, Tolerance, declared, figure
from reports.record import Metrics

_FER = Tolerance("fer_percent", "Allowed growth of the frame error rate.", 10)
_TIME = Tolerance("time_percent", "Growth of CPU time past which it warns.", 50)
_MEMORY = Tolerance("memory_percent", "Growth of peak memory past which it warns.", 25)


class ErrorRate(Record):
    """Of the bit-true model, over the first `frames` frames of `seed`."""

    ebn0_db: float = Field(ge=-50, le=50)
    seed: int
    min_errors: PositiveInt
    frames: PositiveInt
    frame_errors: NonNegativeInt
    fer: float | None = figure("Frame error rate", "", _FER)

    @model_validator(mode="after")
    def _follows_from_its_counts(self) -> Self:
        if self.fer is None or not math.isclose(self.fer, self.frame_errors / self.frames) or self.fer > 1:
            raise ValueError("fer must be frame_errors over frames")
        return self


class Watched(Metrics):
    """`commits` has that of the `suite`, and of `polarflow`, where each lies in a git repository."""

    error_rate: ErrorRate | None = None
    commits: dict[str, str] = Field(default_factory=dict)

    @property
    def cpu_seconds(self) -> float | None:
        return round(sum(costs), 2) if (costs := self._of_steps("cpu_seconds")) else None

    @property
    def peak_memory_mb(self) -> float | None:
        return max(self._of_steps("peak_memory_mb"), default=None)

    def _of_steps(self, name: str) -> list[Any]:
        return [cost for step in self.provenance.steps if (cost := getattr(step, name)) is not None]


WATCHED = {
    **{
        key: each
        for key, each in declared(Watched).items()
        if each.tolerance or each.style in ("faults", "verdict")
    },
    "cpu_seconds": Metric("CPU time", "s", _TIME, noise=10),
    "peak_memory_mb": Metric("Peak memory", "MB", _MEMORY, noise=100),
}
