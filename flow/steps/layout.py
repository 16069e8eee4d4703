"""The steps from RTL to GDS."""

from collections.abc import Iterator
from pathlib import Path
from typing import Self

from flow.config import Stage
from flow.physical.stream import StreamStep
from flow.physical.synthesis import SynthesisStep
from flow.steps.kind import Cost, Find, Findings, Setting, StepKind, read_json, section, taken_from
from flow.steps.latches import has_latches
from flow.steps.openroad import SCRIPTS, OpenRoad, tcl
from pdk_configs import PdkError

_HOLD = ("wires", "constraints", "repair", "hold")
_LOWER = "Lower physical.utilization from {kind.utilization:g}."


class Synthesis(StepKind):
    name, runner, stage, cost = "synthesis", SynthesisStep, Stage.SYNTH, Cost(4, 0.15, 1.5)
    inputs, products = ("rtl",), ("*.vg", "blocks.json", "mapping.json")
    scripts = tuple(
        SCRIPTS / name for name in ("synthesis.ys.j2", "ripple_carry.v", "area.abc", "latch_cells.v.j2")
    )

    def pdk_files(self) -> dict[str, Path]:
        return super().pdk_files() | self.lef()

    def settings(self) -> Iterator[Setting]:
        cells, library = self.kit.cells, self.data.library(self.corner).cells
        gates = cells.clock_gates if self.design.physical.clock_gating else {}
        gate = max(gates, key=gates.__getitem__, default=None)
        pins = library[gate].pins.values() if gate else ()
        roles = {pin.clock_gate_role: pin.name for pin in pins if pin.clock_gate_role}
        latch = cells.latch if has_latches(self.design) else None
        latch_pins = library[latch].latch_pins if latch else None
        yield from (*super().settings(), *taken_from(cells, "buffer", "dont_use", "tie_high", "tie_low"))
        yield Setting("clock_gate", str, "The clock gate that synthesis inserts, if any", gate)
        yield Setting("gate_pins", dict, "That gate's pins, by role", roles)
        yield Setting("latch", str, "The latch that synthesis maps to, if any", latch)
        yield Setting("latch_pins", list[str], "Its gate, data and output pins", latch_pins or ())


class Buffering(OpenRoad):
    name, stage, cost = "buffering", Stage.SYNTH, Cost(1, 0.15, 4)
    inputs, products, scripts = ("*.vg",), ("*.odb",), tcl("wires", "trees", "buffering")

    def each(self) -> list[Self]:
        return [self] if self.design.to == Stage.SYNTH else []


class Floorplan(OpenRoad):
    name, stage, cost = "floorplan", Stage.PLACE, Cost(1, 0.04, 3)
    inputs, products, scripts = ("*.vg",), ("*.odb",), tcl("floorplan")

    def settings(self) -> Iterator[Setting]:
        yield from (*super().settings(), *taken_from(self.kit, "site", "margin_um"))
        yield from taken_from(self.kit.cells, "tap")
        yield from taken_from(self.kit.power_grid, "power_pins", "ground_pins", "rails", "straps")
        yield Setting("utilization", float, "Cell area after synthesis over core area", self.utilization)


class Placement(OpenRoad):
    name, stage, cost = "placement", Stage.PLACE, Cost(1, 0.8, 5)
    products, scripts = ("*.odb",), tcl("placement")


class ClockTree(OpenRoad):
    name, stage, cost = "clock_tree", Stage.PLACE, Cost(1, 0.55, 8)
    products, scripts = ("*.odb",), tcl("wires", "constraints", "trees", "repair", "clock_tree")


