"""The constituent decoders: Rate-0, Repetition, Rate-1 and SPC."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from polar.tree import Kind, Node
from rtl_gen import delays
from rtl_gen.arithmetic import Arithmetic
from rtl_gen.graph import Bus, Constant, Operation, Signal, Term
from rtl_gen.partial_sums import PartialSums, exclusive_or
from rtl_gen.paths import Carried, PathList, select


def signals(values: Sequence[Term | None]) -> list[Signal]:
    """Values that are known to be neither constant nor unread."""
    found = [value for value in values if isinstance(value, Signal)]
    assert len(found) == len(values)
    return found


def decode_leaf(
    arithmetic: Arithmetic, paths: PathList, name: str, node: Node, llrs: list[Signal], forks: bool
) -> PartialSums:
    split = [arithmetic.split(f"{name}_split_p{rank}", llr) for rank, llr in enumerate(llrs)]
    leaf = _Leaf(
        paths,
        name,
        node.length,
        [pair[0] for pair in split],
        [pair[1] for pair in split],
        paths.list_size - 1 if forks else 0,
    )
    decoders = {
        Kind.RATE0: leaf.rate0,
        Kind.REPETITION: leaf.repetition,
        Kind.RATE1: leaf.rate1,
        Kind.SPC: leaf.spc,
    }
    return decoders[node.kind]()


@dataclass
class _Leaf:
    paths: PathList
    name: str
    length: int
    decisions: list[Signal]
    magnitudes: list[Signal]
    forks: int
    """The most that a Rate-1 or SPC leaf makes."""

    def rate0(self) -> PartialSums:
        if len(self.paths) > 1:
            costs = [[self._cost(rank, 0)] for rank in range(len(self.paths))]
            self.paths.fork(f"{self.name}_sort", costs, ascending=False)
        return [Constant(self.length)]

    def repetition(self) -> PartialSums:
        costs = [[self._cost(rank, bit) for bit in (0, 1)] for rank in range(len(self.paths))]
        survivors = self.paths.fork(f"{self.name}_sort", costs, ascending=False)
        return [self.paths.carry(self.name, [survivor.choice for survivor in survivors])] * self.length

    def rate1(self) -> PartialSums:
        paths = self.paths
        decisions = paths.carry(f"{self.name}_decisions", self.decisions)
        flips = []
        for number, (magnitude, index) in enumerate(self._least(min(self.forks, self.length))):
            costs = [[None, cost] for cost in signals(paths.fetch(magnitude))]
            flips.append(self._fork(number, costs, index))
        return self._estimate(decisions, flips)

    def spc(self) -> PartialSums:
        paths = self.paths
        decisions = paths.carry(f"{self.name}_decisions", self.decisions)
        (least, least_index), *others = self._least(min(self.forks + 1, self.length))
        odd = paths.carry(f"{self.name}_odd", [self._parity(rank) for rank in range(len(paths))])
        paths.graph.end_unit(odd.values)
        if not others and len(paths) > 1:
            pairs = zip(signals(odd.values), signals(least.values), strict=True)
            mending = [
                [self._penalty(f"{self.name}_mend_p{rank}", *pair, 0)] for rank, pair in enumerate(pairs)
            ]
            paths.fork(f"{self.name}_sort", mending, ascending=False)
        flips = []
        for number, (magnitude, index) in enumerate(others):
            operands = zip(*(signals(paths.fetch(value)) for value in (odd, least, magnitude)), strict=True)
            costs = [self._spc_costs(number, rank, *row) for rank, row in enumerate(operands)]
            flips.append(self._fork(number, costs, index))
            toggled = [
                parity
                if choice == Constant(1)
                else exclusive_or(paths.graph, f"{self.name}_odd{number}_p{rank}", [parity], [choice], "leaf")
                for rank, (parity, choice) in enumerate(
                    zip(signals(paths.fetch(odd)), (s.choice for s in paths.history[-1]), strict=True)
                )
            ]
            odd = paths.carry(f"{self.name}_odd{number}", toggled)
        return self._estimate(decisions, [*flips, (least_index, odd)])

    def _add(
        self,
        name: str,
        module: str,
        parameters: dict[str, int],
        ports: tuple[dict[str, Bus], dict[str, list[Signal]]],
        delay_fo4: float,
        gates: float,
    ) -> None:
        self.paths.graph.add(Operation(name, "leaf", module, parameters, *ports, delay_fo4, gates))

    def _penalty(self, name: str, decisions: Signal, magnitudes: Signal, bit: int) -> Signal:
        """The magnitudes whose decisions are not `bit`, and zeros for the others."""
        terms = Signal(f"{name}_cost", magnitudes.width, magnitudes.count, magnitudes.bound)
        self._add(
            name,
            "pf_penalty",
            {"COUNT": terms.count, "WIDTH": terms.width, "BIT": bool(bit)},
            ({"decisions": [decisions], "magnitudes": [magnitudes]}, {"penalties": [terms]}),
            delays.MASK,
            terms.bits,
        )
        return terms

    def _cost(self, rank: int, bit: int) -> Signal:
        """What it costs a path to set the whole leaf to `bit`."""
        terms = self._penalty(
            f"{self.name}_all{bit}_p{rank}", self.decisions[rank], self.magnitudes[rank], bit
        )
        while terms.count > 1:
            name = f"{self.name}_all{bit}_sum{terms.count}_p{rank}"
            sums = Signal(f"{name}_cost", terms.width + 1, -(-terms.count // 2), 2 * terms.bound)
            padded: Bus = [terms, Constant(terms.width)] if terms.count % 2 else [terms]
            parameters = {"COUNT": sums.count, "WIDTH": terms.width}
            delay = delays.adder(terms.width)
            self._add(
                name,
                "pf_add_pairs",
                parameters,
                ({"terms": padded}, {"sums": [sums]}),
                delay,
                3 * terms.bits,
            )
            terms = sums
        return terms

    def _least(self, wanted: int) -> list[tuple[Carried, Carried]]:
        """The magnitude and the index of each path's `wanted` least reliable bits, least first."""
        if not wanted:
            return []
        found = [self._least_of(rank, wanted) for rank in range(len(self.paths))]
        self.paths.graph.end_unit(term for row in found for term in row if self.length > 1)
        return [
            (
                self.paths.carry(f"{self.name}_magnitude{place}", [row[2 * place] for row in found]),
                self.paths.carry(f"{self.name}_index{place}", [row[2 * place + 1] for row in found]),
            )
            for place in range(wanted)
        ]

    def _least_of(self, rank: int, wanted: int) -> Sequence[Term]:
        """Magnitude, index, magnitude, index..."""
        lists = self.magnitudes[rank]
        if self.length == 1:
            return [lists, Constant(1)]
        width, bound, have = lists.width, lists.bound, 1
        for level in range(self.length.bit_length() - 1):
            name = f"{self.name}_least{level}_p{rank}"
            count, keep, entry = lists.count // 2, min(2 * have, wanted), width + level
            results = [Signal(f"{name}_lists", keep * (entry + 1), count)]
            if count == 1:
                results = [
                    signal
                    for place in range(keep)
                    for signal in (
                        Signal(f"{name}_magnitude{place}", width, 1, bound),
                        Signal(f"{name}_index{place}", level + 1),
                    )
                ]
            self._add(
                name,
                "pf_least",
                {"COUNT": count, "WIDTH": width, "ENTRY": entry, "HAVE": have, "KEEP": keep},
                ({"lists": [lists]}, {"least": results}),
                delays.merge(width, have) + delays.across(self.length) / 3,
                count * keep * have * (2.5 * width + 2 * entry),
            )
            lists, have = results[0], keep
        return results

    def _parity(self, rank: int) -> Signal:
        name = f"{self.name}_parity_p{rank}"
        odd = Signal(f"{name}_odd", 1)
        self._add(
            name,
            "pf_parity",
            {"COUNT": self.length},
            ({"decisions": [self.decisions[rank]]}, {"odd": [odd]}),
            delays.parity(self.length) + delays.across(self.length),
            2.3 * self.length,
        )
        return odd

    def _spc_costs(
        self, number: int, rank: int, odd: Signal, least: Signal, magnitude: Signal
    ) -> list[Signal | None]:
        name = f"{self.name}_costs{number}_p{rank}"
        keep = Signal(f"{name}_keep", least.width, 1, least.bound)
        flip = Signal(f"{name}_flip", least.width + 1, 1, 2 * least.bound)
        self._add(
            name,
            "pf_spc_costs",
            {"WIDTH": least.width, "FIRST": number == 0},
            ({"odd": [odd], "least": [least], "magnitude": [magnitude]}, {"keep": [keep], "flip": [flip]}),
            delays.spc_costs(least.width),
            8 * least.width,
        )
        return [None if number else keep, flip]

    def _fork(
        self, number: int, costs: Sequence[Sequence[Signal | None]], index: Carried
    ) -> tuple[Carried, Carried]:
        """Fork on one bit. Returns its index, read only from paths that can flip it, and who did."""
        paths = self.paths
        indices = paths.fetch(index)
        name = f"{self.name}_sort{number}"
        survivors = paths.fork(name, costs, ascending=True)
        flipped = [
            select(
                paths.graph,
                f"{name}_index_p{rank}",
                survivor.source,
                [
                    value if source in survivor.flipped_sources else None
                    for source, value in enumerate(indices)
                ],
            )
            for rank, survivor in enumerate(survivors)
        ]
        return paths.carry(f"{name}_index", flipped), paths.carry(
            f"{name}_flip", [s.choice for s in survivors]
        )

    def _estimate(self, decisions: Carried, flips: list[tuple[Carried, Carried]]) -> PartialSums:
        paths = self.paths
        fetched = [(paths.fetch(index), paths.fetch(enable)) for index, enable in flips]
        estimates = []
        for rank, bits in enumerate(signals(paths.fetch(decisions))):
            chosen = [(indices[rank], enables[rank]) for indices, enables in fetched]
            active = [
                (index, enable) for index, enable in chosen if index and enable and enable != Constant(1)
            ]
            estimates.append(self._flip(f"{self.name}_estimate_p{rank}", bits, active))
        return [paths.carry(self.name, estimates)]

    def _flip(self, name: str, decisions: Signal, flips: list[tuple[Term, Term]]) -> Signal:
        if self.length == 1:
            return (
                exclusive_or(self.paths.graph, name, [decisions], [flips[0][1]], "leaf")
                if flips
                else decisions
            )
        estimate = Signal(f"{name}_bits", 1, self.length)
        if not flips:
            parameters = {"COUNT": self.length, "WIDTH": 1}
            self._add(
                name, "pf_reverse", parameters, ({"value": [decisions]}, {"reversed": [estimate]}), 0, 0
            )
            return estimate
        indices, enables = zip(*flips, strict=True)
        self._add(
            name,
            "pf_flip",
            {"COUNT": self.length, "FLIPS": len(flips)},
            ({"decisions": [decisions], "indices": indices, "enables": enables}, {"estimate": [estimate]}),
            delays.flip(self.length, len(flips)) + 1.5 * delays.across(self.length),
            3.7 * self.length * len(flips),
        )
        return estimate
