"""Layout with the real tools. Figures are held to what the netlist, the library and the logs say."""

import re
from collections import Counter

import pytest

from flow.errors import FlowError
from pdk_configs import PdkError
from pdk_configs.description import Tracks
from tests.steps import layout_steps

NAND2_UM2 = 3.7536  # sky130_fd_sc_hd__nand2_1: 1.38 by 2.72


def instances(layout):
    """The netlist's cells, each with its nets by pin."""
    found = re.findall(r"(sky130\w+) \w+ \((.*?)\);", layout.find("tiny.vg").read_text(), re.DOTALL)
    return [(cell, dict(re.findall(r"\.(\w+)\((.*?)\)", pins))) for cell, pins in found]


def test_area_is_the_netlists_and_adds_up_by_kind(routed):
    area, library = routed.results.area, routed.target.data.library("typical")
    cells = [library.cells[name] for name, _ in instances(routed)]
    area_um2 = sum(cell.area for cell in cells)
    assert (area.cells, area.registers) == (len(cells), sum(cell.is_sequential for cell in cells))
    assert area.cell_mm2 * 1e6 == pytest.approx(area_um2, rel=0.005)
    assert area.kge * 1000 == pytest.approx(area_um2 / NAND2_UM2, rel=0.005)
    assert sum(area.by_kind_mm2.values()) == pytest.approx(area.cell_mm2)
    assert {"clock", "registers", "f", "g", "leaf"} <= area.by_kind_mm2.keys()
    clock_um2 = sum(cell.area for cell in cells if cell.is_clock_gate)
    assert clock_um2 < area.by_kind_mm2["clock"] * 1e6 < 2 * clock_um2


def test_every_data_register_is_behind_one_clock_gate(routed):
    cells = instances(routed)
    drivers = {pins.get("X") or pins.get("GCLK"): (cell, pins) for cell, pins in cells}

    def gates(net):
        if net == "clk":
            return 0
        cell, pins = drivers[net]
        return ("dlclkp" in cell) + gates(pins.get("CLK") or pins["A"])

    depths = Counter(gates(pins["CLK"]) for cell, pins in cells if "__df" in cell)
    control = len(re.findall(r"__df\w+ control__", routed.find("tiny.vg").read_text()))
    assert depths == {0: control, 1: routed.results.area.registers - control}
    assert depths[1] > 5 * control


def test_without_gating_registers_hold_through_multiplexers(layout):
    gated, free = layout(), layout(clock_gating=False)
    assert free.through("synth").area.kge > 1.1 * gated.through("synth").area.kge
    assert not any("dlclkp" in cell for cell, _ in instances(free))


def test_wire_length_is_that_of_the_routes(routed):
    segments = [line.split() for line in routed.find("routes.txt").read_text().splitlines()]
    length_nm = sum(abs(int(s[0]) - int(s[3])) + abs(int(s[1]) - int(s[4])) for s in segments if len(s) == 6)
    assert routed.results.routing.wirelength_m == pytest.approx(length_nm / 1e9, rel=0.02)
    assert (routed.results.routing.overflow, routed.results.failures) == (0, ())


def test_three_corners_are_timed(routed):
    timing = routed.results.timing
    slow, typical, fast = (timing.corners[name] for name in ("slow", "typical", "fast"))
    assert 2 * slow.fmax_mhz < typical.fmax_mhz < fast.fmax_mhz
    assert slow.hold_slack_ns > typical.hold_slack_ns > fast.hold_slack_ns > 0
    assert (timing.setup_slack_ns, timing.fmax_mhz) == (typical.setup_slack_ns, typical.fmax_mhz)


def test_the_sign_off_corner_decides_the_verdict(layout):
    typical, slow = (layout(clock_mhz=150, corner=name).through("synth") for name in ("typical", "Slow"))
    assert (typical.failures, slow.corner, slow.supply_v) == ((), "slow", 1.4)
    assert slow.timing.corners["typical"].setup_slack_ns > 0 > slow.timing.setup_slack_ns
    assert re.match(r"Setup timing is missed .* slow corner.*physical\.clock_mhz", slow.failures[0])


def test_fmax_is_where_timing_stops_being_met(layout):
    fmax_mhz = layout().through("synth").timing.fmax_mhz
    below, above = (layout(clock_mhz=fmax_mhz * share).through("synth") for share in (0.99, 1.01))
    assert below.timing.setup_slack_ns > 0 > above.timing.setup_slack_ns


def test_repair_meets_a_clock_that_the_unrepaired_layout_misses(layout, routed):
    results = layout(clock_mhz=1.05 * routed.results.timing.fmax_mhz).through("route")
    assert results.failures == ()
    assert routed.results.area.kge < results.area.kge < 1.15 * routed.results.area.kge


def test_no_step_mirrors_cells(routed):
    """`optimize_mirroring` varies from run to run, but that shows only in designs too large for a test."""
    for step in layout_steps(routed.target, "gds"):
        for source in step.scripts:
            assert "optimize_mirroring" not in re.sub("#.*", "", source.read_text()), source


def test_results_do_not_depend_on_the_run_its_threads_or_its_addresses(layout, routed, monkeypatch):
    monkeypatch.setattr("flow.tools.allocator.find_mimalloc", lambda: None)
    monkeypatch.setenv("MALLOC_MMAP_THRESHOLD_", "4096")  # Scatters the tools' objects in memory.
    again = layout(cold=True)
    assert again.through("route", threads=2) == routed.results
    for name in ("tiny.vg", "tiny.sdf", "routes.txt"):
        assert again.find(name) != routed.find(name)
        assert again.find(name).read_bytes() == routed.find(name).read_bytes()


def test_an_impossible_clock_ends_with_the_clock_that_would_do(layout, routed):
    results = layout(clock_mhz=5000).through("route")
    assert results.timing.fmax_mhz == pytest.approx(routed.results.timing.fmax_mhz, rel=0.1)
    assert re.search(r"runs at [\d.]+ MHz\. Lower physical\.clock_mhz from 5000", results.failures[0])


def test_cells_that_do_not_fit_name_the_utilization(layout):
    with pytest.raises(FlowError, match=r"do not fit the core\. Lower physical\.utilization"):
        layout(utilization=1).through("route")


def with_layers(pdk, **changes):
    layers = {name: layer.model_copy(update=changes) for name, layer in pdk.routing.layers.items()}
    return pdk.model_copy(update={"routing": pdk.routing.model_copy(update={"layers": layers})})


def test_too_few_tracks_end_in_overflow_and_stop_detailed_routing(layout, routed):
    crowded = layout(with_layers(routed.target.data.pdk, reserved=0.93), utilization=0.8)
    results = crowded.through("route")
    assert results.routing.overflow > 0
    assert re.search(r"overflows by \d+ tracks\. Lower physical\.utilization from 0\.8", results.failures[-1])
    with pytest.raises(FlowError, match=r"too congested to route\. Lower physical\.utilization"):
        crowded.through("gds")


def test_too_many_pins_name_the_utilization(layout, routed):
    sparse = with_layers(routed.target.data.pdk, tracks=Tracks(pitch_um=12, offsets_um=(1,)))
    with pytest.raises(FlowError, match=r"too short for the design's pins\. Lower physical\.utilization"):
        layout(sparse).through("place")


def test_a_kit_without_layouts_is_refused_the_gds_stage_before_any_tool(layout):
    with pytest.raises(PdkError, match=r"asap7 cannot reach stage gds.*extraction_rules, stream.*--to route"):
        layout_steps(layout("asap7").target, "gds")
