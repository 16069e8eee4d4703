"""The whole step, on each kit and architecture, and with faults in the RTL or in what synthesis made."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from flow.errors import FlowError
from flow.signoff import equivalence
from flow.steps.signoff import Equivalence
from flow.tools.yosys import find_abc
from pdk_configs import PdkUnavailable, load_pdk, locate
from polar import Crc, DecoderSpec, NodeLimits, PolarCode, Quantization
from polarflow_io.programs import Tool
from rtl_gen import generate
from tests.steps import Target, layout_steps


def run(step, folder, **inputs):
    """Run a step on inputs given by the stems of their names, and return its outputs' folder."""
    (folder / "inputs").mkdir(parents=True)
    for name in step.inputs:
        (folder / "inputs" / name).symlink_to(
            inputs["netlist" if name.endswith(".vg") else name.partition(".")[0]]
        )
    step.run(folder)
    return folder / "outputs"


def prove(target, folder, files, **settings):
    step = target.step(Equivalence)
    step = replace(step, settings={**step.settings, **settings})
    return json.loads((run(step, folder, **files) / "equivalence.json").read_text())


@pytest.fixture
def routed_files(routed):
    return {
        "rtl": routed.find("rtl"),
        "mapping": routed.find("mapping.json"),
        "netlist": routed.find("tiny.vg"),
    }


def test_a_routed_netlist_in_a_folder_with_an_awkward_name(routed, routed_files, tmp_path):
    result = prove(routed.target, tmp_path / """my "runs" $HOME {é}; 'x'""", routed_files)
    assert (result["equivalent"], result["finding"]) == (True, "")
    assert result["registers"] == routed_files["netlist"].read_text().count("__dfxtp_")
    assert result["compared_points"] > result["solved_points"] > 0
    assert not re.search(r"\.(sv|v|cc):\d", routed_files["mapping"].read_text()), "the hints hold a path"


@pytest.mark.parametrize("kit", ["asap7", "osu018"])
def test_other_kits(layout, tmp_path, kit):
    """ASAP7's flip-flops invert, and OSU's kit has no clock gate or tie cell."""
    try:
        made = layout(kit)
    except PdkUnavailable as error:
        pytest.skip(str(error))
    made.run(layout_steps(made.target, "synth")[0])
    files = {
        "rtl": made.find("rtl"),
        "mapping": made.find("mapping.json"),
        "netlist": made.find("tiny.vg"),
    }
    assert prove(made.target, tmp_path, files)["finding"] == ""


def synthesize_and_prove(kit, top, folder):
    """The result for the RTL in `folder`, and what became of its registers."""
    rtl, target = folder / "rtl", Target(locate(load_pdk(kit)), top, 101)
    made = run(layout_steps(target, "synth")[0], folder / "synthesis", rtl=rtl)
    files = {"rtl": rtl, "mapping": made / "mapping.json", "netlist": made / f"{top}.vg"}
    return prove(target, folder / "proof", files), json.loads(files["mapping"].read_text())["registers"]


@pytest.mark.parametrize("architecture", ["paper", "compact"])
def test_list_decoders(outside_tools, pdk_root, tmp_path, architecture):
    """On IHP's kit, whose flip-flops all have a reset."""
    code = PolarCode(8, (0, 1, 2), systematic=False, crc=Crc(2, 0b11))
    spec = DecoderSpec(code, 2, Quantization.parse("4.3.0"), NodeLimits())
    generate(
        spec, tmp_path / "rtl", name="dut", architecture=architecture, initiation_interval=3, cycle_fo4=60
    )
    assert synthesize_and_prove("sg13g2", "dut", tmp_path)[0]["finding"] == ""


def test_registers_that_are_merged_constant_or_dead(outside_tools, pdk_root, repository, tmp_path):
    library = (repository / "rtl_gen" / "library" / f"pf_{name}.sv" for name in ("add", "parity", "register"))
    (tmp_path / "rtl").mkdir()
    top = Path(__file__).with_name("test_equivalence_spares.sv")
    sources = [Path(shutil.copy(file, tmp_path / "rtl")).name for file in (*library, top)]
    (tmp_path / "rtl" / "decoder.json").write_text(json.dumps({"sources": sources, "blocks": []}))
    result, fates = synthesize_and_prove("sky130hd", "spares", tmp_path)
    assert (result["finding"], result["registers"]) == ("", 1)
    dead, right, left, one, zero, twin, kept = (fates[f"first/q[{bit}]"] for bit in range(7))
    assert (dead, left, one, zero, twin, fates["second/q[0]"]) == ("first/q[0]", right, 1, 0, kept, 1)


@pytest.mark.parametrize(
    ("file", "right", "wrong", "finding"),
    [
        (
            "pf_control__tiny.sv",
            "rst_n ? load : {LATENCY{1'b0}}",
            "load",
            "pf_control__tiny as synthesized differs",
        ),
        (
            "pf_register__tiny.sv",
            "if (enable) q <= d",
            "q <= enable ? d : 'x",
            "pf_register__tiny as synthesized differs",
        ),
        ("pf_register__tiny.sv", "posedge clk", "negedge clk", "does not cover the RTL's $_DFF_N_"),
        ("pf_register__tiny.sv", "endmodule", "initial q = 0;\nendmodule", "initial value"),
        ("tiny.sv", ".enable(load_1)", ".enable(load_0)", "differs from the RTL at input enable of"),
    ],
)
def test_an_rtl_that_is_not_the_synthesized_one(routed, routed_files, tmp_path, file, right, wrong, finding):
    rtl = shutil.copytree(routed_files["rtl"], tmp_path / "rtl")
    text = (rtl / file).read_text()
    assert right in text
    (rtl / file).write_text(text.replace(right, wrong, 1))
    result = prove(routed.target, tmp_path / "proof", routed_files | {"rtl": rtl})
    assert result["equivalent"] is False
    assert finding in result["finding"]


def test_undecided_is_not_proven(routed, routed_files, tmp_path):
    result = prove(routed.target, tmp_path, routed_files, conflicts=[1])
    assert result["equivalent"] is False
    assert "is not proven: the solver reached its limit" in result["finding"]


def test_a_solver_that_says_nothing_proves_nothing(routed, routed_files, tmp_path, monkeypatch):
    prove(routed.target, tmp_path, routed_files, conflicts=[1])
    monkeypatch.setattr(equivalence, "find_abc", lambda: Tool("abc", "", "", Path(shutil.which("true"))))
    with pytest.raises(FlowError, match="ABC stopped before it had answered"):
        routed.target.step(Equivalence).execute(tmp_path, 1)


def test_a_native_yosys_brings_its_own_abc(outside_tools, tmp_path, monkeypatch):
    monkeypatch.delenv("POLARFLOW_NATIVE_TOOLS", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("flow.tools.yosys.lacks", lambda tool: [])
    for name, folder in (("yosys", "pyosys"), ("yosys-abc", tmp_path.name)):
        (tmp_path / name).write_text("#!/bin/sh\necho Yosys 0.99\n")
        (tmp_path / name).chmod(0o755)
        assert find_abc().path.parent.name == folder
