"""Hypothesis strategies that the tests of several packages share."""

from dataclasses import replace

from hypothesis import strategies as st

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
