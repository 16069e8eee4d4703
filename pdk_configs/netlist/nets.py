"""Nets as numbers: their joining, and their names."""

from collections.abc import Mapping
from typing import Any

LOW, HIGH, FLOATING = 0, 1, 2
"""The first three nets: the two constants, and x, z or no connection."""


class Nets:
    """Joined nets go by the lowest number, so the constants keep their own."""

    def __init__(self) -> None:
        self._parent = [LOW, HIGH, FLOATING]

    def new_net(self) -> int:
        self._parent.append(net := len(self._parent))
        return net

    def find(self, net: int) -> int:
        parent = self._parent
        while parent[net] != net:
            parent[net] = parent[parent[net]]
            net = parent[net]
        return net

    def join(self, one: int, other: int) -> None:
        one, other = self.find(one), self.find(other)
        self._parent[max(one, other)] = min(one, other)


def wire_names(module: Mapping[str, Any]) -> dict[int, list[str]]:
    """The RTL's names for each net of a module in Yosys's JSON, such as `token[3]`. They are only hints."""
    names: dict[int, list[str]] = {}
    for name, wire in module["netnames"].items():
        for index, bit in enumerate(() if wire["hide_name"] else wire["bits"]):
            names.setdefault(bit, []).append(f"{name}[{index}]")
    return names
