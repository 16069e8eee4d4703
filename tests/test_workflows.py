"""The GitHub workflows, as far as their text goes."""

import yaml


def read(repository, name):
    return yaml.load((repository / ".github" / name).read_text(), yaml.BaseLoader)


def test_ci_runs_with_the_kits_data_from_a_cache(repository):
    *_, install, run = read(repository, "workflows/ci.yml")["jobs"]["ci"]["steps"]
    assert (install["uses"], run["run"]) == ("./.github/actions/install", ".ci/run")
    _, cache, fetch = read(repository, "actions/install/action.yml")["runs"]["steps"]
    folder = cache["with"]["path"]
    assert "pdk_configs/built_in/*.sha256" in cache["with"]["key"]
    assert f".ci/fetch-pdks {folder}\n" in fetch["run"] and f'SC_PDK_ROOT=$PWD/{folder}"' in fetch["run"]


def test_both_suites_are_scheduled(repository):
    workflow = read(repository, "workflows/regress.yml")
    nightly, weekly = (entry["cron"] for entry in workflow["on"]["schedule"])
    assert nightly.endswith("* * *") and weekly.endswith("* * 0")
    assert f"== '{weekly}' && 'weekly' || 'nightly'" in workflow["env"]["SUITE"]
    assert {"run": '.venv/bin/sc regress "flow/$SUITE.yaml"'} in workflow["jobs"]["regress"]["steps"]
    guard = {"if": "${{ !cancelled() && env.SUITE == 'weekly' }}", "run": "make check-published"}
    assert guard in workflow["jobs"]["regress"]["steps"]
