"""The error rate of the 5G example in floating point at L=8, against Sionna's encoder and list decoder.

    pip install sionna-no-rt==2.0.1
    python benchmarks/nr_uplink.py

Each side has its own encoder and noise. Exits 1 if two 95% intervals do not meet.
From 2.1 on, Sionna forks only once in a Rate-1 node, and so makes more errors than a full list of 8.
"""

import sys
from pathlib import Path

import torch
from sionna.phy.fec.polar import Polar5GDecoder, Polar5GEncoder

from flow.api import load_design
from flow.fer import measure_curve
from polar import noise_sigma
from polar.confidence import Point, estimate
from polar.monte_carlo import Tally

DESIGN = Path(__file__).resolve().parents[1] / "flow/examples/nr_uplink.yaml"
EBN0_DB = (4.0, 5.25)
ERRORS, BATCH, LIST_SIZE = 300, 250, 8


def sionna(k: int, transmitted: int, ebn0_db: float) -> Point:
    encoder = Polar5GEncoder(k, transmitted, device="cpu")
    decoder = Polar5GDecoder(encoder, dec_type="SCL", list_size=LIST_SIZE, device="cpu")
    sigma, frames, wrong = noise_sigma(ebn0_db, k / transmitted), 0, list[int]()
    while len(wrong) < ERRORS:
        messages = torch.randint(2, (BATCH, k)).float()
        received = 2 * encoder(messages) - 1 + sigma * torch.randn(BATCH, transmitted)  # positive for bit 1
        bits = (decoder(2 * received / sigma**2) != messages).sum(dim=1)
        frames, wrong = frames + BATCH, wrong + bits[bits > 0].tolist()
    return estimate(ebn0_db, Tally(frames, len(wrong), sum(wrong), sum(bits**2 for bits in wrong)), k)


def main() -> int:
    changes = [f"decoder.list_size={LIST_SIZE}", "decoder.quantization=float"]
    spec, agree = load_design(DESIGN, changes, hardware=False).spec(), True
    torch.manual_seed(1)
    print("| Eb/N0, dB | FER, Polarflow | FER, Sionna |\n|--:|---|---|")
    for ours in measure_curve(spec, EBN0_DB, min_errors=ERRORS):
        with torch.inference_mode():
            theirs = sionna(spec.code.k, spec.code.transmitted, ours.ebn0_db)
        cells = (f"{p.fer:.2e} ({p.fer_low:.2e} to {p.fer_high:.2e})" for p in (ours, theirs))
        print(f"| {ours.ebn0_db:g} | {' | '.join(cells)} |")
        agree &= ours.fer_low <= theirs.fer_high and theirs.fer_low <= ours.fer_high
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())
