"""An unchanged run starts no scheduler and draws nothing, and any change ends that."""

import shutil

import pytest

from flow import api
from flow.run import design as run_design
from reports.figures import gallery


@pytest.fixture
def calls(monkeypatch):
    """The costly things that runs have done."""
    seen = []

    def watch(module, name):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *arguments: seen.append(name) or real(*arguments))

    watch(run_design, "run_plan")
    watch(gallery, "with_figures")
    return seen


@pytest.fixture
def run(tiny_design, calls, tmp_path):
    def run(*settings, to="verify", report=False, **options):
        calls.clear()
        design = api.load_design(tiny_design, settings, to=to)
        metrics = api.run(design, tmp_path / "out", threads=1, report=report, **options)
        return [step.name for step in metrics.provenance.steps if not step.reused]

    return run


def test_it_gives_the_same_results_at_once(run, calls, warm_cache, record, tmp_path):
    def results():
        files = [path for path in (tmp_path / "out").glob("[rl]*/*") if path.name != "index.html"]
        return record(tmp_path / "out") | {"provenance": None}, {path: path.read_bytes() for path in files}

    run(to="route", report=True, shared_cache=warm_cache)
    first = results()
    assert calls == ["run_plan", "with_figures"] and any(path.name == "layout.png" for path in first[1])
    assert run(to="route", report=True, shared_cache=warm_cache) == []
    assert calls == [] and results() == first


def test_any_change_brings_the_scheduler_back(outside_tools, run, calls, tmp_path):
    work = tmp_path / "out/work"
    top = work / "tiny/job0/generate/0/outputs/rtl/tiny.sv"
    assert run() == ["generate", "lint", "cocotb"]
    text = top.read_text()
    assert (run(), calls) == ([], [])

    top.unlink()  # The cache keeps its own copy.
    top.write_text("// edited")
    assert (run(), calls) == ([], ["run_plan"])
    assert (tmp_path / "out/rtl/tiny.sv").read_text() == text

    top.write_text("// edited")  # Now it does not.
    assert run() == ["generate"]
    top.with_name("stray.sv").touch()
    assert (run(), calls) == ([], ["run_plan"])
    assert run("verification.seed=2") == ["cocotb"]
    shutil.rmtree(work / "cache/lint")
    assert run("verification.seed=2") == ["lint"]


def test_figures_are_drawn_again_when_what_they_show_changes(run, calls, sc, tiny_design, tmp_path):
    def drawn(*settings):
        run(*settings, to="rtl", report=True)
        return "with_figures" in calls

    assert drawn() and not drawn()
    (tmp_path / "out/work/figures.json").write_text("{")
    assert drawn()
    assert sc("fer", tiny_design, "--ebn0", "0:1:1", "--out", tmp_path / "out").returncode == 0
    assert drawn() and (tmp_path / "out/report/error_rates.png").exists()
    assert drawn("code.k=5")
