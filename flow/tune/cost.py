"""What the search minimises: estimates of area and energy. Only a run measures either."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from polar import DecoderSpec
from polar.channel import noisy_columns
from polar.decoder import LANES, llrs_computed
from rtl_gen.estimate import AreaModel

_PATH_SHARE = 0.4
"""Of the energy, about this much follows the F and G work of the paths that are live."""


class Cost(NamedTuple):
    """Both in NAND2 areas: the energy is that of so many gates of a decoder that drops no path."""

    area: float
    energy: float

    @property
    def mean(self) -> float:
        return math.sqrt(self.area * self.energy)


@dataclass(frozen=True)
class CostModel:
    area: AreaModel
    ebn0_db: float

    def of(self, spec: DecoderSpec) -> Cost:
        gates, live = self.area.gates(spec), 1.0
        if spec.path_threshold:
            llrs = noisy_columns(spec.code, spec.quantization, self.ebn0_db, LANES, [0]).llrs
            if work := llrs_computed(replace(spec, path_threshold=None), llrs[:, :1]):
                live = llrs_computed(spec, llrs) / (work * LANES)
        return Cost(gates, gates * (1 - _PATH_SHARE * (1 - live)))

    def of_each(self, specs: list[DecoderSpec]) -> list[Cost]:
        return [self.of(spec) for spec in specs]
