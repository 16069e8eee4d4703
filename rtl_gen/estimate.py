"""A quick estimate of area, for comparing settings of one decoder. It is no substitute for synthesis."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from polar import DecoderSpec
from polar.tree import decoder_tree
from rtl_gen import cuts
from rtl_gen.architecture import Architecture, choose
from rtl_gen.generator import plan
from rtl_gen.graph import Signal
from rtl_gen.unroll import unroll


def _place(signal: Signal) -> str:
    """Its name, less the counts of sorts, which change where a leaf does not fork."""
    return re.sub(r"(?<=_s)\d+|(?<=_sort)\d+", "", signal.name)


@dataclass(frozen=True)
class AreaModel:
    """Keeps one schedule's registers for every setting, so that no jump in a schedule passes for a saving."""

    architecture: Architecture
    register_gates: Mapping[str, float]
    """For each bit of a value, by its place."""

    @classmethod
    def of(
        cls,
        spec: DecoderSpec,
        *,
        architecture: str,
        initiation_interval: int,
        cycle_fo4: float | None,
        without: Iterable[str],
        latches: bool,
    ) -> AreaModel:
        """The keywords are those of `generate`."""
        chosen = choose(architecture, without)
        _, schedule = plan(spec, chosen, initiation_interval, cycle_fo4, latches)
        gates = cuts.register_gates(latches)
        return cls(chosen, {_place(signal): gates * len(loads) for signal, loads in schedule.loads.items()})

    def gates(self, spec: DecoderSpec) -> float:
        """In NAND2 areas."""
        operations = unroll(spec, decoder_tree(spec.code, spec.max_node), self.architecture).operations
        stored = (s.bits * self.register_gates.get(_place(s), 0) for op in operations for s in op.writes())
        return sum(operation.gates for operation in operations) + sum(stored)
