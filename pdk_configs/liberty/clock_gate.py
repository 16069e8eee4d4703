"""Whether a cell is the clock gate that synthesis, the clock tree and the simulator take it for.

That is a latch, open while the clock is low, whose value lets the next high pulse through. The test
pin, if there is one, is tied low.
"""

from collections import Counter
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from pdk_configs.liberty.cells import Cell, Storage
from pdk_configs.liberty.settling import settle, stored_nodes
from pdk_configs.liberty.syntax import LibertyError

_STYLES = ("latch_posedge", "latch_posedge_precontrol", "latch_posedge_postcontrol")
_ANY_STYLE = "generic"  # says that only the cell's functions tell
_ROLES = {"clock": "input", "enable": "input", "out": "output"}
_NO_LATCH = "has no latch, so a change of its enable would cut a clock pulse short"


class _Moment(NamedTuple):
    """`held` is the enable as a sound gate would hold it. `levels` has those of all pins and nodes."""

    clock: int
    enable: int
    held: int
    levels: dict[str, int]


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


def latches_test_pin(cell: Cell) -> bool:
    """Whether a sound gate's style says that its test pin, if it has one, acts as a second enable."""
    return cell.clock_gate in _STYLES[:2]


def nodes_when_open(cell: Cell) -> dict[str, int]:
    """Each node of a sound gate that stores the enable or its inverse, with its level for a high enable."""
    moments = _moments(cell) if stored_nodes(cell) else []
    return {
        node: level
        for node in stored_nodes(cell)
        for level in (0, 1)
        if all((moment.levels[node] == level) == moment.held for moment in moments)
    }


def _style_problem(style: str | None) -> str | None:
    if style is None:
        return "is not an integrated clock gate"
    if style in (*_STYLES, _ANY_STYLE):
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
        return "has neither a style nor a function" if cell.clock_gate == _ANY_STYLE else None
    if not stored_nodes(cell):
        return _NO_LATCH
    seen = {(clock, enable, held, levels[out.name]) for clock, enable, held, levels in _moments(cell)}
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


def _moments(cell: Cell) -> list[_Moment]:
    """All that a gate can come to as its clock and enable change, from any state while the clock is low."""
    names = {pin.clock_gate_role: pin.name for pin in cell.inputs}
    nodes = stored_nodes(cell)

    def step(clock: int, enable: int, held: int, state: tuple[int, ...]) -> _Moment:
        inputs = dict.fromkeys(names.values(), 0) | {names["clock"]: clock, names["enable"]: enable}
        levels = settle(cell, inputs, dict(zip(nodes, state, strict=True)))
        return _Moment(clock, enable, held if clock else enable, levels)

    # A table need not list states that cannot be, such as a bit that equals its complement.
    starts = list(product((0, 1), repeat=len(nodes)))
    moments = []
    for state in starts:
        with suppress(LibertyError):
            moments += [step(0, enable, 0, state) for enable in (0, 1)]
    moments = moments or [step(0, enable, 0, starts[0]) for enable in (0, 1)]
    for clock, enable, held, levels in moments:  # which grows until no change leads anywhere new
        state = tuple(levels[node] for node in nodes)
        for moment in (step(1 - clock, enable, held, state), step(clock, 1 - enable, held, state)):
            if moment not in moments:
                moments.append(moment)
    return moments
