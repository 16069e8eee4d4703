"""The files that a design names are read once, so that an edit during a run reaches no part of that run."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from pydantic import PrivateAttr

from polarflow_io.documents import Section

Name = TypeVar("Name", bound=Hashable)
Content = TypeVar("Content")


class _Contents(dict[tuple[Callable[[Any], Any], Hashable], Any]):
    """What each reader gave for a name. A file that only one of two has read yet does not set them apart."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, dict) and all(self[key] == other[key] for key in self.keys() & other.keys())


_shared: ContextVar[_Contents] = ContextVar("shared")


class NamesFiles(Section):
    """A section that keeps what it has read. Its copies and pickles keep that too."""

    _contents: _Contents = PrivateAttr(default_factory=_Contents)

    def _read(self, reader: Callable[[Name], Content], name: Name) -> Content:
        if (reader, name) not in self._contents:
            # Replaced and not changed, since a copy that names another file starts with the same mapping.
            self._contents = _Contents({(reader, name): read_shared(reader, name)})
        content: Content = self._contents[reader, name]
        return content


@contextmanager
def one_reading(*earlier: NamesFiles) -> Iterator[None]:
    """The designs that are validated in here share one reading of each file, or that of `earlier`."""
    contents = _shared.get(_Contents())
    for section in earlier:
        contents = _Contents(contents | section._contents)
    token = _shared.set(contents)
    try:
        yield
    finally:
        _shared.reset(token)


def read_shared(reader: Callable[[Name], Content], name: Name) -> Content:
    """`reader(name)`, which is called once at most within `one_reading`."""
    contents = _shared.get(_Contents())
    if (reader, name) not in contents:
        contents[reader, name] = reader(name)
    content: Content = contents[reader, name]
    return content
