"""The YAML reader, on a model of its own."""

import pickle
from contextlib import suppress
from pathlib import Path
from typing import Literal

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from polarflow_io.documents import Document, DocumentError, Place, Section, read_model
from polarflow_io.documents.syntax import MAX_BYTES, MAX_DEPTH, MAX_VALUES, parse
from polarflow_io.errors import InputError


class Part(Section):
    count: int = 1
    weight: float = 1.0


class Thing(Section):
    name: str = ""
    colour: Literal["red", "green"] = "red"
    enabled: bool = True
    first: Part = Part()
    second: Part = Part()
    weights: tuple[float, ...] = ()
    limit: int | None = 3
    path: Path | None = None


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "thing.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_model(path, Thing)

    return read


def from_text(text):
    root, problems = parse(text, Place("text", Path()))
    return Document(root, tuple(problems)).validate(Thing)


CLEAN = "name: a  # r\u00e9sum\u00e9\nfirst:\n  count: 10\n  weight: 0.5\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("r\u00e9sum\u00e9", "\u043a\u043e\u0434").encode("cp1251"),
        CLEAN.replace("r\u00e9sum\u00e9", "\u6975\u6027").encode("shift_jis"),
        CLEAN.replace("r\u00e9sum\u00e9", "and so on\u2026").encode("cp1252"),
        CLEAN.replace("  ", "\u00a0\u00a0").replace("a\u00a0\u00a0#", "a #"),
        CLEAN.replace("10", "010").replace("0.5", "5e-1"),
        CLEAN.replace("10", '"10"').replace("0.5", ".5"),
        CLEAN.replace("10", "0xA").replace("\n", " \t\n"),
        CLEAN.replace("10", "1e1").rstrip(),
        f"---\n{CLEAN}...\n",
        "x-part: &part {count: 10, weight: 7}\nname: a\nfirst: {<<: *part, weight: 0.5}\n",
        '{"name": "a", "first": {"count": 10, "weight": 0.5}}',
    ],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, content):
    assert read(content) == Thing(name="a", first=Part(count=10, weight=0.5))


def test_values_take_their_settings_type_and_not_yamls_guess(read):
    thing = read("name: no\ncolour: GREEN\nenabled: Off\nlimit: None\nweights: 2\n")
    assert thing == Thing(name="no", colour="green", enabled=False, limit=None, weights=(2.0,))
    assert read("name: 1.10").name == "1.10"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: a\nname: b", "line 2: name is a duplicate key; it is already set on line 1"),
        ("first:\n  cuont: 2", "line 2: first.cuont is an unknown key; did you mean count?"),
        ("weight: 2", "line 1: weight is an unknown key here; did you mean first.weight or second.weight?"),
        ("first:\n\tcount: 2", "line 2: count is indented with a tab"),
        ("first:\n  weight: 0,5", "line 2: first.weight must be a number, got 0,5 with a decimal comma"),
        ("first: {weight: 0,5}", "line 1: first.weight must be a number, got 0,5 with a decimal comma"),
        ("weights: [0,5, 0,6]", "line 1: weights seems to use decimal commas"),
        ("limit: 1.000", "line 1: limit must be a whole number with no thousands separator"),
        ("limit: 1,000", "line 1: limit must be a whole number with no decimal comma or thousands"),
        ("limit: 2.5", "line 1: limit must be a whole number, got 2.5"),
        ("limit: true", "line 1: limit must be a whole number, got 'true'"),
        ("first: {weight: 5 kg}", "write it with no unit"),
        ("first: {weight: .nan}", "first.weight must be a number"),
        ("first: {weight: 1e999}", "first.weight must be a finite number"),
        ("colour: gren", "colour must be one of red, green, got 'gren'; did you mean green?"),
        ("colour:", "line 1: colour has no value"),
        ("name: [a]", "name must be a single value, got a list"),
        ("name: !!python/name:os.getcwd a", "has the tag"),
        ("name: *nowhere", "no &nowhere ends above it"),
        ("weights: &loop [*loop]", "no &loop ends above it"),
        ("name: a\n---\nname: b", "line 3: a second document starts here"),
        ("name: a\nweights: [1, 2\n", "that starts on line 2"),
        ("- a", "the file must be a mapping"),
        ("limit: 2\nname: M\u00fcller".encode("gbk"), "line 2: name has letters in an unknown code page"),
    ],
)
def test_a_mistake_is_refused_with_its_line_key_and_rule(read, text, message):
    with pytest.raises(DocumentError) as refused:
        read(text)
    assert message in str(refused.value)
    assert "thing.yaml" in str(refused.value)
    assert len(refused.value.problems) == 1


def test_all_mistakes_come_at_once_in_the_order_of_the_file(read):
    with pytest.raises(DocumentError) as refused:
        read("colour: blue\nfirst:\n\tcount: 1\nsecnod: {weight: 1,5}\ncolour: red\n")
    problems = pickle.loads(pickle.dumps(refused.value)).problems
    assert [problem.place.line for problem in problems] == [1, 3, 4, 4, 5]


ALIASES = "x-0: &a0 [1, 1]\n" + "".join(f"x-{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 12))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        pytest.param("#" * (MAX_BYTES + 1), MAX_BYTES, id="bytes"),
        pytest.param("name: " + "[" * 100_000, MAX_DEPTH, id="nesting"),
        pytest.param("weights: [" + "1, " * MAX_VALUES + "]", MAX_VALUES, id="values"),
        pytest.param(ALIASES, MAX_VALUES, id="aliases"),
    ],
)
def test_input_past_a_limit_is_refused_and_the_limit_named(read, text, limit):
    with pytest.raises(InputError, match=f"limit of {limit:,} "):
        read(text)


def test_paths_start_from_the_file_but_from_the_working_folder_in_an_assignment(tmp_path, monkeypatch):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/thing.yaml").write_text("path: data\\a b.txt")
    monkeypatch.chdir(tmp_path)
    document = Document.read("sub/thing.yaml")
    assert document.validate(Thing).path == tmp_path / "sub/data/a b.txt"
    assert document.with_assignment("path=c #1.txt").validate(Thing).path == tmp_path / "c #1.txt"


def test_an_assignment_does_not_reach_through_an_alias(tmp_path):
    (tmp_path / "thing.yaml").write_text("first: &part {count: 2}\nsecond: *part")
    thing = Document.read(tmp_path / "thing.yaml").with_assignment("second.count=5").validate(Thing)
    assert (thing.first.count, thing.second.count) == (2, 5)


@given(
    st.fixed_dictionaries(
        {
            "name": st.text(st.characters(categories=["L", "N", "P", "S"]), max_size=12),
            "first": st.fixed_dictionaries(
                {"count": st.integers(), "weight": st.floats(allow_nan=False, allow_infinity=False)}
            ),
            "weights": st.lists(st.floats(-1e9, 1e9), max_size=4),
            "enabled": st.booleans(),
        }
    ),
    st.booleans(),
)
def test_what_pyyaml_writes_is_read_back(data, flow_style):
    assert from_text(yaml.safe_dump(data, default_flow_style=flow_style)) == Thing(**data)


PIECES = [
    *"{}[],:#&*!|>'\"-?\t\n \x07\u2028",
    "first",
    "count",
    "weights",
    "path",
    "<<",
    ": ",
    "1",
    "0,5",
    "a",
]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=14).map("".join), min_size=20, max_size=20))
def test_no_text_raises_anything_but_a_document_error(texts):
    for text in texts:
        with suppress(DocumentError):
            assert isinstance(from_text(text), Thing)
