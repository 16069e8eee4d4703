"""The baseline, the history and the summaries."""

import json
import math
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from flow.config.suite import load_suite
from flow.errors import ConfigError
from flow.regress import history, summaries
from flow.regress.baseline import read_baseline, write_baseline
from flow.regress.trends import trend


def test_a_baseline_holds_no_folder_and_survives_an_editor(watched, tmp_path):
    path, designs = tmp_path / "baseline.json", {"a": watched()}
    write_baseline(path, designs)
    assert "/home" not in path.read_text()
    path.write_text(path.read_text().replace('"designs"', '"later": 1, "designs"'), "utf-16", newline="\r\n")
    assert read_baseline(path, required=True) == designs


def test_a_write_that_fails_leaves_the_old_baseline(watched, tmp_path, monkeypatch):
    def full_disk(path, content):
        path.write_text(content[:20].decode())
        raise OSError("No space left on device")

    (path := tmp_path / "baseline.json").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(OSError):
        write_baseline(path, {"a": watched()})
    assert [item.read_text() for item in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"schema": 1,\n<<<<<<< HEAD', "line 2 is not valid JSON"),
        ("[1]", "it has no schema number"),
        ('{"schema": 1, "designs": {"a": {}}}', "designs.a.name"),
        ('{"schema": 2}', "upgrade Polarflow"),
    ],
)
def test_a_file_that_is_no_baseline_is_refused_even_for_an_update(tmp_path, text, message):
    (tmp_path / "b.json").write_text(text)
    with pytest.raises(ConfigError, match=message):
        read_baseline(tmp_path / "b.json", required=False)


@pytest.mark.parametrize("damage", [{"fer": None}, {"fer": 0.5}, {"ebn0_db": 1e300}])
def test_a_damaged_error_rate_is_refused(watched, tmp_path, damage):
    write_baseline(path := tmp_path / "b.json", {"a": watched()})
    data = json.loads(path.read_text())
    data["designs"]["a"]["error_rate"] |= damage
    path.write_text(json.dumps(data))
    with pytest.raises(ConfigError, match=r"designs\.a\.error_rate"):
        read_baseline(path, required=True)


def test_the_history_grows_past_a_line_that_a_kill_cut_short(outside_tools, verdict, tmp_path):
    path = tmp_path / "history.jsonl"
    history.append(path, history.entry_of([verdict()], None))
    path.write_bytes(before := path.read_bytes() + b'{"schema":1,"ti')
    for area in (None, 1.25):
        history.append(path, history.entry_of([verdict({"area.cell_mm2": area})], None))
    entries, unreadable = history.read_history(path)
    assert path.read_bytes().startswith(before)
    assert ([entry.designs["a"].passed for entry in entries], unreadable) == ([True, False, False], 1)
    assert trend(entries, "a", "area.cell_mm2") == pytest.approx([0, math.nan, 25], nan_ok=True)


def test_a_file_that_is_no_history_is_not_appended_to(tmp_path):
    (tmp_path / "notes").write_text(json.dumps({"schema": 1}, indent=1))
    with pytest.raises(ConfigError, match="is not a history"):
        history.read_history(tmp_path / "notes")


def test_summaries_keep_a_tools_words_as_text(verdict):
    verdicts = [verdict(), replace(verdict(), name="b", error="<b> & | \x1b[0m\nsecond")]
    root = ElementTree.fromstring(summaries.junit("a&b", verdicts))
    assert (root.get("tests"), root.get("failures")) == ("2", "1")
    good, bad = root.iter("testcase")
    assert good.find("failure") is None
    assert "<b> & |" in bad.find("failure").get("message")
    assert "&lt;b&gt; &amp; \\|" in summaries.markdown("suite", "FAILED", verdicts, [])


@pytest.mark.parametrize(
    "name", ["flow/gds.yaml", "flow/weekly.yaml", "flow/nightly.yaml", "tests/flow/regress/ci.yaml"]
)
def test_a_shipped_baseline_has_each_of_its_suites_designs(repository, name):
    suite, cases = load_suite(repository / name)
    baseline = read_baseline(suite.baseline, required=True)
    assert list(baseline) == [case.name for case in cases]
    for case in cases:
        stored = baseline[case.name]
        assert (stored.passed, stored.stage) == (True, case.design.to)


def test_the_nightly_suite_is_broad(repository):
    designs = [case.design for case in load_suite(repository / "flow/nightly.yaml")[1]]
    assert {design.decoder.architecture for design in designs} == {"paper", "compact"}
    assert {design.physical.pdk for design in designs} == {"sky130hd", "asap7"}
    assert "gds" in {design.to for design in designs}
