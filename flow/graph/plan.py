"""The steps that take a design to its last stage, each with exactly what its result depends on."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from flow import physical, signoff
from flow.config import Design, Stage
from flow.graph import digest
from flow.graph.equipment import Equipment
from flow.graph.step import Library, Plan, Step
from pdk_configs import fo4_ps, load_pdk

GENERATE, LINT, CHECK, SIMULATE, STRESS = "generate", "lint", "cocotb", "gate_simulation", "gate_stress"

_ACTIONS = "flow.graph.actions"
_LIBERTY_READER = "pdk_configs/liberty"
# Code is left out by name, so that a new file counts until someone says otherwise.
_NOT_THE_MODEL = tuple(
    f"polar/{name}"
    for name in (
        "documents/",
        "alist",
        "confidence",
        "frozen_file",
        "ldpc",
        "monte_carlo",
        "number_file",
        "text",
    )
)
_GATE_LEVEL_ONLY = ("verification/gates/", "verification/netlist_")
_RTL_ONLY = tuple(f"verification/{name}" for name in ("bench", "icarus", "rtl_check", "verilator"))


class _Steps:
    """A growing list, in which an input comes from the latest step that has an output of its name."""

    def __init__(self, equipment: Equipment) -> None:
        self.steps: list[Step] = []
        self._versions = equipment.versions
        self._writers: dict[str, str] = {}

    def add(
        self,
        name: str,
        *,
        action: str,
        uses: Iterable[str],
        sources: dict[str, Path],
        inputs: Iterable[str] = (),
        products: Iterable[str] = (),
        **fields: Any,
    ) -> None:
        step = Step(
            name=name,
            action=f"{_ACTIONS}:{action}",
            versions={tool: self._versions[tool] for tool in uses},
            sources=sources,
            sources_hash=digest.of_sources(sources),
            inputs={file: self._writers[file] for file in inputs},
            outputs=tuple(dict.fromkeys([*products, f"{name}.json"])),
            **fields,
        )
        self.steps.append(step)
        self._writers |= dict.fromkeys(step.outputs, name)

    def add_physical(self, step: physical.Step) -> None:
        sources = {f"scripts/{path.name}": path for path in step.sources} | dict(step.pdk_files)
        if step.tool == "yosys":
            sources |= digest.code_files(_LIBERTY_READER)
        fields = TypeAdapter(type(step)).dump_python(step, mode="json")
        self.add(
            step.name,
            tool=step.tool,
            action="physical_step",
            settings=fields.pop("settings"),
            uses=[step.tool],
            sources=sources,
            locations={"class": f"{type(step).__module__}:{type(step).__name__}", "fields": fields},
            inputs=step.inputs,
            products=step.outputs,
        )


def make_plan(design: Design, equipment: Equipment) -> Plan:
    """Raises `ConfigError` if the PDK cannot reach the design's stage."""
    steps = _Steps(equipment)
    _add_generation(steps, design)
    if design.to.includes(Stage.VERIFY):
        _add_verification(steps, design)
    if (target := equipment.target) is None:
        return Plan(name=design.name, steps=tuple(steps.steps))
    for step in physical.layout_steps(target, design.to):
        steps.add_physical(step)
    for step in signoff.signoff_steps(target, design.to, design.verification.equivalence):
        steps.add_physical(step)
    _add_simulations(steps, design, target)
    steps.add_physical(physical.power_step(target, design.to))
    pdk, corner = target.data.pdk, target.sign_off
    library = Library(
        pdk=pdk.name, node_nm=pdk.node_nm, corner=corner, liberty=target.data.liberty_files(corner)
    )
    return Plan(name=design.name, steps=tuple(steps.steps), library=library)


def generator_settings(design: Design) -> dict[str, Any]:
    """The keyword arguments of `rtl_gen.generate`. The clock matters only where operations are chained."""
    decoder, layout = design.decoder, design.physical
    cycle_fo4 = None
    if decoder.architecture != "paper":
        cycle_fo4 = decoder.cycle_fo4 or 1e6 / layout.clock_mhz / fo4_ps(load_pdk(layout.pdk), layout.corner)
    return {
        "name": design.name,
        "architecture": decoder.architecture,
        "initiation_interval": decoder.initiation_interval,
        "cycle_fo4": cycle_fo4,
        "without": list(decoder.without),
    }


def _code(*packages: str, without: tuple[str, ...] = ()) -> dict[str, Path]:
    paths = ("flow/graph/actions.py", "polar", *packages)
    return digest.code_files(*paths, without=(*_NOT_THE_MODEL, *without))


def _add_generation(steps: _Steps, design: Design) -> None:
    steps.add(
        GENERATE,
        tool="polarflow",
        action="generate",
        settings={"spec": design.spec().to_dict(), **generator_settings(design)},
        uses=[],
        sources=_code("rtl_gen"),
        products=["rtl"],
    )


def _add_verification(steps: _Steps, design: Design) -> None:
    code = _code("verification", without=_GATE_LEVEL_ONLY)
    steps.add(LINT, tool="verilator", action="lint", uses=["verilator"], sources=code, inputs=["rtl"])
    steps.add(
        CHECK,
        tool="iverilog",
        action="check_rtl",
        settings=design.verification.model_dump(exclude={"equivalence"}),
        uses=["iverilog", "cocotb", "numpy"],  # NumPy draws the frames.
        sources=code,
        inputs=["rtl"],
    )


def _add_simulations(steps: _Steps, design: Design, target: physical.Target) -> None:
    liberty = target.liberty(target.sign_off)
    delays = ["netlist.sdf"] if design.power.delay_model == "timed" else []
    shared: dict[str, Any] = {
        "tool": "polarflow",
        "late_settings": f"{_ACTIONS}:surroundings",
        "uses": ["numpy"],
        "sources": _code("verification", _LIBERTY_READER, without=_RTL_ONLY) | liberty,
        "locations": {
            "pdk": design.physical.pdk,
            "root": str(target.data.root),
            "liberty": list(map(str, liberty.values())),
            "stage": str(design.to),
            "target": {"top": design.name, **design.physical.model_dump(exclude={"pdk"})},
        },
        "inputs": ["rtl", "netlist.v", "export.json", *delays],
    }
    steps.add(
        SIMULATE,
        action="simulate_netlist",
        settings=design.power.model_dump(exclude={"delay_model"}),
        products=["activity.saif", "zero_delay.saif"],
        **shared,
    )
    frames = design.verification.model_dump(include={"ebn0_db", "seed"})
    steps.add(STRESS, action="stress_netlist", settings=frames, **shared)
