"""The NAND2 and the FO4 delay of a kit of our own, whose figures are worked out by hand."""

import re

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from flow.tools.doctor import examine
from pdk_configs import PdkError, load_pdk, locate
from pdk_configs.liberty import LibertyError, power_view, read_liberty

LOAD = "capacitance : 1.5;"
RISE = 'cell_rise (t) { values ("DELAYS"); } rise_transition (t) { values ("5, 5", "10, 10"); }'
FALL = RISE.replace("rise", "fall")


def gate(name, area, function, inputs="A, B", more=""):
    pins = f"pin ({inputs}) {{ direction : input; {LOAD} }}" if inputs else ""
    output = f'pin (Y) {{ direction : output; function : "{function}"; {more} }}'
    return f"cell ({name}) {{ area : {area}; {pins} {output} }}\n"


def inverter(name, area, own_ps):
    """Its delay is own_ps + 2 load + 0.5 slew, and its slew 5 load. At 4 x 1.5 fF, FO4 is own_ps + 27."""
    delays = '{}, {}", "{}, {}'.format(*(own_ps + more for more in (2, 52, 4, 54)))
    arc = f"timing () {{ related_pin : A; {RISE} {FALL} }}".replace("DELAYS", delays)
    return gate(name, area, "!A", "A", arc)


LIBERTY = f"""library (ours) {{
  time_unit : "1ps"; capacitive_load_unit (1, ff); leakage_power_unit : 1nW;
  lu_table_template (t) {{
    variable_1 : total_output_net_capacitance; variable_2 : input_net_transition;
    index_1 ("1, 2"); index_2 ("0, 100");
  }}
  {gate("NAND_A", 4, "!(A B)")} {gate("NAND_B", 6, "!(A B)")} {gate("NAND_C", 26, "!(A B)")}
  {inverter("INV_A", 2, 10)} {inverter("INV_B", 3, 20)} {inverter("INV_C", 20, 50)}
  {gate("BUF", 4, "A", "A")} {gate("HI", 2, "1", "")} {gate("LO", 2, "0", "")}
}}"""
AREAS = {
    "NAND_A": 4,
    "NAND_B": 6,
    "NAND_C": 26,
    "INV_A": 2,
    "INV_B": 3,
    "INV_C": 20,
    "BUF": 4,
    "HI": 2,
    "LO": 2,
}
TECHNOLOGY = """\
PROPERTYDEFINITIONS
  MACRO KIND STRING ;
END PROPERTYDEFINITIONS
LAYER m1
  TYPE ROUTING ; DIRECTION HORIZONTAL ;
END m1
LAYER m2
  TYPE ROUTING ; DIRECTION VERTICAL ;
END m2
"""
MACRO = """\
MACRO {name} # a comment
  # SIZE 9 BY 9 ;
  SITE row ;
  SIZE {width} BY 2.000 ;
  PIN VDD
  END VDD
  PIN VSS
  END VSS
END {name}
"""
SITE = "SITE row\n  SIZE 0.5 BY 2 ;\nEND row\n"
WIRE = {"resistance_ohm_per_um": 1, "capacitance_ff_per_um": 0.1}
KIT = {
    "name": "ours",
    "node_nm": 130,
    "default_corner": "tt",
    "lef": ["cells.lef"],
    "site": "row",
    "margin_um": 5,
    "routing": {
        "layers": {"m1": WIRE, "m2": dict(WIRE)},
        **dict.fromkeys(("lowest_layer", "signal_layer", "horizontal_pins"), "m1"),
        **dict.fromkeys(("clock_layer", "vertical_pins"), "m2"),
    },
    "power_grid": {
        "power_pins": ["VDD"],
        "ground_pins": ["VSS"],
        "rails": [{"layer": "m1", "width_um": 0.5}],
        "straps": [{"layer": "m2", "width_um": 1, "pitch_um": 50}],
    },
}
CELLS = {
    "buffer": "BUF",
    "tie_high": {"cell": "HI", "pin": "Y"},
    "tie_low": {"cell": "LO", "pin": "Y"},
    "clock_buffers": {"BUF": 50},
    "leaf_clock_buffer": "BUF",
}
UNDERSTATED = LIBERTY.replace("area : 26", "area : 3.5").replace("area : 20", "area : 1")


