"""The Fast-SSC-List decoder, in floating point or bit for bit as the hardware computes it.

The rules, which docs/error-rates.md gives in full:

- The LLRs of a repeated position are added in the order sent, and each sum is saturated to Qc bits.
- A punctured position has an LLR of zero. A shortened one's exceeds any other, in every node that it reaches.
- F is sign * sign * min. G is b + (1 - 2 beta) a, saturated symmetrically to Qi bits.
- A node with bits of its own gets the result of its F or G saturated symmetrically to those.
- Each fork sorts exact candidate metrics stably by (metric, source path's rank, candidate number),
  keeps L, subtracts the best, and only then saturates to Qi + 1 bits.
- A path whose metric has then reached the path threshold is dropped, and has no candidates from there on.
- A leaf that does not fork gives each path one candidate: its hard decisions, with the parity mended if SPC.
- Of equal magnitudes in a leaf, the one with the lower bit-reversed index is the less reliable.
- The output is the first path whose CRC holds, or else the best.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from polar.code import Bits, transform_columns
from polar.errors import InputError
from polar.positions import bit_reversal
from polar.spec import DecoderSpec
from polar.tree import Kind, Node, decoder_tree

if TYPE_CHECKING:
    from polar.list_kernel import Workspace

LANES = 128
"""Frames decoded side by side: enough to fill the SIMD loops, few enough to stay in the cache."""

# No sum of n LLRs this large overflows a float32.
_LARGEST_FLOAT = 1e30


class Decoded(NamedTuple):
    codewords: Bits
    """[frames, n]"""
    messages: Bits
    """[frames, k]"""
    crc_ok: NDArray[np.bool_]
    """[frames]; all true for a code without a CRC."""


def decode(spec: DecoderSpec, llrs: ArrayLike) -> Decoded:
    """Decode llrs[frames, transmitted], positive for bit 0. They and the codewords are in the port's order.

    With a quantization they are whole numbers, as on the hardware's port, and are clamped to
    +-(2^(Qc-1) - 1). Without, they are rounded to float32.
    """
    values, length = np.asarray(llrs), spec.code.transmitted
    if values.ndim != 2 or values.shape[1] != length or values.dtype.kind not in "iuf":
        raise InputError(f"LLRs must be numbers of shape (frames, {length}), got {values.shape}")
    values = values.astype(np.float64)
    if spec.quantization:
        if (values != np.rint(values)).any():
            raise InputError(f"a {spec.quantization} decoder takes whole numbers: quantize the LLRs first")
        values = values.clip(-spec.quantization.channel_max, spec.quantization.channel_max)
    elif not (np.abs(values) <= _LARGEST_FLOAT).all():
        raise InputError(f"LLRs must be finite and within +-{_LARGEST_FLOAT:g}")
    if spec.port_order != "natural":
        values = values.take(np.argsort(spec.llr_positions()), 1)
    codewords, messages, crc_ok = decode_columns(spec, values.T.astype(np.float32))
    codewords = codewords.take(spec.codeword_positions(), 0)
    return Decoded(np.ascontiguousarray(codewords.T), np.ascontiguousarray(messages.T), crc_ok)


def decode_columns(spec: DecoderSpec, llrs: NDArray[np.float32]) -> tuple[Bits, Bits, NDArray[np.bool_]]:
    """As `decode`, with a frame in each column, in natural order, and LLRs that are known to be in range."""
    code, frames = spec.code, llrs.shape[1]
    codewords = np.empty((code.n, frames), np.uint8)
    crc_ok = np.ones(frames, np.bool_)

    def unfrozen_bits(words: Bits) -> Bits:
        return (words if code.systematic else transform_columns(words))[code.information_array]

    for lanes, paths, memory in _passes(spec, llrs):
        used = lanes.stop - lanes.start
        ranked = memory.bits[:paths, :, :used]
        codewords[:, lanes] = ranked[0]
        if code.crc:
            found = np.zeros(used, np.bool_)
            for words, metric in zip(ranked, memory.metric[:, :used], strict=False):
                bits = unfrozen_bits(words)
                holds = (code.crc.checksum_columns(bits[: code.k]) == bits[code.k :]).all(axis=0)
                holds &= np.isfinite(metric)
                np.copyto(codewords[:, lanes], words, where=holds & ~found)
                found |= holds
                if found.all():
                    break
            crc_ok[lanes] = found
    return codewords, unfrozen_bits(codewords)[: code.k], crc_ok


def llrs_computed(spec: DecoderSpec, llrs: NDArray[np.float32]) -> int:
    """How many LLRs F and G compute for the frames in these columns, less those of dropped paths."""
    return sum(int(memory.work[: lanes.stop - lanes.start].sum()) for lanes, _, memory in _passes(spec, llrs))


def _passes(spec: DecoderSpec, llrs: NDArray[np.float32]) -> Iterator[tuple[slice, int, "Workspace"]]:
    """For each group of frames: its columns, the number of paths, and the memory that holds them."""
    from polar.list_kernel import Workspace, decode_lanes

    llrs = _recovered(spec, llrs)
    n, frames = llrs.shape
    metric_max = spec.quantization.metric_max if spec.quantization else np.inf
    metric_limits = float(metric_max), float(spec.path_threshold or np.inf)
    tables = _tables(spec)
    memory = Workspace.allocate(spec.list_size, n, min(frames, LANES), tables[1].dtype)
    for first in range(0, frames, LANES):
        used = min(frames - first, LANES)
        lanes = slice(first, first + used)
        memory.llr[0, n:, used:] = 0  # a leaf at the root leaves its marks behind
        memory.llr[0, n:, :used] = llrs[:, lanes]
        yield lanes, decode_lanes(*tables, metric_limits, tuple(memory)), memory


def _recovered(spec: DecoderSpec, llrs: NDArray[np.float32]) -> NDArray[np.float32]:
    """The LLRs of the codeword's positions, with zero for those that were not sent."""
    if not (matching := spec.code.rate_matching):
        return llrs
    limit = spec.quantization.channel_max if spec.quantization else np.inf
    sums = np.zeros((spec.code.n, llrs.shape[1]), np.float32)
    for places in matching.rounds:
        positions = list(places)
        sums[positions] = (sums[positions] + llrs[list(places.values())]).clip(-limit, limit)
    return sums


