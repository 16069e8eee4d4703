import pytest
from hypothesis import given
from hypothesis import strategies as st

from flow.signoff.deck import resolve

NAMES = st.sampled_from("ABC")
# A block is a line of text, or (directive, name, blocks if so, blocks if not).
BLOCKS = st.recursive(
    st.lists(st.sampled_from(["width", "# remark", "#iffy", " A"]), max_size=2),
    lambda inner: st.lists(st.tuples(st.sampled_from(["ifdef", "ifndef"]), NAMES, inner, inner), max_size=2),
    max_leaves=8,
)


def written(blocks):
    for block in blocks:
        if isinstance(block, str):
            yield block
        else:
            yield from [
                f"#{block[0]} {block[1]}",
                *written(block[2]),
                "#else (x)",
                *written(block[3]),
                "#endif",
            ]


def meant(blocks, defined):
    for block in blocks:
        if isinstance(block, str):
            yield block
        else:
            yield from meant(block[2 if (block[1] in defined) != (block[0] == "ifndef") else 3], defined)


@given(BLOCKS, st.sets(NAMES))
def test_nested_conditions_keep_the_lines_that_they_mean(blocks, defined):
    assert resolve("\n".join(written(blocks)), defined, {}) == "\n".join(meant(blocks, defined))


def test_brackets_definitions_and_whole_words():
    text = (
        "#ifdef (A)\n#undef A\nNAME NAMES\n#else\n#define B\n#endif\n#ifdef A\na\n#endif\n#ifdef B\nb\n#endif"
    )
    assert resolve(text, ["A"], {"NAME": r"x\1"}) == r"x\1 NAMES"


@pytest.mark.parametrize(
    "line", ["#else", "#endif", "#include more", "#ifdef A || B", "#define A 1", "#ifdef"]
)
def test_what_cannot_be_resolved_is_refused_with_its_line(line):
    with pytest.raises(ValueError, match="line 2"):
        resolve(f"tech\n{line}\n", [], {})
