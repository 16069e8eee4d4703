"""The checks of the netlist against the RTL, and of the GDS against the netlist and the foundry's rules."""

from collections.abc import Iterator
from pathlib import Path

from flow.config import Stage
from flow.signoff import drc
from flow.signoff.cdl import staged_cdl
from flow.signoff.equivalence import EquivalenceStep
from flow.signoff.lvs import LvsStep
from flow.steps.die import supplies
from flow.steps.kind import Cost, Setting, StepKind, section, taken_from
from flow.tools.magic import find_magic

CONFLICTS = (10_000, 100_000)
_SCRIPTS = Path(drc.__file__).with_name("scripts")


class Equivalence(StepKind):
    name, runner, stage, cost = "equivalence", EquivalenceStep, Stage.SYNTH, Cost(2, 0.09, 2.5)
    inputs, scripts = ("rtl", "mapping.json", "*.vg"), (_SCRIPTS / "elaborate.ys.j2",)
    figures = section("signoff", "equivalent")
    faults = {"equivalent": "The netlist is not proven equal to the RTL. {finding}"}

    def obstacle(self) -> str | None:
        if self.design.verification.equivalence:
            return None
        return "The netlist was not proven equal to the RTL, as verification.equivalence is off."

    def settings(self) -> Iterator[Setting]:
        yield from super().settings()
        yield Setting("conflicts", list[int], "Limits for one call of the solver, in turn", CONFLICTS)


class Lvs(StepKind):
    name, runner, stage, cost = "lvs", LvsStep, Stage.GDS, Cost(1, 1, 20)
    inputs = ("*.gds", "*.vg")
    figures = {"signoff.lvs_clean": "clean"}
    faults = {"clean": "The GDS does not match the netlist. {finding}"}

    def _cdl(self) -> tuple[str, ...]:
        return self.kit.lvs.transistors.cdl if self.kit.lvs and self.kit.lvs.transistors else ()

    def obstacle(self) -> str | None:
        if not self.kit.lvs:
            return f"LVS did not run, as the description of {self.kit.name} has no `lvs` section."
        absent = [name for name in self._cdl() if not self.data.has(name)]
        return f"LVS did not run, as {self.data.absence(absent[0])}." if absent else None

    def pdk_files(self) -> dict[str, Path]:
        return {staged_cdl(index): self.data.root / name for index, name in enumerate(self._cdl())}

    def settings(self) -> Iterator[Setting]:
        assert self.kit.lvs is not None
        described, cells = self.kit.lvs.model_dump(mode="json"), self.kit.cells
        if described["transistors"]:
            described["transistors"]["cdl"] = [Path(name).name for name in self._cdl()]
        fillers = [*cells.fill, *filter(None, (cells.tap.cell, cells.tap.end_cap) if cells.tap else ())]
        yield from (*super().settings(), *taken_from(self.kit.power_grid, "power_pins", "ground_pins"))
        yield from supplies(self.design)
        yield Setting("kit", dict, "The kit's layers and devices", described)
        # Their order matters, and a hash of a mapping need not see it.
        yield Setting("stack", list[str], "The metals, from the bottom up", list(self.kit.lvs.metals))
        yield Setting("fillers", list[str], "Cells that the netlist leaves out", fillers)


class FoundryDrc(StepKind):
    name, runner, stage, cost = "foundry_drc", drc.DrcStep, Stage.GDS, Cost(2, 10, 25)
    inputs, scripts = ("*.gds",), (_SCRIPTS / "drc.tcl",)
    figures = {"signoff.foundry_drc_violations": "violations"}
    faults = {"violations": "The GDS has {violations} violations of the foundry's rules. {finding}"}

    def obstacle(self) -> str | None:
        if not (rules := self.kit.drc):
            return f"Foundry DRC did not run, as the description of {self.kit.name} names no rule deck."
        if not self.data.has(rules.magic_technology):
            return f"Foundry DRC did not run, as {self.data.absence(rules.magic_technology)}."
        return None if find_magic() else drc.NO_MAGIC

    def pdk_files(self) -> dict[str, Path]:
        return {drc.DECK: self.data.root / self.kit.drc.magic_technology} if self.kit.drc else {}

    def settings(self) -> Iterator[Setting]:
        rules, lvs = self.kit.drc, self.kit.lvs
        assert rules is not None
        metals = {name: metal.drawn for name, metal in lvs.metals.items()} if lvs else {}
        yield from (*super().settings(), *taken_from(rules, "style", "defines", "replacements"))
        yield Setting("metals", dict, "The GDS layer of each metal", metals)
