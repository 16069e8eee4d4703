"""The coding-gain axis: the Eb/N0 at which a point's bit-true model reaches a target FER."""

from flow.config import Design
from flow.config.sweep import CodingGain
from polarflow_io.records import Record


class Gain(Record):
    """`margin_db` is half the 95% interval."""

    ebn0_db: float
    margin_db: float

    def __str__(self) -> str:
        return f"{self.ebn0_db:.2f} +- {self.margin_db:.2f} dB"


def simulate(design: Design, settings: CodingGain) -> Gain:
    from flow.fer import required_ebn0

    found = required_ebn0(
        design.spec(), settings.fer, min_errors=settings.min_errors, seed=settings.seed, threads=1
    )
    return Gain(ebn0_db=found.value, margin_db=found.margin)
