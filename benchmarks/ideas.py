"""What each idea is worth, as a table, from the two points of a sweep that differ in that idea alone.

sc sweep flow/examples/ideas.yaml --out build/ideas
python benchmarks/ideas.py build/ideas/sweep.csv
"""

import csv
import sys
from collections.abc import Sequence
from pathlib import Path

from flow.config import Design
from flow.config.sweep import load_sweep
from rtl_gen import IDEAS

SWEEP = Path(__file__).resolve().parents[1] / "flow/examples/ideas.yaml"
NEEDS = {"cut_search": "chaining", "inverting_selection": "sign_magnitude"}
SETTINGS = ("latches", "node_bits", "path_threshold", "no_fork")
ALL_IDEAS = (*IDEAS, "max_node", "channel word", *SETTINGS)
COLUMNS = ("kge", "pj_per_bit", "latency_cycles")


def ideas_of(design: Design) -> set[str]:
    """Those that take effect."""
    decoder = design.decoder
    found = {idea for idea in IDEAS if not {idea, NEEDS.get(idea)} & set(decoder.without)}
    found |= {name for name in SETTINGS if getattr(decoder, name)}
    found |= {"max_node"} if decoder.max_node.spc is None else set()
    return found | ({"channel word"} if decoder.llr_step else set())


def pairs(designs: Sequence[Design]) -> dict[str, tuple[int, int]]:
    """For each idea, the first point with it that has a twin without it, and that twin."""
    sets = [ideas_of(design) for design in designs]
    return {
        idea: next(
            (at, sets.index(own - {idea}))
            for at, own in enumerate(sets)
            if idea in own and own - {idea} in sets
        )
        for idea in ALL_IDEAS
    }


def main(results: Path) -> None:
    designs = [point.design for point in load_sweep(SWEEP)[1]]
    rows = list(csv.DictReader(results.read_text("utf-8").splitlines()))
    if len(rows) != len(designs):
        sys.exit(f"{results} is not from {SWEEP}")
    print("| Without | kGE | pJ/bit | Latency | Against | Area | Energy |\n|---|--:|--:|--:|---|--:|--:|")
    for idea, (having, lacking) in {"nothing": (0, 0), **pairs(designs)}.items():
        if failed := [at + 1 for at in (having, lacking) if rows[at]["passed"] != "true"]:
            print(f"| {idea} | point {failed[0]} did not pass |")
            continue
        before, (kge, energy, latency) = (
            [float(rows[at][key]) for key in COLUMNS] for at in (having, lacking)
        )
        against = " and ".join(sorted(ideas_of(designs[0]) - ideas_of(designs[having]))) or "nothing"
        changes = f"{kge / before[0] - 1:+.1%} | {energy / before[1] - 1:+.1%}"
        print(f"| {idea} | {kge:.1f} | {energy:.2f} | {latency:.0f} | {against} | {changes} |")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
