"""What a record says of its inputs, and the basis on which a run is scaled by the anchor."""

import ast
import shutil
from dataclasses import replace

import pytest

from flow import api
from flow.run import provenance
from flow.run.provenance import basis_hash, without_prose
from pdk_configs import load_pdk, locate
from pdk_configs.description import BUILT_IN_FOLDER
from polarflow_io.own_names import PACKAGES

TOOLS = {"yosys": "1", "openroad": "1"}


@pytest.fixture
def data(pdk_root):
    return locate(load_pdk("sky130hd"))


def test_the_basis_follows_the_kit_and_the_tools(data):
    def basis(**changes):
        return basis_hash(replace(data, pdk=data.pdk.model_copy(update=changes)), TOOLS)

    corners = data.pdk.corners
    assert basis(notes=("Reworded.",), drc=None) == basis()
    others = [
        basis(utilization=0.8),
        basis(logic_delay_factor=2),
        basis(corners={"typical": corners["typical"]}),
        basis(
            corners=corners
            | {"slow": corners["slow"].model_copy(update={"liberty": corners["fast"].liberty})}
        ),
        basis_hash(data, TOOLS | {"openroad": "2"}),
    ]
    assert len({basis(), *others}) == 6


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("physical/scripts/repair.tcl", True),
        ("physical/scripts/area.abc", True),
        ("physical/simplify.py", True),
        ("steps/readings.py", True),
        ("rtl_gen/library/pf_f.sv", True),
        ("gates/kernel.py", True),
        ("liberty/power_view.py", True),
        ("signoff/lvs.py", False),
        ("tables/results.py", False),
    ],
)
def test_the_basis_follows_our_files_that_shape_figures(data, monkeypatch, repository, name, counts):
    before, (edited,) = basis_hash(data, TOOLS), [*repository.glob(name), *repository.glob(f"[!.]*/{name}")]
    monkeypatch.setattr(
        provenance, "without_prose", lambda file: "" if file == edited else without_prose(file)
    )
    assert (basis_hash(data, TOOLS) != before) == counts


def test_a_finished_run_is_not_current_once_its_basis_has_moved(
    outside_tools, pdk_root, tiny_design, monkeypatch
):
    design = api.load_design(tiny_design, to="route")
    before = api.fingerprint(design)
    monkeypatch.setattr(
        provenance, "without_prose", lambda file: "" if file.name == "buffering.tcl" else without_prose(file)
    )
    assert api.fingerprint(design) != before


def test_leaving_out_prose_hides_no_code_of_ours(repository):
    def code(tree):
        bare = (ast.Expr, ast.Pass)
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield from () if id(node) in docstrings else node.value.split()
            elif isinstance(node, bare) and isinstance(getattr(node, "value", None), ast.Constant):
                docstrings.add(id(node.value))
            elif isinstance(node, ast.Name):
                yield node.id

    for file in (file for package in PACKAGES for file in (repository / package).rglob("*.py")):
        docstrings, kept = set(), without_prose(file).encode("latin-1").decode()
        words = [
            word for word in code(ast.parse(file.read_bytes())) if word.isidentifier() and word.isascii()
        ]
        assert [word for word in words if word not in kept] == [], file


def test_a_kit_that_is_edited_during_a_run_fails_it(outside_tools, data, tiny_design, step_cache, tmp_path):
    lef = shutil.copy(data.root / data.pdk.lef[0], tmp_path / "tech.lef")
    text = (BUILT_IN_FOLDER / "sky130hd.yaml").read_text().replace(data.pdk.lef[0], str(lef))
    (tmp_path / "kit.yaml").write_text(text.replace("source: lambdapdk", f"root: {data.root}"))
    design = api.load_design(tiny_design, [f"physical.pdk={tmp_path / 'kit.yaml'}"], to="synth")
    whole = lef.read_text()

    def edit_near_the_end():
        if (tmp_path / "out/work/tiny/job0/power").exists() and lef.read_text() == whole:
            lef.write_text(whole + "# edited\n")

    run = api.run(design, tmp_path / "out", shared_cache=step_cache, report=False, stop=edit_near_the_end)
    assert [failure.partition(",")[0] for failure in run.failures] == [
        "A file of the PDK changed during the run"
    ]
