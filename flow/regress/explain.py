"""Why two runs of a design differ: what went in, and the step and kind of block where it shows."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from flow.config import Design
from polarflow_io.documents.convert import is_model, members_of
from reports.record import Metrics
from reports.watched import Watched

_MOST_KINDS = 3
_MOST_NAMES = 12
_SMALLEST_SHARE = 0.1  # Of the largest change among the kinds.


def causes(old: Metrics, new: Metrics) -> list[str]:
    """Each input that differs: the configuration, the RTL, a tool, the PDK or our own files."""
    before, after = old.provenance, new.provenance
    settings = _with_defaults(before.config, Design), _with_defaults(after.config, Design)
    found = [f"the configuration: {change}" for change in _changes(*settings)]
    if before.hashes.get("rtl") != after.hashes.get("rtl"):
        modules = _differing(before.modules, after.modules)
        found.append(
            ("the RTL" if found else "the RTL, under the same configuration") + (modules and f": {modules}")
        )
    # Only those that both used: another last stage takes other tools.
    found += [f"a tool: {change}" for change in _shared_changes(before.tools, after.tools)]
    if old.pdk and new.pdk and before.hashes.get("pdk") != after.hashes.get("pdk"):
        found.append("the PDK: " + (", ".join(_changes(before.pdk, after.pdk)) or "its description or files"))
    # Another last stage takes other files too.
    if files := _differing(before.sources, after.sources, shared_only=old.stage != new.stage):
        found.append(f"our source files: {files}")
    if not found and not before.sources and (step := _first_step_with_other_inputs(old, new)):
        found.append(f"the flow's own code or scripts, from step {step} on")
    return found


def commits(old: Watched, new: Watched) -> str:
    """The range in which to look for the cause. One repository may hold both the suite and Polarflow."""
    moved = [name for name in old.commits if new.commits.get(name) not in (None, old.commits[name])]
    spans = {f"{old.commits[name]}..{new.commits[name]}": name for name in moved}
    return ", ".join(f"{span} of {name}" for span, name in spans.items())


def first_sign(old: Metrics, new: Metrics) -> str | None:
    """The first step whose own figures moved or, failing that, whose inputs did."""
    earlier = {step.name: step.metrics for step in old.provenance.steps}
    for step in new.provenance.steps:
        if moved := _shared_changes(earlier.get(step.name, {}), step.metrics):
            return f"{step.name} ({', '.join(moved[:3])})"
    return _first_step_with_other_inputs(old, new)


def area_by_kind(old: Metrics, new: Metrics) -> str | None:
    return _by_kind([_scaled(run.area.by_kind_mm2, 1e6) for run in (old, new)], "um2")


def energy_by_kind(old: Metrics, new: Metrics) -> str | None:
    """Per bit, so that a change of clock alone does not show as one of every block."""
    parts = [
        _scaled(run.power.by_kind_mw, 1 / run.performance.coded_gbps) if run.performance.coded_gbps else {}
        for run in (old, new)
    ]
    return _by_kind(parts, "pJ/bit")


def _with_defaults(config: Mapping[str, Any], model: type[BaseModel]) -> dict[str, Any]:
    """A record lacks the settings that came after its release. Such a one differs only if it was set."""
    filled = dict(config)
    for name, field in model.model_fields.items():
        section = next(filter(is_model, members_of(field.annotation)), None)
        if name not in config and not field.is_required():
            filled[name] = to_jsonable_python(field.get_default(call_default_factory=True))
        elif section and isinstance(config.get(name), dict):
            filled[name] = _with_defaults(config[name], section)
    return filled


def _differing(old: Mapping[str, str], new: Mapping[str, str], shared_only: bool = False) -> str:
    """The names whose hashes differ. A record of an earlier release has no hashes, and so names none."""
    names = [name for name in sorted(old.keys() & new.keys()) if old[name] != new[name]]
    if old and new and not shared_only:
        names += [f"{name} ({'new' if name in new else 'gone'})" for name in sorted(old.keys() ^ new.keys())]
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def _first_step_with_other_inputs(old: Metrics, new: Metrics) -> str | None:
    keys = {step.name: step.key for step in old.provenance.steps}
    return next((step.name for step in new.provenance.steps if keys.get(step.name) != step.key), None)


def _scaled(parts: Mapping[str, float] | None, factor: float) -> dict[str, float]:
    return {kind: value * factor for kind, value in (parts or {}).items()}


def _by_kind(parts: list[dict[str, float]], unit: str) -> str | None:
    """The kinds that moved most, those that moved with the total before those that moved against it."""
    before, after = parts
    if not before or not after:
        return None
    moved = {
        kind: after.get(kind, 0) - before.get(kind, 0)
        for kind in sorted(before.keys() | after.keys())
        if not math.isclose(after.get(kind, 0), before.get(kind, 0))
    }
    largest, direction = max(map(abs, moved.values()), default=0), math.copysign(1, sum(moved.values()))
    kinds = sorted(moved, key=lambda kind: -abs(moved[kind]))[:_MOST_KINDS]
    kinds = [kind for kind in kinds if abs(moved[kind]) >= _SMALLEST_SHARE * largest]
    kinds.sort(key=lambda kind: moved[kind] * direction < 0)
    return ", ".join(f"{kind} {moved[kind]:+.4g} {unit}" for kind in kinds) or None


def _shared_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    shared = [name for name in new if name in old]
    return list(_changes({name: old[name] for name in shared}, {name: new[name] for name in shared}))


def _changes(old: Mapping[str, Any], new: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name in dict.fromkeys([*new, *old]):
        before, after = old.get(name), new.get(name)
        if isinstance(before, dict) and isinstance(after, dict):
            yield from _changes(before, after, f"{prefix}{name}.")
        elif before != after:
            yield f"{prefix}{name} {_shown(before)} -> {_shown(after)}"


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return "none" if value is None else value if isinstance(value, str) else json.dumps(value)
