"""YAML text to a tree of untyped text that remembers its lines.

YAML's own guesses at types are the source of its traps (`010` is eight, `5e-1` is text, `no` is false), so
scalars stay text here and `convert` reads each as its setting's type.
"""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from typing import Any

import yaml

from polarflow_io.documents.problems import DocumentError, Key, Place, Problem, shorten

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 50_000  # Counted with aliases expanded.

_TOO_DEEP = f"nesting is deeper than the limit of {MAX_DEPTH} levels"
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_PLAIN_TAGS = {f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "null", "seq", "map")}
_INTEGER = re.compile(r"[-+]?\d+")
_DECIMALS = re.compile(r"\d+([eE][-+]?\d+)?")


@dataclass(frozen=True)
class Scalar:
    text: str
    place: Place
    quoted: bool = False
    glued: bool = False  # Digits that follow digits and a bare comma, like the 5 in [0,5].


@dataclass(frozen=True)
class Items:
    items: tuple["Node", ...]
    place: Place


@dataclass(frozen=True)
class Table:
    entries: dict[str, "Node"]
    place: Place


Node = Scalar | Items | Table


def parse(text: str, place: Place, guessed: Container[int] = ()) -> tuple[Node, list[Problem]]:
    """The tree, and the mistakes that did not prevent reading it. Others raise `DocumentError`.

    The lines `guessed`, counted from 0, are in an unknown code page, which only a comment may be.
    """
    text, tabs = _mend_white_space(text, place)
    builder = _Builder(yaml.parse(text, Loader=_LOADER), place, guessed)
    try:
        return builder.document(), tabs + builder.problems
    except yaml.YAMLError as error:
        # After a tab the indentation is our guess, so a complaint about it would mislead.
        raise DocumentError((tabs or [_syntax_problem(error, text, place)]) + builder.problems) from None


def plain_text(node: Node) -> str:
    """A node on one line, as it would be typed after `--set KEY=`."""
    if isinstance(node, Scalar):
        return node.text
    if isinstance(node, Items):
        return "[" + ", ".join(map(plain_text, node.items)) + "]"
    return "{" + ", ".join(f"{key}: {plain_text(value)}" for key, value in node.entries.items()) + "}"


def _mend_white_space(text: str, place: Place) -> tuple[str, list[Problem]]:
    """Report tab indentation but read on, so that the file's other mistakes are reported with it."""
    if "\t" not in text and "\u00a0" not in text:
        return text, []
    lines = text.split("\n")
    problems: list[Problem] = []
    for index, line in enumerate(lines):
        # Text pasted from a web page has no-break spaces where the spaces were.
        line = re.sub(r"(^|[:,-])([ \u00a0]+)", lambda m: m[1] + " " * len(m[2]), line).rstrip(" \t\u00a0")
        content = line.lstrip(" \t")
        indent = line[: len(line) - len(content)]
        if "\t" in indent and not content.startswith("#") and len(problems) < 100:
            key = re.match(r"[\w.]+(?=:)", content)
            rule = "is indented with a tab; YAML needs spaces"
            problems.append(
                Problem(place.at(index + 1), (key[0],) if key else (), rule if key else f"this line {rule}")
            )
        lines[index] = indent.replace("\t", "  ") + content
    return "\n".join(lines), problems


def _syntax_problem(error: yaml.YAMLError, text: str, place: Place) -> Problem:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        control = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f]", text)
        line = text.count("\n", 0, control.start() if control else 0) + 1
        return Problem(place.at(line), (), f"not valid YAML: {str(error).splitlines()[0]}")
    # libyaml scans ahead, and so meets its own higher limit on nesting before we meet ours.
    if sum(text.count(a, 0, mark.index) - text.count(b, 0, mark.index) for a, b in ("[]", "{}")) > MAX_DEPTH:
        return Problem(place.at(mark.line + 1), (), _TOO_DEEP)
    lines = text.split("\n")
    rule = f"not valid YAML: {getattr(error, 'problem', '')}"
    opened = getattr(error, "context_mark", None)
    if opened is not None and opened.line != mark.line:
        rule += f" ({getattr(error, 'context', '')} that starts on line {opened.line + 1})"
    if mark.line < len(lines) and lines[mark.line].strip():
        rule += f", in '{shorten(lines[mark.line].strip())}'"
    return Problem(place.at(mark.line + 1), (), rule)


