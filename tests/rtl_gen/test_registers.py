"""Latches, and registers that rest. Without each rule, the RTL differs from the model."""

import json
import re
from dataclasses import replace

import pytest

from polar import NodeLimits
from rtl_gen import generate, registers
from verification import VerificationError, check_rtl


@pytest.fixture
def build(outside_tools, ga_spec, tmp_path):
    def build(threshold=None, **options):
        spec = replace(ga_spec(32, 20, max_node=NodeLimits(None, None, None)), path_threshold=threshold)
        generate(spec, tmp_path / "rtl", name="dut", initiation_interval=5, **options)
        return (tmp_path / "rtl/dut.sv").read_text()

    return build


def check(folder):
    return check_rtl(folder / "rtl", folder / "work", frames=60).mismatches


def test_only_the_ports_register_is_of_flip_flops(build, tmp_path):
    text = build(latches=True)
    assert re.findall(r"pf_register__dut #\S+ (\w+)", text) == ["channel_llr_r1"]
    widths = re.findall(r"pf_(?:latch|register)__dut #\(\.WIDTH\((\d+)", text)
    assert json.loads((tmp_path / "rtl/decoder.json").read_text())["register_bits"] == sum(map(int, widths))
    assert check(tmp_path) == 0


def test_a_latch_needs_its_spare_cycle(build, tmp_path, monkeypatch):
    monkeypatch.setattr("rtl_gen.generator.hold_cycles", lambda interval, latches: interval)
    build(latches=True)
    with pytest.raises(VerificationError, match="differs from the model"):
        check(tmp_path)


def test_only_the_second_paths_registers_rest(build, tmp_path):
    resting = re.findall(r"(\w+) \(\n.*\n +\.enable\(load_\d+_if_\w+\),\n +\.d", build(threshold=5))
    assert len(resting) > 5 and all("_p1" in name for name in resting)
    assert check(tmp_path) == 0


def test_a_register_of_the_best_path_may_not_rest(build, tmp_path, monkeypatch):
    def everything(graph):
        live = next(operation.live for operation in graph.operations if operation.live)
        return {signal: live for operation in graph.operations for signal in operation.writes()}

    monkeypatch.setattr(registers, "_live_bits", everything)
    build(threshold=5)
    with pytest.raises(VerificationError, match="differs from the model"):
        check(tmp_path)
