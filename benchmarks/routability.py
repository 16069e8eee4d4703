"""What room for pins is worth on each kit: python benchmarks/routability.py [KIT ...].

It takes a (32,24) decoder to `route` at a utilization of 0.7, with the kit's own description and with one
that gives pins no room. It prints how the router fares on the densest windows. Allow five minutes a kit.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from flow import api
from flow.physical.router_log import progress
from pdk_configs import Pdk, load_pdk

ROOT = Path(__file__).resolve().parents[1]
DESIGN = ["code.n=32", "code.k=24", "decoder.initiation_interval=8", "physical.utilization=0.7"]
QUICK = ["verification.frames=20", "verification.equivalence=false", "power.frames=20"]
CLOCKS_MHZ = {"sky130hd": 101, "sg13g2": 101, "asap7": 500}


def without_room(kit: Pdk) -> Pdk:
    """Every layer that kept tracks for pins keeps the default share instead."""
    layers = {
        name: layer.model_copy(update={"tracks_per_pin": 0, "reserved": 0.3})
        if layer.tracks_per_pin
        else layer
        for name, layer in kit.routing.layers.items()
    }
    routing = kit.routing.model_copy(update={"layers": layers})
    return kit.model_copy(update={"sites_per_pin": 0, "routing": routing})


def measure(label: str, kit: Pdk, folder: Path) -> None:
    described = kit.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    (folder / "kit.yaml").write_text(yaml.safe_dump(described, sort_keys=False))
    physical = [f"physical.pdk={folder / 'kit.yaml'}", f"physical.clock_mhz={CLOCKS_MHZ[kit.name]}"]
    design = api.load_design(ROOT / "flow/decoder_compact.yaml", [*DESIGN, *QUICK, *physical], to="route")
    metrics = api.run(design, folder / "out", threads=1, quiet=True, report=False)
    (log,) = folder.glob("out/work/*/job0/route_window/0/route_window.log")
    left = [each.violations for each in progress(log.read_text()) if each.percent == 100]
    seconds = next(step.cpu_seconds for step in metrics.provenance.steps if step.name == "route_window")
    wire = f"{metrics.routing.wirelength_m:.4f} m of wire, overflow {metrics.routing.overflow}"
    print(f"{kit.name:9}{label:8}{wire}, {seconds:.0f} CPU s in the windows, violations {left}", flush=True)


def main(names: list[str]) -> None:
    if not set(names) <= CLOCKS_MHZ.keys():
        sys.exit(__doc__)
    for kit in map(load_pdk, names or CLOCKS_MHZ):
        with TemporaryDirectory() as folder:
            measure("no room", without_room(kit), Path(folder))
            measure("its own", kit, Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
