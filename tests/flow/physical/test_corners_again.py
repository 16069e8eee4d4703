"""Global routing checks a corner again after the repairs at later ones."""

import json
from pathlib import Path

import pytest

from flow.steps.layout import GlobalRoute
from tests.steps import planted


def test_a_clock_buffer_that_a_later_repair_overloads_is_made_stronger(layout):
    made = layout()
    made.through("place")
    made.run(planted(made.target.step(GlobalRoute), Path(__file__).with_name("late_load.tcl")))
    found = json.loads(made.find("global_route.json").read_text())
    assert (found["kept_before"], found["kept_after"], found["overflow"]) == (0, 1, 0)
    assert found["hold_slack_ns"] > 0


@pytest.mark.parametrize("splits", [1, 0])
def test_a_net_that_the_tools_repair_leaves_too_slow_is_split(layout, tmp_path, splits):
    made, script = layout(), tmp_path / "planted.tcl"
    made.through("place")
    script.write_text(f"set SPLITS {splits}")
    made.run(planted(made.target.step(GlobalRoute), script, Path(__file__).with_name("slow_net.tcl")))
    found = json.loads(made.find("global_route.json").read_text())
    assert (found["kept"], found["overflow"]) == (splits, 0)
