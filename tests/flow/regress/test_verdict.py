import pytest

from flow.regress.explain import causes


@pytest.mark.parametrize(
    ("key", "tolerance", "at_the_limit", "past_it"),
    [
        ("area.cell_mm2", {}, 1.01, 1.0101),
        ("area.core_mm2", {"area_percent": 10}, 2.2, 2.21),
        ("area.registers", {"registers_percent": 2}, 102, 103),
        ("decoder.latency_cycles", {}, 10, 11),
        ("performance.coded_gbps", {"throughput_percent": 5}, 1.9, 1.89),
        ("timing.setup_slack_ns", {}, 1.9, 1.89),  # 1% of a 10 ns period.
        ("timing.hold_slack_ns", {"slack_percent": 2}, 0.3, 0.29),
        ("routing.wirelength_m", {}, 1.02, 1.021),
        ("routing.overflow", {"overflow": 3}, 3, 4),
        ("routing.drc_violations", {}, 0, 1),
        ("performance.pj_per_bit", {}, 10.1, 10.11),
        ("verification.mismatches", {}, 0, 1),
        ("verification.stress_mismatches", {}, 0, 1),
        ("timing.worst_hold_slack_ns", {}, 0.2, 0.19),
        ("signoff.equivalent", {"mismatches": 5}, True, False),
        ("signoff.lvs_clean", {"drc_violations": 5}, True, False),
        ("signoff.foundry_drc_violations", {}, 0, 1),
        ("signoff.window_drc_violations", {"drc_violations": 2}, 2, 3),
    ],
)
def test_each_figure_fails_past_its_tolerance_or_when_missing(verdict, key, tolerance, at_the_limit, past_it):
    assert verdict({key: at_the_limit}, **tolerance).word == "passed"
    (fault,) = verdict({key: past_it}, **tolerance).faults
    assert fault.startswith("regressed") and key in fault
    (fault,) = verdict({key: None}, **tolerance).faults
    assert fault.startswith("missing") and key in fault


def test_a_verdict_is_given_in_words(verdict):
    assert verdict({"signoff.lvs_clean": False}).faults == [
        "regressed: LVS (signoff.lvs_clean) passed -> failed"
    ]


def test_an_equal_run_has_nothing_to_say_wherever_it_ran(verdict):
    moved = {"provenance.config.code.path": "/b/frozen.txt", "provenance.pdk.origin": "download"}
    assert verdict(moved | {"provenance.steps.0.cpu_seconds": 55}).lines() == []


def test_improvements_pass_and_are_reported(verdict):
    better = verdict({"performance.pj_per_bit": 8, "timing.setup_slack_ns": 3})
    assert (better.word, better.faults) == ("improved", [])
    assert (
        "improved: energy per bit (performance.pj_per_bit) 10 pJ/bit -> 8 pJ/bit (-20%, tolerance 1%)"
        in better.lines()
    )
    assert better.lines()[0].startswith("improved: setup slack")


def test_time_and_memory_only_warn(verdict):
    slow = verdict({"provenance.steps.0.cpu_seconds": 500, "provenance.steps.1.peak_memory_mb": 5000})
    assert slow.faults == []
    assert [line.split(" (")[0] for line in slow.lines()] == ["warning: CPU time", "warning: peak memory"]


