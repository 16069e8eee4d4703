"""What conducts in a GDS file, and which of it is joined. Only layers that make masks count."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import klayout.db

from pdk_configs.layout_checks import Area, Lvs, Transistors

db: Any = klayout.db
Region = Any
Drawing = Callable[[str], Region]  # the shapes on a GDS layer such as 68/20

DIFFUSION, POLY = "(diffusion)", "(poly)"  # in brackets, so that no metal has these names


def shapes_on(cell: Any, layer: str, skip: tuple[int, ...] = ()) -> Any:
    """An iterator over a cell and all below it, except the cells with an index in `skip`."""
    shapes = cell.begin_shapes_rec(cell.layout().layer(*map(int, layer.split("/"))))
    shapes.unselect_cells(list(skip))
    return shapes


def drawing(cell: Any, skip: tuple[int, ...] = ()) -> Drawing:
    def region(layer: str) -> Region:
        flat = db.Region()
        flat.insert(shapes_on(cell, layer, skip))
        return flat

    return region


def labels(cell: Any, kit: Lvs, skip: tuple[int, ...] = ()) -> Iterator[tuple[str, str, Any]]:
    """Each label's text, metal and point."""
    for name, metal in kit.metals.items():
        for text in db.Texts(shapes_on(cell, metal.label, skip)).each():
            yield text.string, name, db.Point(text.x, text.y)


def within(region: Region, area: Area, drawn: Drawing) -> Region:
    for layer in area.inside:
        region = region & drawn(layer)
    for layer in area.outside:
        region = region - drawn(layer)
    return region


def active(kit: Transistors, drawn: Drawing) -> Region:
    return sum(map(drawn, kit.active), db.Region())


def resistors(kit: Transistors, drawn: Drawing) -> Region:
    return drawn(kit.poly) & drawn(kit.poly_resistor) if kit.poly_resistor else db.Region()


def conductors(kit: Lvs, drawn: Drawing) -> dict[str, Region]:
    """Wells and substrate are left out: a rail that reaches its supply only through them is open."""
    regions = {}
    for name, metal in kit.metals.items():
        regions[name] = drawn(metal.drawn)
        if metal.cut:
            regions[cut_below(name)] = drawn(metal.cut)
    if devices := kit.transistors:
        regions[DIFFUSION] = active(devices, drawn) - drawn(devices.poly)
        regions[POLY] = drawn(devices.poly) - resistors(devices, drawn)
    return regions


def cut_below(metal: str) -> str:
    return f"(cut below {metal})"


class Nets:
    """The nets of a cell that is drawn as `own`, and holds `instances` of cells drawn as `cells`.

    KLayout traces the inside of each kind of cell once, however many instances it has.
    """

    def __init__(
        self,
        kit: Lvs,
        own: Mapping[str, Region],
        cells: Mapping[str, Mapping[str, Region]] | None = None,
        instances: Iterator[tuple[str, Any]] | None = None,
    ) -> None:
        self._layout = layout = db.Layout()
        indexes = {name: layout.layer() for name in own}
        top = layout.create_cell("(top)")
        made = {name: layout.create_cell(name) for name in cells or {}}
        for cell, regions in [(top, own), *((made[name], each) for name, each in (cells or {}).items())]:
            for name, region in regions.items():
                cell.shapes(indexes[name]).insert(region if cell is top else region.merged())
        for name, place in instances or ():
            top.insert(db.CellInstArray(made[name].cell_index(), place))

        self._tracer = tracer = db.LayoutToNetlist(db.RecursiveShapeIterator(layout, top, []))
        tracer.threads = 1
        self._layers = layers = {name: tracer.make_polygon_layer(at, name) for name, at in indexes.items()}
        joined = [
            (cut_below(upper), each) for lower, upper in pairwise(kit.metals) for each in (lower, upper)
        ]
        if kit.transistors:
            lowest = next(iter(kit.metals))
            joined += [(cut_below(lowest), each) for each in (lowest, DIFFUSION, POLY)]
        for layer in layers.values():
            tracer.connect(layer)
        for one, other in joined:
            tracer.connect(layers[one], layers[other])
        tracer.extract_netlist()
        self._circuit = tracer.netlist().circuit_by_name(top.name)

    def at(self, layer: str, point: Any, cell: str | None = None) -> int | None:
        """The number of the net at a point of the top cell, or among the nets of another cell."""
        circuit = self._tracer.netlist().circuit_by_name(cell) if cell else self._circuit
        net = circuit and self._tracer.probe_net(self._layers[layer], point, None, circuit)
        return int(net.cluster_id) if net and net.circuit().name == circuit.name else None

    def instance_nets(self) -> dict[tuple[str, str], dict[int, int]]:
        """For each instance, by cell and place: the top cell's net for each inner net that is touched."""
        inner: dict[str, list[tuple[int, int]]] = {}
        found = {}
        for instance in self._circuit.each_subcircuit() if self._circuit else ():  # An empty cell has none.
            cell = instance.circuit_ref()
            if cell.name not in inner:
                inner[cell.name] = [(pin.id(), cell.net_for_pin(pin).cluster_id) for pin in cell.each_pin()]
            place = instance.trans.to_itrans(self._layout.dbu)
            found[cell.name, str(place)] = {
                net: outer.cluster_id for pin, net in inner[cell.name] if (outer := instance.net_for_pin(pin))
            }
        return found
