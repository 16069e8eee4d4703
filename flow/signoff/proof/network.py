"""Cells on numbered nets, and where they come from: a module, a whole hierarchy, or the last netlist.

A hierarchy is read and flattened here with none of synthesis's code, so that no fault can cancel out.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from flow.signoff.proof.behaviour import (
    PLAIN_CLOCK_GATE,
    YOSYS_CELLS,
    Behaviour,
    Kind,
    NotProven,
    behaviour_of,
)
from pdk_configs.liberty import Cell, Library
from pdk_configs.netlist.nets import wire_names
from pdk_configs.netlist.reading import NetlistError
from pdk_configs.netlist.verilog import read_netlist
from pdk_configs.netlist.wiring import wire

OWN = ""
Terminal = tuple[str, str]
"""A submodule's instance name, or OWN, and a port."""


class Instance(NamedTuple):
    name: str
    behaviour: Behaviour
    inputs: list[int]
    outputs: list[int]


@dataclass
class Network:
    """Nets 0 and 1 are the constants, and a net that nothing drives may have any value.

    Submodules are left out: their outputs count among the `inputs`, and their inputs among the `outputs`.
    `wires` gives the register behind each of the RTL's names for one.
    """

    nets: int = 2
    cells: list[Instance] = field(default_factory=list)
    inputs: dict[Terminal, list[int]] = field(default_factory=dict)
    outputs: dict[Terminal, list[int]] = field(default_factory=dict)
    submodules: dict[str, str] = field(default_factory=dict)
    wires: dict[str, str] = field(default_factory=dict)

    @property
    def registers(self) -> list[Instance]:
        return [cell for cell in self.cells if cell.behaviour.is_register]

    def ports(self) -> set[tuple[str, str, int]]:
        """The name, direction and width of each of its own ports."""
        ways = {"input": self.inputs, "output": self.outputs}
        return {
            (port, way, len(nets))
            for way, terminals in ways.items()
            for (instance, port), nets in terminals.items()
            if instance == OWN
        }


def from_module(
    modules: Mapping[str, Any], name: str, behaviour: Callable[[str], Behaviour], unknown: int | None = None
) -> Network:
    """One module of Yosys's JSON. An x is the net `unknown`, or by default a new one each time."""
    module, network, fresh = modules[name], Network(), count(2)
    numbers: dict[int | str, int] = {"0": 0, "1": 1}
    if unknown is not None:
        numbers |= {"x": unknown, "z": unknown}

    def nets(bits: list[int | str], width: int) -> list[int]:
        if not bits:
            return [next(fresh) for _ in range(width)]
        if len(bits) != width:
            raise NotProven(f"A port of {width} bits is given {len(bits)} in module {name}.")
        for bit in bits:
            if bit not in numbers and isinstance(bit, int):
                numbers[bit] = next(fresh)
        return [numbers[bit] if bit in numbers else next(fresh) for bit in bits]

    def connect(instance: str, ports: Mapping[str, Any], bits: Mapping[str, Any]) -> None:
        for port, declared in ports.items():
            if declared["direction"] not in ("input", "output"):
                raise NotProven(f"The proof does not cover the bidirectional port {port}.")
            drives = (declared["direction"] == "input") == (instance == OWN)
            terminals = network.inputs if drives else network.outputs
            terminals[instance, port] = nets(bits.get(port, []), len(declared["bits"]))

    connect(OWN, module["ports"], {port: declared["bits"] for port, declared in module["ports"].items()})
    names: dict[int, list[str]] | None = None
    for instance, cell in module["cells"].items():
        pins = cell["connections"]
        if cell["type"] in modules:
            if instance == OWN:
                raise NotProven(f"A submodule of {name} has no name.")
            network.submodules[instance] = cell["type"]
            connect(instance, modules[cell["type"]]["ports"], pins)
            continue
        model = behaviour(cell["type"])
        if model.is_register:
            wires = cell.get("wires")
            if wires is None:
                names = wire_names(module) if names is None else names
                wires = names.get(pins[model.outputs[0]][0], [])
                instance = min(wires, default=instance)
            network.wires |= dict.fromkeys(wires, instance)
        inputs, outputs = (
            [nets(pins.get(pin, []), 1)[0] for pin in side] for side in (model.inputs, model.outputs)
        )
        network.cells.append(Instance(instance, model, inputs, outputs))
    network.nets = next(fresh)
    return network


