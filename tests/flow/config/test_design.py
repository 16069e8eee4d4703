from typing import get_args

import pytest

import polar
import rtl_gen
from flow.config import Design, Stage, load_design
from flow.config.decoder import Decoder
from flow.config.measurement import Report
from flow.errors import ConfigError
from reports.scaling import METHODS


def test_the_defaults_are_the_papers(load, repository):
    assert (
        load(text="name: polar_512_427\ncode: {n: 512, k: 427}").spec()
        == (paper := load_design(repository / "flow/decoder.yaml")).spec()
    )
    defaults = load()
    assert (defaults.decoder, defaults.physical.clock_mhz) == (paper.decoder, 101)
    assert defaults.spec().code.frozen == (0, 1, 2, 4)  # The paper's Fig. 2.


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("code.n=24", "code.n must be a power of two, got 24"),
        ("code.n=4", "code.n must be from 8 to the limit of 2048"),
        ("code.n=4096", "code.n must be from 8 to the limit of 2048"),
        ("code.k=0", "code.k must be from 1 to code.n (8), got 0"),
        ("code.k=9", "code.k must be from 1 to code.n (8), got 9"),
        ("code.crc={bits: 5, poly: 0x5}", "code.crc.bits plus code.k must be at most code.n"),
        ("code.crc={bits: 3, poly: 0x1B}", "code.crc.poly must be from 0x1 to 0x7"),
        ("code.construction.sigma=0,5", "with a decimal comma: write 0.5"),
        ("code.construction={sigma: 1, ebn0_db: 2}", "ebn0_db cannot be given together with sigma"),
        ("code.construction.method=file", "path and format are required with method file"),
        ("code.construction.path=frozen.txt", "path does not apply to method ga"),
        ("decoder.quantization=6.5", "decoder.quantization is malformed"),
        ("decoder.quantization=5.6.0", "Qc <= Qi"),
        ("decoder.quantization=float", "only sc fer takes float"),
        ("decoder.list_size=3", "decoder.list_size must be one of 1, 2, 4, 8, 16, 32"),
        ("decoder.list_size=16", "decoder.list_size must be 1, 2, 4 or 8 in hardware"),
        ("decoder.listsize=4", "decoder.listsize is an unknown key; did you mean list_size?"),
        ("list_size=4", "did you mean decoder.list_size?"),
        ("decoder.initiation_interval=0", "decoder.initiation_interval must be at least 1"),
        ("decoder.without=chaining", "applies to architecture compact only"),
        ("physical.pdk=sky130", "did you mean sky130hd?"),
        ("physical.pdk=absent.yaml", "absent.yaml: no such file"),
        ("physical.corner=tepid", "physical.corner must be one of"),
        ("physical.utilization=60", "for 60% write 0.6"),
        ("verification.frames=100001", "verification.frames must be at most 100,000"),
        ("power.frames=1e9", "power.frames must be at most 100,000"),
        ("version=2", "version must be 1"),
        ("name=../up", "name must hold only ASCII letters"),
        ("name=2fast", "not start with a digit"),
        ("name=module", "name must not be a Verilog keyword"),
        ("name=pf_add", "name must not start with pf_"),
        (f"name={'a' * 65}", "name must have 1 to 64 characters"),
        ("decoder.list_size", "must be KEY=VALUE"),
        ("decoder..list_size=2", "is not a dotted key"),
        ("code.crc={bits: 3", "not valid YAML"),
        ("code.n.bits=3", "code.n must be a single value"),
    ],
)
def test_a_broken_rule_is_named_with_its_key_and_origin(load, override, message):
    with pytest.raises(ConfigError) as refused:
        load(override)
    assert str(refused.value).startswith(f"--set {override[:40]}")
    assert message in str(refused.value)


def test_overrides_are_read_like_the_file(load):
    design = load(
        "decoder.architecture=COMPACT",
        "decoder.initiation_interval = 010",
        "code.construction.sigma=5e-1",
        "physical.pdk=Sky130HD",
        "physical={clock_gating: no}",
        "decoder.max_node=none",
        to="Synth",
    )
    assert (design.decoder.architecture, design.decoder.initiation_interval) == ("compact", 10)
    assert (design.code.construction.sigma, design.to) == (0.5, Stage.SYNTH)
    assert (design.physical.pdk, design.physical.clock_gating) == ("sky130hd", False)
    assert design.spec().max_node == polar.NodeLimits(None, None, None, None)


def test_mistakes_in_every_section_and_in_overrides_come_together(load):
    text = "name: a b\ncode:\n  n: 24\n  k: 4\n  k: 5\ndecoder: {quantization: 6.5}\npowr: {frames: 0}\n"
    with pytest.raises(ConfigError) as refused:
        load("physical.clock_mhz=101,5", text=text)
    found = {(problem.place.line, ".".join(problem.key)) for problem in refused.value.problems}
    assert found >= {(1, "name"), (3, "code.n"), (5, "code.k"), (6, "decoder.quantization"), (7, "powr")}
    assert (None, "physical.clock_mhz") in found


def test_error_rates_take_what_hardware_does_not(load):
    spec = load("decoder.list_size=32", "decoder.quantization=Float", hardware=False).spec()
    assert (spec.list_size, spec.quantization) == (32, None)


def test_the_size_limit_holds_from_synthesis_on(load):
    huge = ("code.n=2048", "code.k=1024", "decoder.list_size=8", "decoder.initiation_interval=1")
    assert load(*huge, to="rtl").size() == 2048 * 8 * 6 * (1024 + 11)
    with pytest.raises(ConfigError, match="past the limit of 10,000,000"):
        load(*huge, to="synth")


def test_a_frozen_set_file_is_found_beside_the_design_and_checked(load, tmp_path):
    text = "name: a\ncode: {n: 8, k: 4, construction: {method: file, path: f.txt, format: frozen_indices}}"
    (tmp_path / "f.txt").write_text("0, 1, 2, 3")
    assert load(text=text).spec().code.frozen == (0, 1, 2, 3)
    (tmp_path / "f.txt").write_text("0, 1, 2, 8")
    with pytest.raises(ConfigError, match=r"(?s)line 2: code.construction.path .*f.txt"):
        load(text=text)


def test_a_design_survives_a_round_trip(load):
    design = load("code.crc={bits: 3, poly: 3}", "decoder.max_node=none", "cluster={workers: 1}")
    assert load(text=design.model_dump_json()) == design == Design.model_validate(design.model_dump())


def test_the_choices_are_those_that_the_packages_offer():
    assert get_args(Decoder.model_fields["architecture"].annotation) == rtl_gen.ARCHITECTURES
    assert get_args(Report.model_fields["method"].annotation) == tuple(METHODS)
