"""Reads the steps' outputs into the records that reports are made from."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from flow.physical.congestion import track_use
from flow.physical.target import Target
from reports.details import Congestion, CriticalPath, Details, Histogram, Layout, PathPoint
from reports.record import Area, CornerTiming, Power, Routing, Technology, Timing

Find = Callable[[str], Path]
"""Gives the path of the latest output of that name."""

# Owners that export.tcl and the netlist writer use beside the top module's instances.
OWN_KINDS = {"clock": "clock", "port": "input", "top": "control"}


@dataclass(frozen=True)
class LayoutResults:
    """`failures` has a cause and the setting to change for each check that the layout misses."""

    corner: str
    supply_v: float
    technology: Technology
    area: Area
    timing: Timing
    routing: Routing
    details: Details
    failures: tuple[str, ...]
    notes: tuple[str, ...]


class _Cell(NamedTuple):
    kind: str
    role: str  # register, logic or physical
    master: str
    x: float
    y: float
    width: float
    height: float


def _json(find: Find, step: str) -> Any:
    return json.loads(find(f"{step}.json").read_text())


def _rows(path: Path) -> Iterator[list[str]]:
    with path.open() as lines:
        yield from (line.rstrip("\n").split("\t") for line in lines)


def _cells(find: Find) -> dict[str, _Cell]:
    kinds = _json(find, "blocks")
    return {
        name: _Cell(kinds.get(owner) or OWN_KINDS[owner], role, master, *map(float, box))
        for name, owner, role, master, *box in _rows(find("cells.tsv"))
    }


def read_layout(target: Target, stage: str, find: Find) -> LayoutResults:
    """The results of `layout_steps(target, stage)`."""
    pdk, corner = target.data.pdk, target.sign_off
    export, cells = _json(find, "export"), _cells(find)
    timing, routing = _timing(target, stage, find), _routing(stage, find)
    notes = [] if stage == "synth" else list(pdk.notes)
    notes += _extraction_notes(target) if stage == "gds" else []
    if target.clock_gating and not target.gated:
        notes.append(f"{pdk.name} has no clock gate, so registers hold their values through multiplexers.")
    return LayoutResults(
        corner=corner,
        supply_v=pdk.corners[corner].supply_v,
        technology=Technology(
            node_nm=pdk.node_nm, nand2_um2=export["nand2_um2"], fo4_ps=target.data.fo4_ps(corner)
        ),
        area=_area(cells, export),
        timing=timing,
        routing=routing,
        details=_details(stage, find, cells, export),
        failures=(*_failures(target, timing, routing), *_short_pulses(target, find)),
        notes=tuple(notes),
    )


def _extraction_notes(target: Target) -> Iterator[str]:
    for name, corner in target.data.pdk.corners.items():
        if corner.extraction_rules and (used := target.data.extraction(name)) and used.is_fallback:
            figures = "Timing and power" if name == target.sign_off else "Slacks"
            absence = target.data.absence(corner.extraction_rules)
            yield (
                f"{figures} at the {name} corner are estimates, as {absence}. The wires were extracted with "
                f"{used.rules.name} instead, and their capacitance multiplied by {used.capacitance_factor:g} "
                "to allow for coupling."
            )


def _area(cells: dict[str, _Cell], export: dict[str, float]) -> Area:
    counted = [cell for cell in cells.values() if cell.role != "physical"]
    by_kind_um2: defaultdict[str, float] = defaultdict(float)
    for cell in counted:
        by_kind_um2[cell.kind] += cell.width * cell.height
    cell_um2, core_um2 = sum(by_kind_um2.values()), export.get("core_um2")
    return Area(
        cells=len(counted),
        registers=sum(cell.role == "register" for cell in counted),
        cell_mm2=cell_um2 / 1e6,
        core_mm2=core_um2 / 1e6 if core_um2 else None,
        utilization=cell_um2 / core_um2 if core_um2 else None,
        kge=cell_um2 / export["nand2_um2"] / 1000,
        by_kind_mm2={kind: area / 1e6 for kind, area in sorted(by_kind_um2.items())},
    )


def _at_corner(target: Target, name: str, find: Find) -> Any:
    return _json(find, "export" if name == target.sign_off else f"timing_{name}")


def _short_pulses(target: Target, find: Find) -> Iterator[str]:
    """Like setup, and unlike hold, a slower clock mends it. So at the other corners it only limits fmax."""
    if (slack_ns := _at_corner(target, target.sign_off, find).get("pulse_slack_ns", 0)) < 0:
        yield (
            f"The clock's pulse is {-slack_ns:.3g} ns too short at the {target.sign_off} corner. "
            f"Lower physical.clock_mhz from {target.clock_mhz:g}."
        )


def _timing(target: Target, stage: str, find: Find) -> Timing:
    corners, slacks = {}, []
    for name, corner in target.data.pdk.corners.items():
        figures = _at_corner(target, name, find)
        spare_ns = min(figures["setup_slack_ns"], 2 * figures.get("pulse_slack_ns", math.inf))
        corners[name] = CornerTiming(
            supply_v=corner.supply_v,
            fmax_mhz=1000 / (target.period_ns - spare_ns),
            setup_slack_ns=figures["setup_slack_ns"],
            hold_slack_ns=figures["hold_slack_ns"],
        )
        slacks.append(figures["hold_slack_ns"])
    return Timing(
        clock_mhz=target.clock_mhz,
        clock_skew_ns=None if stage == "synth" else _json(find, "export")["clock_skew_ns"],
        worst_hold_slack_ns=min(slacks),
        corners=corners,
        **corners[target.sign_off].model_dump(exclude={"supply_v"}),
    )


def _routing(stage: str, find: Find) -> Routing:
    if stage in ("synth", "place"):
        return Routing()
    figures = _json(find, "global_route") | (_json(find, "detailed_route") if stage == "gds" else {})
    return Routing(
        wirelength_m=figures["wirelength_um"] / 1e6,
        **{key: figures.get(key) for key in ("overflow", "drc_violations", "antenna_violations")},
    )


def lower_utilization(target: Target) -> str:
    return f"Lower physical.utilization from {target.utilization or target.data.pdk.utilization:g}."


def _failures(target: Target, timing: Timing, routing: Routing) -> Iterator[str]:
    where = f"at the {target.sign_off} corner"
    lower = lower_utilization(target)
    if timing.setup_slack_ns and timing.setup_slack_ns < 0 and timing.fmax_mhz:
        yield (
            f"Setup timing is missed by {-timing.setup_slack_ns:.3g} ns {where}: this netlist runs at "
            f"{math.floor(timing.fmax_mhz * 10) / 10:g} MHz. "
            f"Lower physical.clock_mhz from {target.clock_mhz:g}."
        )
    for name, corner in (timing.corners or {}).items():
        if corner.hold_slack_ns and corner.hold_slack_ns < 0:
            yield (
                f"Hold timing is missed by {-corner.hold_slack_ns:.3g} ns at the {name} corner. Lower "
                "physical.clock_mhz or physical.utilization, which leaves time and room for delay cells."
            )
    if routing.overflow:
        yield f"Global routing overflows by {routing.overflow} tracks. {lower}"
    if routing.drc_violations:
        yield f"Detailed routing leaves {routing.drc_violations} design-rule violations. {lower}"
    if routing.antenna_violations:
        yield f"{routing.antenna_violations} nets break antenna rules. {lower}"


def _details(stage: str, find: Find, cells: dict[str, _Cell], export: dict[str, float]) -> Details:
    points: list[PathPoint] = []
    for pin, arrival in _rows(find("critical_path.tsv")):
        cell = cells.get(pin.rpartition("/")[0])
        points.append(
            PathPoint(
                pin=pin,
                cell=cell.master if cell else None,
                kind=cell.kind if cell else None,
                arrival_ns=float(arrival),
                delay_ns=round(float(arrival) - points[-1].arrival_ns, 6) if points else None,
            )
        )
    layout = congestion = None
    if stage != "synth":
        die = (0, 0, export["die_width_um"], export["die_height_um"])
        layout = Layout.of(
            die, ((c.kind, c.x, c.y, c.width, c.height) for c in cells.values() if c.role != "physical")
        )
        if stage != "place":
            congestion = Congestion.of(
                die, track_use(find("routes.txt"), _json(find, "global_route"), export)
            )
    return Details(
        critical_path=CriticalPath(
            start=points[0].pin, end=points[-1].pin, slack_ns=export["setup_slack_ns"], points=tuple(points)
        ),
        setup_slacks=Histogram.of([float(slack) for (slack,) in _rows(find("slacks.txt"))]),
        layout=layout,
        congestion=congestion,
    )


def read_power(find: Find, *, frames: int, delay_model: Literal["zero", "timed"], **sampling: Any) -> Power:
    """The results of `power_step`. `sampling` takes what else the record has of the simulation."""
    figures, cells = _json(find, "power"), _cells(find)
    by_kind: defaultdict[str, float] = defaultdict(float)
    for name, power_mw in _rows(find("cell_power.tsv")):
        by_kind[cells[name].kind] += float(power_mw)
    timed = delay_model == "timed"
    return Power(
        **{key: figures[key] for key in ("total_mw", "internal_mw", "switching_mw", "leakage_mw")},
        clock_mw=by_kind["clock"],
        frames=frames,
        annotated_fraction=figures["annotated_fraction"],
        delay_model=delay_model,
        zero_delay_mw=figures["zero_delay_mw"],
        glitch_fraction=1 - figures["zero_delay_mw"] / figures["total_mw"] if timed else None,
        by_kind_mw=dict(sorted(by_kind.items())),
        **sampling,
    )
