"""A user's file that has the name of one of our packages."""

import subprocess
import sys

import pytest


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("theirs", "script"),
    [
        ("reports.py", "from flow import api"),
        ("reports.py", "import reports, flow.api"),
        ("verification/__init__.py", "from flow import api"),
        ("rtl_gen.py", "from flow.fer import measure_curve"),
        ("polar.py", "import rtl_gen"),
        ("polar.py", "import reports"),
        ("pdk_configs.py", "import verification"),
    ],
)
def test_the_file_is_named(outside_tools, tmp_path, theirs, script):
    (tmp_path / theirs).parent.mkdir(exist_ok=True)
    (tmp_path / theirs).touch()
    (tmp_path / "script.py").write_text(script)
    culprit = tmp_path / theirs.partition("/")[0]
    assert f"{culprit} hides Polarflow's package `{culprit.stem}`" in python(tmp_path, "script.py").stderr


def test_the_command_names_it_with_no_traceback(outside_tools, tmp_path):
    (tmp_path / "reports.py").touch()
    done = python(tmp_path, "-m", "flow.cli", "doctor")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert done.stderr.startswith(f"error: {tmp_path / 'reports.py'} hides")


def test_a_plain_folder_and_a_name_that_is_not_in_use_are_the_users_own(outside_tools, tmp_path):
    (tmp_path / "polar").mkdir()
    (tmp_path / "reports.py").write_text("MINE = 1")
    done = python(tmp_path, "-c", "import flow.fer, rtl_gen, reports; print(reports.MINE)")
    assert (done.stdout, done.stderr) == ("1\n", "")
