import io

from rich.console import Console

from flow.batch.board import Board
from flow.batch.worker import Order, carry_out
from flow.config import load_design


def test_a_worker_with_another_installation_gives_no_figures(tiny_design, tmp_path):
    order = Order(
        load_design(tiny_design, to="rtl"), tmp_path / "point", tmp_path / "cache", 1, None, "other"
    )
    outcome = carry_out(order)
    assert (outcome.passed, outcome.metrics) == (False, None)
    assert "would not be comparable" in outcome.reason


def test_the_live_table_fits_the_screen_and_keeps_failures_in_view():
    screen = io.StringIO()
    console = Console(file=screen, force_terminal=True, height=12, width=80, _environ={"TERM": "xterm"})
    board = Board(console)
    rows = [board.add(f"[red]point {number}") for number in range(100)]
    with board.live():
        board.end(rows[90], False, "no room\nmore")
        console.print(board.table())
    assert "[red]point 90" in screen.getvalue()
    assert "point 50" not in screen.getvalue()
    assert "0 running, 1 failed, 99 waiting, 0 passed" in screen.getvalue()
