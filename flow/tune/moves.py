"""The settings that the search can try: channel words to start from, and steps towards a leaner decoder."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from polar import DecoderSpec, Quantization, noise_sigma
from polar.tree import Node, decoder_tree

_THRESHOLDS = (3, 4, 5, 6, 7, 8, 10, 12, 15, 23, 31, 63)
_STEPS = tuple(eighths / 8 * 2.0**power for power in range(-8, 8) for eighths in (8, 9, 10, 12, 14))
# In standard deviations of the channel's LLR. Beyond these, a word wastes its bits or loses tenths of a dB.
_STEP_RANGE, _FULL_SCALE_RANGE = (0.02, 1.0), (1.0, 5.0)


class Move(NamedTuple):
    """Gives a node `value` bits. With no node, `value` is the path threshold."""

    node: str | None
    value: int


def channel_words(reference: DecoderSpec, ebn0_db: float) -> list[DecoderSpec]:
    """The reference with no lossy setting but its channel word: first its own, then others as wide or less."""
    words, code = reference.quantization, reference.code
    assert words is not None
    spread = 2 / noise_sigma(ebn0_db, code.k / code.n)
    others = [
        Quantization(words.internal, bits, 0, step)
        for bits in range(2, words.channel + 1)
        for step in _STEPS
        if _STEP_RANGE[0] <= step / spread <= _STEP_RANGE[1]
        and _FULL_SCALE_RANGE[0] <= ((1 << bits - 1) - 1) * step / spread <= _FULL_SCALE_RANGE[1]
        and (bits, step) != (words.channel, words.llr_step)
    ]
    return [
        replace(reference, quantization=each, node_bits=(), path_threshold=None) for each in (words, *others)
    ]


def moves(spec: DecoderSpec) -> list[Move]:
    """A bit less at each node, and each lower threshold."""
    assert spec.quantization is not None
    found = [Move(name, bound.bit_length()) for name, bound, _ in _bounds(spec) if bound > 1]
    if spec.list_size > 1:
        present = spec.path_threshold or spec.quantization.metric_max
        found += [Move(None, value) for value in _THRESHOLDS if value < present]
    return found


def moved(spec: DecoderSpec, chosen: Iterable[Move]) -> DecoderSpec:
    """After the moves, less the widths that a narrower node above has made idle."""
    bits, threshold = dict(spec.node_bits), spec.path_threshold
    for node, value in chosen:
        if node is None:
            threshold = min(value, threshold or value)
        else:
            bits[node] = value
    spec = replace(spec, node_bits=tuple(bits.items()), path_threshold=threshold)
    kept = [(name, bits[name]) for name, bound, natural in _bounds(spec) if name in bits and bound < natural]
    return replace(spec, node_bits=tuple(sorted(kept)))


def _bounds(spec: DecoderSpec) -> Iterator[tuple[str, int, int]]:
    """For each node under the root: its name, its largest LLR, and what that would be with no width of its own."""
    words = spec.quantization
    assert words is not None

    def under(node: Node, bound: int) -> Iterator[tuple[str, int, int]]:
        for child, natural in ((node.left, bound), (node.right, min(2 * bound, words.internal_max))):
            if child is not None:
                own = min(natural, int(spec.llr_max(child.name)))
                yield child.name, own, natural
                yield from under(child, own)

    return under(decoder_tree(spec.code, spec.max_node), words.channel_max)
