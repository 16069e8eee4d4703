"""The steps that measure the last stage's design: its area, its timing and its power."""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, ClassVar, Self

from flow.config import Stage
from flow.physical.ir_drop import UNKNOWN, IrDropStep
from flow.physical.macro import TEMPLATE, MacroStep
from flow.physical.power import NOTES, PowerStep
from flow.steps import readings
from flow.steps.die import supplies
from flow.steps.frontend import SelfTestSimulation, generator_settings
from flow.steps.kind import Cost, Find, Findings, Setting, read_json, section, taken_from
from flow.steps.openroad import LOWER_UTILIZATION, SCRIPTS, Analysis, OpenRoad, Timed, tcl

_LIMITS = ("slew", "capacitance")
_TIMING = ("wires", "ports", "extraction", "parasitics", "constraints", "timing")


class Timing(Timed):
    """One step for each corner but the sign-off one. `Export` reads their figures."""

    name, cost = "timing", Cost(1.2, 0.25, 7)
    scripts = tcl(*_TIMING)

    def each(self) -> list[Self]:
        return self.at_other_corners()


class Export(Timed):
    name, cost = "export", Cost(1.2, 0.33, 9)
    products = ("*.vg", "*.sdf", "cells.tsv", "slacks.txt", "critical_path.tsv")
    scripts = tcl(*_TIMING, "export")

    def settings(self) -> Iterator[Setting]:
        nand2 = self.data.library(self.corner).nand2.name
        yield from super().settings()
        yield Setting("nand2", str, "The cell that is one gate equivalent", nand2)

    def read(self, find: Find) -> Findings:
        export, cells, stage = read_json(find, self.name), readings.cells(find), self.design.to
        figures = {
            "supply_v": self.kit.corners[self.corner].supply_v,
            "technology.node_nm": self.kit.node_nm,
            "technology.nand2_um2": export["nand2_um2"],
            "technology.fo4_ps": self.data.fo4_ps(self.corner),
            **readings.area(cells, export),
            **self._timing(find, export),
        }
        failures = [*self._missed_timing(figures, export), *self._broken_limits(export)]
        return Findings(figures, failures, list(self._notes()), readings.details(stage, find, cells, export))

    def _timing(self, find: Find, export: dict[str, float]) -> dict[str, Any]:
        corners = {}
        for name, corner in self.kit.corners.items():
            result = export if name == self.corner else read_json(find, f"timing_{name}")
            for_pulses_ns = 1000 / self.design.physical.clock_mhz - 2 * result.get("pulse_slack_ns", math.inf)
            corners[name] = {
                "supply_v": corner.supply_v,
                "fmax_mhz": 1000 / max(result["least_period_ns"], for_pulses_ns),
                "setup_slack_ns": result["setup_slack_ns"],
                "hold_slack_ns": result["hold_slack_ns"],
            }
        return {
            "timing.clock_mhz": self.design.physical.clock_mhz,
            "timing.clock_skew_ns": export.get("clock_skew_ns"),
            "timing.worst_hold_slack_ns": min(corner["hold_slack_ns"] for corner in corners.values()),
            "timing.corners": corners,
            **{f"timing.{limit}_violations": export.get(f"{limit}_violations") for limit in _LIMITS},
            **{f"timing.{key}": value for key, value in corners[self.corner].items() if key != "supply_v"},
        }

    def _missed_timing(self, figures: dict[str, Any], export: dict[str, float]) -> Iterator[str]:
        """A slower clock mends setup and short pulses, so at the other corners these only limit fmax."""
        clock_mhz, fmax_mhz = self.design.physical.clock_mhz, figures["timing.fmax_mhz"]
        where, lower = f"at the {self.corner} corner", f"Lower physical.clock_mhz from {clock_mhz:g}."
        if (slack_ns := export["setup_slack_ns"]) < 0:
            yield (
                f"Setup timing is missed by {-slack_ns:.3g} ns {where}: this netlist runs at "
                f"{math.floor(fmax_mhz * 10) / 10:g} MHz. {lower}"
            )
        for name, corner in figures["timing.corners"].items():
            if corner["hold_slack_ns"] < 0:
                yield (
                    f"Hold timing is missed by {-corner['hold_slack_ns']:.3g} ns at the {name} corner. Lower "
                    "physical.clock_mhz or physical.utilization, which leaves time and room for delay cells."
                )
        if (slack_ns := export.get("pulse_slack_ns", 0)) < 0:
            yield f"The clock's pulse is {-slack_ns:.3g} ns too short {where}. {lower}"
        # A lower clock alone may not help a schedule that is made to fill the period.
        cycle_fo4 = (generator_settings(self.design)["cycle_fo4"] or 0) * self.kit.logic_delay_factor
        if cycle_fo4 and fmax_mhz < clock_mhz:
            period_fo4 = min(cycle_fo4, 1e6 / clock_mhz / figures["technology.fo4_ps"])
            yield (
                f"The schedule has cycles of {cycle_fo4:.0f} FO4, which grow as the clock falls unless "
                "decoder.cycle_fo4 is set. To keep the clock, try decoder.cycle_fo4: "
                f"{max(1, int(period_fo4 * fmax_mhz / clock_mhz))}."
            )

    def _broken_limits(self, export: dict[str, float]) -> Iterator[str]:
        for limit in _LIMITS:
            if count := export.get(f"{limit}_violations"):
                yield (
                    f"{count} pins are beyond Liberty's limit on {limit} at the {self.corner} corner, where "
                    "its delays no longer hold. reports/limits.rpt in the folder of step export lists them. "
                    + LOWER_UTILIZATION.format(kind=self)
                )

    def _notes(self) -> Iterator[str]:
        kit, data = self.kit, self.data
        yield from () if self.design.to == Stage.SYNTH else kit.notes
        for name, corner in kit.corners.items() if self.design.to == Stage.GDS else ():
            if corner.extraction_rules and (used := data.extraction(name)) and used.is_fallback:
                yield (
                    f"{'Timing and power' if name == self.corner else 'Slacks'} at the {name} corner are "
                    f"estimates, as {data.absence(corner.extraction_rules)}. The wires were extracted with "
                    f"{used.rules.name} instead, and their capacitance multiplied by "
                    f"{used.capacitance_factor:g} to allow for coupling."
                )
        if self.design.physical.clock_gating and not kit.cells.clock_gates:
            yield f"{kit.name} has no clock gate, so registers hold their values through multiplexers."


