"""Reads whole numbers from a file as people, spreadsheets and programs write them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from polar.errors import InputError
from polarflow_io.text import read_text

_MAX_MISTAKES = 20
_MAX_TITLES = 100
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|(?:#|%|//|```)[^\n]*", re.DOTALL)
# What surrounds a list that was pasted from Python, MATLAB, C, JSON or YAML.
_WRAPPING = re.compile(r"\b(?:np\.)?(?:array|tensor|u?int\d\d?)(?=\()|\bdtype=[\w.]+|\.\.\.|^\s*-+(?=\s|$)")
_TOKEN = re.compile(r"""[^\s,;|()\[\]{}"'\u2018\u2019\u201c\u201d\u200b]+""")
_NUMBER = re.compile(r"[+-]?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]{1,3})?")
_TRUTH = {"true": "1", "false": "0"}


class Line(NamedTuple):
    number: int
    words: list[str]


class Entry(NamedTuple):
    line: int
    value: int


class NumberFile:
    """The words of a file, without comments, blank rows and title lines, and the mistakes found so far."""

    def __init__(self, path: str | Path, max_words: int) -> None:
        self.path = path
        self.lines: list[Line] = []
        self._titles: list[Line] = []
        self._mistakes: list[str] = []
        text = _COMMENT.sub(lambda match: " " + "\n" * match[0].count("\n"), read_text(path))
        count = 0
        for number, line in enumerate(text.split("\n"), 1):
            if not line.strip():
                continue
            words = _words(line)
            if not self.lines and _is_title(words):
                title, words = Line(number, words), _labelled_list(line)
                if not words:
                    self._titles.append(title)
                if len(self._titles) > _MAX_TITLES:
                    break
            if words:
                self.lines.append(Line(number, words))
            count += max(1, len(words))
            if count > max_words:
                raise InputError(f"{path}:{number}: holds more than the limit of {max_words:,} entries")
        if not self.lines:
            raise InputError(f"{path}: holds no numbers outside comments{self.title_note()}")

    def entries(self, lines: list[Line]) -> Iterator[Entry]:
        """The whole numbers of `lines`. Any other word is noted as a mistake."""
        for line in lines:
            for word in line.words:
                if not _NUMBER.fullmatch(word) or not float(word).is_integer() or abs(float(word)) > 1e15:
                    self.mistake(line.number, f"{word[:30]!r} is not a whole number of at most 15 digits")
                else:
                    yield Entry(line.number, int(float(word)))

    def title_note(self) -> str:
        """For a complaint about a count, whose cause may be a slip on the first line."""
        if not self._titles:
            return ""
        first, (last, words) = self._titles[0].number, self._titles[-1]
        word = next(word for word in words if not _NUMBER.fullmatch(word))
        lines = f"line {last} was" if first == last else f"lines {first} to {last} were"
        return f" ({lines} taken for a title, as {word[:30]!r} is not a number)"

    def mistake(self, line: int | None, rule: str) -> None:
        self._mistakes.append(f"{self.path}:{line}: {rule}" if line else f"{self.path}: {rule}")

    def raise_mistakes(self) -> None:
        if self._mistakes:
            shown = self._mistakes
            if len(shown) > _MAX_MISTAKES:
                hidden = len(shown) - _MAX_MISTAKES
                shown = [*shown[: _MAX_MISTAKES - 1], f"{self.path}: {hidden} more mistakes", shown[-1]]
            raise InputError("\n".join(shown))


def _words(line: str) -> list[str]:
    return [_TRUTH.get(word.lower(), word) for word in _TOKEN.findall(_WRAPPING.sub(" ", line))]


def _is_title(words: list[str]) -> bool:
    others = [word for word in words if not _NUMBER.fullmatch(word)]
    return any(letter.isalpha() for word in others for letter in word) or 0 < len(others) == len(words)


def _labelled_list(line: str) -> list[str]:
    """The numbers of `frozen = [0, 1` or `frozen: 0 1 2`. `N = 512` is a title and has none."""
    rest = line[max(line.rfind("="), line.rfind(":")) + 1 :]
    words = _words(rest)
    is_list = len(words) > 1 or any(bracket in rest for bracket in "[{")
    return words if is_list and all(_NUMBER.fullmatch(word) for word in words) else []
