"""Detailed routing of the busiest window, and of a whole layout that cannot be routed."""

import json
from copy import copy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from flow.steps.layout import RouteWindow
from tests.steps import layout_steps, read_layout

WINDOW = RouteWindow.name


def run_router(made, name, side_um=None, planted=None):
    """Run a step on a layout's global routes, with a script of this folder before its last one."""
    made = copy(made)
    made.files, made.target = dict(made.files), replace(made.target, route_window_um=side_um)
    made.files["tiny.odb"] = made.find("routes.txt").with_name("tiny.odb")
    (step,) = [step for step in layout_steps(made.target, "gds") if step.name == name]
    if planted:
        step = replace(
            step, scripts=(*step.scripts[:-1], Path(__file__).with_name(planted), step.scripts[-1])
        )
    made.run(step)
    return made


def route_window(made, side_um, planted=None):
    made = run_router(made, WINDOW, side_um, planted)
    return json.loads(made.find(f"{WINDOW}.json").read_text()), read_layout(
        made.target, "route", made.find, RouteWindow
    )


def test_it_is_off_by_default_and_before_routing(routed):
    assert WINDOW not in [step.name for step in layout_steps(routed.target, "gds")]
    asked = replace(routed.target, route_window_um=50)
    assert WINDOW not in [step.name for step in layout_steps(asked, "place")]
    assert routed.results.signoff.window_drc_violations is None


def test_a_window_larger_than_the_die_routes_every_net(few_sky130hd_cells):
    figures, checked = route_window(few_sky130hd_cells, 1000)
    assert figures["window_nets"] == few_sky130hd_cells.find("routes.txt").read_text().count("(")
    assert (checked.signoff.window_drc_violations, checked.failures) == (0, ())


def test_wires_that_cannot_get_through_fail_the_check(few_sky130hd_cells):
    _, checked = route_window(few_sky130hd_cells, 1000, "wall.tcl")
    count = checked.signoff.window_drc_violations
    assert count > 0
    (failure,) = checked.failures
    assert f"leaves {count} design-rule violations in the busiest window" in failure
    assert "physical.utilization" in failure


def test_what_the_quick_passes_leave_goes_to_the_routers_own_and_is_counted(few_sky130hd_cells):
    made = run_router(few_sky130hd_cells, "detailed_route", planted="wall.tcl")
    log = made.find("detailed_route.log").read_text()
    assert "detailed_route took" in log.rpartition("drt::step_dr took")[2]
    assert json.loads(made.find("detailed_route.json").read_text())["drc_violations"] > 0
    assert json.loads(few_sky130hd_cells.find("detailed_route.json").read_text())["drc_violations"] == 0


def test_the_window_is_the_busiest_and_keeps_the_nets_that_cross_it(routed):
    tile_nm, side = 6900, 4
    figures, _ = route_window(routed, side * tile_nm / 1000, "no_router.tcl")
    x, y = (round(figures[key] * 1000 / tile_nm) for key in ("left_um", "bottom_um"))
    wires, crossing = np.zeros((20, 20)), 0
    for net in routed.find("routes.txt").read_text().split(")"):
        touched = np.zeros((20, 20), bool)
        for words in (words for words in map(str.split, net.splitlines()) if len(words) == 6):
            (x0, x1), (y0, y1) = (sorted(int(words[i]) // tile_nm for i in pair) for pair in ((0, 3), (1, 4)))
            wires[x0 : x1 + 1, y0 : y1 + 1] += (x0, y0) != (x1, y1)
            touched[x0 : x1 + 1, y0 : y1 + 1] = True
        crossing += touched[x : x + side, y : y + side].any()
    sums = np.lib.stride_tricks.sliding_window_view(wires, (side, side)).sum(axis=(2, 3))
    assert sums[x, y] == sums.max() == pytest.approx(figures["wires_a_tile"] * side**2)
    assert figures["window_nets"] == crossing


def test_routes_that_overflow_leave_a_note_and_no_figure(routed, tmp_path):
    crowded = copy(routed)
    crowded.files = routed.files | {"global_route.json": tmp_path / "global_route.json"}
    crowded.find("global_route.json").write_text('{"overflow": 3}')
    _, checked = route_window(crowded, 50)
    assert checked.signoff.window_drc_violations is None
    assert "global routing overflows" in checked.notes[0]
