"""Mistakes in a document, each with its file, line, key and rule."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from polarflow_io.errors import InputError

Key = tuple[str | int, ...]
_MOST_SHOWN = 40


@dataclass(frozen=True)
class Place:
    """Where a value was written. Relative paths in it start from `folder`."""

    source: str
    folder: Path
    line: int | None = None

    def at(self, line: int) -> "Place":
        return Place(self.source, self.folder, line)

    def __str__(self) -> str:
        return self.source if self.line is None else f"{self.source}, line {self.line}"


@dataclass(frozen=True)
class Problem:
    """One broken rule. `rule` continues a sentence that starts with the key."""

    place: Place
    key: Key
    rule: str

    def __str__(self) -> str:
        return f"{self.place}: {f'{dotted(self.key)} {self.rule}'.strip()}"


class DocumentError(InputError):
    """Every mistake that was found in a document and in the files that it names."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        unique = list(dict.fromkeys(problems))
        sources = list(dict.fromkeys(problem.place.source for problem in unique))
        self.problems = sorted(unique, key=lambda p: (sources.index(p.place.source), p.place.line or 0))
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(unique) > _MOST_SHOWN:
            lines.append(f"and {len(unique) - _MOST_SHOWN} more")
        if len(unique) > 1:
            lines.insert(0, f"{len(unique)} mistakes")
        super().__init__("\n  ".join(lines))

    def __reduce__(self) -> tuple[type["DocumentError"], tuple[list[Problem]]]:
        return type(self), (self.problems,)


class Invalid(ValueError):
    """Raised by a model's validator to blame one of its keys, such as `crc.poly` or `designs.2.name`."""

    def __init__(self, key: str, rule: str) -> None:
        super().__init__(f"{key} {rule}")
        self.key: Key = tuple(int(part) if part.isdecimal() else part for part in key.split(".") if part)
        self.rule = rule


def dotted(key: Key) -> str:
    """`("designs", 0, "to")` as `designs[0].to`."""
    text = "".join(f"[{part}]" if isinstance(part, int) else f".{shorten(part)}" for part in key)
    return text.removeprefix(".")


def shorten(text: str) -> str:
    """Users' text as a message may quote it: one short line with no terminal control codes."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:80])
    return shown + "..." if len(text) > 80 else shown


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` most likely misspells or abbreviates."""
    by_folded = {choice.casefold(): choice for choice in choices}
    folded = word[:80].casefold().replace("-", "_").replace(" ", "_")
    matches = get_close_matches(folded, by_folded, n=1, cutoff=0.65)
    matches = matches or [choice for choice in by_folded if len(folded) > 2 and folded in choice]
    return by_folded[matches[0]] if matches else None
