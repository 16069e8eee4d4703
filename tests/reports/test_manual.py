"""The examples and figures of docs/reports.md and docs/scaling.md."""

import re

from pytest import approx

from reports import write_report
from reports.anchor import anchors
from reports.peers import read_peers
from reports.scaling import METHODS, Process


def test_the_example_of_a_published_decoder(repository, tmp_path):
    text = (repository / "docs" / "reports.md").read_text("utf-8")
    (tmp_path / "mine.yaml").write_text(re.search(r"```yaml\n(.*?)```", text, re.DOTALL)[1])
    (peer,) = read_peers([tmp_path / "mine.yaml"])
    assert (peer.rate, peer.area_efficiency, peer.energy) == (0.5, 2, None)


def test_every_macro_that_is_named_exists(repository, full_report, store, asap7, tmp_path):
    write_report([store(), store(**asap7)], tmp_path, figures=False)
    defined = "".join((folder / "macros.tex").read_text() for folder in (full_report, tmp_path))
    named = set(re.findall(r"\\pf\w+", (repository / "docs" / "reports.md").read_text("utf-8")))
    assert named and not {name for name in named if f"{{{name}}}" not in defined}


def test_the_table_of_factors(repository):
    text = (repository / "docs" / "scaling.md").read_text("utf-8")
    for name, method in METHODS.items():
        row = re.search(rf"\| `{name}` \| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|", text)
        found = method.factors(Process(130, 1.8, 3.7536, 80, anchors()["sky130hd"]), Process(28, 1.1))
        assert [*map(float, row.groups())] == approx([found.area, found.delay, found.energy], rel=4e-3)
