"""A design keeps the files that it names as they were when it was loaded."""

import copy
import json
import pickle
import shutil

import pytest

from flow import api
from flow.config import inputs
from flow.config.suite import load_suite
from flow.config.sweep import load_sweep
from pdk_configs.description import BUILT_IN_FOLDER

OLD, NEW = (0, 1, 2, 4), (0, 1, 2, 3)
DESIGN = """\
name: little
code: {n: 8, k: 4, construction: {method: file, path: frozen.txt, format: frozen_indices}}
physical: {pdk: kit.yaml, corner: typical}
report: {peers: [peers.yaml]}
"""


def write_files(folder, frozen, node_nm):
    (folder / "frozen.txt").write_text(" ".join(map(str, frozen)))
    kit = (BUILT_IN_FOLDER / "sky130hd.yaml").read_text()
    (folder / "kit.yaml").write_text(kit.replace("node_nm: 130", f"node_nm: {node_nm}"))
    peer = f"{{key: A, label: A, citation: {{author: A}}, results: silicon, n: 64, node_nm: {node_nm}}}"
    (folder / "peers.yaml").write_text(f"decoders: [{peer}]")


def contents(design):
    return design.spec().code.frozen, design.kit().node_nm, design.peers()[0].node_nm


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "design.yaml").write_text(DESIGN)
    write_files(tmp_path / "in", OLD, 130)
    return tmp_path / "in"


@pytest.mark.parametrize(
    "handed_on",
    [
        lambda design: design,
        lambda design: design.model_copy(update={"name": "other"}),
        lambda design: design.model_copy(
            update={"physical": design.physical.model_copy(update={"clock_mhz": 50.0})}
        ).for_hardware("synth"),
        copy.deepcopy,
        lambda design: pickle.loads(pickle.dumps(design)).for_hardware(),
    ],
)
def test_an_edit_or_a_removal_does_not_reach_a_loaded_design(folder, handed_on):
    edited, removed = (api.load_design(folder / "design.yaml") for _ in range(2))
    write_files(folder, NEW, 90)
    assert contents(handed_on(edited)) == (OLD, 130, 130)
    shutil.rmtree(folder)
    assert contents(handed_on(removed)) == (OLD, 130, 130)


def test_loading_again_takes_up_an_edit(folder):
    before = api.load_design(folder / "design.yaml")
    assert before == api.load_design(folder / "design.yaml", hardware=False)
    write_files(folder, NEW, 90)
    after = api.load_design(folder / "design.yaml")
    assert contents(after) == (NEW, 90, 90)
    assert (contents(before), before == after) == ((OLD, 130, 130), False)


def test_a_copy_that_names_another_file_reads_that_file(folder):
    code = api.load_design(folder / "design.yaml").code
    for frozen in (NEW, (0, 1, 4, 5)):
        (folder / "other.txt").write_text(" ".join(map(str, frozen)))
        construction = code.construction.model_copy(update={"path": folder / "other.txt"})
        assert code.model_copy(update={"construction": construction}).polar_code().frozen == frozen
    assert code.polar_code().frozen == OLD


def test_a_missing_peer_table_stops_only_what_needs_it(folder):
    (folder / "peers.yaml").unlink()
    design = api.load_design(folder / "design.yaml").for_hardware("rtl")
    with pytest.raises(api.ConfigError, match=r"peers\.yaml: no such file"):
        design.peers()


def test_the_designs_of_sweeps_and_suites_keep_their_files(folder):
    (folder / "sweep.yaml").write_text("base: design.yaml\nvary: {decoder.list_size: [1, 2]}")
    (folder / "suite.yaml").write_text("baseline: baseline.json\ndesigns: [{config: design.yaml}]")
    listed = [*load_sweep(folder / "sweep.yaml")[1], *load_suite(folder / "suite.yaml")[1]]
    write_files(folder, NEW, 90)
    assert [contents(each.design) for each in listed] == [(OLD, 130, 130)] * 3


def test_designs_of_one_reading_share_each_file(folder):
    with inputs.one_reading():
        first = api.load_design(folder / "design.yaml")
        write_files(folder, NEW, 90)
        second = api.load_design(folder / "design.yaml", ["decoder.list_size=4"])
    assert contents(first) == contents(second) == (OLD, 130, 130)


def test_a_run_records_the_frozen_set_that_it_built(folder, tmp_path, outside_tools):
    def run(**options):
        design = api.load_design(folder / "design.yaml")
        return api.run(design, tmp_path / "out", to="rtl", quiet=True, report=False, **options)

    edited = run(stop=lambda: write_files(folder, NEW, 130))  # A run asks this once it has made its plan.
    built = json.loads((tmp_path / "out" / "rtl" / "decoder.json").read_bytes())
    assert tuple(built["spec"]["code"]["frozen"]) == OLD
    write_files(folder, OLD, 130)
    assert edited.provenance.hashes == run().provenance.hashes
