"""Proves the last netlist equal to the RTL, by way of the hierarchy that synthesis mapped.

Each distinct module of that hierarchy is proven against the RTL's, and then the netlist against the
hierarchy, flattened anew. Synthesis only gives hints: if they are wrong, one of the two proofs fails.
"""

import json
from functools import partial
from pathlib import Path
from typing import Any

from flow.errors import FlowError
from flow.physical.synthesis import MAPPING_VERSION
from flow.signoff.proof.behaviour import NotProven
from flow.signoff.proof.miter import first_failure
from flow.signoff.proof.network import from_netlist
from flow.signoff.proof.stages import Proof
from flow.tools.step import Step
from flow.tools.yosys import find_abc, find_yosys
from pdk_configs.liberty import read_liberty


class EquivalenceStep(Step):
    """Writes `equivalent`, a `finding` that is empty if so, and counts of what was compared."""

    uses = ("yosys",)

    def execute(self, folder: Path, threads: int) -> None:
        def abc(script: str) -> None:
            self.call(find_abc(), ["-s", "-f", script], folder)

        mapping = json.loads((folder / "inputs" / "mapping.json").read_bytes())
        if mapping["version"] != MAPPING_VERSION:
            raise FlowError("mapping.json is from another version of synthesis.")
        library = read_liberty(self.pdk_files.values())
        solve = partial(first_failure, conflicts=self.settings["conflicts"], folder=folder, abc=abc)
        proof = Proof(library, solve)
        finding, size = "", {"cells": 0, "registers": 0}
        try:
            hierarchy = proof.hierarchy(self.elaborate(folder), mapping["modules"], self.top)
            netlist = from_netlist(folder / "inputs" / f"{self.top}.vg", library)
            size = {"cells": len(netlist.cells), "registers": len(netlist.registers)}
            proof.netlist(hierarchy, netlist, mapping["registers"])
        except NotProven as error:
            finding = str(error)
        result = {"equivalent": not finding, "finding": finding, **size, **proof.counts}
        print(finding or "Proven equivalent.")
        self.write_metrics(folder, result)

    def elaborate(self, folder: Path) -> dict[str, Any]:
        """The RTL's modules as Yosys reads them."""
        from jinja2 import StrictUndefined, Template

        decoder = json.loads((folder / "inputs" / "rtl" / "decoder.json").read_bytes())
        text = (folder / "scripts" / "elaborate.ys.j2").read_text()
        template = Template(text, undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True)
        (folder / "run.ys").write_text(template.render(sources=decoder["sources"], top=self.top))
        self.call(find_yosys(), ["-s", "run.ys"], folder)
        file = folder / "elaborated.json"
        modules: dict[str, Any] = json.loads(file.read_bytes())["modules"]
        file.unlink()
        return modules
