"""Reads the cells and paths that export.tcl lists, for the record and for the report's figures."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from flow.steps.congestion import track_use
from flow.steps.kind import Find, read_json
from reports.details import Congestion, CriticalPath, Histogram, Layout, PathPoint

# Owners that export.tcl and the netlist writer use beside the top module's instances.
OWN_KINDS = {"clock": "clock", "port": "input", "top": "control"}


class PlacedCell(NamedTuple):
    kind: str
    role: str  # register, logic or physical
    master: str
    x: float
    y: float
    width: float
    height: float


def rows(path: Path) -> Iterator[list[str]]:
    with path.open() as lines:
        yield from (line.rstrip("\n").split("\t") for line in lines)


def cells(find: Find) -> dict[str, PlacedCell]:
    kinds = read_json(find, "blocks")
    return {
        name: PlacedCell(kinds.get(owner) or OWN_KINDS[owner], role, master, *map(float, box))
        for name, owner, role, master, *box in rows(find("cells.tsv"))
    }


def area(cells: dict[str, PlacedCell], export: dict[str, float]) -> dict[str, Any]:
    counted = [cell for cell in cells.values() if cell.role != "physical"]
    by_kind_um2: defaultdict[str, float] = defaultdict(float)
    for cell in counted:
        by_kind_um2[cell.kind] += cell.width * cell.height
    cell_um2, core_um2 = sum(by_kind_um2.values()), export.get("core_um2")
    return {
        "area.cells": len(counted),
        "area.registers": sum(cell.role == "register" for cell in counted),
        "area.cell_mm2": cell_um2 / 1e6,
        "area.core_mm2": core_um2 / 1e6 if core_um2 else None,
        "area.utilization": cell_um2 / core_um2 if core_um2 else None,
        "area.kge": cell_um2 / export["nand2_um2"] / 1000,
        "area.by_kind_mm2": {kind: um2 / 1e6 for kind, um2 in sorted(by_kind_um2.items())},
    }


def details(stage: str, find: Find, cells: dict[str, PlacedCell], export: dict[str, float]) -> dict[str, Any]:
    points: list[PathPoint] = []
    for pin, arrival in rows(find("critical_path.tsv")):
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
                die, track_use(find("routes.txt"), read_json(find, "global_route"), export)
            )
    return {
        "critical_path": CriticalPath(
            start=points[0].pin, end=points[-1].pin, slack_ns=export["setup_slack_ns"], points=tuple(points)
        ),
        "setup_slacks": Histogram.of([float(slack) for (slack,) in rows(find("slacks.txt"))]),
        "layout": layout,
        "congestion": congestion,
    }
