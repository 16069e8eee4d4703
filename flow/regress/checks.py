"""The figures that a suite watches, and how each compares with its baseline."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from flow.batch.figures import lookup
from flow.config.suite import Tolerances
from reports.record import Metrics

_ROUNDING = 1e-9


class Status(StrEnum):
    REGRESSED = "regressed"
    MISSING = "missing"
    WARNING = "warning"
    IMPROVED = "improved"
    NEW = "new"
    TOLERATED = "within tolerance"
    SAME = "same"


@dataclass(frozen=True)
class Check:
    """`tolerance` names a field of `Tolerances`: a count, or a percentage of the old value or the period.

    A verdict is true or false, and has none.
    """

    key: str
    title: str
    unit: str
    tolerance: str | None
    scale: Literal["count", "value", "period", "verdict"] = "value"
    more_is_worse: bool = True
    noise: float | None = None
    """Set for figures that depend on the machine: they only warn, and not for a change below this."""


CHECKS = (
    Check("area.cell_mm2", "cell area", "mm2", "area_percent"),
    Check("area.core_mm2", "core area", "mm2", "area_percent"),
    Check("area.kge", "gate count", "kGE", "area_percent"),
    Check("area.registers", "registers", "", "registers_percent"),
    Check("decoder.register_bits", "register bits in the RTL", "", "registers_percent"),
    Check("decoder.latency_cycles", "latency", "cycles", "latency_cycles", "count"),
    Check("performance.coded_gbps", "throughput", "Gbps", "throughput_percent", more_is_worse=False),
    Check("timing.setup_slack_ns", "setup slack", "ns", "slack_percent", "period", more_is_worse=False),
    Check("timing.hold_slack_ns", "hold slack", "ns", "slack_percent", "period", more_is_worse=False),
    Check(
        "timing.worst_hold_slack_ns",
        "hold slack at the worst corner",
        "ns",
        "slack_percent",
        "period",
        more_is_worse=False,
    ),
    Check("routing.wirelength_m", "wire length", "m", "wirelength_percent"),
    Check("routing.overflow", "overflow", "", "overflow", "count"),
    Check("routing.drc_violations", "DRC violations", "", "drc_violations", "count"),
    Check("signoff.equivalent", "equivalence", "", None, "verdict", more_is_worse=False),
    Check("signoff.lvs_clean", "LVS", "", None, "verdict", more_is_worse=False),
    Check("signoff.foundry_drc_violations", "foundry DRC violations", "", "drc_violations", "count"),
    Check("signoff.window_drc_violations", "DRC violations in the window", "", "drc_violations", "count"),
    Check("performance.pj_per_bit", "energy per bit", "pJ", "energy_percent"),
    Check("verification.mismatches", "RTL mismatches", "", "mismatches", "count"),
    Check("verification.netlist_mismatches", "netlist mismatches", "", "mismatches", "count"),
    Check("verification.stress_mismatches", "mismatches under stress", "", "mismatches", "count"),
    Check("cpu_seconds", "CPU time", "s", "time_percent", noise=10),
    Check("peak_memory_mb", "peak memory", "MB", "memory_percent", noise=100),
)
_OVER_STEPS: dict[str, Callable[[list[float]], float]] = {"cpu_seconds": sum, "peak_memory_mb": max}


def figure(metrics: Metrics, key: str) -> float | None:
    if key not in _OVER_STEPS:
        value: float | None = lookup(metrics, key)
        return int(value) if isinstance(value, bool) else value
    values = [getattr(step, key) for step in metrics.provenance.steps if getattr(step, key) is not None]
    return round(_OVER_STEPS[key](values), 2) if values else None


@dataclass(frozen=True)
class Finding:
    """`allowed` is in the figure's own unit."""

    check: Check
    old: float | None
    new: float | None
    allowed: float
    status: Status

    @property
    def fails(self) -> bool:
        return self.status in (Status.REGRESSED, Status.MISSING)

    @property
    def is_news(self) -> bool:
        """Whether it is worth a line: the small drift of time and memory is not."""
        return self.status != Status.SAME and (self.check.noise is None or self.status == Status.WARNING)

    def amount(self, value: float | None) -> str:
        if value is not None and self.check.scale == "verdict":
            return "passed" if value else "failed"
        return "not measured" if value is None else f"{value:.6g} {self.check.unit}".strip()

    def difference(self, value: float, sign: str = "") -> str:
        if self.check.scale == "value" and self.old:
            return f"{100 * value / self.old:{sign}.3g}%"
        return f"{value:{sign}.3g} {self.check.unit}".strip()

    @property
    def change(self) -> str:
        if self.old is None or self.new is None or self.check.scale == "verdict":
            return ""
        return self.difference(self.new - self.old, "+")

    def __str__(self) -> str:
        detail = f" ({self.change}, tolerance {self.difference(self.allowed)})" if self.change else ""
        figures = f"{self.amount(self.old)} -> {self.amount(self.new)}"
        return f"{self.status}: {self.check.title} ({self.check.key}) {figures}{detail}"


def compare(old: Metrics | None, new: Metrics, tolerances: Tolerances) -> list[Finding]:
    """A finding for each figure that either record has."""
    findings = []
    for check in CHECKS:
        before, after = figure(old, check.key) if old else None, figure(new, check.key)
        if before is None and after is None:
            continue
        allowed = float(getattr(tolerances, check.tolerance)) if check.tolerance else 0
        if check.scale == "value":
            allowed *= abs(before or 0) / 100
        elif check.scale == "period":
            clock_mhz = (old or new).timing.clock_mhz
            allowed *= 10 / clock_mhz if clock_mhz else 0  # A percentage of 1000 / MHz.
        findings.append(Finding(check, before, after, allowed, _status(check, before, after, allowed)))
    return findings


def _status(check: Check, before: float | None, after: float | None, allowed: float) -> Status:
    if before is None:
        return Status.NEW
    if after is None:
        return Status.MISSING if check.noise is None else Status.WARNING
    loss, rounding = (after - before) * (1 if check.more_is_worse else -1), _ROUNDING * abs(before)
    if abs(loss) <= rounding:
        return Status.SAME
    if abs(loss) <= max(allowed + rounding, check.noise or 0):
        return Status.TOLERATED
    if loss < 0:
        return Status.IMPROVED
    return Status.REGRESSED if check.noise is None else Status.WARNING
