"""What each idea is worth, as a table, from the two points of a sweep that differ in that idea alone.

    sc sweep flow/examples/ideas.yaml --out build/ideas
    python benchmarks/ideas.py build/ideas/sweep.csv

An idea in brackets is missing from both points.
For another sweep than ideas.yaml, such as lean_ideas.yaml, name it after the results.
"""

import csv
import sys
from collections.abc import Sequence
from pathlib import Path

from flow.config import Design
from flow.config.sweep import load_sweep
from flow.fer.session import Compute
from flow.tune.jobs import Jobs, open_jobs
from flow.tune.trial import Trial, Use
from rtl_gen import IDEAS

SWEEP = Path(__file__).resolve().parents[1] / "flow/examples/ideas.yaml"
NEEDS = {"cut_search": "chaining", "inverting_selection": "sign_magnitude"}
SETTINGS = (
    *("latches", "node_bits", "path_threshold", "no_fork"),
    *("shared_lanes", "node_shift", "llr_sigma", "join_rate0", "shrink_list"),
)
ALL_IDEAS = (
    *IDEAS,
    "max_node",
    "channel word",
    *SETTINGS,
    "llr_format",
    "small leaves",
    "hamming",
    "frozen set",
)
COLUMNS = ("kge", "pj_per_bit", "latency_cycles")


def ideas_of(design: Design) -> set[str]:
    """Those that take effect."""
    decoder, leaves = design.decoder, {kind.name for _, kind in design.spec().tree().leaves()}
    others = {
        "max_node": decoder.max_node.spc is None,
        "channel word": decoder.llr_step,
        "llr_format": decoder.llr_format == "sign_magnitude",
        "small leaves": leaves & {"type3", "reed_muller"},
        "hamming": "hamming" in leaves,
        "frozen set": design.code.construction.changed_from,
    }
    found = {idea for idea in IDEAS if not {idea, NEEDS.get(idea)} & set(decoder.without)}
    return (
        found
        | {name for name in SETTINGS if getattr(decoder, name)}
        | {name for name in others if others[name]}
    )


def pairs(designs: Sequence[Design]) -> dict[str, tuple[int, int]]:
    """For each idea of the sweep, the first point with it that has a twin without it, and that twin."""
    sets = [ideas_of(design) for design in designs]
    found: dict[str, tuple[int, int]] = {}
    for idea in ALL_IDEAS:
        twins = [
            (at, sets.index(own - {idea}))
            for at, own in enumerate(sets)
            if idea in own and own - {idea} in sets
        ]
        found |= {idea: twins[0]} if twins else {}
    return found


def loss_db(jobs: Jobs, having: Design, lacking: Design) -> str:
    """Of leaving the idea out, at the Eb/N0 of the design's verification."""
    if having.spec() == lacking.spec():
        return "0"
    trial = Trial(jobs, having.spec(), 0.05, 20_000_000, 2, vary_code=having.code != lacking.code)
    loss = trial.measure(lacking.spec(), trial.pilot(having.verification.ebn0_db), Use.CONFIRM).loss
    return f"{loss.value:+.3f}±{loss.margin:.3f}"


def main(results: Path, sweep: Path = SWEEP) -> None:
    designs = [point.design for point in load_sweep(sweep)[1]]
    rows = list(csv.DictReader(results.read_text("utf-8").splitlines()))
    if len(rows) != len(designs):
        sys.exit(f"{results} is not from {sweep}")
    print("| Without | Area | Energy | Cycles of latency | Loss, dB |\n|---|--:|--:|--:|--:|")
    with open_jobs(Compute()) as jobs:
        for idea, (having, lacking) in pairs(designs).items():
            if failed := [at + 1 for at in (having, lacking) if rows[at]["passed"] != "true"]:
                print(f"| {idea} | point {failed[0]} did not pass |")
                continue
            before, (kge, energy, latency) = (
                [float(rows[at][key]) for key in COLUMNS] for at in (having, lacking)
            )
            absent = " and ".join(sorted(ideas_of(designs[0]) - ideas_of(designs[having])))
            name = f"{idea} ({absent})" if absent else idea
            changes = (
                f"{kge / before[0] - 1:+.1%} | {energy / before[1] - 1:+.1%} | {latency - before[2]:+.0f}"
            )
            print(f"| {name} | {changes} | {loss_db(jobs, designs[having], designs[lacking])} |")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:])) if len(sys.argv) in (2, 3) else sys.exit(__doc__)
