"""The schedule's estimate of its longest path, against timing analysis of the synthesized netlist."""

import json
from pathlib import Path

import pytest

from flow import api
from flow.config import Stage
from flow.config.suite import load_suite
from flow.run.equipment import equip
from flow.steps.latches import has_latches
from tests.steps import Target, layout_steps

_, CASES = load_suite(Path(api.__file__).with_name("nightly.yaml"))
SMALL = {case.name: case.design for case in CASES if case.design.code.n < 512}


@pytest.mark.parametrize("name", SMALL)
def test_the_estimate_is_within_15_percent(layout, tmp_path, name):
    design = SMALL[name].model_copy(update={"to": Stage.SYNTH})
    made = layout()
    made.target = target = Target(
        equip(design).data, design.name, design.physical.clock_mhz, latches=has_latches(design)
    )
    estimate_fo4 = json.loads(api.generate(design, tmp_path).read_text())["estimated_path_fo4"]
    made.files["rtl"] = tmp_path
    for step in layout_steps(target, "synth")[:3]:
        made.run(step)
    path_ns = target.period_ns - json.loads(made.find("export.json").read_text())["setup_slack_ns"]
    estimate_ns = (
        estimate_fo4 * target.data.pdk.logic_delay_factor * target.data.fo4_ps(target.sign_off) / 1000
    )
    print(f"{name}: estimated {estimate_ns:.3f} ns, timed {path_ns:.3f} ns")
    assert estimate_ns == pytest.approx(path_ns, rel=0.15)
