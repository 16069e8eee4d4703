"""Hypothesis strategies that the tests of several packages share."""

from dataclasses import replace

from hypothesis import strategies as st

from polar.tree import decoder_tree


@st.composite
def lossy(draw, spec):
    """The decoder with any step, node widths and path threshold."""
    words = spec.quantization
    _, *names = (node.name for node in decoder_tree(spec.code, spec.max_node).nodes())
    widths = st.integers(2, min(words.internal, words.channel + 2))
    bits = draw(st.dictionaries(st.sampled_from(names), widths)) if names else {}
    return replace(
        spec,
        quantization=replace(words, step=draw(st.sampled_from([None, 0.75, 1.25]))),
        node_bits=tuple(bits.items()),
        path_threshold=draw(st.integers(1, min(words.metric_max, 17)) | st.none()),
    )
