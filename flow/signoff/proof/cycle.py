"""One clock cycle of a network: its outputs and next state, as functions of its inputs and state."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from flow.signoff.proof.behaviour import Kind, NotProven
from flow.signoff.proof.logic import AND, FALSE, SELECT, TRUE, Logic
from flow.signoff.proof.network import Instance, Network, Terminal

_UNSET = -1


class Clock(NamedTuple):
    """Rises with the input `root` in the cycles in which `enable` holds. `gate` is the last on the way."""

    root: int
    enable: int = TRUE
    gate: str = ""


class Update(NamedTuple):
    """A flip-flop takes `data` when its clock rises, so it has `next_state` a cycle later.

    A latch follows `data` while its clock is high, which is a cycle after it was enabled.
    """

    clock: Clock
    data: int
    next_state: int
    is_latch: bool


class Cycle:
    """`inputs`, `states` and `clocks` are literals, the last those of the inputs that are clocks.

    A clock may pass through buffers, inverters and clock gates, and may end only on clock pins. So all
    else is steady when it rises, and this one step in time tells all that the network does. A latch's output
    counts as a free variable, so what is shown for it holds whether the latch is open or closed.
    """

    def __init__(
        self,
        network: Network,
        logic: Logic,
        inputs: Mapping[Terminal, Sequence[int]],
        states: Mapping[str, int],
        clocks: Collection[int],
    ) -> None:
        self._logic = logic
        self._clocks = {literal >> 1: Clock(literal) for literal in clocks}
        self._values = values = [FALSE, TRUE, *[_UNSET] * (network.nets - 2)]
        self.makers: dict[int, str] = {}
        """The cell for each node that is new to `logic`."""

        for terminal, nets in network.inputs.items():
            for net, literal in zip(nets, inputs[terminal], strict=True):
                self._drive(net, literal, f"port {terminal[1]}")
        registers = network.registers
        for cell in registers:
            for net, table in zip(cell.outputs, cell.behaviour.functions, strict=True):
                self._drive(net, logic.apply(table, [states[cell.name]]), cell.name)
        self._settle([cell for cell in network.cells if not cell.behaviour.is_register])
        self.outputs = {key: [values[net] for net in nets] for key, nets in network.outputs.items()}
        self.updates = {cell.name: self._update(cell, states[cell.name]) for cell in registers}
        if len(self.updates) != len(registers):
            twice = Counter(cell.name for cell in registers).most_common(1)[0][0]
            raise NotProven(f"Two registers are named {twice}.")

    def _drive(self, net: int, literal: int, driver: str) -> None:
        if self._values[net] != _UNSET:
            raise NotProven(f"The net that {driver} drives has a second driver.")
        self._values[net] = literal

    def _settle(self, cells: list[Instance]) -> None:
        """Give every net its literal, each cell after its drivers."""
        values = self._values
        driver = {net: index for index, cell in enumerate(cells) for net in cell.outputs}
        for net, value in enumerate(values):
            if value == _UNSET and net not in driver:
                values[net] = self._logic.variable()
        entered, done = bytearray(len(cells)), bytearray(len(cells))
        stack = list(reversed(range(len(cells))))
        while stack:
            if done[index := stack[-1]]:
                stack.pop()
                continue
            cell = cells[index]
            literals = [values[net] for net in cell.inputs]
            if _UNSET not in literals:
                self._compute(cell, literals)
                done[index] = True
            elif entered[index]:
                raise NotProven(f"Cell {cell.name} lies on a loop with no register.")
            else:
                entered[index] = True
                stack += [driver[net] for net in cell.inputs if values[net] == _UNSET]

    def _compute(self, cell: Instance, literals: list[int]) -> None:
        logic, behaviour = self._logic, cell.behaviour
        if behaviour.kind is Kind.CLOCK_GATE:
            clock = self._clock(cell, literals)
            if behaviour.forced and logic.apply(behaviour.forced, literals[1:]) != FALSE:
                raise NotProven(f"The test pin of clock gate {cell.name} is not tied low.")
            enable = logic.apply(AND, [clock.enable, logic.apply(behaviour.loads, literals[1:])])
            gated = logic.variable()
            self._clocks[gated >> 1] = Clock(clock.root, enable, cell.name)
            self._drive(cell.outputs[0], gated, cell.name)
            return
        if len(literals) > 1:
            self._refuse_clocks(cell, literals)
        for net, table in zip(cell.outputs, behaviour.functions, strict=True):
            known = len(logic.nodes)
            self._drive(net, logic.apply(table, literals), cell.name)
            if len(logic.nodes) > known:
                self.makers[known] = cell.name

    def _update(self, cell: Instance, state: int) -> Update:
        logic, behaviour = self._logic, cell.behaviour
        literals = [self._values[net] for net in cell.inputs]
        clock = self._clock(cell, literals)
        if behaviour.forced and logic.apply(behaviour.forced, literals[1:]) != FALSE:
            raise NotProven(f"The asynchronous set or reset of register {cell.name} is not tied off.")
        data = logic.apply(behaviour.loads, [*literals[1:], state])
        next_state = logic.apply(SELECT, [state, data, clock.enable])
        return Update(clock, data, next_state, behaviour.kind is Kind.LATCH)

    def _clock(self, cell: Instance, literals: list[int]) -> Clock:
        """The clock at the first input of a register or a clock gate."""
        what = "Register" if cell.behaviour.is_register else "Clock gate"
        if literals[0] >> 1 not in self._clocks:
            raise NotProven(f"{what} {cell.name} is not connected to the clock.")
        if literals[0] & 1 != cell.behaviour.falling_edge:
            raise NotProven(f"{what} {cell.name} acts on the falling edge of the clock.")
        self._refuse_clocks(cell, literals[1:])
        return self._clocks[literals[0] >> 1]

    def _refuse_clocks(self, cell: Instance, literals: list[int]) -> None:
        for literal in literals:
            if literal >> 1 in self._clocks:
                raise NotProven(f"The clock reaches a data input of cell {cell.name}.")