def test_a_failed_run_fails_even_with_equal_figures(verdict):
    assert verdict({"passed": False, "failures": ["Too slow."]}).faults == ["the run failed: Too slow."]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("power.delay_model", "zero"),
        ("corner", "fast"),
        ("power.ebn0_db", 12),
        ("supply_v", 1.2),
        ("power.frames", 1),
        ("provenance.config.power.seed", 2),
    ],
)
def test_a_kinder_measurement_does_not_pass_for_an_improvement(verdict, key, value):
    (fault,) = verdict({key: value, "performance.pj_per_bit": 8}).faults
    assert fault.startswith(f"not comparable: {key.removeprefix('provenance.config.')}")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"provenance.config.code.k": 5}, "the configuration: code.k 4 -> 5"),
        ({"provenance.hashes.rtl": "2"}, "the RTL, under the same configuration"),
        ({"provenance.tools.yosys": "0.71"}, "a tool: yosys 0.70 -> 0.71"),
        ({"provenance.hashes.pdk": "2"}, "the PDK: its description or files"),
        (
            {"provenance.hashes.rtl": "2", "provenance.modules": {"pf_f": "1", "pf_g": "2", "pf_h": "1"}},
            "the RTL, under the same configuration: pf_g, pf_h (new)",
        ),
        ({"provenance.sources": {"flow/a.py": "1", "flow/b.tcl": "2"}}, "our source files: flow/b.tcl"),
        ({}, "no input that is recorded, so the machine differs or the baseline was edited"),
    ],
)
def test_the_one_input_that_differs_is_named(verdict, changes, cause):
    lines = verdict(changes | {"area.cell_mm2": 1.5}).lines()
    assert [line for line in lines if line.startswith("differs")] == [f"differs in {cause}"]


@pytest.mark.parametrize(
    ("bits", "named"), [(5, []), (4, ["the configuration: decoder.hamming_bits 5 -> 4"])]
)
def test_a_setting_that_the_baseline_lacks_differs_only_if_it_was_set(watched, bits, named):
    before = watched({"provenance.config.decoder": {"list_size": 2}})
    now = {"provenance.config.decoder": {"list_size": 2, "hamming_bits": bits, "extra_leaves": []}}
    assert causes(before, watched(now)) == named


def test_a_baseline_that_lists_no_source_files_still_names_a_step(verdict, watched):
    lines = verdict({"provenance.steps.1.key": "2"}, old=watched({"provenance.sources": {}})).lines()
    assert lines[0] == "differs in the flow's own code or scripts, from step synthesis on"


def test_a_change_comes_with_its_range_of_commits(verdict):
    assert "commits: aaa..bbb of suite" in verdict({"area.cell_mm2": 1.5}).lines()


def test_the_error_rate_is_held_to_its_tolerance_at_one_ebn0_and_seed(verdict):
    assert verdict(rate={"fer": 0.022, "frame_errors": 4400}).word == "passed"
    assert verdict(rate={"fer": 0.03, "frame_errors": 6000}, fer_percent=50).word == "passed"
    for rate, fault in [
        ({"fer": 0.0221, "frame_errors": 4420}, "regressed: frame error rate"),
        ({"ebn0_db": 9}, "not comparable: error_rate.ebn0_db was 3 dB and is 9 dB"),
        ({"seed": 2}, "not comparable: error_rate.seed"),
        ({"min_errors": 1}, "not comparable: error_rate.min_errors"),
        ({"frames": 10, "frame_errors": 0, "fer": 0}, "not comparable: error_rate.max_frames"),
        (None, "missing: frame error rate"),
        ("it was killed", "the run failed: its error rate could not be measured: it was killed"),
    ]:
        assert verdict(rate=rate).faults[0].startswith(fault)


def test_a_baseline_that_cannot_judge_the_error_rate_says_so(verdict, watched):
    without = verdict(old=watched(rate=None))
    assert without.faults == [] and "the baseline has no error rate" in without.lines()[-1]
    few = watched().error_rate.model_copy(update={"frame_errors": 3, "frames": 150})
    assert "rests on only 3 errors" in verdict(old=watched(rate=few)).lines()[-1]


def test_the_step_is_the_first_whose_figures_moved_and_kinds_are_ranked(verdict):
    changes = {
        "performance.pj_per_bit": 12,
        "power.by_kind_mw": {"clock": 4, "registers": 20},
        "provenance.steps.0.key": "other code",
        "provenance.steps.2.metrics.total_mw": 24,
    }
    assert verdict(changes).lines()[-2:] == [
        "first shows in step power (total_mw 20 -> 24)",
        "energy by kind of block: registers +2.5 pJ/bit, clock -0.5 pJ/bit",
    ]
