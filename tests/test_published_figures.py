"""The README, the manual and the scaling anchor are held to the baselines. `make check-published` holds
those to today's tree.
"""

import re
import runpy

import pytest

from reports.anchor import anchors

RENEW = "measure again, as docs/contributing.md says under 'The published figures'"


@pytest.fixture(scope="module")
def tables(repository):
    return runpy.run_path(str(repository / "benchmarks/tables.py"))


def stale_pages(repository, passages):
    pages = {page: (repository / page).read_text("utf-8") for page in passages}
    return [page for page, texts in passages.items() if not all(text in pages[page] for text in texts)]


@pytest.mark.parametrize(("suite", "name"), [(0, "joint"), (1, "joint_sky130hd")])
def test_the_pages_hold_the_baselines_figures_and_would_not_hold_others(repository, tables, suite, name):
    suites = tables["baselines"]()
    assert stale_pages(repository, tables["passages"](*suites)) == [], RENEW
    run = suites[suite][name]
    power = run.power.model_copy(update={"total_mw": 1.01 * run.power.total_mw})
    suites[suite][name] = run.model_copy(update={"power": power})
    assert stale_pages(repository, tables["passages"](*suites)) == ["README.md", "docs/results.md"]


def test_the_anchor_is_the_baselines_run(tables):
    stored, run = anchors()["sky130hd"], tables["baselines"]()[1]["paper_sky130hd"]
    apart = {"provenance": {"started", "machine"}}
    assert stored.model_dump(exclude=apart) == run.model_dump(
        exclude=apart | {"error_rate": True, "commits": True}
    ), RENEW


def test_the_manual_is_short_and_its_links_lead_somewhere(repository):
    pages = {
        page: page.read_text("utf-8") for page in [repository / "README.md", *repository.glob("docs/*.md")]
    }
    assert sum(len(text.split()) for page, text in pages.items() if page.stem != "configuration") <= 19_000
    for page, text in pages.items():
        for link in re.findall(r'(?:\]\(|src=")(?!https:)([^)"\s]+)', text):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.is_file(), (page.name, link)
            if anchor:
                titles = re.findall(r"(?m)^#+ (.+)", target.read_text("utf-8").lower())
                assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles], link
