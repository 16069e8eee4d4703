"""A Liberty file, restated so that OpenSTA takes from it the power that it means.

What a library may have, what OpenSTA makes of it as of 2025, and what it gets instead:

- A `when` that names outputs or inner nodes, such as `Q & !QN`. OpenSTA takes the pins for independent, so
  the weights do not add up to one. We state it over the inputs and one output that shows the stored bit.
  A clear, a preset or an open latch overrules that bit.
- Conditions on an input of a register or a clock gate. It weighs them by duty cycles, though Q equals D
  after every clock edge. We weigh them by the states in which the simulator saw that pin change.
- Tables with and without a `when` on one pin. It adds them up. We use the one without only where no
  condition holds.
- Conditions on a gate's output. It ignores them, and favours the input with the most tables. We weigh each
  by the odds that it holds and that the input moves the output.
- Different conditions for a rise and a fall. It shares both edges among all tables. We share each edge
  among its own.
- An output's table with no `related_pin`. It leaves that out. We use it for any cause.
- A pin that is tied high. It takes the pin for low.
- `default_cell_leakage_power`. It leaves that out. We use it where the cell states none.
- Only `nom_voltage`, or no voltage, for which it finds 0 V; or a `voltage_map` in millivolts, which it
  takes for volts. We state the corner's `supply_v`.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pdk_configs.liberty.cells import Cell, Pin, numbers
from pdk_configs.liberty.library import Source, read_liberty, voltage_unit_v
from pdk_configs.liberty.states import States
from pdk_configs.liberty.syntax import Group, LibertyError, parse_group
from pdk_configs.liberty.weights import EDGES, Changes, Entry, as_seen, input_entries, leakage, output_entries

_VOLTAGE_MAP = re.compile(r'voltage_map\s*\(\s*"?([^\s",]+)"?\s*,\s*"?([^\s")]+)"?\s*\)\s*;?')
_AXES = ("input_transition_time", "total_output_net_capacitance")
_TOLERANCE_V = 0.005

_Edit = tuple[int, int, str]
"""Where a piece of the text starts and stops, and what replaces it."""


class PowerView(NamedTuple):
    """`has_energy` tells, for each cell asked for that can switch, whether it has any internal power."""

    text: str
    has_energy: dict[str, bool]


def power_view(
    path: Path, cells: Collection[str], supply_v: float, changes: Sequence[Changes] = ()
) -> PowerView:
    """Restate those of `cells` that the file has. Raises LibertyError if their power cannot be right.

    Where `changes` tell in which states an input changed, they weigh its tables, and duty cycles do not.
    """
    library = read_liberty(path)
    first = next(iter(library.sources.values()))
    used = [name for name in library.cells if name in cells]
    if used and library.voltage_v and abs(library.voltage_v - supply_v) > _TOLERANCE_V:
        raise LibertyError(f"{path}: it is for {library.voltage_v:g} V, but the supply is {supply_v:g} V")
    rails = list(_VOLTAGE_MAP.finditer(first.text))
    edits = [*((*rail.span(), "") for rail in rails), _supply(first, supply_v)]
    has_energy = {}
    for name in used:
        cell, source = library.cells[name], library.sources[name]
        try:
            group = parse_group(source.text, source.start)
            rails_v = {rail[1]: float(rail[2]) * voltage_unit_v(source.header) for rail in rails}
            _check_rails(group, rails_v, supply_v)
            edits += _restate(cell, group, source, [each for each in changes if each.cell == name])
        except (LibertyError, ValueError) as error:
            raise LibertyError(
                f"{path}: the power of cell {name} cannot be computed: {error}. "
                "Mend the file, or name the cell in the PDK's cells.dont_use."
            ) from None
        if cell.inputs and cell.outputs:
            has_energy[name] = any(_energy_tables(pin) for pin in group.children("pin"))
    return PowerView(_edited(first.text, edits), has_energy)


def _edited(text: str, edits: Iterable[_Edit]) -> str:
    pieces, at = [], 0
    for start, stop, replacement in sorted(edits):
        pieces += [text[at:start], replacement]
        at = stop
    return "".join([*pieces, text[at:]])


def _supply(source: Source, supply_v: float) -> _Edit:
    """New default conditions. They keep the old ones' other values, by which tables may be scaled."""
    header, end = source.header, source.text.rindex("}")
    values = {key: header.attributes.get(f"nom_{key}", "0") for key in ("process", "temperature")}
    for old in header.children("operating_conditions"):
        if old.names == [header.attributes.get("default_operating_conditions")]:
            values = {key: old.attributes.get(key, value) for key, value in values.items()}
    values["voltage"] = f"{supply_v / voltage_unit_v(header):g}"
    nominal = "" if "nom_voltage" in header.attributes else f"nom_voltage : {values['voltage']};"
    conditions = _group("operating_conditions (polarflow)", values)
    return end, end, f"{nominal} {conditions} default_operating_conditions : polarflow;\n"


