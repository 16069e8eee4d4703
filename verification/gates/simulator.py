"""A circuit in motion: the kernel's arrays, and the ports."""

import numpy as np
from numpy.typing import NDArray

from pdk_configs.netlist.nets import HIGH
from pdk_configs.netlist.wiring import Indices
from verification.errors import VerificationError
from verification.gates import kernel
from verification.gates.models import OUTPUT_BITS, Circuit
from verification.gates.sdf import Delays

Counts = NDArray[np.int64]

_NONE = np.zeros(0, np.int32)
_EVENTS_A_NODE = 1000
_MAX_DELAY_TICKS = 1 << 24
# Longer than any path of a circuit that does not oscillate.
_FOR_EVER_TICKS = 1 << 32
# Without delays, longer than any chain of open latches and shorter than any clock phase.
_SETTLING_TICKS = 100


def _tick_ps(delays: Delays | None) -> float:
    """The time step: 0.1 ps, or 1 ps, which is faster, where most gates take 50 ps or more."""
    return 1.0 if delays and len(delays.arcs_ps) and np.median(delays.arcs_ps) >= 50 else 0.1


class Simulator:
    """Two-valued. Stored bits start at random, so that a missing reset shows as a mismatch.

    Without `delays` gates and wires take no time and registers take one tick, so that a clock edge
    reaches every register before any of them answers. Only settled values are then counted.
    """

    def __init__(self, circuit: Circuit, delays: Delays | None, seed: int) -> None:
        self.circuit, self.tick_ps = circuit, _tick_ps(delays)
        self._shortest_pulse = 0 if delays else _SETTLING_TICKS
        models, probes = circuit.models, len(circuit.source) - int(circuit.first_load[-1])
        # An output port is a cell with one input and no output. Its two table entries come first.
        self._steps = np.concatenate([[0, 1 << OUTPUT_BITS], *(m.steps.ravel() for m in models)]).astype(
            np.int32
        )
        first_row = 2 + np.cumsum([0, *(m.steps.size for m in models)])
        self._first_row, self._visits = first_row, np.zeros(len(self._steps), np.int64)
        self._slots = np.zeros((len(self._steps), max([1, *(len(m.outputs) for m in models)])), np.int16)
        for model, row in zip(models, first_row, strict=False):
            rows = self._slots[row : row + model.steps.size, : len(model.outputs)]
            rows[:] = model.delay_slots.reshape(rows.shape) if delays else 0

        count = len(circuit.model_of)
        row_size = np.array([m.steps.shape[1] for m in models], np.int32)[circuit.model_of]
        inputs = np.diff(circuit.first_load)
        cell = np.repeat(np.arange(count), inputs)
        pin = np.arange(len(cell)) - circuit.first_load[cell]
        loads = np.zeros((len(circuit.source), 5), np.int32)
        loads[:, kernel.CELL] = np.concatenate([cell, count + np.arange(probes)])
        loads[: len(cell), kernel.ROW] = first_row[circuit.model_of[cell]] + pin * row_size[cell]
        loads[:, kernel.MASK] = np.concatenate([1 << pin, np.ones(probes, int)])
        self._cells = np.zeros((count + probes, 5), np.int32)
        self._cells[:count, kernel.FIRST_SIGNAL] = circuit.first_signal[:-1]
        if delays:
            self._annotate(delays, loads)
        else:
            self._delays = np.array([0, 1], np.int32)
            self._cells[:count, kernel.FIRST_DELAY] = np.array([m.is_register for m in models])[
                circuit.model_of
            ]
        self._probes = {port: loads[indices, kernel.CELL][::-1] for port, indices in circuit.outputs.items()}
        self._loads = loads[np.argsort(circuit.source, kind="stable")]
        self._signals = np.zeros((circuit.signals + 1, 5), np.int64)
        self._signals[1:, kernel.FIRST_LOAD] = np.cumsum(
            np.bincount(circuit.source, minlength=circuit.signals)
        )

        longest = int(max(self._delays.max(initial=1), loads[:, kernel.WIRE_RISE :].max(initial=1)))
        nodes = circuit.signals + len(loads)
        self._links = np.full((nodes + (1 << longest.bit_length()), 2), kernel.IDLE, np.int32)
        self._links[nodes:] = np.arange(nodes, len(self._links))[:, None]
        self._budget = _EVENTS_A_NODE * nodes
        self._clock = np.zeros(2, np.int64)
        self._driven = np.zeros(int(circuit.first_signal[0]), np.uint8)
        self._power_up(first_row[circuit.model_of] + inputs * row_size, inputs, seed)

    def _annotate(self, delays: Delays, loads: Indices) -> None:
        circuit = self.circuit
        if untimed := [m.name for m in circuit.models if m.inputs and m.outputs and not m.arcs]:
            raise VerificationError(f"cell {untimed[0]} has no timing arcs in its Liberty file")
        first_delay = circuit.starts([2 * len(model.arcs) for model in circuit.models])[:-1]
        self._cells[: len(first_delay), kernel.FIRST_DELAY] = first_delay
        # A register samples in the middle of its setup-and-hold window, on either side of the clock edge.
        # As for Verilog's negative timing checks, its pins are delayed and its arcs shortened to match.
        cell, latest = loads[:, kernel.CELL], np.zeros(len(self._cells), np.float32)
        np.maximum.at(latest, cell, delays.samples_ps.max(axis=1))
        lags_ps, arcs_ps = latest[cell, None] - delays.samples_ps, delays.arcs_ps.reshape(-1, 2).copy()
        for index, model in enumerate(circuit.models):
            cells = np.flatnonzero(circuit.model_of == index)
            for a, (_, arc) in enumerate(model.arcs if model.has_state else ()):
                pins = circuit.first_load[cells] + model.inputs.index(arc.related_pin)
                arcs_ps[first_delay[cells] // 2 + a] -= lags_ps[pins]
        self._delays = np.maximum(self._ticks(arcs_ps.ravel()), 1)
        loads[:, kernel.WIRE_RISE :] = self._ticks(np.maximum(delays.wires_ps, 0) + lags_ps)

    def _ticks(self, times_ps: NDArray[np.float32]) -> Indices:
        ticks = np.rint(np.maximum(times_ps, 0) / self.tick_ps)
        if ticks.max(initial=0) >= _MAX_DELAY_TICKS:
            raise VerificationError(
                f"the SDF holds a delay of {times_ps.max() / 1e3:g} ns, too long to simulate"
            )
        return np.asarray(ticks, np.int32)

    def _power_up(self, rest_row: Counts, inputs: Indices, seed: int) -> None:
        circuit, count = self.circuit, len(self.circuit.model_of)
        has_state = np.array([model.has_state for model in circuit.models], bool)[circuit.model_of]
        state = np.random.default_rng(seed).integers(0, 2, count) * has_state
        step = self._steps[rest_row + (state << inputs)]
        self._cells[:count, kernel.VECTOR] = step >> OUTPUT_BITS
        self._cells[:count, kernel.PROMISED] = step & (1 << OUTPUT_BITS) - 1
        high = [circuit.first_signal[:-1][step >> output & 1 > 0] + output for output in range(OUTPUT_BITS)]
        self._advance(np.concatenate([[HIGH], *high]).astype(np.int32), 0)
        self.settle()
        self.restart()

    def _advance(self, toggled: Indices, until: int) -> None:
        state = (self._clock, self._links, self._signals, self._loads, self._cells, self._visits)
        tables = (self._steps, self._slots, self._delays)
        if not kernel.advance(toggled, until, self._budget, self._shortest_pulse, *state, *tables):
            raise VerificationError("the netlist oscillates: it has a combinational loop")

    @property
    def now(self) -> int:
        return int(self._clock[kernel.NOW])

    def run_until(self, tick: int) -> None:
        self._advance(_NONE, tick)

    def settle(self) -> None:
        self.run_until(self.now + _FOR_EVER_TICKS)

    def restart(self) -> None:
        """Set the time and the counts of a settled circuit back to zero."""
        self._clock[kernel.NOW] = 0
        self._signals[:, kernel.TOGGLES :] = 0
        self._cells[:, kernel.HISTORY] = 0
        self._visits[:] = 0

    def drive(self, port: str, bits: str) -> None:
        signals = self.circuit.inputs[port]
        values = np.frombuffer(bits.encode(), np.uint8)[::-1] & 1
        changed = signals[values != self._driven[signals]]
        if len(changed):
            self._driven[signals] = values
            self._advance(changed, self.now)

    def read(self, port: str) -> str:
        bits: Indices = self._cells[self._probes[port], kernel.VECTOR]
        return (bits.astype(np.uint8) + np.uint8(ord("0"))).tobytes().decode()

    def histories(self) -> Indices:
        """For each cell that is a register, a hash of the values that it has taken so far."""
        return self._cells[: len(self.circuit.model_of), kernel.HISTORY]

    def toggles(self) -> Counts:
        """Of each signal, so far."""
        return self._signals[:-1, kernel.TOGGLES]

    def changes(self) -> list[Counts]:
        """For each model, how often any of its cells has taken each of its `steps`."""
        return [
            self._visits[row : row + model.steps.size].reshape(model.steps.shape).copy()
            for model, row in zip(self.circuit.models, self._first_row, strict=False)
        ]

    def high_ticks(self) -> Counts:
        """How long each signal has been high."""
        return self._signals[:-1, kernel.HIGH_TICKS] + self._signals[:-1, kernel.VALUE] * self.now
