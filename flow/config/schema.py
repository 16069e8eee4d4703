"""JSON Schemas of the three kinds of file, for editors."""

from typing import Any

from pydantic import BaseModel

from flow.config.design import Design
from flow.config.suite import Suite
from flow.config.sweep import Sweep
from polar.nr import CRCS

MODELS: dict[str, type[BaseModel]] = {"design": Design, "sweep": Sweep, "suite": Suite}


def json_schema(model: type[BaseModel]) -> dict[str, Any]:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **model.model_json_schema()}
    schema["patternProperties"] = {"^x-": {"description": "Ignored: a place for YAML anchors."}}
    if code := schema.get("$defs", {}).get("Code"):
        code["required"].remove("n")
        code["anyOf"] = [{"required": ["n"]}, {"required": ["standard", "transmitted"]}]
        code["properties"]["crc"]["anyOf"].append({"enum": [*CRCS, *map(str.lower, CRCS)]})
    _allow_none(schema)
    return schema


def _allow_none(part: Any) -> None:
    """Wherever null is legal the reader also takes `none`, which an editor sees as text."""
    if isinstance(part, dict):
        for child in part.values():
            _allow_none(child)
        if {"type": "null"} in part.get("anyOf", ()):
            part["anyOf"].append({"const": "none"})
        if part.get("$ref", "").endswith("/MaxNode"):
            part["anyOf"] = [{"$ref": part.pop("$ref")}, {"enum": [None, "none"]}]
