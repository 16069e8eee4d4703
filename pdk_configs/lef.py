"""The little that is read from LEF files here: the names that they define, and the cells' areas."""

import gzip
import re
import zlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from pdk_configs.description import PdkError

_NUMBER = r"\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_SIZE = re.compile(rf"\sSIZE\s+({_NUMBER})\s+BY\s+({_NUMBER})\s*;", re.IGNORECASE)


class Lef:
    """Plain or gzipped files, read as one."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._text = re.sub("#.*", "", "\n".join(map(_read, paths)))

    def defined(self, keyword: str) -> set[str]:
        """The names of each MACRO, LAYER, PIN or SITE."""
        return set(re.findall(_opening(keyword), self._text, re.MULTILINE))

    @cached_property
    def routing_layers(self) -> dict[str, str]:
        """The text of each, from the bottom up."""
        layers = re.findall(rf"{_opening('LAYER')}(.*?)^[ \t]*END\b", self._text, re.MULTILINE | re.DOTALL)
        return {name: body for name, body in layers if re.search(r"\bTYPE\s+ROUTING\b", body)}

    @cached_property
    def areas_um2(self) -> dict[str, float]:
        """Of each cell that has a size. Where two files define a cell, the first wins."""
        areas: dict[str, float] = {}
        pieces = re.split(_opening("MACRO"), self._text, flags=re.MULTILINE)
        for name, rest in zip(pieces[1::2], pieces[2::2], strict=True):
            # A site may follow the cell, and has a size too.
            if size := _SIZE.search(re.split(_opening("SITE"), rest, maxsplit=1, flags=re.MULTILINE)[0]):
                # Rounded, so that equal areas of different shapes compare equal.
                areas.setdefault(name, round(float(size[1]) * float(size[2]), 9))
        return areas


def _opening(keyword: str) -> str:
    """A line that opens a definition. One that only refers to a name goes on to a semicolon."""
    return rf"^[ \t]*{keyword}[ \t]+([^\s;]+)[ \t]*\r?$"


def _read(path: Path) -> str:
    try:
        content = path.read_bytes()
        return (gzip.decompress(content) if path.suffix == ".gz" else content).decode("latin-1")
    except (OSError, EOFError, zlib.error) as error:
        raise PdkError(f"{path} cannot be read: {error}") from error
