"""Polarflow from Python: load a design, generate its RTL, run it and read the results.

These names are the supported interface. docs/api.md has examples.
"""

from collections.abc import Callable
from pathlib import Path

from pydantic import ValidationError

from flow.config import Design, load_design
from flow.errors import ConfigError, FlowError
from flow.graph import digest
from flow.graph.equipment import equip
from flow.graph.estimate import Estimate, estimate
from flow.graph.failure import StepFailed
from flow.graph.folder import FolderInUse
from flow.graph.outcome import settings_hash
from flow.graph.plan import generator_settings, make_plan
from flow.graph.run import Options, run_design
from reports.record import Metrics, read_metrics

__all__ = [
    "ConfigError",
    "Design",
    "Estimate",
    "FlowError",
    "FolderInUse",
    "Metrics",
    "StepFailed",
    "check",
    "estimate",
    "fingerprint",
    "generate",
    "load_design",
    "read_metrics",
    "run",
]

_CODE = (
    "flow/graph",
    "flow/physical",
    "flow/signoff",
    "flow/tools",
    "pdk_configs",
    "polar",
    "reports",
    "rtl_gen",
    "verification",
)


def generate(design: Design, directory: Path | str) -> Path:
    """Write the RTL that a run would use into `directory`, and return the path of its `decoder.json`."""
    import rtl_gen

    design = _for_hardware(design, "rtl")
    return rtl_gen.generate(design.spec(), directory, **generator_settings(design))


def run(
    design: Design,
    out: Path | str | None = None,
    *,
    to: str | None = None,
    threads: int | None = None,
    shared_cache: Path | str | None = None,
    quiet: bool = False,
    report: bool = True,
    stop: Callable[[], bool] | None = None,
) -> Metrics:
    """Do what `sc run` does, and return the record that it wrote to `out` (by default `build/<name>`).

    A missed check, such as timing, gives `passed` false. A failed step raises `StepFailed`, and bad input
    `ConfigError`. Once `stop` returns true, the tools are killed and `FlowError` is raised.
    Several threads may call this at once, each with a folder of its own.
    """
    if threads is not None and threads < 1:
        raise ConfigError(f"threads must be at least 1, got {threads}")
    options = Options(out, threads, shared_cache, quiet, report, stop)
    return run_design(_for_hardware(design, to or design.to), options)


def check(design: Design) -> None:
    """Raise what a run would raise before its first step: for missing PDK data, tools or peer tables."""
    make_plan(design, equip(design))


def fingerprint(design: Design) -> str:
    """A hash of all that a run's figures depend on: settings, input files, code, tools and PDK."""
    equipment = equip(design)
    peers = [peer.model_dump(mode="json") for peer in equipment.peers]
    inputs = [settings_hash(design), generator_settings(design), peers, equipment.pdk_hash()]
    return digest.of_value([*inputs, equipment.versions, digest.of_sources(digest.code_files(*_CODE))])


def _for_hardware(design: Design, to: str) -> Design:
    """Validate again: the stage moves the size limit, and `model_copy` checks nothing."""
    try:
        return Design.model_validate(design.model_dump() | {"to": to}, context={"hardware": True})
    except ValidationError as error:
        lines = [f"{'.'.join(map(str, item['loc'])) or 'design'}: {item['msg']}" for item in error.errors()]
        raise ConfigError("\n".join(lines)) from None
