"""A run's figures by their dotted keys."""

from functools import reduce
from typing import Any

BASIS = ("stage", "pdk", "corner", "power.delay_model")
"""Figures are comparable only where these agree."""


def lookup(model: Any, key: str) -> Any:
    """The value at a dotted key, or None where a section on the way is missing."""
    return reduce(lambda part, name: getattr(part, name, None), key.split("."), model)
