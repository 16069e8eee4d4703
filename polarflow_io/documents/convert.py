"""A tree of text to plain data, guided by the types of a pydantic model."""

import os.path
from collections import abc
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, RootModel

from polarflow_io.documents import scalars
from polarflow_io.documents.problems import Key, Problem, closest, dotted, shorten
from polarflow_io.documents.syntax import Items, Node, Scalar, Table

_NULLS = ("", "~", "null", "none")
_SEQUENCES = (list, tuple, set, frozenset, abc.Sequence)
_READERS: dict[Any, Callable[[str], Any]] = {bool: scalars.truth, int: scalars.integer, float: scalars.real}
_KEEP = "keep the node"

Deferred = Annotated[Any, _KEEP]
"""A field that receives its `Node` unread, to be grafted onto another document."""


@dataclass(frozen=True)
class PathIf:
    """Marks a `str` field that holds a name or, where `test` says so, a path relative to the file."""

    test: Callable[[str], bool]


@dataclass(frozen=True)
class ReadBy:
    """Marks a field whose spelling matters. `read` takes its text, and raises `ValueError` to refuse it."""

    read: Callable[[str], Any]


class _Refused:
    """Stands for a value whose mistake is already recorded. No field accepts it, so no default hides it."""


@cache
def fields_of(model: type[BaseModel]) -> dict[str, Any]:
    """Each key of a model, as it is written in a file, with its type and markers."""
    return {field.alias or name: field.rebuild_annotation() for name, field in model.model_fields.items()}


def settings_of(model: type[BaseModel], depth: int = 4) -> Iterator[tuple[str, Any]]:
    """Every dotted key under a model, sections included, with its type."""
    for name, annotation in fields_of(model).items():
        yield name, annotation
        for member in members_of(annotation):
            if is_model(member) and depth:
                yield from ((f"{name}.{key}", kind) for key, kind in settings_of(member, depth - 1))


def unknown_key_rule(name: str, siblings: list[str], root: type[BaseModel]) -> tuple[str, str | None]:
    """What to say about an unknown key, and the sibling that it probably stands for."""
    everywhere = [key for key, _ in settings_of(root)]
    if ":" in name or "=" in name:
        return "is an unknown key; write 'key: value', with a colon and a space", None
    if name in everywhere and "." in name:
        return f"is an unknown key; indent {name.rpartition('.')[2]} under {name.rpartition('.')[0]}", None
    if elsewhere := [key for key in everywhere if key.rpartition(".")[2] == name]:
        return f"is an unknown key here; did you mean {' or '.join(elsewhere)}?", None
    if guess := closest(name, siblings):
        return f"is an unknown key; did you mean {guess}?", guess
    return f"is an unknown key; the keys here are {', '.join(siblings)}", None


