"""Which steps a stage takes, and exactly what each one depends on."""

from pathlib import Path
from typing import Any

from flow.physical.session import SCRIPTS, analysis_step, openroad_step
from flow.physical.stream import StreamStep
from flow.physical.synthesis import SynthesisStep
from flow.physical.target import Target
from flow.tools.step import Step
from pdk_configs import PdkError

WINDOW = "route_window"


def layout_steps(target: Target, stage: str) -> list[Step]:
    """The steps in order, from synthesis to the timing of `stage` at each corner.

    An input is the latest earlier output of its name; `rtl` is the generator's folder.
    """
    stage = str(stage)
    steps: list[Step] = [_synthesis(target), *_implementation(target, stage)]
    if target.route_window_um and stage in ("route", "gds"):
        steps.append(_window(target))
    if stage == "gds":
        steps += _detailed_routing(target)
    products = (target.file("vg"), target.file("sdf"), "cells.tsv", "slacks.txt", "critical_path.tsv")
    nand2 = target.data.library(target.sign_off).nand2.name
    settings = {**target.clock, "nand2": nand2}
    steps.append(analysis_step(target, "export", stage, settings, products=products))
    for corner in target.data.pdk.corners:
        if corner != target.sign_off:
            steps.append(analysis_step(target, f"timing_{corner}", stage, target.clock, "timing", corner))
    return steps


def _synthesis(target: Target) -> Step:
    cells = target.data.pdk.cells
    settings = cells.model_dump(mode="json", include={"buffer", "tie_high", "tie_low", "dont_use"})
    gate = max(cells.clock_gates, key=cells.clock_gates.__getitem__) if target.gated else None
    pins = target.data.library(target.sign_off).cells[gate].pins.values() if gate else ()
    gate_pins = {pin.clock_gate_role: pin.name for pin in pins if pin.clock_gate_role}
    latch = cells.latch if target.latches else None
    settings |= {
        "latch": latch,
        "latch_pins": list(target.data.library(target.sign_off).cells[latch].latch_pins or ())
        if latch
        else [],
    }
    scripts = ("synthesis.ys.j2", "ripple_carry.v", "area.abc", "latch_cells.v.j2")
    return SynthesisStep(
        "synthesis",
        {"top": target.top, "clock_gate": gate, "gate_pins": gate_pins, **settings},
        ("rtl",),
        (target.file("vg"), "blocks.json", "mapping.json"),
        tuple(SCRIPTS / name for name in scripts),
        target.liberty(target.sign_off),
    )


def _implementation(target: Target, stage: str) -> list[Step]:
    pdk, lef = target.data.pdk, target.lef()
    netlist = {"lef": list(lef)}
    trees = pdk.cells.model_dump(mode="json", include={"clock_buffers", "leaf_clock_buffer", "clock_gates"})
    if stage == "synth":
        scripts: tuple[str, ...] = ("trees", "buffering")
        return [
            openroad_step(
                target, "buffering", scripts, netlist | trees, inputs=(target.file("vg"),), files=lef
            )
        ]
    floorplan = {
        **netlist,
        **pdk.model_dump(mode="json", include={"site", "margin_um"}),
        **pdk.cells.model_dump(mode="json", include={"tap"}),
        **pdk.power_grid.model_dump(mode="json"),
        "utilization": target.utilization or pdk.utilization,
    }
    steps: list[Step] = [
        openroad_step(
            target,
            "floorplan",
            ("floorplan",),
            floorplan,
            inputs=(target.file("vg"),),
            files=lef,
            electrical=False,
        ),
        openroad_step(target, "placement", ("placement",), {}, electrical=False),
        openroad_step(
            target,
            "clock_tree",
            ("constraints", "trees", "repair", "clock_tree"),
            target.clock | trees,
        ),
    ]
    corners, files = _hold_corners(target)
    repair: dict[str, Any] = {**target.clock, "hold_corners": corners}
    if stage != "place":
        scripts, products = (
            ("constraints", "repair", "hold", "global_route"),
            (target.file("odb"), "routes.txt"),
        )
        steps.append(openroad_step(target, "global_route", scripts, repair, products=products, files=files))
    elif corners:
        scripts = ("constraints", "repair", "hold", "corner_hold")
        steps.append(openroad_step(target, "corner_hold", scripts, repair, files=files))
    return steps


def _hold_corners(target: Target) -> tuple[dict[str, Any], dict[str, Path]]:
    """What repair.tcl needs to know of each corner but the sign-off one, and their Liberty files."""
    corners = {}
    files: dict[str, Path] = {}
    for index, corner in enumerate(target.data.pdk.corners):
        if corner != target.sign_off:
            liberty = {f"corner{index}_{name}": file for name, file in target.liberty(corner).items()}
            corners[corner] = {"liberty": list(liberty), "fo4_ns": target.data.fo4_ps(corner) / 1000}
            files |= liberty
    return corners, files


def _window(target: Target) -> Step:
    return openroad_step(
        target,
        WINDOW,
        ("router", "route_window"),
        {"window_um": target.route_window_um},
        inputs=(target.file("odb"), "global_route.json"),
        products=(),
    )


def _detailed_routing(target: Target) -> list[Step]:
    pdk, root = target.data.pdk, target.data.root
    missing = [f"corners.{name}.extraction_rules" for name in pdk.corners if not target.data.extraction(name)]
    if missing or not pdk.stream:
        keys = ", ".join(missing + ([] if pdk.stream else ["stream"]))
        raise PdkError(
            f"PDK {pdk.name} cannot reach stage gds, as its description lacks {keys}. Use --to route."
        )
    routing = openroad_step(
        target,
        "detailed_route",
        ("router", "detailed_route"),
        pdk.cells.model_dump(mode="json", include={"fill", "antenna_diode"}),
        inputs=(target.file("odb"), "global_route.json"),
        products=(target.file("odb"), target.file("def")),
    )
    files = target.lef() | {f"cells{index}.gds": root / name for index, name in enumerate(pdk.stream.gds)}
    files["technology.lyt"] = root / pdk.stream.klayout_technology
    if pdk.stream.layer_map:
        files["layers.map"] = root / pdk.stream.layer_map
    stream = StreamStep(
        "stream_out", {"top": target.top}, (target.file("def"),), (target.file("gds"),), pdk_files=files
    )
    return [routing, stream]
