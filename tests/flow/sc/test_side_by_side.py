"""Independent nodes run at once, within the threads and the memory, until a check of the RTL fails."""

import os
import re
import shlex
import subprocess
import sys

import pytest

from flow import api
from flow.run import design as run_design
from flow.sc import project
from flow.tools import run_yosys

two_cores = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")


def most_at_once(printed):
    running = most = 0
    for status in re.findall(r"^\[\d+/\d+\] \w+: (\w+)", printed, re.MULTILINE):
        running += 1 if status == "started" else -1
        most = max(most, running)
    return most


@two_cores
@pytest.mark.parametrize(("threads", "memory_gb", "nodes"), [(2, None, 2), (1, None, 1), (2, 0.6, 1)])
def test_threads_and_memory_limit_the_nodes(
    finished_run, step_cache, tiny_design, tmp_path, capsys, threads, memory_gb, nodes
):
    options = {"threads": threads, "memory_gb": memory_gb, "shared_cache": step_cache, "report": False}
    assert api.run(api.load_design(tiny_design), tmp_path, **options).passed
    printed = capsys.readouterr().out
    assert most_at_once(printed) == nodes
    # The layout goes first, unless that would keep the checks of the RTL waiting for it.
    assert (printed.index("synthesis: started") < printed.index("lint: started")) == (nodes > 1)


def test_on_a_larger_machine_a_wide_node_leaves_room_for_our_other_threads_alone(
    outside_tools, pdk_root, tiny_design, tmp_path, monkeypatch
):
    monkeypatch.setattr(project.utils, "get_cores", lambda: 16)
    made = run_design.new_project(api.load_design(tiny_design, to="gds"), api.Options(tmp_path, threads=4))
    for tool, step, jobs in [("openroad", "detailed_route", 4), ("polarflow", "cocotb", 3)]:
        task = made.get("tool", tool, "task", f"decoder_{step}", field="schema")
        assert task.get("var", "jobs", step=step, index="0") == jobs
        assert 16 - task.get_threads(step=step, index="0") == 4 - jobs


@two_cores
def test_a_failed_check_of_the_rtl_ends_a_synthesis_that_is_under_way(
    pdk_root, sc_argv, tiny_design, hanging_tool, record, tmp_path
):
    tools = tmp_path / "bin"
    (tools / "vvp").rename(tools / "hang")
    # The real one answers for its version and its commands.
    real = shlex.join([sys.executable, "-P", run_yosys.__file__])
    (tools / "yosys").write_text(f'#!/bin/sh\n[ "$2" = run.ys ] && exec hang\nexec {real} "$@"\n')
    (tools / "vvp").write_text('#!/bin/sh\nuntil [ -e "${0%/*}/hang.pid" ]; do sleep 0.1; done\nexit 3\n')
    for name in ("yosys", "vvp"):
        (tools / name).chmod(0o755)
    done = subprocess.run(
        [*sc_argv, "run", tiny_design, "--out", tmp_path / "out", "--threads", "2", "--no-report"],
        env=os.environ | hanging_tool.env | {"POLARFLOW_NATIVE_TOOLS": "1"},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 1
    assert "synthesis: started" in done.stdout and "floorplan" not in done.stdout
    (failure,) = record(tmp_path / "out")["failures"]
    assert failure.startswith("Step cocotb failed")
    hanging_tool.assert_none_survive()
