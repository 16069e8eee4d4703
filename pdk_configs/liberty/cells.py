"""One library cell, in nanoseconds and picofarads whatever the file's units."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from pdk_configs.liberty.boolean import evaluate, input_columns
from pdk_configs.liberty.syntax import Group, LibertyError

_SLEW, _LOAD = "input_net_transition", "total_output_net_capacitance"
_SYNONYMS = {"input_transition_time": _SLEW}
_OTHER_LOAD = "related_out_total_output_net_capacitance"
_DELAY_TABLES = ("cell_rise", "cell_fall", "rise_transition", "fall_transition")


@dataclass(frozen=True)
class Table:
    """A time against input slew (rows) and output load (columns). `other_axes` are those that are neither."""

    slews_ns: tuple[float, ...]
    loads_pf: tuple[float, ...]
    values_ns: tuple[tuple[float, ...], ...]
    other_axes: tuple[str, ...] = ()

    def at(self, slew_ns: float, load_pf: float) -> float:
        """Interpolate, or extrapolate from the nearest two points as timing analysers do."""
        if self.other_axes:
            raise LibertyError(f"a delay table must be over {_SLEW} and {_LOAD}, not {self.other_axes[0]}")
        column = [_interpolate(self.loads_pf, row, load_pf) for row in self.values_ns]
        return _interpolate(self.slews_ns, column, slew_ns)


@dataclass(frozen=True)
class Arc:
    """A delay from `related_pin` to the pin that holds the arc. `tables` go by their Liberty names."""

    related_pin: str
    timing_type: str
    timing_sense: str | None
    when: str | None
    sdf_cond: str | None
    tables: Mapping[str, Table]


@dataclass(frozen=True)
class Pin:
    """A signal pin. `clock_gate_role` is clock, enable, test or out on an integrated clock gate."""

    name: str
    direction: str
    capacitance_pf: float
    function: str | None
    three_state: str | None
    is_clock: bool
    clock_gate_role: str | None
    arcs: tuple[Arc, ...]
    state_function: str | None = None
    internal_node: str | None = None
    input_map: tuple[str, ...] = ()


@dataclass(frozen=True)
class Storage:
    """An `ff` or `latch` group. `clock` is clocked_on or enable, and `data` is next_state or data_in."""

    kind: str
    state: str
    inverted_state: str
    clock: str | None
    data: str | None
    clear: str | None
    preset: str | None
    preset_wins: bool

    def columns(self, inputs: Sequence[str]) -> dict[str, int]:
        """The truth tables of `inputs`, and then of the stored bit under both of its names."""
        columns = input_columns([*inputs, self.state])
        return columns | {self.inverted_state: columns[self.state] ^ columns["1"]}


@dataclass(frozen=True)
class StateTable:
    """A `statetable` group. A row has the symbols of the inputs, the nodes, and their next values."""

    inputs: tuple[str, ...]
    nodes: tuple[str, ...]
    rows: tuple[tuple[tuple[str, ...], ...], ...]


@dataclass(frozen=True)
class Cell:
    """`area` is the LEF's in a kit's library. Else it is in Liberty's unit, by convention also um^2."""

    name: str
    area: float
    pins: Mapping[str, Pin]
    power_pins: tuple[str, ...]
    storage: tuple[Storage, ...]
    clock_gate: str | None
    dont_use: bool
    state_tables: tuple[StateTable, ...] = ()

    @property
    def inputs(self) -> list[Pin]:
        return [pin for pin in self.pins.values() if pin.direction == "input"]

    @property
    def outputs(self) -> list[Pin]:
        return [pin for pin in self.pins.values() if pin.direction == "output"]

    @property
    def is_clock_gate(self) -> bool:
        return self.clock_gate is not None

    @property
    def latch_pins(self) -> tuple[str, str, str] | None:
        """The gate, data and output pins, if the output follows the data while the gate is high.

        The bit that the library calls the latch's state may be the data or its inverse.
        """
        if len(self.storage) != 1 or self.is_clock_gate:
            return None
        latch, inputs = self.storage[0], {pin.name for pin in self.inputs}
        if latch.kind != "latch" or latch.clear or latch.preset:
            return None
        data = (latch.data or "").removeprefix("!")
        if not latch.clock or {latch.clock, data} != inputs:
            return None
        columns = latch.columns([])
        wanted = columns[latch.state if data == latch.data else latch.inverted_state]
        for pin in self.outputs:
            # A function that names more than the stored bit is not a plain latch's.
            with suppress(LibertyError):
                if not pin.three_state and evaluate(pin.function or "", columns) == wanted:
                    return latch.clock, data, pin.name
        return None

    @property
    def is_sequential(self) -> bool:
        """True for flip-flops and latches, and not for clock gates."""
        return bool(self.storage) and not self.is_clock_gate


@dataclass(frozen=True)
class Context:
    """What a cell takes from the file around it. `default_capacitance` is by a pin's direction."""

    time_unit_ns: float
    capacitance_unit_pf: float
    templates: Mapping[str, Group]
    default_capacitance: Mapping[str, float]


def build_cell(group: Group, context: Context) -> Cell:
    pins = {name: _pin(name, pin, context) for pin in group.children("pin") for name in pin.names}
    inputs = [name for name, pin in pins.items() if pin.direction == "input"]
    return Cell(
        name=group.names[0],
        area=float(group.attributes.get("area", 0)),
        pins=pins,
        power_pins=tuple(name for pin in group.children("pg_pin") for name in pin.names),
        storage=tuple(_plainly(_storage(child), inputs) for child in group.children("ff", "latch")),
        clock_gate=group.attributes.get("clock_gating_integrated_cell"),
        dont_use=_is_set(group, "dont_use"),
        state_tables=tuple(_state_table(child) for child in group.children("statetable")),
    )


