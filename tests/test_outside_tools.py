"""The guard of `make test-fast`, on planted tests."""

import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

PLANTED = """
import multiprocessing, os, subprocess, threading
from contextlib import suppress
import pytest

def icarus():
    subprocess.run(["iverilog", "-V"], check=True)

@pytest.fixture
def careless():
    icarus()

@pytest.fixture
def careful(outside_tools):
    icarus()

def test_itself(): icarus()
def test_by_a_fixture(careless): pass
def test_by_a_shell(): os.system("iverilog")
def test_in_a_thread(): (thread := threading.Thread(target=icarus)).start(), thread.join()
def test_in_a_worker(): multiprocessing.get_context("spawn").Process(target=int).start()
def test_catching_all():
    with suppress(BaseException): icarus()
@pytest.mark.outside_tools
def test_marked_by_hand(): icarus()

def test_declared(outside_tools): icarus()
def test_declared_by_a_fixture(careful): pass
def test_no_tool(): pass
"""


def test_a_tool_needs_the_fixture_and_the_fixture_marks_the_test(outside_tools, tmp_path):
    (tmp_path / "planted").mkdir()
    for name in ("conftest.py", "outside_tools.py"):
        shutil.copy(Path(__file__).with_name(name), tmp_path / "planted")
    (tmp_path / "planted/test_planted.py").write_text(PLANTED)

    def complaints(*options):
        command = ["pytest", "--import-mode=importlib", "--junitxml=junit.xml", "planted", *options]
        subprocess.run([sys.executable, "-m", *command], cwd=tmp_path)
        cases = ElementTree.parse(tmp_path / "junit.xml").iter("testcase")
        return {case.get("name").removeprefix("test_"): "".join(case.itertext()) for case in cases}

    found = complaints()
    assert {name for name in found if not found[name]} == {"declared", "declared_by_a_fixture", "no_tool"}
    for name in ("itself", "by_a_fixture", "by_a_shell", "in_a_thread", "catching_all", "marked_by_hand"):
        assert found[name].startswith("This test starts iverilog,") and "Add `outside_tools`" in found[name]
    assert found["in_a_worker"].startswith("This test starts a worker process,")
    fast = complaints("-m", "not outside_tools")
    assert found.keys() - fast.keys() == {"declared", "declared_by_a_fixture", "marked_by_hand"}
