"""The error that bad input raises, under the name that this package has always given it."""

from polarflow_io.errors import InputError

__all__ = ["InputError"]
