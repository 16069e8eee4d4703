"""The loss of the tuned (512,427) decoder against `paper`, from a FER of 1e-2 to 1e-4, on new frames.

python benchmarks/tuned_loss.py
"""

import sys
from pathlib import Path

from flow.api import load_design
from flow.fer.arguments import ebn0_values
from flow.fer.session import Compute
from flow.tune.jobs import open_jobs
from flow.tune.trial import Trial, Use

FLOW = Path(__file__).resolve().parents[1] / "flow"
TARGET_DB = 0.05
SEED = 2  # The design was tuned with 1.


def main() -> int:
    paper, tuned = (load_design(FLOW / name).spec() for name in ("decoder.yaml", "decoder_tuned.yaml"))
    worst_db = 0.0
    print("| Eb/N0, dB | Frames | FER, `paper` | FER, tuned | Loss, dB |\n|--:|--:|--:|--:|--:|")
    with open_jobs(Compute()) as jobs:
        trial = Trial(jobs, paper, TARGET_DB, 20_000_000, SEED)
        for ebn0_db in ebn0_values("4.05:5.45:0.35"):
            before, after, loss = trial.measure(tuned, trial.pilot(ebn0_db), Use.CONFIRM)
            rates = f"{before.fer:.2e} | {after.fer:.2e}"
            print(f"| {ebn0_db:g} | {before.frames:,} | {rates} | {loss.value:.3f} ± {loss.margin:.3f} |")
            worst_db = max(worst_db, loss.value)
    print(f"At worst {worst_db:.3f} dB, target at most {TARGET_DB}", "MISSED" * (worst_db > TARGET_DB))
    return worst_db > TARGET_DB


if __name__ == "__main__":
    sys.exit(main())
