"""A cell's states, and the conditions that are written for them."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pdk_configs.liberty import LibertyError, read_liberty
from pdk_configs.liberty.states import States

REGISTER = """library (one) {
  cell (FF) {
    ff (S, SN) { clocked_on : "CK"; next_state : "D"; clear : "!RN"; }
    pin (CK, D, RN) { direction : input; }
    pin (QN) { direction : output; function : "SN"; }
    pin (Q) { direction : output; function : "S"; }
  }
}"""


def states_of(folder, text=REGISTER):
    (folder / "one.lib").write_text(text)
    return States(read_liberty(folder / "one.lib").cells["FF"], {})


def holds(condition, **levels):
    return eval(condition.replace("!", " not ").replace("&", " and ").replace("|", " or "), levels)


@given(st.integers(0, 0xFFFF))
def test_a_written_condition_holds_in_just_its_states(tmp_path_factory, table):
    condition = states_of(tmp_path_factory.getbasetemp()).condition(table)
    for row, (qn, rn, d, ck) in enumerate(product((0, 1), repeat=4)):
        assert holds(condition, CK=ck, D=d, RN=rn, QN=qn) == table >> row & 1


def test_a_register_is_told_by_its_first_output_and_a_clear_overrules_it(tmp_path):
    states = states_of(tmp_path)
    assert states.condition(states.where("Q & !QN")) == "RN&!QN"
    assert states.condition(states.where("Q & QN")) == "0"
    assert states.condition(states.moves("CK", "Q", rises=True)) == "!CK&D&RN&QN"
    assert states.condition(states.moves("RN", "QN", rises=True)) == "RN&!QN"
    assert not states.moves("D", "Q", rises=True)


def test_a_bit_that_no_output_shows_is_refused(tmp_path):
    with pytest.raises(LibertyError, match="none of its outputs shows the bit"):
        states_of(tmp_path, REGISTER.replace('"SN"', '"SN & D"').replace('"S"', '"S & D"'))