class _Builder:
    """Builds the tree from the parser's events, so that a limit stops the reading at once."""

    def __init__(self, events: Iterator[Any], place: Place, guessed: Container[int]) -> None:
        self.problems: list[Problem] = []
        self._events = events
        self._place = place
        self._guessed = guessed
        self._anchors: dict[str, tuple[Node, int, int]] = {}  # Node, size, height.
        self._values = 0
        self._deepest = 0
        self._integer_end: tuple[int, int] | None = None

    def document(self) -> Node:
        found: list[Node] = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self._node(next(self._events), ())
                if not (isinstance(node, Scalar) and not node.text):
                    found.append(node)
        if len(found) > 1:
            raise self._fatal(found[1].place, (), "a second document starts here; a file holds one")
        return found[0] if found else Table({}, self._place.at(1))

    def _fatal(self, place: Place, key: Key, rule: str) -> DocumentError:
        return DocumentError([*self.problems, Problem(place, key, rule)])

    def _count(self, values: int, depth: int, place: Place) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > MAX_DEPTH:
            raise self._fatal(place, (), _TOO_DEEP)
        if self._values > MAX_VALUES:
            raise self._fatal(place, (), f"more than the limit of {MAX_VALUES:,} values, aliases expanded")

    def _node(self, event: Any, key: Key) -> Node:
        place = self._place.at(event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._fatal(place, key, f"uses *{event.anchor}, but no &{event.anchor} ends above it")
            node, size, height = self._anchors[event.anchor]
            self._count(size, len(key) + height, place)
            return node
        if event.tag is not None and event.tag not in _PLAIN_TAGS:
            self.problems.append(Problem(place, key, f"has the tag {shorten(event.tag)}; remove it"))
        values_before, deepest_before, self._deepest = self._values, self._deepest, 0
        self._count(1, len(key), place)
        if isinstance(event, yaml.ScalarEvent):
            node = self._scalar(event, place)
            if not event.value.isascii() and self._is_guessed(event):
                self.problems.append(
                    Problem(place, key, "has letters in an unknown code page; save the file as UTF-8")
                )
        elif isinstance(event, yaml.SequenceStartEvent):
            children = enumerate(self._until(yaml.SequenceEndEvent))
            node = Items(tuple(self._node(child, (*key, index)) for index, child in children), place)
        else:
            node = self._table(key, place)
        if event.anchor:
            self._anchors[event.anchor] = (node, self._values - values_before, self._deepest - len(key))
        self._deepest = max(self._deepest, deepest_before)
        return node

    def _is_guessed(self, event: Any) -> bool:
        return any(line in self._guessed for line in range(event.start_mark.line, event.end_mark.line + 1))

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), end):
            yield event

    def _scalar(self, event: Any, place: Place) -> Scalar:
        quoted = bool(event.style) or event.tag == "tag:yaml.org,2002:str"
        follows = self._integer_end == (event.start_mark.line, event.start_mark.column - 1)
        is_integer = not quoted and _INTEGER.fullmatch(event.value)
        self._integer_end = (event.end_mark.line, event.end_mark.column) if is_integer else None
        return Scalar(event.value, place, quoted, follows and bool(_DECIMALS.fullmatch(event.value)))

    def _table(self, key: Key, place: Place) -> Table:
        entries: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for event in self._until(yaml.MappingEndEvent):
            name = self._node(event, (*key, "?"))
            if not isinstance(name, Scalar):
                raise self._fatal(name.place, key, "has a list or a mapping where a key should be")
            value = self._node(next(self._events), (*key, name.text))
            last = next(reversed(entries), "")
            if name.glued and isinstance(whole := entries.get(last), Scalar):
                # YAML reads {sigma: 0,5} as sigma: 0 and a key 5. Put the number together again.
                entries[last] = replace(whole, text=f"{whole.text},{name.text}")
            elif name.text == "<<" and not name.quoted:
                merged = self._merged(value, key) | merged
            elif name.text in entries:
                rule = f"is a duplicate key; it is already set on line {entries[name.text].place.line}"
                self.problems.append(Problem(name.place, (*key, name.text), rule))
            else:
                entries[name.text] = replace(value, place=name.place)
        return Table(merged | entries, place)

    def _merged(self, value: Node, key: Key) -> dict[str, Node]:
        merged: dict[str, Node] = {}
        for source in value.items if isinstance(value, Items) else (value,):
            if isinstance(source, Table):
                merged = source.entries | merged
            else:
                self.problems.append(Problem(source.place, (*key, "<<"), "can only merge mappings"))
        return merged
