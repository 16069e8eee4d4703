"""Hypothesis strategies that the tests of several packages share."""

from dataclasses import replace

from hypothesis import strategies as st

from polar import Crc, PolarCode, RateMatching
from polar.tree import Kind, decoder_tree


@st.composite
def lossy(draw, spec):
    """The decoder with any step, node widths, path threshold and leaves that do not fork."""
    words = spec.quantization
    tree = decoder_tree(spec.code, spec.max_node)
    _, *names = (node.name for node in tree.nodes())
    forking = [leaf.name for leaf in tree.leaves() if leaf.kind in (Kind.RATE1, Kind.SPC)]
    widths = st.integers(2, min(words.internal, words.channel + 2))
    bits = draw(st.dictionaries(st.sampled_from(names), widths)) if names else {}
    return replace(
        spec,
        quantization=replace(words, step=draw(st.sampled_from([None, 0.75, 1.25]))),
        node_bits=tuple(bits.items()),
        path_threshold=draw(st.integers(1, min(words.metric_max, 17)) | st.none()),
        no_fork=tuple(name for name in forking if draw(st.integers(0, 2)) == 2),
    )


@st.composite
def rate_matched(draw):
    """A small code with any sound pattern of shortening or puncturing, and of repetition."""
    n, shortened = draw(st.sampled_from([8, 16, 32])), draw(st.booleans())
    seeds = draw(st.sets(st.sampled_from([i for i in range(n - 1) if i.bit_count() < 3]), max_size=3))
    unsent = {i for i in range(n) for seed in seeds if i & seed == i}
    unsent = {n - 1 - i for i in unsent} if shortened else unsent
    kept = sorted(set(range(n)) - unsent)
    repeated = draw(st.just([]) | st.lists(st.sampled_from(kept), max_size=n))
    order = draw(st.just(sorted(kept, key=int.bit_count)) | st.permutations(kept))
    unfrozen = draw(st.integers(1, len(kept)))
    crc = draw(st.sampled_from([None, Crc(3, 3)])) if unfrozen > 3 else None
    matching = RateMatching(tuple(draw(st.permutations(kept + repeated))), shortened)
    return PolarCode(n, (*unsent, *order[:-unfrozen]), draw(st.booleans()), crc, matching)
