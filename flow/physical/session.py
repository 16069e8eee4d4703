"""Makes OpenROAD steps, with the settings that session.tcl, wires.tcl and parasitics.tcl read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from flow.physical.step import OpenRoadStep
from flow.physical.target import Target

SCRIPTS = Path(__file__).with_name("scripts")
# What, beside the database, holds the wires of each stage.
WIRES = {"synth": (), "place": (), "route": ("routes.txt",), "gds": ()}
_ELECTRICAL: Any = {
    "layers": {"__all__": {"resistance_ohm_per_um", "capacitance_ff_per_um"}},
    "via_resistance_ohm": True,
    "signal_layer": True,
    "signal_capacitance_ff_per_um": True,
}


def openroad_step(
    target: Target,
    name: str,
    stage: str,
    scripts: tuple[str, ...],
    settings: Mapping[str, Any],
    *,
    inputs: tuple[str, ...] = ("design.odb",),
    products: tuple[str, ...] = ("design.odb",),
    files: Mapping[str, Path] | None = None,
    corner: str | None = None,
    electrical: bool = True,
) -> OpenRoadStep:
    """A step that is not `electrical` knows no wire's resistance or capacitance, so it outlives a refit."""
    pdk, corner = target.data.pdk, corner or target.sign_off
    liberty = target.liberty(corner)
    session = {
        "liberty": list(liberty),
        "fo4_ns": target.data.fo4_ps(corner) / 1000,
        **pdk.cells.model_dump(mode="json", include={"buffer", "dont_use"}),
        **pdk.routing.model_dump(mode="json", exclude=None if electrical else _ELECTRICAL),
    }
    sources = tuple(SCRIPTS / f"{script}.tcl" for script in ("session", *["wires"] * electrical, *scripts))
    return OpenRoadStep(
        name, stage, session | dict(settings), sources, liberty | dict(files or {}), inputs, products
    )


def analysis_step(
    target: Target,
    name: str,
    stage: str,
    settings: Mapping[str, Any],
    script: str | None = None,
    corner: str | None = None,
    *,
    inputs: tuple[str, ...] = (),
    products: tuple[str, ...] = (),
) -> OpenRoadStep:
    """A step that reads a stage's design with its parasitics and changes nothing."""
    corner = corner or target.sign_off
    extraction = target.data.extraction(corner) if stage == "gds" else None
    if extraction:
        settings = {**settings, "capacitance_factor": extraction.capacitance_factor}
    scripts = {"export": ("constraints", "timing", "export"), "timing": ("constraints", "timing")}
    return openroad_step(
        target,
        name,
        stage,
        ("parasitics", *scripts.get(script or name, (name,))),
        {"stage": stage, **settings},
        inputs=("design.odb", *WIRES[stage], *inputs),
        products=products,
        files={"extraction.rules": extraction.rules} if extraction else None,
        corner=corner,
    )
