"""The `code` section: length, payload, CRC and construction."""

from pathlib import Path
from textwrap import indent
from typing import Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

import polar
from flow.config.setting import setting
from polar.frozen_file import Format, frozen_set_warnings, read_frozen_set
from polarflow_io.documents import Invalid, Section

MIN_N, MAX_N = 8, 2048
_DEFAULT_SIGMA = 0.5
_FILE_KEYS = ("path", "format", "index_base", "bit_reversed", "frozen_value", "order")


class Crc(Section):
    bits: int = setting("Length of the CRC. Its bits are unfrozen, on top of `k`.", ge=1, le=32)
    poly: int = setting(
        "Polynomial without its leading term, such as `0xD5` (decimal without the `0x`). "
        "MSB first, from zero, with no reflection or final XOR."
    )

    @field_validator("poly")
    @classmethod
    def _fits(cls, poly: int, info: ValidationInfo) -> int:
        bits = info.data.get("bits", 32)
        if not 0 < poly < 1 << bits:
            most = (1 << bits) - 1
            raise ValueError(f"must be from 0x1 to {most:#x}, without its leading term, got {poly:#x}")
        return poly


class Construction(Section):
    method: Literal["ga", "bhattacharyya", "file"] = setting(
        "Gaussian approximation, Bhattacharyya bound, or a set or order read from `path`.", default="ga"
    )
    sigma: float | None = setting(
        f"Design noise, as a standard deviation for BPSK at +-1. {_DEFAULT_SIGMA} unless `ebn0_db` is given.",
        default=None,
        ge=0.001,
        le=1000,
    )
    ebn0_db: float | None = setting(
        "Design Eb/N0, in place of `sigma`.", unit="dB", default=None, ge=-50, le=50
    )
    path: Path | None = setting("The file of method `file`.", default=None)
    format: Format | None = setting("What the file holds. Required with method `file`.", default=None)
    index_base: Literal[0, 1] = setting("The first index, in index lists and `reliability`.", default=0)
    bit_reversed: bool = setting("Whether the file's positions are in bit-reversed order.", default=False)
    frozen_value: Literal[0, 1] | None = setting(
        "The digit that marks a frozen bit. Required with format `mask`.", default=None
    )
    order: Literal["most_reliable_first", "least_reliable_first"] | None = setting(
        "Direction of the order. Required with format `reliability`.", default=None
    )

    @field_validator(*_FILE_KEYS, "sigma", "ebn0_db")
    @classmethod
    def _suits_method(cls, value: Any, info: ValidationInfo) -> Any:
        method, key = info.data.get("method"), str(info.field_name)
        if method and value != cls.model_fields[key].default and (key in _FILE_KEYS) != (method == "file"):
            raise ValueError(f"does not apply to method {method}; remove it, or change the method")
        if key == "ebn0_db" and value is not None and info.data.get("sigma") is not None:
            raise ValueError("cannot be given together with sigma; keep one of them")
        return value

    @model_validator(mode="after")
    def _file_is_described(self) -> Self:
        missing = [key for key in ("path", "format") if getattr(self, key) is None]
        if self.method == "file" and missing:
            raise Invalid(
                missing[0], f"{'and format are' if missing[1:] else 'is'} required with method file"
            )
        return self

    def frozen(self, n: int, k: int, crc_bits: int) -> tuple[int, ...]:
        if self.path is not None and self.format is not None:
            return read_frozen_set(self.path, n, k + crc_bits, **self.model_dump(include=set(_FILE_KEYS[1:])))
        sigma = (
            (self.sigma or _DEFAULT_SIGMA) if self.ebn0_db is None else polar.noise_sigma(self.ebn0_db, k / n)
        )
        order = polar.ga_order if self.method == "ga" else polar.bhattacharyya_order
        return polar.frozen_from_order(order(n, sigma), k + crc_bits)


class Code(Section):
    n: int = setting(f"Code length: a power of two from {MIN_N} to {MAX_N}.", unit="bits")
    k: int = setting("Payload, from 1 to `n` less the CRC.", unit="bits")
    systematic: bool = setting("Whether the payload appears in the codeword itself.", default=True)
    crc: Crc | None = setting("A CRC that chooses among the paths. None by default.", default=None)
    construction: Construction = setting("How the frozen set is chosen.", default_factory=Construction)

    @field_validator("n")
    @classmethod
    def _is_a_length(cls, n: int) -> int:
        if n < 1 or n & (n - 1):
            raise ValueError(f"must be a power of two, got {n}")
        if not MIN_N <= n <= MAX_N:
            raise ValueError(f"must be from {MIN_N} to the limit of {MAX_N}, got {n}")
        return n

    @field_validator("k")
    @classmethod
    def _fits_the_code(cls, k: int, info: ValidationInfo) -> int:
        n = info.data.get("n")
        if k < 1 or k > (n or MAX_N):
            raise ValueError(f"must be from 1 to code.n{f' ({n})' if n else ''}, got {k}")
        return k

    @field_validator("crc")
    @classmethod
    def _leaves_room(cls, crc: Crc | None, info: ValidationInfo) -> Crc | None:
        n, k = info.data.get("n"), info.data.get("k")
        if crc and n and k and k + crc.bits > n:
            raise Invalid("bits", f"plus code.k must be at most code.n, got {crc.bits} + {k} > {n}")
        return crc

    @field_validator("construction")
    @classmethod
    def _file_is_sound(cls, construction: Construction, info: ValidationInfo) -> Construction:
        if construction.method == "file" and {"n", "k", "crc"} <= info.data.keys():
            crc = info.data["crc"]
            try:
                construction.frozen(info.data["n"], info.data["k"], crc.bits if crc else 0)
            except polar.InputError as error:
                reasons = indent(str(error), "    ")
                raise Invalid("path", f"does not give a frozen set for this code:\n{reasons}") from None
        return construction

    def polar_code(self) -> "polar.PolarCode":
        crc = polar.Crc(self.crc.bits, self.crc.poly) if self.crc else None
        frozen = self.construction.frozen(self.n, self.k, crc.bits if crc else 0)
        return polar.PolarCode(self.n, frozen, self.systematic, crc)

    def warnings(self) -> list[str]:
        if self.construction.method != "file":
            return []
        found = frozen_set_warnings(self.n, self.polar_code().frozen)
        return [f"{self.construction.path}: {warning}" for warning in found]
