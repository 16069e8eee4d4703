"""Which cells may be named as clock gates."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pdk_configs.liberty import LibertyError, clock_gate_problem, read_liberty
from pdk_configs.liberty.states import States
from verification.gates.models import build_model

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
PAIR = """statetable ("CK E T", "S SN") {
      table : "L L L : - - : L H, L H - : - - : H L, L - H : - - : H L, H - - : - - : N N"; }
    pin (S) { direction : internal; internal_node : S; inverted_output : false; }
    pin (SN) { direction : internal; internal_node : SN; inverted_output : true; }"""
BY_PAIR = BY_TABLE.replace(TABLE, PAIR)
MAPPED = BY_TABLE.replace('"CK E T", "N"', '"A B C", "N"').replace('"N"; }', '"N"; input_map : "CK E T"; }')
SPELLINGS = {
    "a bit and its complement": BY_PAIR,
    "the complement gates": BY_PAIR.replace("CK & S", "!(!CK | SN)"),
    "only the states that can be": BY_PAIR.replace("- - : N N", "L H : L H, H - - : H L : H L"),
    "a node in each row": BY_PAIR.replace("- - : N N", "- - : N -, H - - : - - : - N"),
    "a latch and a table": GATE.replace(LATCH, LATCH + PAIR),
    "two latches": GATE.replace(LATCH, LATCH + LATCH.replace("S", "R")).replace("& S", "& S & !RN"),
    "the table's own names": MAPPED,
    "the test pin after the latch": GATE.replace("pre", "post")
    .replace("E | T", "E")
    .replace("& S", "& (S | T)"),
    "no style": GATE.replace("latch_posedge_precontrol", "generic"),
}
INVERTING = """timing () { related_pin : CK; timing_sense : negative_unate;
    cell_rise (scalar) { values ("1"); } }"""


def plain_gate(folder):
    (folder / "plain.lib").write_text(GATE)
    return read_liberty(folder / "plain.lib").cells["GATE"]


def problem(folder, text):
    (folder / "gate.lib").write_text(text)
    return clock_gate_problem(read_liberty(folder / "gate.lib").cells["GATE"])


@pytest.mark.parametrize(
    "text", [GATE, BY_TABLE, BY_STYLE, GATE.replace("E | T", "!(E | T)").replace("& S", "& SN")], ids=range(4)
)
def test_every_way_to_describe_a_sound_gate_passes(tmp_path, text):
    assert problem(tmp_path, text) is None


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_gate_is_known_by_its_behaviour(tmp_path, spelling):
    assert problem(tmp_path, SPELLINGS[spelling]) is None
    cell = read_liberty(tmp_path / "gate.lib").cells["GATE"]
    assert build_model(cell).steps.tolist() == build_model(plain_gate(tmp_path)).steps.tolist()
    states = States(cell, {})
    assert states.where("!CK & S") == states.where("!CK & (E | T)")


def test_power_conditions_may_name_either_node(tmp_path):
    assert problem(tmp_path, BY_PAIR) is None
    states = States(read_liberty(tmp_path / "gate.lib").cells["GATE"], {})
    assert [states.condition(states.where(f"CK & {node}")) for node in ("S", "SN")] == ["CK&G", "CK&!G"]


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
        (BY_PAIR.replace("CK & S", "CK & SN"), "while its enable is low"),
        (BY_PAIR.replace("N N", "L H"), "does not pass just those"),
        (BY_PAIR.replace("N N", "N H").replace("CK & S", "CK & !SN"), "does not pass just those"),
        (BY_PAIR.replace("H - - : - - : N N", "H H - : - - : H L, H - - : - - : N N"), "does not pass just"),
        (BY_PAIR.replace("- - : N N", "L H : L H"), "leaves a state undefined"),
        (BY_PAIR.replace("H - - : - -", "H H - : - - : X X, H - - : - -"), "undefined, as X"),
        (BY_PAIR.replace("- - : N N", "L/H - : H/L N"), "never settles"),
        (GATE.replace(LATCH, LATCH.replace("E | T", "!E") + PAIR), "two levels"),
        (MAPPED.replace('"CK E T"', '"E CK T"'), "does not pass just those"),
        (BY_STYLE.replace("latch_posedge_precontrol", "generic"), "neither a style nor a function"),
    ],
    ids=range(31),
)
def test_an_unfit_gate_is_told_by_its_fault(tmp_path, text, message):
    assert message in problem(tmp_path, text)


@given(
    st.sampled_from([TABLE, PAIR]),
    st.integers(0, len(PAIR)),
    st.integers(0, 6),
    st.text('LHN-/:, "', max_size=3),
)
def test_any_damage_to_a_state_table_gives_a_verdict_or_a_liberty_error(
    tmp_path_factory, table, at, cut, inserted
):
    text = BY_TABLE.replace(TABLE, table[:at] + inserted + table[at + cut :])
    try:
        assert problem(tmp_path_factory.getbasetemp(), text) != ""
    except LibertyError as error:
        assert str(error)
