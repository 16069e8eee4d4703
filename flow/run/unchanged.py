"""A run whose folder holds its results already answers without starting SiliconCompiler."""

import sys
from pathlib import Path

from flow.sc.plan import Event, Plan, Workplace
from flow.store.cache import Cache
from polarflow_io import digest

_MARK = "polarflow.plan"


def _job(plan: Plan, workplace: Workplace) -> Path:
    """SiliconCompiler empties this folder whenever it starts."""
    return workplace.work / plan.steps[0].top / "job0"


def _description(plan: Plan, workplace: Workplace) -> bytes:
    """What the manifests and the replay scripts say, beside what the keys of the steps cover."""
    commands = [(step.program(), step.environment()) for step in plan.steps]
    return digest.of_value(repr([plan.steps, plan.kit, workplace, commands, sys.executable])).encode()


def mark_finished(plan: Plan, workplace: Workplace) -> None:
    """Call this when the plan's own project has run all of its nodes."""
    (_job(plan, workplace) / _MARK).write_bytes(_description(plan, workplace))


def unchanged_events(plan: Plan, workplace: Workplace) -> list[Event] | None:
    """The events of a run that reuses every step, or None if any node has work to do."""
    job = _job(plan, workplace)
    if not (job / _MARK).is_file() or (job / _MARK).read_bytes() != _description(plan, workplace):
        return None
    cache = Cache(workplace.cache, "", plan.versions)
    outputs: dict[str, str] = {}
    events = []
    for step in plan.steps:
        folder = job / step.name / "0"
        if (made := cache.confirm(step, folder, [outputs[name] for name in step.inputs])) is None:
            return None
        outputs |= made
        events += [Event(step.name, "started", folder), Event(step.name, "finished", folder)]
    return events
