"""What a run shows while it works: a live table on a terminal, and plain lines anywhere else."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console, RenderableType
from rich.live import Live
from rich.spinner import Spinner
from rich.table import Column, Table
from rich.text import Text

from flow.graph.failure import tail
from flow.graph.step import Event, Placement, Plan, StepResult, log_name
from reports.record import Metrics


def duration(seconds: float) -> str:
    """A time as people say it."""
    if seconds < 90:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 2 * 3600 else f"{seconds / 3600:.1f} h"


def _cost(result: StepResult) -> str:
    if result.reused:
        return "reused"
    cpu = duration(result.cpu_seconds)
    return f"done in {duration(result.seconds)}, {cpu} CPU, {result.peak_memory_mb:.0f} MB"


def checks(metrics: Metrics) -> Iterator[str]:
    """A line for each check of a finished run."""
    compared, timing, routing = metrics.verification, metrics.timing, metrics.routing
    if compared.frames is not None:
        yield f"RTL against the model: {compared.mismatches} mismatches in {compared.frames} frames"
    if compared.netlist_frames is None:
        return
    wrong, frames = compared.netlist_mismatches, compared.netlist_frames
    yield f"Netlist against the model: {wrong} mismatches in {frames} frames"
    yield f"Netlist under stress: {compared.stress_mismatches} mismatches in {compared.stress_frames} frames"
    where = f"{metrics.stage}, {metrics.pdk}, {metrics.corner} corner"
    yield f"Slack ({where}): setup {timing.setup_slack_ns:+.3f} ns, hold {timing.hold_slack_ns:+.3f} ns"
    yield f"Hold slack at the worst corner: {timing.worst_hold_slack_ns:+.3f} ns"
    if routing.overflow is not None:
        violations = "" if routing.drc_violations is None else f", {routing.drc_violations} DRC violations"
        yield f"Routing: overflow {routing.overflow}{violations}"
    signoff = metrics.signoff
    if signoff.equivalent is not None:
        yield f"Netlist against the RTL: {'proven' if signoff.equivalent else 'NOT proven'} equivalent"
    if signoff.window_drc_violations is not None:
        yield f"Busiest window, routed in detail: {signoff.window_drc_violations} DRC violations"
    if signoff.lvs_clean is not None:
        yield f"LVS: {'clean' if signoff.lvs_clean else 'NOT clean'}"
    if signoff.foundry_drc_violations is not None:
        yield f"Foundry DRC: {signoff.foundry_drc_violations} violations"


class _LiveTable:
    def __init__(self, plan: Plan, placement: Placement) -> None:
        self._logs = {
            step.name: placement.folder(plan, step.name) / log_name(step.name) for step in plan.steps
        }
        self._latest: dict[str, Event] = {}
        self._started = time.monotonic()
        self._spinner = Spinner("line", style="cyan")

    def update(self, event: Event) -> None:
        self._latest[event.step] = event
        if event.kind == "started":
            self._started = time.monotonic()

    def __rich__(self) -> Table:
        status = Column(no_wrap=True, overflow="crop", ratio=1)
        table = Table.grid(Column(width=2), Column(no_wrap=True), status, padding=(0, 1), expand=True)
        for name in self._logs:
            mark, text = self._row(name)
            table.add_row(mark, name, text)
        return table

    def _row(self, name: str) -> tuple[RenderableType, Text]:
        event = self._latest.get(name)
        if event is None:
            return "", Text("waiting", "dim")
        if event.result is not None:
            return Text("ok", "green"), Text(_cost(event.result))
        if event.kind == "failed":
            return Text("!!", "red"), Text("failed", "red")
        news = event.text or "".join(tail(self._logs[name], 1024)[-1:]).strip()
        return self._spinner, Text.assemble(duration(time.monotonic() - self._started), "  ", (news, "dim"))


@contextmanager
def show_progress(console: Console, plan: Plan, placement: Placement) -> Iterator[Callable[[Event], None]]:
    """Yield the function to call with each event."""
    if console.is_terminal and not console.is_dumb_terminal:
        table = _LiveTable(plan, placement)
        with Live(table, console=console, refresh_per_second=4):
            yield table.update
        return

    positions = {step.name: f"[{i}/{len(plan.steps)}] {step.name}" for i, step in enumerate(plan.steps, 1)}

    def line(event: Event) -> None:
        if event.kind != "note":
            console.out(f"{positions[event.step]}: {_cost(event.result) if event.result else event.kind}")

    yield line
