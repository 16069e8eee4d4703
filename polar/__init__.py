"""Polar codes and their software decoders. Names load on first use, as NumPy is slow to import."""

from importlib import import_module
from typing import TYPE_CHECKING

from polar.errors import InputError
from polar.nr import nr_order, nr_uplink
from polar.positions import frozen_from_order
from polar.spec import DecoderSpec, NodeLimits, Quantization

__all__ = [
    "Crc",
    "Decoded",
    "DecoderSpec",
    "Frames",
    "InputError",
    "NodeLimits",
    "PolarCode",
    "Quantization",
    "RateMatching",
    "bhattacharyya_order",
    "decode",
    "frozen_from_order",
    "ga_order",
    "noise_sigma",
    "noisy_frames",
    "nr_order",
    "nr_uplink",
]

if TYPE_CHECKING:
    from polar.channel import Frames, noisy_frames
    from polar.code import Crc, PolarCode, RateMatching
    from polar.construction import bhattacharyya_order, ga_order, noise_sigma
    from polar.decoder import Decoded, decode
else:

    def __getattr__(name):
        for module in ("code", "construction", "channel", "decoder") if name in __all__ else ():
            if found := getattr(import_module(f"polar.{module}"), name, None):
                return found
        raise AttributeError(f"module 'polar' has no attribute {name!r}")
