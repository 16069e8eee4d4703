"""What someone who knows SiliconCompiler does with the project."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from matplotlib.image import imread
from siliconcompiler import ASIC, Project

from flow import api
from flow.run.equipment import equip
from flow.run.plan import make_plan
from pdk_configs import BUILT_IN, PdkUnavailable, load_pdk
from tests.steps import layout_steps

SESSION = """
import json, sys
from flow import api
project = api.sc_project(api.load_design(sys.argv[1]), sys.argv[2], shared_cache=sys.argv[3])
history = project.run()
project.summary()
found = {"vg": project.find_result("vg", step="synthesis")}
found["odb"] = project.find_result("odb", step="placement")
found["png"] = project.show(screenshot=True)
found["power"] = history.get("metric", "averagepower", step="power", index="0")
print(json.dumps(found))
"""


def of_node(project, step, *key):
    tool, task = (project.get_flow().get(step, "0", name) for name in ("tool", "task"))
    return project.get("tool", tool, "task", task, *key, step=step, index="0")


@pytest.fixture(scope="module")
def session(finished_run, step_cache, tiny_design, tmp_path_factory):
    """A script's use of the project, in a folder that a shell would misread: its job, output and findings."""
    out = tmp_path_factory.mktemp("sc") / 'a "b" $(touch expanded) $HOME é'
    command = [sys.executable, "-P", "-c", SESSION, tiny_design, out, step_cache]
    done = subprocess.run(command, cwd=out.parent, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return out / "work/tiny/job0", done.stdout, json.loads(done.stdout.splitlines()[-1])


@pytest.fixture(scope="module")
def manifest(finished_run):
    return Project.from_manifest(str(finished_run / "work/tiny/job0/tiny.pkg.json"))


def test_run_summary_find_result_and_show(session, finished_run, record):
    job, printed, found = session
    assert re.search(r"cellarea.*\d", printed)
    assert found["vg"] == str(job / "synthesis/0/outputs/tiny.vg")
    assert found["odb"] == str(job / "placement/0/outputs/tiny.odb")
    assert found["power"] == pytest.approx(record(finished_run)["power"]["total_mw"])
    pixels = imread(found["png"])[..., :3]
    assert 0.2 < (pixels != pixels[0, 0]).any(axis=2).mean() < 1


@pytest.mark.parametrize(
    ("step", "output", "options"),
    [
        ("synthesis", "tiny.vg", []),
        ("placement", "tiny.odb", []),
        ("power", "power.json", []),
        ("generate", "rtl/tiny.sv", []),
        ("floorplan", "tiny.odb", ["--node"]),
    ],
)
def test_a_node_replays_to_the_same_bytes_and_leaves_the_cache_alone(
    session, tmp_path, step, output, options
):
    node = session[0] / step / "0"
    cached = tmp_path / "cached"
    cached.hardlink_to(node / "outputs" / output)
    bare = {"PATH": os.defpath, "HOME": str(Path.home())}
    subprocess.run(
        [node / "replay.sh", *options], cwd=tmp_path, env=os.environ if options else bare, check=True
    )
    assert not (node / "outputs" / output).samefile(cached)
    assert (node / "outputs" / output).read_bytes() == cached.read_bytes()
    assert list(tmp_path.iterdir()) == [cached]


def test_each_node_has_its_kind_executable_version_script_and_parameters(manifest, finished_run, record):
    run, flow = record(finished_run), manifest.get_flow()
    steps = [step["name"] for step in run["provenance"]["steps"]]
    assert sorted(steps) == sorted(step for step, _ in flow.get_nodes())
    assert len({flow.get(step, "0", "task") for step in steps}) == len(steps) - 1  # Two corners share one.
    for step in steps:
        assert manifest.get("record", "status", step=step, index="0") == "success"
        assert os.access(manifest.get("record", "toolpath", step=step, index="0"), os.X_OK)
        assert of_node(manifest, step, "version")
        assert all(Path(script).is_file() for script in of_node(manifest, step, "script") or ["none"])
    for step, tool in [("synthesis", "yosys"), ("placement", "openroad"), ("lint", "verilator")]:
        assert of_node(manifest, step, "exe").startswith(tool)
        assert manifest.get("record", "toolversion", step=step, index="0") in run["provenance"]["tools"][tool]
    assert of_node(manifest, "clock_tree", "var", "period_ns") == 1000 / 101
    assert of_node(manifest, "cocotb", "var", "frames") == 30
    for metric, step, figure in [
        ("setupslack", "export", run["timing"]["setup_slack_ns"]),
        ("wirelength", "global_route", run["routing"]["wirelength_m"] * 1e6),
    ]:
        assert manifest.get("metric", metric, step=step, index="0") == pytest.approx(figure)


def test_an_edge_is_a_file_that_is_read(manifest):
    def before(step):
        return {source for source, _ in manifest.get_flow().get(step, "0", "input")}

    assert before("lint") == before("cocotb") == before("synthesis") == {"generate"}
    assert before("export") == before("timing_slow") == {"global_route"}
    assert before("equivalence") == {"generate", "synthesis", "export"}
    assert before("power") == {"global_route", "export", "gate_simulation"}


def test_the_design_and_the_kit_have_their_files(outside_tools, pdk_root, tiny_design, tmp_path):
    project = api.sc_project(api.load_design(tiny_design, to="gds"), tmp_path)
    assert isinstance(project, ASIC)
    assert not (tmp_path / "work/tiny").exists()
    pdk, cells = (project.get_library(project.get("asic", key)) for key in ("pdk", "mainlib"))
    for owner, fileset, ending in [
        (project.design, "rtl", "/tiny.sv"),
        (project.design, "sdc", "/tiny.sdc"),
        (pdk, "views.lef", ".tlef"),
        (cells, "models.physical", ".gds"),
        (cells, "models.timing.slow", "ss_n40C_1v40.lib.gz"),
    ]:
        files = owner.get_file(fileset)
        assert all(map(os.path.isfile, files)) and any(file.endswith(ending) for file in files)


@pytest.mark.parametrize("kit", BUILT_IN)
def test_every_setting_comes_back_from_the_manifest_as_it_was(
    outside_tools, pdk_root, tiny_design, tmp_path, kit
):
    stage = "gds" if load_pdk(kit).stream else "route"
    design = api.load_design(tiny_design, [f"physical.pdk={kit}", "physical.route_window_um=50"], to=stage)
    try:
        api.sc_project(design, tmp_path).write_manifest(str(tmp_path / "saved.json"))
    except PdkUnavailable as error:
        pytest.skip(str(error))
    plan = make_plan(design, equip(design))
    Project.from_manifest(str(tmp_path / "saved.json")).check_against(plan)
    for step in plan.steps:
        assert [setting.name for setting in plan.kinds[step.name].declared] == list(step.settings)


def test_a_changed_parameter_takes_effect_but_is_never_recorded_as_the_designs(
    outside_tools, tiny_design, tmp_path
):
    design = api.load_design(tiny_design, to="rtl")
    project = api.sc_project(design, tmp_path)
    project.set(
        "tool", "polarflow", "task", "decoder_generate", "var", "period_ns", 5, step="generate", index="0"
    )
    with pytest.raises(api.ConfigError, match="node generate is not as the design describes it"):
        api.run_project(project, design)
    for _ in range(2):
        project.run()
        assert "-period 5.0 " in Path(project.find_result("sdc", step="generate")).read_text()
    assert not (tmp_path / "metrics.json").exists()


def test_a_moved_build_directory_claims_no_folder(outside_tools, tiny_design, tmp_path):
    design = api.load_design(tiny_design, to="rtl")
    project = api.sc_project(design, tmp_path / "out")
    project.option.set_builddir(str(tmp_path / "elsewhere/build"))
    with pytest.raises(api.ConfigError, match="builddir was changed"):
        api.run_project(project, design)
    project.run()
    assert Path(project.find_result("sdc", step="generate")).is_relative_to(tmp_path / "elsewhere/build")
    assert [path.name for path in (tmp_path / "elsewhere").iterdir()] == ["build"]


@pytest.mark.parametrize("fault", ["", "raise ValueError('no cells')"])
def test_the_build_script_takes_the_manuals_node(
    repository, warm_cache, tiny_design, record, tmp_path, fault
):
    page, script = (
        (repository / name).read_text() for name in ("docs/siliconcompiler.md", "siliconcompiler.py")
    )
    task = next(
        code for code in re.findall("```python\n(.*?)```", page, re.DOTALL) if "class CountCells" in code
    )
    script = script.replace("\ndef build", task.replace("return 0", fault or "return 0") + "\ndef build")
    (tmp_path / "mine.py").write_text(script.replace("    #     ", "    "))
    command = [sys.executable, "mine.py", tiny_design, "--cache", warm_cache, "--no-report"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    run = record(tmp_path / "build/tiny")
    assert (done.returncode, run["passed"]) == (bool(fault), not fault), done.stdout + done.stderr
    if fault:
        assert "step count failed" in done.stderr and "no cells" in done.stderr
    else:
        (synthesis,) = [step for step in run["provenance"]["steps"] if step["name"] == "synthesis"]
        counted = tmp_path / "build/tiny/work/tiny/job0/count/0/outputs/cells.txt"
        assert int(counted.read_text()) == synthesis["metrics"]["cells"]
        assert "count: finished" in done.stdout


def test_the_constraints_give_the_flows_own_slack(layout, tiny_design, tmp_path):
    made = layout()
    timing = made.through("synth").timing
    api.generate(api.load_design(tiny_design), tmp_path)
    (step,) = [step for step in layout_steps(made.target, "synth") if step.name == "timing_slow"]
    # The flow's script defines helpers too, so the file is read after it, in place of its constraints.
    ours = tmp_path / "constraints.tcl"
    ours.write_text(re.sub(r"(?m)^(create_clock|set_(in|out)put_delay).*", "", step.scripts[-2].read_text()))
    made.run(replace(step, scripts=(*step.scripts[:-2], ours, tmp_path / "tiny.sdc", step.scripts[-1])))
    slacks = json.loads(made.find("timing_slow.json").read_text())
    assert slacks["setup_slack_ns"] == timing.corners["slow"].setup_slack_ns
    assert slacks["hold_slack_ns"] == timing.corners["slow"].hold_slack_ns


def test_the_example_takes_a_decoder_through_the_stock_flow(outside_tools, pdk_root, repository, tmp_path):
    pytest.importorskip("tkinter", reason="the stand-in for Yosys takes its Tcl from tkinter")
    command = [sys.executable, "-m", "examples.receiver.build", tmp_path]
    done = subprocess.run(command, cwd=repository, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    job = Project.from_manifest(str(tmp_path / "receiver/job0/receiver.pkg.json"))
    decoder = json.loads((tmp_path / "receiver_decoder/decoder.json").read_text())
    # The receiver has 28 registers of its own, and synthesis merges or drops some of the decoder's.
    registers = job.get("metric", "registers", step="route.detailed", index="0")
    assert 28 + decoder["register_bits"] / 2 < registers < 28 + decoder["register_bits"] + 20
    assert job.get("metric", "drcs", step="route.detailed", index="0") == 0
