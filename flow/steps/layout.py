"""The steps from RTL to GDS."""

from collections.abc import Iterator
from pathlib import Path
from typing import Self

from flow.config import Stage
from flow.physical.stream import StreamStep
from flow.physical.synthesis import SynthesisStep
from flow.steps.die import dies, has_template, supplies
from flow.steps.kind import Cost, Setting, StepKind, section, taken_from
from flow.steps.latches import has_latches
from flow.steps.openroad import LOWER_UTILIZATION, SCRIPTS, HoldRepair, OpenRoad, tcl
from pdk_configs import PdkError

_HOLD = ("wires", "ports", "constraints", "repair", "hold")


class Synthesis(StepKind):
    name, runner, stage, cost = "synthesis", SynthesisStep, Stage.SYNTH, Cost(4, 0.15, 1.5)
    inputs, products = ("rtl",), ("*.vg", "blocks.json", "mapping.json")
    delivered = {"*.vg": "*.v"}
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
    inputs, products, scripts = ("*.vg",), ("*.odb",), tcl("wires", "ports", "trees", "buffering")

    def each(self) -> list[Self]:
        return [self] if self.design.to == Stage.SYNTH else []


class Floorplan(OpenRoad):
    name, stage, cost = "floorplan", Stage.PLACE, Cost(1, 0.04, 3)
    inputs, products, scripts = ("*.vg",), ("*.odb",), tcl("die", "floorplan")

    def pdk_files(self) -> dict[str, Path]:
        return super().pdk_files() | {f"{name}.def": file for name, file in dies(self.design).items()}

    def settings(self) -> Iterator[Setting]:
        yield from (*super().settings(), *taken_from(self.kit, "site", "margin_um"))
        yield from taken_from(self.kit.cells, "tap")
        yield from taken_from(self.kit.power_grid, "power_pins", "ground_pins", "rails", "straps")
        yield Setting("utilization", float, "Cell area after synthesis over core area", self.utilization)
        yield from supplies(self.design)
        wrapper, names = self.design.wrapper, list(dies(self.design))
        yield Setting("dies", list[str], "Templates among pdk_files, from the smallest up", names)
        yield Setting(
            "tiles", str, "The one of them to take, if not the first that fits", wrapper and wrapper.tiles
        )


class Placement(OpenRoad):
    name, stage, cost = "placement", Stage.PLACE, Cost(1, 0.8, 5)
    products, scripts = ("*.odb",), tcl("placement")

    def settings(self) -> Iterator[Setting]:
        yield from (*super().settings(), *taken_from(self.kit, "sites_per_pin"))
        yield from taken_from(self.kit.cells, "clock_gates")
        idles = self.design.decoder.initiation_interval > 1
        yield Setting("clock_hub", bool, "Whether the clock gates are gathered at the core's centre", idles)
        yield Setting(
            "has_template", bool, "Whether the die and the pins are given", has_template(self.design)
        )


class ClockTree(OpenRoad):
    name, stage, cost = "clock_tree", Stage.PLACE, Cost(1, 0.55, 8)
    products, scripts = (
        ("*.odb",),
        tcl("wires", "ports", "constraints", "trees", "repair", "skew", "clock_tree"),
    )


class CornerHold(HoldRepair):
    name, stage, cost = "corner_hold", Stage.PLACE, Cost(1, 0.5, 10)
    products, scripts = ("*.odb",), tcl(*_HOLD, "corner_hold")

    def each(self) -> list[Self]:
        return [self] if self.design.to == Stage.PLACE and len(self.kit.corners) > 1 else []


class GlobalRoute(HoldRepair):
    name, stage, cost = "global_route", Stage.ROUTE, Cost(2, 1.1, 17)
    products, scripts = ("*.odb", "routes.txt"), tcl(*_HOLD, "trees", "skew", "detours", "global_route")
    figures = section("routing", "overflow", "wirelength_m")
    faults = {"overflow": "Global routing overflows by {overflow} tracks. " + LOWER_UTILIZATION}


class StreamOut(StepKind):
    name, runner, stage, cost = "stream_out", StreamStep, Stage.GDS, Cost(1, 0.2, 10)
    inputs, products, delivered = ("*.def",), ("*.gds",), {"*.gds": "*.gds"}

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

    def settings(self) -> Iterator[Setting]:
        yield from (
            *super().settings(),
            *(taken_from(self.kit.stream, "boundary") if self.kit.stream else ()),
        )
