"""A netlist bound to its library, as flat arrays."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from pdk_configs.liberty import Cell, Library
from pdk_configs.netlist.nets import FLOATING, HIGH, LOW
from pdk_configs.netlist.reading import NetlistError
from pdk_configs.netlist.verilog import Netlist

Indices = NDArray[np.int32]

_SUPPLY = re.compile(r"v(dd|ss|pwr|gnd|pb|nb)\w*|gnd", re.IGNORECASE)


class Pins(Protocol):
    """A model of a cell names the cell's signal pins, in the order in which it wants their nets."""

    @property
    def inputs(self) -> tuple[str, ...]: ...
    @property
    def outputs(self) -> tuple[str, ...]: ...


ModelT = TypeVar("ModelT", bound=Pins)


@dataclass(frozen=True)
class Wiring(Generic[ModelT]):
    """Cell c has model `models[model_of[c]]`. Its outputs drive the *signals* from `first_signal[c]` on,
    and its inputs are the *loads* from `first_load[c]` on. Load l listens to signal `source[l]`.

    Signals 0 and 1 are the constants, and the input ports follow. The output ports are the last loads.
    `inputs` holds each input port's signals, `outputs` each output port's loads, and `bit_names` the
    names of their bits, all from the least significant bit.
    """

    top: str
    instances: list[str]
    models: list[ModelT]
    model_of: Indices
    first_signal: Indices
    first_load: Indices
    source: Indices
    inputs: dict[str, Indices]
    outputs: dict[str, Indices]
    bit_names: dict[str, list[str]]

    @property
    def signals(self) -> int:
        return int(self.first_signal[-1])

    def starts(self, sizes: list[int]) -> Indices:
        """Where each cell's entries start, and the last one's end, given their number for each model."""
        return _starts(np.array(sizes, np.int32)[self.model_of])

    def cells(self) -> Iterator[tuple[str, ModelT, list[int], range]]:
        """Each instance's name, its model, and the signals at its inputs and at its outputs."""
        source, loads, signals = self.source.tolist(), self.first_load.tolist(), self.first_signal.tolist()
        for cell, (name, model) in enumerate(zip(self.instances, self.model_of.tolist(), strict=True)):
            inputs = source[loads[cell] : loads[cell + 1]]
            yield name, self.models[model], inputs, range(signals[cell], signals[cell + 1])


def wire(netlist: Netlist, library: Library, build_model: Callable[[Cell], ModelT]) -> Wiring[ModelT]:
    """Every input of a cell and every output port must have exactly one driver."""
    kinds = {name: _cell(name, netlist, library) for name in sorted({name for name, _ in netlist.shapes})}
    models, order = [build_model(cell) for cell in kinds.values()], {name: i for i, name in enumerate(kinds)}
    model_of = np.array([order[name] for name, _ in netlist.shapes], np.int32)[netlist.shape_of]
    ports_in = {name: port.nets for name, port in netlist.ports.items() if port.direction == "input"}
    ports_out = {name: port.nets for name, port in netlist.ports.items() if port.direction == "output"}

    signal_nets = [LOW, HIGH, *(net for nets in ports_in.values() for net in nets)]
    probe_nets = [net for nets in ports_out.values() for net in nets]
    first_signal = _starts(np.array([len(m.outputs) for m in models], np.int32)[model_of]) + len(signal_nets)
    first_load = _starts(np.array([len(m.inputs) for m in models], np.int32)[model_of])
    driven = np.full(first_signal[-1], FLOATING, np.int32)
    heard = np.full(first_load[-1] + len(probe_nets), FLOATING, np.int32)
    driven[: len(signal_nets)], heard[first_load[-1] :] = signal_nets, probe_nets
    for shape, (name, pins) in enumerate(netlist.shapes):
        model, power_pins = models[order[name]], kinds[name].power_pins
        cells = np.flatnonzero(netlist.shape_of == shape)
        for i, pin in enumerate(pins):
            nets = netlist.nets[netlist.first_net[cells] + i]
            if pin in model.inputs:
                heard[first_load[cells] + model.inputs.index(pin)] = nets
            elif pin in model.outputs:
                driven[first_signal[cells] + model.outputs.index(pin)] = nets
            elif pin not in power_pins and not _SUPPLY.fullmatch(pin) and (nets != FLOATING).any():
                raise NetlistError(f"{netlist.instances[cells[0]]}: cell {name} has no pin {pin}")

    drivers = np.bincount(driven[driven != FLOATING])
    if drivers.max() > 1:
        raise NetlistError(f"net {netlist.net_names[drivers.argmax()]} has {drivers.max()} drivers")
    signal_of = np.full(len(netlist.net_names), -1, np.int32)
    signal_of[driven] = np.arange(len(driven))
    signal_of[FLOATING] = -1
    wiring = Wiring(
        top=netlist.top,
        instances=netlist.instances,
        models=models,
        model_of=model_of,
        first_signal=first_signal,
        first_load=first_load,
        source=signal_of[heard],
        inputs=_numbered(ports_in, HIGH + 1),
        outputs=_numbered(ports_out, int(first_load[-1])),
        bit_names={name: port.names for name, port in netlist.ports.items()},
    )
    if len(floating := np.flatnonzero(wiring.source < 0)):
        raise NetlistError(
            f"nothing drives {load_name(wiring, int(floating[0]))} ({len(floating)} such pins in all)"
        )
    return wiring


def load_name(wiring: Wiring[ModelT], load: int) -> str:
    if load >= wiring.first_load[-1]:
        names = [name for port in wiring.outputs for name in wiring.bit_names[port]]
        return names[load - int(wiring.first_load[-1])]
    cell = int(np.searchsorted(wiring.first_load, load, "right")) - 1
    pin = wiring.models[wiring.model_of[cell]].inputs[load - int(wiring.first_load[cell])]
    return f"{wiring.instances[cell]}/{pin}"


def _cell(name: str, netlist: Netlist, library: Library) -> Cell:
    if name in library.cells:
        return library.cells[name]
    if any(not _SUPPLY.fullmatch(pin) for cell, pins in netlist.shapes if cell == name for pin in pins):
        raise NetlistError(
            f"cell {name} is in none of the Liberty files; the netlist must be flat and mapped"
        )
    # Taps and fillers have no signal pin, and often no Liberty description.
    return Cell(name, area=0, pins={}, power_pins=(), storage=(), clock_gate=None, dont_use=False)


def _starts(sizes: Indices) -> Indices:
    return np.concatenate(([0], np.cumsum(sizes))).astype(np.int32)


def _numbered(ports: dict[str, list[int]], first: int) -> dict[str, Indices]:
    numbered = {}
    for name, nets in ports.items():
        numbered[name] = np.arange(first, first + len(nets), dtype=np.int32)
        first += len(nets)
    return numbered
