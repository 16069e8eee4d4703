"""Detailed routing in rounds: what it mends and repairs, what it says, and how it resumes."""

import json
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flow.physical.router_log import progress
from flow.steps.analysis import Export
from flow.steps.layout import StreamOut
from flow.steps.openroad import tcl
from flow.steps.routing import DetailedRoute
from flow.steps.signoff import Lvs
from flow.tools.openroad import find_openroad
from tests.steps import layout_steps, planted, read_layout, with_liberty

HERE = Path(__file__).parent
KINDS = (DetailedRoute, Export, Lvs)


def route_again(made, script):
    made = made.branch()
    made.files["tiny.odb"] = made.find("routes.txt").with_name("tiny.odb")
    made.run(planted(made.target.step(DetailedRoute), HERE / script))
    return made, json.loads(made.find("detailed_route.json").read_text())


def test_violations_that_resist_are_counted_and_located(few_sky130hd_cells):
    made, figures = route_again(few_sky130hd_cells, "wall.tcl")
    checked = read_layout(made.target, "gds", made.find, DetailedRoute)
    report = made.find("detailed_route.log").with_name("reports").joinpath("drc.rpt").read_text()
    assert checked.routing.drc_violations == report.count("violation type") > 0
    (failure,) = checked.failures
    x, y = map(
        float, re.search(r"lie around \((\d+), (\d+)\) um.*drc\.rpt.*physical\.utilization", failure).groups()
    )
    spots = [tuple(map(float, spot)) for spot in re.findall(r"bbox = \( *([\d.]+), *([\d.]+)", report)]
    near = [spot for spot in spots if max(abs(spot[0] - x), abs(spot[1] - y)) < 3 * 6.9]
    assert len(near) >= figures["clustered_violations"] > 0


def test_a_setback_near_the_end_does_not_stop_the_passes(outside_tools, tmp_path):
    *_, router = tcl("router")
    no_nets = "set block no_nets; proc no_nets {args} {}"
    (tmp_path / "run.tcl").write_text(
        "\n".join([no_nets, router.read_text(), (HERE / "setback.tcl").read_text()])
    )
    assert "0 after 19 passes" in find_openroad().run("run.tcl", cwd=tmp_path).stdout


def test_a_cell_that_cannot_be_reached_is_moved(few_sky130hd_cells):
    made, figures = route_again(few_sky130hd_cells, "lid.tcl")
    assert figures["mends"] > figures["drc_violations"] == 0

    def places(layout):
        return dict(re.findall(r"- (\w+__\d) .*PLACED (.*) ;", layout.find("tiny.def").read_text()))

    before, after = places(few_sky130hd_cells), places(made)
    assert before["gate__0"] != after["gate__0"]
    assert before["gate__3"] == after["gate__3"]
    for kind in (StreamOut, Export, Lvs):
        made.run(made.target.step(kind))
    assert read_layout(made.target, "gds", made.find, Lvs).signoff.lvs_clean


@pytest.fixture(scope="module")
def clean(quick_layout):
    """The tiny design, routed until it is clean, with the last of three rounds still to come."""
    made = quick_layout.branch(route_rounds=3)
    for step in layout_steps(made.target, "gds"):
        if step.name.startswith("route_round_"):
            made.run(step)
    assert json.loads(made.find("route_round_2.json").read_text())["drc_violations"] == 0
    return made


def last_round(made):
    return next(step for step in layout_steps(made.target, "gds") if step.name == DetailedRoute.name)


def finish(made, tmp_path, *lines):
    """Run the last round after these lines of Tcl, and check its layout."""
    made, script = made.branch(), tmp_path / "planted.tcl"
    script.write_text("\n".join(lines))
    made.run(planted(last_round(made), script))
    for kind in (StreamOut, Export, Lvs):
        made.run(made.target.step(kind))
    return read_layout(made.target, "gds", made.find, KINDS)


