"""Hashing and ABC's verdicts, against truth tables worked out row by row."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flow.errors import FlowError
from flow.signoff.proof.comparison import Claim
from flow.signoff.proof.logic import AND, FALSE, TRUE, Logic
from flow.signoff.proof.miter import Miter, first_failure
from flow.tools.yosys import find_abc

VARIABLES = 4
ROWS = range(1 << VARIABLES)
GATES = st.lists(st.tuples(st.integers(0, 65535), st.lists(st.integers(0, 99), max_size=4)), max_size=12)


def look_up(table, columns):
    return tuple(table >> sum(column[row] << pin for pin, column in enumerate(columns)) & 1 for row in ROWS)


def build(gates):
    """The logic, and the literal and true column of each signal."""
    logic = Logic()
    signals = [(FALSE, (0,) * len(ROWS)), (TRUE, (1,) * len(ROWS))]
    signals += [(logic.variable(), tuple(row >> i & 1 for row in ROWS)) for i in range(VARIABLES)]
    for table, choices in gates:
        inputs = [signals[-1 - choice % len(signals)] for choice in choices]
        literal = logic.apply(table, [literal for literal, _ in inputs])
        signals.append((literal, look_up(table, [column for _, column in inputs])))
    return logic, signals


@settings(max_examples=200)
@given(GATES)
def test_a_literal_is_the_function_that_it_was_made_for(gates):
    logic, signals = build(gates)
    columns = [column for _, column in (signals[0], *signals[2 : 2 + VARIABLES])]
    for table, inputs in logic.nodes[len(columns) :]:
        columns.append(look_up(table, [columns[node] for node in inputs]))
    for literal, column in signals:
        assert tuple(value ^ literal & 1 for value in columns[literal >> 1]) == column


@settings(max_examples=15)
@given(GATES)
def test_abc_refutes_just_the_false_claims(outside_tools, tmp_path_factory, gates):
    folder, (logic, signals) = tmp_path_factory.mktemp("abc"), build(gates)

    def abc(script):
        find_abc().run("-s", "-f", script, cwd=folder).check_returncode()

    true = [Claim(one, other, "true") for one, a in signals for other, b in signals if a == b]
    false = Claim(signals[-1][0], next(one for one, column in signals if column != signals[-1][1]), "false")
    miters = [Miter("first", logic, true), Miter("second", logic, [*true, false, *true])]
    assert first_failure(miters, [1000], folder, abc) == ("second", false, True)


@given(
    st.lists(st.sampled_from(["snl_SAT", "UNSAT", "-1", "unknown", "\n", "100", "11", "x1x"])).map(" ".join)
)
def test_a_garbled_answer_or_a_false_counterexample_is_no_verdict(status):
    logic = Logic()
    both = logic.apply(AND, [logic.variable(), logic.variable()])
    with pytest.raises(FlowError, match="makes no sense"):
        Miter("here", logic, [Claim(both, FALSE, "both")]).failure(status)
