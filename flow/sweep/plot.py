"""The Pareto plot: each axis against area."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from flow.sweep.results import AREA, GAIN, GAIN_MARGIN, Axis, Row, comparable_groups
from reports.style import COLUMN_IN, literal, new_figure, paper_style, save, series

_MOST_LABELS = 40


def plot_front(rows: Sequence[Row], axes: Sequence[Axis], stem: Path) -> None:
    """`rows` all have every axis. Points carry their numbers in `sweep.csv`."""
    others = [axis for axis in axes if axis != AREA]
    with paper_style():
        shape = (1, len(others)) if len(others) < 4 else (2, 2)
        figure = new_figure(2.3 * shape[0] + 0.4, 2 * COLUMN_IN)
        for panel, axis in zip(figure.subplots(*shape, squeeze=False).flat, others, strict=True):
            for index, (conditions, group) in enumerate(comparable_groups(rows).items()):
                _draw(panel, axis, group, index, conditions)
            _label(panel, axis, rows)
        handles, labels = figure.axes[0].get_legend_handles_labels()
        title = f"Filled: on the Pareto front of all {len(axes)} axes. Line: the front of the panel's two."
        figure.legend(handles, labels, loc="outside lower center", title=title, frameon=False)
        save(figure, stem)


def _draw(panel: Axes, axis: Axis, rows: list[Row], index: int, label: str) -> None:
    look = series(index)
    staircase: list[tuple[float, float]] = []
    for row in sorted(rows, key=lambda row: (row[AREA.column], axis.metric.sign * row[axis.column])):
        if not staircase or axis.metric.sign * row[axis.column] < axis.metric.sign * staircase[-1][1]:
            staircase.append((row[AREA.column], row[axis.column]))
    areas, values = zip(*staircase, strict=True)
    panel.step(areas, values, where="post", color=look["color"], linestyle=look["linestyle"], linewidth=0.6)
    if axis == GAIN:
        columns = (AREA.column, GAIN.column, GAIN_MARGIN)
        area, gain, margin = ([row[column] for row in rows] for column in columns)
        panel.errorbar(area, gain, yerr=margin, fmt="none", color=look["color"], linewidth=0.5, zorder=1)
    for on_front in (True, False):
        chosen = [row for row in rows if row["pareto"] == on_front]
        panel.plot(
            [row[AREA.column] for row in chosen],
            [row[axis.column] for row in chosen],
            label=literal(label) if on_front else None,
            markerfacecolor=look["color"] if on_front else "white",
            color=look["color"],
            marker=look["marker"],
            linestyle="",
        )


def _label(panel: Axes, axis: Axis, rows: Sequence[Row]) -> None:
    panel.set(xlabel=AREA.metric.label, ylabel=axis.metric.label)
    panel.margins(0.12)
    named = rows if len(rows) <= _MOST_LABELS else [row for row in rows if row["pareto"]][:_MOST_LABELS]
    for row in named:
        at = (row[AREA.column], row[axis.column])
        panel.annotate(str(row["point"]), at, xytext=(3, 3), textcoords="offset points", fontsize=7)
    sides = ((AREA.column, panel.set_xscale, panel.xaxis), (axis.column, panel.set_yscale, panel.yaxis))
    for column, rescale, side in sides:
        values = [row[column] for row in rows]
        if min(values) > 0 and max(values) > 8 * min(values):
            rescale("log")
            side.set_major_locator(LogLocator(subs=(1, 2, 5) if max(values) < 300 * min(values) else (1,)))
            side.set_major_formatter("{x:g}")
            side.set_minor_formatter(NullFormatter())
