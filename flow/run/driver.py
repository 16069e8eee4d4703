"""The process in which `supervise` has SiliconCompiler run: its scheduler forks and takes over signals."""

import gc
import json
import os
import pickle
import sys
from contextlib import suppress
from functools import partial

import jinja2  # noqa: F401  Each forked node would import it for itself.

from flow.sc.plan import GENERATE, Event
from flow.sc.project import DecoderProject, make_project
from flow.tools.diagnosis import StepFailed


def send(pipe: int, event: Event) -> None:
    os.write(pipe, json.dumps(event, default=str).encode() + b"\n")


def drive(project: DecoderProject, pipe: int) -> None:
    # The events tell which nodes have finished, and the log why others have not.
    with suppress(RuntimeError):
        project.run_nodes(partial(send, pipe))


def main(pipe: int) -> None:
    """Run the plan that comes on standard input."""
    gc.set_threshold(100_000)  # A manifest is many objects and no garbage.
    plan, workplace = pickle.load(sys.stdin.buffer)
    try:
        project = make_project(plan, workplace)
    except StepFailed as failure:
        send(pipe, Event(GENERATE, "failed", failure.log.parent))
    else:
        drive(project, pipe)


if __name__ == "__main__":
    main(int(sys.argv[1]))
    gc.freeze()  # Or Python would collect all of it on the way out.