def with_long_hold(text):
    hold = r'timing \(\) \{(?:(?!timing \(\)).)*?"hold_rising"'
    longer = lambda values: re.sub(r"-?[\d.]+", "0.55", values[0])  # noqa: E731
    cell = r'cell \("sky130_fd_sc_hd__dfxtp.*?(?=cell \("|\Z)'
    in_group = lambda group: re.sub(r"values\s*\(.*?\)", longer, group[0], flags=re.DOTALL)  # noqa: E731
    return re.sub(
        cell, lambda found: re.sub(hold, in_group, found[0], flags=re.DOTALL), text, flags=re.DOTALL
    )


def with_low_limits(text):
    text = re.sub(r"(max_transition : )[\d.]+", r"\g<1>0.45", text)
    return re.sub(r"(max_capacitance : )([\d.]+)", lambda found: f"{found[1]}{float(found[2]) * 0.3}", text)


@pytest.mark.parametrize(
    ("fault", "complaints"),
    [
        ("setup", ["Setup timing is missed"]),
        ("hold", ["Hold timing is missed"]),
        ("limits", ["beyond Liberty's limit on slew", "beyond Liberty's limit on capacitance"]),
    ],
)
def test_what_extracted_wires_break_fails_the_run_unless_it_is_repaired(
    clean, quick_layout, tmp_path, fault, complaints
):
    if fault == "setup":
        made = clean.branch(clock_mhz=1.08 * quick_layout.results.timing.fmax_mhz)
    else:
        edit = with_long_hold if fault == "hold" else with_low_limits
        made = clean.branch(data=with_liberty(clean.target.data, edit, tmp_path))
    failures = finish(made, tmp_path, "set MOST_REPAIRS 0").failures
    assert len(failures) == len(complaints)
    assert all(complaint in failure for complaint, failure in zip(complaints, failures, strict=True))
    repaired = finish(made, tmp_path)
    assert (repaired.failures, repaired.signoff.lvs_clean) == ((), True)
    assert repaired.timing.slew_violations == repaired.timing.capacitance_violations == 0


@pytest.mark.parametrize("tighter", [True, False])
def test_a_limit_that_only_a_detour_breaks_is_repaired_unlike_by_the_tools_own(clean, tmp_path, tighter):
    made, script = clean.branch(clock_mhz=20), tmp_path / "planted.tcl"
    script.write_text("" if tighter else "set TIGHTER_LIMITS {}")
    made.run(planted(last_round(made), script, HERE / "detour.tcl"))
    found = json.loads(made.find("detailed_route.json").read_text())
    assert (found["kept"], found["drc_violations"]) == (tighter, 0)


def test_antennas_get_diodes_after_routing(clean, tmp_path):
    # Without a diffusion on it, a wire may now be a few micrometres long.
    strict = "[[[ord::get_db_tech] findLayer met1] getDefaultAntennaRule] setPSR 40"
    unrepaired = finish(clean, tmp_path, strict, "set MOST_REPAIRS 0")
    assert re.match(rf"{unrepaired.routing.antenna_violations} nets break antenna", unrepaired.failures[0])
    repaired = finish(clean, tmp_path, strict)
    assert (repaired.failures, repaired.routing.antenna_violations) == ((), 0)
    assert repaired.signoff.lvs_clean


@pytest.mark.parametrize(("shortest", "left"), [(1, 0), (1000, 1)])
def test_an_antenna_on_the_lowest_layer_is_lifted_without_a_diode(clean, tmp_path, shortest, left):
    planted_rule = (HERE / "long_wire.tcl").read_text()
    layout = finish(clean, tmp_path, planted_rule, f"set SHORTEST_LIFTED_TILES {shortest}")
    assert (layout.routing.antenna_violations, len(layout.failures)) == (left, left)
    assert layout.signoff.lvs_clean


