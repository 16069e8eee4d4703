"""The `loss` section: what `sc tune` measured, which reports show beside the area."""

from dataclasses import replace
from typing import Self

from pydantic import model_validator

import polar
from flow.config.setting import setting
from polarflow_io import digest
from polarflow_io.documents import Invalid, Section


def decoder_digest(spec: polar.DecoderSpec) -> str:
    """The order of the ports changes no error rate."""
    return digest.of_value(replace(spec, port_order="natural").to_dict())[:16]


class Loss(Section):
    db: float = setting("The largest loss at any point of the range.", unit="dB")
    low_db: float = setting("The largest lower end of the points' 95% intervals.", unit="dB")
    high_db: float = setting("The largest upper end of them.", unit="dB")
    from_ebn0_db: float = setting("The start of the range.", unit="dB")
    to_ebn0_db: float = setting("Its end.", unit="dB")
    against: str = setting("The design that the loss is against.", max_length=200)
    measured_on: str = setting("A hash of the code and decoder. Once they change, the loss is not reported.")

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.low_db <= self.db <= self.high_db:
            raise Invalid("db", f"must lie from low_db to high_db, got {self.db:g}")
        return self
