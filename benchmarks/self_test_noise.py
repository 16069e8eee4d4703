"""How far a self-test's error rate lies from the Gaussian channel's: python benchmarks/self_test_noise.py

The two channels differ only in how likely each word is. So both rates are sums over the same wrong frames,
each weighted by its probability. Those frames are drawn from a noisier channel, to reach very low rates.
"""

from pathlib import Path

import numpy as np

from flow.api import load_design
from polar import decode
from polar.interface import Interface
from polar.self_test import UNIFORM_BITS, SelfTest, channel_words, gaussian_shares

FLOW = Path(__file__).resolve().parents[1] / "flow"
# The Eb/N0 of each point, and of the frames that are drawn for it.
CASES: dict[str, dict[float, float]] = {
    "examples/tiny_tapeout.yaml": {3: 3, 6: 3, 7.5: 3, 9: 3, 10: 3},
    "decoder_joint.yaml": {4: 4, 5: 4.6},
}
SAMPLES = 200_000_000


def rates(interface: Interface, ebn0_db: float, drawn_db: float) -> tuple[float, float, float]:
    """The Gaussian channel's FER, the self-test's over that, and that ratio's standard error."""
    spec, words, random = interface.spec, channel_words(interface), np.random.default_rng(1)
    chip = SelfTest(interface, ebn0_db, 0).thresholds() / 2**UNIFORM_BITS
    exact, chip, drawn = (
        np.diff([0, *shares, 1])
        for shares in (gaussian_shares(interface, ebn0_db), chip, gaussian_shares(interface, drawn_db))
    )
    batch, weights = 4_000_000 // spec.code.transmitted, []
    for _ in range(batches := SAMPLES // 4_000_000):
        messages = random.integers(0, 2, (batch, spec.code.k), np.uint8)
        levels = np.searchsorted(drawn.cumsum()[:-1], random.random((batch, spec.code.transmitted)))
        llrs = words[levels] * (1 - 2 * spec.code.transmit(messages).astype(np.float32))
        wrong = levels[(decode(spec, llrs).messages != messages).any(axis=1)]
        weights.append([(shares / drawn)[wrong].prod(axis=1) for shares in (exact, chip)])
    gaussian, on_chip = np.concatenate(weights, axis=1)
    ratio = on_chip.sum() / gaussian.sum()
    return (
        gaussian.sum() / batches / batch,
        ratio,
        np.linalg.norm(on_chip - ratio * gaussian) / gaussian.sum(),
    )


if __name__ == "__main__":
    print("| Design | Eb/N0, dB | Gaussian FER | The self-test's, over that |\n|---|--:|--:|--:|")
    for name, points in CASES.items():
        for point in points.items():
            fer, ratio, error = rates(load_design(FLOW / name).interface(), *point)
            print(f"| {name} | {point[0]} | {fer:.1e} | {ratio:.3f} ± {error:.3f} |", flush=True)
