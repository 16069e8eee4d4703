"""Constructions against AFF3CT's files, exact arithmetic, and the order that holds on every channel."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from polar import (
    InputError,
    NodeLimits,
    PolarCode,
    bhattacharyya_order,
    frozen_from_order,
    ga_order,
    noise_sigma,
)
from polar.construction import ga_log_means
from polar.tree import decoder_tree

SIGMAS = [0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0, 1.5, 3.0, 10.0]


@pytest.mark.parametrize(
    ("name", "sigma", "k"),
    [
        ("N512_awgn_s0.489.pc", 0.5, 427),
        ("N512_awgn_s0.489.pc", 0.489, 427),
        ("N64_awgn_s0.490.pc", 0.49, 32),
    ],
)
def test_ga_gives_the_published_frozen_set(reference, name, sigma, k):
    best_first = [int(word) for word in (reference / "reliability" / name).read_text().split()[3:]]
    assert set(frozen_from_order(ga_order(len(best_first), sigma), k)) == set(best_first[k:])


@pytest.mark.parametrize("sigma", SIGMAS)
def test_ga_is_finite_at_length_2048(sigma):
    means = ga_log_means(2048, sigma)
    assert np.isfinite(means).all()
    assert means[-1] == pytest.approx(math.log(2048 * 2 / sigma**2))


@pytest.mark.parametrize("order", [ga_order, bhattacharyya_order])
@pytest.mark.parametrize("sigma", SIGMAS)
def test_a_one_added_or_moved_up_is_more_reliable(order, sigma):
    rank, index = np.argsort(order(2048, sigma)), np.arange(2048)
    for bit in 1 << np.arange(11):
        clear = index[index & bit == 0]
        assert (rank[clear | bit] > rank[clear]).all()
        movable = clear[clear & bit >> 1 != 0]
        assert (rank[movable ^ bit ^ bit >> 1] > rank[movable]).all()


@pytest.mark.parametrize("z", [Fraction(1, 2), Fraction(1, 10), Fraction(9, 10)])
def test_bhattacharyya_equals_exact_arithmetic(z):
    values = [z]
    while len(values) < 128:
        values = [child for value in values for child in (2 * value - value**2, value**2)]
    expected = tuple(sorted(range(128), key=lambda index: -values[index]))
    assert bhattacharyya_order(128, math.sqrt(-0.5 / math.log(z))) == expected


def test_the_papers_code_has_the_papers_tree():
    code = PolarCode(512, frozen_from_order(ga_order(512, 0.5), 427))
    leaves = list(decoder_tree(code, NodeLimits()).leaves())
    assert Counter(kind.name for _, kind in leaves) == {"rate0": 9, "repetition": 6, "spc": 13, "rate1": 29}
    assert max(leaf.length for leaf, kind in leaves if kind.name == "rate1") == 128


def test_noise_sigma():
    assert noise_sigma(0, 0.5) == 1
    assert noise_sigma(20, 0.125) == pytest.approx(0.2)


@pytest.mark.parametrize("sigma", [0, -1, math.nan, math.inf])
def test_a_senseless_sigma_is_refused(sigma):
    with pytest.raises(InputError, match="sigma must be"):
        ga_order(8, sigma)


def words_of_weight_four(code):
    """By brute force: two pairs of positions make a codeword if their syndromes are equal."""
    syndromes = [sum(1 << row for row in code.frozen if at & row == row) for at in range(code.n)]
    pairs = Counter(a ^ b for a, b in combinations(syndromes, 2))
    assert 0 not in pairs, "a word of weight two"
    return sum(math.comb(count, 2) for count in pairs.values()) // 3


def test_the_count_of_light_words_is_that_of_the_extended_hamming_code():
    assert words_of_weight_four(PolarCode(8, (0, 1, 2, 4))) == 14


def test_position_384_gives_the_papers_code_its_largest_leaf_and_its_lightest_words():
    def code(sigma):
        return PolarCode(512, frozen_from_order(ga_order(512, sigma), 427))

    def largest_rate1(sigma):
        leaves = decoder_tree(code(sigma), NodeLimits()).leaves()
        return max(leaf.length for leaf, kind in leaves if kind.name == "rate1")

    for sigma in (0.4, 0.45, 0.48):
        assert 384 in code(sigma).frozen and largest_rate1(sigma) < 128
    assert 384 not in code(0.5).frozen
    assert words_of_weight_four(code(0.5)) == 128
    assert words_of_weight_four(code(0.45)) == 0