def _check_rails(cell: Group, rails_v: dict[str, float], supply_v: float) -> None:
    feeding = {pin.attributes.get("related_power_pin") for pin in cell.children("pin")}
    for pin in cell.children("pg_pin"):
        rail = pin.attributes.get("voltage_name", "")
        if feeding.isdisjoint(pin.names) and pin.attributes.get("pg_type") != "primary_power":
            continue
        if abs(rails_v.get(rail, supply_v) - supply_v) > _TOLERANCE_V:
            raise LibertyError(
                f"voltage_map gives its rail {rail} {rails_v[rail]:g} V, but the supply is {supply_v:g} V"
            )


def _energy_tables(pin: Group) -> list[Group]:
    return [table for group in pin.children("internal_power") for table in group.children(*EDGES, "power")]


def _restate(cell: Cell, group: Group, source: Source, changes: list[Changes]) -> Iterator[_Edit]:
    supplies = {
        name: int(not pin.attributes.get("pg_type", "").endswith(("ground", "pwell")))
        for pin in group.children("pg_pin")
        for name in pin.names
    }
    states, header, end = States(cell, supplies), source.header.attributes, group.span[1] - 1
    leaks = leakage(group, states, source.header)
    if leaks and "leakage_power_unit" not in header:
        raise LibertyError("it leaks, but the library has no leakage_power_unit")
    yield from ((*old.span, "") for old in group.children("leakage_power"))
    yield from _set(group, "cell_leakage_power", "0")
    added = [
        _group("leakage_power ()", {"when": f'"{states.condition(held)}"', "value": repr(value)})
        for value, held in leaks
    ]
    shares: set[str] = set()
    for pin in group.children("pin"):
        # One group may describe several pins, whose conditions then differ.
        copies = []
        for name in pin.names:
            entries = _entries(cell.pins[name], pin, states, [each for each in changes if each.pin == name])
            copies.append(_pin_text(cell.pins[name], pin, entries, states, source))
            shares |= {share for share, _ in _joined(entries)}
        yield *pin.span, "".join(copies)
    added += [
        _group(f"pg_pin ({name})", {"pg_type": "internal_power", "voltage_name": name})
        for name in sorted(shares)
    ]
    yield end, end, "".join(added)


def _entries(pin: Pin, group: Group, states: States, changes: list[Changes]) -> list[Entry]:
    if pin.direction == "input":
        return list(as_seen(input_entries(group, pin.name, states), changes, states))
    if pin.direction == "output":
        return list(output_entries(group, pin.name, states))
    if _energy_tables(group):
        raise LibertyError(f"its {pin.direction} pin {pin.name} has power tables, but no simulated toggles")
    return []


def _pin_text(pin: Pin, group: Group, entries: list[Entry], states: States, source: Source) -> str:
    for entry in entries:
        _check_axes(entry.table, source.header)
    start, stop = source.text.index("{", group.span[0]), group.span[1] - 1
    edits = [(*old.span, "") for old in group.children("internal_power")]
    edits.append((stop, stop, "".join(_power_group(*each, states) for each in _joined(entries))))
    if pin.direction == "output":
        edits += _function(group, pin.name, entries, states)
    body = _edited(source.text[start:stop], [(a - start, b - start, new) for a, b, new in edits])
    return f'pin ("{pin.name}") {body}}}\n'


