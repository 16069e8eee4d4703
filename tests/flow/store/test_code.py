"""A step's key covers the code that it runs. test_install.py holds it to a trace of each step's programs."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flow import api
from flow.run.equipment import equip
from flow.run.plan import make_plan
from flow.store.cache import code_of
from flow.store.code import code_files, imported_by
from polarflow_io.own_names import PACKAGES

KEYS = """
import sys
from flow import api
from flow.run.equipment import equip
from flow.run.plan import make_plan
from flow.store.cache import own_key
design = api.load_design(sys.argv[1], to="synth")
plan = make_plan(design, equip(design))
print(*(f"{step.name}={own_key(step, plan.versions)}" for step in plan.steps))
"""
THREADS = """
import gc, time
from concurrent.futures import ThreadPoolExecutor
from flow.store.code import code_files
gc.callbacks.append(lambda *_: time.sleep(1e-3))
with ThreadPoolExecutor(3) as pool:
    first, *others = pool.map(code_files, ["rtl_gen"] * 3)
assert "rtl_gen/library/pf_add.sv" in first and others == [first, first]
"""
OPENROAD = {"buffering", "export", "timing_slow", "timing_fast", "power"}


def test_the_code_that_prepares_a_step_is_in_its_key(
    outside_tools, pdk_root, repository, tiny_design, tmp_path
):
    design = api.load_design(tiny_design, ["physical.route_window_um=50"], to="gds")
    for step in make_plan(design, equip(design)).steps:
        folder, called = tmp_path / step.name, set()
        if "rtl" in step.inputs:
            api.generate(design, folder / "inputs" / "rtl")
        sys.setprofile(lambda frame, *_, called=called: called.add(frame.f_code.co_filename))
        try:
            step.prepare(folder, tmp_path)
            step.program(), step.arguments(1), step.environment()
        finally:
            sys.setprofile(None)
        files = {Path(name) for name in called if "site-packages" not in name and name != __file__}
        ours = {file for file in files if file.is_relative_to(repository)}
        assert repository / "flow/tools/step.py" in ours
        assert ours <= set(code_of(step).values()), step.name


def test_an_edit_changes_the_keys_of_the_steps_that_run_the_file(outside_tools, pdk_root, tiny_design, tree):
    def keys():
        printed = subprocess.check_output([sys.executable, "-c", KEYS, tiny_design], cwd=tree, text=True)
        return set(printed.split())

    def append(name, text):
        with (tree / name).open("a") as file:
            file.write(text)

    def changed_by(name):
        nonlocal before
        append(name, "\n# edited\n")
        before, old = keys(), before
        return {key.partition("=")[0] for key in before - old}

    append("flow/physical/simplify.py", "\ndef later():\n    from flow.physical import newcomer\n")
    append("flow/physical/newcomer.py", "")
    before = keys()
    assert changed_by("flow/tools/tcl.py") == OPENROAD
    assert len(changed_by("flow/tools/step.py")) == len(before)
    assert changed_by("rtl_gen/library/pf_add.sv") == {"generate"}
    assert changed_by("flow/physical/newcomer.py") == {"synthesis", "equivalence"}


def test_threads_find_the_same_code(outside_tools):
    """A finalizer may let another thread in at any point, as on a Dask worker."""
    subprocess.run([sys.executable, "-P", "-c", THREADS], check=True)


@pytest.mark.parametrize(
    ("module", "file"),
    [
        ("verification.icarus", "verification/bench.py"),  # Named in a string.
        ("polar", "polar/list_kernel.py"),  # Loaded on first use.
        ("flow.tools.yosys", "flow/tools/wheels/yosys"),
        ("flow.signoff.proof.miter", "flow/signoff/proof/miter.abc.j2"),
    ],
)
def test_what_no_plain_import_names_is_found(module, file):
    assert file in code_files(module)


def by_pythons_parser(text):
    found = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            found |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    return found


def test_no_import_in_our_packages_is_missed(repository):
    files = [file for package in PACKAGES for file in (repository / package).rglob("*.py")]
    assert len(files) > 100
    for file in files:
        text = file.read_text("utf-8")
        assert by_pythons_parser(text) <= set(imported_by(text)), file


STATEMENTS = [
    "import a.b as c, d",
    "from e.f import g as h, i",
    "from j import(k)",
    "from l import (\n    m,  # (or not)\n    n,\n)",
    "from o \\\n    import p, \\\n    q",
    "if r: import s; from t import u",
    "def late():\n\tfrom\tv\timport\timports",
    "# import (",
    "# taken from",
    "'import w'; from x import y",
]


@given(st.lists(st.sampled_from(STATEMENTS)).map("\n".join))
def test_no_way_to_write_an_import_hides_it(text):
    assert by_pythons_parser(text) <= set(imported_by(text))


def test_the_probes_files_move_no_key():
    files = code_files("flow.tools.native")
    assert "flow/tools/wheels/openroad" in files and not [name for name in files if "/probe/" in name]
