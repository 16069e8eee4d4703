"""Reads the cell and wire delays that OpenSTA's `write_sdf` gives for a netlist."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import inf, nan
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pdk_configs.netlist.reading import NetlistError, chunks
from pdk_configs.netlist.wiring import load_name
from verification.errors import VerificationError
from verification.gates.models import Circuit, Model

_NAME = r"(?:[^\s()\\]++|\\.)++"
_PORT = rf"(?:\(\s*+(?:pos|neg)edge\s++)?({_NAME})\s*+\)?"
_VALUES = r"\(([^()]*+)\)\s*+(?:\(([^()]*+)\))?"
_CONDITION = r"(?:\(COND\s((?:[^()]++|\((?!IOPATH|COND|CELL|HOLD|SETUP|(?:pos|neg)edge)|\))*+))?"
_CELL = re.compile(rf'\(CELL\s*+\(CELLTYPE\s*+"([^"]*+)"\s*+\)\s*+\(INSTANCE\s*+({_NAME})?\s*+\)')
_WIRE = re.compile(rf"\(INTERCONNECT\s++{_NAME}\s++({_NAME})\s*+{_VALUES}")
_PATH = re.compile(rf"{_CONDITION}\(IOPATH\s*+{_PORT}\s*+({_NAME})\s*+{_VALUES}")
_CHECK = re.compile(
    rf"\((SETUP|HOLD)\s++(?:\(COND\s[^\n]*?)??(?:\((pos|neg)edge\s++)?({_NAME})[\s)]*+"
    rf"(?:\(COND\s[^\n]*?)?\((?:pos|neg)edge\s++{_NAME}[\s)]*+\(([^()]*+)\)"
)
_TIMESCALE = re.compile(r"\(TIMESCALE\s*([\d.]+)\s*([munpf]?s)\s*\)")
_SIDES = {"pos": (0,), "neg": (1,), "": (0, 1)}
_UNIT_PS = {"s": 1e12, "ms": 1e9, "us": 1e6, "ns": 1e3, "ps": 1.0, "fs": 1e-3}


@dataclass(frozen=True)
class Delays:
    """In picoseconds. `arcs_ps` has a rise and a fall for each arc of each cell's model, cell after cell.

    `wires_ps` and `samples_ps` have a (rise, fall) row for each load. The latter is the middle of the
    pin's setup-and-hold window, counted from the clock edge, and zero for a pin that has none.
    """

    arcs_ps: NDArray[np.float32]
    wires_ps: NDArray[np.float32]
    samples_ps: NDArray[np.float32]


def read_sdf(path: Path, circuit: Circuit) -> Delays:
    """Every arc and every wire of the circuit must have its delay: none is assumed."""
    reader = _Reader(circuit)
    try:
        for piece in _pieces(path):
            reader.read(piece)
        return reader.delays()
    except NetlistError as error:
        raise VerificationError(str(error)) from None
    except ValueError as error:
        raise VerificationError(f"{path}: {error}") from None


def _pieces(path: Path) -> Iterator[str]:
    """The file, cut only before a cell or a wire."""
    rest = ""
    for chunk in chunks(path):
        text = rest + chunk
        cut = max(text.rfind("(CELL\n"), text.rfind("(CELL "), text.rfind("(INTERCONNECT "), 0)
        if cut:
            yield text[:cut]
        rest = text[cut:]
    yield rest


@lru_cache(maxsize=1 << 16)
def _value(triple: str) -> float:
    """The typical of min:typ:max, or else the mean of those given, which is OpenSTA's typical."""
    parts = triple.split(":")
    if len(parts) == 3 and parts[1].strip():
        return float(parts[1])
    numbers = [float(part) for part in parts if part.strip()]
    return sum(numbers) / len(numbers) if numbers else nan


def _squeezed(condition: str | None) -> str:
    return "".join((condition or "").split())


def _match_arcs(model: Model, entries: Sequence[tuple[str, str, str]]) -> list[int]:
    """For each of the model's arcs, the index of its (condition, input, output) entry.

    OpenSTA writes one entry an arc, in the reverse of Liberty's order, and nothing else tells apart
    the inverting and the non-inverting arc of an XOR or a multiplexer. Where the counts differ, SDF's
    own rule holds: the last entry wins, and one without a condition covers them all.
    """
    written = [(_squeezed(condition), source, output) for condition, source, output in entries]
    wanted = [(_squeezed(arc.sdf_cond), arc.related_pin, output) for output, arc in model.arcs]
    chosen = []
    for a, key in enumerate(wanted):
        found = [i for i, entry in enumerate(written) if entry == key]
        if len(found) == wanted.count(key):
            chosen.append(found[-1 - wanted[:a].count(key)])
        elif found := found or [i for i, entry in enumerate(written) if entry == ("", *key[1:])]:
            chosen.append(found[-1])
        else:
            raise ValueError(f"a {model.name} has no delay from {key[1]} to {key[2]}")
    return chosen


