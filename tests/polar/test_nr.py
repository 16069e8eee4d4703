"""5G's code against the reference frames, and rate matching against a decoder that knows none."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from polar import (
    Crc,
    DecoderSpec,
    InputError,
    PolarCode,
    Quantization,
    RateMatching,
    decode,
    noisy_frames,
    nr_order,
    nr_uplink,
)
from polar.nr import CRCS
from tests.strategies import rate_matched


def test_the_order_is_the_standards(reference):
    rows = np.loadtxt(reference / "reliability/polar_5G.csv", int, delimiter=";")
    assert nr_order(1024) == tuple(rows[rows[:, 0].argsort(), 1])


def test_a_shorter_order():
    assert nr_order(16) == (0, 1, 2, 4, 8, 3, 5, 9, 6, 10, 12, 7, 11, 13, 14, 15)


@pytest.mark.parametrize(
    ("name", "powers"),
    [
        ("CRC6", [6, 5, 0]),
        ("CRC11", [11, 10, 9, 5, 0]),
        ("CRC16", [16, 12, 5, 0]),
        ("CRC24A", [24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0]),
        ("CRC24B", [24, 23, 6, 5, 1, 0]),
        ("CRC24C", [24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0]),
    ],
)
def test_the_crcs_are_the_polynomials_of_clause_5_1(name, powers):
    assert Crc(*CRCS[name]) == Crc(powers[0], sum(1 << power for power in powers[1:]))


def test_the_reference_frames_encode_to_the_same_bits(uplink_frames):
    messages, sent = uplink_frames
    assert (nr_uplink(messages.shape[1], sent.shape[1]).transmit(messages) == sent).all()


@pytest.mark.parametrize(
    ("k", "transmitted", "n"),
    [
        (20, 32, 32),
        (28, 72, 64),
        (28, 73, 128),
        (30, 72, 128),
        (21, 8192, 256),
        (22, 600, 512),
        (359, 4000, 1024),
    ],
)
def test_the_length_follows_clause_5_3_1(k, transmitted, n):
    assert nr_uplink(k, transmitted).n == n


def test_puncturing_bars_the_positions_of_clause_5_4_1_1():
    # N = 1024 and E = 640 puncture the first 12 sub-blocks, and bar all below 9N/16 - E/4 = 416.
    code = nr_uplink(269, 640)
    blocks = {position // 32 for position in set(range(1024)) - set(code.rate_matching.sent)}
    assert blocks == {*range(10), 16, 17} and not code.rate_matching.shortened
    allowed = [p for p in nr_order(1024) if p >= 416 and p // 32 not in blocks]
    assert set(code.information) == set(allowed[-280:]) != set(nr_order(1024)[-280:])


@given(st.integers(20, 1012), st.integers(0, 1500))
def test_every_uplink_code_is_sound(k, spare):
    transmitted = min(k + 11 + spare, 8192 if k < 360 else 1087)
    code = nr_uplink(k, transmitted)
    assert (code.k, code.transmitted, len(set(code.rate_matching.sent))) == (
        k,
        transmitted,
        min(transmitted, code.n),
    )
    spec = DecoderSpec(code)
    assert DecoderSpec.from_dict(spec.to_dict()) == spec and spec.to_dict()["schema"] == 2


@settings(max_examples=40)
@given(rate_matched(), st.sampled_from([1, 2, 8]), st.sampled_from([None, Quantization(16, 5, 0)]))
def test_rate_matching_decodes_as_the_whole_code_does_with_huge_and_zero_llrs(code, list_size, words):
    spec = DecoderSpec(code, list_size, words)
    llrs = noisy_frames(replace(spec, quantization=Quantization(16, 5, 0)), 0, 50, 1).llrs
    whole, limit = np.zeros((50, code.n)), 15 if words else np.inf
    for place, position in enumerate(code.rate_matching.sent):
        whole[:, position] = (whole[:, position] + llrs[:, place]).clip(-limit, limit)
    if code.rate_matching.shortened:
        whole[:, sorted(set(range(code.n)) - set(code.rate_matching.sent))] = 1e5
    expected = decode(DecoderSpec(replace(code, rate_matching=None), list_size), whole)
    assert all((ours == theirs).all() for ours, theirs in zip(decode(spec, llrs), expected, strict=True))


def test_the_noise_follows_the_true_rate():
    frames = noisy_frames(DecoderSpec(nr_uplink(30, 45)), 3, 20_000, 1)
    mean = (frames.llrs * (1 - 2.0 * frames.codewords)).mean()
    assert mean == pytest.approx(4 * 30 / 45 * 10**0.3, rel=0.003)


@pytest.mark.parametrize(
    ("frozen", "sent", "shortened"),
    [
        ((0, 1), (0, 1, 2), True),
        ((2,), (0, 1, 3), True),
        ((0, 1), (0, 2, 3), False),
        ((0,), (1, 2, 4), False),
    ],
)
def test_a_pattern_that_the_decoders_cannot_take_is_refused(frozen, sent, shortened):
    with pytest.raises(InputError, match="sent"):
        PolarCode(4, frozen, rate_matching=RateMatching(sent, shortened))


def test_the_ports_order_only_moves_the_bits():
    natural = DecoderSpec(PolarCode(8, (0, 1, 2, 4)))
    turned, order = replace(natural, port_order="bit_reversed"), [0, 4, 2, 6, 1, 5, 3, 7]
    ours, plain = (noisy_frames(spec, 0, 50, 1) for spec in (turned, natural))
    assert (ours.llrs == plain.llrs[:, order]).all() and (ours.codewords == plain.codewords[:, order]).all()
    found, expected = decode(turned, ours.llrs), decode(natural, plain.llrs)
    assert (found.codewords == expected.codewords[:, order]).all()
    assert (found.messages == expected.messages).all()
