"""Latches in the flow: how they are timed and simulated, and what happens on a kit that has none."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from pdk_configs import PdkError, load_pdk, locate
from rtl_gen import write_constraints
from tests.steps import layout_steps, read_layout
from verification import VerificationError, simulate_netlist


def copy_of(layout, latched, **settings):
    made = layout(latches=True, **settings)
    made.files |= latched.files
    return made


def test_setup_is_to_the_opening_edge_and_hold_to_the_closing_one_before(layout, latched, tmp_path):
    assert not latched.results.failures
    made = copy_of(layout, latched)
    made.files["tiny.sdc"] = write_constraints(tmp_path, "tiny", **made.target.clock, latches=True)
    export = next(step for step in layout_steps(made.target, "synth") if step.name == "export")
    scripts = (*export.scripts[:-2], Path(__file__).with_name("latch_checks.tcl"))
    made.run(replace(export, scripts=scripts, inputs=(*export.inputs, "tiny.sdc"), products=()))
    found, period_ns = json.loads(made.find("export.json").read_text()), made.target.period_ns
    assert found["latches"] == made.find("tiny.vg").read_text().count("__dlxtp_") > 20
    assert found["setup_due_ns"] == pytest.approx(period_ns, abs=1e-3)
    assert found["hold_slack_ns"] == pytest.approx(period_ns / 2, abs=1)
    assert found["plain_slack_ns"] < 0 < found["setup_slack_ns"] == pytest.approx(found["sdc_slack_ns"])


def test_a_pulse_that_is_too_short_fails(layout, latched):
    assert json.loads(latched.find("export.json").read_text())["pulse_slack_ns"] > 4
    made = copy_of(layout, latched, clock_mhz=3000)
    for step in layout_steps(made.target, "route")[-3:]:
        made.run(step)
    failures = " ".join(read_layout(made.target, "route", made.find).failures)
    assert re.search(r"pulse is 0.\d+ ns too short at the typical corner", failures)


def test_a_short_pulse_at_another_corner_limits_its_fmax(latched, tmp_path):
    figures = json.loads(latched.find("timing_fast.json").read_text()) | {"pulse_slack_ns": -5}
    (tmp_path / "timing_fast.json").write_text(json.dumps(figures))
    found = read_layout(
        latched.target, "route", (latched.files | {"timing_fast.json": tmp_path / "timing_fast.json"}).get
    )
    assert found.timing.corners["fast"].fmax_mhz == pytest.approx(1000 / (1000 / 101 + 10))


def test_a_bit_that_misses_its_latch_is_named(latched, tmp_path):
    target, sdf = latched.target, latched.find("tiny.sdf").read_text()
    latency_ns = json.loads(latched.find("export.json").read_text())["clock_latency_ns"]

    def simulate(text):
        (tmp_path / "late.sdf").write_text(text)
        return simulate_netlist(
            latched.find("tiny.vg"),
            list(target.data.liberty_files("typical")),
            latched.find("rtl"),
            tmp_path / "work",
            frames=20,
            clock_period_ns=target.period_ns,
            clock_latency_ns=latency_ns,
            input_delay_ns=target.clock["io_delay_ns"],
            sdf=tmp_path / "late.sdf",
        )

    simulate(sdf)
    wire = re.search(r"\(INTERCONNECT \S+ (n0_8_f_p0\w+)/D .*", sdf)
    with pytest.raises(VerificationError, match="With its delays"):
        simulate(sdf.replace(wire[0], f"{wire[0].partition('/D ')[0]}/D (30:30:30))"))


def test_a_lossy_design_with_latches_passes_on_another_kit(run_metrics, tmp_path):
    changes = "list_size=2", "initiation_interval=5", "latches=true", "path_threshold=3", "node_bits.n4_4=3"
    metrics = run_metrics(
        tmp_path, "physical.pdk=asap7", *(f"decoder.{each}" for each in changes), to="synth"
    )
    assert metrics["decoder"]["latches"] and metrics["signoff"]["equivalent"]
    assert "DHLx1" in (tmp_path / "layout/tiny.v").read_text()
    assert (metrics["decoder"]["lossy"]["llr_bits"], metrics["decoder"]["lossy"]["loss_db"]) == (3, None)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ("physical.pdk=osu018", "the description of osu018 names no latch"),
        ("physical.clock_gating=false", "they need physical.clock_gating"),
        ("decoder.initiation_interval=4", "they save nothing at an initiation interval below 5"),
    ],
)
def test_flip_flops_stand_in_and_the_run_says_so(run_metrics, tmp_path, change, reason):
    metrics = run_metrics(tmp_path, "decoder.latches=true", "decoder.initiation_interval=5", change, to="rtl")
    assert not metrics["decoder"]["latches"] and not list(tmp_path.glob("rtl/pf_latch*"))
    assert metrics["notes"] == [f"Flip-flops stand in for the latches of decoder.latches, as {reason}."]


@pytest.mark.parametrize("cell", ["dlxtn_1", "dfxtp_1", "dlrtp_1", "buf_1"])
def test_a_kit_must_name_a_plain_latch(pdk_root, cell):
    pdk = load_pdk("sky130hd")
    cells = pdk.cells.model_copy(update={"latch": f"sky130_fd_sc_hd__{cell}"})
    with pytest.raises(PdkError, match=f"cells.latch: .*{cell} is not a plain latch"):
        locate(pdk.model_copy(update={"cells": cells}))
