"""The frame error rate of a suite's design, from its bit-true model, on the same frames every time."""

from flow.config import Design
from flow.config.suite import ErrorRateSettings
from polarflow_io.records import Record
from reports.watched import ErrorRate

_GRID_DB = [step / 4 for step in range(-20, 81)]
_LOWEST_FER, _HIGHEST_FER = 0.01, 0.3
_BITS = 500_000_000
"""Frames times N times L that the model decodes in a few seconds."""
_REACH = 5
"""An Eb/N0 still serves while the FER there is within this factor of the one aimed at."""


class Measured(Record):
    """`compared` is at the baseline's Eb/N0. `kept` is for a new baseline, and may be at another."""

    compared: ErrorRate
    kept: ErrorRate

    def __str__(self) -> str:
        return f"FER {self.compared.fer:.3g} at {self.compared.ebn0_db:g} dB"


def measure(design: Design, settings: ErrorRateSettings, stored_db: float | None, update: bool) -> Measured:
    """At the Eb/N0 that the suite names, or else at the baseline's, or else at one that is chosen here."""
    from flow.fer import measure_curve

    spec = design.spec()
    aim = min(max(settings.min_errors * spec.code.n * spec.list_size / _BITS, _LOWEST_FER), _HIGHEST_FER)

    def at(
        ebn0_db: float, errors: int = settings.min_errors, most: int | None = settings.max_frames
    ) -> ErrorRate:
        (point,) = measure_curve(
            spec,
            [ebn0_db],
            min_errors=errors,
            max_frames=most or round(_REACH * errors / aim),
            seed=settings.seed,
            threads=1,
        )
        return ErrorRate.model_validate(
            point._asdict() | {"seed": settings.seed, "min_errors": errors}, extra="ignore"
        )

    def chosen() -> ErrorRate:
        """The last point of the grid before the FER falls below the aim, by a rough count."""
        found = _GRID_DB[0]
        for ebn0_db in _GRID_DB:
            if (at(ebn0_db, 30, None).fer or 0) < aim:
                break
            found = ebn0_db
        return at(found)

    ebn0_db = stored_db if settings.ebn0_db is None else settings.ebn0_db
    compared = chosen() if ebn0_db is None else at(ebn0_db)
    strayed = not aim / _REACH <= (compared.fer or 0) <= min(aim * _REACH, 2 * _HIGHEST_FER)
    is_ours = settings.ebn0_db is None and stored_db is not None
    return Measured(compared=compared, kept=chosen() if update and is_ours and strayed else compared)