def join_clock_gates(network: Network) -> None:
    """The RTL spells out a clock gate: a latch open on the low clock, read only by an AND with that clock."""
    latches = {
        cell.outputs[0]: cell for cell in network.cells if cell.behaviour is YOSYS_CELLS["$_DLATCH_N_"]
    }
    if not latches:
        return
    readers = Counter(net for cell in network.cells for net in cell.inputs)
    readers.update(net for nets in network.outputs.values() for net in nets)
    joined = set()
    for index, cell in enumerate(network.cells):
        for net, clock in (cell.inputs, cell.inputs[::-1]) if cell.behaviour is YOSYS_CELLS["$_AND_"] else ():
            if (latch := latches.get(net)) and latch.inputs[0] == clock and readers[net] == 1:
                network.cells[index] = Instance(cell.name, PLAIN_CLOCK_GATE, latch.inputs, cell.outputs)
                joined.add(latch.name)
    network.cells = [cell for cell in network.cells if cell.name not in joined]
    network.wires = {rtl: name for rtl, name in network.wires.items() if name not in joined}


def flatten(modules: Mapping[str, Network], top: str) -> Network:
    """The hierarchy under `top`, whose cells are named by their paths. Each net must have one driver."""
    places: list[tuple[str, Network, int]] = []
    sinks: list[int] = []
    sources: list[int] = []
    total = 0

    def place(path: str, module: Network) -> int:
        nonlocal total
        base, total = total, total + module.nets
        places.append((path, module, base))
        sinks.extend((base, base + 1))
        sources.extend((0, 1))
        for instance, kind in module.submodules.items():
            inner = modules[kind]
            inner_base = place(f"{path}{instance}/", inner)
            for (owner, port), nets in inner.inputs.items():
                if owner == OWN:
                    sinks.extend([inner_base + net for net in nets])
                    sources.extend([base + net for net in module.outputs[instance, port]])
            for (owner, port), nets in inner.outputs.items():
                if owner == OWN:
                    sinks.extend([base + net for net in module.inputs[instance, port]])
                    sources.extend([inner_base + net for net in nets])
        return base

    place("", modules[top])
    driver = np.arange(total)
    driver[sinks] = sources
    # Each round doubles the reach. A ring of wires ends on one of its own nets, which no cell drives.
    for _ in range(total.bit_length()):
        driver = driver[driver]
    roots, numbers = np.unique(driver, return_inverse=True)
    number: list[int] = numbers.tolist()
    flat = Network(len(roots))
    for path, module, base in places:
        for name, behaviour, inputs, outputs in module.cells:
            inputs, outputs = [number[base + net] for net in inputs], [number[base + net] for net in outputs]
            flat.cells.append(Instance(path + name, behaviour, inputs, outputs))
    flat.inputs, flat.outputs = (
        {key: [number[net] for net in nets] for key, nets in terminals.items() if key[0] == OWN}
        for terminals in (modules[top].inputs, modules[top].outputs)
    )
    return flat


def from_netlist(file: Path, library: Library) -> Network:
    """A flat Verilog netlist, in which every input of a cell must have exactly one driver."""
    try:
        netlist = read_netlist(file)
        wiring = wire(netlist, library, _behaviour_in_layout)
    except NetlistError as error:
        raise NotProven(f"The netlist is faulty: {str(error).replace(str(file), file.name)}.") from None
    if both_ways := [name for name, port in netlist.ports.items() if port.direction == "inout"]:
        raise NotProven(f"The proof does not cover the bidirectional port {both_ways[0]}.")
    network = Network(wiring.signals)
    network.inputs = {(OWN, port): signals.tolist() for port, signals in wiring.inputs.items()}
    network.outputs = {(OWN, port): wiring.source[loads].tolist() for port, loads in wiring.outputs.items()}
    for name, behaviour, inputs, outputs in wiring.cells():
        if outputs:
            network.cells.append(Instance(name, behaviour, inputs, list(outputs)))
    return network


def _behaviour_in_layout(cell: Cell) -> Behaviour:
    """Diodes, taps and fillers drive nothing, so the proof need not cover them."""
    if cell.outputs:
        return behaviour_of(cell)
    return Behaviour(Kind.LOGIC, tuple(pin.name for pin in cell.inputs), ())
