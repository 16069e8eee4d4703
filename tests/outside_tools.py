"""Marks the tests that start outside tools, by their fixtures, and fails any other test that starts one.

What a new process goes on to start cannot be seen from here, so every program counts, `sc` and Python too.
"""

import os
import sys
from multiprocessing.process import BaseProcess
from pathlib import Path

import pytest

NAME = "outside_tools"
"""Of the fixture, and of the marker that it brings."""

# The audit events that start a program, which is their first argument.
_STARTS = {"subprocess.Popen", "os.exec", "os.posix_spawn", "os.system"}
# Python and matplotlib ask these about the machine, once in a process or once on a machine.
_QUESTIONS = {"fc-list", "ifconfig", "ip", "ldconfig", "uname"}


class OutsideTools:
    def __init__(self):
        self._is_forbidden, self._complaint = False, None
        self._patches = pytest.MonkeyPatch()

    def pytest_configure(self, config):
        config.addinivalue_line("markers", f"{NAME}: set on each test that has the fixture of this name")
        sys.addaudithook(self._audit)
        start = BaseProcess.start

        def checked_start(process):  # Python has no audit event for a process that multiprocessing spawns.
            self._check("a worker process")
            start(process)

        self._patches.setattr(BaseProcess, "start", checked_start)

    def pytest_unconfigure(self):
        self._patches.undo()

    def pytest_itemcollected(self, item):
        if NAME in item.fixturenames:
            item.add_marker(NAME)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_setup(self, item):
        return (yield from self._guarded(item))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item):
        return (yield from self._guarded(item))

    def _guarded(self, item):
        self._is_forbidden, self._complaint = NAME not in item.fixturenames, None
        try:
            return (yield)
        finally:
            self._is_forbidden = False
            if self._complaint:  # The test may have caught the error, or met it in another thread.
                raise pytest.fail.Exception(self._complaint, pytrace=False) from None

    def _audit(self, event, arguments):
        if event in _STARTS and (program := Path(os.fsdecode(arguments[0])).name) not in _QUESTIONS:
            self._check(program)

    def _check(self, program):
        if self._is_forbidden:
            self._complaint = (
                f"This test starts {program}, and `make test-fast` must start no tool. "
                f"Add `{NAME}` to the arguments of the test, or of the fixture that starts it."
            )
            raise AssertionError(self._complaint)  # pytest's own failure would leave Dask waiting for ever.
