"""Which files of an output folder a command wrote. It replaces and removes no others.

Each kind of command keeps a ledger file of its own, so that several can share a folder.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import AliasChoices, BaseModel, Field, ValidationError, field_validator

from polarflow_io.errors import InputError
from polarflow_io.files import write_atomically

_LOCK_SECONDS = 0.2


class FolderInUse(InputError):
    """Another run holds the output folder."""


class _Stored(BaseModel):
    version: Literal[1] = Field(default=1, validation_alias=AliasChoices("version", "schema"))
    finished: bool = False
    files: list[str] = []

    @field_validator("files")
    @classmethod
    def _inside_the_folder(cls, files: list[str]) -> list[str]:
        if any(PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts for name in files):
            raise ValueError("names a file outside the folder")
        return files


class Ledger:
    """A name enters the ledger before its file is written, so an interrupted command still knows its own.

    `files` are relative to the folder. `finished` says that they are the whole result of one command.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.folder = path, path.parent
        try:
            stored = _Stored.model_validate_json(path.read_bytes())
        except FileNotFoundError:
            stored = _Stored()
        except ValidationError:
            raise InputError(f"{path} is damaged or from a newer Polarflow: choose another --out") from None
        self.files, self.finished = set(stored.files), stored.finished

    def refuse_foreign(self, names: Iterable[str]) -> None:
        """Raise `InputError` if a file that we did not write has one of these names."""
        for name in sorted(set(names) - self.files):
            if (path := self.folder / name).exists() or path.is_symlink():
                raise InputError(
                    f"{path} is in the way, and Polarflow did not write it: move it, or choose another --out"
                )

    def reserve(self, names: Iterable[str]) -> None:
        """Make these names ours, unless a file that we did not write has one of them."""
        names = set(names)
        self.refuse_foreign(names)
        self.files |= names
        self.save()

    def write(self, contents: Mapping[str, str | bytes]) -> None:
        """Write files, each whole or not at all, and none if another's file is in the way."""
        self.reserve(contents)
        for name, content in contents.items():
            write_atomically(self.folder / name, content)

    def remove(self, names: Iterable[str]) -> None:
        """Remove those of the files that are ours, and the subfolders that this empties."""
        for name in self.files & set(names):
            (self.folder / name).unlink(missing_ok=True)
            for parent in PurePosixPath(name).parents[:-1]:
                with suppress(OSError):  # Not empty.
                    (self.folder / parent).rmdir()
            self.files.remove(name)
        self.save()

    def save(self) -> None:
        stored = _Stored(finished=self.finished, files=sorted(self.files))
        write_atomically(self.path, stored.model_dump_json(indent=1))


@contextmanager
def hold(lock_file: Path, holder: str) -> Iterator[None]:
    """Keep other commands of one kind out of a folder. The lock dies with this process."""
    from filelock import FileLock, Timeout

    lock, folder = FileLock(lock_file, timeout=_LOCK_SECONDS), lock_file.parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise FolderInUse(
            f"another {holder} is using {folder}: wait for it, or choose another --out"
        ) from None
    except (FileExistsError, NotADirectoryError):
        raise InputError(f"{folder} cannot be the output folder: a file is in the way") from None
    except PermissionError:
        raise InputError(f"{folder} cannot be the output folder: no permission to write there") from None
    try:
        yield
    finally:
        lock.release()
