"""The Python interface, as docs/api.md shows it."""

import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from flow import api
from polarflow_io import digest


def test_the_documented_example_runs(outside_tools, repository, tmp_path):
    example = re.search("```python\n(.*?)```", (repository / "docs/api.md").read_text(), re.DOTALL)[1]
    (tmp_path / "design.yaml").write_text("{name: example, code: {n: 8, k: 4}}")
    done = subprocess.run([sys.executable, "-c", example], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("True 0 ")
    assert digest.of_path(tmp_path / "rtl") == digest.of_path(tmp_path / "build/example/rtl")


def test_every_public_name_is_documented(repository):
    page = (repository / "docs/api.md").read_text()
    assert [name for name in api.__all__ if f"`{name}" not in page] == []


def test_threads_share_a_cache_and_compute_a_step_once(outside_tools, tiny_design, tmp_path, capfd):
    design = api.load_design(tiny_design)

    def run(name):
        return api.run(
            design, tmp_path / name, to="rtl", shared_cache=tmp_path / "c", quiet=True, report=False
        )

    with ThreadPoolExecutor() as pool:
        results = list(pool.map(run, "ab"))
    assert sorted(result.provenance.steps[0].reused for result in results) == [False, True]
    assert api.read_metrics(tmp_path / "a") == results[0]
    assert capfd.readouterr() == ("", "")
    saved = api.load_design(tmp_path / "a/work/design.yaml")
    assert saved == api.load_design(tiny_design, to="rtl")


def test_stop_ends_the_run_and_its_tools(tiny_design, hanging_tool, tmp_path, monkeypatch):
    for name, value in hanging_tool.env.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(api.FlowError, match="stopped"):
        api.run(api.load_design(tiny_design), tmp_path / "out", to="verify", stop=hanging_tool.started)
    hanging_tool.assert_none_survive()


@pytest.mark.parametrize(
    ("settings", "options", "message"),
    [
        ([], {"to": "tapeout"}, "to"),
        ([], {"threads": 0}, "threads"),
        (["decoder.list_size=32"], {}, "list_size"),
    ],
)
def test_what_cannot_run_is_refused(tiny_design, tmp_path, settings, options, message):
    design = api.load_design(tiny_design, settings, hardware=False)
    with pytest.raises(api.ConfigError, match=message):
        api.run(design, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_errors_cross_between_processes(tmp_path):
    for error in (
        api.StepFailed("power", "no", tmp_path / "log"),
        api.BeyondLimit("placement", "no", tmp_path),
        api.FolderInUse("busy"),
    ):
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_a_fingerprint_follows_the_settings_and_loads_nothing_heavy(outside_tools, tiny_design):
    script = (
        "import sys; from flow import api\n"
        "print(api.fingerprint(api.load_design(sys.argv[1], to='verify')))\n"
        "assert not {'siliconcompiler', 'numba', 'matplotlib'} & sys.modules.keys()"
    )
    theirs = subprocess.check_output([sys.executable, "-P", "-c", script, tiny_design], text=True).strip()
    assert api.fingerprint(api.load_design(tiny_design, to="verify")) == theirs
    assert api.fingerprint(api.load_design(tiny_design, ["verification.seed=2"], to="verify")) != theirs


def test_the_estimate_grows_with_the_stage_and_the_code(repository):
    small, large = (repository / "flow" / name for name in ("quickstart.yaml", "decoder.yaml"))
    runs = [(small, "verify"), (small, "route"), (large, "route"), (large, "gds")]
    seconds, memory_gb = zip(*(api.estimate(api.load_design(path, to=to)) for path, to in runs), strict=True)
    assert list(seconds) == sorted(set(seconds))
    assert list(memory_gb) == sorted(memory_gb)
