from importlib.resources import files
from itertools import product

from polar import Crc, DecoderSpec, PolarCode, Quantization, nr_uplink
from polar.arithmetic import DecoderKind, is_unchanged
from polar.spec import LIST_SIZES

FROZEN = (0, 1, 2, 4)
CODES = PolarCode(8, FROZEN), PolarCode(8, FROZEN, crc=Crc(1, 1)), nr_uplink(30, 45)
WORDS = (
    Quantization(6, 5, 0),
    Quantization(6, 5, 0, 1.5),
    Quantization(9, 6, 1),
    Quantization(9, 6, 0, 1.5),
    None,
)


def test_every_kind_of_decoder_has_a_released_fingerprint_of_its_own():
    rows = (files("polar") / "released_arithmetic.txt").read_text().splitlines()
    released = dict(row.rsplit(" ", 1) for row in rows if not row.startswith("#"))
    kinds = {DecoderKind.of(DecoderSpec(*each)) for each in product(CODES, LIST_SIZES, WORDS)}
    assert {" ".join(map(str, kind)) for kind in kinds} == released.keys()
    assert len(set(released.values())) == len(released)


def test_the_model_decodes_as_released():
    assert is_unchanged(None, *(DecoderSpec(code, 2, words) for code, words in product(CODES, WORDS)))
    assert is_unchanged(None, *(DecoderSpec(CODES[2], size, WORDS[1]) for size in LIST_SIZES))
