"""Fits a kit's wire capacitance to its extraction rules: python benchmarks/wire_fit.py RUN [RULES].

RUN is the output folder of a run to `gds`, whose extracted wires are taken. Or it is one of a run to `route`,
which gets the first pass of detailed routing here, and is extracted with the OpenRCX file RULES. Each net's
capacitance, coupling included, is fitted to the length of its global route on each layer.

OpenROAD's estimate also adds a stub from every pin to the middle of its tile, which real wires mostly lack.
So the stubs get a value of their own, and their layer's value for the kit is the mean over wires and stubs.
"""

import re
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.optimize import nnls

from flow.config import Design, Stage
from flow.physical.routes import read_routes
from flow.steps.openroad import OpenRoad, tcl
from pdk_configs import locate
from reports.record import read_metrics

LEAST_SHARE = 0.01  # of all wire: a layer with less cannot be fitted


class Fit(OpenRoad):
    stage = Stage.ROUTE
    name, scripts = "fit", (*tcl("wires", "extraction", "router"), Path(__file__).with_suffix(".tcl"))


def capacitances_ff(spef: Path) -> dict[str, float]:
    text = spef.read_text()
    scale, unit = re.findall(r"^\*C_UNIT (\S+) (\S+)", text, re.MULTILINE)[0]
    names = dict(re.findall(r"^(\*\d+) (\S+)$", text, re.MULTILINE))
    return {
        names.get(net, net).replace("\\", ""): float(total) * float(scale) * {"PF": 1000, "FF": 1}[unit]
        for net, total in re.findall(r"^\*D_NET (\S+) (\S+)", text, re.MULTILINE)
    }


def route_lengths_um(routes: Path, units_per_um: float) -> dict[str, Counter[str]]:
    """By net and layer."""
    lengths: dict[str, Any] = defaultdict(Counter)
    for net, route in read_routes(routes, 1, (sys.maxsize, sys.maxsize)):
        for each in route:
            length = each.x1 - each.x0 + each.y1 - each.y0
            lengths[net.replace("\\", "")][each.layer] += length / units_per_um
    return lengths


def main(run: Path, rules: Path | None) -> None:
    metrics = read_metrics(run)
    if not rules and metrics.stage != "gds":
        sys.exit(f"{run} has not reached gds, so name the extraction rules.")
    wire_m, core_mm2 = metrics.routing.wirelength_m or 0, metrics.area.core_mm2 or 1
    print(f"{metrics.name} on {metrics.pdk}: {wire_m / core_mm2:.2f} um of wire per um2")
    settings = {"name": metrics.name, "physical": metrics.provenance.config["physical"]}
    design = Design.model_validate({"code": {"n": 8, "k": 4}, **settings})  # No script reads the code.
    routed = run.absolute() / "work" / metrics.name / "job0/global_route/0/outputs"
    with TemporaryDirectory() as folder:
        fit_wires(design, routed, rules or run / f"layout/{metrics.name}.{metrics.corner}.spef", Path(folder))


def fit_wires(design: Design, routed: Path, source: Path, folder: Path) -> None:
    """`source` is a SPEF file, or else extraction rules."""
    data = locate(design.kit())
    layers, step = data.pdk.routing.layers, Fit(design, data).step()
    (folder / "inputs").symlink_to(routed)
    if source.suffix == ".spef":
        (folder / "extracted.spef").symlink_to(source.absolute())
    else:
        step = replace(step, pdk_files={**step.pdk_files, "extraction.rules": source})
    step.run(folder)
    spefs = (folder / f"{name}.spef" for name in ("extracted", "placement", "estimate", *layers))
    extracted, placed, estimate, *lengths = map(capacitances_ff, spefs)
    routes = route_lengths_um(routed / "routes.txt", step.metrics(folder)["units_per_um"])

    nets = [net for net in extracted if net in estimate]
    truth = np.array([extracted[net] for net in nets])
    seen_um = np.array([[layer[net] for layer in lengths] for net in nets])
    wires_um = np.array([[routes[net][layer] for layer in layers] for net in nets])
    stubs_um = seen_um - wires_um
    shares = wires_um.sum(axis=0) / wires_um.sum()
    used = shares >= LEAST_SHARE
    columns = np.column_stack([wires_um[:, used], stubs_um.sum(axis=1)])
    weights = 1 / np.sqrt(seen_um.sum(axis=1) + 1)  # a net's error grows with the root of its length
    fit = nnls(columns * weights[:, None], truth * weights)[0]
    fit *= truth.sum() / (columns @ fit).sum()  # power follows the total

    print(f"Stubs: {stubs_um.sum() / wires_um.sum():.0%} of the wires' length, at {fit[-1]:.3f} fF/um")
    print("Layer      Share   fF/um  For the kit  Kit has")
    for index, value in zip(np.flatnonzero(used), fit, strict=False):
        name, layer = list(layers.items())[index]
        total = value * wires_um[:, index].sum() + fit[-1] * stubs_um[:, index].sum()
        for_kit = total / seen_um[:, index].sum()
        print(f"{name:10}{shares[index]:6.1%}{value:8.3f}{for_kit:13.3f}{layer.capacitance_ff_per_um:9.3f}")
    print(f"Wires not yet routed: {truth.sum() / sum(placed.get(net, 0) for net in nets):.3f} fF/um")
    print(f"The kit's estimate over the extraction: {sum(estimate[net] for net in nets) / truth.sum():.3f}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]) if sys.argv[2:] else None)
