"""The one description of a decoder that both the model and the generator read."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, get_args

from polar.errors import InputError
from polar.positions import bit_reversal

if TYPE_CHECKING:
    from polar.code import PolarCode

LIST_SIZES = (1, 2, 4, 8, 16, 32)
_SCHEMA = 1
_EXTENDED_SCHEMA = 2
"""With lossy settings, rate matching or a port order, which an older reader must refuse and not overlook."""

PortOrder = Literal["natural", "bit_reversed"]


@dataclass(frozen=True)
class Quantization:
    """Qi.Qc.Qf: bits of an internal LLR, bits of a channel LLR, and fraction bits of both.

    `step` is the LLR that one count stands for, where that is not 2^-Qf.
    """

    internal: int
    channel: int
    fraction: int
    step: float | None = None

    def __post_init__(self) -> None:
        if not 2 <= self.channel <= self.internal <= 16:
            raise InputError(f"Qi.Qc.Qf needs 2 <= Qc <= Qi <= 16, got {self}")
        if not 0 <= self.fraction < self.channel:
            raise InputError(f"Qi.Qc.Qf needs 0 <= Qf < Qc, got {self}")
        if self.step is not None and not 0 < self.step < math.inf:
            raise InputError(f"llr_step must be positive, got {self.step}")
        if self.step is not None and self.fraction:
            raise InputError(f"llr_step takes the place of fraction bits, so Qf must be 0, got {self}")

    @classmethod
    def parse(cls, text: str) -> Quantization:
        match = re.fullmatch(r"([0-9]{1,3})\.([0-9]{1,3})\.([0-9]{1,3})", text.strip())
        if not match:
            raise InputError(f"a quantization is three whole numbers Qi.Qc.Qf, such as 6.5.0, got {text!r}")
        return cls(*map(int, match.groups()))

    def __str__(self) -> str:
        return f"{self.internal}.{self.channel}.{self.fraction}"

    @property
    def llr_step(self) -> float:
        """The port takes each LLR as round(LLR / llr_step)."""
        return self.step or 2.0**-self.fraction

    @property
    def channel_max(self) -> int:
        """Channel LLRs are clamped to plus or minus this."""
        return (1 << self.channel - 1) - 1

    @property
    def internal_max(self) -> int:
        """G saturates at plus or minus this."""
        return (1 << self.internal - 1) - 1

    @property
    def metric_max(self) -> int:
        """Path metrics are unsigned, have Qi+1 bits and saturate at this."""
        return (1 << self.internal + 1) - 1


@dataclass(frozen=True)
class NodeLimits:
    """The longest leaf of each kind. None means no cap. The defaults are the paper's."""

    rate0: int | None = 8
    repetition: int | None = 8
    spc: int | None = 4
    rate1: int | None = None

    def __post_init__(self) -> None:
        for kind, cap in asdict(self).items():
            if cap is not None and cap < 0:
                raise InputError(f"max_node.{kind} cannot be negative, got {cap}")


