"""The anchors of scaling: our own run of the paper's decoder on a kit, beside what the paper measured."""

from functools import cache
from pathlib import Path

from reports.comparable import BASIS, SAMPLE, STAGE, unlike
from reports.record import Metrics, read_metrics

FOLDER = Path(__file__).with_name("data") / "anchors"

# Giard et al., Table I and its text.
NODE_NM, SUPPLY_V = 28, 1.1
CORE_MM2, UTILIZATION, CLOCK_MHZ, PJ_PER_BIT = 0.87, 0.8, 468, 7.25


@cache
def anchors() -> dict[str | None, Metrics]:
    """By the name of their kit."""
    return {run.pdk: run for run in map(read_metrics, sorted(FOLDER.glob("*.json")))}


def lacking(run: Metrics, anchor: Metrics) -> str | None:
    """What a run lacks for its ratio to the anchor to be one of designs alone."""
    if not run.reached(anchor.stage or "route"):
        return f"stage {anchor.stage} or later"
    for condition, (_, wanted) in unlike([run, anchor], apart_from=(STAGE, *SAMPLE)).items():
        if condition is BASIS:
            return "the same kit data, tool versions and flow"
        title = condition.title
        return f"{wanted} for {title}" if title.startswith("the ") else f"the {wanted} {title}"
    return None
