"""Sign-off shares the netlist reader with the simulator and with synthesis, and nothing more."""

import pytest

from flow.physical.netlist import Netlist
from flow.signoff.proof.behaviour import NotProven, behaviour_of
from flow.signoff.proof.comparison import Comparison
from flow.signoff.proof.network import flatten, from_module, from_netlist
from flow.store.code import code_files
from pdk_configs.liberty import read_liberty


def module(inputs, outputs, **cells):
    ports = {name: {"direction": "input", "bits": [bit]} for name, bit in inputs.items()}
    ports |= {name: {"direction": "output", "bits": [bit]} for name, bit in outputs.items()}
    return {"ports": ports, "cells": cells, "single_bit_vectors": []}


def cell(kind, **pins):
    return {"type": kind, "connections": {pin: [bit] for pin, bit in pins.items()}}


# y = !(a & c), where a passes through a module that is only a wire.
MODULES = {
    "through": module({"i": 2}, {"o": 2}),
    "top": module(
        {"a": 2, "b": 3, "c": 4}, {"y": 5}, t=cell("through", i=2, o=6), g=cell("NAND", A=6, B=4, Y=5)
    ),
}


@pytest.fixture
def library(repository):
    return read_liberty(repository / "tests/verification/cells.lib")


@pytest.mark.parametrize("step", ["flow.signoff.lvs", "flow.signoff.equivalence", "flow.physical.synthesis"])
def test_an_edit_of_a_simulator_repeats_no_step_of_sign_off(step):
    files = code_files(step)
    assert [name for name in files if name.startswith("verification/")] == []
    assert "pdk_configs/netlist/nets.py" in files


def test_the_proof_runs_none_of_synthesis():
    assert [name for name in code_files("flow.signoff.proof.stages") if "flow/physical/" in name] == []


@pytest.mark.parametrize(("slip", "differences"), [(0, []), (1, ["output y"])])
def test_a_fault_in_the_shared_joining_of_nets_does_not_cancel_out(
    library, tmp_path, monkeypatch, slip, differences
):
    """The fault joins the next net, which gives a sound netlist that reads b for a."""
    shared = next(kind for kind in Netlist.__mro__ if "join" in vars(kind))
    join = shared.join
    monkeypatch.setattr(shared, "join", lambda nets, one, other: join(nets, one + slip, other))

    netlist = Netlist(MODULES, "top", library)
    for gate in netlist.gates:
        gate.inputs = [netlist.find(net) for net in gate.inputs]
    (tmp_path / "top.v").write_text("".join(netlist.verilog()))
    modules = {
        name: from_module(MODULES, name, lambda kind: behaviour_of(library.cells[kind])) for name in MODULES
    }
    comparison = Comparison(flatten(modules, "top"), from_netlist(tmp_path / "top.v", library), {}, ())
    assert [claim.subject for claim in comparison.claims] == differences


def test_the_proof_refuses_a_cell_in_its_own_words(library, tmp_path):
    (tmp_path / "top.v").write_text("module m (); input a; output y; TRI g (.A(a), .E(a), .Y(y)); endmodule")
    with pytest.raises(NotProven, match="The proof does not cover cell type TRI: it has a three-state"):
        from_netlist(tmp_path / "top.v", library)
