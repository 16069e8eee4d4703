"""The SDC file of a decoder with latches, read by OpenSTA in a user's chip."""

import re
from pathlib import Path

import pytest

from flow.tools.openroad import find_openroad
from flow.tools.tcl import assignments
from pdk_configs import load_pdk, locate
from rtl_gen import write_constraints

HERE = Path(__file__).parent
SKETCH = HERE / "unmapped_gate.v"
PERIOD_NS = 20


@pytest.fixture
def timed(outside_tools, pdk_root, tmp_path):
    """OpenROAD's output, and for each check its slack and due time before and after the file is read."""
    data = locate(load_pdk("sky130hd"))
    write_constraints(tmp_path, "tiny", PERIOD_NS, 1, latches=True)

    def run(netlist, instances, clock="core"):
        given = {
            "lef": [data.root / name for name in data.pdk.lef],
            "liberty": data.liberty_files("typical")[0],
            "netlists": [netlist, HERE / "chip.v"],
            "clock": clock,
            "instances": instances,
        }
        (tmp_path / "run.tcl").write_text(assignments("given", given) + (HERE / "chip.tcl").read_text())
        said = find_openroad().run("-no_init", "-no_splash", "-exit", "run.tcl", cwd=tmp_path).stdout
        checks = {"before": {}, "after": {}}
        for _, when, pin, kind, *times in (row.split() for row in said.splitlines() if row[:6] == "timed "):
            checks[when][pin, kind] = tuple(map(float, times))
        return said, checks["before"], checks["after"]

    return run


def test_the_users_own_latch_and_ports_keep_their_slack(timed, latched):
    netlist, instances = latched.find("tiny.vg"), ["decoder", "spare[0].decoder"]
    said, before, after = timed(netlist, instances)
    assert after.keys() == before.keys(), said
    for check in ((pin, kind) for pin in ("decoder_seen/D", "launch/D", "seen") for kind in ("max", "min")):
        assert after[check] == before[check], check
    latches = re.findall(r"__dlxtp_\d (\w+)", netlist.read_text())
    assert len(latches) > 20
    for pin in (f"{instance}/{latch}/D" for instance in instances for latch in latches):
        assert before[pin, "max"][1] < PERIOD_NS / 2
        assert after[pin, "max"][1] == pytest.approx(PERIOD_NS, abs=1e-3)
        assert after[pin, "min"] == before[pin, "min"]


@pytest.mark.parametrize("clock", ["core", "system"])
def test_a_clock_gates_latch_and_another_instance_are_left_alone(timed, clock):
    said, before, after = timed(SKETCH, ["decoder"], clock)
    assert after.keys() == before.keys() >= {("decoder/gate_latch/D", "max")}, said
    assert [check for check in after if after[check] != before[check]] == [("decoder/value/D", "max")]


@pytest.mark.parametrize(
    ("instances", "message"),
    [([], "set tiny_instances to the decoder's"), (["decode"], "no clocked latch has a name under decode")],
)
def test_a_decoder_that_cannot_be_found_is_an_error(timed, instances, message):
    said, before, after = timed(SKETCH, instances)
    assert before and message in said and after in ({}, before)
