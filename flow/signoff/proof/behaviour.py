"""What a cell does in a clock cycle, for Yosys's own gates and for those of a Liberty library."""

from dataclasses import dataclass
from enum import Enum, auto

from flow.signoff.proof.logic import AND, BUFFER, INVERTER, OR, SELECT, XOR, depends_on
from pdk_configs.liberty import (
    Cell,
    LibertyError,
    clock_gate_problem,
    evaluate,
    input_columns,
    latches_test_pin,
)

_MAX_INPUTS = 12


class NotProven(Exception):
    """Ends the proof. Its text is the finding."""


class Kind(Enum):
    LOGIC = auto()
    FLIP_FLOP = auto()
    LATCH = auto()
    CLOCK_GATE = auto()


@dataclass(frozen=True)
class Behaviour:
    """`functions` has a table for each output: over the inputs, or for a register over its state.

    The first input of a register or a clock gate is its clock. `loads` is a clock gate's enable over
    the other inputs, or a register's next state over those and then its state. `forced` tells, over
    the other inputs, when a register is cleared or set without a clock, or a clock gate's test pin
    overrules its latch. A latch's edge opens it.
    """

    kind: Kind
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    functions: tuple[int, ...] = ()
    loads: int = 0
    forced: int = 0
    falling_edge: bool = False

    @property
    def is_register(self) -> bool:
        return self.kind in (Kind.FLIP_FLOP, Kind.LATCH)


def _gate(inputs: str, table: int) -> Behaviour:
    return Behaviour(Kind.LOGIC, tuple(inputs), ("Y",), (table,))


YOSYS_CELLS = {
    "$_BUF_": _gate("A", BUFFER),
    "$_NOT_": _gate("A", INVERTER),
    "$_AND_": _gate("AB", AND),
    "$_OR_": _gate("AB", OR),
    "$_XOR_": _gate("AB", XOR),
    "$_XNOR_": _gate("AB", XOR ^ 0b1111),
    "$_MUX_": _gate("ABS", SELECT),
    "$_DFF_P_": Behaviour(Kind.FLIP_FLOP, ("C", "D"), ("Q",), (BUFFER,), loads=0b1010),
    "$_DLATCH_P_": Behaviour(Kind.LATCH, ("E", "D"), ("Q",), (BUFFER,), loads=0b1010),
    "$_DLATCH_N_": Behaviour(Kind.LATCH, ("E", "D"), ("Q",), (BUFFER,), loads=0b1010, falling_edge=True),
}
PLAIN_CLOCK_GATE = Behaviour(Kind.CLOCK_GATE, ("C", "E"), ("Y",), loads=BUFFER)


def behaviour_of(cell: Cell) -> Behaviour:
    """Raises NotProven for a cell that is not plain logic, a register or a gate for the rising edge."""
    try:
        if any(pin.three_state or pin.direction == "inout" for pin in cell.pins.values()):
            raise LibertyError("it has a three-state or bidirectional pin")
        if len(cell.inputs) > _MAX_INPUTS:
            raise LibertyError(f"it has more than {_MAX_INPUTS} inputs")
        if cell.is_clock_gate:
            return _clock_gate(cell)
        if missing := [pin.name for pin in cell.outputs if not pin.function]:
            raise LibertyError(f"its output {missing[0]} has no function")
        return _register(cell) if cell.storage else _logic(cell)
    except LibertyError as error:
        raise NotProven(f"The proof does not cover cell type {cell.name}: {error}.") from None


def _outputs(cell: Cell) -> tuple[str, ...]:
    return tuple(pin.name for pin in cell.outputs)


def _logic(cell: Cell) -> Behaviour:
    inputs = tuple(pin.name for pin in cell.inputs)
    columns = input_columns(inputs)
    functions = tuple(evaluate(pin.function or "", columns) for pin in cell.outputs)
    return Behaviour(Kind.LOGIC, inputs, _outputs(cell), functions)


def _clock_gate(cell: Cell) -> Behaviour:
    if problem := clock_gate_problem(cell):
        raise LibertyError(f"it {problem}")
    clocks = [pin.name for pin in cell.inputs if pin.clock_gate_role == "clock"]
    enables = [pin.name for pin in cell.inputs if pin.clock_gate_role in ("enable", "test")]
    columns = input_columns(enables)
    tests = [columns[pin.name] for pin in cell.inputs if pin.clock_gate_role == "test"]
    forced = 0 if latches_test_pin(cell) else sum(tests)
    return Behaviour(
        Kind.CLOCK_GATE, (*clocks, *enables), _outputs(cell), loads=columns["1"] ^ 1, forced=forced
    )


def _register(cell: Cell) -> Behaviour:
    storage, pins = cell.storage[0], [pin.name for pin in cell.inputs]
    if len(cell.storage) != 1:
        raise LibertyError("it stores more than one bit")
    edge = evaluate(storage.clock or "", input_columns(pins))
    clocks = [pin for index, pin in enumerate(pins) if depends_on(edge, len(pins), index)]
    if len(clocks) != 1:
        raise LibertyError("it must have one clock pin")
    others = [pin for pin in pins if pin not in clocks]

    def table(function: str | None, inputs: list[str], inverted: bool = False) -> int:
        columns = storage.columns(inputs)
        if inverted:
            swapped = storage.state, storage.inverted_state
            columns |= {name: columns[name] ^ columns["1"] for name in swapped}
        return evaluate(function or "", columns)

    # Libraries differ in which side of the cell they call its state. Here it follows the data pin.
    rows, loads = range(2 << len(others)), table(storage.data, others)
    inverted = not any(
        loads >> (row | 1 << pin) & ~loads >> row & 1 for pin in range(len(others)) for row in rows
    )
    return Behaviour(
        Kind.FLIP_FLOP if storage.kind == "ff" else Kind.LATCH,
        (*clocks, *others),
        _outputs(cell),
        functions=tuple(table(pin.function, [], inverted) for pin in cell.outputs),
        loads=table(storage.data, others, inverted) ^ inverted * ((1 << len(rows)) - 1),
        forced=evaluate(f"({storage.clear or 0}) | ({storage.preset or 0})", input_columns(others)),
        falling_edge=bool(edge & 1),
    )
