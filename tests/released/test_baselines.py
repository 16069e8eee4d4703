"""A baseline of either release has no error rate, and still judges a run."""

from pathlib import Path

import pytest

from flow.batch.worker import Outcome
from flow.config.suite import load_suite
from flow.regress.baseline import read_baseline, write_baseline
from flow.regress.verdict import judge
from reports.record import Metrics
from reports.watched import ErrorRate

HERE = Path(__file__).parent
RATE = ErrorRate(ebn0_db=3, seed=1, min_errors=10, frames=1000, frame_errors=10, fer=0.01)


@pytest.mark.parametrize(
    "name", ["sky130hd_baseline.json", "tuned/baseline.json"], ids=["66da9a7", "59596d6"]
)
def test_it_passes_an_equal_run_and_refuses_a_kinder_channel(name, tmp_path):
    baseline, (case,) = read_baseline(HERE / name, required=True), load_suite(HERE / "suite.yaml")[1]
    old = baseline["paper"]

    def verdict(ebn0_db):
        figures = old.model_dump(exclude={"error_rate", "commits"})
        figures["power"]["ebn0_db"] = ebn0_db
        return judge(case, Outcome(metrics=Metrics(**figures)), old, RATE, {})

    assert verdict(4).faults == [] and "the baseline has no error rate" in verdict(4).lines()[-1]
    assert verdict(12).faults == ["not comparable: power.ebn0_db was 4 dB and is 12 dB"]
    write_baseline(tmp_path / "again.json", baseline)  # As `--only` keeps the other designs.
    assert read_baseline(tmp_path / "again.json", required=True) == baseline
