"""A library cell's behaviour as look-up tables, made from its Liberty description.

A cell's *vector* has one bit for each input and, above those, one for the stored state. The tables
have a row for each input that may just have changed (and a last one for none) and a column for each
vector, taken after that change.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pdk_configs.liberty import Arc, Cell, LibertyError, Storage, evaluate, gate_latch, input_columns
from pdk_configs.netlist.wiring import Wiring
from verification.errors import VerificationError

OUTPUT_BITS = 8
CAPTURE = 1 << 30
_MAX_INPUTS = 12
_STATE = "stored state"

Column = NDArray[np.bool_]


@dataclass(frozen=True)
class Model:
    """`steps` holds the settled vector, shifted left by OUTPUT_BITS, and below it the outputs.
    CAPTURE is added at a flip-flop's active clock edge, and at the edge that closes a latch.

    `delay_slots[input, vector, output]` is twice the index of the arc that applies, plus one for a fall.
    """

    name: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    has_state: bool
    is_register: bool
    arcs: tuple[tuple[str, Arc], ...]
    steps: NDArray[np.int32]
    delay_slots: NDArray[np.int16]


Circuit = Wiring[Model]


def build_model(cell: Cell) -> Model:
    try:
        return _build(cell)
    except LibertyError as error:
        raise VerificationError(f"cell {cell.name} cannot be simulated: {error}") from None


def _behaviour(cell: Cell) -> tuple[Storage | None, list[str]]:
    """What the cell stores, and the function of each output."""
    bits = 1 if cell.clock_gate else len(cell.storage)
    if len(cell.inputs) > _MAX_INPUTS or len(cell.outputs) > OUTPUT_BITS or bits > 1:
        raise LibertyError(f"the limits are {_MAX_INPUTS} inputs, {OUTPUT_BITS} outputs and one stored bit")
    if any(pin.three_state for pin in cell.pins.values()):
        raise LibertyError("three-state outputs are not supported")
    if cell.clock_gate:
        latch, output = gate_latch(cell)
        return latch, [output]
    if missing := [pin.name for pin in cell.outputs if not pin.function]:
        raise LibertyError(f"output {missing[0]} has no function")
    return next(iter(cell.storage), None), [pin.function or "" for pin in cell.outputs]


def _build(cell: Cell) -> Model:
    storage, functions = _behaviour(cell)
    inputs, outputs = tuple(pin.name for pin in cell.inputs), tuple(pin.name for pin in cell.outputs)
    columns = input_columns([*inputs, _STATE] if storage else inputs)
    if storage:
        columns |= {storage.state: columns[_STATE], storage.inverted_state: columns[_STATE] ^ columns["1"]}
    columns |= {
        output: evaluate(function, columns) for output, function in zip(outputs, functions, strict=True)
    }
    vectors = np.arange(columns["1"].bit_length())

    def column(expression: str | None) -> Column:
        packed = evaluate(expression or "0", columns).to_bytes(len(vectors) // 8 + 1, "little")
        return np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")[: len(vectors)].astype(bool)

    state_bit = 1 << len(inputs)
    levels = [column(output) for output in outputs]
    arcs = tuple((pin.name, arc) for pin in cell.outputs for arc in pin.arcs if arc.related_pin in inputs)
    steps = np.zeros((len(inputs) + 1, len(vectors)), np.int32)
    slots = np.zeros((*steps.shape, len(outputs)), np.int16)
    for changed in range(len(inputs) + 1):
        mask = 1 << changed if changed < len(inputs) else 0
        settled = vectors
        if storage:
            clock, before = column(storage.clock), vectors ^ mask
            loads = clock & ~clock[before] if storage.kind == "ff" else clock
            state = np.where(loads, column(storage.data), vectors >= state_bit)
            clear, preset = column(storage.clear), column(storage.preset)
            state = np.where(clear & preset, storage.preset_wins, (state | preset) & ~clear)
            settled = vectors % state_bit + state * state_bit
            captures = loads if storage.kind == "ff" else ~clock & clock[before] & cell.is_sequential
            steps[changed] = CAPTURE * captures
        steps[changed] |= settled << OUTPUT_BITS
        for o, level in enumerate(levels):
            rises = level[settled]
            steps[changed] |= rises.astype(np.int32) << o
            # Each vector takes the arc that fits it best; of equals, the first.
            best = np.full(len(vectors), -1)
            for a, (output, arc) in enumerate(arcs):
                if output == outputs[o] and mask:
                    holds = column(arc.when) if arc.when and arc.related_pin == inputs[changed] else None
                    fit = _fit(arc, inputs[changed], vectors & mask > 0, rises, holds)
                    slots[changed, fit > best, o] = (2 * a + ~rises)[fit > best]
                    best = np.maximum(best, fit)
    return Model(cell.name, inputs, outputs, storage is not None, cell.is_sequential, arcs, steps, slots)


def _fit(
    arc: Arc, pin: str, pin_rose: Column, output_rises: Column, holds: Column | None
) -> NDArray[np.int64]:
    """How well an arc describes a change: by direction first, then by pin, by sense and by condition."""
    direction = np.where(output_rises, "cell_rise" in arc.tables, "cell_fall" in arc.tables)
    sense = np.ones(len(pin_rose), bool)
    if arc.timing_type.startswith("combinational") and arc.timing_sense in (
        "positive_unate",
        "negative_unate",
    ):
        sense = (pin_rose == output_rises) == (arc.timing_sense == "positive_unate")
    condition = 1 if holds is None else 2 * holds
    return np.asarray(16 * direction + 8 * (arc.related_pin == pin) + 4 * sense + condition, np.int64)