def _state_table(group: Group) -> StateTable:
    rows = filter(str.strip, group.attributes.get("table", "").replace("\\", " ").split(","))
    return StateTable(
        inputs=tuple(group.names[0].split()),
        nodes=tuple(group.names[1].split()),
        rows=tuple(tuple(tuple(part.split()) for part in row.split(":")) for row in rows),
    )


def _storage(group: Group) -> Storage:
    get = group.attributes.get
    return Storage(
        kind=group.kind,
        state=group.names[0],
        inverted_state=group.names[1],
        clock=get("clocked_on") or get("enable"),
        data=get("next_state") or get("data_in"),
        clear=get("clear"),
        preset=get("preset"),
        preset_wins=get("clear_preset_var1") == "H",
    )


def _plainly(latch: Storage, inputs: list[str]) -> Storage:
    """A latch that takes one input, or its inverse, while the other is high, in the one spelling of that."""
    if latch.kind != "latch" or len(inputs) != 2:
        return latch
    columns = latch.columns(inputs)
    try:
        opens, takes, clear, preset = (
            evaluate(each or "0", columns) for each in (latch.clock, latch.data, latch.clear, latch.preset)
        )
    except LibertyError:
        return latch  # It names inner pins, or is faulty. Whatever uses the cell then says so.
    for gate, data in permutations(inputs) if not clear | preset else ():
        for stored in (data, f"!{data}"):
            if opens == columns[gate] and not opens & (takes ^ evaluate(stored, columns)):
                return replace(latch, clock=gate, data=stored, clear=None, preset=None)
    return latch


def _pin(name: str, group: Group, context: Context) -> Pin:
    get = group.attributes.get
    roles = [role for role in ("clock", "enable", "test", "out") if _is_set(group, f"clock_gate_{role}_pin")]
    return Pin(
        name=name,
        direction=get("direction", "internal"),
        capacitance_pf=_capacitance(group, context) * context.capacitance_unit_pf,
        function=get("function"),
        three_state=get("three_state"),
        is_clock=_is_set(group, "clock"),
        clock_gate_role=roles[0] if roles else None,
        arcs=tuple(arc for timing in group.children("timing") for arc in _arcs(timing, context)),
        state_function=get("state_function"),
        internal_node=get("internal_node"),
        input_map=tuple(get("input_map", "").split()),
    )


def _is_set(group: Group, attribute: str) -> bool:
    return group.attributes.get(attribute, "").lower() == "true"


def _capacitance(pin: Group, context: Context) -> float:
    """One figure for both edges, in the file's unit.

    An edge has its own value, or else the top of its range, `capacitance`, or the library's default. The
    figure is the mean of the edges. A `capacitance` that lies between them is the library's own such figure.
    """
    get = pin.attributes.get
    both = float(get("capacitance") or context.default_capacitance.get(get("direction", ""), 0))
    edges = [
        numbers([pin.attributes[edge]] if get(edge) else pin.lists.get(f"{edge}_range", ())) or [both]
        for edge in ("rise_capacitance", "fall_capacitance")
    ]
    # The library's figure may have fewer digits than its edges.
    if get("capacitance") and 0.99 * min(map(min, edges)) <= both <= 1.01 * max(map(max, edges)):
        return both
    return sum(map(max, edges)) / 2


def _arcs(timing: Group, context: Context) -> list[Arc]:
    get = timing.attributes.get
    tables = {table.kind: _table(table, context) for table in timing.children(*_DELAY_TABLES)}
    return [
        Arc(
            pin,
            get("timing_type", "combinational"),
            get("timing_sense"),
            get("when"),
            get("sdf_cond"),
            tables,
        )
        for pin in (get("related_pin", "").split() if tables else ())
    ]


def _table(group: Group, context: Context) -> Table:
    template = context.templates.get(group.names[0], Group("scalar", []))
    axes: dict[str, list[float]] = {}
    for i in (1, 2, 3):
        if variable := template.attributes.get(f"variable_{i}"):
            points = numbers(group.lists.get(f"index_{i}") or template.lists[f"index_{i}"])
            axes[_SYNONYMS.get(variable, variable)] = points
    slews, loads = axes.get(_SLEW, [0.0]), axes.get(_LOAD, [0.0])
    values = [value * context.time_unit_ns for value in numbers(group.lists["values"])]
    # A third axis (the load of another output) is read at its first point.
    sizes = [len(axis) for axis in axes.values()]
    strides, size = {}, 1
    for variable, length in zip(reversed(axes), reversed(sizes), strict=True):
        strides[variable], size = size, size * length
    if len(values) != size:
        raise ValueError(f"{group.kind} ({group.names[0]}) has {len(values)} values, its axes ask for {size}")
    down, across = strides.get(_SLEW, 0), strides.get(_LOAD, 0)
    return Table(
        tuple(slew * context.time_unit_ns for slew in slews),
        tuple(load * context.capacitance_unit_pf for load in loads),
        tuple(tuple(values[i * down + j * across] for j in range(len(loads))) for i in range(len(slews))),
        tuple(
            name for name, axis in axes.items() if len(axis) > 1 and name not in (_SLEW, _LOAD, _OTHER_LOAD)
        ),
    )


def numbers(rows: Sequence[str]) -> list[float]:
    return [float(number) for number in " ".join(rows).replace(",", " ").replace("\\", " ").split()]


def _interpolate(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    if len(xs) == 1:
        return ys[0]
    i = min(max(bisect_right(xs, x), 1), len(xs) - 1)
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])
