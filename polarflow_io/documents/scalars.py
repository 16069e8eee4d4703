"""Text to numbers, truth values and choices. A `ValueError` states the rule that was broken."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from enum import Enum
from typing import Any

from polarflow_io.documents.problems import closest, shorten

_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_RADIX = re.compile(r"[-+]?0(x[0-9a-f]+|b[01]+|o[0-7]+)", re.IGNORECASE)
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_LONGEST_NUMBER = 70


def integer(text: str) -> int:
    """Decimal even with leading zeros; `0xD5`, `1_000` and `1e3` too."""
    if _RADIX.fullmatch(bare := text.strip().replace("_", "")) and len(bare) <= _LONGEST_NUMBER:
        return int(bare, 0)
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", bare):
        raise ValueError(f"must be a whole number with no thousands separator, got {bare}")
    value = _decimal(text, "a whole number")
    if value != value.to_integral_value():
        raise ValueError(f"must be a whole number, got {shorten(text)}")
    return int(value)


def real(text: str) -> float:
    value = float(_decimal(text, "a number"))
    if not math.isfinite(value):
        raise ValueError(f"must be a finite number, got {shorten(text)}")
    return value


def truth(text: str) -> bool:
    try:
        return _TRUTH[text.strip().casefold()]
    except KeyError:
        raise ValueError(f"must be true or false, got '{shorten(text)}'") from None


def choice(text: str, choices: Sequence[Any], otherwise: str = "") -> Any:
    """The one of `choices` that `text` names, in any letter case. The error also offers `otherwise`."""
    names = {str(item.value if isinstance(item, Enum) else item): item for item in choices}
    wanted = text.strip().casefold()
    if all(type(item) is int for item in choices):
        wanted = str(integer(text))
    for name in sorted(names, key=lambda name: name != text):
        if name.casefold() == wanted:
            return names[name]
    guess = closest(wanted, names)
    allowed = f"one of {', '.join(names)}" if len(names) > 1 else "".join(names)
    allowed += f" or {otherwise}" if otherwise else ""
    hint = f"; did you mean {guess}?" if guess and not wanted.isdecimal() else ""
    raise ValueError(f"must be {allowed}, got '{shorten(text)}'{hint}")


def untyped(text: str) -> bool | int | float | str:
    """A value whose setting has no type: a number or truth value if it looks like one."""
    if text.casefold() in ("true", "false"):
        return truth(text)
    try:
        return integer(text) if re.fullmatch(r"[-+]?\d+", text) or _RADIX.fullmatch(text) else real(text)
    except ValueError:
        return text


def _decimal(text: str, kind: str) -> Decimal:
    bare = text.strip().replace("\u2212", "-")
    if _NUMBER.fullmatch(bare) and len(bare) <= _LONGEST_NUMBER:
        return Decimal(bare)
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+", bare):
        raise ValueError(f"must be {kind} with no decimal comma or thousands separator, got {shorten(bare)}")
    if re.fullmatch(r"[-+]?\d*,\d+([eE][-+]?\d+)?", bare):
        fix = f": write {shorten(bare.replace(',', '.'))}" if kind == "a number" else ""
        raise ValueError(f"must be {kind}, got {shorten(bare)} with a decimal comma{fix}")
    unit = re.fullmatch(r"[-+]?[\d.]+ ?([A-Za-z%]+)", bare)
    hint = " (write it with no unit)" if unit else ""
    raise ValueError(f"must be {kind}, got '{shorten(text)}'{hint}")
