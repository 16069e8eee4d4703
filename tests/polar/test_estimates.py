"""Density evolution against a hand calculation and against the decoder."""

import math

import pytest

from flow.fer import measure_curve
from polar import DecoderSpec, PolarCode, Quantization, nr_uplink
from polar.estimates import gaussian_fer, quantized_fer


def test_a_repetition_code_is_as_good_as_no_code():
    code, uncoded = PolarCode(8, tuple(range(7))), math.erfc(math.sqrt(10**0.3)) / 2
    assert gaussian_fer(code, 3) == pytest.approx(uncoded)
    assert quantized_fer(code, Quantization(10, 8, 4), 3) == pytest.approx(uncoded, rel=1e-3)


@pytest.mark.parametrize(("k", "transmitted"), [(30, 45), (28, 70), (25, 100), (20, 600)])
def test_the_sum_over_the_bits_is_a_close_bound(k, transmitted):
    code, words = nr_uplink(k, transmitted), Quantization(6, 5, 0)
    (point,) = measure_curve(DecoderSpec(code, 1, words), [6], min_errors=400)
    assert point.fer_low < quantized_fer(code, words, 6) < 2 * point.fer_high
