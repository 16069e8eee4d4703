"""How a figure is declared. Tables, macros, CSV files and the regression all follow from that."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from polarflow_io.documents.convert import is_model, members_of

Style = Literal["number", "exact", "percent", "ns", "slack", "faults", "verdict", "word"]
"""`exact` keeps the digits of a setting. Any count of `faults`, or a false `verdict`, is an alarm."""


class Tolerance(NamedTuple):
    """A key of a suite's `tolerances`: a count, or a percentage of the old value or of the clock period."""

    name: str
    meaning: str
    default: float = 0
    scale: Literal["count", "value", "period"] = "value"


class ScMetric(NamedTuple):
    """SiliconCompiler's name for a figure, its unit in a step's JSON file, and its names there if others."""

    name: str
    unit: str | None = None
    sources: tuple[str, ...] = ()


@dataclass(frozen=True)
class Metric:
    """`sc regress` watches each figure that has a tolerance, and every verdict and count of faults."""

    title: str
    unit: str = ""
    tolerance: Tolerance | None = None
    style: Style = "number"
    better: Literal["less", "more"] = "less"
    noise: float | None = None
    """For a figure that depends on the machine: it only warns, and not for a change below this."""
    noun: str = ""
    """Its name within a sentence, if that is not the title."""
    line: str = ""
    """What `sc run` prints for it. It is given the value, its section's figures, `where`, and `NOT`."""
    sc: ScMetric | None = None
    listed: bool = True
    """Whether it has a row in the results and a column in a sweep."""

    @property
    def sign(self) -> int:
        """Times this, a larger figure is a worse one."""
        return 1 if self.better == "less" else -1

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    @property
    def name(self) -> str:
        starts_with_acronym = self.title[:2].isupper()
        return self.noun or (self.title if starts_with_acronym else self.title[0].lower() + self.title[1:])


def figure(title: str, unit: str = "", tolerance: Tolerance | None = None, **more: Any) -> Any:
    """A field of a record, which is None until it is measured. The arguments are those of `Metric`."""
    field: Any = Field(default=None)
    field.metadata.append(Metric(title, unit, tolerance, **more))
    return field


@cache
def declared(model: type[BaseModel]) -> dict[str, Metric]:
    """The figures of a record and of its sections, by their dotted keys, in the order of their fields."""
    found = {}
    for name, field in model.model_fields.items():
        for item in field.metadata:
            if isinstance(item, Metric):
                found[name] = item
        for section in members_of(field.annotation):
            if is_model(section):
                found |= {f"{name}.{key}": metric for key, metric in declared(section).items()}
    return found


def lookup(model: Any, key: str) -> Any:
    """The value at a dotted key, or None where a section on the way is missing."""
    return reduce(
        lambda part, name: part.get(name) if isinstance(part, Mapping) else getattr(part, name, None),
        key.split("."),
        model,
    )
