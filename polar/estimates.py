"""Quick estimates of the Eb/N0 at which successive cancellation reaches a FER of about 1e-2.

Each adds up the error probabilities of the unfrozen bits. That is close enough to compare two settings.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from polar.code import PolarCode
from polar.construction import ga_log_means, noise_sigma
from polar.spec import Quantization

FER = 1e-2
_RANGE_DB, _HALVINGS = (-4.0, 16.0), 10

Densities = NDArray[np.float64]
"""For each LLR, the probability of each value from the lowest to the highest, when all bits are 0."""


def required_db(fer: Callable[[float], float]) -> float:
    """By bisection, to 0.01 dB. A FER that stays too high gives the end of the range."""
    low, high = _RANGE_DB
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if fer(middle) > FER else (low, middle)
    return (low + high) / 2


def gaussian_fer(code: PolarCode, ebn0_db: float) -> float:
    """In floating point, by the Gaussian approximation. It knows no rate matching."""
    means = np.exp(ga_log_means(code.n, noise_sigma(ebn0_db, code.rate))[code.information_array])
    return sum(math.erfc(math.sqrt(mean) / 2) for mean in means.tolist()) / 2


def quantized_fer(code: PolarCode, words: Quantization, ebn0_db: float) -> float:
    """With these words and min-sum, by density evolution. Equal densities are worked out once."""
    top = words.internal_max
    densities, kinds = _channel(code, words, ebn0_db)
    kinds = kinds[None, :]
    while (half := kinds.shape[1] // 2) >= 1:
        codes = kinds[:, :half] * len(densities) + kinds[:, half:]
        pairs, kinds = np.unique(codes, return_inverse=True)
        a, b = (densities[side] for side in np.divmod(pairs, len(densities)))
        is_known = b[:, -1:] == 1
        densities = np.concatenate([_f(a, b, top), np.where(is_known, b, _sum(a, b, top))])
        kinds = np.stack([kinds.reshape(-1, half), kinds.reshape(-1, half) + len(pairs)], 1).reshape(-1, half)
    unfrozen = densities[kinds[code.information_array, 0]]
    return float(unfrozen[:, :top].sum() + unfrozen[:, top].sum() / 2)


def _channel(code: PolarCode, words: Quantization, ebn0_db: float) -> tuple[Densities, NDArray[np.int64]]:
    """The density of a position that is sent never, once, twice and so on, and how often each is."""
    top, limit, matching = words.internal_max, words.channel_max, code.rate_matching
    sigma = noise_sigma(ebn0_db, code.rate)
    mean, spread = 2 / sigma**2 / words.llr_step, 2 / sigma / words.llr_step
    below = [math.erfc((mean - value - 0.5) / spread / math.sqrt(2)) / 2 for value in range(-limit, limit)]
    once = np.diff([0, *below, 1])[None, :]
    times = np.bincount(matching.sent, minlength=code.n) if matching else np.ones(code.n, np.int64)
    sums = [once]
    while len(sums) < times.max():
        sums.append(_sum(sums[-1], once, limit))
    unsent = np.eye(1, 2 * top + 1, 2 * top if matching and matching.shortened else top)
    return np.concatenate([unsent, np.pad(np.concatenate(sums), ((0, 0), (top - limit,) * 2))]), times


def _f(a: Densities, b: Densities, top: int) -> Densities:
    """From the probabilities that each is at least, or at most minus, each magnitude."""
    (a_up, a_down), (b_up, b_down) = (
        (each[:, :top:-1].cumsum(axis=1), each[:, :top].cumsum(axis=1)) for each in (a, b)
    )
    up, down = a_up * b_up + a_down * b_down, a_up * b_down + a_down * b_up
    zero = 1 - up[:, -1:] - down[:, -1:]
    return np.concatenate([np.diff(down, prepend=0), zero, np.diff(up, prepend=0)[:, ::-1]], axis=1)


def _sum(a: Densities, b: Densities, top: int) -> Densities:
    """Saturated at `top`. That is a power of two less one, so the transform has a good length."""
    length = 4 * (top + 1)
    exact = np.fft.irfft(np.fft.rfft(a, length) * np.fft.rfft(b, length)).clip(min=0)
    ends = exact[:, : top + 1].sum(axis=1), exact[:, 3 * top :].sum(axis=1)
    return np.column_stack([ends[0], exact[:, top + 1 : 3 * top], ends[1]])
