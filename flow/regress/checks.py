"""How each figure that a suite watches compares with its baseline."""

from dataclasses import dataclass
from enum import StrEnum

from flow.config.suite import Tolerances
from reports.metric import Metric, lookup
from reports.watched import WATCHED, Watched

_ROUNDING = 1e-9


class Status(StrEnum):
    REGRESSED = "regressed"
    MISSING = "missing"
    WARNING = "warning"
    IMPROVED = "improved"
    NEW = "new"
    TOLERATED = "within tolerance"
    SAME = "same"


def scale_of(metric: Metric) -> str:
    return metric.tolerance.scale if metric.tolerance else "count"


@dataclass(frozen=True)
class Finding:
    """`allowed` is in the figure's own unit."""

    key: str
    old: float | None
    new: float | None
    allowed: float
    status: Status

    @property
    def metric(self) -> Metric:
        return WATCHED[self.key]

    @property
    def fails(self) -> bool:
        return self.status in (Status.REGRESSED, Status.MISSING)

    @property
    def is_news(self) -> bool:
        """Whether it is worth a line: the small drift of time and memory is not."""
        return self.status != Status.SAME and (self.metric.noise is None or self.status == Status.WARNING)

    def amount(self, value: float | None) -> str:
        if value is not None and self.metric.style == "verdict":
            return "passed" if value else "failed"
        return "not measured" if value is None else f"{value:.6g} {self.metric.unit}".strip()

    def difference(self, value: float, sign: str = "") -> str:
        if scale_of(self.metric) == "value" and self.old:
            return f"{100 * value / self.old:{sign}.3g}%"
        return f"{value:{sign}.3g} {self.metric.unit}".strip()

    @property
    def change(self) -> str:
        if self.old is None or self.new is None or self.metric.style == "verdict":
            return ""
        return self.difference(self.new - self.old, "+")

    def __str__(self) -> str:
        detail = f" ({self.change}, tolerance {self.difference(self.allowed)})" if self.change else ""
        figures = f"{self.amount(self.old)} -> {self.amount(self.new)}"
        return f"{self.status}: {self.metric.name} ({self.key}) {figures}{detail}"


def compare(old: Watched | None, new: Watched, tolerances: Tolerances) -> list[Finding]:
    """A finding for each figure that either record has."""
    findings = []
    for key, metric in WATCHED.items():
        before, after = lookup(old, key), lookup(new, key)
        if before is None and after is None:
            continue
        allowed = float(getattr(tolerances, metric.tolerance.name)) if metric.tolerance else 0
        if scale_of(metric) == "value":
            allowed *= abs(before or 0) / 100
        elif scale_of(metric) == "period":
            clock_mhz = (old or new).timing.clock_mhz
            allowed *= 10 / clock_mhz if clock_mhz else 0  # A percentage of 1000 / MHz.
        findings.append(Finding(key, before, after, allowed, _status(metric, before, after, allowed)))
    return findings


def _status(metric: Metric, before: float | None, after: float | None, allowed: float) -> Status:
    if before is None:
        return Status.NEW
    if after is None:
        return Status.MISSING if metric.noise is None else Status.WARNING
    loss, rounding = (after - before) * metric.sign, _ROUNDING * abs(before)
    if abs(loss) <= rounding:
        return Status.SAME
    if abs(loss) <= max(allowed + rounding, metric.noise or 0):
        return Status.TOLERATED
    if loss < 0:
        return Status.IMPROVED
    return Status.REGRESSED if metric.noise is None else Status.WARNING