@lru_cache(maxsize=512)
def _tables(spec: DecoderSpec) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    from polar import list_kernel as kernel

    leaves = {
        Kind.RATE0: kernel.RATE0,
        Kind.RATE1: kernel.RATE1,
        Kind.REPETITION: kernel.REPETITION,
        Kind.SPC: kernel.SPC,
    }
    plain = {Kind.RATE1: kernel.PLAIN_RATE1, Kind.SPC: kernel.PLAIN_SPC}
    is_short = spec.quantization and spec.quantization.internal < 8  # The sum of two LLRs then fits a byte.

    matching = spec.code.rate_matching
    known = sorted(set(range(spec.code.n)) - set(matching.sent)) if matching and matching.shortened else []

    def walk(node: Node, depth: int) -> Iterator[tuple[float, ...]]:
        place = node.start, node.length, depth
        for position in known[bisect_left(known, node.start) : bisect_left(known, node.start + node.length)]:
            yield kernel.KNOWN, position - node.start, node.length, depth, spec.llr_max(node.name)
        if node.left is None or node.right is None:
            yield (
                (plain if node.name in spec.no_fork else leaves)[node.kind],
                *place,
                127 if is_short else np.inf,
            )
        else:
            yield kernel.F, *place, spec.llr_max(node.left.name)
            yield from walk(node.left, depth + 1)
            yield kernel.G, *place, spec.llr_max(node.right.name)
            yield from walk(node.right, depth + 1)
            yield kernel.COMBINE, *place, 0

    rows = np.array(list(walk(decoder_tree(spec.code, spec.max_node), 0)))
    return (
        rows[:, :4].astype(np.int64),
        rows[:, 4].astype(np.int8 if is_short else np.float32),
        np.array(bit_reversal(spec.code.n), np.uint32),
    )
