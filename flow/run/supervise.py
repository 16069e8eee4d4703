"""Run a plan in a process group of its own, follow its events, and leave no process behind."""

import json
import multiprocessing
import os
import pickle
import select
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from flow.errors import FlowError
from flow.sc.plan import GENERATE, Event, Plan, Workplace
from flow.tools.launchers import python_environment

if TYPE_CHECKING:
    from flow.sc.project import DecoderProject

SCHEDULER_LOG = "siliconcompiler.log"
_WATCHDOG = Path(__file__).with_name("watchdog.sh")
_POLL_SECONDS = 0.1


@contextmanager
def run_plan(
    plan: Plan, workplace: Workplace, project: "DecoderProject | None", stop: Callable[[], bool]
) -> Iterator[Iterator[Event]]:
    """Start the plan's project, or the caller's own copy of it, and give its events until `stop` is true."""
    with ExitStack() as stack:
        scratch = stack.enter_context(
            tempfile.TemporaryDirectory(prefix="polarflow-", ignore_cleanup_errors=True)
        )
        log = stack.enter_context((workplace.work / SCHEDULER_LOG).open("wb"))
        events, sender = os.pipe()
        stack.callback(os.close, events)
        stack.callback(os.close, sender)
        reaping = stack.enter_context(ExitStack())
        # Leaving this context closes the watchdog's input, and so does the kernel if we are killed.
        # Not a session: Linux would give that a share of the CPU that ignores `nice`.
        watchdog = stack.enter_context(
            subprocess.Popen(
                ["/bin/sh", _WATCHDOG, scratch],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                process_group=0,
            )
        )
        if project is None:
            driver = subprocess.Popen(
                [sys.executable, "-P", "-m", "flow.run.driver", str(sender)],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=os.environ | python_environment() | {"TMPDIR": scratch},
                pass_fds=[sender],
                process_group=watchdog.pid,
            )
            reaping.callback(driver.wait)
            assert driver.stdin is not None
            with suppress(BrokenPipeError), driver.stdin:  # A driver that died has said why in its log.
                pickle.dump((plan, workplace), driver.stdin)
        else:
            # The project may have tasks from the caller's own script, which no new process could import.
            fork = multiprocessing.get_context("fork").Process(
                target=_drive, args=(project, sender, watchdog, log.fileno(), scratch)
            )
            fork.start()
            reaping.callback(fork.join)
        first = Event(GENERATE, "started", workplace.work / "design")  # Its work precedes its node.
        rest = _events(events, stop, driver.poll if project is None else lambda: fork.exitcode)
        yield chain([first], (event for event in rest if event[:2] != first[:2]))


def _drive(
    project: "DecoderProject", pipe: int, watchdog: subprocess.Popen[bytes], log: int, scratch: str
) -> None:
    from flow.run.driver import drive

    assert watchdog.stdin is not None
    os.setpgid(0, watchdog.pid)
    watchdog.stdin.close()
    os.dup2(log, 1)
    os.dup2(log, 2)
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    os.environ["TMPDIR"] = scratch
    drive(project, pipe)


def _events(pipe: int, stop: Callable[[], bool], status: Callable[[], int | None]) -> Iterator[Event]:
    """Yield events until the driver ends. Its orphans may hold the pipe open for longer."""
    pending = b""
    while True:
        if stop():
            raise FlowError("the run was stopped; finished steps are kept")
        ended = status() is not None
        if select.select([pipe], [], [], 0 if ended else _POLL_SECONDS)[0]:
            *lines, pending = (pending + os.read(pipe, 1 << 16)).split(b"\n")
            yield from (Event(step, kind, Path(folder)) for step, kind, folder in map(json.loads, lines))
        elif ended:
            return
