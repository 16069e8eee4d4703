"""Finding a leaf's least reliable bits, and flipping them."""

from polar.paths import Leaf, Paths, as_cost, follow, sort
from polar.simd import ALL, Mask, Rows, Vector, either, like, load, part, pick, store, where

Bit = tuple[Vector, Vector]
"""A magnitude, and the row that it lies in."""


@part
def weakest(paths: Paths, magnitudes: Rows, path: int, order: Rows) -> Bit:
    """Among the rows in `order`."""
    least, place = load(magnitudes[order[0], path]), like(paths.places, order[0])
    for row in order[1:]:
        value = load(magnitudes[row, path])
        is_weaker = value < least
        least, place = where(is_weaker, value, least), where(is_weaker, row, place)
    return least, place


@part
def next_weakest(magnitudes: Rows, path: int, order: Rows, last: Bit) -> Bit:
    least, place = last
    is_open, is_past = ALL, 0
    for row in order:
        value = load(magnitudes[row, path])
        is_taken = (last[0] < value) | is_past & (value == last[0])
        is_taken &= is_open | (value < least)
        least, place = where(is_taken, value, least), where(is_taken, row, place)
        is_open &= ~is_taken
        is_past |= last[1] == row
    return least, place


@part
def parity(signs: Rows, path: int, order: Rows) -> Mask:
    odd = 0
    for row in order:
        odd ^= signs[row, path]
    return odd


@part
def note_weakest(paths: Paths, leaf: Leaf, count: int) -> None:
    """Fill `paths.least` and `paths.places` for every path, and clear its `flips`."""
    for p in range(leaf.entered):
        store(paths.flips[p], 0)
        if count:
            bit = weakest(paths, leaf.magnitudes, p, leaf.order)
            for t in range(count):
                if t:
                    bit = next_weakest(leaf.magnitudes, p, leaf.order, bit)
                store(paths.least[t, p], bit[0])
                store(paths.places[t, p], bit[1])


@part
def least_of(paths: Paths, leaf: Leaf, path: int, t: int) -> Vector:
    """The t-th smallest magnitude of a path that may have forked since it was noted."""
    return pick(paths.least[t], load(paths.origin[path]), leaf.entered)


@part
def sort_flips(paths: Paths, choices: int, toggled: int) -> None:
    """Sort. A path that takes its second choice toggles these bits of its `flips`."""
    sort(paths, choices)
    follow(paths, paths.flips)
    for p in range(paths.count):
        flips = load(paths.flips[p])
        store(paths.flips[p], where(paths.second[p], flips ^ toggled, flips))


@part
def write_flipped(paths: Paths, leaf: Leaf, count: int) -> None:
    """Give each path its hard decisions, with its `flips` among the `count` weakest."""
    for p in range(paths.count):
        origin = load(paths.origin[p])
        for source in range(leaf.entered):
            is_source, others = origin == source, leaf.bits if source else leaf.signs
            for i in range(len(leaf.bits)):
                leaf.bits[i, p] = either(is_source, leaf.signs[i, source], others[i, p])
        for t in range(count):
            is_flipped = ~(load(paths.flips[p]) & (1 << t) == 0)
            if is_flipped:
                place = pick(paths.places[t], origin, leaf.entered)
                for i in range(len(leaf.bits)):
                    leaf.bits[i, p] ^= is_flipped & (place == i)


@part
def two_even_words(
    paths: Paths, magnitudes: Rows, signs: Rows, words: Rows, path: int, order: Rows
) -> tuple[Vector, Vector]:
    """Write the two best words of even weight over some rows.

    Returns the first's cost, and the second's excess.
    """
    odd = parity(signs, path, order)
    first = weakest(paths, magnitudes, path, order)
    second = next_weakest(magnitudes, path, order, first)
    for row in order:
        words[0, row, path] = signs[row, path] ^ odd & (first[1] == row)
        words[1, row, path] = words[0, row, path] ^ (first[1] == row) ^ (second[1] == row)
    least, other = as_cost(paths, first[0]), as_cost(paths, second[0])
    return where(odd, least, 0), where(odd, other - least, other + least)