@pytest.mark.parametrize("repair", ["mend_antennas", "repair_antennas $setting(antenna_diode)"])
def test_antenna_repair_leaves_cells_and_routes_alone_unlike_the_tools_own(quick_layout, tmp_path, repair):
    made, script = quick_layout.branch(), tmp_path / "planted.tcl"
    script.write_text(f"set REPAIR {{{repair}}}\n" + (HERE / "antennas.tcl").read_text())
    made.run(planted(made.target.step(DetailedRoute), script))
    found = json.loads(made.find("detailed_route.json").read_text())
    assert found["diodes"] >= found["nets_with_diodes"] > 0
    assert (found["cells_changed"] == found["guides_lost"] == 0) == (repair == "mend_antennas")
    if repair == "mend_antennas":
        assert found["drc_violations"] == 0


def test_a_run_that_is_killed_in_detailed_routing_ends_with_the_same_gds(
    sc, sc_argv, quick_design, record, redone, tmp_path
):
    def arguments(name):
        return [
            "run",
            quick_design,
            "--to",
            "gds",
            "--set",
            "physical.route_rounds=3",
            "--out",
            tmp_path / name,
        ]

    unbroken = sc(*arguments("unbroken"), "--no-report", "--threads", 2)
    assert unbroken.returncode == 0, unbroken.stdout + unbroken.stderr
    said = re.findall(r"route_round_\d: pass (\d+), ([\d,]+) violations(, about .* left)?", unbroken.stdout)
    assert [int(number) for number, *_ in said] == list(range(1, len(said) + 1))
    assert said[0][1] != "0" and said[0][2] and said[-1][1:] == ("0", "")

    # Only the steps before detailed routing are taken over.
    cache = Path("work", "cache")
    for name in (
        "generate",
        "lint",
        "cocotb",
        "synthesis",
        "floorplan",
        "placement",
        "clock_tree",
        "global_route",
    ):
        shutil.copytree(tmp_path / "unbroken" / cache / name, tmp_path / "cache" / name)
    again = [
        *map(str, arguments("killed")),
        "--no-report",
        "--threads",
        "1",
        "--cache",
        str(tmp_path / "cache"),
    ]
    log = tmp_path / "killed/work/tiny/job0/route_round_2/0/route_round_2.log"
    with subprocess.Popen([*sc_argv, *again], stdout=subprocess.DEVNULL) as process:
        while not (log.exists() and "of detailed routing starts" in log.read_text()):
            assert process.poll() is None
            time.sleep(0.02)
        process.kill()
    assert not any((tmp_path / "cache" / "route_round_2").glob("*/"))
    resumed = sc(*again)
    assert resumed.returncode == 0, resumed.stdout + resumed.stderr
    rounds = [name for name in redone(tmp_path / "killed") if "route" in name]
    assert rounds == ["route_round_2", "detailed_route"]
    gds = [(tmp_path / name / "layout/tiny.gds").read_bytes() for name in ("unbroken", "killed")]
    assert gds[0] == gds[1]
    assert record(tmp_path / "killed")["power"] == record(tmp_path / "unbroken")["power"]


LOG = """\
Pass 1 of detailed routing starts with 0 violations.
    Completing 50% with 400 violations.
    elapsed time = 00:10:00, memory = 221.00 (MB).
    Completing 100% with 800 violations.
    elapsed time = 00:20:00, memory = 221.00 (MB).
Pass 1 of detailed routing leaves 900 violations.
Pass 2 of detailed routing starts with 900 violations.
    Completing 100% with 100 violations.
    elapsed time = 01:00:00, memory = 221.00 (MB).
Pass 2 of detailed routing leaves 100 violations.
Pass 3 of detailed routing starts with 100 violations.
Pass 3 of detailed routing leaves 0 violations.
"""


def test_the_time_left_follows_from_the_passes_so_far():
    assert list(progress(LOG)) == [
        (1, 50, 400, 600, 600 + 0.85 * 1200),
        (1, 100, 900, 1200, 0.85 * 1200),
        (2, 100, 100, 3600, pytest.approx(2 * 3600 / 3)),
        (3, 100, 0, 0, 0),
    ]


@given(st.integers(0, len(LOG)))
def test_a_log_that_is_still_being_written_gives_the_start_of_the_story(length):
    so_far = list(progress(LOG[:length]))
    assert so_far == list(progress(LOG))[: len(so_far)]
