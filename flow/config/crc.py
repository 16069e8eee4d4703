"""`code.crc`: a CRC by its name, or by its polynomial as people spell one."""

import re
from contextlib import suppress
from typing import Annotated, Any

from pydantic import ValidationInfo, ValidatorFunctionWrapHandler, field_validator, model_validator

from flow.config.setting import setting
from polar.nr import CRCS
from polarflow_io.documents import ReadBy, Section, scalars


class _Decimal(int):
    """Written with no prefix, and so perhaps meant in another radix."""

    digits: str


def _read(text: str) -> int:
    digits = text.strip().replace("_", "")
    if re.fullmatch(r"0[xbo].*", digits, re.IGNORECASE) or not re.fullmatch(r"[0-9A-Fa-f]{1,40}", digits):
        return scalars.integer(text)
    try:
        poly = _Decimal(scalars.integer(text))
    except ValueError as error:
        raise ValueError(f"{error}; if that is hex, write 0x{digits}") from None
    poly.digits = digits
    return poly


def _without_leading_term(poly: int, bits: int) -> int | None:
    """None if it is no polynomial of that degree."""
    rest = poly ^ 1 << bits if poly >> bits == 1 else poly
    return rest if 0 < rest < 1 << bits else None


def _other_spellings(poly: int, bits: int) -> str:
    """Those of its digits that give another sound polynomial."""
    found = []
    if isinstance(poly, _Decimal) and (bits, _without_leading_term(poly, bits)) not in CRCS.values():
        for spelling in (f"0b{poly.digits}", f"0x{poly.digits}"):
            with suppress(ValueError):
                other = _without_leading_term(int(spelling, 0), bits)
                if other and other % 2 and other != _without_leading_term(poly, bits):
                    found.append(spelling)
    return " or ".join(found)


class Crc(Section):
    bits: int = setting("Length of the CRC. Its bits are unfrozen, on top of `k`.", ge=1, le=32)
    poly: Annotated[int, ReadBy(_read)] = setting(
        "Polynomial with or without its leading term, such as `0xD5` or `0x1D5` (decimal without the `0x`). "
        "MSB first, from zero, with no reflection or final XOR."
    )

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, data: Any) -> Any:
        if not isinstance(data, str):
            return data
        bits, poly = CRCS[scalars.choice(re.sub("[-_ ]", "", data), list(CRCS), "a mapping of bits and poly")]
        return {"bits": bits, "poly": poly}

    @field_validator("poly", mode="wrap")
    @classmethod
    def _fits(cls, given: Any, as_integer: ValidatorFunctionWrapHandler, info: ValidationInfo) -> int:
        poly, bits = given if isinstance(given, _Decimal) else as_integer(given), info.data.get("bits", 32)
        if (rest := _without_leading_term(poly, bits)) is None:
            others = _other_spellings(poly, bits)
            raise ValueError(
                f"must be from 0x1 to {(1 << bits) - 1:#x}, or that with a leading term of {1 << bits:#x}, "
                f"got {poly:#x}" + f"; its digits were read as decimal: did you mean {others}?" * bool(others)
            )
        if rest == poly:
            return poly
        if others := _other_spellings(poly, bits):
            raise ValueError(f"is ambiguous: write {poly:#x} if it is decimal, or else {others}")
        return rest

    def warnings(self) -> list[str]:
        found = []
        if others := _other_spellings(self.poly, self.bits):
            found.append(
                f"code.crc.poly was read as decimal. Write {self.poly:#x} if that is right, or else {others}"
            )
        if self.poly % 2 == 0:
            found.append(
                f"code.crc.poly {self.poly:#x} is even, so it has no constant term and wastes a bit. "
                f"If it is in Koopman's notation, write {(2 * self.poly + 1) % (1 << self.bits):#x}"
            )
        return found
