"""The compiled Fast-SSC-List decoder. `polar.decoder` is its interface and states its rules.

An LLR is a sign and a magnitude. Magnitudes are bytes where the sum of two fits one, and else float32, which
holds every 16-bit word exactly. So one kernel serves fixed and floating point.
"""

import inspect
from collections.abc import Callable, Sequence
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from polar import jit, simd, simd_llvm
from polar.leaves import KINDS
from polar.paths import Leaf, Paths, decision, fields, g
from polar.simd import (
    LANES,
    Rows,
    either,
    like,
    load,
    low_bits,
    minimum,
    part,
    pick,
    pick_bits,
    store,
    top_bits,
    where,
)
from polarflow_io import digest

F, G, COMBINE, DROP, KNOWN, ERASED, SHRINK, FIRST_LEAF = range(8)
"""The operations. From FIRST_LEAF on they are the kinds of leaf."""

STEP = np.dtype(
    [
        ("operation", "i8"),
        ("start", "i8"),  # of the node; for KNOWN and ERASED, of one LLR within it
        ("length", "i8"),
        ("depth", "i8"),
        ("limit", "f8"),  # what the result is saturated to; for SHRINK, how many paths stay
        ("shift", "i8"),  # the low bits to DROP; for a leaf, all that were dropped above it
        ("forks", "i8"),
        ("option", "i8"),
    ]
)


class Program(NamedTuple):
    steps: Rows
    orders: Rows
    """From entry n on, the bit reversal of n."""
    sent: Rows
    """The position of each LLR that comes in. It is inverted (~) where that position has come before."""
    channel_max: float
    list_size: int


class Memory(NamedTuple):
    """The rows of a node's LLRs are those from its length up to twice that.

    Each has an entry for each path.
    """

    magnitudes: Rows
    signs: Rows
    bits: Rows
    """The partial sums; in the end, the ranked codewords."""
    words: Rows
    left_origins: Rows
    """For each depth of the tree, the origin that the left child left."""
    counts: Rows
    """For each depth, how many paths entered the node, and how many left its left child."""
    paths: Rows
    """One `Paths`."""

    @classmethod
    def allocate(cls, n: int, size: int, magnitude: str, metric: str) -> "Memory":
        return cls(
            _aligned((2 * n, size, LANES), magnitude),
            np.zeros((2 * n, size), np.int64),
            np.zeros((n, size), np.int64),
            np.zeros((2, n, size), np.int64),
            np.zeros((n.bit_length(), size, LANES), np.uint8),
            np.zeros((n.bit_length(), 2), np.int64),
            _aligned((1,), fields(magnitude, metric)),
        )


