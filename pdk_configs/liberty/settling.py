"""What a cell's latches and state tables come to hold once its inputs have taken their levels."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from pdk_configs.liberty.boolean import evaluate
from pdk_configs.liberty.cells import Cell, StateTable
from pdk_configs.liberty.syntax import LibertyError

_LEVELS = {"L": (0,), "H": (1,), "-": (0, 1), "L/H": (0, 1), "H/L": (1, 0)}
_MAX_NODES = 8


def stored_nodes(cell: Cell) -> list[str]:
    """The names that keep their levels from one moment to the next."""
    names = [name for latch in cell.storage for name in (latch.state, latch.inverted_state)]
    names = list(dict.fromkeys(names + [node for table in cell.state_tables for node in table.nodes]))
    if len(names) > _MAX_NODES:
        raise LibertyError(f"it stores more than {_MAX_NODES} nodes")
    return names


def settle(cell: Cell, inputs: Mapping[str, int], nodes: Mapping[str, int]) -> dict[str, int]:
    """The level of every pin and node. `nodes` has the levels of `stored_nodes` before."""
    inside = [pin for pin in cell.pins.values() if pin.direction == "internal" and pin.name not in nodes]
    for _ in range(len(nodes) + 2):
        levels = {"0": 0, "1": 1, **inputs, **nodes}
        functions = {
            pin.name: function
            for pin in (*inside, *cell.outputs)
            if (function := pin.state_function or pin.function or pin.internal_node)
        }
        # One pin's function may name another pin that the file lists later.
        for name, function in [*functions.items()] * (len(functions) - 1):
            with suppress(LibertyError):
                levels[name] = evaluate(function, levels)
        levels |= {name: evaluate(function, levels) for name, function in functions.items()}
        following: dict[str, int] = {}
        for node, level in _following(cell, levels):
            if following.setdefault(node, level) != level:
                raise LibertyError(f"it gives its node {node} two levels")
        if following == nodes:
            return levels
        nodes = following
    raise LibertyError("what it stores never settles")


def _following(cell: Cell, levels: Mapping[str, int]) -> Iterator[tuple[str, int]]:
    for latch in cell.storage:
        opens, data, clear, preset = (
            evaluate(each or "0", levels) for each in (latch.clock, latch.data, latch.clear, latch.preset)
        )
        state = 0 if clear else 1 if preset else data if opens else levels[latch.state]
        yield from ((latch.state, state), (latch.inverted_state, 1 - state))
    for table in cell.state_tables:
        for index, node in enumerate(table.nodes):
            # A pin's `input_map` names the pins that stand for the table's names. A `-` keeps a name.
            names = [*table.inputs, *table.nodes]
            for pin in cell.pins.values():
                for at, name in enumerate(pin.input_map[: len(names)] if pin.internal_node == node else ()):
                    names[at] = names[at] if name == "-" else name
            yield node, _next_level(table, index, [evaluate(name, levels) for name in names])


def _next_level(table: StateTable, index: int, values: list[int]) -> int:
    """By the first row that fits and sets the node. `L/H` stands for two rows, one with each level."""
    for row in table.rows:
        if [len(part) for part in row] != [len(table.inputs), len(table.nodes), len(table.nodes)]:
            raise LibertyError("a row of its state table does not fit the table's names")
        symbols, following = (*row[0], *row[1]), row[2][index]
        if unknown := [symbol for symbol in symbols if symbol not in _LEVELS]:
            raise LibertyError(f"its state table has {unknown[0]}, where a latch has only levels")
        for side in (0, -1) if following != "-" else ():
            if all(s == "-" or _LEVELS[s][side] == value for s, value in zip(symbols, values, strict=True)):
                if following == "N":
                    return values[len(table.inputs) + index]
                if following not in _LEVELS:
                    raise LibertyError(f"its state table leaves a state undefined, as {following}")
                return _LEVELS[following][side]
    raise LibertyError("its state table leaves a state undefined")
