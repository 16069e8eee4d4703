"""Watching jobs, on answers that are hard to provoke in a real Slurm, or that only LSF and SGE give."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flow.cluster import watch
from flow.cluster.systems import SYSTEMS, State
from flow.errors import FlowError

LISTS = {
    "slurm": "7|PENDING|Resources\n8|COMPLETING|None\n9|TIMEOUT|TimeLimit\n",
    "lsf": "7|PEND|Resources|-\n8|RUN|-|-\n9|EXIT|-|TIMEOUT\n",
    "sge": "job-ID  prior   name       user   state submit/start at     queue\n-------\n"
    "      7 0.00000 polarflow  ada    hqw   01/02/2026 10:00:00\n"
    "      8 0.55500 polarflow  ada    r     01/02/2026 10:00:00 all.q@node1\n"
    "      9 0.55500 polarflow  ada    Eqw   01/02/2026 10:00:00\n",
}


@pytest.mark.parametrize("kind", LISTS)
def test_each_systems_list_is_read(kind):
    waiting, ending = ("state hqw", "state Eqw") if kind == "sge" else ("Resources", "TIMEOUT")
    expected = {"7": State("pending", waiting), "8": State("running"), "9": State("ended", ending)}
    assert dict(SYSTEMS[kind].read_list(LISTS[kind])) == expected


@given(st.sampled_from(list(LISTS)), st.text().filter(lambda text: not any(map(str.isdigit, text))))
def test_a_banner_changes_no_list(kind, banner):
    read = SYSTEMS[kind].read_list
    assert dict(read(f"{banner}\n{LISTS[kind]}")) == dict(read(LISTS[kind]))


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        ("slurm", "You have 900 hours left\nSubmitted batch job 42"),
        ("slurm", "42;cluster"),
        ("lsf", "Job <42> is submitted to queue <long2>."),
        ("sge", 'Your job 42 ("polarflow") has been submitted'),
    ],
)
def test_a_jobs_id_is_read(outside_tools, tmp_path, kind, answer):
    (tmp_path / "submit").write_text(f"#!/bin/sh\necho '{answer}'\n")
    (tmp_path / "submit").chmod(0o755)
    assert SYSTEMS[kind]._replace(submit_command=str(tmp_path / "submit")).submit("") == "42"


class Queue:
    """Lists `listed`, or raises it."""

    def __init__(self):
        self.ids, self.listed = iter("123456789"), {}

    def submit(self, script):
        return next(self.ids)

    def cancel(self, jobs):
        pass

    def states(self):
        if isinstance(self.listed, Exception):
            raise self.listed
        return self.listed


@pytest.fixture
def queue(monkeypatch, tmp_path):
    monkeypatch.setattr(watch, "_MOST_PAUSE_S", 0)
    queue = Queue()
    queue.jobs = watch.BatchJobs(queue, str, lambda job: tmp_path / job)
    return queue


def test_a_controller_that_does_not_answer_loses_no_job(queue, capsys):
    queue.jobs.submit(0)
    queue.listed = FlowError("squeue failed: timed out")
    assert [queue.jobs.watch() for _ in range(3)] == [False] * 3
    assert capsys.readouterr().err == "warning: the jobs cannot be watched, as squeue failed: timed out\n"


def test_a_job_has_ended_once_it_is_unlisted_twice_and_the_others_go_on(queue, capsys):
    queue.jobs.submit(0), queue.jobs.submit(0)
    queue.listed = {"2": State("running")}
    assert queue.jobs.watch() and not capsys.readouterr().err
    assert queue.jobs.watch()
    assert "job 1 has ended (it has left the queue); 1 go on without it" in capsys.readouterr().err
    queue.listed = {"2": State("ended", "NODE_FAIL")}
    with pytest.raises(FlowError, match=r"job 2 has ended \(NODE_FAIL\).*It wrote nothing to"):
        queue.jobs.watch()
