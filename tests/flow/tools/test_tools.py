"""Finding and installing the tools. pip is given a local folder and no index."""

import hashlib
import os
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import pytest

from flow.tools import openroad
from flow.tools.allocator import find_mimalloc
from flow.tools.openroad import find_openroad
from flow.tools.yosys import find_yosys
from polarflow_io.programs import ToolError


@pytest.fixture
def cache(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("POLARFLOW_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("POLARFLOW_NATIVE_TOOLS", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def wheel(tmp_path):
    """The SHA-256 of a wheel that has OpenROAD's name and nothing of its content."""
    path = tmp_path / "openroad-0.0.1-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("openroad/__init__.py", "")
        archive.writestr("openroad-0.0.1.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
        archive.writestr(
            "openroad-0.0.1.dist-info/METADATA", "Metadata-Version: 2.1\nName: openroad\nVersion: 0.0.1\n"
        )
    return hashlib.sha256(path.read_bytes()).hexdigest()


def folders(cache):
    return [path for path in cache.iterdir() if path.is_dir()]


def test_a_wheel_with_another_hash_is_not_installed(cache, wheel):
    with pytest.raises(ToolError, match=f"has SHA-256 {wheel}, not {openroad.SHA256}"):
        find_openroad()
    assert folders(cache) == []


def test_simultaneous_first_runs_share_one_installation_even_without_pip(cache, wheel, monkeypatch):
    monkeypatch.setattr(openroad, "SHA256", wheel)
    monkeypatch.setattr(openroad, "find_spec", lambda name: None if name == "pip" else find_spec(name))
    with ThreadPoolExecutor(2) as pool:
        homes = {
            Path(tool.environment["POLARFLOW_OPENROAD_WHEEL"])
            for tool in pool.map(lambda _: find_openroad(), range(2))
        }
    assert list(homes) == folders(cache)
    assert (homes.pop() / "openroad" / "__init__.py").exists()


def test_a_failed_download_says_what_mends_it(cache):
    with pytest.raises(ToolError, match=r"Cannot download openroad==0\.0\.1.*PIP_FIND_LINKS.*native"):
        find_openroad()
    assert folders(cache) == []


def test_with_no_way_to_download_both_installers_are_named(cache, monkeypatch):
    monkeypatch.setattr(openroad, "find_spec", lambda name: None)
    with pytest.raises(ToolError, match="needs pip or uv"):
        find_openroad()


@pytest.mark.parametrize(
    ("name", "answer", "native"),
    [
        ("openroad", "26Q1-100-gabcdef", True),
        ("openroad", "v2.0-24600-gabcdef", True),
        ("openroad", "v2.0-9000-gabcdef", False),
        ("yosys", "Yosys 0.71+4 (git sha1 abcdef)", True),
        ("yosys", "Yosys 0.9 (git sha1 abcdef)", False),
    ],
)
def test_a_native_tool_is_taken_if_it_is_new_enough(cache, tmp_path, name, answer, native):
    (cache / f"openroad-{openroad.SHA256[:12]}").mkdir(parents=True)
    (tmp_path / name).write_text(f"#!/bin/sh\necho '{answer}'\n")
    (tmp_path / name).chmod(0o755)
    tool = find_yosys() if name == "yosys" else find_openroad(install=False)
    assert (tool.path == tmp_path / name) == native
    assert (sys.executable in tool.environment.values()) != native


def test_a_tcl_error_ends_openroad_with_a_failure(tmp_path):
    (tmp_path / "run.tcl").write_text("puts before\nerror planted\nputs after\n")
    done = find_openroad().run("-no_init", "-no_splash", "-exit", "run.tcl", cwd=tmp_path)
    assert done.returncode == 1
    assert [word in done.stdout for word in ("before", "planted", "after")] == [True, True, False]


@pytest.mark.skipif(not find_mimalloc(), reason="mimalloc is not installed")
@pytest.mark.parametrize(("preloaded", "used"), [("", True), ("libm.so.6", False)])
def test_openroad_runs_on_mimalloc_unless_the_user_preloads(monkeypatch, tmp_path, preloaded, used):
    monkeypatch.setenv("POLARFLOW_NATIVE_TOOLS", "0")
    monkeypatch.setenv("LD_PRELOAD", preloaded)
    (tmp_path / "maps.tcl").write_text("puts [read [open /proc/self/maps]]\n")
    maps = find_openroad().run("maps.tcl", cwd=tmp_path).stdout
    assert "_openroadpy.so" in maps
    assert ("libmimalloc" in maps) == used
