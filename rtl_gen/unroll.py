"""Decoder tree to operation graph."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from polar import DecoderSpec
from polar.positions import bit_reversal
from polar.tree import Kind, Node
from rtl_gen.architecture import Architecture
from rtl_gen.arithmetic import Arithmetic, SignMagnitude, TwosComplement, decide_in_g
from rtl_gen.graph import Constant, Graph, Signal
from rtl_gen.input_stage import root_llrs
from rtl_gen.lanes import Lanes, gather, operator_groups, partial_sums_at, stored_order
from rtl_gen.leaves import decode_leaf, signals
from rtl_gen.output_stage import drive_outputs
from rtl_gen.partial_sums import PartialSums, combine, resolve
from rtl_gen.paths import Carried, PathList, select


def unroll(spec: DecoderSpec, tree: Node, architecture: Architecture) -> Graph:
    """Names start with their node's. `p1` is the second path."""
    quantization = spec.quantization
    assert quantization is not None
    graph = Graph(Signal("in_llr", quantization.channel, spec.code.transmitted, quantization.channel_max))
    number_format = SignMagnitude if architecture.sign_magnitude else TwosComplement
    inverting = architecture.inverting_selection and architecture.sign_magnitude
    arithmetic = number_format(graph, inverting)
    paths = PathList(
        graph, spec.list_size, quantization.metric_max, spec.path_threshold, architecture.pointers
    )
    root = root_llrs(spec, arithmetic)
    estimate = _Unroller(spec, architecture, arithmetic, paths).decode(tree, [root.signal], root.positions)
    graph.codeword_bits = spec.codeword_positions()
    drive_outputs(graph, spec.code, resolve(paths, estimate), paths.live())
    decide_in_g(graph)
    return graph


class _Part(NamedTuple):
    """Some positions of a node, and each path's LLRs of them."""

    llrs: list[Signal]
    positions: Sequence[int]


@dataclass
class _Unroller:
    spec: DecoderSpec
    architecture: Architecture
    arithmetic: Arithmetic
    paths: PathList

    def decode(self, node: Node, llrs: list[Signal], positions: Sequence[int]) -> PartialSums:
        """`positions` are those that each path's LLRs hold."""
        paths, name = self.paths, node.name
        if not positions:
            return [Constant(node.length)]
        if node.left is None or node.right is None:
            leaf = f"{name}_{node.kind.name.lower()}"
            if node.kind is Kind.SPC:  # Its first LLR may be erased, and is then the one to flip.
                llrs = self._gather(f"{leaf}_whole", llrs, positions, bit_reversal(node.length))
            return decode_leaf(self.arithmetic, paths, leaf, node, llrs, name not in self.spec.no_fork)

        half = node.left.length
        firsts, seconds = {at for at in positions if at < half}, {at - half for at in positions if at >= half}
        left_limit, limit = (int(self.spec.llr_max(child.name)) for child in (node.left, node.right))
        groups = list(operator_groups(stored_order(half, firsts & seconds)))
        names = [f"{name}_part{number}" if len(groups) > 1 else name for number in range(len(groups))]
        left_parts, kept = [], []
        for part, group in zip(names, groups, strict=True):
            pairs = self._gather(f"{part}_pairs", llrs, positions, [a + b for a in group for b in (0, half)])
            results = [self.arithmetic.f(f"{part}_f_p{rank}", llr) for rank, llr in enumerate(pairs)]
            left_parts.append(
                _Part(self._narrow(f"{part}_narrow", [f for f, _ in results], left_limit), group)
            )
            paths.graph.end_unit(left_parts[-1].llrs)
            kept.append(
                [
                    paths.carry(f"{part}_{port}", [operands[at] for _, operands in results])
                    for at, port in enumerate(self.arithmetic.g_ports)
                ]
            )
        if alone := stored_order(half, firsts - seconds):
            passed = self._gather(f"{name}_first", llrs, positions, alone)
            left_parts.append(_Part(self._narrow(f"{name}_first_narrow", passed, left_limit), alone))
        if alone := stored_order(half, seconds - firsts):
            passed = self._gather(f"{name}_second", llrs, positions, [half + at for at in alone])
            waiting = paths.carry(f"{name}_second", self._narrow(f"{name}_second_narrow", passed, limit))
        left = self._descend(node.left, left_parts)

        is_first_fork = len(llrs) < len(paths) == 2 and node.left.kind is Kind.REPETITION
        right_parts = [
            _Part(
                self._precomputed_g(part, len(group), operands, limit)
                if is_first_fork and not self.architecture.chaining
                else self._g(part, operands, left, group, limit),
                group,
            )
            for part, group, operands in zip(names, groups, kept, strict=True)
        ]
        if alone:
            right_parts.append(_Part(signals(paths.fetch(waiting, invert=self.arithmetic.inverting)), alone))
        return combine(paths, f"{name}_combine", left, self._descend(node.right, right_parts))

    def _descend(self, node: Node, parts: list[_Part]) -> PartialSums:
        """Decode a child from the parts of its LLRs, which take the format of the first."""
        graph, name = self.paths.graph, node.name
        positions = stored_order(node.length, {at for part in parts for at in part.positions})
        llrs = []
        for rank, own in enumerate(zip(*(part.llrs for part in parts), strict=True)):
            lanes = [
                Lanes(self.arithmetic.recode(f"{name}_passed_p{rank}", llr, own[0]), part.positions)
                for llr, part in zip(own, parts, strict=True)
            ]
            llrs.append(gather(graph, f"{name}_joined_p{rank}", lanes, positions))
        return self.decode(node, llrs, positions)

    def _gather(self, name: str, llrs: list[Signal], held: Sequence[int], wanted: list[int]) -> list[Signal]:
        graph = self.paths.graph
        return [gather(graph, f"{name}_p{rank}", [Lanes(llr, held)], wanted) for rank, llr in enumerate(llrs)]

    def _narrow(self, name: str, llrs: list[Signal], limit: int) -> list[Signal]:
        return [self.arithmetic.narrow(f"{name}_p{rank}", llr, limit) for rank, llr in enumerate(llrs)]

    def _g(
        self, name: str, operands: list[Carried], left: PartialSums, positions: Sequence[int], limit: int
    ) -> list[Signal]:
        fetched = [self.paths.fetch(operand, invert=self.arithmetic.inverting) for operand in operands]
        llrs = [
            self.arithmetic.g(
                f"{name}_g_p{rank}",
                signals([values[rank] for values in fetched]),
                partial_sums_at(self.paths.graph, f"{name}_sums_p{rank}", partial_sums, positions),
                limit,
            )
            for rank, partial_sums in enumerate(resolve(self.paths, left))
        ]
        self.paths.graph.end_unit(llrs)
        return llrs

    def _precomputed_g(self, name: str, count: int, operands: list[Carried], limit: int) -> list[Signal]:
        """Both outcomes of a first fork at a Repetition node survive, so G need not wait for it."""
        terms = signals([operand.values[0] for operand in operands])
        outcomes = [
            self.arithmetic.g(f"{name}_g{bit}", terms, [Constant(1, bit)] * count, limit) for bit in (0, 1)
        ]
        self.paths.graph.end_unit(outcomes)
        return signals(
            [
                select(self.paths.graph, f"{name}_g_p{rank}", survivor.choice, outcomes)
                for rank, survivor in enumerate(self.paths.history[-1])
            ]
        )
