"""The steps that take a design to its last stage, each with exactly what its result depends on."""

from flow.config import Design
from flow.run.equipment import Equipment
from flow.sc.plan import Plan
from flow.steps.order import called_for


def make_plan(design: Design, equipment: Equipment) -> Plan:
    """Raises `ConfigError` if the PDK cannot reach the design's stage."""
    obstacles = {kind: kind.obstacle() for kind in called_for(design, equipment.data)}
    kinds = {kind.name: kind for kind, obstacle in obstacles.items() if not obstacle}
    steps = tuple(kind.step() for kind in kinds.values())
    notes = tuple(filter(None, obstacles.values()))
    return Plan(steps, kinds, notes, equipment.versions, design.kit(), equipment.data)
