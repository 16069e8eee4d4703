import json
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest


def _wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


@pytest.fixture
def wait_for():
    return _wait_for


class Cluster:
    """A real Dask scheduler and workers on loopback, each a process, as a user would start them."""

    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self._dask("scheduler", "--port", "0", "--scheduler-file", file)
        _wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, threads=1, memory="4GB"):
        options = ["--no-nanny", "--nthreads", str(threads), "--memory-limit", memory]
        return self._dask("worker", self.address, *options, "--local-directory", self._folder)

    def start(self, *command):
        log = self._stack.enter_context((self._folder / "dask.log").open("ab"))
        process = subprocess.Popen(command, cwd=self._folder, stdout=log, stderr=log)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process

    def _dask(self, *arguments):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return self.start(sys.executable, "-P", "-m", "dask", *arguments, *loopback)


@pytest.fixture
def cluster(outside_tools, tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("dask"), stack)
