"""The list of paths in the kernel, and the steps that its leaves have in common.

Paths are never copied when the list is sorted. `origin` names for each path the one that it came from on
entry to the node, and G and Combine select through it. A dropped path keeps its place, with an infinite
metric.
"""

from math import inf
from typing import Any, NamedTuple

from polar.simd import (
    LANES,
    Mask,
    Rows,
    Vector,
    either,
    like,
    load,
    maximum,
    minimum,
    part,
    pick,
    pick_bits,
    store,
    where,
)

MOST_PATHS = 32
SPARE_ROWS = 16

Paths = Any
"""A record with the `fields`. Numba hands it from function to function as one pointer."""


def fields(magnitude: str, metric: str) -> list[tuple[Any, ...]]:
    """Of `Paths`, as NumPy takes them. The arguments are the types of those numbers."""
    each_path = MOST_PATHS, LANES
    return [
        ("metrics", metric, each_path),
        ("origin", "u1", each_path),
        ("source", "u1", each_path),  # where each path stood before the last sort
        ("second", "i8", (MOST_PATHS,)),  # whether it then took its second choice
        ("totals", metric, (2 * MOST_PATHS, LANES)),  # of the candidates, two a path
        ("ranks", "u1", (2 * MOST_PATHS, LANES)),
        ("followed", "u4", each_path),
        # For any leaf to use:
        ("least", metric, (MOST_PATHS, *each_path)),  # [t, path]: the t-th smallest magnitude
        ("places", "u2", (MOST_PATHS, *each_path)),  # and where it lies
        ("flips", "u4", each_path),  # bit t is set to flip that bit
        ("spare_magnitudes", magnitude, (SPARE_ROWS, 2, LANES)),
        ("spare_signs", "i8", (SPARE_ROWS, 2)),
        ("spare_words", "i8", (2, SPARE_ROWS, 2)),
        ("size", "i8"),  # how many paths a sort keeps
        ("count", "i8"),
        ("count_before", "i8"),
        ("is_unsorted", "i8"),  # a cost has been added since the last sort
        ("zero_keeps_sign", "i8"),  # a mask
        ("largest", "f8"),  # metric
        ("threshold", "f8"),
        ("scale", "f8"),  # what one count of this leaf's LLRs adds to a metric
    ]


class Leaf(NamedTuple):
    """What a leaf's kernel works on.

    The arrays have a row for each bit, and in that an entry for each path.
    """

    magnitudes: Rows
    signs: Rows
    """The hard decisions."""
    bits: Rows
    """The result: the word of each path that survives."""
    words: Rows
    """[choice, bit, path]: room for the candidates' words."""
    order: Rows
    """The rows in bit-reversed order. Of equal magnitudes, the earlier in this order is the weaker."""
    entered: int
    """How many paths came in."""
    forks: int
    """How many other words than its best a path may keep."""
    option: int


@part
def g(sign_a: Mask, a: Vector, sign_b: Mask, b: Vector) -> tuple[Mask, Vector]:
    """The sign and magnitude of a sum. A zero takes the sign of b."""
    return either(b < a, sign_a, sign_b), where(sign_a ^ sign_b, maximum(a, b) - minimum(a, b), a + b)


@part
def decision(paths: Paths, sign: Mask, magnitude: Vector) -> Mask:
    decided: Mask = sign & (paths.zero_keeps_sign | ~(magnitude == 0))
    return decided


@part
def as_cost(paths: Paths, value: Vector) -> Vector:
    """In a type that holds any sum of magnitudes."""
    return like(paths.metrics, value)


@part
def offer(paths: Paths, path: int, choice: int, cost: Vector) -> None:
    """Enter a path's first or second choice for the next sort."""
    store(paths.totals[2 * path + choice], load(paths.metrics[path]) + as_cost(paths, cost) * paths.scale)


@part
def sort(paths: Paths, choices: int) -> None:
    """Keep the best of each path's one or two choices, stably. Subtract the best, then drop or saturate."""
    if choices == 2 and paths.count == 2 and paths.size == 2:
        _sort_two_forks(paths)
    else:
        _sort_any(paths, choices)
    follow(paths, paths.origin)


@part
def _keep(paths: Paths, place: int, behind: Vector) -> None:
    store(paths.metrics[place], where(behind < paths.threshold, minimum(behind, paths.largest), inf))


@part
def _sort_two_forks(paths: Paths) -> None:
    """The usual case, as a merge of each path's two choices."""
    a, b, c, d = load(paths.totals[0]), load(paths.totals[1]), load(paths.totals[2]), load(paths.totals[3])
    b_leads, d_leads = b < a, d < c
    low, high, other_low, other_high = minimum(a, b), maximum(a, b), minimum(c, d), maximum(c, d)
    other_wins = other_low < low
    own, other = where(other_wins, low, high), where(other_wins, other_high, other_low)
    other_follows = other < own
    best, zero = minimum(low, other_low), like(paths.source, 0)
    _keep(paths, 0, best - best)
    _keep(paths, 1, minimum(own, other) - best)
    store(paths.source[0], where(other_wins, zero + 1, zero))
    store(paths.source[1], where(other_follows, zero + 1, zero))
    paths.second[0] = either(other_wins, d_leads, b_leads)
    paths.second[1] = either(other_follows, d_leads ^ other_wins, b_leads ^ ~other_wins)
    paths.count_before, paths.is_unsorted = 2, 0


@part
def _sort_any(paths: Paths, choices: int) -> None:
    step = 2 // choices
    candidates = range(0, 2 * paths.count, step)
    for c in candidates:
        total, rank = load(paths.totals[c]), like(paths.ranks, 0)
        for earlier in range(0, c, step):
            overtakes, other = total < load(paths.totals[earlier]), load(paths.ranks[earlier])
            store(paths.ranks[earlier], where(overtakes, other + 1, other))
            rank = where(overtakes, rank, rank + 1)
        store(paths.ranks[c], rank)
    paths.count_before, paths.count, paths.is_unsorted = paths.count, min(len(candidates), paths.size), 0
    best = like(paths.metrics, 0)
    for p in range(paths.count):
        total, source, second = best, like(paths.source, 0), 0
        for c in candidates:
            is_here = load(paths.ranks[c]) == p
            total, source = where(is_here, load(paths.totals[c]), total), where(is_here, c >> 1, source)
            second |= is_here & -(c & 1)
        if p == 0:
            best = total
        _keep(paths, p, total - best)
        store(paths.source[p], source)
        paths.second[p] = second


@part
def settle(paths: Paths) -> None:
    """Sort the list if a cost is still to be sorted."""
    if paths.is_unsorted:
        for p in range(paths.count):
            offer(paths, p, 0, 0)
        sort(paths, 1)


@part
def follow(paths: Paths, rows: Rows) -> None:
    """Let a value of each path follow it through the last sort."""
    for p in range(paths.count):
        store(paths.followed[p], pick(rows, load(paths.source[p]), paths.count_before))
    for p in range(paths.count):
        store(rows[p], load(paths.followed[p]))


@part
def choose(paths: Paths, leaf: Leaf, choices: int) -> None:
    """Sort what was offered, and give each survivor its word from `leaf.words`."""
    sort(paths, choices)
    for p in range(paths.count):
        origin = load(paths.origin[p])
        for i in range(len(leaf.bits)):
            first = pick_bits(leaf.words[0, i], origin, leaf.entered)
            second = pick_bits(leaf.words[choices - 1, i], origin, leaf.entered)
            leaf.bits[i, p] = either(paths.second[p], second, first)
