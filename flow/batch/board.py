"""The live table of a sweep or a suite. Where the output is not a terminal, a line as each run ends."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rich import box
from rich.console import Console
from rich.live import Live
from rich.table import Table
from rich.text import Text

STYLES = {"running": "yellow", "failed": "red", "waiting": "dim", "passed": "green"}


def plain_console() -> Console:
    """A console that takes users' text as text, and neither wraps nor crops what is piped."""
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    if not console.is_terminal:
        console.width = 1000
    return console


@dataclass
class Row:
    label: str
    started: float | None = None
    ended: float | None = None
    passed: bool | None = None
    text: str = ""

    @property
    def state(self) -> str:
        if self.passed is None:
            return "waiting" if self.started is None else "running"
        return "passed" if self.passed else "failed"

    @property
    def elapsed(self) -> str:
        return "" if self.started is None else f"{(self.ended or time.monotonic()) - self.started:.0f} s"

    def end(self, passed: bool, text: str) -> None:
        self.passed, self.text, self.ended = passed, text.partition("\n")[0], time.monotonic()


class Board:
    def __init__(self, console: Console) -> None:
        self.rows: list[Row] = []
        self._console = console

    def add(self, label: str) -> Row:
        self.rows.append(Row(label))
        return self.rows[-1]

    def end(self, row: Row, passed: bool, text: str) -> None:
        row.end(passed, text)
        if not self._console.is_terminal:
            ended = sum(row.passed is not None for row in self.rows)
            self._console.print(f"[{ended}/{len(self.rows)}] {row.state}  {row.label}: {row.text}")

    @contextmanager
    def live(self) -> Iterator[None]:
        if not self._console.is_terminal:
            yield
            return
        with Live(console=self._console, get_renderable=self.table, refresh_per_second=2, transient=True):
            yield

    def table(self) -> Table:
        """As many rows as fit the screen, those that are running or have failed before the rest."""
        counts = Counter(row.state for row in self.rows)
        table = Table(box=box.SIMPLE, caption=", ".join(f"{counts[state]} {state}" for state in STYLES))
        for title in ("Run", "State", "Time", "Result"):
            table.add_column(title, no_wrap=True)
        urgent = sorted(range(len(self.rows)), key=lambda index: list(STYLES).index(self.rows[index].state))
        for index in sorted(urgent[: max(1, self._console.height - 7)]):
            row = self.rows[index]
            table.add_row(Text(row.label), Text(row.state, STYLES[row.state]), row.elapsed, Text(row.text))
        return table
