"""What a run writes and prints, on the real tools."""

import json
import os
import pty
import re
import shlex
import shutil
import subprocess
from contextlib import suppress

import pytest

from flow import api


def test_a_routed_run_has_every_figure_but_those_of_detailed_routing(finished_run, record):
    run = record(finished_run)
    assert (run["passed"], run["stage"], run["pdk"], run["corner"]) == (True, "route", "sky130hd", "typical")
    assert run["verification"]["frames"] >= 30
    assert run["verification"]["mismatches"] == run["verification"]["netlist_mismatches"] == 0
    assert run["routing"]["overflow"] == 0
    assert run["routing"]["drc_violations"] is None
    assert (run["power"]["frames"], run["power"]["delay_model"]) == (20, "timed")
    assert run["power"]["annotated_fraction"] >= 0.99
    # 8 bits every 2 cycles at 101 MHz.
    assert run["performance"]["coded_gbps"] == pytest.approx(0.404)
    assert run["performance"]["pj_per_bit"] == pytest.approx(run["power"]["total_mw"] / 0.404)
    assert {"config", "rtl", "pdk"} <= run["provenance"]["hashes"].keys()
    assert {"siliconcompiler", "iverilog", "yosys", "openroad"} <= run["provenance"]["tools"].keys()
    for step in run["provenance"]["steps"]:
        assert step["peak_memory_mb"] > 10
        assert step["name"] in ("generate", "lint") or min(step["seconds"], step["cpu_seconds"]) > 0
    for name in (
        "rtl/tiny.sv",
        "rtl/tiny.f",
        "rtl/tiny.sdc",
        "layout/tiny.v",
        "details.json",
        "report/index.html",
    ):
        assert (finished_run / name).stat().st_size


def test_an_early_stage_needs_no_pdk_and_leaves_the_rest_null(run_tiny, record, tmp_path):
    done = run_tiny(
        "--to", "rtl", "--set", "decoder.architecture=compact", env={"SC_PDK_ROOT": str(tmp_path)}
    )
    run = record(tmp_path / "out")
    assert (run["passed"], run["stage"], run["pdk"]) == (True, "rtl", None)
    for section in ("verification", "area", "timing", "routing", "power", "performance"):
        assert set(run[section].values()) == {None}
    decoder = json.loads((tmp_path / "out/rtl/decoder.json").read_text())
    assert run["decoder"]["latency_cycles"] == decoder["latency_cycles"]
    assert re.match(r"tiny to rtl: expect about [\d.]+ s and [\d.]+ GB", done.stdout)


def test_a_missed_clock_exits_1_with_its_results_marked_as_failing(run_tiny, warm_cache, record, tmp_path):
    settings = ["--set", "physical.clock_mhz=2000", "--set", "power.delay_model=zero"]
    done = run_tiny("--to", "synth", "--cache", warm_cache, *settings, status=1)
    run = record(tmp_path / "out")
    assert not run["passed"]
    assert run["timing"]["setup_slack_ns"] < 0
    assert (run["power"]["delay_model"], run["power"]["glitch_fraction"]) == ("zero", None)
    assert "physical.clock_mhz" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [([], "SC_PDK_ROOT"), (["--to", "rtl", "--set", "report.peers=[nowhere.yaml]"], "nowhere.yaml")],
)
def test_missing_data_exits_2_before_anything_is_written(run_tiny, tmp_path, arguments, message):
    assert message in run_tiny(*arguments, status=2, env={"SC_PDK_ROOT": str(tmp_path)}).stderr
    assert not (tmp_path / "out").exists()


