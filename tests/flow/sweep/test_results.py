import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from flow.config.sweep import load_sweep
from flow.sweep.results import AREA, THROUGHPUT, csv_text, mark_front, row_of

AXES = (AREA, THROUGHPUT)


def row(kge, gbps, **changes):
    basis = {"stage": "synth", "pdk": "sky130hd", "corner": "typical", "delay_model": "timed"}
    basis |= {"supply_v": 1.8, "ebn0_db": 4, "power_frames": 250, "power_seed": 1, "basis": "1"}
    return basis | {"passed": True, "pareto": False, "kge": kge, "coded_gbps": gbps} | changes


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(1, 5)), max_size=12))
def test_the_front_is_the_points_that_none_beats(pairs):
    rows = [row(*pair) for pair in pairs]
    mark_front(rows, AXES)
    beaten = [
        any(a <= area and b >= gbps and (a, b) != (area, gbps) for a, b in pairs) for area, gbps in pairs
    ]
    assert [not item["pareto"] for item in rows] == beaten


def test_failing_unmeasured_and_incomparable_points_beat_nothing():
    rows = [
        row(5, 1),
        row(1, 9, passed=False),
        row(None, 9),
        row(1, 9, pdk="asap7"),
        row(2, 9, stage="route"),
        row(3, 9, ebn0_db=12),
        row(3, 9, basis="2"),
    ]
    mark_front(rows, AXES)
    assert [item["pareto"] for item in rows] == [True, False, False, True, True, True, True]


def test_a_key_that_a_point_leaves_alone_shows_the_bases_value(tiny_design, tmp_path):
    (tmp_path / "s.yaml").write_text(
        f"base: {tiny_design}\npoints: [{{code.k: 03}}, {{decoder.max_node: none}}]"
    )
    sweep, points = load_sweep(tmp_path / "s.yaml")
    rows = [row_of(sweep, point, ["code.k", "decoder.max_node"], None) for point in points]
    assert [(item["code.k"], item["decoder.max_node"]) for item in rows] == [
        (3, "{rate0: 8, repetition: 8, spc: 4, rate1: none}"),
        (4, "none"),
    ]


def test_csv_keeps_text_as_text_and_numbers_as_numbers():
    text = csv_text([{"a": "=1+1", "b": -0.25, "c": None, "d": True, "e": 'x, "y"'}])
    assert list(csv.reader(io.StringIO(text)))[1] == ["'=1+1", "-0.25", "", "true", 'x, "y"']
