"""The model of `details.json`: what figures need beyond `metrics.json`, small at any design size."""

import base64
import binascii
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self

from pydantic import Field, NonNegativeInt, PositiveFloat, model_validator

from polarflow_io.files import write_atomically
from polarflow_io.records import Record, read_record
from reports.peers import Peer

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

SCHEMA = 1
DETAILS_FILE = "details.json"
LAYOUT_PIXELS = 1000  # along the longer side: 300 dpi at one column's width
MAX_GRID_SIDE = 8192


class PathPoint(Record):
    """`delay_ns` is the time since the point before. `kind` is the kind of block that holds the cell."""

    pin: str
    cell: str | None = None
    kind: str | None = None
    delay_ns: float | None = None
    arrival_ns: float


class CriticalPath(Record):
    start: str
    end: str
    slack_ns: float
    points: tuple[PathPoint, ...] = ()


class Histogram(Record):
    edges_ns: tuple[float, ...]
    counts: tuple[NonNegativeInt, ...]

    @model_validator(mode="after")
    def _edges_bound_counts(self) -> Self:
        if not self.counts or len(self.edges_ns) != len(self.counts) + 1:
            raise ValueError("needs at least one count, and one edge more than counts")
        return self

    @classmethod
    def of(cls, slacks_ns: "ArrayLike", bins: int = 40) -> Self | None:
        """Bin the endpoints' slacks, leaving out unconstrained ones. No bin straddles zero."""
        import numpy as np

        slacks = np.asarray(slacks_ns, dtype=float)
        slacks = slacks[np.abs(slacks) < 1e9]
        if not slacks.size:
            return None
        width = (max(slacks.max(), 0) - min(slacks.min(), 0)) / bins or 1e-3
        index = np.floor(slacks / width).astype(int)
        counts = np.bincount(index - index.min())
        edges = np.arange(index.min(), index.max() + 2) * width
        return cls(edges_ns=tuple(edges.tolist()), counts=tuple(counts.tolist()))


class Grid(Record):
    """A byte for each tile of a rectangle, bottom row first, deflated and in base 64."""

    width_um: PositiveFloat
    height_um: PositiveFloat
    rows: int = Field(ge=1, le=MAX_GRID_SIDE)
    columns: int = Field(ge=1, le=MAX_GRID_SIDE)
    data: str

    @model_validator(mode="after")
    def _data_fills_grid(self) -> Self:
        try:
            size = len(self._bytes())
        except (binascii.Error, zlib.error):
            raise ValueError("data is damaged") from None
        if size != self.rows * self.columns:
            raise ValueError("data does not have rows x columns bytes")
        return self

    @classmethod
    def of(cls, tiles: "NDArray[np.uint8]", width_um: float, height_um: float) -> Self:
        data = base64.b64encode(zlib.compress(tiles.tobytes())).decode()
        rows, columns = tiles.shape
        return cls(width_um=width_um, height_um=height_um, rows=rows, columns=columns, data=data)

    def tiles(self) -> "NDArray[np.uint8]":
        import numpy as np

        return np.frombuffer(self._bytes(), np.uint8).reshape(self.rows, self.columns)

    def _bytes(self) -> bytes:
        return zlib.decompressobj().decompress(base64.b64decode(self.data), self.rows * self.columns + 1)


class Layout(Record):
    """A picture of the placement. A tile holds 0 if it is empty, and i + 1 for `kinds[i]`."""

    kinds: tuple[str, ...] = Field(max_length=255)
    grid: Grid

    @classmethod
    def of(cls, die_um: Sequence[float], cells: Iterable[tuple[str, float, float, float, float]]) -> Self:
        """Draw cells `(kind, x, y, width, height)` on the die `(x0, y0, x1, y1)`, all in micrometres.

        A tile takes the kind of the cell under its centre, so each kind keeps its share of the area.
        """
        import numpy as np

        x0, y0, x1, y1 = die_um
        longer = max(x1 - x0, y1 - y0)
        columns, rows = (max(1, round(LAYOUT_PIXELS * side / longer)) for side in (x1 - x0, y1 - y0))
        per_x, per_y = columns / (x1 - x0), rows / (y1 - y0)
        tiles = np.zeros((rows, columns), np.uint8)
        codes: dict[str, int] = {}
        for kind, x, y, width, height in cells:
            left, right = (max(0, round((edge - x0) * per_x)) for edge in (x, x + width))
            bottom, top = (max(0, round((edge - y0) * per_y)) for edge in (y, y + height))
            tiles[bottom:top, left:right] = codes.setdefault(kind, len(codes) + 1)
        return cls(kinds=tuple(codes), grid=Grid.of(tiles, x1 - x0, y1 - y0))


class Congestion(Record):
    """Each routing tile's wires over the mean supply of tracks, in percent, rounded up."""

    grid: Grid

    @classmethod
    def of(cls, die_um: Sequence[float], usage: "ArrayLike") -> Self:
        """`usage[row][column]` is demand over supply, bottom row first."""
        import numpy as np

        x0, y0, x1, y1 = die_um
        percent = np.ceil(np.round(np.nan_to_num(np.asarray(usage, dtype=float), posinf=3) * 100, 6))
        return cls(grid=Grid.of(percent.clip(0, 255).astype(np.uint8), x1 - x0, y1 - y0))


class Details(Record):
    """From the last stage of the run, at its sign-off corner. `peers` are those of the user's files."""

    schema_version: int = Field(default=SCHEMA, alias="schema")
    critical_path: CriticalPath | None = None
    setup_slacks: Histogram | None = None
    layout: Layout | None = None
    congestion: Congestion | None = None
    peers: tuple[Peer, ...] = ()


def read_details(directory: Path) -> Details:
    path = directory / DETAILS_FILE
    return read_record(path, Details, SCHEMA) if path.exists() else Details()


def write_details(details: Details, directory: Path) -> Path:
    path = directory / DETAILS_FILE
    write_atomically(path, details.model_dump_json() + "\n")
    return path
