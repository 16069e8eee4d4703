import pytest

from flow.tools.diagnosis import BeyondLimit, diagnose, saved_failure


def test_an_unknown_failure_keeps_its_error_lines_or_else_the_last_ones(tmp_path):
    log = tmp_path / "log"
    log.write_bytes(
        b"iteration\n" * 100_000 + b"\x1b[31m[ERROR XYZ-0001] cause \xff\x1b[0m\n" + b"noise\n" * 100
    )
    assert str(diagnose("place", "It failed.", log)).splitlines() == [
        "step place failed: It failed.",
        "  [ERROR XYZ-0001] cause \ufffd",
        f"Log: {log}",
    ]
    log.write_text("".join(f"line {number}\n" for number in range(100)))
    assert diagnose("place", "It failed.", log).reason.split("\n  ")[1:] == [
        f"line {n}" for n in range(94, 100)
    ]


@pytest.mark.parametrize(
    ("line", "is_limit"),
    [
        ("[ERROR GPL-0305] diverged", True),
        ("Error: cannot open physical.utilization.tcl", False),
        ("what(): std::bad_alloc", False),
    ],
)
def test_a_limit_of_the_design_is_a_type_that_survives_the_steps_process(tmp_path, line, is_limit):
    (tmp_path / "log").write_text(line)
    failure = diagnose("place", "It failed.", tmp_path / "log")
    failure.save(tmp_path)
    saved = saved_failure("place", tmp_path)
    assert (isinstance(saved, BeyondLimit), vars(saved)) == (is_limit, vars(failure))
