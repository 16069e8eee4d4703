import shutil

import pytest
from matplotlib.image import imread

from polarflow_io.errors import InputError
from reports import write_report
from reports.details import Details
from reports.figures import charts
from reports.figures.labels import stamp
from reports.figures.structure import tree_edges
from reports.peers import Peer
from reports.runs import Leaf, load_runs
from reports.style import paper_style, render

FIGURES = {"area_breakdown", "power_breakdown", "efficiency", "tree", "schedule"}
FIGURES |= {"slack_histogram", "layout", "congestion", "error_rates"}


def test_every_figure_is_one_column_wide_with_fonts_that_publishers_take(full_report):
    assert {path.stem for path in full_report.glob("*.png")} == FIGURES
    for name in FIGURES:
        picture, pdf = imread(full_report / f"{name}.png"), (full_report / f"{name}.pdf").read_bytes()
        assert picture.shape[1] == 1035 and picture.std() > 0.05
        assert (picture[:, [0, -1]] == 1).all() and (picture[[0, -1]] == 1).all(), f"{name} runs off its edge"
        assert b"/FontFile2" in pdf and b"/Type3" not in pdf


def test_a_figure_with_no_data_is_skipped_with_a_reason_and_its_old_files_go(store, full_report, tmp_path):
    out = shutil.copytree(full_report, tmp_path / "report")
    (out / "notes.pdf").write_text("mine")
    report = write_report([store(stage="rtl", area={}, timing={}, routing={}, power={})], out)
    assert len(report.skipped) == len(FIGURES)
    assert [path.name for path in out.glob("*.p[dn][fg]")] == ["notes.pdf"]
    assert "Not drawn: Layout (needs stage place)" in (out / "index.html").read_text("utf-8")


def test_a_failing_run_is_marked_on_its_figures_and_its_name_is_not_mathematics(store):
    runs = load_runs([store(name=r"_$\bad$", passed=False), store(corner="slow")])
    with paper_style():
        figure = charts.breakdown([(run, run.metrics.area.by_kind_mm2) for run in runs], "Area", "mm²")
        stamp(figure, runs)
        render(figure)
    assert "A: FAIL run" in figure.get_suptitle() and "Not like for like" in figure.get_suptitle()


def test_bars_of_two_pdks_are_shares(store, asap7):
    runs = load_runs([store(), store(**asap7)])
    (axes,) = charts.breakdown([(run, run.metrics.area.by_kind_mm2) for run in runs], "Area", "mm²").axes
    assert axes.get_xlabel() == "Area (% of total)"
    assert [bars[0].get_width() for bars in axes.containers] == pytest.approx([50, 50])


def test_the_tree_is_rebuilt_from_its_leaves():
    leaves = [Leaf(kind="rate1", start=start, length=length) for start, length in ((0, 2), (2, 2), (4, 4))]
    root, left = (1.25, 3), (0.5, 2)
    assert set(tree_edges(leaves)) == {(root, left), (root, (2, 2)), (left, (0, 1)), (left, (1, 1))}


def test_rtl_of_another_run_is_not_drawn(store, full_details):
    assert load_runs([store(full_details)])[0].structure
    assert load_runs([store(full_details, decoder__k=400)])[0].structure is None


def test_a_users_file_is_never_replaced(store, tmp_path):
    (tmp_path / "references.bib").write_text("mine")
    with pytest.raises(InputError, match=r"references\.bib"):
        write_report([store()], tmp_path, figures=False)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("references.bib", "mine")]


def test_stored_peers_and_method_need_no_other_file(store, tmp_path):
    peer = Peer(key="Mine", label="Mine", citation={"author": "A"}, results="layout", n=8, node_nm=28)
    run = store(Details(peers=[peer]), provenance__config={"report": {"method": "stillmaker_lp"}})
    report = write_report([run], tmp_path, figures=False)
    assert (report.peers[-1], report.method) == (peer, "stillmaker_lp")
    assert "@misc{Mine," in (tmp_path / "references.bib").read_text()


def test_runs_with_one_name_are_told_apart_and_share_a_target(store, asap7):
    runs = load_runs([store(), store(**asap7, scaling={"target": {"node_nm": 14}})])
    assert [run.label for run in runs] == ["polar_512_427 (sky130hd)", "polar_512_427 (asap7)"]
    assert [run.short_name for run in runs] == ["A: sky130hd", "B: asap7"]
    assert runs[1].metrics.scaled["dennard"].core_mm2 == pytest.approx(1.6)
