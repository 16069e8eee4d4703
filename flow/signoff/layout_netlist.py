"""The cells of a GDS file and the nets that its geometry makes of their pins."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from flow.physical.stream import NAME_PROPERTY, VIA_PREFIX
from flow.signoff import geometry
from flow.signoff.geometry import Nets
from flow.signoff.transistors import DrawnCell
from pdk_configs.layout_checks import Lvs


class DrawnInstance(NamedTuple):
    """`name` is empty where the GDS gives none."""

    name: str
    cell: str
    place: Any


class Contact(NamedTuple):
    """A piece of a cell or a port on a net. `pin` is None for a cell's inner net, and `owner` for a port."""

    owner: int | None
    pin: str | None
    net: tuple[int, ...]


@dataclass
class DrawnLayout:
    """A top cell, whose vias count as its own shapes and whose other instances are library cells."""

    kit: Lvs
    top: Any

    def __post_init__(self) -> None:
        layout = self.top.layout()
        library = {
            index: layout.cell(index)
            for index in self.top.each_child_cell()
            if not layout.cell(index).name.startswith(VIA_PREFIX)
        }
        self.cells = {cell.name: DrawnCell(cell, self.kit) for cell in library.values()}
        self.instances = sorted(
            (
                DrawnInstance(str(each.property(NAME_PROPERTY) or ""), library[each.cell_index].name, place)
                for each in self.top.each_inst()
                if each.cell_index in library
                for place in each.cell_inst.each_cplx_trans()
            ),
            key=lambda instance: (instance.name, instance.cell, str(instance.place)),
        )
        self.drawn = geometry.drawing(self.top, tuple(library))
        self.labels = sorted(geometry.labels(self.top, self.kit, tuple(library)))
        self.conductors = geometry.conductors(self.kit, self.drawn)

    def where(self, point: Any) -> str:
        um = self.top.layout().dbu
        return f"({point.x * um:.2f}, {point.y * um:.2f}) um"

    def describe(self, instance: DrawnInstance) -> str:
        return f"{instance.name or instance.cell} at {self.where(instance.place.disp)}"

    def contacts(self) -> Iterator[Contact]:
        """Every port label, every pin, and each inner net of a cell that something outside it touches."""
        nets = Nets(
            self.kit,
            self.conductors,
            {name: cell.conductors for name, cell in self.cells.items()},
            ((instance.cell, instance.place) for instance in self.instances),
        )
        for number, (text, metal, point) in enumerate(self.labels):
            net = nets.at(metal, point)
            yield Contact(None, text, (-1, number) if net is None else (net,))

        pins: dict[str, dict[int, set[str]]] = {name: defaultdict(set) for name in self.cells}
        for name, cell in self.cells.items():
            for text, metal, point in cell.labels:
                if (net := nets.at(metal, point, name)) is not None:
                    pins[name][net].add(text)
        outside = nets.instance_nets()
        for number, instance in enumerate(self.instances):
            # Of two equal cells in one place, the second is left unconnected.
            joined = outside.pop((instance.cell, str(instance.place)), {})
            for inner in sorted(joined.keys() | pins[instance.cell].keys()):
                outer = (joined[inner],) if inner in joined else (number, inner)
                names: list[str | None] = [*sorted(pins[instance.cell].get(inner, ()))]
                yield from (Contact(number, pin, outer) for pin in names or [None])
