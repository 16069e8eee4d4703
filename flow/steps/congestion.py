"""The map of routing demand, counted from the global routes: OpenROAD's own map cannot be read from Tcl."""

from collections.abc import Mapping
from pathlib import Path


def track_use(routes: Path, router: Mapping[str, float], export: Mapping[str, float]) -> list[list[float]]:
    """For each tile, bottom row first: its wires over the mean supply of tracks, in its busier direction."""
    import numpy as np

    columns, rows = (
        max(1, int(export[f"die_{side}_um"] / router["tile_um"])) for side in ("width", "height")
    )
    with routes.open() as lines:
        # A segment is `x y layer x y layer`. One that changes layer is a via.
        segments = (w for w in map(str.split, lines) if len(w) == 6 and w[2] == w[5])
        ends = np.fromiter((int(w[i]) for w in segments for i in (0, 1, 3, 4)), np.int64).reshape(-1, 2, 2)
    tiles = np.minimum(ends // round(router["tile_um"] * export["units_per_um"]), (columns - 1, rows - 1))
    use = np.zeros((rows, columns))
    for axis, supply in ((1, router["horizontal_tracks"]), (0, router["vertical_tracks"])):
        steps = np.zeros((rows, columns))
        along = tiles[tiles[:, 0, axis] == tiles[:, 1, axis]]
        for (x, y), step in ((along.min(axis=1).T, 1), (along.max(axis=1).T, -1)):
            np.add.at(steps, (y, x), step)
        use = np.maximum(use, steps.cumsum(axis=axis) * rows * columns / supply)
    return [[float(tile) for tile in row] for row in use.round(2)]
