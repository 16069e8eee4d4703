"""Expected values are worked by hand, from the rules in docs/scaling.md."""

from dataclasses import astuple

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from reports import ScaleTarget
from reports.derive import derive, method_range
from reports.scaling import METHODS, Process, ScalingError

SKY130 = Process(130, 1.8, 3.7536, 80)
TARGET = Process(28, 1.1)


def factors(method, source, target):
    return astuple(METHODS[method].factors(source, target))[:3]


def test_performance(make_metrics):
    assert make_metrics().performance.model_dump() == approx(
        {
            "coded_gbps": 2.56,
            "info_gbps": 2.135,
            "latency_us": 2.5,
            "gbps_per_mm2": 2.56 / 6,
            "gbps_per_cell_mm2": 2.56 / 3,
            "pj_per_bit": 100,
        }
    )


def test_dennard(make_metrics):
    assert factors("dennard", SKY130, TARGET) == approx((0.04639, 0.21538, 0.08044), rel=1e-4)
    scaled = make_metrics(timing__clock_mhz=101).scaled["dennard"]
    assert (scaled.clock_mhz, scaled.coded_gbps, scaled.core_mm2) == approx((468.9, 12.005, 0.2783), rel=2e-4)
    assert scaled.power_mw == approx(256 * (1.1 / 1.8) ** 2)


def test_area_only_leaves_speed_and_energy_and_is_not_in_their_spread(make_metrics):
    metrics = make_metrics()
    scaled = metrics.scaled["dennard_area"]
    assert (scaled.core_mm2, scaled.clock_mhz, scaled.pj_per_bit) == approx((0.2783, 100, 100), rel=2e-4)
    assert method_range(metrics, "pj_per_bit")[1] == approx(13.49, rel=1e-3)  # NAND2 and FO4


def test_nand2_and_fo4():
    assert factors("nand2_fo4", Process(130, 2, 4, 80), Process(22, 1, 0.25, 10)) == (1 / 16, 1 / 8, 1 / 16)
    assert factors("nand2_fo4", SKY130, TARGET)[:2] == approx((0.13054, 0.1875), rel=1e-4)


def test_stillmaker_baas_at_fitted_nodes():
    # At 1 V a polynomial is the sum of its coefficients.
    old, new = Process(130, 1), Process(32, 1)
    assert factors("stillmaker_hp", old, new)[1:] == approx((11.5 / 40.65, 0.5727 / 3.366))
    assert factors("stillmaker_lp", old, new)[1:] == approx((39.3 / 40.65, 0.6446 / 3.366))


def test_stillmaker_baas_gives_the_worked_example_of_its_corrigendum():
    assert factors("stillmaker_hp", Process(65, 1.3), Process(32, 0.9))[2] == approx(0.1755, abs=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "area"), [(130, 32, 0.072), (65, 45, 0.66), (7, 32, 7.8), (90, 14, 0.061)]
)
def test_stillmaker_baas_area_matches_other_rows_of_its_table(old, new, area):
    assert factors("stillmaker_hp", Process(old, 1), Process(new, 1))[0] == approx(area, rel=0.025)


def test_stillmaker_baas_interpolates_and_says_so():
    between = METHODS["stillmaker_lp"].factors(Process(32, 0.9), Process((32 * 20) ** 0.5, 0.9))
    assert between.area == approx((0.011 / 0.025) ** 0.5)
    assert "interpolated between 32 and 20 nm" in between.caveat and "unreliable" not in between.caveat
    assert "unreliable for 130 nm at 1.8 V" in METHODS["stillmaker_lp"].factors(SKY130, TARGET).caveat


@pytest.mark.parametrize("method", [name for name in METHODS if name != "anchored"])
@given(nodes=st.tuples(*[st.floats(7, 180)] * 2), supplies=st.tuples(*[st.floats(0.8, 1.1)] * 2))
def test_there_and_back_changes_nothing(method, nodes, supplies):
    a, b = (Process(node, supply, node / 50, node / 2) for node, supply in zip(nodes, supplies, strict=True))
    there, back = factors(method, a, b), factors(method, b, a)
    assert [x * y for x, y in zip(there, back, strict=True)] == approx([1, 1, 1])


@pytest.mark.parametrize(
    ("method", "source", "target", "message"),
    [
        ("stillmaker_hp", SKY130, Process(5, 0.7), "covers 7 to 180 nm, not 5 nm"),
        ("stillmaker_lp", Process(350, 3.3), TARGET, "not 350 nm"),
        ("stillmaker_hp", SKY130, Process(28, 1.8), "no valid fit for 32 nm at 1.8 V"),
        ("dennard", SKY130, Process(0.028, 1.1), "not 0.028 nm"),
        ("nand2_fo4", SKY130, Process(16, 0.8), "set report.scale_to.nand2_um2"),
        ("nand2_fo4", Process(130, 1.8), TARGET, "needs the NAND2 area"),
    ],
)
def test_refusals(method, source, target, message):
    with pytest.raises(ScalingError, match=message):
        METHODS[method].factors(source, target)


def test_a_refused_method_leaves_a_reason_and_no_figure(make_metrics):
    metrics = derive(make_metrics(), ScaleTarget(node_nm=5, supply_v=0.7))
    assert set(metrics.scaled) == {"dennard", "dennard_area"}
    assert set(metrics.scaling.refused) == set(METHODS) - set(metrics.scaled)


def test_synthesis_has_no_core_figures(make_metrics):
    metrics = make_metrics(stage="synth", area__core_mm2=None)
    assert metrics.performance.gbps_per_mm2 is metrics.scaled["dennard"].core_mm2 is None
    assert metrics.scaled["dennard"].cell_mm2 == approx(0.1392, rel=1e-3)
