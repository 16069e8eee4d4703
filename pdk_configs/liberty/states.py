"""The states that a cell can be in, in terms of just those of its pins that are free of each other.

They are its inputs and, if it stores a bit, one output that shows the bit. Every other output and inner
node follows from them. A set of states is a truth table over these pins, as in `boolean`.
"""

from collections.abc import Mapping
from contextlib import suppress

from pdk_configs.liberty.boolean import evaluate, input_columns
from pdk_configs.liberty.cells import Cell, Storage
from pdk_configs.liberty.clock_gate import gate_latch, nodes_when_open
from pdk_configs.liberty.syntax import LibertyError

_MAX_INPUTS = 12


class States:
    """`levels` has the states in which each pin and node is high. `supplies` are the supply pins' levels."""

    def __init__(self, cell: Cell, supplies: Mapping[str, int]) -> None:
        if len(cell.inputs) > _MAX_INPUTS or (len(cell.storage) > 1 and not cell.clock_gate):
            raise LibertyError(f"the limits are {_MAX_INPUTS} inputs and one stored bit")
        self.inputs = [pin.name for pin in cell.inputs]
        self.storage, self._functions = _clock_gate(cell) if cell.clock_gate else _behaviour(cell)
        self._supplies = supplies
        shown, inverted = self._shown(cell) if self.storage else (None, False)
        self._free = [*self.inputs, shown] if shown else self.inputs
        self._columns = input_columns(self._free)
        self.all = self._columns["1"]
        self.levels = self._settled(self._columns, self._columns[shown or "0"] ^ self.all * inverted)

    def where(self, condition: str) -> int:
        return evaluate(condition, self.levels)

    def given(self, states: int, pin: str, level: int) -> int:
        """The states that belong to `states` once the free pin has that level."""
        high, distance = self._columns[pin], 1 << self._free.index(pin)
        kept = states & high if level else states & ~high
        return kept | (kept >> distance if level else kept << distance)

    def either_way(self, states: int, pin: str) -> int:
        return self.given(states, pin, 0) | self.given(states, pin, 1)

    def moves(self, pin: str, output: str, rises: bool) -> int:
        """The states in which a change of the input makes the output rise, or fall."""
        changed, state = self._columns | {pin: self._columns[pin] ^ self.all}, 0
        if storage := self.storage:
            state = self.levels[storage.state]
            if storage.kind == "ff":
                clock = storage.clock or "0"
                edge = evaluate(clock, self._settled(changed, state)) & ~self.where(clock)
                state = edge & self.where(storage.data or "0") | state & ~edge
        before, after = self.levels[output], self._settled(changed, state)[output]
        return after & ~before if rises else before & ~after

    def condition(self, states: int) -> str:
        """A Liberty expression of the free pins alone."""
        for pin in self._free:
            low, high = self.given(states, pin, 0), self.given(states, pin, 1)
            if low != high:
                terms = [
                    literal if rest == self.all else f"{literal}&{self.condition(rest)}"
                    for literal, rest in ((pin, high), (f"!{pin}", low))
                    if rest
                ]
                return terms[0] if len(terms) == 1 else f"({'|'.join(terms)})"
        return "1" if states else "0"

    def _shown(self, cell: Cell) -> tuple[str, bool]:
        """The output that shows the stored bit, and whether it inverts it."""
        if cell.clock_gate:
            return cell.outputs[0].name, False
        columns = input_columns(self.inputs)
        low, high = (self._nodes(columns, state) for state in (0, columns["1"]))
        for pin in cell.outputs:
            if {low[pin.name], high[pin.name]} == {0, columns["1"]}:
                return pin.name, bool(low[pin.name])
        raise LibertyError("none of its outputs shows the bit that it stores")

    def _settled(self, columns: Mapping[str, int], state: int) -> dict[str, int]:
        """An open latch, a clear and a preset each overrule the stored bit."""
        if storage := self.storage:
            nodes = self._nodes(columns, state)
            clear, preset = (evaluate(each or "0", nodes) for each in (storage.clear, storage.preset))
            if storage.kind == "latch":
                opens = evaluate(storage.clock or "0", nodes)
                state = opens & evaluate(storage.data or "0", nodes) | state & ~opens
            state = state & ~clear | preset if storage.preset_wins else (state | preset) & ~clear
        return self._nodes(columns, state)

    def _nodes(self, columns: Mapping[str, int], state: int) -> dict[str, int]:
        ones = columns["1"]
        levels = {name: ones * level for name, level in self._supplies.items()}
        levels |= {name: columns[name] for name in ("0", "1", *self.inputs)}
        if self.storage:
            levels |= {self.storage.state: state, self.storage.inverted_state: state ^ ones}
        for name, function in self._functions.items():
            levels[name] = evaluate(function, levels)
        return levels


def _behaviour(cell: Cell) -> tuple[Storage | None, dict[str, str]]:
    """What the cell stores, and the function of each inner pin that has one and of each output."""
    functions = {}
    for pin in (*(pin for pin in cell.pins.values() if pin.direction == "internal"), *cell.outputs):
        if function := pin.function or pin.state_function:
            functions[pin.name] = function
        elif pin.direction == "output":
            raise LibertyError(f"output {pin.name} has no function")
    return next(iter(cell.storage), None), functions


def _clock_gate(cell: Cell) -> tuple[Storage, dict[str, str]]:
    latch, output = gate_latch(cell)
    nodes = nodes_when_open(cell).items()
    functions = {name: latch.state if level else latch.inverted_state for name, level in nodes}
    for pin in cell.pins.values():
        function = pin.state_function or pin.function or pin.internal_node
        if pin.direction == "internal" and function and pin.name not in functions:
            # A pin that shows any other node stays unknown, so a condition that names it is an error.
            with suppress(LibertyError):
                evaluate(
                    function, dict.fromkeys(["0", "1", *functions, *(each.name for each in cell.inputs)], 0)
                )
                functions[pin.name] = function
    return latch, functions | {cell.outputs[0].name: output}
