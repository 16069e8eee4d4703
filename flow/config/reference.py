"""Writes the configuration reference from the models.

python -m flow.config.reference > docs/configuration.md
"""

from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from jinja2 import StrictUndefined, Template
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from flow.config import cluster, code, design, measurement, suite, sweep, variation
from pdk_configs import Pdk
from polarflow_io.documents import syntax
from polarflow_io.documents.convert import is_model, members_of
from reports import peers
from rtl_gen import IDEAS

_TYPE_NAMES = {int: "integer", float: "number", bool: "true or false", str: "text", Path: "path"}
_BOUNDS = {"ge": "from {}", "gt": "above {}", "le": "to {}"}


def rows(model: type[BaseModel], prefix: str = "", skip: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    """Key, type, unit, default and description of each setting. Keys in `skip` are not opened."""
    for attribute, field in model.model_fields.items():
        name = field.alias or attribute
        kind = next(member for member in members_of(field.annotation) if member is not NoneType)
        extra = field.json_schema_extra
        unit = str(extra["unit"]) if isinstance(extra, dict) else ""
        yield (
            f"`{prefix}{name}`",
            _type_name(kind) + _bounds(field),
            unit,
            _default(field),
            field.description or "",
        )
        inner, step = _contents(kind)
        if is_model(inner) and f"{prefix}{name}" not in skip:
            yield from rows(inner, f"{prefix}{name}{step}.", skip)


def _contents(kind: Any) -> tuple[Any, str]:
    """The type of a list's or a mapping's values, and how a key steps into one."""
    if get_origin(kind) is tuple:
        return get_args(kind)[0], "[]"
    return (get_args(kind)[1], ".NAME") if get_origin(kind) is dict else (kind, "")


def _type_name(kind: Any) -> str:
    if get_origin(kind) is Literal or (isinstance(kind, type) and issubclass(kind, Enum)):
        return ", ".join(f"`{item}`" for item in get_args(kind) or kind)
    return "list" if get_origin(kind) is tuple else _TYPE_NAMES.get(kind, "mapping")


def _bounds(field: FieldInfo) -> str:
    found = {name: getattr(item, name) for item in field.metadata for name in _BOUNDS if hasattr(item, name)}
    return "".join(" " + _BOUNDS[name].format(found[name]) for name in _BOUNDS if name in found)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default_factory or field.default in ((), {}):
        return ""
    return f"`{field.default:g}`" if isinstance(field.default, float) else f"`{field.default}`".lower()


def page() -> str:
    source = Path(__file__).with_name("reference.md.j2").read_text(encoding="utf-8")
    template: Template = Template(
        source, undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    nested = ("cluster", "resources", "designs[].tolerances", "designs[].error_rate", "designs[].resources")
    return template.render(
        design=rows(design.Design, skip=nested),
        sweep=rows(sweep.Sweep, skip=nested),
        suite=rows(suite.Suite, skip=nested),
        resources=rows(variation.Resources, "resources."),
        cluster=rows(cluster.ClusterSettings, "cluster."),
        pdk=rows(Pdk),
        peers=rows(peers.PeerTable),
        ideas=IDEAS,
        limit={
            "n": code.MAX_N,
            "size": design.MAX_SIZE,
            "frames": measurement.MAX_FRAMES,
            "points": sweep.MAX_POINTS,
            "designs": suite.MAX_DESIGNS,
            "peers": peers.MAX_PEERS,
            "bytes": syntax.MAX_BYTES,
            "depth": syntax.MAX_DEPTH,
            "nodes": syntax.MAX_VALUES,
        },
    )


if __name__ == "__main__":
    print(page(), end="")