@dataclass(frozen=True)
class DecoderSpec:
    """All that decides a decoder's output. `quantization` None means floating point.

    `node_bits` has pairs of a node's name and the bits that its LLRs are saturated to. A path is dropped
    once its metric is `path_threshold` counts behind the best. The Rate-1 and SPC leaves in `no_fork`
    give each path its best word alone. All three cost some error rate, and save hardware.
    `port_order` is that of the LLRs that it takes and of the codewords that it gives.
    """

    code: PolarCode
    list_size: int = 2
    quantization: Quantization | None = None
    max_node: NodeLimits = NodeLimits()
    node_bits: tuple[tuple[str, int], ...] = ()
    path_threshold: int | None = None
    no_fork: tuple[str, ...] = ()
    port_order: PortOrder = "natural"

    def __post_init__(self) -> None:
        if self.list_size not in LIST_SIZES:
            raise InputError(f"list_size must be 1, 2, 4, 8, 16 or 32, got {self.list_size}")
        if self.port_order not in get_args(PortOrder):
            raise InputError(f"port_order must be natural or bit_reversed, got {self.port_order!r}")
        if self.port_order != "natural" and self.code.rate_matching:
            raise InputError("port_order must be natural with a standard, which fixes the order of sending")
        if not self.node_bits and not self.no_fork and self.path_threshold is None:
            return
        if (words := self.quantization) is None:
            raise InputError("node_bits, path_threshold and no_fork need a fixed-point quantization")
        if self.path_threshold is not None and not 1 <= self.path_threshold <= words.metric_max:
            raise InputError(
                f"path_threshold must be from 1 to {words.metric_max}, the largest metric of {words}, "
                f"got {self.path_threshold}"
            )
        self._check_nodes(words.internal)

    def _check_nodes(self, most: int) -> None:
        from polar.tree import Kind, decoder_tree

        tree = decoder_tree(self.code, self.max_node)
        _, *names = (node.name for node in tree.nodes())
        forking = [leaf.name for leaf in tree.leaves() if leaf.kind in (Kind.RATE1, Kind.SPC)]
        advice = "the nodes change with the code and with max_node"
        for name in self.no_fork:
            if name not in forking:
                raise InputError(f"no_fork names {name!r}, which is no Rate-1 or SPC leaf; {advice}")
        for name, bits in self.node_bits:
            if name not in names:
                raise InputError(f"node_bits names {name!r}, which is no node under the root; {advice}")
            if not 2 <= bits <= most:
                raise InputError(f"node_bits gives {name} {bits} bits, which must be from 2 to Qi ({most})")

    def codeword_positions(self) -> Sequence[int]:
        """The natural position of each bit of the codeword at the port."""
        return range(self.code.n) if self.port_order == "natural" else bit_reversal(self.code.n)

    def llr_positions(self) -> Sequence[int]:
        """The natural position of each LLR at the port."""
        return self.code.rate_matching.sent if self.code.rate_matching else self.codeword_positions()

    def llr_max(self, node_name: str) -> float:
        """What a node's LLRs are saturated to. Infinite in floating point."""
        if self.quantization is None:
            return math.inf
        return (1 << dict(self.node_bits).get(node_name, self.quantization.internal) - 1) - 1

    def lossy_settings(self) -> dict[str, Any]:
        """Those that are in use, as plain data under their names in a design."""
        step = self.quantization and self.quantization.step
        settings = {
            "llr_step": step,
            "path_threshold": self.path_threshold,
            "no_fork": list(self.no_fork),
            "node_bits": dict(self.node_bits),
        }
        return {name: value for name, value in settings.items() if value}

    def to_dict(self) -> dict[str, Any]:
        """Plain data, fit for JSON."""
        code: dict[str, Any] = {**asdict(self.code), "frozen": list(self.code.frozen)}
        added = self.lossy_settings()
        if matching := code.pop("rate_matching"):
            added["rate_matching"] = matching | {"sent": list(matching["sent"])}
        if self.port_order != "natural":
            added["port_order"] = self.port_order
        return {
            "schema": _EXTENDED_SCHEMA if added else _SCHEMA,
            "code": code,
            "list_size": self.list_size,
            "quantization": str(self.quantization or "float"),
            "max_node": asdict(self.max_node),
            **added,
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> DecoderSpec:
        from polar.code import Crc, PolarCode, RateMatching

        try:
            if data["schema"] not in (_SCHEMA, _EXTENDED_SCHEMA):
                raise InputError(
                    f"decoder description has schema {data['schema']}; only {_SCHEMA} and "
                    f"{_EXTENDED_SCHEMA} are known"
                )
            code, words = data["code"], data["quantization"]
            crc = Crc(**code["crc"]) if code["crc"] else None
            if matching := data.get("rate_matching"):
                matching = RateMatching(tuple(matching["sent"]), matching["shortened"])
            return cls(
                PolarCode(code["n"], tuple(code["frozen"]), code["systematic"], crc, matching),
                data["list_size"],
                None if words == "float" else replace(Quantization.parse(words), step=data.get("llr_step")),
                NodeLimits(**data["max_node"]),
                tuple(data.get("node_bits", {}).items()),
                data.get("path_threshold"),
                tuple(data.get("no_fork", ())),
                data.get("port_order", "natural"),
            )
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"decoder description is damaged: {error!r}") from None
