"""Which steps a stage takes, and exactly what each one depends on."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from flow.physical.session import SCRIPTS, analysis_step, openroad_step
from flow.physical.step import Step
from flow.physical.stream import StreamStep
from flow.physical.synthesis import SynthesisStep
from flow.physical.target import IO_SHARE, Target
from pdk_configs import PdkError

HERE = Path(__file__).parent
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
    products = ("netlist.v", "netlist.sdf", "cells.tsv", "slacks.txt", "critical_path.tsv")
    nand2 = target.data.library(target.sign_off).nand2.name
    settings = {**_clock(target), "nand2": nand2}
    steps.append(analysis_step(target, "export", stage, settings, products=products))
    for corner in target.data.pdk.corners:
        if corner != target.sign_off:
            steps.append(analysis_step(target, f"timing_{corner}", stage, _clock(target), "timing", corner))
    return steps


def _clock(target: Target) -> dict[str, float]:
    return {"period_ns": target.period_ns, "io_delay_ns": IO_SHARE * target.period_ns}


def _synthesis(target: Target) -> Step:
    cells = target.data.pdk.cells
    settings = cells.model_dump(mode="json", include={"buffer", "tie_high", "tie_low", "dont_use"})
    gate = max(cells.clock_gates, key=cells.clock_gates.__getitem__) if target.gated else None
    scripts = [SCRIPTS / name for name in ("synthesis.ys.j2", "ripple_carry.v", "area.abc")]
    return SynthesisStep(
        "synthesis",
        "synth",
        {"top": target.top, "clock_gate": gate, **settings},
        (*scripts, *(HERE / name for name in ("synthesis.py", "netlist.py", "simplify.py"))),
        target.liberty(target.sign_off),
        ("rtl",),
        ("synthesis.v", "blocks.json", "mapping.json"),
    )


def _implementation(target: Target, stage: str) -> list[Step]:
    pdk, lef = target.data.pdk, target.lef()
    netlist = {"top": target.top, "lef": list(lef)}
    trees = pdk.cells.model_dump(mode="json", include={"clock_buffers", "leaf_clock_buffer", "clock_gates"})
    if stage == "synth":
        scripts: tuple[str, ...] = ("trees", "buffering")
        return [
            openroad_step(
                target, "buffering", stage, scripts, netlist | trees, inputs=("synthesis.v",), files=lef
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
            "place",
            ("floorplan",),
            floorplan,
            inputs=("synthesis.v",),
            files=lef,
            electrical=False,
        ),
        openroad_step(target, "placement", "place", ("placement",), {}, electrical=False),
        openroad_step(
            target,
            "clock_tree",
            "place",
            ("constraints", "trees", "repair", "clock_tree"),
            _clock(target) | trees,
        ),
    ]
    corners, files = _hold_corners(target)
    repair: dict[str, Any] = {**_clock(target), "hold_corners": corners}
    if stage != "place":
        scripts, products = ("constraints", "repair", "hold", "global_route"), ("design.odb", "routes.txt")
        steps.append(
            openroad_step(target, "global_route", "route", scripts, repair, products=products, files=files)
        )
    elif corners:
        scripts = ("constraints", "repair", "hold", "corner_hold")
        steps.append(openroad_step(target, "corner_hold", "place", scripts, repair, files=files))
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
    step = openroad_step(
        target,
        WINDOW,
        "route",
        ("router", "route_window"),
        {"window_um": target.route_window_um},
        inputs=("design.odb", "global_route.json"),
        products=(),
    )
    return replace(step, parallel=True)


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
        "gds",
        ("router", "detailed_route"),
        pdk.cells.model_dump(mode="json", include={"fill", "antenna_diode"}),
        inputs=("design.odb", "global_route.json"),
        products=("design.odb", "design.def"),
    )
    files = target.lef() | {f"cells{index}.gds": root / name for index, name in enumerate(pdk.stream.gds)}
    files["technology.lyt"] = root / pdk.stream.klayout_technology
    if pdk.stream.layer_map:
        files["layers.map"] = root / pdk.stream.layer_map
    sources = (HERE / "stream.py",)
    stream = StreamStep(
        "stream_out", "gds", {"top": target.top}, sources, files, ("design.def",), ("design.gds",)
    )
    return [replace(routing, parallel=True), stream]
