"""Hold at the corners other than the sign-off one, and the buffers of wide nets."""

import gzip
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from tests.steps import layout_steps, read_layout

HOLD_NS = 1.0


@pytest.fixture(scope="module")
def long_hold(routed, tmp_path_factory):
    """sky130hd with registers that need their data for HOLD_NS after the clock, at the fast corner only."""
    data = routed.target.data
    groups = gzip.decompress(data.liberty_files("fast")[0].read_bytes()).decode().split("timing ()")
    for index, group in enumerate(groups):
        tables, found, rest = group.partition('timing_type : "hold_rising"')
        if found and "clock_gate_enable_pin" not in groups[index - 1]:
            constant = lambda values: re.sub(r"-?[\d.]+", str(HOLD_NS), values[0])  # noqa: E731
            groups[index] = re.sub(r"values\s*\(.*?\)", constant, tables, flags=re.DOTALL) + found + rest
    path = tmp_path_factory.mktemp("liberty") / "fast.lib"
    path.write_text("timing ()".join(groups))
    fast = data.pdk.corners["fast"].model_copy(update={"liberty": (str(path),)})
    return data.pdk.model_copy(update={"corners": {"typical": data.pdk.corners["typical"], "fast": fast}})


def test_hold_missed_at_another_corner_fails_the_layout(layout, long_hold):
    unrepaired = layout(long_hold).through("synth")
    timing = unrepaired.timing
    assert timing.worst_hold_slack_ns == timing.corners["fast"].hold_slack_ns < 0 < timing.hold_slack_ns
    (failure,) = unrepaired.failures
    assert re.match(r"Hold timing is missed by [\d.]+ ns at the fast corner", failure)


@pytest.mark.parametrize("stage", ["place", "route"])
def test_hold_is_repaired_at_another_corner(layout, long_hold, routed, stage):
    repaired = layout(long_hold, utilization=0.3).through(stage)
    assert repaired.failures == ()
    assert 0 < repaired.timing.corners["fast"].hold_slack_ns < 0.5
    assert repaired.timing.hold_slack_ns > HOLD_NS
    assert repaired.area.cells > routed.results.area.cells + routed.results.area.registers / 2


@pytest.mark.parametrize(("stage", "name"), [("place", "corner_hold"), ("route", "global_route")])
def test_endpoints_that_openroad_gives_up_on_still_get_their_delay(layout, long_hold, stage, name):
    made = layout(long_hold, utilization=0.15)
    for step in layout_steps(made.target, stage):
        if step.name == name:
            *first, last = step.scripts
            step = replace(step, scripts=(*first, Path(__file__).with_name("no_repair.tcl"), last))
        made.run(step)
    assert read_layout(made.target, stage, made.find).failures == ()
    assert " delay1 " in made.find("tiny.vg").read_text()


def test_repair_sees_each_corner_as_its_own_timing_does(routed):
    seen = re.findall(
        r"Setup slack is (\S+) ns, and hold slack (\S+) ns", routed.find("global_route.log").read_text()
    )
    timing = routed.results.timing
    expected = [(timing.setup_slack_ns, timing.corners[c].hold_slack_ns) for c in ("typical", "slow", "fast")]
    assert [tuple(map(float, pair)) for pair in seen] == [pytest.approx(pair, abs=1e-4) for pair in expected]


def test_repair_is_no_kinder_than_sign_off_where_pins_have_a_range_of_capacitance(
    run_metrics, pdk_root, tmp_path
):
    run = run_metrics(tmp_path, "physical.pdk=asap7", "physical.clock_mhz=1000")
    seen = next(step["metrics"] for step in run["provenance"]["steps"] if step["name"] == "global_route")
    for own, judged in (("setup_slack_ns", "setup_slack_ns"), ("hold_slack_ns", "worst_hold_slack_ns")):
        # The register's own setup and hold times still follow the edge's early or late slew.
        assert -0.1 < 1000 * (run["timing"][judged] - seen[own]) / run["technology"]["fo4_ps"] < 1


def test_a_wide_net_and_its_inverse_get_shallow_trees_of_even_depth(layout, tmp_path):
    gates, made = 2000, layout(utilization=0.1)  # Each net is more than the strongest buffer may drive.
    lines = [
        "module tiny (clk, d, q); input clk, d; output q; wire s, t;",
        *(f"wire n{i};" for i in range(gates + 1)),
        "sky130_fd_sc_hd__dfxtp_1 top__0 (.CLK(clk), .D(d), .Q(s));",
        "sky130_fd_sc_hd__inv_1 top__1 (.A(s), .Y(t));",
        "sky130_fd_sc_hd__dfxtp_1 top__2 (.CLK(clk), .D(d), .Q(n0));",
        *(
            f"sky130_fd_sc_hd__nand2_1 top__{i + 4} "
            f"(.A({'st'[i % 2]}), .B(n{i if i % 4 else 0}), .Y(n{i + 1}));"
            for i in range(gates)
        ),
        f"sky130_fd_sc_hd__dfxtp_1 top__3 (.CLK(clk), .D(n{gates}), .Q(q)); endmodule",
    ]
    made.files["tiny.vg"] = tmp_path / "tiny.vg"
    made.files["tiny.vg"].write_text("\n".join(lines))
    for step in layout_steps(made.target, "place"):
        if step.name in ("floorplan", "placement", "clock_tree", "export"):
            made.run(step)
    found = re.findall(r"sky130_fd_sc_hd__(\w+) \w+ \((.*?)\);", made.find("tiny.vg").read_text(), re.DOTALL)
    cells = [(cell, dict(re.findall(r"\.(\w+)\((.*?)\)", pins))) for cell, pins in found]
    before = {
        pins.get("X") or pins["Y"]: (cell, pins["A"]) for cell, pins in cells if re.search("buf|inv", cell)
    }

    def path(net):
        return (*path(before[net][1]), "inv" if "inv" in before[net][0] else "buf") if net in before else ()

    paths = Counter(path(pins["A"]) for cell, pins in cells if "nand2" in cell)
    (direct, inverted), counts = zip(*sorted(paths.items(), key=lambda item: "inv" in item[0]), strict=True)
    assert counts == (gates / 2, gates / 2)
    # Each buffer drives at least four loads, and repair may add one at the root of each tree.
    assert 1 <= len(direct) <= 3 and inverted.index("inv") <= 1 and len(inverted) <= 5
