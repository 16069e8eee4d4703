"""Descriptions of process design kits, and the way to their data."""

from pdk_configs.data import PdkData, fo4_ps, locate
from pdk_configs.description import BUILT_IN, Pdk, PdkError, PdkUnavailable, load_pdk

__all__ = ["BUILT_IN", "Pdk", "PdkData", "PdkError", "PdkUnavailable", "fo4_ps", "load_pdk", "locate"]
