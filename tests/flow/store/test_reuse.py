"""A change redoes exactly the steps that it affects."""

import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from flow import api
from flow.run.equipment import equip
from flow.run.plan import make_plan
from flow.store.cache import Cache, own_key


def append(path, text):
    path.write_text(path.read_text() + text)


def keys(plan):
    return {step.name: own_key(step, plan.versions) for step in plan.steps}


def affected(before, after):
    """The steps that differ by themselves, whatever their inputs turn out to be."""
    return [name for name in before if before[name] != after[name]]


def keys_of(path, *overrides):
    design = api.load_design(path, overrides)
    return keys(make_plan(design, equip(design)))


def test_another_copy_of_the_tree_with_other_python_reuses_the_layout(
    run_tiny, finished_run, warm_cache, tree, record, redone, tmp_path
):
    for name in (
        "rtl_gen/generator.py",
        "reports/derive.py",
        "flow/steps/readings.py",
        "flow/run/design.py",
    ):
        append(tree / name, "\nEDITED = True\n")
    run_tiny("--cache", warm_cache, env={"PYTHONPATH": str(tree)})
    assert redone(tmp_path / "out") == ["generate"]
    edited, first = record(tmp_path / "out"), record(finished_run)
    # The anchor is not of the edited flow, so that one method is refused.
    assert "anchored" in edited["scaling"]["refused"]
    for each in (edited, first):
        for by_method in (each["scaled"], each["scaling"]["refused"], each["scaling"]["caveats"]):
            by_method.pop("anchored", None)
    assert edited | {"provenance": None} == first | {"provenance": None}


def test_an_edited_script_redoes_its_step_alone(run_tiny, warm_cache, tree, redone, tmp_path):
    append(tree / "flow/physical/scripts/power.tcl", "\nputs edited\n")
    run_tiny("--cache", warm_cache, env={"PYTHONPATH": str(tree)})
    assert redone(tmp_path / "out") == ["power"]


def test_a_changed_output_redoes_the_steps_that_read_it(run_tiny, warm_cache, redone, tmp_path):
    run_tiny("--cache", warm_cache, "--set", "power.seed=2")
    assert redone(tmp_path / "out") == ["gate_simulation", "power"]


def test_a_damaged_entry_is_computed_again(run_tiny, warm_cache, redone, tmp_path):
    (top,) = warm_cache.glob("generate/*/outputs/rtl/tiny.sv")
    top.write_text(top.read_text()[:100])
    run_tiny("--cache", warm_cache, "--to", "verify")
    assert redone(tmp_path / "out") == ["generate"]


def test_an_input_file_counts_by_what_it_says_and_a_folder_may_move(run_tiny, redone, tmp_path):
    frozen, out = tmp_path / "frozen.txt", tmp_path / "out"
    arguments = [
        "--to",
        "rtl",
        "--set",
        f"code.construction={{method: file, path: {frozen}, format: frozen_indices}}",
    ]
    frozen.write_text("0 1 2 4")
    run_tiny(*arguments)
    frozen.write_text("4, 2, 1, 0\n")
    out.rename(moved := tmp_path / "moved")
    run_tiny(*arguments, "--out", moved)
    assert redone(moved) == []
    frozen.write_text("0 1 2 3")
    run_tiny(*arguments, "--out", moved)
    assert redone(moved) == ["generate"]


@pytest.mark.parametrize(
    ("setting", "steps"),
    [
        ("report.scale_to.node_nm=22", []),
        ("verification.seed=2", ["cocotb"]),
        ("decoder.list_size=2", ["generate"]),
        ("physical.clock_gating=false", ["synthesis"]),
        ("physical.utilization=0.31", ["floorplan"]),
        ("power.frames=21", ["gate_simulation"]),
        ("power.delay_model=zero", ["gate_simulation"]),
    ],
)
def test_a_setting_first_affects_its_own_step(outside_tools, pdk_root, tiny_design, setting, steps):
    assert affected(keys_of(tiny_design), keys_of(tiny_design, setting))[:1] == steps


@pytest.mark.parametrize(
    ("tool", "steps"),
    [
        ("verilator", ["lint"]),
        ("iverilog", ["cocotb"]),
        ("yosys", ["synthesis", "equivalence"]),
        ("openroad", ["buffering", "export", "timing_slow", "timing_fast", "power"]),
    ],
)
def test_a_tool_version_affects_that_tools_steps(outside_tools, pdk_root, tiny_design, tool, steps):
    design = api.load_design(tiny_design, to="synth")
    equipment = equip(design)
    plan = make_plan(design, equipment)
    upgraded = replace(equipment, versions=equipment.versions | {tool: "99"})
    assert affected(keys(plan), keys(make_plan(design, upgraded))) == steps


def test_a_pdk_file_counts_by_content_and_only_where_it_is_read(
    outside_tools, pdk_root, tiny_design, tmp_path, monkeypatch
):
    design = api.load_design(tiny_design)
    before, fingerprint = keys_of(tiny_design), api.fingerprint(design)
    for path in equip(design).data.files().values():
        copy = tmp_path / path.relative_to(pdk_root)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    monkeypatch.setenv("SC_PDK_ROOT", str(tmp_path))
    assert affected(before, keys_of(tiny_design)) == []
    assert api.fingerprint(design) == fingerprint

    append(next(tmp_path.rglob("*.tlef")), "# edited\n")
    assert affected(before, keys_of(tiny_design)) == ["synthesis", "floorplan"]
    assert api.fingerprint(design) != fingerprint


def test_a_result_is_not_kept_if_its_script_was_edited_during_the_run(outside_tools, tmp_path, tiny_design):
    script, design = tmp_path / "script", api.load_design(tiny_design, to="rtl")
    script.write_text("old")
    step = replace(make_plan(design, equip(design)).steps[0], scripts=(script,))

    def is_reused(run, text_meanwhile):
        def compute():
            step.run(tmp_path / run)
            script.write_text(text_meanwhile)

        script.write_text("old")
        (tmp_path / run).mkdir()
        return Cache(tmp_path / "cache", run, {}).obtain(step, tmp_path / run, compute).reused

    assert not is_reused("first", "edited")
    assert not is_reused("second", "old")
    assert is_reused("third", "old")


def test_a_result_is_not_kept_if_its_code_has_changed_since_it_was_loaded(
    outside_tools, tree, tiny_design, tmp_path
):
    script = (
        "import sys; from flow import api\n"
        "print('# edited', file=open('rtl_gen/graph.py', 'a'), flush=True)\n"
        "api.sc_project(api.load_design(sys.argv[1], to='rtl'), sys.argv[2])"
    )
    subprocess.run([sys.executable, "-c", script, tiny_design, tmp_path / "out"], cwd=tree, check=True)
    assert (tmp_path / "out/work/design/outputs/rtl/tiny.sv").exists()
    assert not list(tmp_path.glob("out/work/cache/generate/*/"))
