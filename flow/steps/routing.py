"""The steps that route in detail: a few windows at `route`, and the whole layout at `gds`."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Self

from flow.config import Stage
from flow.physical.rounds import RoundStep
from flow.physical.windows import WindowStep
from flow.steps.die import supplies
from flow.steps.kind import Cost, Find, Findings, Setting, read_json, section, taken_from
from flow.steps.openroad import LOWER_UTILIZATION, HoldRepair, OpenRoad, tcl
from flow.tools.step import Step

_ONE_ROUND_SIZE = 10_000
"""The largest `Design.size` that is routed in one round, which then takes about a quarter of an hour."""
_ROUNDS, _ROUTING_ROUNDS = 6, 2
_CHANGES = "detours", "stubs", "lifts", "mend"
_WHERE = (
    " {clustered_violations} of them lie around ({cluster_x_um:.0f}, {cluster_y_um:.0f}) um, and "
    "reports/drc.rpt in the folder of step {kind.name} lists all. "
)


class RouteWindow(OpenRoad):
    name, stage, cost, parallel = "route_window", Stage.ROUTE, Cost(45, 0.3, 10), True
    runner, inputs = WindowStep, ("*.odb", "routes.txt", "global_route.json")
    scripts = tcl("router", "guides", "route_window")
    figures = section("signoff", "window_drc_violations")
    faults = {
        "window_drc_violations": "Detailed routing leaves {window_drc_violations} design-rule violations in "
        "the densest windows." + _WHERE + LOWER_UTILIZATION
    }

    @property
    def windows(self) -> int:
        """A run to `gds` routes everything, and needs none."""
        return self.design.physical.route_windows if self.design.to == Stage.ROUTE else 0

    def each(self) -> list[Self]:
        return [self] if self.windows or self.design.physical.route_window_um else []

    def settings(self) -> Iterator[Setting]:
        yield from super().settings()
        yield Setting("windows", int, "How many windows are routed", self.windows)
        yield Setting("window_um", float, "The first one's side", self.design.physical.route_window_um)

    def read(self, find: Find) -> Findings:
        result = read_json(find, self.name)
        if "window_drc_violations" in result:
            return super().read(find)
        reason = "global routing overflows"
        if code := result.get("router_error"):
            reason = (
                f"the router does not take this PDK: the log of step {self.name} has its error DRT-{code:04}"
            )
        return Findings(notes=[f"No window was routed in detail, as {reason}."])


class DetailedRoute(HoldRepair):
    """One step for each round. The last has the kind's name, and the figures."""

    name, stage, cost, parallel = "detailed_route", Stage.GDS, Cost(20, 30, 60), True
    runner, products, delivered = RoundStep, ("*.odb", "*.def"), {"*.def": "*.def"}
    scripts = tcl(
        *("wires", "ports", "constraints", "repair", "hold", "extraction"),
        *("router", "guides", "antennas", *_CHANGES, "detailed_route"),
    )
    figures = section("routing", "drc_violations", "antenna_violations", "wirelength_m")
    faults = {
        "drc_violations": "Detailed routing leaves {drc_violations} design-rule violations."
        + _WHERE
        + LOWER_UTILIZATION,
        "antenna_violations": "{antenna_violations} nets break antenna rules. " + LOWER_UTILIZATION,
    }
    _HANDED_ON = ("routing.json", "drc.rpt")
    round = 1

    @property
    def rounds(self) -> int:
        return self.design.physical.route_rounds or (1 if self.design.size() <= _ONE_ROUND_SIZE else _ROUNDS)

    @property
    def may_change(self) -> bool:
        """The first two rounds take most of the time. They only route, so other repairs can reuse them."""
        return self.round > _ROUTING_ROUNDS or self.round == self.rounds

    def each(self) -> list[Self]:
        steps = [copy(self) for _ in range(self.rounds)]
        for number, step in enumerate(steps, 1):
            step.round, step.name = number, self.name if number == self.rounds else f"route_round_{number}"
        return steps

    def step(self) -> Step:
        scripts = (script for script in self.scripts if self.may_change or script.stem not in _CHANGES)
        return replace(super().step(), scripts=tuple(scripts))

    def seconds(self, kcells: float) -> float:
        return super().seconds(kcells) / self.rounds

    def reads(self) -> tuple[str, ...]:
        return ("*.odb", *(("global_route.json",) if self.round == 1 else self._HANDED_ON))

    def writes(self) -> tuple[str, ...]:
        return self.products if self.round == self.rounds else ("*.odb", *self._HANDED_ON)

    def pdk_files(self) -> dict[str, Path]:
        rules = {name: file for corner in self.kit.corners for name, file in self.rules(corner).items()}
        return super().pdk_files() | rules

    def settings(self) -> Iterator[Setting]:
        extraction = {"" if name == self.corner else name: self.extraction(name) for name in self.kit.corners}
        yield from (*super().settings(), *taken_from(self.kit.cells, "fill", "antenna_diode"))
        yield from supplies(self.design)
        yield Setting("round", int, "Which round this is, from 1", self.round)
        yield Setting("is_last", bool, "Whether it goes on to the end", self.round == self.rounds)
        yield Setting("may_change", bool, "Whether it may mend and repair the layout", self.may_change)
        yield Setting("extraction", dict, "How each corner's wires are extracted", extraction)

    def read(self, find: Find) -> Findings:
        return super().read(find) if self.round == self.rounds else Findings()