def lef_text(absent=()):
    macros = (MACRO.format(name=name, width=area / 2) for name, area in AREAS.items() if name not in absent)
    return TECHNOLOGY + "".join(macros) + SITE


def describe(folder, liberty=LIBERTY, lef=None, dont_use=(), **corner):
    (folder / "cells.lib").write_text(liberty)
    (folder / "cells.lef").write_text(lef or lef_text())
    corners = {"tt": {"liberty": ["cells.lib"], "supply_v": 1, **corner}}
    kit = KIT | {"corners": corners, "cells": CELLS | {"dont_use": list(dont_use)}}
    (folder / "kit.yaml").write_text(yaml.safe_dump(kit, sort_keys=False))
    return folder / "kit.yaml"


def library_of(folder, *arguments, **settings):
    return locate(load_pdk(describe(folder, *arguments, **settings))).library("tt")


FIRST, SECOND = ("NAND_A", 4, 37), ("NAND_B", 6, 47)
YARDSTICKS = {
    "sound": ({}, FIRST),
    "large cells understated": ({"liberty": UNDERSTATED}, FIRST),
    "no areas in Liberty": ({"liberty": re.sub(r"area : \d+;", "", LIBERTY)}, FIRST),
    "the kit's dont_use": ({"dont_use": ["*_A"]}, SECOND),
    "Liberty's dont_use": ({"liberty": LIBERTY.replace("_A) {", "_A) { dont_use : TRUE;")}, SECOND),
    "not in the LEF": ({"lef": lef_text(absent=("NAND_A", "INV_A"))}, SECOND),
    "none in use": ({"liberty": UNDERSTATED, "dont_use": ["NAND_?", "INV_?"]}, FIRST),
}


@pytest.mark.parametrize("case", YARDSTICKS)
def test_the_yardsticks_are_the_smallest_layouts_in_use(tmp_path, case):
    settings, expected = YARDSTICKS[case]
    library = library_of(tmp_path, **settings)
    assert (library.nand2.name, library.nand2_area_um2, round(library.fo4_ps, 6)) == expected


def test_a_kit_with_no_nand2_in_its_lef_says_so(tmp_path):
    library = library_of(tmp_path, lef=lef_text(absent=("NAND_A", "NAND_B", "NAND_C")))
    with pytest.raises(LibertyError, match=r"no two-input NAND .* in the LEF files"):
        _ = library.nand2


def test_a_stated_fo4_may_be_that_of_the_smallest_inverter_but_not_of_an_understated_one(tmp_path):
    for fo4_ps in (37, 47):
        data = locate(load_pdk(describe(tmp_path, dont_use=["INV_A"], fo4_ps=fo4_ps)))
        assert data.fo4_ps("tt") == fo4_ps
    with pytest.raises(PdkError, match=r"fo4_ps: is 77, but the library gives 37\.0"):
        library_of(tmp_path, UNDERSTATED, fo4_ps=77)


def test_the_doctor_names_just_the_areas_that_disagree(outside_tools, tmp_path, monkeypatch):
    monkeypatch.setattr("flow.tools.doctor.BUILT_IN", ())
    for name in ("sound", "odd"):
        (tmp_path / name).mkdir()
    sound = describe(tmp_path / "sound", LIBERTY.replace("area : 26", "area : 26.01"))
    odd = describe(tmp_path / "odd", UNDERSTATED)
    found = [each for each in examine([sound, odd], fetch=False) if each.name == "ours"]
    assert [each.state for each in found] == ["ok", "ok", "warning"]
    assert "disagree: INV_C (1 and 20 um2), NAND_C (3.5 and 26 um2). " in found[-1].detail


