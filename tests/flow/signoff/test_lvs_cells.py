"""Single cells: reading CDL, and comparing transistors."""

from contextlib import suppress
from fnmatch import fnmatchcase

import klayout.db as db
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from flow.signoff.cdl import Cdl, Device, Schematic
from flow.signoff.transistors import DrawnCell, difference
from pdk_configs import load_pdk
from pdk_configs.layout_checks import Lvs

PINS = ("A", "B", "Y", "G")


def nmos(gate, one, other, width=2.0, length=0.15, model="n"):
    return Device(model, gate, tuple(sorted((one, other))), width, length)


STACK = Schematic(PINS, (nmos("A", "Y", "x"), nmos("B", "x", "G")))


def test_cdl_with_continuations_remarks_and_units():
    text = ".subckt c A Y G\nM1 Y A G G n m=2\n* remark\n+ W = 740.00n l=.13u $ w=9\nD1 A G d\n.ends"
    (device,) = Cdl(text, 1e6).schematic("c").devices
    assert device == ("n", "A", ("G", "Y"), pytest.approx(1.48), pytest.approx(0.13))
    assert Cdl(text, 1e6).schematic("other") is None


@pytest.mark.parametrize(
    "line", ["X1 A Y / inverter", "M1 Y A G G n w=wide l=1", "M1 Y A G G n l=1", "Q1 A B C q"]
)
def test_a_line_that_is_not_understood_is_not_skipped(line):
    with pytest.raises(ValueError):
        Cdl(f".SUBCKT c A\n{line}\n.ENDS", 1).schematic("c")


@given(
    st.lists(st.sampled_from([*"\n+*$=/AM", "R1", "M1 a b c d n", "w=1", "l=", "1e99", ".ends", ".subckt"]))
)
def test_any_cdl_is_read_or_refused(words):
    with suppress(ValueError):
        assert isinstance(Cdl(".SUBCKT c A\n" + " ".join(words), 1).schematic("c"), Schematic)


@given(
    st.permutations([nmos(gate, *ends, 1.0) for x in "pq" for gate, *ends in (("A", "Y", x), ("B", x, "G"))])
)
def test_parallel_stacks_are_one_wide_stack(drawn):
    assert difference(drawn, STACK) is None


@pytest.mark.parametrize(
    "drawn",
    [
        [nmos("B", "Y", "x"), nmos("A", "x", "G")],
        [nmos("A", "Y", "x"), nmos("B", "z", "G")],
        [nmos("A", "Y", "G"), nmos("B", "Y", "G")],
        [nmos("A", "Y", "x"), nmos("B", "x", "G", width=1.9)],
        [nmos("A", "Y", "x"), nmos("B", "x", "G", length=0.18)],
        [nmos("A", "Y", "x"), nmos("B", "x", "G", model="p")],
        [*STACK.devices, nmos("A", "Y", "z")],
        [],
    ],
    ids=["order", "open", "parallel", "width", "length", "model", "extra", "none"],
)
def test_another_circuit_differs(drawn):
    assert difference(drawn, STACK)


@pytest.mark.parametrize("name", ["sky130hd", "sg13g2"])
def test_every_cell_that_a_design_may_use_matches_its_schematic(pdk_root, name):
    pdk, gds = load_pdk(name), db.Layout()
    kit = pdk.lvs.transistors
    if not (pdk_root / kit.cdl[0]).is_file():
        pytest.skip(f"SC_PDK_ROOT lacks {kit.cdl[0]}")
    gds.read_bytes((pdk_root / pdk.stream.gds[0]).read_bytes())
    cdl = Cdl((pdk_root / kit.cdl[0]).read_text(), kit.cdl_unit_um)
    cells = [
        cell for cell in gds.each_cell() if not any(fnmatchcase(cell.name, p) for p in pdk.cells.dont_use)
    ]
    assert len(cells) > 70
    for cell in cells:
        drawn = list(DrawnCell(cell, pdk.lvs).devices(kit))
        assert difference(drawn, cdl.schematic(cell.name)) is None, cell.name
        assert not drawn or difference(drawn[1:], cdl.schematic(cell.name)), cell.name


@pytest.mark.parametrize(
    ("upper", "message"), [({"drawn": "2/0"}, "must give m2 the cut"), ({"drawn": "2"}, "such as 68/20")]
)
def test_a_wrong_description_is_refused(upper, message):
    with pytest.raises(ValidationError, match=message):
        Lvs(metals={"m1": {"drawn": "1/0", "label": "1/1"}, "m2": {"label": "2/1", **upper}})
