"""The compiled Fast-SSC-List decoder. `polar.decoder` is its interface and states its rules.

Frames are decoded side by side. The last axis of every array is the lane, one a frame, and inner
loops run over it without branches, so that they become SIMD code.

One kernel serves fixed and floating point: float32 holds every 16-bit LLR exactly and float64 every
sum of them, so only the saturation limits differ. Short words are held in int8, which is twice as fast.
Numba widens all integer arithmetic, so results are cast back to keep the SIMD lanes narrow.

Paths are never copied when the list is sorted. Each node leaves `origin`, which names for each
surviving path the path that it came from on entry to the node, and G and Combine select through it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from polar.jit import compiled, inner

Array = NDArray[Any]

F, G, COMBINE, RATE0, RATE1, REPETITION, SPC, PLAIN_RATE1, PLAIN_SPC, KNOWN = range(10)


@inner
def _f(llr: Array, half: int, paths: int, limit: Any) -> None:
    word = llr.dtype.type
    for p in range(paths):
        for i in range(half):
            for w in range(llr.shape[2]):
                a, b = llr[p, 2 * half + i, w], llr[p, 3 * half + i, w]
                value = max(min(a, b), word(-max(a, b)))  # equals sign * sign * min
                llr[p, half + i, w] = min(max(value, word(-limit)), limit)


@inner
def _g(llr: Array, bits: Array, origin: Array, start: int, half: int, paths: int, limit: Any) -> None:
    word = llr.dtype.type
    for p in range(paths):
        for q in range(paths):
            for i in range(half):
                for w in range(llr.shape[2]):
                    a, b = llr[q, 2 * half + i, w], llr[q, 3 * half + i, w]
                    value = min(
                        max(word(b - a) if bits[p, start + i, w] else word(b + a), word(-limit)), limit
                    )
                    old = llr[p, half + i, w]
                    llr[p, half + i, w] = value if origin[p, w] == q else old


@inner
def _select(target: Array, source: Array, origin: Array, start: int, length: int, paths: int) -> None:
    """target[p] ^= source[origin[p]], over rows start.. of target and rows 0.. of source."""
    for p in range(paths):
        for q in range(paths):
            for i in range(length):
                for w in range(target.shape[2]):
                    target[p, start + i, w] ^= source[q, i, w] & (origin[p, w] == q)


@inner
def _combine(bits: Array, spare: Array, origin: Array, start: int, half: int, paths: int) -> None:
    for p in range(paths):
        for i in range(half):
            for w in range(bits.shape[2]):
                spare[p, i, w] = bits[p, start + i, w]
                bits[p, start + i, w] = bits[p, start + half + i, w]
    _select(bits, spare, origin, start, half, paths)


@inner
def _sort(
    candidates: Array, count: int, metric: Array, choice: Array, rank: Array, limits: tuple[float, float]
) -> int:
    """Keep the best candidates, stably; normalise, then drop or saturate. Returns how many were kept.

    A dropped path keeps its place in the arrays, with an infinite metric.
    """
    lanes, (limit, threshold) = metric.shape[1], limits
    for c in range(count):
        for w in range(lanes):
            rank[c, w] = c
    for c in range(count):
        for d in range(c):
            for w in range(lanes):
                overtakes = candidates[c, w] < candidates[d, w]
                rank[c, w] -= overtakes
                rank[d, w] += overtakes
    for c in range(count):
        for w in range(lanes):
            choice[rank[c, w], w] = c
    kept = min(count, metric.shape[0])
    for p in range(kept):
        for w in range(lanes):
            behind = candidates[choice[p, w], w] - candidates[choice[0, w], w]
            metric[p, w] = min(behind, limit) if behind < threshold else np.inf
    return kept


@inner
def _constant_candidates(llr: Array, metric: Array, out: Array, length: int, paths: int, each: int) -> None:
    """Metrics of the all-zeros word and, if `each` is 2, of the all-ones word."""
    for p in range(paths):
        for bit in range(each):
            c, sign = each * p + bit, 2.0 * bit - 1.0
            for w in range(llr.shape[2]):
                out[c, w] = metric[p, w]
            for i in range(length):
                for w in range(llr.shape[2]):
                    out[c, w] += max(sign * llr[p, length + i, w], 0.0)


@inner
def _hard_decisions(llr: Array, hard: Array, parity: Array, length: int, paths: int) -> None:
    """Also replaces the leaf's LLRs, which nothing else reads, by their magnitudes."""
    for p in range(paths):
        for w in range(llr.shape[2]):
            parity[p, w] = 0
        for i in range(length):
            for w in range(llr.shape[2]):
                value = llr[p, length + i, w]
                hard[p, i, w] = value < 0
                parity[p, w] ^= value < 0
                llr[p, length + i, w] = abs(value)


