"""What both synthesis and its proof take from a module in Yosys's JSON. It serves only as a hint."""

from collections.abc import Mapping
from typing import Any


def wire_names(module: Mapping[str, Any]) -> dict[int, list[str]]:
    """The names that the RTL gives to each net, such as `token[3]`."""
    names: dict[int, list[str]] = {}
    for name, wire in module["netnames"].items():
        for index, bit in enumerate(() if wire["hide_name"] else wire["bits"]):
            names.setdefault(bit, []).append(f"{name}[{index}]")
    return names
