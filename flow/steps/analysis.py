"""The steps that measure the last stage's design: its area, its timing and its power."""

import math
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from typing import Any, Self

from flow.config import Stage
from flow.physical.power import NOTES, PowerStep
from flow.steps import readings
from flow.steps.frontend import generator_settings
from flow.steps.kind import Cost, Find, Findings, Setting, read_json, section
from flow.steps.openroad import Analysis, tcl


class Timing(Analysis):
    """One step for each corner but the sign-off one. `Export` reads their figures."""

    name, cost = "timing", Cost(1.2, 0.25, 7)
    scripts = tcl("wires", "parasitics", "constraints", "timing")

    def each(self) -> list[Self]:
        others = {corner: copy(self) for corner in self.kit.corners if corner != self.corner}
        for corner, other in others.items():
            other.name, other.corner = f"timing_{corner}", corner
        return list(others.values())


class Export(Analysis):
    name, cost = "export", Cost(1.2, 0.33, 9)
    products = ("*.vg", "*.sdf", "cells.tsv", "slacks.txt", "critical_path.tsv")
    scripts = tcl("wires", "parasitics", "constraints", "timing", "export")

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
        failures = list(self._missed_timing(figures, export))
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
    inputs, products = ("*.odb", "cells.tsv", "*.saif", "*.zero_delay.saif"), ("cell_power.tsv", NOTES)
    scripts = tcl("wires", "parasitics", "power")
    figures = section(
        "power",
        "total_mw",
        "internal_mw",
        "switching_mw",
        "leakage_mw",
        "zero_delay_mw",
        "annotated_fraction",
    )

    def settings(self) -> Iterator[Setting]:
        yield from super().settings()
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