@inner
def _least_reliable(
    llr: Array, least: Array, where: Array, reversal: Array, length: int, paths: int, count: int, taken: Any
) -> None:
    """The `count` smallest magnitudes of each path, ties going to the lower bit-reversed index.

    `taken` is larger than any magnitude.
    """
    lanes, stride = llr.shape[2], len(reversal) // length
    for p in range(paths):
        for t in range(count):
            for w in range(lanes):
                least[p, t, w] = np.inf
            for j in range(length):
                i = reversal[j * stride]
                for w in range(lanes):
                    value, best, index = llr[p, length + i, w], least[p, t, w], where[p, t, w]
                    where[p, t, w] = i if value < best else index
                    least[p, t, w] = min(value, best)
            if t + 1 < count:
                for w in range(lanes):
                    llr[p, length + where[p, t, w], w] = taken


@inner
def _flip_candidates(
    least: Array, metric: Array, state: Array, out: Array, t: int, paths: int, spc: bool
) -> None:
    """Metrics of keeping and of flipping each path's t-th least reliable bit, counted from 0."""
    for p in range(paths):
        for w in range(metric.shape[1]):
            source = state[p, w] >> 32
            keep = metric[p, w]
            flip = keep + least[source, t, w]
            if spc:
                odd, smallest = state[p, w] & 1, least[source, 0, w]
                if t == 1:
                    keep += odd * smallest
                    flip += (1 - odd) * smallest
                else:
                    flip += (1 - 2 * odd) * smallest
            out[2 * p, w], out[2 * p + 1, w] = keep, flip


class Workspace(NamedTuple):
    """The decoder's memory, made once for many frames. The first axis is the path or candidate."""

    bits: Array  # partial sums; in the end, the ranked codewords
    llr: Array  # a node of some length has rows length to 2 * length
    spare: Array
    least: Array  # a leaf's smallest magnitudes, and where they are
    where: Array
    metric: Array
    candidates: Array
    rank: Array
    choice: Array  # the candidate at each rank
    origin: Array
    left_origin: Array  # the origin that the left child left, for each depth of the tree
    parity: Array
    # Within a leaf: the path's origin from bit 32 up, and bit t set to flip its t-th least reliable
    # bit. In an SPC leaf bit 0 is thus the parity g.
    state: Array
    forked: Array
    work: Array  # how many LLRs F and G have computed for paths that are not dropped

    @classmethod
    def allocate(cls, size: int, n: int, lanes: int, dtype: Any) -> "Workspace":
        return cls(
            bits=np.zeros((size, n, lanes), np.uint8),
            llr=np.zeros((size, 2 * n, lanes), dtype),
            spare=np.zeros((size, n, lanes), np.uint8),
            least=np.zeros((size, size, lanes), np.float32),
            where=np.zeros((size, size, lanes), np.uint32),
            metric=np.zeros((size, lanes), np.float64),
            candidates=np.zeros((2 * size, lanes), np.float64),
            rank=np.zeros((2 * size, lanes), np.uint32),
            choice=np.zeros((2 * size, lanes), np.uint32),
            origin=np.zeros((size, lanes), np.uint8),
            left_origin=np.zeros((n.bit_length(), size, lanes), np.uint8),
            parity=np.zeros((size, lanes), np.uint8),
            state=np.zeros((size, lanes), np.int64),
            forked=np.zeros((size, lanes), np.int64),
            work=np.zeros(lanes, np.int64),
        )


