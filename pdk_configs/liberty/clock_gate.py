"""Whether a cell is the clock gate that synthesis, the clock tree and the simulator take it for.

That is a latch, open while the clock is low, whose value lets the next high pulse through. The test
pin, if there is one, is tied low.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from itertools import product

from pdk_configs.liberty.boolean import evaluate
from pdk_configs.liberty.cells import Cell, StateTable, Storage
from pdk_configs.liberty.syntax import LibertyError

_STYLES = ("latch_posedge", "latch_posedge_precontrol")
_ROLES = {"clock": "input", "enable": "input", "out": "output"}
_LEVELS = {"L": (0,), "H": (1,), "-": (0, 1), "L/H": (0, 1), "H/L": (1, 0)}
_NO_LATCH = "has no latch, so a change of its enable would cut a clock pulse short"
_STEPS = 5  # enough to reach each state of a latch, and to try each change of its inputs there


def clock_gate_problem(cell: Cell) -> str | None:
    """Why the flow cannot use a cell as a clock gate, in words that follow its name. None if it can."""
    try:
        return _style_problem(cell.clock_gate) or _pin_problem(cell) or _behaviour_problem(cell)
    except LibertyError as error:
        return f"is described in a way that cannot be checked: {error}"


def gate_latch(cell: Cell) -> tuple[Storage, str]:
    """A gate's latch and the function of its output, in one form however the library describes them."""
    if problem := clock_gate_problem(cell):
        raise LibertyError(f"it {problem}")
    clock = next(pin.name for pin in cell.inputs if pin.clock_gate_role == "clock")
    enables = "|".join(pin.name for pin in cell.inputs if pin.name != clock)
    latch = Storage("latch", "gate.open", "gate.shut", f"!{clock}", enables, None, None, False)
    return latch, f"{clock} & {latch.state}"


def nodes_when_open(cell: Cell) -> dict[str, int]:
    """The level of each node inside a sound gate while it passes the clock."""
    if not cell.storage and not cell.state_tables:
        return {}
    inputs = {pin.name: int(pin.clock_gate_role == "enable") for pin in cell.inputs}
    outside = {"0", "1", *inputs, cell.outputs[0].name}
    return {name: level for name, level in _settle(cell, inputs, 0)[1].items() if name not in outside}


def _style_problem(style: str | None) -> str | None:
    if style is None:
        return "is not an integrated clock gate"
    if style in _STYLES:
        return None
    what = "is a clock gate of another style"
    if "negedge" in style:
        what = "is a clock gate for the falling edge, but the registers take the rising one"
    elif style.startswith(("none", "ff")):
        what = "is a clock gate with no latch"
    return f"{what}: it is {style}, and must be {' or '.join(_STYLES)}"


def _pin_problem(cell: Cell) -> str | None:
    pins = [pin for pin in cell.pins.values() if pin.direction != "internal"]
    found = Counter((pin.clock_gate_role, pin.direction) for pin in pins)
    for role, direction in _ROLES.items():
        if (count := found[role, direction]) != 1:
            return f"must have one {direction} marked clock_gate_{role}_pin, and has {count}"
    if found["test", "input"] > 1:
        return "has more than one test pin"
    for pin in pins:
        if (pin.clock_gate_role, pin.direction) not in (*_ROLES.items(), ("test", "input")):
            return f"has the pin {pin.name}, which is not its clock, enable, test pin or output"
    return None


def _behaviour_problem(cell: Cell) -> str | None:
    """Libraries describe a gate as a latch, as a state table or by its style alone. All must agree."""
    names = {pin.clock_gate_role: pin.name for pin in cell.pins.values()}
    out = cell.pins[names["out"]]
    if out.three_state:
        return "has a three-state output"
    if any(storage.kind == "ff" for storage in cell.storage):
        return "holds its enable in a flip-flop, not in a latch"
    if any(arc.related_pin == names["clock"] and arc.timing_sense == "negative_unate" for arc in out.arcs):
        return "inverts the clock"
    if not (out.function or out.state_function or out.internal_node):
        return None
    if not cell.storage and not cell.state_tables:
        return _NO_LATCH
    if len(cell.storage) + sum(len(table.nodes) for table in cell.state_tables) > 1:
        raise LibertyError("it stores more than one bit")

    @cache
    def step(clock: int, enable: int, state: int) -> tuple[int, dict[str, int]]:
        levels = {pin.name: 0 for pin in cell.inputs} | {names["clock"]: clock, names["enable"]: enable}
        return _settle(cell, levels, state)

    seen: set[tuple[int, int, int, int]] = set()
    for state, enable, changes in product((0, 1), (0, 1), product((0, 1), repeat=_STEPS)):
        clock, held = 0, enable
        for clock_changes in (*changes, 0):
            state, levels = step(clock, enable, state)
            held = held if clock else enable
            seen.add((clock, enable, held, levels[out.name]))
            clock, enable = clock ^ clock_changes, enable ^ 1 ^ clock_changes
    if all(output == clock & held for clock, _, held, output in seen):
        return None
    if all(output == clock & ~held for clock, _, held, output in seen):
        return "passes the clock while its enable is low, not while it is high"
    if all(output != clock & held for clock, _, held, output in seen):
        return "inverts the clock"
    if all(output == clock & enable for clock, enable, _, output in seen):
        return _NO_LATCH
    if all(output == clock for clock, _, _, output in seen):
        return "never stops the clock" + " while its test pin is low" * ("test" in names)
    if all(output for clock, _, _, output in seen if clock):
        return "rests high, as a clock gate for the falling edge does"
    return "does not pass just those high pulses of the clock that begin while its enable is high"


def _settle(cell: Cell, levels: dict[str, int], state: int) -> tuple[int, dict[str, int]]:
    """The stored bit and the level of every pin and node, once the inputs have taken `levels`."""
    levels = levels | {"0": 0, "1": 1}
    if cell.storage:
        latch = cell.storage[0]
        own = levels | {latch.state: state, latch.inverted_state: 1 - state}
        opens, data, clear, preset = (
            evaluate(expression or "0", own)
            for expression in (latch.clock, latch.data, latch.clear, latch.preset)
        )
        state = 0 if clear else 1 if preset else data if opens else state
        nodes = {latch.state: state, latch.inverted_state: 1 - state}
    else:
        state = _next_state(cell.state_tables[0], levels, state)
        nodes = {cell.state_tables[0].nodes[0]: state}
    levels = levels | nodes
    inside = [pin for pin in cell.pins.values() if pin.direction == "internal"]
    for pin in (*inside, *cell.outputs):
        if expression := pin.state_function or pin.function or pin.internal_node:
            levels[pin.name] = evaluate(expression, levels)
    return state, levels


def _next_state(table: StateTable, levels: Mapping[str, int], state: int) -> int:
    """By the first row that fits. `L/H` stands for two rows, one with each of its levels."""
    values = [*(evaluate(name, levels) for name in table.inputs), state]
    for row in table.rows:
        if [len(part) for part in row] != [len(table.inputs), 1, 1]:
            raise LibertyError("a row of its state table does not fit the table's names")
        symbols, following = (*row[0], *row[1]), row[2][0]
        if unknown := [symbol for symbol in symbols if symbol not in _LEVELS]:
            raise LibertyError(f"its state table has {unknown[0]}, where a latch has only levels")
        for side in (0, -1):
            if all(s == "-" or _LEVELS[s][side] == value for s, value in zip(symbols, values, strict=True)):
                if following == "N":
                    return state
                if following != "-" and following in _LEVELS:
                    return _LEVELS[following][side]
    raise LibertyError("its state table leaves a state undefined")
