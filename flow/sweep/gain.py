"""The coding-gain axis: the Eb/N0 at which each point's bit-true model reaches a target FER."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from pydantic import Field

from flow.batch.runs import Batch
from flow.config import Design
from flow.config.sweep import CodingGain, Point
from flow.errors import ConfigError
from flow.store.code import code_files
from polarflow_io import digest
from polarflow_io.errors import describe
from polarflow_io.files import write_atomically
from polarflow_io.records import Record, read_record

_SCHEMA = 1


class Gain(Record):
    """`margin_db` is half the 95% interval. With no figure, `reason` says why, unless it is still to come."""

    schema_version: int = Field(default=_SCHEMA, alias="schema")
    ebn0_db: float | None = None
    margin_db: float | None = None
    reason: str = ""


class Gains:
    """Adds one simulation to the batch for each distinct decoder: clock and interval change no error rate."""

    def __init__(self, batch: Batch, settings: CodingGain, points: Sequence[Point]) -> None:
        sources = digest.of_sources(code_files("flow.fer"))
        self._records: dict[Design, Path] = {}
        self._gains: dict[Path, Gain] = {}
        for number, point in enumerate(points, 1):
            key = digest.of_value([point.design.spec().to_dict(), settings.model_dump(), sources])
            record = self._records[point.design] = batch.folder.work / "gains" / f"{key}.json"
            if record in self._gains:
                continue
            self._gains[record] = Gain()
            with suppress(ConfigError):
                self._gains[record] = read_record(record, Gain, _SCHEMA)
            if self._gains[record].ebn0_db is None:
                label = f"error rates of point {number}"
                batch.add_call(label, _simulate, (point.design, settings), partial(self._finish, record))

    def of(self, point: Point) -> Gain:
        return self._gains[self._records[point.design]]

    def _finish(self, record: Path, result: Gain | Exception) -> tuple[bool, str]:
        if isinstance(result, Exception):
            self._gains[record] = Gain(reason=f"coding gain: {describe(result)}")
            return False, describe(result)
        self._gains[record] = result
        write_atomically(record, result.model_dump_json())
        return True, f"{result.ebn0_db:.2f} +- {result.margin_db:.2f} dB"


def _simulate(design: Design, settings: CodingGain) -> Gain:
    from flow.fer import required_ebn0

    found = required_ebn0(
        design.spec(), settings.fer, min_errors=settings.min_errors, seed=settings.seed, threads=1
    )
    return Gain(ebn0_db=found.value, margin_db=found.margin)
