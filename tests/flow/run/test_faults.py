"""Interruptions, kills and full disks: nothing is left running, nothing is lost, and the command resumes."""

import resource
import shlex
import shutil
import signal
import subprocess

import pytest


@pytest.fixture(scope="module")
def generated(sc, tiny_design, tmp_path_factory):
    out = tmp_path_factory.mktemp("generated") / "out"
    assert sc("run", tiny_design, "--to", "rtl", "--out", out, "--no-report").returncode == 0
    return out


@pytest.fixture
def out(generated, tmp_path):
    """The folder of `run_tiny`, with an earlier run to `rtl` in it."""
    return shutil.copytree(generated, tmp_path / "out", symlinks=True)


@pytest.mark.parametrize(
    ("victim", "sent", "status", "message"),
    [
        ("sc", signal.SIGINT, 130, "the same command resumes"),
        ("sc", signal.SIGKILL, -signal.SIGKILL, ""),
        ("tool", signal.SIGKILL, 1, "step cocotb failed"),
        ("step", signal.SIGKILL, 1, "step cocotb failed: polarflow was ended by signal 9"),
        ("node", signal.SIGKILL, 1, "step cocotb failed: its process was killed"),
    ],
)
def test_a_run_that_is_cut_short(
    run_tiny, start_hanging, hanging_tool, record, redone, out, victim, sent, status, message
):
    earlier = record(out)

    process = start_hanging()
    tool = hanging_tool.process()
    {"sc": process, "tool": tool, "step": tool.parent(), "node": tool.parent().parent()}[victim].send_signal(
        sent
    )
    output = process.communicate(timeout=300)[0]
    assert process.returncode == status
    assert message in output
    assert "Traceback" not in output
    hanging_tool.assert_none_survive()
    assert record(out / "previous") == earlier
    if status == 1:
        assert (record(out)["passed"], record(out)["stage"]) == (False, "rtl")
    else:
        assert not (out / "metrics.json").exists()

    run_tiny("--to", "verify")
    assert redone(out) in (["cocotb"], ["lint", "cocotb"])  # Lint runs beside it, or after it.
    assert not (out / "previous").exists()


def test_a_second_run_into_a_folder_is_refused(run_tiny, start_hanging, hanging_tool):
    process = start_hanging()
    assert "another run is using" in run_tiny("--to", "rtl", status=2).stderr
    assert process.poll() is None
    process.terminate()
    process.communicate(timeout=300)
    hanging_tool.assert_none_survive()


def test_a_missing_tool_is_named_and_the_last_results_step_aside(run_tiny, record, tmp_path):
    out = tmp_path / "out"
    run_tiny("--to", "rtl", "--report")
    done = run_tiny("--to", "verify", status=1, env={"PATH": str(tmp_path)})
    assert "apt-get install iverilog" in done.stderr
    assert sorted(path.name for path in out.glob("[!.]*")) == ["previous", "work"]
    assert record(out / "previous")["passed"]
    assert (out / "previous/report/index.html").exists()


def test_a_write_that_fails_leaves_no_passing_result(run_tiny, record, out):
    run_tiny(
        "--to", "verify", status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000,) * 2)
    )
    assert record(out / "previous")["passed"]
    assert not (out / "metrics.json").exists() or not record(out)["passed"]
    run_tiny("--to", "verify")


@pytest.mark.parametrize("free_kb", [0, 900])
def test_a_full_disk_is_named_and_the_command_resumes(sc_argv, tiny_design, record, out, tmp_path, free_kb):
    (tmp_path / "disk").mkdir()
    mount = "mount -t tmpfs -o size=40m tmpfs disk"
    if subprocess.run(f"unshare -rm {mount}", shell=True, cwd=tmp_path, capture_output=True).returncode:
        pytest.skip("needs a mount namespace, for a small disk of its own")
    run = shlex.join([*sc_argv, "run", str(tiny_design), "--out", "disk/out", "--no-report", "--to"])
    script = f"""
        set -e; {mount}
        cp -a out disk; cp disk/out/metrics.json earlier.json
        cat /dev/zero >disk/filler || truncate --size=-{free_kb}K disk/filler
        {run} verify --set decoder.list_size=2 2>stderr || echo $? >status
        cp -r disk/out full; rm disk/filler
        {run} verify --set decoder.list_size=2; cp -r disk/out resumed
    """
    subprocess.run(["unshare", "-rm", "sh", "-c", script], cwd=tmp_path, check=True)
    assert (tmp_path / "status").read_text() == "1\n"
    stderr = (tmp_path / "stderr").read_text()
    assert "the disk is full" in stderr
    assert not stderr.startswith("Traceback")
    full = tmp_path / "full"
    assert (full / "previous/metrics.json").read_bytes() == (tmp_path / "earlier.json").read_bytes()
    assert not (full / "metrics.json").exists() or not record(full)["passed"]
    assert record(tmp_path / "resumed")["passed"]