class _HoldRepair(OpenRoad):
    """Also knows each corner but the sign-off one."""

    def _other_liberty(self) -> dict[str, dict[str, Path]]:
        return {
            corner: {f"corner{index}_{name}": file for name, file in self.liberty(corner).items()}
            for index, corner in enumerate(self.kit.corners)
            if corner != self.corner
        }

    def pdk_files(self) -> dict[str, Path]:
        others = {name: file for files in self._other_liberty().values() for name, file in files.items()}
        return super().pdk_files() | others

    def settings(self) -> Iterator[Setting]:
        corners = {
            corner: {"liberty": list(files), "fo4_ns": self.data.fo4_ps(corner) / 1000}
            for corner, files in self._other_liberty().items()
        }
        yield from super().settings()
        yield Setting("hold_corners", dict, "The other corners at which hold is repaired", corners)


class CornerHold(_HoldRepair):
    name, stage, cost = "corner_hold", Stage.PLACE, Cost(1, 0.5, 10)
    products, scripts = ("*.odb",), tcl(*_HOLD, "corner_hold")

    def each(self) -> list[Self]:
        return [self] if self.design.to == Stage.PLACE and len(self.kit.corners) > 1 else []


class GlobalRoute(_HoldRepair):
    name, stage, cost = "global_route", Stage.ROUTE, Cost(2, 1.1, 17)
    products, scripts = ("*.odb", "routes.txt"), tcl(*_HOLD, "global_route")
    figures = section("routing", "overflow", "wirelength_m")
    faults = {"overflow": "Global routing overflows by {overflow} tracks. " + _LOWER}


class RouteWindow(OpenRoad):
    name, stage, cost, parallel = "route_window", Stage.ROUTE, Cost(60, 0.2, 10), True
    inputs, scripts = ("*.odb", "global_route.json"), tcl("wires", "router", "route_window")
    figures = section("signoff", "window_drc_violations")
    faults = {
        "window_drc_violations": "Detailed routing leaves {window_drc_violations} design-rule violations in "
        "the busiest window, at ({left_um:g}, {bottom_um:g}) um. " + _LOWER
    }

    def each(self) -> list[Self]:
        return [self] if self.design.physical.route_window_um else []

    def settings(self) -> Iterator[Setting]:
        yield from super().settings()
        yield Setting("window_um", float, "The side of the window", self.design.physical.route_window_um)

    def read(self, find: Find) -> Findings:
        if read_json(find, self.name):
            return super().read(find)
        return Findings(notes=["No window was routed in detail, as global routing overflows."])


class DetailedRoute(OpenRoad):
    name, stage, cost, parallel = "detailed_route", Stage.GDS, Cost(20, 160, 100), True
    inputs, products = ("*.odb", "global_route.json"), ("*.odb", "*.def")
    scripts = tcl("wires", "router", "detailed_route")
    figures = section("routing", "drc_violations", "antenna_violations", "wirelength_m")
    faults = {
        "drc_violations": "Detailed routing leaves {drc_violations} design-rule violations. " + _LOWER,
        "antenna_violations": "{antenna_violations} nets break antenna rules. " + _LOWER,
    }

    def settings(self) -> Iterator[Setting]:
        yield from (*super().settings(), *taken_from(self.kit.cells, "fill", "antenna_diode"))


class StreamOut(StepKind):
    name, runner, stage, cost = "stream_out", StreamStep, Stage.GDS, Cost(1, 0.2, 10)
    inputs, products = ("*.def",), ("*.gds",)

    def pdk_files(self) -> dict[str, Path]:
        kit, data = self.kit, self.data
        missing = [f"corners.{name}.extraction_rules" for name in kit.corners if not data.extraction(name)]
        if missing or not kit.stream:
            keys = ", ".join(missing + ([] if kit.stream else ["stream"]))
            raise PdkError(
                f"PDK {kit.name} cannot reach stage gds, as its description lacks {keys}. Use --to route."
            )
        names = {f"cells{index}.gds": name for index, name in enumerate(kit.stream.gds)}
        names["technology.lyt"] = kit.stream.klayout_technology
        if kit.stream.layer_map:
            names["layers.map"] = kit.stream.layer_map
        return self.lef() | {plain: data.root / name for plain, name in names.items()}
