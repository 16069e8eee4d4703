"""A regression suite's file, and the checked designs that it stands for."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, create_model, model_validator

from flow.config.cluster import ClusterSettings
from flow.config.design import Design
from flow.config.inputs import one_reading
from flow.config.measurement import seed_setting
from flow.config.setting import FORMAT_VERSION, Version, setting
from flow.config.stages import Stage
from flow.config.variation import Changes, Resources, changed_design, dotted_changes, read_named
from polarflow_io.documents import Document, DocumentError, Invalid, Section
from reports.metric import Tolerance
from reports.watched import WATCHED

MAX_DESIGNS = 1000


def _field(tolerance: Tolerance) -> Any:
    if tolerance.scale == "count":
        return int, setting(tolerance.meaning, default=tolerance.default, ge=0)
    return float, setting(tolerance.meaning, unit="%", default=float(tolerance.default), ge=0, le=10_000)


if TYPE_CHECKING:
    Tolerances = Section
else:
    _FIELDS = {each.tolerance.name: _field(each.tolerance) for each in WATCHED.values() if each.tolerance}
    Tolerances = create_model("Tolerances", __base__=Section, __module__=__name__, **_FIELDS)


class ErrorRateSettings(Section):
    measure: bool = setting("Whether the model's frame error rate is measured and compared.", default=True)
    ebn0_db: float | None = setting(
        "Where. By default the baseline's, which `--update` chooses near a FER of 0.01.",
        unit="dB",
        default=None,
        ge=-50,
        le=50,
    )
    min_errors: int = setting("Frame errors to count.", default=4000, ge=1, le=10**7)
    max_frames: int | None = setting(
        "Frames at which a count stops anyway. By default at most 500 for each error.",
        default=None,
        ge=1,
        le=10**12,
    )
    seed: int = seed_setting()


class Listed(Section):
    config: Path = setting("The design's file.")
    to: Stage | None = setting("Its last stage. The design's own by default.", default=None)
    name: Annotated[str, Field(pattern=r"^[A-Za-z0-9_][A-Za-z0-9_.-]{0,79}$")] | None = setting(
        "Its name in the baseline. The design's by default, with the stage added if it is listed twice.",
        default=None,
    )
    set: Changes = setting("Dotted keys of the design, and values for them.", default={})
    tolerances: Tolerances = setting(
        "Any of the suite's `tolerances`, for this design.", default_factory=Tolerances
    )
    error_rate: ErrorRateSettings = setting(
        "Any of the suite's `error_rate`, for this design.", default_factory=ErrorRateSettings
    )
    resources: Resources | None = setting("The suite's `resources`, for this design.", default=None)


class Suite(Section):
    """Designs whose results must not get worse."""

    version: Version = FORMAT_VERSION
    baseline: Path = setting("The committed results. `sc regress --update` writes it.")
    history: Path | None = setting(
        "The file that gains a line with each run. `history.jsonl` in the output folder by default.",
        default=None,
    )
    designs: tuple[Listed, ...] = setting("The designs.", min_length=1, max_length=MAX_DESIGNS)
    tolerances: Tolerances = setting(
        "How much worse than the baseline still passes.", default_factory=Tolerances
    )
    error_rate: ErrorRateSettings = setting("Each design's error rate.", default_factory=ErrorRateSettings)
    resources: Resources = setting("What each design reserves.", default_factory=Resources)
    cluster: ClusterSettings | None = setting("The workers. This machine by default.", default=None)

    @model_validator(mode="after")
    def _files_differ(self) -> Self:
        if self.history == self.baseline:
            raise Invalid("history", "must not be the same file as the baseline")
        return self


@dataclass(frozen=True)
class Case:
    """A design of a suite, with the suite's defaults filled in."""

    name: str
    design: Design
    tolerances: Tolerances
    resources: Resources
    error_rate: ErrorRateSettings


@one_reading()
def load_suite(path: Path | str) -> tuple[Suite, list[Case]]:
    """Read a suite and check all its designs, or raise `ConfigError` with every mistake."""
    document = Document.read(path)
    suite, problems = document.check(Suite)
    if suite is None:
        raise DocumentError(problems)
    designs: dict[int, Design] = {}
    for index, listed in enumerate(suite.designs):
        changes = dict(dotted_changes(listed.set))
        if listed.to:
            changes["to"] = document.find(("designs", index, "to"))
        base, mistakes = read_named(document, ("designs", index, "config"), listed.config)
        design, mistakes = changed_design(base, changes) if base else (None, mistakes)
        problems += mistakes
        if design:
            designs[index] = design
    uses = Counter(design.name for index, design in designs.items() if not suite.designs[index].name)
    cases: dict[str, Case] = {}
    for index, design in designs.items():
        listed = suite.designs[index]
        name = listed.name or (design.name if uses[design.name] == 1 else f"{design.name}_{design.to}")
        if name.casefold() in cases:
            rule = f"must be given, and differ from the other designs': {name} is taken"
            problems.append(document.problem(("designs", index, "name"), rule))
        tolerances = suite.tolerances.model_copy(update=listed.tolerances.model_dump(exclude_unset=True))
        error_rate = suite.error_rate.model_copy(update=listed.error_rate.model_dump(exclude_unset=True))
        cases[name.casefold()] = Case(
            name, design, tolerances, listed.resources or suite.resources, error_rate
        )
    if problems:
        raise DocumentError(problems)
    return suite, list(cases.values())
