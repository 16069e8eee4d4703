"""What each kind of step does. The other packages do the work; these functions connect their files."""

import json
import pkgutil
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

import polar
import rtl_gen
import verification
from flow import physical
from flow.graph.cache import link
from flow.graph.step import Job
from pdk_configs import PdkData, load_pdk


def generate(job: Job) -> None:
    """Write the RTL."""
    settings = dict(job.step.settings)
    spec = polar.DecoderSpec.from_dict(settings.pop("spec"))
    decoder = json.loads(rtl_gen.generate(spec, job.folder / "outputs" / "rtl", **settings).read_bytes())
    _write_figures(job, {name: decoder[name] for name in ("latency_cycles", "register_bits")})


def lint(job: Job) -> None:
    """Lint the RTL."""
    verification.lint(job.folder / "inputs" / "rtl")
    _write_figures(job, {})


def check_rtl(job: Job) -> None:
    """Compare the RTL with the model."""
    rtl, work = job.folder / "inputs" / "rtl", job.folder / "simulation"
    result = verification.check_rtl(rtl, work, **job.step.settings, jobs=job.threads, progress=_counter(job))
    _write_figures(job, result.to_dict())


def physical_step(job: Job) -> None:
    """Run one of `flow.physical`'s steps."""
    locations = job.step.locations
    step: physical.Step = TypeAdapter(pkgutil.resolve_name(locations["class"])).validate_python(
        locations["fields"] | {"settings": job.step.settings}
    )
    step.run(job.folder, job.threads)


def surroundings(job: Job) -> dict[str, Any]:
    """The simulation's clocking, which follows from the layout's clock tree and constraints."""
    locations = job.step.locations
    data = PdkData(load_pdk(locations["pdk"]), Path(locations["root"]), "")
    target = physical.Target(data, **locations["target"])
    found = physical.read_surroundings(target, locations["stage"], (job.folder / "inputs").joinpath)._asdict()
    # A netlist that misses timing fails its run anyway, but its power is still worth having.
    return {"tolerate_mismatches": not found.pop("timing_met"), **found}


def simulate_netlist(job: Job) -> None:
    """Compare the netlist with the model at full rate, and count its toggles."""
    result = verification.simulate_netlist(**_simulation(job))
    link(result.saif, job.folder / "outputs" / "activity.saif")
    link(result.zero_delay_saif, job.folder / "outputs" / "zero_delay.saif")
    _write_figures(job, {name: value for name, value in result.to_dict().items() if "saif" not in name})


def stress_netlist(job: Job) -> None:
    """Compare the netlist with the model, with gaps between frames and a reset in mid-stream."""
    _write_figures(job, verification.stress_netlist(**_simulation(job)).to_dict())


def _simulation(job: Job) -> dict[str, Any]:
    inputs = job.folder / "inputs"
    return {
        "netlist": inputs / "netlist.v",
        "liberty_files": job.step.locations["liberty"],
        "rtl_dir": inputs / "rtl",
        "work_dir": job.folder / "simulation",
        "sdf": inputs / "netlist.sdf" if "netlist.sdf" in job.step.inputs else None,
        "progress": _counter(job),
        **job.step.settings,
    }


def _counter(job: Job) -> Callable[[int, int], None]:
    return lambda done, total: job.note(f"frame {done} of {total}")


def _write_figures(job: Job, figures: Mapping[str, Any]) -> None:
    (job.folder / "outputs" / f"{job.step.name}.json").write_text(json.dumps(figures), encoding="utf-8")
