"""What we say to Slurm, LSF and SGE, and how their answers are read."""

import os
import re
import subprocess
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

from flow.errors import FlowError

_ANSWER_SECONDS = 120


class State(NamedTuple):
    """`detail` has the system's own words: why a job waits, or how it ended."""

    phase: Literal["pending", "running", "ended"]
    detail: str = ""


Listing = Iterator[tuple[str, State]]


def _slurm(text: str) -> Listing:
    over = "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT"
    for job, state, reason in re.findall(r"(?m)^(\d+)\|(\w+)\|(.*)", text):
        if state in over.split():
            yield job, State("ended", state)
        else:
            yield job, State("pending", reason) if state == "PENDING" else State("running")


def _lsf(text: str) -> Listing:
    for job, state, waiting, ending in re.findall(r"(?m)^(\d+)\|(\w+)\|([^|\n]*)\|(.*)", text):
        if state in ("DONE", "EXIT"):
            yield job, State("ended", ending.strip("- ") or state)
        else:
            yield job, State("pending", waiting.strip()) if state in ("PEND", "PSUSP") else State("running")


def _sge(text: str) -> Listing:
    for job, state in re.findall(r"(?m)^ *(\d+) +\S+ +\S+ +\S+ +([A-Za-z]+) ", text):
        if "E" in state:  # It would stay in the queue for ever.
            yield job, State("ended", f"state {state}")
        else:
            yield job, State("pending", f"state {state}") if "q" in state else State("running")


class System(NamedTuple):
    submit_command: str
    cancel_command: str
    list_command: tuple[str, ...]
    read_list: Callable[[str], Listing]

    def submit(self, script: str) -> str:
        """Returns the job's id. A refusal has the system's own words on its first line."""
        done = _run([self.submit_command], script)
        # A site's wrapper may greet the user first.
        job = re.search(r"(?i)\bjob <?(\d+)", done.stdout) or re.search(r"(?m)^(\d+)", done.stdout)
        if done.returncode or not job:
            raise FlowError(f"{self.submit_command} refused a worker's job: {_words(done)}")
        return job[1]

    def states(self) -> dict[str, State]:
        """Of the user's jobs. Sooner or later, one that has ended is no longer among them."""
        done = _run([word.format(user=os.getuid()) for word in self.list_command])
        if done.returncode and "job found" not in done.stderr:  # LSF's answer when there is none
            raise FlowError(f"{self.list_command[0]} failed: {_words(done)}")
        return dict(self.read_list(done.stdout))

    def cancel(self, jobs: Iterable[str]) -> None:
        """A job that this misses ends by itself, a minute after it has found no scheduler."""
        if ids := list(jobs):
            with suppress(FlowError):
                _run([self.cancel_command, *ids])


_LSF_FIELDS = "jobid stat pend_reason exit_reason delimiter='|'"
SYSTEMS = {
    "slurm": System("sbatch", "scancel", ("squeue", "-ah", "-tall", "-u{user}", "-o%i|%T|%r"), _slurm),
    "lsf": System("bsub", "bkill", ("bjobs", "-a", "-noheader", "-o", _LSF_FIELDS), _lsf),
    "sge": System("qsub", "qdel", ("qstat",), _sge),
}


def _run(command: list[str], text: str = "") -> subprocess.CompletedProcess[str]:
    # A user's defaults for squeue could hide our jobs, which would then count as ended.
    env = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
    try:
        return subprocess.run(
            command,
            input=text,
            env=env,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_ANSWER_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise FlowError(f"{command[0]} gave no answer in {_ANSWER_SECONDS} seconds") from None
    except OSError as error:
        raise FlowError(f"{command[0]} cannot be started: {error.strerror}") from None


def _words(done: subprocess.CompletedProcess[str]) -> str:
    lines = (done.stderr.strip() or done.stdout.strip()).splitlines()
    words = "; ".join(re.sub(r"^\w+: error: ", "", line).strip() for line in lines if line.strip())
    return words or f"exit status {done.returncode}"