@given(st.integers(0, len(lef_text())), st.integers(0, 12), st.text("#; \n.e-1B", max_size=3))
def test_any_damage_to_a_lef_gives_areas_or_a_named_error(tmp_path_factory, at, cut, inserted):
    lef = lef_text()[:at] + inserted + lef_text()[at + cut :]
    try:
        data = locate(load_pdk(describe(tmp_path_factory.mktemp("kit"), lef=lef)))
    except PdkError as error:
        assert "does not match its data" in str(error)
    else:
        assert data.library("tt").nand2_area_um2 > 0
        assert len(data.area_conflicts()) <= 2


def read(folder, load=LOAD, header="", text=LIBERTY):
    (folder / "cells.lib").write_text(text.replace(LOAD, load).replace("time_unit", f"{header} time_unit"))
    return read_liberty(folder / "cells.lib")


@pytest.mark.parametrize(
    ("load", "header"),
    [
        ("rise_capacitance : 2; fall_capacitance : 1;", ""),
        ("rise_capacitance : 2; fall_capacitance : 1;", "default_input_pin_cap : 9;"),
        ("capacitance : 0; rise_capacitance : 2; fall_capacitance : 1;", ""),
        ("capacitance : 1.5; rise_capacitance : 1.5; fall_capacitance : 1.4;", ""),
        ("rise_capacitance_range (1, 2); fall_capacitance_range (0.5, 1);", ""),
        ("rise_capacitance : 2;", "default_input_pin_cap : 1;"),
        ("", "default_input_pin_cap : 1.5; default_inout_pin_cap : 9; default_output_pin_cap : 9;"),
        (LOAD, "default_input_pin_cap : 9;"),
    ],
)
def test_every_way_to_give_a_pin_its_capacitance_gives_one_fo4(tmp_path, load, header):
    assert read(tmp_path, load, header).fo4_ps == pytest.approx(37)


def test_each_direction_has_its_own_default(tmp_path):
    header = "default_input_pin_cap : 1; default_inout_pin_cap : 2; default_output_pin_cap : 3;"
    text = LIBERTY.replace("pin (A, B)", "pin (B) { direction : inout; } pin (A)")
    pins = read(tmp_path, "", header, text).cells["NAND_A"].pins
    assert [pins[name].capacitance_pf for name in "ABY"] == pytest.approx([1e-3, 2e-3, 3e-3])


@pytest.mark.parametrize(
    "text",
    [
        LIBERTY.replace("input_net_transition", "input_transition_time"),
        LIBERTY.replace("cell_fall", "} timing () { related_pin : A; cell_fall"),
    ],
    ids=["the slew's other name", "an arc for each edge"],
)
def test_every_way_to_give_the_delays_gives_one_fo4(tmp_path, text):
    assert read(tmp_path, text=text).fo4_ps == pytest.approx(37)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LIBERTY.replace(LOAD, ""), "INV_A has no input capacitance"),
        (LIBERTY.replace("total_output_net_capacitance", "output_net_length"), "not output_net_length"),
    ],
    ids=["no load", "another axis"],
)
def test_no_fo4_is_taken_at_a_load_of_nothing(tmp_path, text, message):
    with pytest.raises(LibertyError, match=message):
        _ = read(tmp_path, text=text).fo4_ps


@pytest.mark.parametrize(
    ("header", "cell", "leaks"),
    [
        ("default_leakage_power_density : 0.5;", "", 3),
        ("default_leakage_power_density : 0.5; default_cell_leakage_power : 7;", "", 7),
        ("default_leakage_power_density : 0.5;", "cell_leakage_power : 2;", 2),
        ("", 'cell_leakage_power : 2; leakage_power () { when : "A"; }', 2),
    ],
)
def test_a_cell_that_states_no_leakage_has_the_next_default(tmp_path, header, cell, leaks):
    read(tmp_path, header=header, text=LIBERTY.replace("area : 6;", f"area : 6; {cell}"))
    text = power_view(tmp_path / "cells.lib", ["NAND_B"], 1).text
    assert re.findall(r'when : "(.*?)"; value : ([\d.]+);', text) == [("1", f"{leaks:.1f}")]
