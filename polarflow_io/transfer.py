"""Downloads over HTTP, with a progress bar and retries.

urllib sends no credential of its own accord, where requests would send those in ~/.netrc.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus

from polarflow_io.errors import PolarflowError

TIMEOUT_S = 10
PAUSES_S = (1.0, 3.0)
"""Before each retry."""
_CHUNK_BYTES = 1 << 16
_MAY_PASS = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


class TransferError(PolarflowError):
    """The message names the address, and the status or the reason why there was none."""


def announce(what: str) -> None:
    """On standard error, as the output of a command may be someone's input."""
    print(f"Downloading {what}.", file=sys.stderr, flush=True)


def download(address: str, label: str) -> bytes:
    """The content at an address. A failure is tried again, unless the server says that it will last."""
    from http.client import HTTPException
    from urllib.error import HTTPError, URLError

    pauses = iter(PAUSES_S)
    with _progress_bar(label) as show:
        while True:
            try:
                return _read(address, show)
            except HTTPError as error:
                error.close()
                reason = f"HTTP {error.code} {error.reason}"
                may_pass = error.code >= HTTPStatus.INTERNAL_SERVER_ERROR or error.code in _MAY_PASS
            except (OSError, HTTPException) as error:
                reason, may_pass = str(error.reason if isinstance(error, URLError) else error), True
            if not may_pass or (pause := next(pauses, None)) is None:
                raise TransferError(f"{address} could not be downloaded ({reason})")
            time.sleep(pause)


def _read(address: str, show: Callable[[int, int | None], None]) -> bytes:
    from urllib.request import urlopen

    content = bytearray()
    with urlopen(address, timeout=TIMEOUT_S) as response:
        size = response.length
        while chunk := response.read(_CHUNK_BYTES):
            content += chunk
            show(len(content), size)
    if size is not None and len(content) < size:  # Reading in chunks does not notice.
        raise ConnectionError(f"the connection ended after {len(content)} of {size} bytes")
    return bytes(content)


@contextmanager
def _progress_bar(label: str) -> Iterator[Callable[[int, int | None], None]]:
    """In a log, a line stands for the bar."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True, highlight=False)
    if not console.is_terminal:
        console.out(f"  {label}")
        yield lambda done, size: None
        return
    name = progress.TextColumn("  {task.description}", markup=False)
    columns = (name, progress.BarColumn(), progress.DownloadColumn(), progress.TransferSpeedColumn())
    with progress.Progress(*columns, console=console) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, size: bar.update(task, completed=done, total=size)
