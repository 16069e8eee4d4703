"""Python values as Tcl words that stay data, whatever they hold."""

import re
from collections.abc import Mapping
from typing import Any


def word(value: Any) -> str:
    """A mapping becomes a dict, a sequence a list, and None the empty string."""
    if isinstance(value, Mapping):
        value = [item for pair in value.items() for item in pair]
    if isinstance(value, list | tuple):
        return f"[list {' '.join(map(word, value))}]"
    if value is None or value == "":
        return "{}"
    text = str(int(value) if isinstance(value, bool) else value)
    units = text.encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
    return "".join(
        c if re.fullmatch(r"[\w./*+-]", c := chr(int(unit, 16)), re.ASCII) else rf"\u{unit}" for unit in units
    )


def assignments(array: str, values: Mapping[str, Any]) -> str:
    return "".join(f"set {array}({key}) {word(value)}\n" for key, value in values.items())
