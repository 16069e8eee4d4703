"""Trend plots: how each design's figures have moved since the history first recorded them."""

import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from flow.regress.checks import scale_of
from flow.regress.history import Entry
from reports.style import COLUMN_IN, literal, new_figure, paper_style, save, series
from reports.watched import WATCHED

_PANELS = (
    "area.cell_mm2",
    "performance.pj_per_bit",
    "decoder.latency_cycles",
    "timing.setup_slack_ns",
    "routing.wirelength_m",
    "timing.worst_hold_slack_ns",
    "error_rate.fer",
    "cpu_seconds",
)


def trend(entries: Sequence[Entry], name: str, key: str) -> list[float]:
    """The change from the first value, in percent or in the figure's unit; NaN where there is no value."""
    values = [
        entry.designs[name].figures.get(key, math.nan) if name in entry.designs else math.nan
        for entry in entries
    ]
    first = next((value for value in values if not math.isnan(value)), math.nan)
    if scale_of(WATCHED[key]) == "value":
        return [100 * (value / first - 1) if first else math.nan for value in values]
    return [value - first for value in values]


def plot_trends(entries: Sequence[Entry], names: Sequence[str], stem: Path) -> None:
    with paper_style():
        figure = new_figure(4.6, 2 * COLUMN_IN)
        panels = figure.subplots(2, 4, sharex=True)
        for panel, key in zip(panels.flat, _PANELS, strict=True):
            _draw(panel, entries, names, key)
        span = f"{entries[0].time:%Y-%m-%d} to {entries[-1].time:%Y-%m-%d}"
        for panel in panels[-1]:
            panel.set_xlabel("Run")
        title = f"Change since the first run, {span}. Shaded runs failed."
        legend = panels[0][0].get_legend_handles_labels()
        figure.legend(*legend, loc="outside lower center", ncols=4, title=title, frameon=False)
        save(figure, stem)


def _draw(panel: Axes, entries: Sequence[Entry], names: Sequence[str], key: str) -> None:
    runs = range(1, len(entries) + 1)
    for index, name in enumerate(names):
        panel.plot(runs, trend(entries, name, key), label=literal(name), **series(index))
    for run, entry in zip(runs, entries, strict=True):
        if not all(design.passed for name, design in entry.designs.items() if name in names):
            panel.axvspan(run - 0.5, run + 0.5, color="0.88", linewidth=0, zorder=0)
    metric = WATCHED[key]
    unit = "%" if scale_of(metric) == "value" else metric.unit
    panel.set(ylabel=f"{metric.title} ({unit})", xlim=(0.5, len(entries) + 0.5))
    panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
