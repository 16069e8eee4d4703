import pytest

from flow.batch.worker import Outcome
from flow.config import load_design
from flow.config.suite import Case, ErrorRateSettings, Tolerances
from flow.config.variation import Resources
from flow.regress.verdict import judge
from reports import Metrics
from reports.record import portable
from reports.watched import ErrorRate, Watched

RATE = ErrorRate(ebn0_db=3, seed=1, min_errors=4000, frames=200_000, frame_errors=4000, fer=0.02)


@pytest.fixture
def record():
    """Makes a made-up result in round numbers, with dotted keys changed."""

    def record(changes=()):
        steps = [
            {"name": name, "key": name, "cpu_seconds": 50, "peak_memory_mb": 500, "metrics": metrics}
            for name, metrics in (("generate", {}), ("synthesis", {"cells": 9}), ("power", {"total_mw": 20}))
        ]
        data = {
            **{"name": "a", "stage": "gds", "pdk": "sky130hd", "corner": "typical", "passed": True},
            "supply_v": 1.8,
            "decoder": {"n": 8, "k": 4, "list_size": 2, "initiation_interval": 1, "architecture": "paper"},
            "verification": {"mismatches": 0, "stress_mismatches": 0},
            "area": {"cell_mm2": 1, "core_mm2": 2, "registers": 100, "by_kind_mm2": {"f": 0.4, "g": 0.6}},
            "timing": {
                "clock_mhz": 100,
                "setup_slack_ns": 2,
                "hold_slack_ns": 0.5,
                "worst_hold_slack_ns": 0.3,
            },
            "routing": {"wirelength_m": 1, "overflow": 0, "drc_violations": 0},
            "signoff": {
                "equivalent": True,
                "lvs_clean": True,
                "foundry_drc_violations": 0,
                "window_drc_violations": 0,
            },
            "power": {
                "delay_model": "timed",
                "ebn0_db": 2,
                "frames": 250,
                "by_kind_mw": {"clock": 5, "registers": 15},
            },
            "performance": {"coded_gbps": 2, "pj_per_bit": 10},
            "provenance": {
                "command": "sc run /home/a/a.yaml",
                "config": {"code": {"k": 4, "path": "/home/a/frozen.txt"}, "power": {"seed": 1}},
                "tools": {"yosys": "0.70"},
                "pdk": {"name": "sky130hd", "origin": "SC_PDK_ROOT, /home/a/pdk"},
                "hashes": {"rtl": "1", "pdk": "1"},
                "modules": {"pf_f": "1", "pf_g": "1"},
                "sources": {"flow/a.py": "1", "flow/b.tcl": "1"},
                "steps": steps,
            },
        }
        data["decoder"]["latency_cycles"] = 10
        for key, value in dict(changes).items():
            *path, last = key.split(".")
            part = data
            for name in path:
                part = part[int(name) if name.isdecimal() else name]
            part[last] = value
        return Metrics.model_validate(data)

    return record


@pytest.fixture
def watched(record):
    """That result as a baseline holds it."""
    return lambda changes=(), rate=RATE: Watched(
        **dict(portable(record(changes))), error_rate=rate, commits={"suite": "aaa"}
    )


@pytest.fixture
def verdict(record, watched, tiny_design):
    """Judges a changed record and error rate against `old`, which is by default the unchanged one."""

    def verdict(changes=(), rate=(), old=None, **tolerances):
        case = Case("a", load_design(tiny_design), Tolerances(**tolerances), Resources(), ErrorRateSettings())
        metrics = record(changes)
        outcome = Outcome(metrics=metrics, reason="; ".join(metrics.failures))
        rate = rate if rate is None or isinstance(rate, str) else RATE.model_copy(update=dict(rate))
        return judge(case, outcome, old or watched(), rate, {"suite": "bbb"})

    return verdict
