"""Prints the tables of README.md and docs/results.md that come from the baselines. A test holds both to it.

python benchmarks/tables.py
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from flow.regress.baseline import read_baseline
from reports.derive import derive
from reports.peers import with_built_in
from reports.record import Metrics
from reports.scaling import METHODS

FLOW = Path(__file__).resolve().parents[1] / "flow"
Runs = Mapping[str, Metrics]
T = TypeVar("T")

FULL_SIZE = {
    "paper_sky130hd": "`paper`",
    "compact_sky130hd": "`compact`",
    "tuned_sky130hd": "Tuned",
    "joint_sky130hd": "Joint",
    "paper_asap7": "`paper`, asap7",
    "tuned_asap7": "Tuned, asap7",
    "joint_asap7": "Joint, asap7",
}
AT_GDS = {
    "joint": "Joint",
    "signoff_example": "(32,16) `paper`",
    "quickstart_sg13g2": "(8,4) `paper`, sg13g2",
}
ROWS: dict[str, Callable[[Metrics], str]] = {
    "Clock (MHz)": lambda run: digits(run.timing.clock_mhz),
    "Coded throughput (Gbps)": lambda run: digits(run.performance.coded_gbps),
    "Latency (cycles)": lambda run: str(run.decoder.latency_cycles),
    "Gates (kGE)": lambda run: f"{run.area.kge:.1f}",
    "Registers and latches": lambda run: f"{run.area.registers:,}",
    "Cell area (mm²)": lambda run: digits(run.area.cell_mm2),
    "Core area (mm²)": lambda run: digits(run.area.core_mm2),
    "Utilization": lambda run: f"{run.area.utilization:.0%}",
    "Wire (m)": lambda run: digits(run.routing.wirelength_m),
    "Setup slack (ns)": lambda run: f"{run.timing.setup_slack_ns:+.3f}",
    "Worst hold slack (ns)": lambda run: f"{run.timing.worst_hold_slack_ns:+.3f}",
    "fmax at the slow corner (MHz)": lambda run: digits(
        getattr(known(run.timing.corners).get("slow"), "fmax_mhz", None)
    ),
    "Power (mW)": lambda run: digits(run.power.total_mw),
    "Share of the clock": lambda run: f"{known(run.power.clock_mw) / known(run.power.total_mw):.0%}",
    "Share of glitches": lambda run: f"{run.power.glitch_fraction:.0%}",
    "Energy (pJ/bit)": lambda run: digits(run.performance.pj_per_bit),
    "CPU minutes": lambda run: f"{sum(known(step.cpu_seconds) for step in run.provenance.steps) / 60:.0f}",
    "Peak memory (GB)": lambda run: (
        f"{max(known(step.peak_memory_mb) for step in run.provenance.steps) / 1e3:.1f}"
    ),
}
GDS_ROWS = {
    "Cells": lambda run: f"{run.area.cells:,}",
    **{
        name: ROWS[name]
        for name in (
            *("Gates (kGE)", "Core area (mm²)", "Utilization", "Setup slack (ns)", "Worst hold slack (ns)"),
            *("Share of the clock", "Energy (pJ/bit)"),
        )
    },
    "IR drop (mV)": lambda run: digits(run.power.ir_drop_mv),
    **{name: ROWS[name] for name in ("CPU minutes", "Peak memory (GB)")},
}


def known(value: T | None) -> T:
    if value is None:
        raise ValueError("a baseline lacks a figure that a table needs")
    return value


def digits(value: float | None) -> str:
    return "" if value is None else f"{value:#.3g}".removesuffix(".")


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |".replace("  ", " ") for row in (head, *rows)]
    return "\n".join([lines[0], "|---|" + "--:|" * (len(head) - 1), *lines[1:]])


def headline(runs: Runs, at_gds: Metrics) -> str:
    ours = [runs["paper_sky130hd"], runs["joint_sky130hd"], at_gds]
    scaled, giard = runs["joint_sky130hd"].scaled["anchored"], with_built_in([])[0]
    at_28_nm = {
        "Gates (kGE)": ("", ""),
        "Core area (mm²)": (f"{scaled.core_mm2:.2f}", f"{giard.area_mm2:g}"),
        "Utilization": ("80%", "80%"),
        "Clock (MHz)": (digits(scaled.clock_mhz), digits(giard.clock_mhz)),
        "Coded throughput (Gbps)": (digits(scaled.coded_gbps), digits(giard.coded_gbps)),
        "Latency (cycles)": (
            str(ours[-1].decoder.latency_cycles),
            f"{known(giard.latency_us) * known(giard.clock_mhz):.0f}",
        ),
        "Energy (pJ/bit)": (f"{scaled.pj_per_bit:.1f}", digits(giard.pj_per_bit)),
    }
    rows = [[name, *map(ROWS[name], ours), *others] for name, others in at_28_nm.items()]
    head = "`paper` at `route`", "Joint at `route`", "Joint at `gds`", "Joint, scaled to 28 nm"
    return table(["", *head, "Giard et al., 28 nm"], rows)


def ratios(runs: Runs, kit: str) -> str:
    paper, ours = runs[f"paper_{kit}"], runs[f"joint_{kit}"]
    area = known(ours.area.kge) / known(paper.area.kge)
    energy = known(ours.power.total_mw) / known(paper.power.total_mw)
    return f"{area:.2f} of the area and {energy:.2f} of the energy"


def by_kind(runs: Runs) -> str:
    pair = runs["paper_sky130hd"], runs["joint_sky130hd"]
    parts = [known(run.area.by_kind_mm2) for run in pair] + [known(run.power.by_kind_mw) for run in pair]
    rows = (
        [f"`{kind}`", *(f"{part[kind]:.{places}f}" for part, places in zip(parts, (3, 3, 2, 2), strict=True))]
        for kind in sorted(parts[0], key=lambda kind: parts[0][kind], reverse=True)
    )
    return table(["Kind", "`paper`, mm²", "Joint, mm²", "`paper`, mW", "Joint, mW"], rows)


def by_method(runs: Runs) -> str:
    chosen = [name for name in FULL_SIZE if name.startswith(("paper", "joint"))]

    def figures(run: Metrics, method: str) -> str:
        scaled = run.scaled.get(method)
        return f"{digits(scaled.cell_mm2)}, {digits(scaled.pj_per_bit)}" if scaled else ""

    rows = (
        [f"`{method}`", *(figures(runs[name], method) for name in chosen)]
        for method in METHODS
        if method != "dennard_area"
    )
    return table(["Cell mm², pJ/bit", *(FULL_SIZE[name] for name in chosen)], rows)


def by_column(runs: Runs, labels: Mapping[str, str], rows: Mapping[str, Callable[[Metrics], str]]) -> str:
    return table(
        ["", *labels.values()], ([name, *(row(runs[run]) for run in labels)] for name, row in rows.items())
    )


def passages(*suites: Runs) -> dict[str, list[str]]:
    """What each page must hold, word for word."""
    gds, weekly = ({name: derive(run) for name, run in runs.items()} for runs in suites)
    return {
        "README.md": [headline(weekly, gds["joint"]), ratios(weekly, "sky130hd")],
        "docs/results.md": [
            by_column(weekly, FULL_SIZE, ROWS),
            ratios(weekly, "sky130hd"),
            ratios(weekly, "asap7"),
            by_kind(weekly),
            by_method(weekly),
            by_column(gds, AT_GDS, GDS_ROWS),
        ],
    }


def baselines() -> list[Runs]:
    return [read_baseline(FLOW / f"{name}_baseline.json", required=True) for name in ("gds", "weekly")]


if __name__ == "__main__":
    for page, texts in passages(*baselines()).items():
        print(f"# {page}", *texts, sep="\n\n", end="\n\n")