def _check_axes(table: Group, header: Group) -> None:
    name = "".join(table.names)
    templates = [
        each for each in header.children("power_lut_template", "lu_table_template") if each.names == [name]
    ]
    if not templates and name != "scalar":
        raise LibertyError(f"its table template {name} is not defined before the first cell")
    for template in templates[-1:]:
        for key, axis in template.attributes.items():
            if key.startswith("variable_") and axis not in _AXES:
                raise LibertyError(f"OpenSTA reads power tables over {' and '.join(_AXES)}, not over {axis}")


def _joined(entries: list[Entry]) -> Iterator[tuple[str, list[Entry]]]:
    """The supply pin and the entries of each new group.

    OpenSTA shares all of an output's changes among the groups of each supply pin. So a rise and a fall that
    apply in different states each get a supply pin of their own. The others share a group, which is faster.
    """
    for supply in dict.fromkeys(entry.supply for entry in entries):
        rises, falls = ([e for e in entries if (e.supply, e.edge) == (supply, edge)] for edge in EDGES)
        if [(e.cause, e.states) for e in rises] == [(e.cause, e.states) for e in falls]:
            yield from ((f"both_edges_{supply}", list(pair)) for pair in zip(rises, falls, strict=True))
        else:
            yield from ((f"{entry.edge}_{supply}", [entry]) for entry in (*rises, *falls))


def _power_group(share: str, entries: list[Entry], states: States) -> str:
    cause, held = entries[0].cause, entries[0].states
    values = {"related_pg_pin": share} | ({"related_pin": f'"{cause}"'} if cause else {})
    if cause or held != states.all:
        values["when"] = f'"{states.condition(held)}"'
    return _group("internal_power ()", values, *map(_table_text, entries))


def _table_text(entry: Entry) -> str:
    if "values" not in entry.table.lists:
        raise LibertyError(f"a {entry.table.kind} table has no values")
    lists = []
    for name, rows in entry.table.lists.items():
        scale = entry.weight if name == "values" else 1
        texts = (", ".join(repr(scale * number) for number in numbers([row])) for row in rows)
        lists.append('{} ("{}");'.format(name, '", "'.join(texts)))
    return _group(f'{entry.edge} ("{"".join(entry.table.names)}")', {}, *lists)


def _function(pin: Group, name: str, entries: list[Entry], states: States) -> Iterator[_Edit]:
    """Keep an output's function only where OpenSTA draws from it what the conditions say."""
    high = states.levels[name]
    if states.storage:
        # Activity crosses a register only to an output whose function is a bare state variable.
        for variable in (states.storage.state, states.storage.inverted_state):
            if high == states.levels[variable]:
                yield from _set(pin, "function", f'"{variable}"')
                return
    elif high not in (0, states.all) and all(
        entry.states == states.given(high, cause, 0) ^ states.given(high, cause, 1)
        for entry in entries
        if (cause := entry.cause)
    ):
        return
    yield from _set(pin, "function", None)
    # Without the function, OpenSTA could not work out an arc's sense, on which its slews depend.
    for arc in pin.children("timing"):
        kind = arc.attributes.get("timing_type", "combinational")
        if "timing_sense" not in arc.attributes and kind.startswith("combinational"):
            causes = [
                cause for cause in arc.attributes.get("related_pin", "").split() if cause in states.inputs
            ]
            ends = [(states.given(high, cause, 0), states.given(high, cause, 1)) for cause in causes]
            follows, inverts = any(b & ~a for a, b in ends), any(a & ~b for a, b in ends)
            if follows != inverts:
                yield from _set(arc, "timing_sense", "positive_unate" if follows else "negative_unate")


def _set(group: Group, name: str, value: str | None) -> Iterator[_Edit]:
    """Give a group's attribute a new value, or with None remove it."""
    if name in group.spans:
        yield *group.spans[name], ""
    if value is not None:
        yield group.span[1] - 1, group.span[1] - 1, f"\n{name} : {value};\n"


def _group(head: str, values: dict[str, str], *inner: str) -> str:
    return " ".join([head, "{", *(f"{name} : {value};" for name, value in values.items()), *inner, "}\n"])