def _aligned(shape: tuple[int, ...], dtype: Any) -> Rows:
    """Zeros, with no vector across two lines of the cache."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + LANES, np.uint8)
    return raw[-raw.ctypes.data % LANES :][:size].view(dtype).reshape(shape)


@part
def _receive(memory: Memory, program: Program, llrs: Rows, flips: Rows) -> None:
    n = len(memory.bits)
    magnitudes, signs = memory.magnitudes[n:], memory.signs[n:]
    for place, position in enumerate(program.sent):
        llr, row = load(llrs[place]), max(position, ~position)
        sign, magnitude = top_bits(llr) ^ flips[row], low_bits(llr)
        if position < 0:
            sign, magnitude = g(signs[row, 0], load(magnitudes[row, 0]), sign, magnitude)
            magnitude = minimum(magnitude, program.channel_max)
        signs[row, 0] = sign
        store(magnitudes[row, 0], magnitude)


@part
def _thirds(rows: Rows, half: int) -> tuple[Rows, Rows, Rows]:
    """A child's rows, and the two halves of its parent's.

    Loops from zero over these need no check of the index.
    """
    return rows[half:], rows[2 * half :], rows[3 * half :]


@part
def _f(magnitudes: Rows, signs: Rows, step: Any, count: int) -> None:
    half, limit = step.length // 2, like(magnitudes, step.limit)
    out, a, b = _thirds(magnitudes, half)
    out_signs, a_signs, b_signs = _thirds(signs, half)
    for p in range(count):
        for i in range(half):
            store(out[i, p], minimum(minimum(load(a[i, p]), load(b[i, p])), limit))
            out_signs[i, p] = a_signs[i, p] ^ b_signs[i, p]


@part
def _g(magnitudes: Rows, signs: Rows, bits: Rows, step: Any, paths: Paths, entered: int) -> None:
    half, limit = step.length // 2, like(magnitudes, step.limit)
    out, a, b = _thirds(magnitudes, half)
    out_signs, a_signs, b_signs = _thirds(signs, half)
    for p in range(paths.count):
        origin = load(paths.origin[p])
        if entered <= 2:  # The usual case, with its one selection taken out of the loop.
            q, is_q = int(entered == 2), origin == 1
            for i in range(half):
                sign, magnitude = g(
                    either(is_q, a_signs[i, q], a_signs[i, 0]) ^ bits[i, p],
                    where(is_q, load(a[i, q]), load(a[i, 0])),
                    either(is_q, b_signs[i, q], b_signs[i, 0]),
                    where(is_q, load(b[i, q]), load(b[i, 0])),
                )
                store(out[i, p], minimum(magnitude, limit))
                out_signs[i, p] = sign
            continue
        for i in range(half):
            sign, magnitude = g(
                pick_bits(a_signs[i], origin, entered) ^ bits[i, p],
                pick(a[i], origin, entered),
                pick_bits(b_signs[i], origin, entered),
                pick(b[i], origin, entered),
            )
            store(out[i, p], minimum(magnitude, limit))
            out_signs[i, p] = sign


@part
def _drop(magnitudes: Rows, shift: int, count: int) -> None:
    for p in range(count):
        for i in range(len(magnitudes)):
            store(magnitudes[i, p], load(magnitudes[i, p]) >> shift)


@part
def _combine(bits: Rows, spare: Rows, left_origin: Rows, half: int, paths: Paths, left_count: int) -> None:
    right, count = bits[half:], paths.count
    if count == 2 and left_count == 2:  # The usual case needs no spare rows.
        first, second = load(paths.origin[0]) == 1, load(paths.origin[1]) == 1
        for i in range(half):
            zero, one = bits[i, 0], bits[i, 1]
            bits[i, 0] = right[i, 0] ^ either(first, one, zero)
            bits[i, 1] = right[i, 1] ^ either(second, one, zero)
        for p, is_one in enumerate((first, second)):
            store(paths.origin[p], where(is_one, load(left_origin[1]), load(left_origin[0])))
        return
    for p in range(count):
        origin = load(paths.origin[p])
        for source in range(left_count):
            is_source, others = origin == source, spare if source else right
            for i in range(half):
                spare[i, p] = others[i, p] ^ bits[i, source] & is_source
        store(paths.origin[p], pick(left_origin, origin, left_count))
    for p in range(count):
        for i in range(half):
            bits[i, p] = spare[i, p]


def _dispatch(kernels: Sequence[Callable[[Paths, Leaf], None]]) -> Callable[[int, Paths, Leaf], None]:
    """A function that calls one of the kernels by its number."""
    first = kernels[0]
    others = _dispatch(kernels[1:]) if kernels[1:] else part(lambda kind, paths, leaf: None)

    @part
    def decode_leaf(kind: int, paths: Paths, leaf: Leaf) -> None:
        if kind == 0:
            first(paths, leaf)
        else:
            others(kind - 1, paths, leaf)

    return decode_leaf


_decode_leaf = _dispatch([kind.decode for kind in KINDS.values()])


@part
def _leaf(memory: Memory, orders: Rows, step: Any, paths: Paths) -> None:
    rows, bits = slice(step.length, 2 * step.length), memory.bits[step.start : step.start + step.length]
    magnitudes, signs = memory.magnitudes[rows], memory.signs[rows]
    for p in range(paths.count):
        store(paths.origin[p], p)
        for i in range(0 if paths.zero_keeps_sign else step.length):
            signs[i, p] = decision(paths, signs[i, p], load(magnitudes[i, p]))
    paths.scale = 1 << step.shift
    forks = min(step.forks, paths.size - 1)
    leaf = Leaf(magnitudes, signs, bits, memory.words, orders[rows], paths.count, forks, step.option)
    _decode_leaf(step.operation - FIRST_LEAF, paths, leaf)


@part
def _run(memory: Memory, program: Program, work: Rows) -> None:
    """`work` gets how many LLRs F and G compute for paths that are not dropped."""
    paths, magnitudes, signs = memory.paths[0], memory.magnitudes, memory.signs
    paths.size, paths.count, paths.is_unsorted = program.list_size, min(program.list_size, 1), 0
    store(paths.metrics[0], 0)
    computed = like(work, 0)
    for step in program.steps:
        operation, half, counts = step.operation, step.length // 2, memory.counts[step.depth]
        for p in range(paths.count if operation <= G else 0):
            computed = where(load(paths.metrics[p]) < inf, computed + half, computed)
        if operation == F:
            counts[0] = paths.count
            _f(magnitudes, signs, step, paths.count)
        elif operation == G:
            counts[1] = paths.count
            _g(magnitudes, signs, memory.bits[step.start :], step, paths, counts[0])
            for p in range(paths.count):
                store(memory.left_origins[step.depth, p], load(paths.origin[p]))
        elif operation == COMBINE:
            left_origin = memory.left_origins[step.depth]
            _combine(memory.bits[step.start :], memory.words[0], left_origin, half, paths, counts[1])
        elif operation == DROP:
            _drop(magnitudes[half : 2 * half], step.shift, paths.count)
        elif operation in (KNOWN, ERASED):
            for p in range(paths.count):
                store(magnitudes[step.length + step.start, p], step.limit if operation == KNOWN else 0.0)
                signs[step.length + step.start, p] = 0
        elif operation == SHRINK:
            paths.size = int(step.limit)
            paths.count = min(paths.count, paths.size)
        else:
            _leaf(memory, program.orders, step, paths)
    store(work, computed)


def _compile() -> Callable[..., int]:
    jit.register(simd.PARTS)
    # Numba's cache only watches this file, and what the function closes over.
    files = {Path(simd_llvm.__file__), *(Path(inspect.getfile(each)) for each in simd.PARTS)}
    version = int(digest.of_value([*KINDS, *sorted(map(digest.of_file, files))])[:15], 16)

    def decode(
        program: tuple[Any, ...],
        memory: tuple[Any, ...],
        llrs: Rows,
        flips: Rows,
        words: Rows,
        live: Rows,
        work: Rows,
    ) -> int:
        """Decode llrs[group, place, lane], each negated where flips[position, group] says. Returns the paths.

        It writes words[path, position, group] and live[path, group] for as many paths as those have room for.
        """
        own, _ = Memory(*memory), version
        paths = own.paths[0]
        for group in range(len(llrs)):
            _receive(own, Program(*program), llrs[group], flips[:, group])
            _run(own, Program(*program), work[group])
            for p in range(min(paths.count, len(words))):
                live[p, group] = load(paths.metrics[p]) < inf
                for i in range(len(own.bits)):
                    words[p, i, group] = own.bits[i, p]
        return int(paths.count)

    return jit.compiled(decode)


decode_groups = _compile()
