"""The settings that the search can try: channel words to start from, and steps towards a leaner decoder."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from polar import DecoderSpec, Quantization, noise_sigma
from polar.tree import Kind, Node, decoder_tree

_THRESHOLDS = (3, 4, 5, 6, 7, 8, 10, 12, 15, 23, 31, 63)
_STEPS = tuple(eighths / 8 * 2.0**power for power in range(-8, 8) for eighths in (8, 9, 10, 11, 12, 14))
# In standard deviations of the channel's LLR. Beyond these, a word wastes its bits or loses tenths of a dB.
_STEP_RANGE, _FULL_SCALE_RANGE = (0.02, 1.0), (1.0, 5.0)


class Move(NamedTuple):
    """Gives a node `value` bits, or with a value of 0 stops its forks. With no node, it is the threshold."""

    node: str | None
    value: int


def channel_words(reference: DecoderSpec, ebn0_db: float) -> list[DecoderSpec]:
    """The reference with no lossy setting but its channel word: its own, then others as wide or less."""
    words, code = reference.quantization, reference.code
    assert words is not None
    spread = 2 / noise_sigma(ebn0_db, code.rate)
    others = [
        Quantization(words.internal, bits, 0, step)
        for bits in range(2, words.channel + 1)
        for step in _STEPS
        if _STEP_RANGE[0] <= step / spread <= _STEP_RANGE[1]
        and _FULL_SCALE_RANGE[0] <= ((1 << bits - 1) - 1) * step / spread <= _FULL_SCALE_RANGE[1]
        and (bits, step) != (words.channel, words.llr_step)
    ]
    return [DecoderSpec(code, reference.list_size, each, reference.max_node) for each in (words, *others)]


def moves(spec: DecoderSpec) -> list[Move]:
    """A bit less at each node, no fork at each leaf, and each lower threshold."""
    assert spec.quantization is not None
    found = [Move(name, bound.bit_length()) for name, bound, _ in _bounds(spec) if bound > 1]
    if spec.list_size > 1:
        leaves = decoder_tree(spec.code, spec.max_node).leaves()
        forking = (leaf.name for leaf in leaves if leaf.kind in (Kind.RATE1, Kind.SPC))
        found += [Move(name, 0) for name in forking if name not in spec.no_fork]
        present = spec.path_threshold or spec.quantization.metric_max
        found += [Move(None, value) for value in _THRESHOLDS if value < present]
    return found


def moved(spec: DecoderSpec, chosen: Iterable[Move]) -> DecoderSpec:
    """After the moves, less the widths that a narrower node above has made idle."""
    bits, threshold, plain = dict(spec.node_bits), spec.path_threshold, set(spec.no_fork)
    for node, value in chosen:
        if node is None:
            threshold = min(value, threshold or value)
        elif value:
            bits[node] = value
        else:
            plain.add(node)
    spec = replace(
        spec, node_bits=tuple(bits.items()), path_threshold=threshold, no_fork=tuple(sorted(plain))
    )
    kept = [(name, bits[name]) for name, bound, natural in _bounds(spec) if name in bits and bound < natural]
    return replace(spec, node_bits=tuple(sorted(kept)))


def _bounds(spec: DecoderSpec) -> Iterator[tuple[str, int, int]]:
    """For each node under the root: its name, and its largest LLR with and without a width of its own."""
    words = spec.quantization
    assert words is not None

    def under(node: Node, bound: int) -> Iterator[tuple[str, int, int]]:
        for child, natural in ((node.left, bound), (node.right, min(2 * bound, words.internal_max))):
            if child is not None:
                own = min(natural, int(spec.llr_max(child.name)))
                yield child.name, own, natural
                yield from under(child, own)

    return under(decoder_tree(spec.code, spec.max_node), words.channel_max)
