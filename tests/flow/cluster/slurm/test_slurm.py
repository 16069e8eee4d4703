"""`sc` on a real Slurm."""

import json
import re
import signal
import subprocess

import pytest

CLUSTER = {"kind": "slurm", "cores": 1, "memory_gb": 2, "host": "127.0.0.1"}
FER = ["fer", "design.yaml", "--ebn0", "2", "--out", "Zoë's out"]
ENDLESS = [*FER, "--min-errors", "1000000000", "--max-frames", "1e12"]


@pytest.fixture
def start(slurm, sc_argv, tiny_design, tmp_path, wait_for):
    """Starts `sc` beside a design and a sweep with these settings of `cluster`."""
    started = []

    def start(*arguments, **settings):
        cluster = f"cluster: {json.dumps(CLUSTER | settings)}\n"
        (tmp_path / "design.yaml").write_text(tiny_design.read_text() + cluster)
        (tmp_path / "sweep.yaml").write_text(
            f"base: {tiny_design}\nto: rtl\nvary: {{code.k: [3, 5]}}\n{cluster}"
        )
        process = slurm.start(
            *sc_argv,
            *arguments,
            cwd=tmp_path,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()
    wait_for(lambda: not slurm.ask("squeue", "--noheader"), 60)  # No job outlives its command.


def ending(process):
    errors = process.stderr.read()
    assert "Traceback" not in errors
    return process.wait(), errors


def test_a_job_that_dies_at_its_start_is_replaced_and_the_result_is_the_local_one(
    start, sc, tiny_design, tmp_path
):
    status, errors = ending(start(*FER, prologue=["test -e tried || { touch tried; exit 3; }"]))
    assert status == 0, errors
    lost, replacement = re.search(r"job (\d+) has ended \(FAILED\); job (\d+) replaces it", errors).groups()
    out = tmp_path / FER[-1]
    assert {log.name for log in tmp_path.rglob("slurm-*")} == {
        f"slurm-{job}.log" for job in (lost, replacement)
    }
    assert "Registered to" in (out / f"jobs/slurm-{replacement}.log").read_text()
    assert sc("fer", tiny_design, "--ebn0", 2, "--out", tmp_path / "local").returncode == 0
    assert (out / "fer.csv").read_text() == (tmp_path / "local/fer.csv").read_text()


def test_a_sweep_runs_on_two_jobs(start, tmp_path):
    status, errors = ending(start("sweep", "sweep.yaml", "--out", "out", workers=2))
    assert status == 0, errors
    records = [json.loads(file.read_text()) for file in (tmp_path / "out").glob("*/*/metrics.json")]
    assert sorted((run["decoder"]["k"], run["passed"]) for run in records) == [(3, True), (5, True)]
    assert list((tmp_path / "out/jobs").glob("slurm-*.log"))


def test_jobs_that_always_die_end_the_command_with_their_log(start, tmp_path):
    prologue = ["echo no such module >&2", "exit 1"]
    status, errors = ending(start("sweep", "sweep.yaml", "--out", "out", workers=2, prologue=prologue))
    assert (status, errors.count("replaces it"), len(list((tmp_path / "out/jobs").iterdir()))) == (1, 4, 6)
    assert re.search(r"error: job \d+ .* none of the 6 .*/slurm-\d+\.log:\n  no such module\n$", errors)


def test_a_job_that_is_lost_at_work_is_replaced_until_the_last_meets_its_time_limit(
    start, slurm, tmp_path, wait_for
):
    def working(known):
        logs = (tmp_path / FER[-1]).glob("jobs/*.log")
        return {log.stem[6:] for log in logs if "Registered to" in log.read_text()} - known

    process = start(*ENDLESS, resubmits=1)
    (first,) = wait_for(lambda: working(set()))
    slurm.ask("scancel", first)
    (second,) = wait_for(lambda: working({first}))
    slurm.ask("scontrol", "update", f"JobId={second}", "EndTime=now+2")
    status, errors = ending(process)
    assert status == 1
    assert f"job {first} has ended (CANCELLED); job {second} replaces it" in errors
    assert re.search(
        rf"error: job {second} has ended \(TIMEOUT\).*walltime.*slurm-{second}\.log:\n  \S", errors
    )


def test_pending_jobs_show_their_ids_and_reason_and_ctrl_c_cancels_them(start, slurm):
    process = start(*FER, workers=2, directives=["--hold"])
    ids = re.match(r"Submitted 2 slurm jobs: (\d+, \d+)\.", process.stderr.readline())[1]
    assert process.stderr.readline() == f"Pending jobs: {ids} (JobHeldUser)\n"
    process.send_signal(signal.SIGINT)
    assert ending(process)[0] == 130
    states = slurm.ask(
        "squeue", "--noheader", "--states=all", "--format=%T", f"--jobs={ids.replace(' ', '')}"
    )
    assert states.split() == ["CANCELLED"] * 2


def test_a_refusal_is_one_line_with_its_cause(start):
    status, errors = ending(start(*FER, queue="nowhere"))
    assert status == 1
    assert re.fullmatch(
        r"error: sbatch refused a worker's job: invalid partition specified: nowhere.*\n", errors
    )
