"""Stream-out of a DEF file with one cell, one wire, one via and two ports."""

from dataclasses import replace
from pathlib import Path

import klayout.db as db
import pytest

from flow.errors import FlowError
from tests.steps import layout_steps

DEF = Path(__file__).with_name("one_cell.def").read_text()
POLY, MCON, MET1 = (66, 20), (67, 44), (68, 20)  # sky130's GDS layers


@pytest.fixture
def stream(layout, tmp_path):
    step = next(step for step in layout_steps(layout().target, "gds") if step.name == "stream_out")
    folder = tmp_path / "a $(b) $HOME [1]* é'"
    (folder / "inputs").mkdir(parents=True)

    def run(text=DEF, **files):
        (folder / "inputs" / "tiny.def").write_text(text)
        replace(step, pdk_files={**step.pdk_files, **files}).run(folder)
        gds = db.Layout()
        gds.read_bytes((folder / "outputs" / "tiny.gds").read_bytes())
        return gds

    return run


def test_the_gds_has_the_cell_the_wire_and_the_via_under_an_awkward_path(stream):
    gds = stream()
    top = gds.top_cell()

    def covers(layer, x_um, y_um):
        box = db.DBox(x_um, y_um, x_um + 0.01, y_um + 0.01)
        return not top.begin_shapes_rec_touching(gds.layer(*layer), box).at_end()

    assert covers(MET1, 5.9, 3.91)
    assert covers(MCON, 2.76, 3.91)
    assert top.dbbox(gds.layer(*POLY)).inside(db.DBox(2.3, 2.72, 3.68, 5.44))
    assert not top.dbbox(gds.layer(*POLY)).empty()


def test_a_layer_map_overrides_the_technology(stream, tmp_path):
    (tmp_path / "map").write_text("met1 NET,VIA 7 3\nmet5 NET 9 0\n")
    gds = stream(**{"layers.map": tmp_path / "map"})
    assert gds.top_cell().dbbox(gds.layer(7, 3)).right == pytest.approx(6.7)
    assert gds.top_cell().shapes(gds.layer(*MET1)).is_empty()


@pytest.mark.parametrize(("layer", "area_um2"), [(68, 0.8 * 0.3), (72, 2 * 8 * 1.6)])
def test_signal_and_supply_ports_have_drawn_metal_under_their_pins(stream, layer, area_um2):
    gds = stream()
    pins, drawn = (db.Region(gds.top_cell().shapes(gds.layer(layer, datatype))) for datatype in (16, 20))
    assert pins.area() * gds.dbu**2 == pytest.approx(area_um2)
    assert (pins - drawn).is_empty()


def test_a_pin_that_can_get_no_metal_is_an_error(stream, tmp_path):
    (tmp_path / "map").write_text("met1 NET,VIA 68 20\nmet5 PIN 72 16\n")
    with pytest.raises(FlowError, match="ports on met5 would have no metal"):
        stream(**{"layers.map": tmp_path / "map"})


def test_an_undefined_via_is_an_error_where_klayout_only_warns(stream):
    with pytest.raises(FlowError, match="no definition of these vias: NOWHERE"):
        stream(DEF.replace("L1M1_PR_MR", "NOWHERE"))