class _Reader:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._unit_ps = 0.0
        self._cells = {name.replace("\\", ""): cell for cell, name in enumerate(circuit.instances)}
        self._ports: dict[str, int] = {
            name: int(load)
            for port, loads in circuit.outputs.items()
            for name, load in zip(circuit.bit_names[port], loads, strict=True)
        }
        self._divider = "."
        self._models: list[Model] = [circuit.models[model] for model in circuit.model_of.tolist()]
        self._first_load: list[int] = circuit.first_load.tolist()
        self._first_arc = circuit.starts([2 * len(model.arcs) for model in circuit.models])
        self._arcs = array("f", [nan]) * int(self._first_arc[-1])
        self._wires = array("f", [nan]) * (2 * len(circuit.source))
        self._checks = {kind: array("f", [-inf]) * len(self._wires) for kind in ("SETUP", "HOLD")}
        self._layouts: dict[tuple[str, tuple[tuple[str, str, str], ...]], list[int]] = {}

    def read(self, text: str) -> None:
        if not self._unit_ps:
            self._header(text)
        for name, rise, fall in _WIRE.findall(text):
            at = 2 * self._load(name.replace("\\", ""))
            self._wires[at], self._wires[at + 1] = _value(rise), _value(fall or rise)
        _, *parts = _CELL.split(text)
        for cell_type, name, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            if name:
                self._cell(cell_type, name.replace("\\", ""), body)

    def _header(self, text: str) -> None:
        if "(DELAYFILE" not in text:
            raise ValueError("it is not an SDF file")
        scale = _TIMESCALE.search(text)
        self._unit_ps = float(scale[1]) * _UNIT_PS[scale[2]] if scale else _UNIT_PS["ns"]
        if divider := re.search(r"\(DIVIDER\s*([./])", text):
            self._divider = divider[1]

    def _load(self, name: str) -> int:
        instance, _, pin = name.rpartition(self._divider)
        try:
            if not instance:
                return self._ports[pin]
            cell = self._cells[instance]
            return self._first_load[cell] + self._models[cell].inputs.index(pin)
        except (KeyError, ValueError):
            raise ValueError(f"a wire ends at {name}, which the netlist does not have") from None

    def _cell(self, cell_type: str, name: str, body: str) -> None:
        cell = self._cells.get(name)
        if cell is None or (model := self._models[cell]).name != cell_type:
            raise ValueError(f"the netlist has no {cell_type} named {name}")
        entries = _PATH.findall(body)
        key = (cell_type, tuple([entry[:3] for entry in entries]))
        if (layout := self._layouts.get(key)) is None:
            layout = self._layouts[key] = _match_arcs(model, key[1])
        at = int(self._first_arc[cell])
        for i in layout:
            _, _, _, rise, fall = entries[i]
            # An arc with one direction only is never chosen for the other, so that value is spare.
            self._arcs[at], self._arcs[at + 1] = _value(rise or fall), _value(fall or rise)
            at += 2
        if model.has_state:
            for kind, edge, pin, margin in _CHECK.findall(body):
                margins, load = self._checks[kind], self._load(f"{name}{self._divider}{pin}")
                for at in (2 * load + side for side in _SIDES[edge]):
                    margins[at] = max(margins[at], _value(margin))

    def delays(self) -> Delays:
        circuit = self._circuit
        arcs, wires = np.array(self._arcs, np.float32), np.array(self._wires, np.float32).reshape(-1, 2)
        setups, holds = (np.nan_to_num(self._checks[kind], neginf=0) for kind in ("SETUP", "HOLD"))
        wires[circuit.source < 2] = 0
        if len(missing := np.flatnonzero(np.isnan(arcs))):
            name = circuit.instances[int(np.searchsorted(self._first_arc, missing[0], "right")) - 1]
            raise ValueError(f"it has no delays for {name}; is it cut short, or from another netlist?")
        if len(missing := np.flatnonzero(np.isnan(wires).any(axis=1))):
            name = load_name(circuit, int(missing[0]))
            raise ValueError(
                f"it has no delay for the wire to {name}; is it cut short, or from another netlist?"
            )
        unit = np.float32(self._unit_ps)
        return Delays(arcs * unit, wires * unit, (holds - setups).reshape(-1, 2) / 2 * unit)
