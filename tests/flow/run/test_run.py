"""What a run writes and prints, on the real tools."""

import json
import os
import pty
import re
import shlex
import subprocess
from contextlib import suppress

import pytest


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


def test_the_recorded_command_repeats_the_run_from_another_folder(run_tiny, sc_argv, record, tmp_path):
    (tmp_path / "my set.txt").write_text("0 1 2 3")
    construction = "code.construction={method: file, path: my set.txt, format: frozen_indices}"
    run_tiny("--to", "rtl", "--set", construction, cwd=tmp_path)
    first = record(tmp_path / "out")["provenance"]
    script = f'sc() {{ {shlex.join(sc_argv)} "$@" --no-report; }}; {first["command"]}'
    subprocess.run(["sh", "-c", script], cwd=tmp_path / "out", check=True)
    assert record(tmp_path / "build/tiny")["provenance"]["hashes"] == first["hashes"]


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
