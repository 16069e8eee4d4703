"""Sweeps of real runs that lose a worker or are interrupted."""

import csv
import os
import signal
import subprocess
from contextlib import suppress

import psutil
import pytest

from reports import read_metrics


@pytest.fixture
def sweep(tmp_path, quick_design):
    path = tmp_path / "sweep.yaml"
    path.write_text(f"base: {quick_design}\nto: synth\nvary: {{decoder.initiation_interval: [2, 4]}}\n")
    return path


def synthesising(process):
    """Everything below a process, if Yosys is among it."""
    with suppress(psutil.Error):
        below = psutil.Process(process.pid).children(recursive=True)
        if any("yosys" in " ".join(child.cmdline()) for child in below):
            return below
    return []


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.Error):
            found += [process] if process.is_running() and process.status() != psutil.STATUS_ZOMBIE else []
    return found


def rows(out):
    with (out / "sweep.csv").open() as stream:
        return list(csv.DictReader(stream))


def test_a_killed_worker_loses_no_point_and_leaves_no_tool(
    cluster, sweep, sc, sc_argv, tmp_path, step_cache, wait_for
):
    victim, survivor = cluster.add_worker(), cluster.add_worker()
    remote, local = tmp_path / "remote", tmp_path / "local"
    command = [*sc_argv, "sweep", sweep, "--out", remote, "--scheduler", cluster.address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as running:
        try:
            tools = wait_for(lambda: synthesising(victim) or running.poll() is not None)
            assert running.poll() is None
            for tool in tools:  # Stopped, they cannot end by merely finishing their work.
                if "yosys" in " ".join(tool.cmdline()):
                    tool.suspend()
            victim.kill()
            output = running.communicate(timeout=900)[0]
        finally:
            running.kill()
    assert running.returncode == 0, output
    assert [output.count(f"passed  initiation_interval={interval}:") for interval in (2, 4)] == [1, 1]
    assert "Traceback" not in output
    assert not alive([*tools, *psutil.Process(survivor.pid).children(recursive=True)])

    # The two share no step, so this also shows that a configuration gives the same figures twice.
    assert sc("sweep", sweep, "--out", local, "--cache", step_cache).returncode == 0
    assert (remote / "sweep.csv").read_bytes() == (local / "sweep.csv").read_bytes()
    assert len(rows(remote)) == 2
    for row in rows(remote):
        there, here = (read_metrics(out / row["folder"]) for out in (remote, local))
        assert there.power.total_mw
        assert there.model_dump(exclude={"provenance"}) == here.model_dump(exclude={"provenance"})


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "killed"])
def test_an_interrupted_sweep_leaves_nothing_running_and_no_false_result(
    sweep, sc, sc_argv, tmp_path, wait_for, ending
):
    out = tmp_path / "out"
    with subprocess.Popen(
        [*sc_argv, "sweep", sweep, "--out", out],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as running:
        try:
            wait_for((out / "sweep.csv").exists)
            below = wait_for(lambda: synthesising(running))
            # A terminal interrupts the whole group.
            (os.killpg if ending == signal.SIGINT else os.kill)(running.pid, ending)
            errors = running.communicate(timeout=300)[1]
        finally:
            running.kill()
    wait_for(lambda: not alive(below), seconds=60)
    assert "pending" in {row["status"] for row in rows(out)}
    assert "failed" not in {row["status"] for row in rows(out)}
    if ending == signal.SIGINT:
        assert (running.returncode, errors) == (130, "error: interrupted; the same command resumes\n")
    sweep.write_text(sweep.read_text().replace("to: synth", "to: rtl").replace("2, 4", "2"))
    assert sc("sweep", sweep, "--out", out).returncode == 0
