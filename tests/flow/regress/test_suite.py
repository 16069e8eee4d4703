"""`sc regress` on the real tools, with regressions planted in the design."""

import json
import shutil
from xml.etree import ElementTree

import pytest

from reports import read_metrics

SUITE = "baseline: baseline.json\ndesigns:\n  - {config: tiny.yaml, to: synth, set: {%s}}\n%s"


@pytest.fixture(scope="module")
def measured(sc, pdk_root, quick_design, step_cache, tmp_path_factory):
    """A folder with a design and its baseline."""
    folder = tmp_path_factory.mktemp("suite")
    (folder / "tiny.yaml").write_text(quick_design.read_text().replace("interval: 2", "interval: 4"))
    (folder / "suite.yaml").write_text(SUITE % ("", ""))
    absent = sc("regress", "suite.yaml", cwd=folder)
    assert absent.returncode == 2
    assert "--update" in absent.stderr
    done = sc("regress", "suite.yaml", "--update", "--cache", step_cache, cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


@pytest.fixture
def regress(sc, measured, step_cache, tmp_path):
    shutil.copytree(measured, tmp_path, dirs_exist_ok=True, symlinks=True)

    def run(changes="", *options, more=""):
        (tmp_path / "suite.yaml").write_text(SUITE % (changes, more))
        done = sc("regress", "suite.yaml", "--cache", step_cache, *options, cwd=tmp_path)
        assert "Traceback" not in done.stderr
        return done

    return run


def said(done, start):
    return [
        line.strip().removeprefix(start)
        for line in done.stdout.splitlines()
        if line.strip().startswith(start)
    ]


def test_an_unchanged_design_passes_and_every_output_is_written(regress, tmp_path):
    done, out = regress(), tmp_path / "build/suite"
    assert done.returncode == 0
    assert "tiny: passed\nPASSED: 1 of 1" in done.stdout
    runs = [json.loads(line) for line in (out / "history.jsonl").read_text().splitlines()]
    assert [run["updated"] for run in runs] == [True, False]
    assert "| energy per bit |" in (out / "summary.md").read_text()
    assert ElementTree.parse(out / "junit.xml").getroot().get("failures") == "0"
    assert (out / "trends.png").read_bytes().startswith(b"\x89PNG")
    assert '"/' not in (tmp_path / "baseline.json").read_text()


def test_wider_words_fail_on_area_until_the_baseline_is_updated(regress, tmp_path):
    done = regress("decoder.quantization: 6.5.0")
    assert done.returncode == 1
    assert said(done, "regressed: cell area")
    setting, rtl = said(done, "differs in ")
    assert (setting, rtl[:9]) == ("the configuration: decoder.quantization 4.3.0 -> 6.5.0", "the RTL: ")
    assert said(done, "first shows in step ")[0].startswith("generate (register_bits")
    old = json.loads((tmp_path / "baseline.json").read_text())["designs"]["tiny"]["area"]["by_kind_mm2"]
    new = read_metrics(tmp_path / "build/suite/designs/tiny").area.by_kind_mm2
    grown = max(new, key=lambda kind: new[kind] - old.get(kind, 0))
    assert said(done, "area by kind of block: ")[0].startswith(f"{grown} +")
    failure = ElementTree.parse(tmp_path / "build/suite/junit.xml").find(".//failure")
    assert "cell area" in failure.get("message")

    updated = regress("decoder.quantization: 6.5.0", "--update")
    assert updated.returncode == 0
    assert said(updated, "regressed: cell area") == said(done, "regressed: cell area")
    back = regress(more="tolerances: {fer_percent: 100}")  # Narrower words decode worse.
    assert back.returncode == 0
    assert said(back, "improved: cell area")


def test_clock_gating_off_fails_on_energy_alone(regress):
    # The multiplexers that replace the gates cost area and time too, which these tolerances let through.
    done = regress("physical.clock_gating: off", more="tolerances: {area_percent: 100, slack_percent: 20}")
    assert done.returncode == 1
    assert [line.split(" (")[0] for line in said(done, "regressed: ")] == ["energy per bit"]
    assert said(done, "differs in ") == ["the configuration: physical.clock_gating true -> false"]
    assert said(done, "first shows in step ")[0].startswith("synthesis")
    assert said(done, "energy by kind of block: ")[0].startswith("registers +")


def test_a_figure_that_is_no_longer_measured_fails(regress, tmp_path):
    path = tmp_path / "baseline.json"
    path.write_text(path.read_text().replace('"wirelength_m": null', '"wirelength_m": 0.01'))
    done = regress()
    assert done.returncode == 1
    assert said(done, "missing: wire length")


def test_a_failing_run_fails_the_suite_and_never_enters_the_baseline(regress, tmp_path):
    before = (tmp_path / "baseline.json").read_bytes()
    for options in ((), ("--update",)):
        done = regress("physical.clock_mhz: 2000", *options)
        assert done.returncode == 1
        assert "physical.clock_mhz" in said(done, "the run failed: ")[0]
    assert "the baseline was not updated" in done.stdout
    assert (tmp_path / "baseline.json").read_bytes() == before


def test_a_ruined_decoder_fails_although_it_saves_energy(regress, tmp_path):
    stored = json.loads((tmp_path / "baseline.json").read_text())["designs"]["tiny"]["error_rate"]
    assert stored["frame_errors"] == 4000 and 0.005 < stored["fer"] < 0.03
    done = regress("decoder.llr_step: 20", more="tolerances: {slack_percent: 20}")
    assert done.returncode == 1
    assert said(done, "improved: energy per bit")
    assert [line.split(" (")[0] for line in said(done, "regressed: ")] == ["frame error rate"]
    assert f"at {stored['ebn0_db']:g} dB" in done.stdout


def test_a_kinder_channel_is_no_gain(regress):
    done = regress("power.ebn0_db: 12")
    assert done.returncode == 1
    assert said(done, "not comparable: ") == ["power.ebn0_db was 4 dB and is 12 dB; see --update"]
