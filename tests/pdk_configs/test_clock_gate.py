"""Which cells may be named as clock gates."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pdk_configs.liberty import LibertyError, clock_gate_problem, read_liberty

LATCH = 'latch (S, SN) { enable : "!CK"; data_in : "E | T"; }'
TABLE = """statetable ("CK E T", "N") {
      table : "L L/H L : - : L/H, \\
               L -   H : - : H, H - - : - : N"; }
    pin (S) { direction : internal; internal_node : "N"; }"""
GATE = f"""library (gates) {{
  cell (GATE) {{
    clock_gating_integrated_cell : latch_posedge_precontrol;
    {LATCH}
    pin (CK) {{ direction : input; clock_gate_clock_pin : true; }}
    pin (E) {{ direction : input; clock_gate_enable_pin : true; }}
    pin (T) {{ direction : input; clock_gate_test_pin : true; }}
    pin (G) {{ direction : output; clock_gate_out_pin : true; function : "CK & S"; }}
  }}
}}"""
BY_TABLE = GATE.replace(LATCH, TABLE).replace("function", "state_function")
BY_STYLE = GATE.replace(LATCH, "").replace('function : "CK & S";', "")
INVERTING = """timing () { related_pin : CK; timing_sense : negative_unate;
    cell_rise (scalar) { values ("1"); } }"""


def problem(folder, text):
    (folder / "gate.lib").write_text(text)
    return clock_gate_problem(read_liberty(folder / "gate.lib").cells["GATE"])


@pytest.mark.parametrize(
    "text", [GATE, BY_TABLE, BY_STYLE, GATE.replace("E | T", "!(E | T)").replace("& S", "& SN")], ids=range(4)
)
def test_every_way_to_describe_a_sound_gate_passes(tmp_path, text):
    assert problem(tmp_path, text) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GATE.replace("clock_gating_integrated_cell", "note"), "is not an integrated clock gate"),
        (GATE.replace("posedge", "negedge"), "for the falling edge"),
        (GATE.replace("latch_posedge_precontrol", "none_posedge"), "with no latch"),
        (GATE.replace("precontrol", "precontrol_obs"), "another style"),
        (GATE.replace("clock_gate_enable_pin", "note"), "one input marked clock_gate_enable_pin, and has 0"),
        (GATE.replace("clock_gate_test_pin", "note"), "has the pin T"),
        (GATE.replace("pin (T)", "pin (T, U)"), "more than one test pin"),
        (GATE.replace('"!CK"', '"CK"').replace("CK & S", "CK | SN"), "rests high"),
        (GATE.replace('"!CK"', '"CK"'), "has no latch"),
        (GATE.replace(LATCH, "").replace("CK & S", "CK & E"), "has no latch"),
        (GATE.replace("latch (", "ff (").replace("enable :", "clocked_on :"), "in a flip-flop"),
        (GATE.replace("E | T", "!E | T"), "while its enable is low"),
        (BY_TABLE.replace(": L/H", ": H/L"), "while its enable is low"),
        (GATE.replace("E | T", "E | !T"), "never stops the clock while its test pin is low"),
        (GATE.replace("CK & S", "!(CK & S)"), "inverts the clock"),
        (BY_STYLE.replace("out_pin : true;", f"out_pin : true; {INVERTING}"), "inverts the clock"),
        (GATE.replace("CK & S", "CK & S & E"), "does not pass just those"),
        (GATE.replace("function", 'three_state : "T"; function'), "three-state"),
        (BY_TABLE.replace("L L/H", "R L/H"), "cannot be checked: its state table has R"),
        (BY_TABLE.replace(", H - - : - : N", ""), "leaves a state undefined"),
        (GATE.replace("CK & S", "CK & X"), "cannot be checked: unexpected 'X'"),
    ],
    ids=range(21),
)
def test_an_unfit_gate_is_told_by_its_fault(tmp_path, text, message):
    assert message in problem(tmp_path, text)


@given(st.integers(0, len(TABLE)), st.integers(0, 6), st.text('LHN-/:, "', max_size=3))
def test_any_damage_to_a_state_table_gives_a_verdict_or_a_liberty_error(tmp_path_factory, at, cut, inserted):
    text = BY_TABLE.replace(TABLE, TABLE[:at] + inserted + TABLE[at + cut :])
    try:
        assert problem(tmp_path_factory.getbasetemp(), text) != ""
    except LibertyError as error:
        assert str(error)
