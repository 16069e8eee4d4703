"""A small decoder, and circuits of the made-up cells in cells.lib."""

from functools import cache
from pathlib import Path

import pytest

import rtl_gen
from pdk_configs import PdkUnavailable, load_pdk, locate
from pdk_configs.liberty import read_liberty
from pdk_configs.netlist.verilog import read_netlist
from pdk_configs.netlist.wiring import wire
from polar import Crc, DecoderSpec, PolarCode, Quantization, frozen_from_order, ga_order
from verification.gates.models import build_model

from .reference.layout import Layout


@pytest.fixture(scope="session")
def toy_library():
    return Path(__file__).with_name("cells.lib")


@pytest.fixture(scope="session")
def small_rtl(tmp_path_factory):
    """A (16,7) decoder with a CRC, L=2 and I=3, whose top module is `small_decoder`. Only read it."""
    code = PolarCode(16, frozen_from_order(ga_order(16, 0.5), 10), crc=Crc(3, 0x3))
    folder = tmp_path_factory.mktemp("a b [é] $x") / "rtl"
    spec = DecoderSpec(code, 2, Quantization(5, 4, 0))
    rtl_gen.generate(spec, folder, name="small_decoder", initiation_interval=3)
    return folder


@pytest.fixture
def circuit_of(tmp_path, toy_library):
    def build(body, inputs="a, b", outputs="y"):
        path = tmp_path / "netlist.v"
        path.write_text(
            f"module top ({inputs}, {outputs});\ninput {inputs};\noutput {outputs};\n{body}\nendmodule\n"
        )
        return wire(read_netlist(path), read_liberty([toy_library]), build_model)

    return build


@pytest.fixture(scope="session")
def layout_on(outside_tools, request, step_cache, tmp_path_factory):
    """`layout_on(pdk)` is a small decoder, placed by the real tools. Workers share its steps."""

    @cache
    def build(name):
        if name != "osu018":
            request.getfixturevalue("pdk_root")
        try:
            data = locate(load_pdk(name))
        except PdkUnavailable as error:
            pytest.skip(str(error))
        return Layout(data, tmp_path_factory.mktemp(f"a b [é] $x {name}"), step_cache)

    return build
