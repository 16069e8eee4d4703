"""A user's YAML file, changed by any overrides, to a checked pydantic model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from polarflow_io.documents.convert import Converter
from polarflow_io.documents.problems import DocumentError, Invalid, Key, Place, Problem, shorten
from polarflow_io.documents.syntax import MAX_BYTES, MAX_DEPTH, Items, Node, Scalar, Table, parse
from polarflow_io.text import read_text

Model = TypeVar("Model", bound=BaseModel)


class Section(BaseModel):
    """Base of every model that is read from a user's file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


@dataclass(frozen=True)
class Document:
    """A parsed file that is not yet checked, with the mistakes found so far."""

    root: Node
    problems: tuple[Problem, ...] = ()

    @classmethod
    def read(cls, path: Path | str) -> "Document":
        text = read_text(Path(path), max_bytes=MAX_BYTES)
        guessed = () if text.isascii() else _lines_not_in_unicode(Path(path))
        root, problems = parse(text, Place(str(path), Path(path).absolute().parent), guessed)
        return cls(root, tuple(problems))

    def with_value(self, key: str, value: Node) -> "Document":
        """The document with a dotted key replaced or added.

        A mapping given for a top-level section changes only the keys that it names.
        """
        parts = key.split(".")
        if not all(parts) or len(parts) > MAX_DEPTH:
            return self._with_problems([Problem(value.place, (), f"'{shorten(key)}' is not a dotted key")])
        if not isinstance(self.root, Table):
            return self
        if isinstance(value, Table) and isinstance(section := self.root.entries.get(key), Table):
            value = Table(section.entries | value.entries, section.place)
        return replace(self, root=_graft(self.root, parts, value))

    def with_assignment(self, assignment: str) -> "Document":
        """The document after `--set KEY=VALUE`. A relative path in it starts from the working folder."""
        place = Place(f"--set {shorten(assignment)}", Path.cwd())
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            return self._with_problems([Problem(place, (), "must be KEY=VALUE, like decoder.list_size=4")])
        if not text.startswith(("[", "{", "'", '"')):
            return self.with_value(key, Scalar(text, place))
        try:
            value, problems = parse(text, place)
        except DocumentError as error:
            return self._with_problems(error.problems)
        return self._with_problems(problems).with_value(key, replace(value, place=place))

    def validate(self, model: type[Model], context: Mapping[str, Any] | None = None) -> Model:
        """The checked model, or a `DocumentError` with every mistake."""
        result, problems = self.check(model, context)
        if result is None or problems:
            raise DocumentError(problems)
        return result

    def check(
        self, model: type[Model], context: Mapping[str, Any] | None = None
    ) -> tuple[Model | None, list[Problem]]:
        """The mistakes and, if they allow it, the model, with which to look for more in other files."""
        converter = Converter(model)
        data = converter.convert(self.root, model)
        problems = [*self.problems, *converter.problems]
        try:
            return model.model_validate(data, context=context), problems
        except ValidationError as error:
            details = error.errors(include_url=False)
            # pydantic counts only the sound items of a list, and then finds it too short as well.
            holders = {detail["loc"][:length] for detail in details for length in range(len(detail["loc"]))}
            for detail in details:
                if detail["type"] == "too_short" and detail["loc"] in holders:
                    continue
                key, rule = _explain(detail)
                if not any(key[:length] in converter.explained for length in range(len(key) + 1)):
                    problems.append(self.problem(key, rule))
            return None, problems

    def find(self, key: Key) -> Node:
        """The node at a key or, where the key is not written, the nearest one above it."""
        node = self.root
        for part in key:
            if isinstance(node, Table) and str(part) in node.entries:
                node = node.entries[str(part)]
            elif isinstance(node, Items) and isinstance(part, int) and part < len(node.items):
                node = node.items[part]
            else:
                break
        return node

    def problem(self, key: Key, rule: str) -> Problem:
        return Problem(self.find(key).place, key, rule)

    def _with_problems(self, problems: Sequence[Problem]) -> "Document":
        return replace(self, problems=(*self.problems, *problems))


def read_model(path: Path | str, model: type[Model]) -> Model:
    """Read a YAML file as `model`, or raise an `InputError` that lists every mistake in it."""
    return Document.read(path).validate(model)


def _lines_not_in_unicode(path: Path) -> set[int]:
    data = path.read_bytes() if path.is_file() else b""  # A pipe can be read only once.
    lines = [] if b"\0" in data else data.splitlines()  # Zeros mean UTF-16 or UTF-32.
    return {index for index, line in enumerate(lines) if line.decode(errors="ignore").encode() != line}


def _graft(node: Node | None, parts: list[str], value: Node) -> Node:
    """Copies the path to the key, because an alias may share the tables on it."""
    if not parts:
        return value
    table = node if isinstance(node, Table) else Table({}, value.place)
    child = _graft(table.entries.get(parts[0]), parts[1:], value)
    return Table(table.entries | {parts[0]: child}, table.place)


_BOUNDS = {
    "greater_than": "must be above {gt:,}",
    "greater_than_equal": "must be at least {ge:,}",
    "less_than": "must be below {lt:,}",
    "less_than_equal": "must be at most {le:,}",
    "string_pattern_mismatch": "must match the pattern {pattern}",
    "model_type": "must be a mapping of keys to values",
}
_LENGTHS = {
    "missing": "is required",
    "too_short": "must hold at least {min_length}, got {actual_length}",
    "too_long": "must hold at most {max_length}, got {actual_length}",
}


def _explain(detail: Mapping[str, Any]) -> tuple[Key, str]:
    """One of pydantic's complaints as a key and a rule."""
    key, kind, context = tuple(detail["loc"]), detail["type"], detail.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, Invalid):
        return (*key, *cause.key), cause.rule
    if isinstance(cause, Exception):
        return key, str(cause)
    if kind in _LENGTHS:
        return key, _LENGTHS[kind].format(**context)
    rule = (
        _BOUNDS[kind].format(**context) if kind in _BOUNDS else detail["msg"].replace("Input should", "must")
    )
    return key, f"{rule}, got {shorten(str(detail['input']))}"
