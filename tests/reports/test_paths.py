from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reports.paths import shortened, without_folders


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/home/ada/my codes/set.txt", "set.txt"),
        ("/home/ada/set.txt: k/n is 1/2", "set.txt: k/n is 1/2"),
        ("cannot read '/home/ada/a.lib' (see /tmp/x/y.log).", "cannot read 'a.lib' (see y.log)."),
        ("report.peers=[/a/b.yaml,/c/d.yaml]", "report.peers=[b.yaml,d.yaml]"),
        ("export PATH=$PATH:/home/ada/bin >/home/ada/log", "export PATH=$PATH:bin >log"),
        ("from https://example.org/a/b at 2 pJ/bit / 3, pin u1/A, work/a/b.log", None),
    ],
)
def test_only_absolute_paths_are_cut(text, expected):
    assert without_folders({"key": [text, 1]}) == {"key": [expected or text, 1]}


@given(st.lists(st.text("ab é'\"[$.*(", min_size=1).filter(lambda name: name != "."), min_size=1))
def test_a_known_path_is_cut_whatever_its_folders_are_called(folders):
    path = Path("/", *folders, "set.txt")
    assert without_folders(f"see {path}: no", [path]) == "see set.txt: no"


def test_a_command_keeps_what_leads_from_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paths = [Path("../a/b.yaml"), tmp_path / "a/b.yaml", tmp_path.parent / "a/b.yaml"]
    assert list(map(shortened, paths)) == ["../a/b.yaml", "a/b.yaml", "b.yaml"]
