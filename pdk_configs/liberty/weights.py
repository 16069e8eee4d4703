"""In which of a cell's states each of its power tables applies.

Each supply pin is counted by itself. In any state, one table at most applies to a change: the first
whose condition holds just before it, or else the first that has no condition.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from pdk_configs.liberty.states import States
from pdk_configs.liberty.syntax import Group, LibertyError

EDGES = ("rise_power", "fall_power")

_Value = TypeVar("_Value")


class Entry(NamedTuple):
    """`table` applies in `states` to an `edge` of its pin. An output's edge is made by the input `cause`.

    The table counts `weight` times.
    """

    supply: str
    edge: str
    cause: str | None
    states: int
    table: Group
    weight: float = 1.0


class Changes(NamedTuple):
    """How often a pin was seen to `rise` or to `fall` in a state, which is given as a Liberty condition."""

    cell: str
    pin: str
    edge: str
    times: int
    state: str


def leakage(cell: Group, states: States, library: Group) -> list[tuple[float, int]]:
    """Powers, in the library's unit, and the states in which each is drawn."""
    shares, covered = [], 0
    for groups in _by_supply(cell.children("leakage_power")).values():
        stated = [group.attributes for group in groups if "value" in group.attributes]
        values = [(float(each["value"]), each.get("when")) for each in stated]
        candidates = [(value, states.where(when)) for value, when in values if when]
        candidates += [(value, states.all) for value, when in values if value and not when]
        for value, held in _first_fit(candidates):
            shares.append((value, held))
            covered |= held
    density = float(library.attributes.get("default_leakage_power_density", 0))
    default = float(library.attributes.get("default_cell_leakage_power", 0))
    default = default or density * float(cell.attributes.get("area", 0))
    shares.append((float(cell.attributes.get("cell_leakage_power", default)), states.all & ~covered))
    return [(value, held) for value, held in shares if value and held]


def input_entries(pin: Group, name: str, states: States) -> Iterator[Entry]:
    for supply, groups in _by_supply(pin.children("internal_power")).items():
        for level, edge in enumerate(EDGES):
            candidates = []
            for table, when, _ in _tables(groups, edge):
                held = states.where(when or "1")
                before = states.given(held, name, level)
                # A condition that asks for the pin's own new level can only mean the time after the change.
                if not before and name in re.findall(r"\w+", when):
                    before = states.given(held, name, 1 - level)
                candidates.append((table, before))
            yield from (Entry(supply, edge, None, held, table) for table, held in _first_fit(candidates))


def as_seen(entries: Iterable[Entry], changes: Sequence[Changes], states: States) -> Iterator[Entry]:
    """An input's entries, with the share of its `changes` that each applies to in place of its condition.

    The odds of a state follow from its pins' duty cycles only if the pins are independent. Those of a
    register are far from it: just after an edge of the clock, its output equals its input.
    """
    for entry in entries:
        seen = [each for each in changes if entry.edge == f"{each.edge}_power"]
        fitting = sum(each.times for each in seen if entry.states & states.where(each.state))
        if not (total := sum(each.times for each in seen)):
            yield entry
        elif fitting:
            yield entry._replace(states=states.all, weight=fitting / total)


def output_entries(pin: Group, name: str, states: States) -> Iterator[Entry]:
    """A table with no related pin is for any cause."""
    for supply, groups in _by_supply(pin.children("internal_power")).items():
        for edge in EDGES:
            tables = _tables(groups, edge)
            moves = {cause: states.moves(cause, name, edge == EDGES[0]) for cause in states.inputs}
            # If no condition holds before any change, they describe the time after it.
            entries = _caused(tables, moves, states) or _caused(
                tables, dict.fromkeys(moves, states.all), states
            )
            if tables and any(moves.values()) and not entries:
                raise LibertyError(f"no {edge} table of pin {name} is for a change that an input can make")
            yield from (Entry(supply, edge, *entry) for entry in entries)


def _caused(
    tables: list[tuple[Group, str, list[str]]], moves: dict[str, int], states: States
) -> list[tuple[str, int, Group]]:
    return [
        (cause, states.either_way(held, cause), table)
        for cause, moved in moves.items()
        for table, held in _first_fit(
            (table, moved & states.where(when or "1"))
            for table, when, related in tables
            if cause in related or not related
        )
    ]


def _by_supply(groups: Iterable[Group]) -> dict[str, list[Group]]:
    found = defaultdict(list)
    for group in groups:
        found[group.attributes.get("related_pg_pin", "")].append(group)
    return found


def _tables(groups: Iterable[Group], edge: str) -> list[tuple[Group, str, list[str]]]:
    """Each table with its condition and its related pins, the most particular first."""
    tables = [
        (table, group.attributes.get("when", ""), group.attributes.get("related_pin", "").split())
        for group in groups
        for table in group.children(edge) or group.children("power")
    ]
    return sorted(tables, key=lambda each: (not each[1], not each[2]))


def _first_fit(candidates: Iterable[tuple[_Value, int]]) -> Iterator[tuple[_Value, int]]:
    """Each candidate with those of its states that no earlier one has."""
    taken = 0
    for value, held in candidates:
        if held & ~taken:
            yield value, held & ~taken
        taken |= held
