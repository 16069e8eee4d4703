"""Delays of the operators in FO4, for logic mapped for area.

They are a least-squares fit to the arrival times that timing analysis gives at each block after synthesis on
sky130hd, so each is what an operator adds to a chain. Ripples overlap, which is why some ignore the width.
`wire` and `across` are what the layouts of the (512,427) decoders add, beyond LAYOUT, to wide vectors.
Those, and the sorter's ripple, are set from the worst paths alone.
"""

from math import log2

SEQUENCING = 8.0
"""Clock to output, and setup: the part of a cycle that logic cannot use."""
LAYOUT = 1.2
"""What wires and skew make of a path's delay, after repair."""

XOR = 3.0
MASK = 3.5
HARD_DECISION = 5.0
BEST_PATH = 4.5


def logic_fo4(cycle_fo4: float) -> float:
    """The depth of logic that fits in a cycle."""
    return cycle_fo4 / LAYOUT - SEQUENCING


def adder(width: int) -> float:
    return 2.25 * width


def f(width: int, sign_magnitude: bool) -> float:
    return 1 + 2.25 * width if sign_magnitude else 5.3 * width


def g(width: int, sign_magnitude: bool) -> float:
    return (3.5 if sign_magnitude else 3.1) * width


def decided_g(width: int, sign_magnitude: bool) -> float:
    return (1.5 if sign_magnitude else 2.35) * width


def saturation(sign_magnitude: bool) -> float:
    return 4.5 if sign_magnitude else 12.0


def merge(width: int, entries: int) -> float:
    """Of two ascending lists."""
    return 1 + 1.6 * width + 4.1 * log2(entries)


def spc_costs(width: int) -> float:
    return 3.4 * width


def sorter(width: int, candidates: int, kept: int, normalises: bool, metric_width: int) -> float:
    """The subtraction that normalises a wide metric is mapped to a ripple of slow majority gates."""
    ripple = 4.0 * max(0, metric_width - 4) if normalises else 0.0
    return 6.2 * log2(candidates) + 2 * log2(kept) + (2.9 if normalises else 0.5) * width + ripple


def flip(bits: int, flips: int) -> float:
    return 3.3 + 1.15 * log2(bits * flips)


def multiplexer(ways: int) -> float:
    return 2.6 + log2(ways)


def parity(bits: int) -> float:
    return 1.7 + 1.8 * log2(bits)


def crc(bits: int) -> float:
    return 2.4 * log2(bits)


def broadcast(loads: int) -> float:
    """A buffer tree to `loads` pins."""
    return 1.1 * log2(loads)


def wire(lanes: int) -> float:
    """From an operator's lane to the next operator's, which are further apart in a wide vector."""
    return 0.8 * log2(max(1, lanes / 16))


def across(lanes: int) -> float:
    """To or from all lanes of a leaf, which lie as far apart as the wide nodes that feed them."""
    return 3.0 * log2(max(1, lanes / 8))
