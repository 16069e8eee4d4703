"""The two stages of the proof: from the RTL to the mapped hierarchy, and from there to the netlist."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

from flow.signoff.proof.behaviour import YOSYS_CELLS, Behaviour, Kind, NotProven, behaviour_of
from flow.signoff.proof.comparison import Comparison
from flow.signoff.proof.miter import Failure, Miter
from flow.signoff.proof.network import OWN, Network, flatten, from_module, join_clock_gates
from pdk_configs.liberty import Library

CLOCK = "clk"
FIRST_BATCH = 8  # claims about the netlist. A fault most often shows in these, and spares the rest.


class Proof:
    """Each stage raises NotProven, or adds what it did to `counts`."""

    def __init__(self, library: Library, solve: Callable[[Sequence[Miter]], Failure | None]) -> None:
        self.counts = Counter(modules=0, compared_points=0, solved_points=0)
        self._solve = solve
        self._library_cell = cache(partial(_library_cell, library))

    def hierarchy(self, rtl: Mapping[str, Any], mapped: Mapping[str, Any], top: str) -> Network:
        """Prove each mapped module under `top` against the RTL's of its name, and return them flattened."""
        modules: dict[str, Network] = {}
        miters: list[Miter] = []
        pending = [top]
        while pending:
            if (name := pending.pop()) in modules:
                continue
            try:
                modules[name], comparison = self._module(rtl, mapped, name)
            except NotProven as error:
                raise NotProven(f"In module {_plain(name)}: {error}") from None
            pending += modules[name].submodules.values()
            self._count(comparison, modules=1)
            if comparison.claims:
                where = f"Module {_plain(name)} as synthesized"
                miters.append(Miter(where, comparison.logic, comparison.claims))
        if failure := self._solve(miters):
            raise NotProven(_finding(failure))
        return flatten(modules, top)

    def netlist(self, hierarchy: Network, netlist: Network, fates: Mapping[str, str | int]) -> None:
        """Prove the netlist against the flat hierarchy. Hashing alone does it unless logic was rebuilt."""
        comparison = Comparison(hierarchy, netlist, fates, hierarchy.inputs.get((OWN, CLOCK), ()))
        self._count(comparison)
        claims, size = comparison.claims, FIRST_BATCH
        while claims:
            if failure := self._solve([Miter("The netlist", comparison.logic, claims[:size])]):
                finding = _finding(failure)
                if not failure.claim.detail and (cell := comparison.departure(failure.claim)):
                    finding += f" On the way there, cell {cell} is the first with a new function."
                raise NotProven(finding)
            claims, size = claims[size:], 8 * size

    def _module(
        self, rtl: Mapping[str, Any], mapped: Mapping[str, Any], name: str
    ) -> tuple[Network, Comparison]:
        if name not in mapped:
            raise NotProven("Synthesis did not map it.")
        if any("init" in wire["attributes"] for wire in rtl[name]["netnames"].values()):
            raise NotProven("The RTL gives a register an initial value, which no cell has.")
        reference = from_module(rtl, name, _yosys_cell)
        join_clock_gates(reference)
        candidate = from_module(mapped, name, self._library_cell, unknown=0)
        fates = {
            own: candidate.wires[wire] for wire, own in reference.wires.items() if wire in candidate.wires
        }
        clocks = {cell.inputs[0] for cell in reference.cells if cell.behaviour.kind is not Kind.LOGIC}
        return candidate, Comparison(reference, candidate, fates, clocks)

    def _count(self, comparison: Comparison, modules: int = 0) -> None:
        self.counts.update(
            modules=modules, compared_points=comparison.points, solved_points=len(comparison.claims)
        )


def _library_cell(library: Library, kind: str) -> Behaviour:
    if kind not in library.cells:
        raise NotProven(f"Cell type {kind} is not in the library.")
    return behaviour_of(library.cells[kind])


def _yosys_cell(kind: str) -> Behaviour:
    if kind not in YOSYS_CELLS:
        raise NotProven(f"The proof does not cover the RTL's {kind}.")
    return YOSYS_CELLS[kind]


def _finding(failure: Failure) -> str:
    where, claim, refuted = failure
    if refuted:
        return f"{where} differs from the RTL at {claim.subject}. {claim.detail}".rstrip()
    return f"{where} is not proven: the solver reached its limit at {claim.subject} or a point after it."


def _plain(module: str) -> str:
    """The RTL's name for a module to which Yosys gave parameters."""
    return re.sub(r"^\$paramod[^\\]*\\([^\\]+).*", r"\1", module)
