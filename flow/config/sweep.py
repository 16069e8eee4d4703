"""A sweep's file, and the checked points that it stands for."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Self

from pydantic import model_validator

from flow.config.cluster import ClusterSettings
from flow.config.design import Design
from flow.config.inputs import one_reading
from flow.config.setting import FORMAT_VERSION, Version, setting
from flow.config.stages import Stage
from flow.config.variation import Changes, Resources, changed_design, dotted_changes, read_named
from polarflow_io.documents import Document, DocumentError, Invalid, Node, Problem, Section
from polarflow_io.documents.convert import DECIMAL_COMMAS, has_decimal_commas, settings_of
from polarflow_io.documents.problems import shorten
from polarflow_io.documents.syntax import Items, Scalar, Table, plain_text

MAX_POINTS = 10_000
_SEARCH_NEEDS = {"clock_mhz": Stage.SYNTH, "utilization": Stage.ROUTE}


class Search(Section):
    highest: Literal["clock_mhz", "utilization"] = setting("The setting of `physical` to push.")
    low: float = setting("A value that should pass.", gt=0)
    high: float = setting("The highest value to try.", gt=0)
    resolution: float | None = setting(
        "The search ends when a pass and a failure are this close. 1/32 of the range by default.",
        default=None,
        gt=0,
    )

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.high <= self.low:
            raise Invalid("high", f"must be above low, got {self.high:g} and {self.low:g}")
        if self.resolution and self.resolution < self.high / 10_000:
            raise Invalid("resolution", f"must be at least {self.high / 10_000:g}, got {self.resolution:g}")
        return self

    def step(self) -> float:
        return self.resolution or (self.high - self.low) / 32

    def most_runs(self) -> int:
        return 2 + max(0, math.ceil(math.log2((self.high - self.low) / self.step())))


class CodingGain(Section):
    fer: float = setting("The frame error rate at which Eb/N0 is read.", default=1e-3, ge=1e-7, le=0.3)
    min_errors: int = setting("Frame errors to count at each Eb/N0.", default=100, ge=10, le=100_000)
    seed: int = setting("Seed of the frames.", default=1, ge=0, le=2**32 - 1)


class Sweep(Section):
    """Many variations of one design."""

    version: Version = FORMAT_VERSION
    base: Path = setting("The design that every point starts from.")
    to: Stage | None = setting("The last stage of every point. The base design's by default.", default=None)
    set: Changes = setting("Dotted keys of the design, and values for all points.", default={})
    vary: Changes = setting("Dotted keys, each with a list of values. Every combination is run.", default={})
    points: tuple[Changes, ...] = setting(
        "A list of points, each a mapping of dotted keys to values. Each is crossed with `vary`.", default=()
    )
    search: Search | None = setting("Find each point's highest passing clock or utilization.", default=None)
    coding_gain: CodingGain | None = setting("Add Eb/N0 at a target FER to the axes.", default=None)
    resources: Resources = setting("What each point reserves.", default_factory=Resources)
    cluster: ClusterSettings | None = setting("The workers. This machine by default.", default=None)


@dataclass(frozen=True)
class Point:
    """`written` has the varied keys' values as they stand in the file."""

    written: dict[str, str]
    design: Design


@one_reading()
def load_sweep(path: Path | str) -> tuple[Sweep, list[Point]]:
    """Read a sweep and check all its points, or raise `ConfigError` with every mistake."""
    document = Document.read(path)
    sweep, problems = document.check(Sweep)
    if sweep is None:
        raise DocumentError(problems)
    grid = _grid(sweep, document, problems)
    base, unreadable = read_named(document, ("base",), sweep.base)
    points = _points(sweep, document, base, grid, problems) if base else []
    if problems or unreadable:
        raise DocumentError(problems + unreadable)
    return sweep, points


def _axes(vary: Mapping[str, Node], prefix: str = "") -> Iterator[tuple[str, Node]]:
    """Dotted keys, however they are nested. A mapping here is never a value, as values stand in lists."""
    for key, node in vary.items():
        if isinstance(node, Table):
            yield from _axes(node.entries, f"{prefix}{key}.")
        else:
            yield prefix + key, node


