"""One netlist has one fmax, whatever clock it is timed at."""

import pytest

from tests.steps import layout_steps, read_layout


def timed_at(layout, made, clock_mhz, stage):
    """The same layout, with only its analysis done again."""
    again = layout(clock_mhz=clock_mhz, latches=made.target.latches)
    again.files |= made.files
    for step in layout_steps(again.target, stage)[-3:]:
        again.run(step)
    return read_layout(again.target, stage, again.find)


@pytest.mark.parametrize("name", ["routed", "latched"])
def test_fmax_is_one_figure_and_leaves_no_slack(layout, routed, latched, name):
    made = {"routed": routed, "latched": latched}[name]
    timing = made.results.timing
    slowly = timed_at(layout, made, 10, "route").timing
    for corner, figures in timing.corners.items():
        assert slowly.corners[corner].fmax_mhz == pytest.approx(figures.fmax_mhz, rel=2e-5)
    at_the_limit = timed_at(layout, made, timing.fmax_mhz, "route").timing
    assert at_the_limit.setup_slack_ns == pytest.approx(0, abs=1e-4)
    assert at_the_limit.fmax_mhz == pytest.approx(timing.fmax_mhz, rel=2e-5)
