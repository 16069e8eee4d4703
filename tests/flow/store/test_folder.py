"""`--out` never deletes or replaces a file that we did not write."""

import pytest

from flow.errors import ConfigError
from flow.store.folder import claim


def plant(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("mine")
    return path


def test_other_files_survive_runs_while_our_stale_ones_go(run_tiny, tmp_path):
    out = tmp_path / "out"
    names = ("notes.txt", "rtl/notes.md", "report/draft.tex", "layout/pad.gds", "previous/old.json")
    planted = [plant(out / name) for name in names]
    run_tiny("--to", "rtl", "--report")
    run_tiny("--to", "rtl", "--set", "name=other")
    assert [path.read_text() for path in planted] == ["mine"] * len(names)
    assert (out / "rtl/other.sv").exists()
    assert not (out / "rtl/tiny.sv").exists()
    assert not (out / "report/index.html").exists()


@pytest.mark.parametrize("name", ["metrics.json", "work/thesis.tex", "rtl/tiny.sv"])
def test_a_file_in_the_way_is_named_and_kept(run_tiny, tmp_path, name):
    planted = plant(tmp_path / "out" / name)
    assert "is in the way" in run_tiny("--to", "rtl", status=2).stderr
    assert planted.read_text() == "mine"


def test_a_file_cannot_be_the_folder(run_tiny, tmp_path):
    planted = plant(tmp_path / "out")
    assert "cannot be the output folder" in run_tiny("--to", "rtl", status=2).stderr
    assert planted.read_text() == "mine"


def test_an_unusable_cache_or_name_is_refused_before_anything_is_written(run_tiny, tmp_path):
    planted = plant(tmp_path / "cache")
    assert "cannot be the cache folder" in run_tiny("--to", "rtl", "--cache", planted, status=2).stderr
    assert "not UTF-8" in run_tiny("--to", "rtl", "--out", tmp_path / "caf\udce9", status=2).stderr
    assert list(tmp_path.iterdir()) == [planted]


@pytest.mark.parametrize("ledger", ['{"files": ["../outside"]}', '{"version": 2}', "{"])
def test_a_damaged_ledger_is_not_obeyed(tmp_path, ledger):
    (tmp_path / ".polarflow.json").write_text(ledger)
    with pytest.raises(ConfigError, match="damaged"), claim(tmp_path):
        pass


def test_the_last_finished_results_outlive_any_number_of_failed_runs(tmp_path):
    def run(text, finishes):
        with claim(tmp_path) as folder:
            folder.retire()
            folder.reserve(["metrics.json"])
            (tmp_path / "metrics.json").write_text(text)
            if finishes:
                folder.finish()

    for text, finishes in [("first", True), ("good", True), ("failed", False), ("failed again", False)]:
        run(text, finishes)
    assert (tmp_path / "previous/metrics.json").read_text() == "good"
