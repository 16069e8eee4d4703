"""Boolean functions as a graph of truth tables, in which like gates on like inputs are one node.

A *literal* is twice a node's number, plus one if inverted. In row r of a table, input i is bit i of r.
Buffers, inverters, constant or repeated inputs, the order of pins and a cell's size leave no trace,
so two literals that are equal are the same function. Two that differ may be so too.
"""

from collections.abc import Iterable, Sequence
from functools import cache

FALSE, TRUE = 0, 1
BUFFER, INVERTER = 0b10, 0b01
AND, OR, XOR = 0b1000, 0b1110, 0b0110
SELECT = 0b11001010  # the second input if the third is high, else the first

Node = tuple[int, tuple[int, ...]]
"""A table and the nodes at its inputs, which all have lower numbers. A variable has no inputs."""


class Logic:
    """Node 0 is the constant FALSE."""

    def __init__(self) -> None:
        self.nodes: list[Node] = [(0, ())]
        self._numbers: dict[Node, int] = {}

    def variable(self) -> int:
        self.nodes.append((0, ()))
        return 2 * len(self.nodes) - 2

    def apply(self, table: int, literals: Sequence[int]) -> int:
        """The literal of a gate with these inputs."""
        nodes = sorted({0, *[literal >> 1 for literal in literals]})
        pattern = tuple([2 * nodes.index(literal >> 1) + (literal & 1) for literal in literals])
        table, support, inverted = _normal_form(table, pattern)
        if len(support) < 2:
            return 2 * nodes[support[0]] + inverted if support else inverted
        node = (table, tuple([nodes[index] for index in support]))
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return 2 * number + inverted

    def cone(self, literals: Iterable[int]) -> list[int]:
        """The nodes that the literals depend on, inputs first, without the constant."""
        found, pending = {0}, [literal >> 1 for literal in literals]
        while pending:
            if (node := pending.pop()) not in found:
                found.add(node)
                pending += self.nodes[node][1]
        return sorted(found)[1:]


def depends_on(table: int, inputs: int, index: int) -> bool:
    """Whether a table of so many inputs ever changes with one of them."""
    return any((table >> row ^ table >> (row ^ 1 << index)) & 1 for row in range(1 << inputs))


@cache
def _normal_form(table: int, pattern: tuple[int, ...]) -> tuple[int, tuple[int, ...], int]:
    """A gate on literals of the nodes 0, 1, 2...: its table over the nodes that matter, those nodes,
    and whether the table was inverted to make its first row 0.
    """

    def over(nodes: Sequence[int]) -> int:
        result = 0
        for row in range(1 << len(nodes)):
            high = {node for index, node in enumerate(nodes) if row >> index & 1}
            pins = sum(((literal >> 1 in high) ^ literal & 1) << pin for pin, literal in enumerate(pattern))
            result |= (table >> pins & 1) << row
        return result

    nodes = range(1, max(pattern, default=0) // 2 + 1)
    whole = over(nodes)
    support = tuple(node for node in nodes if depends_on(whole, len(nodes), node - 1))
    reduced = over(support)
    inverted = reduced & 1
    return reduced ^ inverted * ((1 << (1 << len(support))) - 1), support, inverted
