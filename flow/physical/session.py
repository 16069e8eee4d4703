"""Makes OpenROAD steps, with the settings that session.tcl, wires.tcl and parasitics.tcl read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from flow.physical.openroad import OpenRoadStep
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
    scripts: tuple[str, ...],
    settings: Mapping[str, Any],
    *,
    inputs: tuple[str, ...] | None = None,
    products: tuple[str, ...] | None = None,
    files: Mapping[str, Path] | None = None,
    corner: str | None = None,
    electrical: bool = True,
) -> OpenRoadStep:
    """By default it reads and writes the design's database.

    A step that is not `electrical` knows no wire's resistance or capacitance, so it outlives a refit.
    """
    pdk, corner = target.data.pdk, corner or target.sign_off
    liberty = target.liberty(corner)
    session = {
        "top": target.top,
        "latches": target.latches,
        "liberty": list(liberty),
        "fo4_ns": target.data.fo4_ps(corner) / 1000,
        **pdk.cells.model_dump(mode="json", include={"buffer", "dont_use"}),
        **pdk.routing.model_dump(mode="json", exclude=None if electrical else _ELECTRICAL),
    }
    sources = tuple(SCRIPTS / f"{script}.tcl" for script in ("session", *["wires"] * electrical, *scripts))
    inputs, products = ((target.file("odb"),) if names is None else names for names in (inputs, products))
    return OpenRoadStep(
        name, session | dict(settings), inputs, products, sources, liberty | dict(files or {})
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
        ("parasitics", *scripts.get(script or name, (name,))),
        {"stage": stage, **settings},
        inputs=(target.file("odb"), *WIRES[stage], *inputs),
        products=products,
        files={"extraction.rules": extraction.rules} if extraction else None,
        corner=corner,
    )