def test_the_recorded_command_repeats_the_run_in_a_copy_of_the_folder(
    sc, sc_argv, tiny_design, record, tmp_path
):
    here = tmp_path / "here"
    (here / "designs").mkdir(parents=True)
    design = shutil.copy(tiny_design, here / "designs")
    (here / "my set.txt").write_text("0 1 2 3")
    construction = "code.construction={method: file, path: my set.txt, format: frozen_indices}"
    assert sc("run", design, "--to", "rtl", "--set", construction, "--no-report", cwd=here).returncode == 0
    first = record(here / "build/tiny")["provenance"]
    shutil.rmtree(here / "build")
    there = here.rename(tmp_path / "there")
    script = f'sc() {{ {shlex.join(sc_argv)} "$@" --no-report; }}; {first["command"]}'
    subprocess.run(["sh", "-c", script], cwd=there, check=True)
    assert record(there / "build/tiny")["provenance"]["hashes"] == first["hashes"]


@pytest.mark.parametrize("through_api", [False, True])
def test_what_is_shared_names_no_folder_of_this_machine(
    sc, tiny_design, pdk_root, repository, record, tmp_path, monkeypatch, through_api
):
    """With a file for every setting that takes one, a warning that names one, and a step that fails."""
    home = tmp_path / "Ada's secret [1]"
    (home / "bin").mkdir(parents=True)
    (home / "set.txt").write_text("4 5 6 7")
    kit = (repository / "pdk_configs/built_in/sky130hd.yaml").read_text()
    (home / "kit.yaml").write_text(kit.replace("source: lambdapdk", "root: data"))
    (home / "data").symlink_to(pdk_root)
    (home / "peers.yaml").write_text(
        re.search(r"(?s)```yaml\n(.*?)```", (repository / "docs/reports.md").read_text())[1]
    )
    (home / "bin/vvp").write_text('#!/bin/sh\necho "cannot open $PWD/decoder.vvp"\nexit 1\n')
    (home / "bin/vvp").chmod(0o755)
    monkeypatch.setenv("PATH", f"{home / 'bin'}:{os.environ['PATH']}")
    settings = [
        f'code.construction={{method: file, path: "{home}/set.txt", format: frozen_indices}}',
        f'physical.pdk="{home}/kit.yaml"',
        f'report.peers=["{home}/peers.yaml"]',
    ]
    if through_api:
        with pytest.raises(api.StepFailed):
            api.run(api.load_design(tiny_design, settings), home / "out", to="synth", threads=1, quiet=True)
    else:
        options = [word for setting in settings for word in ("--set", setting)]
        assert (
            sc(
                "run", tiny_design, *options, "--to", "synth", "--threads", 1, "--out", home / "out"
            ).returncode
            == 1
        )
    run = record(home / "out")
    assert run["notes"][0].startswith("set.txt: ") and "of work/tiny/job0/cocotb" in run["failures"][0]
    assert run["provenance"]["config"]["physical"]["pdk"] == "kit.yaml"
    for file in [*(home / "out").glob("[a-z]*.json"), *(home / "out").glob("r*/*")]:
        assert not re.search(f"secret|{tmp_path.parent}|{repository}/", file.read_text("latin-1")), file.name


def test_piped_output_is_plain_lines(run_tiny):
    done = run_tiny("--to", "rtl", "--report")
    assert not re.search("[\x1b\r]", done.stdout + done.stderr)
    assert "[1/1] generate: done in" in done.stdout
    assert "Energy (pJ/bit)" in done.stdout
    assert run_tiny("--to", "rtl", "--quiet").stdout == ""


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_a_live_table_in_colour_unless_told_otherwise(
    sc_argv, tiny_design, tmp_path, no_color
):
    ours, theirs = pty.openpty()
    env = os.environ | {"TERM": "xterm-256color", "NO_COLOR": no_color, "COLUMNS": "100"}
    command = [*sc_argv, "run", tiny_design, "--to", "rtl", "--no-report"]
    with subprocess.Popen(command, cwd=tmp_path, env=env, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # The terminal has closed.
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert process.returncode == 0
    assert b"waiting" in shown
    assert b"done in" in shown
    assert bool(re.search(rb"\x1b\[(\d+;)*[349]\d[;m]", shown)) == (not no_color)