class Power(Analysis):
    name, runner, cost = "power", PowerStep, Cost(2.5, 0.5, 10)
    inputs = ("*.odb", "cells.tsv", "*.saif", "*.zero_delay.saif")
    products: ClassVar[tuple[str, ...]] = ("cell_power.tsv", NOTES)
    scripts = tcl("wires", "ports", "parasitics", "power")
    figures = section(
        "power",
        "total_mw",
        "internal_mw",
        "switching_mw",
        "leakage_mw",
        "zero_delay_mw",
        "annotated_fraction",
    )

    def reads(self) -> tuple[str, ...]:
        return (*super().reads(), *([f"*.{self.corner}.spef"] if self.design.to == Stage.GDS else []))

    def settings(self) -> Iterator[Setting]:
        yield from super().settings()
        yield Setting("by_cell", bool, "Whether each cell's power is listed", bool(self.products))
        yield Setting("scope", str, "The decoder's instance in the activity files", self.design.name)
        yield Setting("supply_v", float, "The supply voltage", self.kit.corners[self.corner].supply_v)

    def read(self, find: Find) -> Findings:
        figures, cells = super().read(find).figures, readings.cells(find)
        by_kind: defaultdict[str, float] = defaultdict(float)
        for name, power_mw in readings.rows(find("cell_power.tsv")):
            by_kind[cells[name].kind] += float(power_mw)
        figures |= {"power.clock_mw": by_kind["clock"], "power.by_kind_mw": dict(sorted(by_kind.items()))}
        if self.design.power.delay_model == "timed":
            figures["power.glitch_fraction"] = 1 - figures["power.zero_delay_mw"] / figures["power.total_mw"]
        return Findings(figures, notes=read_json(find, NOTES.removesuffix(".json")))


class SelfTestPower(Power):
    """Of the whole block while it tests itself, which is what a chip's supply current shows."""

    name, products, figures = "self_test_power", (), {"power.self_test_mw": "total_mw"}

    def each(self) -> list[Self]:
        return [self] if SelfTestSimulation(self.design, None).each() else []

    def read(self, find: Find) -> Findings:
        return Analysis.read(self, find)


class IrDrop(OpenRoad):
    name, runner, stage, cost = "ir_drop", IrDropStep, Stage.GDS, Cost(1.5, 0.1, 8)
    inputs, products, scripts = ("*.odb", "cells.tsv", "cell_power.tsv"), (UNKNOWN,), tcl("ir_drop")
    figures = section("power", "ir_drop_mv")

    def liberty(self, corner: str) -> dict[str, Path]:
        return {}

    def settings(self) -> Iterator[Setting]:
        grid = self.kit.power_grid
        yield from (each for each in super().settings() if each.name != "layers")
        yield from taken_from(self.kit.routing, "layers", "via_resistance_ohm")
        yield from supplies(self.design)
        yield Setting("supply_v", float, "The supply voltage", self.kit.corners[self.corner].supply_v)
        yield Setting("rail_layer", str, "That on which the cells draw their current", grid.rails[0].layer)
        yield Setting("supply_layer", str, "That of the supplies' pins", grid.straps[-1].layer)

    def read(self, find: Find) -> Findings:
        if layers := find(UNKNOWN).read_text():
            return Findings(notes=[f"The IR drop is unknown, as the PDK gives no resistance for {layers}."])
        return super().read(find)


class Macro(OpenRoad):
    """One step for each corner. That of the sign-off corner also writes the views that no corner changes."""

    name, runner, stage, cost = "macro", MacroStep, Stage.GDS, Cost(1.5, 0.25, 8)
    scripts = (*tcl("constraints", "macro"), SCRIPTS / TEMPLATE)
    is_sign_off = True

    def each(self) -> list[Self]:
        others = self.at_other_corners()
        for other in others:
            other.is_sign_off = False
        return [self, *others]

    def reads(self) -> tuple[str, ...]:
        return ("*.odb", f"*.{self.corner}.spef")

    def writes(self) -> tuple[str, ...]:
        return (f"*.{self.corner}.lib", *(("*.lef", "*.powered.v") if self.is_sign_off else ()))

    def deliveries(self) -> dict[str, str]:
        return {name: name for name in self.writes()}

    def settings(self) -> Iterator[Setting]:
        yield from (*super().settings(), *supplies(self.design))
        yield Setting("corner", str, "The corner", self.corner)
        yield Setting("is_sign_off", bool, "Whether that is the sign-off corner", self.is_sign_off)
        yield Setting("supply_v", float, "The supply voltage", self.kit.corners[self.corner].supply_v)
        yield Setting("supply_layer", str, "That of the supplies' pins", self.kit.power_grid.straps[-1].layer)
