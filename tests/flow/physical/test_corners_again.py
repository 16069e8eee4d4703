"""Global routing checks a corner again after the repairs at later ones."""

import json
from pathlib import Path

from flow.steps.layout import GlobalRoute
from tests.steps import planted


def test_a_clock_buffer_that_a_later_repair_overloads_is_made_stronger(layout):
    made = layout()
    made.through("place")
    made.run(planted(made.target.step(GlobalRoute), Path(__file__).with_name("late_load.tcl")))
    found = json.loads(made.find("global_route.json").read_text())
    assert (found["kept_before"], found["kept_after"], found["overflow"]) == (0, 1, 0)
    assert found["hold_slack_ns"] > 0
