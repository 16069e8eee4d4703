"""Wrong hardware, or wrong activity, fails the run."""

import re
import subprocess


def replacing(old, new, count=0):
    def change(content):
        text, found = re.subn(old, new, content.decode(), count=count)
        assert found
        return text.encode()

    return change


def test_a_fault_in_the_rtl_stops_the_flow_and_can_be_replayed(
    run_tiny, tamper, warm_cache, record, tmp_path
):
    tamper(warm_cache, "generate", "rtl/pf_combine__tiny.sv", replacing(r"left \^ right", "left | right"))
    done = run_tiny("--cache", warm_cache, "--report", status=1)
    assert "step cocotb failed: The RTL differs from the model" in done.stderr
    assert "synthesis" not in done.stdout
    run = record(tmp_path / "out")
    assert (run["passed"], run["stage"], run["verification"]["mismatches"]) == (False, "rtl", 1)
    assert "FAIL" in (tmp_path / "out/report/table.md").read_text()
    command = re.search("Replay it with: (.*)", done.stderr)[1]
    replay = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert replay.returncode == 1
    assert "out_" in replay.stdout


def test_a_lint_warning_stops_the_flow(run_tiny, tamper, warm_cache):
    tamper(
        warm_cache, "generate", "rtl/pf_combine__tiny.sv", replacing("endmodule", "wire spare;\nendmodule")
    )
    done = run_tiny("--cache", warm_cache, status=1)
    assert "step lint failed" in done.stderr
    assert "spare" in done.stderr


def test_a_fault_in_the_netlist_fails_the_run_with_no_power(run_tiny, tamper, warm_cache, record, tmp_path):
    tamper(warm_cache, "export", "tiny.vg", replacing("__nand2_1 ", "__nor2_1 "))
    done = run_tiny("--cache", warm_cache, "--set", "power.delay_model=zero", status=1)
    assert "step gate_simulation failed: The netlist differs from the model" in done.stderr
    run = record(tmp_path / "out")
    assert (run["passed"], run["verification"]["netlist_mismatches"]) == (False, 1)
    assert run["signoff"]["equivalent"] is False
    assert run["power"]["total_mw"] is run["performance"]["pj_per_bit"] is None


def test_a_wrongly_scoped_activity_file_fails_the_run(run_tiny, tamper, warm_cache, record, tmp_path):
    tamper(warm_cache, "gate_simulation", "tiny.saif", replacing(r"\(INSTANCE tiny\b", "(INSTANCE bench"))
    done = run_tiny("--cache", warm_cache, status=1)
    assert "step power failed" in done.stderr
    assert "annotated" in done.stderr
    run = record(tmp_path / "out")
    assert (run["passed"], run["power"]["total_mw"]) == (False, None)


def test_a_netlist_that_ignores_reset_fails_the_proof_and_the_stress(
    run_tiny, tamper, warm_cache, record, tmp_path
):
    """Whether frames at full rate show it too is up to the registers' random state at power-up."""
    tie = "sky130_fd_sc_hd__conb_1 top__0 (.HI(never));\nendmodule"
    tamper(warm_cache, "export", "tiny.vg", replacing(r"(?<=\w)\(rst_n\)", "(never)"))
    tamper(warm_cache, "export", "tiny.vg", replacing("endmodule", tie))
    run_tiny("--cache", warm_cache, "--set", "power.delay_model=zero", status=1)
    run = record(tmp_path / "out")
    assert "Step gate_stress failed: The netlist under stress differs" in "".join(run["failures"])
    assert run["verification"]["stress_mismatches"] == 1
    assert run["signoff"]["equivalent"] is False
    assert any(failure.startswith("The netlist is not proven equal") for failure in run["failures"])


def test_a_proof_that_is_switched_off_is_null_and_noted(run_tiny, warm_cache, record, tmp_path):
    run_tiny("--cache", warm_cache, "--set", "verification.equivalence=false")
    run = record(tmp_path / "out")
    assert run["signoff"]["equivalent"] is None
    assert "verification.equivalence is off" in run["notes"][0]
