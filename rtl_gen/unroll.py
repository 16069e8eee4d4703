"""Decoder tree to operation graph."""

from __future__ import annotations

from dataclasses import dataclass

from polar import DecoderSpec
from polar.tree import Kind, Node
from rtl_gen.architecture import Architecture
from rtl_gen.arithmetic import Arithmetic, SignMagnitude, TwosComplement, decide_in_g
from rtl_gen.graph import Constant, Graph, Signal
from rtl_gen.leaves import decode_leaf, signals
from rtl_gen.output_stage import drive_outputs
from rtl_gen.partial_sums import PartialSums, combine, resolve
from rtl_gen.paths import Carried, PathList, select


def unroll(spec: DecoderSpec, tree: Node, architecture: Architecture) -> Graph:
    """Names start with their node's. `p1` is the second path."""
    quantization = spec.quantization
    assert quantization is not None
    graph = Graph(Signal("in_llr", quantization.channel, spec.code.n, quantization.channel_max))
    number_format = SignMagnitude if architecture.sign_magnitude else TwosComplement
    inverting = architecture.inverting_selection and architecture.sign_magnitude
    arithmetic = number_format(graph, inverting)
    paths = PathList(
        graph, spec.list_size, quantization.metric_max, spec.path_threshold, architecture.pointers
    )
    estimate = _Unroller(spec, architecture, arithmetic, paths).decode(tree, [arithmetic.channel()])
    drive_outputs(graph, spec.code, resolve(paths, estimate), paths.live())
    decide_in_g(graph)
    return graph


@dataclass
class _Unroller:
    spec: DecoderSpec
    architecture: Architecture
    arithmetic: Arithmetic
    paths: PathList

    def decode(self, node: Node, llrs: list[Signal]) -> PartialSums:
        paths, name = self.paths, node.name
        if node.left is None or node.right is None:
            leaf = f"{name}_{node.kind.name.lower()}"
            return decode_leaf(self.arithmetic, paths, leaf, node, llrs, name not in self.spec.no_fork)

        left_limit, limit = (int(self.spec.llr_max(child.name)) for child in (node.left, node.right))
        results = [self.arithmetic.f(f"{name}_f_p{rank}", llr) for rank, llr in enumerate(llrs)]
        left_llrs = [
            self.arithmetic.narrow(f"{name}_narrow_p{rank}", f, left_limit)
            for rank, (f, _) in enumerate(results)
        ]
        paths.graph.end_unit(left_llrs)
        operands = [
            paths.carry(f"{name}_{port}", [kept[at] for _, kept in results])
            for at, port in enumerate(self.arithmetic.g_ports)
        ]
        left = self.decode(node.left, left_llrs)
        is_first_fork = len(llrs) < len(paths) == 2 and node.left.kind is Kind.REPETITION
        if is_first_fork and not self.architecture.chaining:
            right_llrs = self._precomputed_g(name, node.left.length, operands, limit)
        else:
            right_llrs = self._g(name, operands, left, limit)
        return combine(paths, f"{name}_combine", left, self.decode(node.right, right_llrs))

    def _g(self, name: str, operands: list[Carried], left: PartialSums, limit: int) -> list[Signal]:
        fetched = [self.paths.fetch(operand, invert=self.arithmetic.inverting) for operand in operands]
        llrs = [
            self.arithmetic.g(
                f"{name}_g_p{rank}", signals([values[rank] for values in fetched]), partial_sums, limit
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
