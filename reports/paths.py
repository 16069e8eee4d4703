"""Takes the folders of one machine out of a record, which is shared with papers."""

import re
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import Any

# Not the slashes of an address, a unit or a pin's name, nor those within a relative path.
_FOLDERS = re.compile(r"""(?<![^\s"'`(\[{=,:>])/(?:[^\s/"'`,]+/)+(?=[^\s/])""")


def shortened(path: Path) -> str:
    """A path as it is if relative, else from the current folder if it lies below that, else its last part."""
    if not path.is_absolute():
        return str(path)
    here = Path.cwd()
    return str(path.relative_to(here)) if path.is_relative_to(here) and here.parent != here else path.name


def without_folders(value: Any, known: Iterable[Path] = ()) -> Any:
    """JSON data in which each absolute path is cut to its last part.

    Within a text, where a path ends is a guess if it has spaces or quotes, unless it starts as a `known` one.
    """
    paths = sorted({path for path in known if path.is_absolute() and path.name}, key=lambda p: -len(str(p)))
    if isinstance(value, dict):
        return {key: without_folders(item, paths) for key, item in value.items()}
    if isinstance(value, list):
        return [without_folders(item, paths) for item in value]
    if not isinstance(value, str) or "/" not in value:
        return value
    for path in paths:
        folders = str(path).removesuffix(path.name)
        value = re.sub(rf"(?<![\w./]){re.escape(folders)}(?={re.escape(path.name)})", "", value)
    is_a_path = value.startswith("/") and ": " not in value
    return PurePosixPath(value).name if is_a_path else _FOLDERS.sub("", value)
