"""Stored results, read back with their version checked."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from polarflow_io.errors import InputError
from polarflow_io.text import read_text

MAX_RESULT_BYTES = 64 * 2**20


class Record(BaseModel):
    """A part of a stored result. A misspelt field or a figure that is not finite is an error."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        defer_build=True,
    )


R = TypeVar("R", bound=Record)


def read_record(
    path: Path, model: type[R], newest_schema: int, remedy: str = "repeat the command that wrote it"
) -> R:
    """Read a JSON result. Fields that a later release added under the same schema are ignored."""
    text = read_text(path, MAX_RESULT_BYTES)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        part = f"line {error.lineno}" if isinstance(error, json.JSONDecodeError) else "it"
        raise InputError(f"{path}: {part} is not valid JSON; {remedy}") from None
    schema = data.get("schema") if isinstance(data, dict) else None
    if type(schema) is not int or schema < 1:
        raise InputError(f"{path}: it has no schema number, so Polarflow did not write it; {remedy}")
    if schema > newest_schema:
        raise InputError(
            f"{path}: has schema {schema}, but this Polarflow reads up to {newest_schema}; upgrade Polarflow"
        )
    try:
        return model.model_validate(data, extra="ignore")
    except ValidationError as error:
        lines = [f"{path}: {'.'.join(map(str, e['loc'])) or 'record'}: {e['msg']}" for e in error.errors()]
        raise InputError("\n".join(lines) + f"; {remedy}") from None