def _grid(sweep: Sweep, document: Document, problems: list[Problem]) -> list[dict[str, Node]]:
    """The changes of each point: the last key of `vary` changes fastest."""
    types = dict(settings_of(Design))
    axes: dict[str, tuple[Node, ...]] = {}
    for key, node in _axes(sweep.vary):
        values = node.items if isinstance(node, Items) else (node,)
        if not values or (isinstance(node, Scalar) and not node.text):
            problems.append(Problem(node.place, ("vary", key), "must be a list of one value or more"))
        elif has_decimal_commas(values, types.get(key)):
            problems.append(Problem(node.place, ("vary", key), DECIMAL_COMMAS))
        elif isinstance(node, Scalar) and not node.quoted and ", " in node.text:
            rule = f"must be a list in brackets: write [{shorten(node.text)}]"
            problems.append(Problem(node.place, ("vary", key), rule))
        elif key in axes:
            problems.append(Problem(node.place, ("vary", key), "is a duplicate key"))
        else:
            axes[key] = values
    listed = [dict(dotted_changes(point)) for point in sweep.points] or [{}]
    searched = f"physical.{sweep.search.highest}" if sweep.search else None
    for key in dict.fromkeys([*axes, *(key for point in listed for key in point)]):
        if key == searched:
            problems.append(
                document.problem(("search", "highest"), f"sets {key}, so it cannot be varied too")
            )
        if key in axes and any(key in point for point in listed):
            problems.append(document.problem(("vary", key), "is set under points too; keep one of them"))
    if not (sweep.vary or sweep.points or sweep.search):
        problems.append(document.problem(("vary",), "is required, unless there are points or a search"))
    if (count := len(listed) * math.prod(map(len, axes.values()))) > MAX_POINTS:
        problems.append(
            document.problem(("vary",), f"gives {count:,} points, past the limit of {MAX_POINTS:,}")
        )
        return []
    return [
        point | dict(zip(axes, values, strict=True))
        for point in listed
        for values in itertools.product(*axes.values())
    ]


def _points(
    sweep: Sweep, document: Document, base: Document, grid: list[dict[str, Node]], problems: list[Problem]
) -> list[Point]:
    common = dict(dotted_changes(sweep.set)) | ({"to": document.find(("to",))} if sweep.to else {})
    points: dict[Design, Point] = {}
    found: dict[Problem, list[str]] = {}
    checked = 0
    for changes in grid:
        written = {key: plain_text(value) for key, value in changes.items()}
        label = ", ".join(f"{key}={text}" for key, text in written.items())
        design, mistakes = changed_design(base, common | changes)
        if design and sweep.search:
            mistakes += _search_problems(sweep.search, document, base, common | changes, design)
        if design in points:
            mistakes.append(document.problem((), f"two points are the same design: {label}"))
        elif design:
            points[design] = Point(written, design)
        for mistake in dict.fromkeys(mistakes):
            found.setdefault(mistake, []).append(label)
        checked += 1
        if sum(map(len, found.values())) > 500:
            break
    for problem, labels in found.items():
        # A value of the base file that is wrong at some points only needs one of them named.
        in_base = problem.place.source == base.root.place.source and len(labels) < checked
        problems.append(replace(problem, rule=f"{problem.rule} (at {labels[0]})") if in_base else problem)
    return list(points.values())


def _search_problems(
    search: Search, document: Document, base: Document, changes: dict[str, Node], design: Design
) -> list[Problem]:
    problems = []
    if not design.to.includes(needed := _SEARCH_NEEDS[search.highest]):
        problems.append(
            document.problem(("search", "highest"), f"needs stage {needed} or later, got {design.to}")
        )
    for end in ("low", "high"):
        problems += changed_design(
            base, changes | {f"physical.{search.highest}": document.find(("search", end))}
        )[1]
    return problems
