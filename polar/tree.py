"""The Fast-SSC decoder tree of a code."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from polar.code import PolarCode
from polar.spec import NodeLimits


class Kind(StrEnum):
    RATE0 = "rate0"
    RATE1 = "rate1"
    REPETITION = "repetition"
    SPC = "spc"
    BRANCH = "branch"


@dataclass(frozen=True)
class Node:
    """The constituent code over u[start : start + length]. Only a branch has children."""

    kind: Kind
    start: int
    length: int
    left: Node | None = None
    right: Node | None = None

    @property
    def name(self) -> str:
        """`n64_32` covers 32 bits from bit 64."""
        return f"n{self.start}_{self.length}"

    def nodes(self) -> Iterator[Node]:
        """This node and all under it, in the order in which they get their LLRs."""
        yield self
        if self.left is not None and self.right is not None:
            yield from self.left.nodes()
            yield from self.right.nodes()

    def leaves(self) -> Iterator[Node]:
        """The leaves under this node, in decoding order."""
        return (node for node in self.nodes() if node.kind is not Kind.BRANCH)


def decoder_tree(code: PolarCode, limits: NodeLimits) -> Node:
    """Split the code until every part is a leaf within its cap."""
    frozen = code.frozen_mask().tolist()

    def build(start: int, length: int) -> Node:
        kind = _classify(frozen[start : start + length], limits)
        if kind is not Kind.BRANCH:
            return Node(kind, start, length)
        half = length // 2
        return Node(kind, start, length, build(start, half), build(start + half, half))

    return build(0, code.n)


def _classify(frozen: list[bool], limits: NodeLimits) -> Kind:
    length, count = len(frozen), sum(frozen)

    def fits(cap: int | None) -> bool:
        return cap is None or length <= cap or length == 1

    if count == length and fits(limits.rate0):
        return Kind.RATE0
    if count == 0 and fits(limits.rate1):
        return Kind.RATE1
    if length >= 2 and count == length - 1 and not frozen[-1] and fits(limits.repetition):
        return Kind.REPETITION
    if length >= 4 and count == 1 and frozen[0] and fits(limits.spc):
        return Kind.SPC
    return Kind.BRANCH