class Converter:
    """Reads nodes as given types, and gathers the mistakes instead of stopping at the first."""

    def __init__(self, root: type[BaseModel]) -> None:
        self.problems: list[Problem] = []
        self.explained: set[Key] = set()  # Keys about which pydantic has nothing to add.
        self._root = root

    def convert(self, node: Node, annotation: Any, key: Key = ()) -> Any:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            return self._annotated(node, arguments[0], arguments[1:], key)
        if origin in (Union, UnionType):
            return self._union(node, arguments, key)
        if is_model(annotation):
            return self._model(node, annotation, key)
        if (origin or annotation) in _SEQUENCES:
            return self._sequence(node, arguments, key)
        if (origin or annotation) in (dict, abc.Mapping):
            return self._mapping(node, arguments or (str, Any), key)
        if annotation is Any and not isinstance(node, Scalar):
            return self.convert(node, list if isinstance(node, Items) else dict, key)
        if not isinstance(node, Scalar):
            return self._refuse(node, key, f"must be a single value, got {_shape(node)}")
        try:
            return _scalar(node, annotation)
        except ValueError as error:
            return self._refuse(node, key, str(error))

    def _refuse(self, node: Node, key: Key, rule: str) -> _Refused:
        self.problems.append(Problem(node.place, key, rule if key else f"the file {rule}"))
        self.explained.add(key)
        return _Refused()

    def _annotated(self, node: Node, inner: Any, markers: tuple[Any, ...], key: Key) -> Any:
        if _KEEP in markers:
            return node
        for marker in markers:
            if isinstance(marker, PathIf) and isinstance(node, Scalar) and marker.test(node.text):
                path = self.convert(node, Path, key)
                return str(path) if isinstance(path, Path) else path
            if isinstance(marker, ReadBy) and isinstance(node, Scalar) and not _is_null(node):
                try:
                    return marker.read(node.text)
                except ValueError as error:
                    return self._refuse(node, key, str(error))
        return self.convert(node, inner, key)

    def _union(self, node: Node, members: tuple[Any, ...], key: Key) -> Any:
        if NoneType in members and _is_null(node):
            return None
        members = tuple(member for member in members if member is not NoneType)
        for member in members if len(members) > 1 else ():
            trial = Converter(self._root)
            value = trial.convert(node, member, key)
            if not trial.problems and not (is_model(member) and isinstance(node, Scalar)):
                return value
        return self.convert(node, members[0], key)

    def _model(self, node: Node, model: type[BaseModel], key: Key) -> Any:
        fields = fields_of(model)
        if issubclass(model, RootModel):
            return self.convert(node, fields["root"], key)
        if isinstance(node, Scalar) and key:
            # A model may take a short form in a validator of its own; if not, pydantic refuses the text.
            return node.text or {}
        if not isinstance(node, Table):
            return self._refuse(node, key, f"must be a mapping of keys to values, got {_shape(node)}")
        data = {}
        for name, child in node.entries.items():
            if name in fields:
                data[name] = self.convert(child, fields[name], (*key, name))
            elif (key or not name.startswith("x-")) and len(self.problems) < 200:
                rule, meant = unknown_key_rule(name, list(fields), self._root)
                self._refuse(child, (*key, name), rule)
                if meant and meant not in node.entries:
                    # Read it as what it stands for, or one slip would be reported as several.
                    data[meant] = self.convert(child, fields[meant], (*key, meant))
        return data

    def _sequence(self, node: Node, arguments: tuple[Any, ...], key: Key) -> Any:
        if isinstance(node, Table):
            return self._refuse(node, key, "must be a list, got a mapping")
        items = node.items if isinstance(node, Items) else () if _is_null(node) else (node,)
        kinds = [kind for kind in arguments if kind is not Ellipsis] or [Any]
        if has_decimal_commas(items, kinds[0]):
            return self._refuse(node, key, DECIMAL_COMMAS)
        return [
            self.convert(item, kinds[min(index, len(kinds) - 1)], (*key, index))
            for index, item in enumerate(items)
        ]

    def _mapping(self, node: Node, arguments: tuple[Any, ...], key: Key) -> Any:
        if _is_null(node):
            return {}
        if not isinstance(node, Table):
            return self._refuse(node, key, f"must be a mapping of keys to values, got {_shape(node)}")
        data = {}
        for name, child in node.entries.items():
            typed = self.convert(Scalar(name, child.place, quoted=True), arguments[0], (*key, name))
            if typed in data:
                self._refuse(child, (*key, name), f"is a duplicate key of {dotted((*key, str(typed)))}")
            elif not isinstance(typed, _Refused):
                data[typed] = self.convert(child, arguments[1], (*key, name))
        return data


DECIMAL_COMMAS = "seems to use decimal commas: write decimal points, and a space after every comma"


def has_decimal_commas(items: tuple[Node, ...], annotation: Any) -> bool:
    """Whether a list of reals is spaced like [0,5, 0,6], which YAML takes for four numbers."""
    glued = [item.glued for item in items[1:] if isinstance(item, Scalar)]
    return float in members_of(annotation) and any(glued) and not all(glued)


def _scalar(node: Scalar, annotation: Any) -> Any:
    if annotation is Any:
        return node.text if node.quoted else None if _is_null(node) else scalars.untyped(node.text)
    if not node.quoted and node.text.casefold() in ("", "~", "null"):
        raise ValueError("has no value; give one, or remove the key")
    if annotation in _READERS:
        return _READERS[annotation](node.text)
    if get_origin(annotation) is Literal:
        return scalars.choice(node.text, get_args(annotation))
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return scalars.choice(node.text, list(annotation))
    return _path(node) if annotation is Path else node.text


def _path(node: Scalar) -> Path:
    if not node.text or not node.text.isprintable() or len(node.text) > 1000:
        raise ValueError(f"must be a path, got '{shorten(node.text)}'")
    path = node.place.folder / os.path.expanduser(node.text)  # noqa: PTH111 (Path's raises on ~nobody)
    if "\\" in node.text and not os.path.lexists(path):
        path = node.place.folder / node.text.replace("\\", "/")
    return Path(os.path.realpath(path))


def members_of(annotation: Any) -> list[Any]:
    """The plain types in an annotation, without markers and unions."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return members_of(arguments[0])
    if origin in (Union, UnionType):
        return [member for argument in arguments for member in members_of(argument)]
    return [annotation]


def is_model(annotation: Any) -> bool:
    return (
        get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel)
    )


def _is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and not node.quoted and node.text.casefold() in _NULLS


def _shape(node: Node) -> str:
    if isinstance(node, Scalar):
        return f"'{shorten(node.text)}'"
    return "a list" if isinstance(node, Items) else "a mapping"
