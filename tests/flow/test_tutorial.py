"""The commands of docs/tutorial.md, run as they stand."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path


def test_the_tutorial_leads_from_a_frozen_set_to_a_smaller_layout_and_a_table(
    outside_tools, pdk_root, repository, tmp_path
):
    page = (repository / "docs/tutorial.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

    named = re.findall(r"`((?:plain|search|tuned|report)/[^`]*)`", page)
    assert named and [name for name in named if not (tmp_path / name).exists()] == []
    plain, tuned = (json.loads((tmp_path / name / "metrics.json").read_text()) for name in ("plain", "tuned"))
    assert (tuned["stage"], tuned["signoff"]["equivalent"]) == ("route", True)
    assert tuned["area"]["kge"] < plain["area"]["kge"]
    assert tuned["decoder"]["lossy"]["loss_high_db"] <= 0.1
    with (tmp_path / "report/table.csv").open() as table:
        head = next(csv.reader(table))
    assert [label for cell in head for label in ("Plain", "Tuned") if label in cell] == ["Plain", "Tuned"]
