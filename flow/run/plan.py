"""The steps that take a design to its last stage, each with exactly what its result depends on."""

from collections.abc import Iterator
from typing import Any

from flow.config import Design, Stage
from flow.frontend.checks import CocotbStep, LintStep, SimulationStep, StressStep
from flow.frontend.generation import GenerateStep
from flow.physical.plan import layout_steps
from flow.physical.power import power_step
from flow.physical.target import Target, clock_settings
from flow.run.equipment import Equipment
from flow.run.latches import has_latches
from flow.sc.plan import CHECK, GENERATE, LINT, SIMULATE, STRESS, Plan
from flow.signoff.checks import signoff_steps
from flow.tools.step import Step
from pdk_configs import fo4_ps, load_pdk


def make_plan(design: Design, equipment: Equipment) -> Plan:
    """Raises `ConfigError` if the PDK cannot reach the design's stage."""
    top, target = {"top": design.name}, equipment.target
    settings = top | {"spec": design.spec().to_dict()} | generator_settings(design)
    settings |= clock_settings(design.physical.clock_mhz)
    steps: list[Step] = [GenerateStep(GENERATE, settings, products=("rtl", f"{design.name}.sdc"))]
    if design.to.includes(Stage.VERIFY):
        frames = design.verification.model_dump(exclude={"equivalence"})
        steps += [LintStep(LINT, top, ("rtl",)), CocotbStep(CHECK, top | frames, ("rtl",))]
    if target:
        steps += layout_steps(target, design.to)
        steps += signoff_steps(target, design.to, design.verification.equivalence)
        steps += [*_simulations(design, target), power_step(target, design.to)]
    kit = target.data.pdk if target else load_pdk(design.physical.pdk)
    return Plan(tuple(steps), equipment.versions, kit, target.data if target else None)


def generator_settings(design: Design) -> dict[str, Any]:
    """Keyword arguments of `rtl_gen.generate`. The clock matters only where operations are chained."""
    decoder, layout = design.decoder, design.physical
    cycle_fo4 = None
    if decoder.architecture != "paper":
        pdk = load_pdk(layout.pdk)
        period_fo4 = decoder.cycle_fo4 or 1e6 / layout.clock_mhz / fo4_ps(pdk, layout.corner)
        cycle_fo4 = period_fo4 / pdk.logic_delay_factor
    return {
        "architecture": decoder.architecture,
        "initiation_interval": decoder.initiation_interval,
        "cycle_fo4": cycle_fo4,
        "without": list(decoder.without),
        "latches": has_latches(design),
    }


def _simulations(design: Design, target: Target) -> Iterator[Step]:
    shared, liberty = {"top": design.name, **target.clock}, target.liberty(target.sign_off)
    delays = [target.file("sdf")] if design.power.delay_model == "timed" else []
    inputs = ("rtl", target.file("vg"), "export.json", *delays)
    activity = (target.file("saif"), target.file("zero_delay.saif"))
    frames = design.power.model_dump(exclude={"delay_model"})
    yield SimulationStep(SIMULATE, shared | frames, inputs, activity, pdk_files=liberty)
    frames = design.verification.model_dump(include={"ebn0_db", "seed"})
    yield StressStep(STRESS, shared | frames, inputs, pdk_files=liberty)
