"""A netlist whose cells are the simulator's models."""

from pdk_configs.liberty import Library
from pdk_configs.netlist.verilog import Netlist
from pdk_configs.netlist.wiring import Wiring, wire
from verification.gates.models import Model, build_model

Circuit = Wiring[Model]


def build_circuit(netlist: Netlist, library: Library) -> Circuit:
    return wire(netlist, library, build_model)
