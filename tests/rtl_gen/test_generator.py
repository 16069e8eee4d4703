import json
import os
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from polar import Crc
from rtl_gen import ARCHITECTURES, generate
from rtl_gen.output_stage import crc_checks


def describe(spec, folder, **options):
    return json.loads(generate(spec, folder, name="dut", **options).read_text())


def test_the_papers_decoder_has_the_papers_shape(ga_spec, tmp_path):
    description = describe(ga_spec(512, 427), tmp_path, initiation_interval=20)
    assert description["latency_cycles"] == pytest.approx(0.54 * 468, rel=0.1)
    assert max(leaf["length"] for leaf in description["leaves"]) == 128
    assert sorted(path.name for path in tmp_path.glob("*.sv")) == sorted(description["sources"])


def test_figure_2_precomputes_g_and_gives_spc_two_cycles(ga_spec, tmp_path):
    blocks = describe(ga_spec(8, 4), tmp_path)["blocks"]
    cycle = {block["name"]: block["cycle"] for block in blocks}
    assert cycle["n0_8_f_p0"] == cycle["n0_8_g0"] == cycle["n0_8_g1"] == 1
    assert cycle["n4_4_spc_costs0_p1"] == cycle["n4_4_spc_least0_p1"] + 1 == cycle["n4_4_spc_sort0"] - 1


def test_one_path_needs_no_path_selection(ga_spec, tmp_path):
    kinds = Counter(block["kind"] for block in describe(ga_spec(64, 40, 1), tmp_path)["blocks"])
    assert kinds["g"] > 0
    assert kinds["path_selection"] == 0


def test_a_slower_clock_shortens_the_compact_pipeline(ga_spec, tmp_path):
    fast, slow = (
        describe(ga_spec(32, 20), tmp_path / str(fo4), architecture="compact", cycle_fo4=fo4)
        for fo4 in (60, 200)
    )
    assert slow["latency_cycles"] < fast["latency_cycles"]


@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_the_same_arguments_give_the_same_bytes_in_any_process(
    outside_tools, ga_spec, tmp_path, architecture
):
    script = (
        "import json, sys, polar, rtl_gen; spec = polar.DecoderSpec.from_dict(json.loads(sys.argv[1]));"
        "rtl_gen.generate(spec, sys.argv[2], name='dut', architecture=sys.argv[3], cycle_fo4=100)"
    )
    spec = json.dumps(ga_spec(32, 16, 4, crc=Crc(4, 3)).to_dict())
    for seed in "12":
        command = [sys.executable, "-P", "-c", script, spec, tmp_path / seed, architecture]
        subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": seed})
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / seed).iterdir()} for seed in "12")
    assert "dut.sv" in first
    assert first == second


@pytest.mark.parametrize("systematic", [True, False])
def test_the_crc_checks_pass_exactly_the_encoded_messages(ga_spec, systematic):
    code = ga_spec(16, 4, crc=Crc(3, 0b011), systematic=systematic).code

    def words(code):
        messages = (np.arange(2**code.k)[:, None] >> np.arange(code.k) & 1).astype(np.uint8)
        return {sum(int(bit) << at for at, bit in enumerate(word)) for word in code.encode(messages)}

    checks = crc_checks(code)
    every_word = words(replace(code, crc=None))
    assert {word for word in every_word if not any((word & c).bit_count() % 2 for c in checks)} == words(code)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"quantization": None}, {}, "fixed point"),
        ({"list_size": 16}, {}, "list_size"),
        ({}, {"initiation_interval": 0}, "initiation_interval"),
        ({}, {"architecture": "compact"}, "cycle_fo4"),
        ({}, {"architecture": "tiny"}, "architecture"),
        ({}, {"without": ["magic"]}, "magic"),
        ({}, {"name": "a; endmodule"}, "identifier"),
        ({}, {"name": "pf_f"}, "pf_"),
    ],
)
def test_bad_arguments_are_named_and_write_nothing(ga_spec, tmp_path, changes, options, message):
    with pytest.raises(ValueError, match=message):
        generate(replace(ga_spec(8, 4), **changes), tmp_path / "rtl", **({"name": "dut"} | options))
    assert not (tmp_path / "rtl").exists()