@compiled
def decode_lanes(
    program: Array,
    llr_limits: Array,
    reversal: Array,
    metric_limits: tuple[float, float],
    memory: tuple[Array, ...],
) -> int:
    """Decode the LLRs in llr[0, n:] into the ranked list in `bits`. Returns the number of paths.

    `program` has rows of (operation, start, length, depth), and `llr_limits` what each F and G saturates
    to, or for a leaf a value above any LLR. KNOWN gives that limit to one LLR of a node, which `start`
    counts from the node's first. `metric_limits` are the largest metric and the least one that drops a path.
    `memory` is a Workspace as a plain tuple.
    """
    bits, llr, spare, least, where, metric, candidates, rank, choice = memory[:9]
    origin, left_origin, parity, state, forked, work = memory[9:]
    size, lanes = metric.shape
    for w in range(lanes):
        metric[0, w], work[w] = 0, 0
    paths = min(size, 1)  # not a literal, which would have every function compiled twice

    for step in range(len(program)):
        operation, start, length = program[step, 0], program[step, 1], program[step, 2]
        depth, half = program[step, 3], length // 2
        for p in range(paths if operation in (F, G) else 0):
            for w in range(lanes):
                work[w] += half if metric[p, w] < np.inf else 0
        if operation == F:
            _f(llr, half, paths, llr_limits[step])
        elif operation == G:
            _g(llr, bits, origin, start, half, paths, llr_limits[step])
            for p in range(paths):
                for w in range(lanes):
                    left_origin[depth, p, w] = origin[p, w]
        elif operation == KNOWN:
            for p in range(paths):
                for w in range(lanes):
                    llr[p, length + start, w] = llr_limits[step]
        elif operation == COMBINE:
            _combine(bits, spare, origin, start, half, paths)
            for p in range(paths):
                for w in range(lanes):
                    origin[p, w] = left_origin[depth, origin[p, w], w]
        elif operation in (RATE0, REPETITION):
            forks = int(operation == REPETITION)
            _constant_candidates(llr, metric, candidates, length, paths, 1 + forks)
            paths = _sort(candidates, paths << forks, metric, choice, rank, metric_limits)
            for p in range(paths):
                for w in range(lanes):
                    origin[p, w] = choice[p, w] >> forks
                for i in range(length):
                    for w in range(lanes):
                        bits[p, start + i, w] = choice[p, w] & forks
        else:
            spc = int(operation in (SPC, PLAIN_SPC))
            count = last = min(size - 1 + spc, length)
            if operation in (PLAIN_RATE1, PLAIN_SPC):
                # An SPC leaf still sorts once, for its parity's cost, and drops its infinite flip.
                count, last = spc, min(2 * spc, last)
                for p in range(paths if last > count else 0):
                    for w in range(lanes):
                        least[p, 1, w] = np.inf
            _hard_decisions(llr, spare, parity, length, paths)
            _least_reliable(llr, least, where, reversal, length, paths, count, llr_limits[step])
            for p in range(paths):
                for w in range(lanes):
                    state[p, w] = p << 32 | parity[p, w] & spc
            for t in range(spc, last):
                _flip_candidates(least, metric, state, candidates, t, paths, spc == 1)
                paths = _sort(candidates, 2 * paths, metric, choice, rank, metric_limits)
                for p in range(paths):
                    for w in range(lanes):
                        c = choice[p, w]
                        forked[p, w] = state[c >> 1, w] ^ (c & 1) * (1 << t | spc)
                state, forked = forked, state
            for p in range(paths):
                for w in range(lanes):
                    origin[p, w] = state[p, w] >> 32
                for i in range(length):
                    for w in range(lanes):
                        bits[p, start + i, w] = 0
                for t in range(count):
                    for w in range(lanes):
                        bits[p, start + where[origin[p, w], t, w], w] ^= state[p, w] >> t & 1
            _select(bits, spare, origin, start, length, paths)
    return paths
