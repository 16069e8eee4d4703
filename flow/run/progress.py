"""What a run shows while it works: a live table on a terminal, and plain lines anywhere else."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console, RenderableType
from rich.live import Live
from rich.spinner import Spinner
from rich.table import Column, Table
from rich.text import Text

from flow.sc.plan import Event
from flow.tools.diagnosis import tail
from reports.record import StepRecord

Show = Callable[[Event, StepRecord | None], None]


def duration(seconds: float) -> str:
    """A time as people say it."""
    if seconds < 90:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 2 * 3600 else f"{seconds / 3600:.1f} h"


def _status(event: Event, record: StepRecord | None) -> str:
    if record is None or record.seconds is None or record.cpu_seconds is None:
        return event.kind
    cost = f"{duration(record.seconds)}, {duration(record.cpu_seconds)} CPU, {record.peak_memory_mb:.0f} MB"
    return "reused" if record.reused else f"done in {cost}"


class _LiveTable:
    def __init__(self, steps: Sequence[str]) -> None:
        self._latest: dict[str, tuple[Event, str, float] | None] = dict.fromkeys(steps)
        self._spinner = Spinner("line", style="cyan")

    def update(self, event: Event, record: StepRecord | None) -> None:
        self._latest = self._latest | {event.step: (event, _status(event, record), time.monotonic())}

    def __rich__(self) -> Table:
        status = Column(no_wrap=True, overflow="crop", ratio=1)
        table = Table.grid(Column(width=2), Column(no_wrap=True), status, padding=(0, 1), expand=True)
        for name, latest in self._latest.items():
            mark, text = self._row(*latest) if latest else ("", Text("waiting", "dim"))
            table.add_row(mark, name, text)
        return table

    def _row(self, event: Event, status: str, since: float) -> tuple[RenderableType, Text]:
        if event.kind == "finished":
            return Text("ok", "green"), Text(status)
        if event.kind == "failed":
            return Text("!!", "red"), Text(status, "red")
        news = "".join(tail(event.folder / f"{event.step}.log", 1024)[-1:])
        return self._spinner, Text.assemble(duration(time.monotonic() - since), "  ", (news, "dim"))


@contextmanager
def show_progress(console: Console, steps: Sequence[str]) -> Iterator[Show]:
    """Yield the function to call with each event. A node that is not among `steps` is a user's own."""
    if console.is_terminal and not console.is_dumb_terminal:
        table = _LiveTable(steps)
        with Live(table, console=console, refresh_per_second=4):
            yield table.update
    else:
        labels = {name: f"[{place}/{len(steps)}] {name}" for place, name in enumerate(steps, 1)}
        yield lambda event, record: console.out(
            f"{labels.get(event.step, event.step)}: {_status(event, record)}"
        )
