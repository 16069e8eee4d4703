"""What OpenROAD's steps share: the settings of their common scripts."""

from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar

from flow.config import Stage
from flow.physical import openroad
from flow.steps.frontend import clock
from flow.steps.kind import Setting, StepKind, taken_from
from flow.steps.latches import has_latches
from flow.tools.step import Step

SCRIPTS = Path(openroad.__file__).with_name("scripts")
_ELECTRICAL = {"resistance_ohm_per_um", "capacitance_ff_per_um"}


def tcl(*stems: str) -> tuple[Path, ...]:
    """Every step starts with session.tcl, which loads the design's database, or else its netlist."""
    return tuple(SCRIPTS / f"{stem}.tcl" for stem in ("session", *stems))


class OpenRoad(StepKind):
    """A script that several steps share brings its settings with it.

    Without wires.tcl it knows no wire's resistance or capacitance, so it outlives a new fit of those.
    """

    runner: ClassVar[type[Step]] = openroad.OpenRoadStep
    inputs: ClassVar[tuple[str, ...]] = ("*.odb",)

    @property
    def utilization(self) -> float:
        return self.design.physical.utilization or self.kit.utilization

    def pdk_files(self) -> dict[str, Path]:
        return super().pdk_files() | ({} if "*.odb" in self.inputs else self.lef())

    def settings(self) -> Iterator[Setting]:
        routing = self.kit.routing
        yield from (*super().settings(), *taken_from(self.kit.cells, "buffer", "dont_use"))
        yield from taken_from(routing, "lowest_layer", "clock_layer", "horizontal_pins", "vertical_pins")
        yield Setting("latches", bool, "Whether the RTL has latches", has_latches(self.design))
        yield Setting("fo4_ns", float, "The FO4 delay at this corner", self.data.fo4_ps(self.corner) / 1000)
        yield Setting("liberty", list[str], "Liberty files, among pdk_files", [*self.liberty(self.corner)])
        if "*.odb" not in self.inputs:
            yield Setting("lef", list[str], "LEF files, among pdk_files", [*self.lef()])
        if SCRIPTS / "constraints.tcl" in self.scripts:
            yield from clock(self.design)
        if SCRIPTS / "trees.tcl" in self.scripts:
            yield from taken_from(self.kit.cells, "clock_gates", "clock_buffers", "leaf_clock_buffer")
        if SCRIPTS / "wires.tcl" in self.scripts:
            yield from taken_from(
                routing, "layers", "via_resistance_ohm", "signal_layer", "signal_capacitance_ff_per_um"
            )
        else:
            layers = {name: each.model_dump(exclude=_ELECTRICAL) for name, each in routing.layers.items()}
            yield Setting("layers", dict, "The routing layers, from the bottom up", layers)


class Analysis(OpenRoad):
    """Reads the last stage's design with its parasitics, and changes nothing."""

    stage = Stage.SYNTH

    def reads(self) -> tuple[str, ...]:
        return (*self.inputs, "routes.txt") if self.design.to == Stage.ROUTE else self.inputs

    def pdk_files(self) -> dict[str, Path]:
        extraction = self.design.to == Stage.GDS and self.data.extraction(self.corner)
        return super().pdk_files() | ({"extraction.rules": extraction.rules} if extraction else {})

    def settings(self) -> Iterator[Setting]:
        yield from super().settings()
        yield Setting("stage", str, "The stage whose wires are analysed", self.design.to)
        if self.design.to == Stage.GDS and (extraction := self.data.extraction(self.corner)):
            factor = extraction.capacitance_factor
            yield Setting("capacitance_factor", float, "What extracted capacitance is multiplied by", factor)
