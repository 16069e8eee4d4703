"""Turns a file written by a user into text, however their editor saved it."""

import codecs
import stat
from pathlib import Path

from polarflow_io.errors import InputError

MAX_FILE_BYTES = 1 << 20

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Python's surrogateescape hands over a byte that is not UTF-8 as the character 0xDC00 + byte.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


def read_text(path: str | Path, max_bytes: int = MAX_FILE_BYTES) -> str:
    return decode_text(read_bytes(path, max_bytes), path)


def read_bytes(path: str | Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    path = Path(path)
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise InputError(f"{path}: is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{str(path)!r} is not a possible file name") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: is larger than the limit of {max_bytes:,} bytes")
    return data


def decode_text(data: bytes, path: str | Path) -> str:
    """A file's text, with newlines as LF and no byte-order mark.

    UTF-8, UTF-16 and UTF-32 are recognised. A byte that is not UTF-8 is read as Windows-1252, which
    leaves ASCII as it is under any code page.
    """
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: is not valid {error.encoding} text; save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: is not a text file; save it as plain text in UTF-8")
    # Ctrl-Z ends files from DOS tools, and files that were joined keep a mark in the middle.
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Mostly-ASCII text in unmarked UTF-16 has a zero in every other byte.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 4 and min(even, odd) <= len(data) // 40:
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    return data.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252)
