"""Bisection for the highest value that passes."""

from collections.abc import Callable


def highest_passing(
    passes: Callable[[float], bool], low: float, high: float, resolution: float
) -> float | None:
    """A value that was seen to pass and is `high` or within `resolution` of one that was seen to fail.

    None if `low` fails. Layout is not monotonic, so some higher value may pass too.
    """
    if not passes(low):
        return None
    if passes(high):
        return high
    while high - low > resolution:
        middle = float(f"{(low + high) / 2:.6g}")
        if not low < middle < high:
            break
        low, high = (middle, high) if passes(middle) else (low, middle)
    return low
