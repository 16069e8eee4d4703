"""Logic must have its value from time zero, though an input that starts at zero makes no event."""

import subprocess
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import pytest

from polar import Crc
from rtl_gen import ARCHITECTURES, generate
from verification import Mismatch, VerificationError, check_rtl
from verification.simulators import find_icarus

BENCH = Path(__file__).with_name("plain_bench.sv")


def play(folder, llrs):
    """What the compiler says, and what the plain bench prints."""
    frame = sum(llr % 32 << 5 * position for position, llr in enumerate(llrs))
    options = ["-g2012", f"-Pplain_bench.FRAME=80'h{frame:x}", "-o", "bench.vvp", "-f", "dut.f", str(BENCH)]
    said = find_icarus().run(*options, cwd=folder).stdout
    done = subprocess.run(["vvp", "-n", "bench.vvp"], cwd=folder, capture_output=True, text=True, check=True)
    return said, done.stdout.split()


@pytest.mark.parametrize("port_order", ["natural", "bit_reversed"])
@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_a_plain_bench_gets_the_first_codeword(outside_tools, ga_spec, tmp_path, architecture, port_order):
    """All ones, the generator matrix's last row, is a word of every polar code. Zero decides for 0."""
    spec = replace(ga_spec(16, 8), port_order=port_order)
    generate(spec, tmp_path, name="dut", architecture=architecture, cycle_fo4=100)
    assert play(tmp_path, [0] + [-9] * 15) == ("", ["1" * 16])
    assert play(tmp_path, [0] * 16) == ("", ["0" * 16])


def test_likewise_with_a_crc(outside_tools, ga_spec, tmp_path):
    generate(ga_spec(16, 6, crc=Crc(4, 3), systematic=False), tmp_path, name="dut")
    assert play(tmp_path, [0] + [9] * 15) == ("", ["0" * 16])


def test_the_form_for_other_simulators_gives_it_too(outside_tools, ga_spec, tmp_path):
    generate(ga_spec(16, 8), tmp_path, name="dut")
    for source in tmp_path.glob("*.sv"):
        source.write_text(source.read_text().replace("`ifdef __ICARUS__", "`ifdef UNDEFINED"))
    assert play(tmp_path, [0] + [-9] * 15)[1] == ["1" * 16]


def test_no_module_waits_for_a_first_event():
    modules = {module.name: module.read_text() for module in (files("rtl_gen") / "library").iterdir()}
    waiting = [name for name, text in modules.items() if text.count("@") != text.count("@(posedge clk)")]
    assert modules and not waiting


@pytest.mark.parametrize("port_order", ["natural", "bit_reversed"])
def test_our_bench_catches_logic_that_waits(outside_tools, ga_spec, tmp_path, port_order):
    generate(replace(ga_spec(16, 8), port_order=port_order), tmp_path / "rtl", name="dut")
    for source in (tmp_path / "rtl").glob("*.sv"):
        source.write_text(source.read_text().replace("always @* if (started)", "always @*"))
    with pytest.raises(Mismatch, match=r"for frame 0 .* is X"):
        check_rtl(tmp_path / "rtl", tmp_path / "work", frames=1)


def test_our_bench_does_not_fit_itself_to_a_wrong_port(outside_tools, ga_spec, tmp_path):
    top = generate(ga_spec(16, 8), tmp_path / "rtl", name="dut").with_name("dut.sv")
    top.write_text(top.read_text().replace("[79:0] in_llr", "[80:0] in_llr"))
    with pytest.raises(VerificationError, match="in_llr has 81 bits, expected 80"):
        check_rtl(tmp_path / "rtl", tmp_path / "work", frames=1)
