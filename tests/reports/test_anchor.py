"""Scaling by the paper's figures. The anchor is made up, in round numbers, but for the last test."""

import pytest
from pytest import approx

from polarflow_io.errors import InputError
from reports import ScaleTarget, anchor, store_anchor, write_report
from reports.derive import derive
from reports.peers import with_built_in

BASIS = {"provenance__hashes": {"basis": "1"}}
ANCHORED = {**BASIS, "provenance__config": {"report": {"method": "anchored"}}}
PAPER = {"decoder__quantization": "6.5.0", "decoder__crc_bits": 0, "power__ebn0_db": 4, **BASIS}


@pytest.fixture
def made_up(store, monkeypatch, tmp_path):
    """3 mm2 of cells, 100 MHz and 100 pJ/bit."""
    monkeypatch.setattr(anchor, "FOLDER", tmp_path / "anchors")
    store_anchor.store(store(**PAPER))
    anchor.anchors.cache_clear()
    yield
    anchor.anchors.cache_clear()


def test_a_design_gets_the_papers_figures_times_its_ratios(made_up, make_metrics):
    changes = {"area__cell_mm2": 1.5, "power__total_mw": 32, "timing__clock_mhz": 50}
    scaled = make_metrics(**changes, **BASIS).scaled["anchored"]
    assert (scaled.core_mm2, scaled.cell_mm2) == approx((0.87 / 2, 0.87 * 0.8 / 2))
    assert (scaled.pj_per_bit, scaled.clock_mhz) == approx((7.25 / 4, 468 / 2))
    assert make_metrics(**changes, area__core_mm2=2, power__frames=50, **BASIS).scaled["anchored"] == scaled


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"pdk": "asap7"}, "has no anchor on asap7"),
        ({"stage": "place"}, "needs stage route or later"),
        ({"corner": "fast"}, "needs the typical corner"),
        ({"power__delay_model": "zero"}, "needs the timed delay model"),
        ({"power__ebn0_db": 12}, "needs 4 dB for the Eb/N0 of power"),
        ({"supply_v": 1.2}, "needs the 1.8 V supply"),
        ({"provenance__hashes": {"basis": "2"}}, "needs the same kit data"),
        ({"provenance__hashes": {}}, "needs the same kit data"),
    ],
)
def test_a_run_unlike_the_anchor_is_refused(made_up, make_metrics, changes, reason):
    metrics = make_metrics(**BASIS | changes)
    assert "anchored" not in metrics.scaled
    assert metrics.scaling.refused["anchored"].startswith(reason)


@pytest.mark.parametrize("target", [ScaleTarget(node_nm=22), ScaleTarget(supply_v=0.9)])
def test_only_the_papers_process_is_covered(made_up, make_metrics, target):
    assert "28 nm and 1.1 V only" in derive(make_metrics(**BASIS), target).scaling.refused["anchored"]


def test_the_table_says_what_it_used(made_up, store, asap7, tmp_path):
    def table(*runs, **options):
        write_report(runs, tmp_path / "out", figures=False, **options)
        return (tmp_path / "out" / "table.md").read_text("utf-8")

    ours, other = store(**ANCHORED), store(**ANCHORED, **asap7)
    assert "method: Anchored." in table(ours) and "by construction" in table(ours)
    for text in (table(other), table(ours, other)):
        assert (
            "method: NAND2 and FO4. It stands in for method Anchored, which has no anchor on asap7." in text
        )
        assert "method: Anchored." not in text
    assert "method: Dennard. It stands in" in table(ours, target=ScaleTarget(node_nm=22))
    with pytest.raises(InputError, match="anchored has no anchor on asap7"):
        table(other, method="anchored")


@pytest.mark.parametrize(
    "changes", [{"decoder__architecture": "compact"}, {"stage": "place"}, {"passed": False}]
)
def test_only_a_passing_route_of_the_papers_decoder_becomes_an_anchor(made_up, store, changes):
    with pytest.raises(InputError, match="an anchor must"):
        store_anchor.store(store(**PAPER | changes))


def test_the_shipped_anchor_gives_the_published_column():
    scaled, giard = derive(anchor.anchors()["sky130hd"]).scaled["anchored"], with_built_in([])[0]
    ours = scaled.core_mm2, scaled.clock_mhz, scaled.pj_per_bit
    assert ours == approx((giard.area_mm2, giard.clock_mhz, giard.pj_per_bit))
    assert (scaled.coded_gbps, scaled.power_mw) == approx((giard.coded_gbps, giard.power_mw), rel=0.002)
