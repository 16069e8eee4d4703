import json

import numpy as np
import pytest
from pydantic import ValidationError

from polarflow_io.errors import InputError
from reports import Metrics, read_metrics
from reports.details import Congestion, Details, Histogram, Layout, read_details, write_details
from reports.record import write_metrics

PUBLIC = {
    "decoder": "n k list_size initiation_interval latency_cycles architecture",
    "verification": "frames mismatches",
    "area": "cells registers cell_mm2 core_mm2 utilization kge",
    "timing": "clock_mhz fmax_mhz setup_slack_ns hold_slack_ns",
    "routing": "wirelength_m overflow drc_violations",
    "power": "total_mw internal_mw switching_mw leakage_mw clock_mw frames annotated_fraction delay_model",
    "performance": "coded_gbps info_gbps latency_us gbps_per_mm2 pj_per_bit",
}


def test_public_names_are_there_and_null_where_not_measured(make_metrics, tmp_path):
    metrics = make_metrics(stage="rtl", verification={}, area={}, timing={}, routing={}, power={})
    stored = json.loads(write_metrics(metrics, tmp_path).read_text())
    assert {"schema", "name", "stage", "pdk", "corner", "supply_v", "passed", "provenance"} <= stored.keys()
    for section, names in PUBLIC.items():
        assert {stored[section][name] is None for name in names.split()} == {section != "decoder"}
    for name in ("core_mm2", "clock_mhz", "coded_gbps", "gbps_per_mm2", "pj_per_bit"):
        assert stored["scaled"]["dennard"][name] is None


def test_round_trip_ignores_fields_of_a_later_release(make_metrics, tmp_path):
    path = write_metrics(make_metrics(), tmp_path)
    data = json.loads(path.read_text())
    data["area"]["new_figure"] = 1
    path.write_text(json.dumps(data))
    assert read_metrics(tmp_path) == read_metrics(path) == make_metrics()


@pytest.mark.parametrize(
    "changes", [{"area__kgee": 1}, {"power__total_mw": float("nan")}, {"failures": ["setup missed"]}]
)
def test_a_wrong_record_cannot_be_made(make_metrics, changes):
    with pytest.raises(ValidationError):
        make_metrics(**changes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"schema": 2}', "schema 2.*upgrade"),
        ('{"schema": 1, "na', "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("[]", "no schema number"),
        ('{"schema": 1, "name": "a"}', "decoder: Field required"),
    ],
    ids=["newer", "cut", "nested", "list", "incomplete"],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, content, message):
    (tmp_path / "metrics.json").write_text(content)
    with pytest.raises(InputError, match=f"(?s)metrics.json.*{message}"):
        read_metrics(tmp_path)


def test_a_failed_write_leaves_the_old_record(make_metrics, tmp_path, monkeypatch):
    write_metrics(make_metrics(), tmp_path)

    def fill_the_disk(path, content):
        path.write_text("{")
        raise OSError("No space left on device")

    monkeypatch.setattr("pathlib.Path.write_bytes", fill_the_disk)
    with pytest.raises(OSError):
        write_metrics(make_metrics(name="new"), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["metrics.json"]
    assert isinstance(old := read_metrics(tmp_path), Metrics) and old.name == "polar_512_427"


def test_no_slack_bin_mixes_met_and_violated_endpoints():
    histogram = Histogram.of([-0.013, -1e-6, 0, 0.001, 7.3, float("inf"), 1e30])
    late = [
        count for count, right in zip(histogram.counts, histogram.edges_ns[1:], strict=True) if right <= 0
    ]
    assert (sum(late), sum(histogram.counts)) == (2, 5)
    assert Histogram.of([]) is None
    assert Histogram.of([0, 0]).counts == (2,)


def test_layout_keeps_places_and_shares_of_cells_smaller_than_a_pixel():
    random = np.random.default_rng(1)
    small = [("f", x, y, 1, 1) for x, y in random.uniform(0, 1000, (20_000, 2))]
    layout = Layout.of((0, 0, 4000, 2000), [("g", 3000, 1000, 1000, 1000), *small])
    tiles = layout.grid.tiles()
    assert layout.kinds == ("g", "f") and tiles.shape == (500, 1000)
    assert (tiles[250:, 750:] == 1).all() and (tiles == 1).sum() == 250 * 250
    assert (tiles == 2).sum() * 4 * 4 == pytest.approx(20_000, rel=0.1)


def test_congestion_is_rounded_up_to_a_byte(tmp_path):
    write_details(Details(congestion=Congestion.of((0, 0, 4, 1), [[0.07, 1.0, 1.001, 9]])), tmp_path)
    assert read_details(tmp_path).congestion.grid.tiles().tolist() == [[7, 100, 101, 255]]


def test_a_damaged_grid_is_refused(full_details, tmp_path):
    path = write_details(full_details, tmp_path)
    path.write_text(path.read_text().replace('"rows":20', '"rows":21'))
    with pytest.raises(InputError, match=r"congestion\.grid.*rows x columns"):
        read_details(tmp_path)
