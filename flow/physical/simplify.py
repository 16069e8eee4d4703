"""Removes what mapping one module at a time cannot see: constants, duplicates and dead logic."""

from collections.abc import Iterable, Sequence
from itertools import permutations

from flow.physical.netlist import Gate, Netlist
from pdk_configs.liberty import Cell, evaluate, input_columns
from pdk_configs.netlist.nets import HIGH, LOW

BUFFER, INVERTER = 0b10, 0b01  # truth tables of one input


def simplify(netlist: Netlist) -> None:
    """Leave an equivalent netlist, given that a register may power up in any state."""
    netlist.gates = _live_in_order(netlist)
    functions = _Functions(
        {gate.cell.name: gate.cell for gate in netlist.gates}.values(), netlist.library.inverter
    )
    while True:
        before = len(netlist.gates)
        _sweep(netlist, functions)
        netlist.gates = _live_in_order(netlist)
        if len(netlist.gates) == before:
            return


def _live_in_order(netlist: Netlist) -> list[Gate]:
    """The gates that reach an output, each after its drivers except around a loop."""
    find = netlist.find
    waiting = {find(net): gate for gate in netlist.gates for net in gate.outputs}
    order: list[Gate] = []
    stack: list[int | Gate] = [find(net) for nets in netlist.outputs.values() for net in reversed(nets)]
    while stack:
        item = stack.pop()
        if isinstance(item, Gate):
            order.append(item)
        elif gate := waiting.get(item):
            for net in gate.outputs:
                waiting.pop(find(net), None)
            gate.inputs = [find(net) for net in gate.inputs]
            stack += [gate, *gate.inputs]
    return order


class _Functions:
    """Truth tables of the design's cells, and the smallest of those cells for each truth table."""

    def __init__(self, cells: Iterable[Cell], inverter: Cell) -> None:
        self.logic: set[str] = set()
        self.single_input: dict[str, int] = {}
        self.smallest: dict[tuple[int, int], tuple[Cell, tuple[int, ...]]] = {}
        self._tables: dict[tuple[str, tuple[int, ...]], int] = {}
        for cell in sorted([*cells, inverter], key=lambda cell: (cell.area, cell.name)):
            outputs, count = cell.outputs, len(cell.inputs)
            if cell.storage or cell.is_clock_gate or len(outputs) != 1 or not outputs[0].function:
                continue
            self.logic.add(cell.name)
            if count == 1:
                self.single_input[cell.name] = self.table(cell, (HIGH + 1,))
            for order in permutations(range(count)) if count <= 4 else ():
                table = self.table(cell, tuple(HIGH + 1 + variable for variable in order))
                self.smallest.setdefault((count, table), (cell, order))

    def table(self, cell: Cell, pattern: tuple[int, ...]) -> int:
        """The function with each input at LOW, at HIGH, or at variable i for HIGH + 1 + i."""
        if (cell.name, pattern) not in self._tables:
            variables = [f"v{index}" for index in range(max((HIGH, *pattern)) - HIGH)]
            columns = input_columns(variables)
            choices = [columns[name] for name in ("0", "1", *variables)]
            columns |= {pin.name: choices[choice] for pin, choice in zip(cell.inputs, pattern, strict=True)}
            self._tables[cell.name, pattern] = evaluate(cell.outputs[0].function or "", columns)
        return self._tables[cell.name, pattern]


def _sweep(netlist: Netlist, functions: _Functions) -> None:
    kept: dict[tuple[str | int, ...], Gate] = {}
    inverted: dict[int, int] = {}
    for gate in netlist.gates:
        gate.inputs = [netlist.find(net) for net in gate.inputs]
        same = None
        if len({LOW, HIGH, *gate.inputs}) < len(gate.inputs) + 2 or not gate.inputs:
            is_logic = gate.cell.name in functions.logic
            same = _reduce(gate, functions) if is_logic else _constant_register(gate, netlist)
        table = functions.single_input.get(gate.cell.name)
        if same is None and table is not None:
            same = [gate.inputs[0]] if table == BUFFER else None
            if table == INVERTER and gate.inputs[0] in inverted:
                same = [inverted[gate.inputs[0]]]
        if same is None and (twin := kept.setdefault((gate.cell.name, *gate.inputs), gate)) is not gate:
            same = twin.outputs
        if same is not None:
            for net, other in zip(gate.outputs, same, strict=True):
                netlist.join(net, other)
        elif table == INVERTER:
            inverted[netlist.find(gate.outputs[0])] = gate.inputs[0]
    netlist.gates = list(kept.values())


def _reduce(gate: Gate, functions: _Functions) -> Sequence[int] | None:
    """For a gate with constant or repeated inputs: the net that it equals, or None once it is shrunk."""
    nets = [net for net in dict.fromkeys(gate.inputs) if net > HIGH]

    def table(nets: list[int]) -> int:
        choices = {LOW: LOW, HIGH: HIGH} | {net: HIGH + 1 + index for index, net in enumerate(nets)}
        return functions.table(gate.cell, tuple(choices.get(net, LOW) for net in gate.inputs))

    whole = table(nets)
    rows = range(1 << len(nets))
    nets = [
        net for i, net in enumerate(nets) if any((whole >> row ^ whole >> (row ^ 1 << i)) & 1 for row in rows)
    ]
    reduced = table(nets)
    if not nets:
        return [HIGH if reduced else LOW]
    if len(nets) == 1 and reduced == BUFFER:
        return nets
    if match := functions.smallest.get((len(nets), reduced)):
        gate.cell, gate.inputs = match[0], [nets[index] for index in match[1]]
    return None


def _constant_register(gate: Gate, netlist: Netlist) -> Sequence[int] | None:
    """The outputs of a plain flip-flop or latch that only ever loads one value."""
    cell = gate.cell
    if len(cell.storage) != 1 or cell.is_clock_gate or len(gate.inputs) != 2:
        return None
    storage = cell.storage[0]
    pins = zip(cell.inputs, gate.inputs, strict=True)
    data = {pin.name: net for pin, net in pins if pin.name != (storage.clock or "").strip("!'() ")}
    if len(data) != 1 or not storage.data or max(data.values()) > HIGH:
        return None
    columns = {"0": LOW, "1": HIGH}
    value = evaluate(storage.data, columns | data)
    columns |= {storage.state: value, storage.inverted_state: 1 - value}
    return [evaluate(pin.function or "", columns) for pin in cell.outputs]
