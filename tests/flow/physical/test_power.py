"""Annotated power, from activity files written here so that the answer can be worked out by hand."""

import re
from dataclasses import replace

import pytest

from flow.errors import FlowError
from tests.steps import power_step, read_power

DURATION_NS = 1000


def saif(netlist, toggles, scope="tiny", share=1.0):
    """`toggles` for every pin of the first `share` of the cells."""
    cells = re.findall(r"sky130\w+ (\w+) \((.*?)\);", netlist, re.DOTALL)
    activity = f"(T0 {DURATION_NS // 2}) (T1 {DURATION_NS // 2}) (TC {toggles})"
    body = ""
    for name, pins in cells[: round(share * len(cells))]:
        nets = " ".join(f"({pin} {activity})" for pin in re.findall(r"\.(\w+)", pins))
        body += f"(INSTANCE {name} (NET {nets}))\n"
    return f"(SAIFILE (TIMESCALE 1ns) (DURATION {DURATION_NS}) (INSTANCE {scope}\n{body}))\n"


@pytest.fixture
def measure(layout, tmp_path):
    """Power after synthesis, where nets have no wire. Each argument describes one activity file."""
    design = layout()
    design.through("synth")

    def measure(timed, zero_delay):
        for name, options in (("tiny.saif", timed), ("tiny.zero_delay.saif", zero_delay)):
            design.files[name] = tmp_path / name
            design.files[name].write_text(saif(design.find("tiny.vg").read_text(), **options))
        step = power_step(design.target, "synth")
        # OpenSTA's own total, of the timed activity, to hold our sum against.
        report = tmp_path / "report.tcl"
        report.write_text("read_activity tiny.saif\nreport_power -digits 5\n")
        design.run(replace(step, scripts=(*step.scripts, report)))
        return read_power(design.target, design.find)

    measure.design = design
    return measure


def test_switching_power_is_half_c_v_squared_and_glitches_are_the_difference(measure):
    power = measure({"toggles": 40}, {"toggles": 30})
    library, text = (
        measure.design.target.data.library("typical"),
        measure.design.find("tiny.vg").read_text(),
    )
    loads = [
        library.cells[cell].pins[pin]
        for cell, pins in re.findall(r"(sky130\w+) \w+ \((.*?)\);", text, re.DOTALL)
        for pin, net in re.findall(r"\.(\w+)\((.*?)\)", pins)
        if not re.match(r"clk|rst_n|in_valid|in_llr", net)  # the outside pays for these
    ]
    capacitance_pf = sum(pin.capacitance_pf for pin in loads if pin.direction == "input")
    # OpenSTA takes the larger of a pin's rising and falling capacitance, and adds the load on the outputs.
    assert power.switching_mw == pytest.approx(
        1.06 * capacitance_pf * 1.8**2 / 2 * 40 / DURATION_NS, rel=0.05
    )
    assert power.glitch_fraction == pytest.approx(0.25, abs=0.001)
    assert sum(power.by_kind_mw.values()) == pytest.approx(power.total_mw, rel=1e-5)
    reported_w = re.search(
        r"^Total +\S+ +\S+ +\S+ +(\S+)", measure.design.find("power.log").read_text(), re.M
    )
    assert power.total_mw == pytest.approx(1000 * float(reported_w[1]), rel=1e-4)


def test_a_stopped_clock_costs_only_leakage(measure):
    power = measure({"toggles": 0}, {"toggles": 0})
    assert power.total_mw == pytest.approx(power.leakage_mw)
    assert power.leakage_mw > 0


@pytest.mark.parametrize(
    ("timed", "zero_delay", "message"),
    [
        ({"scope": "bench"}, {}, r"only 0\.\d% of the pins are annotated by tiny\.saif under scope tiny"),
        ({"share": 0.97}, {}, r"only 9[5-8]\.\d% of the pins are annotated by tiny\.saif"),
        ({}, {"scope": "bench"}, r"only 0\.0% of the pins are annotated by tiny\.zero_delay\.saif"),
    ],
)
def test_activity_that_misses_pins_fails_the_step(measure, timed, zero_delay, message):
    with pytest.raises(FlowError, match=message):
        measure({"toggles": 10} | timed, {"toggles": 10} | zero_delay)
