"""Clock gates and latches that a library spells in its own way, in synthesis, the proof and a whole run."""

import pytest
import yaml

from flow.physical.netlist import Netlist
from flow.physical.simplify import simplify
from flow.signoff.proof.behaviour import PLAIN_CLOCK_GATE, YOSYS_CELLS, NotProven, behaviour_of
from flow.signoff.proof.comparison import Comparison
from flow.signoff.proof.network import OWN, Instance, Network
from pdk_configs.liberty import read_liberty

LIBERTY = """library (ours) {
  cell (LATCH) {
    latch (S, SN) { enable : "G"; data_in : "!D"; }
    pin (D, G) { direction : input; } pin (Q) { direction : output; function : "SN"; }
  }
  cell (GATE) {
    clock_gating_integrated_cell : latch_posedge_postcontrol;
    latch (S, SN) { enable : "!CK"; data_in : "E"; }
    pin (CK) { direction : input; clock_gate_clock_pin : true; }
    pin (E) { direction : input; clock_gate_enable_pin : true; }
    pin (T) { direction : input; clock_gate_test_pin : true; }
    pin (G) { direction : output; clock_gate_out_pin : true; function : "CK & (S | T)"; }
  }
  cell (NAND) {
    area : 3; pin (A, B) { direction : input; } pin (Y) { direction : output; function : "!(A B)"; }
  }
  cell (SMALL) { area : 1; pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; } }
  cell (LARGE) { area : 2; pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; } }
}"""
CLOCK, ENABLE, DATA, PULSE, OUT = range(2, 7)


def read(folder, text=LIBERTY):
    (folder / "cells.lib").write_text(text)
    return read_liberty(folder / "cells.lib")


def open_claims(library, gate_inputs=(CLOCK, ENABLE, 0)):
    """What is left to prove of the library's gate and latch, against the RTL's."""

    def network(gate, inputs, latch):
        cells = [Instance("gate", gate, list(inputs), [PULSE]), Instance("bit", latch, [PULSE, DATA], [OUT])]
        return Network(7, cells, {(OWN, "in"): [CLOCK, ENABLE, DATA]}, {(OWN, "out"): [OUT]})

    rtl = network(PLAIN_CLOCK_GATE, (CLOCK, ENABLE), YOSYS_CELLS["$_DLATCH_P_"])
    gate, latch = (behaviour_of(library.cells[name]) for name in ("GATE", "LATCH"))
    comparison = Comparison(rtl, network(gate, gate_inputs, latch), {"bit": "bit"}, [CLOCK])
    return [claim.subject for claim in comparison.claims]


def test_a_latch_that_stores_the_inverse_is_proven_and_one_that_shows_it_is_not(tmp_path):
    assert open_claims(read(tmp_path)) == []
    assert open_claims(read(tmp_path, LIBERTY.replace('"SN"', '"S"'))) == ["output out"]


def test_a_test_pin_that_bypasses_the_latch_cannot_be_the_enable(tmp_path):
    with pytest.raises(NotProven, match="test pin of clock gate gate is not tied low"):
        open_claims(read(tmp_path), (CLOCK, 0, ENABLE))


def one_cell(library, kind, **connections):
    ports = {"a": {"direction": "input", "bits": [2]}, "y": {"direction": "output", "bits": [3]}}
    cells = {"cell": {"type": kind, "connections": {pin: [net] for pin, net in connections.items()}}}
    return Netlist({"top": {"ports": ports, "cells": cells}}, "top", library)


@pytest.mark.parametrize("level", [0, 1])
def test_a_constant_comes_through_a_latch_that_stores_the_inverse(tmp_path, level):
    netlist = one_cell(read(tmp_path), "LATCH", G=2, D=str(level), Q=3)
    simplify(netlist)
    assert (netlist.gates, netlist.find(netlist.outputs["y"][0])) == ([], level)


def test_simplifying_adds_only_an_inverter_that_is_in_use(tmp_path):
    library = read(tmp_path, LIBERTY.replace("area : 1;", "area : 1; dont_use : true;"))
    netlist = one_cell(library, "NAND", A=2, B="1", Y=3)
    simplify(netlist)
    assert [gate.cell.name for gate in netlist.gates] == ["LARGE"]


@pytest.fixture
def gf180(pdk_root, tmp_path):
    """Its gate's state table has a bit and its complement, and its latch stores the inverse."""
    root, library = pdk_root / "lambdapdk/gf180", "gf180mcu_fd_sc_mcu7t5v0"
    if not root.is_dir():
        pytest.skip("SC_PDK_ROOT has no lambdapdk/gf180")
    liberty = f"libs/{library}/nldm/{library}__tt_025C_5v00.lib.gz"
    kit = {
        "name": "mine",
        "node_nm": 180,
        "root": str(root),
        "default_corner": "tt",
        "corners": {"tt": {"liberty": [liberty], "supply_v": 5}},
        "lef": ["base/apr/gf180mcu_5LM_1TM_9K_7t_tech.lef", f"libs/{library}/lef/{library}.lef"],
        "site": "GF018hv5v_mcu_sc7",
        "margin_um": 10,
        "cells": {
            "buffer": f"{library}__buf_2",
            "tie_high": {"cell": f"{library}__tieh", "pin": "Z"},
            "tie_low": {"cell": f"{library}__tiel", "pin": "ZN"},
            "clock_buffers": {f"{library}__clkbuf_4": 150},
            "leaf_clock_buffer": f"{library}__clkbuf_4",
            "clock_gates": {f"{library}__icgtp_2": 100},
            "latch": f"{library}__latq_1",
        },
        "routing": {
            "layers": {
                f"Metal{i}": {"resistance_ohm_per_um": 0.3, "capacitance_ff_per_um": 0.15} for i in (1, 2, 3)
            },
            **dict.fromkeys(("lowest_layer", "signal_layer", "vertical_pins"), "Metal2"),
            **dict.fromkeys(("clock_layer", "horizontal_pins"), "Metal3"),
        },
        "power_grid": {
            "power_pins": ["VDD"],
            "ground_pins": ["VSS"],
            "rails": [{"layer": "Metal1", "width_um": 0.6}],
            "straps": [{"layer": "Metal2", "width_um": 2, "pitch_um": 56}],
        },
    }
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(kit, sort_keys=False))
    return tmp_path / "mine.yaml"


def test_gf180s_gate_and_latch_are_synthesized_proven_simulated_and_measured(gf180, run_metrics, tmp_path):
    settings = ("decoder.latches=true", "decoder.initiation_interval=5", "physical.clock_mhz=25")
    run = run_metrics(tmp_path / "out", f"physical.pdk={gf180}", *settings, to="synth")
    netlist = (tmp_path / "out/layout/tiny.v").read_text()
    assert netlist.count("__latq_") > 20 and netlist.count("__icgtp_") > 2
    assert run["signoff"]["equivalent"] is True
    assert run["verification"]["netlist_frames"] >= 20 and run["verification"]["netlist_mismatches"] == 0
    assert run["power"]["annotated_fraction"] == 1 and 0 < run["power"]["clock_mw"] < run["power"]["total_mw"]
    assert run["technology"]["nand2_um2"] == pytest.approx(5 * 0.56 * 3.92)  # five sites
