"""Compares the transistors drawn in one cell with those of its schematic."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from typing import Any

from flow.signoff import geometry
from flow.signoff.cdl import RESISTOR, Device, Schematic
from flow.signoff.geometry import DIFFUSION, POLY, Drawing, Nets, Region
from pdk_configs.layout_checks import Lvs, Transistors

SIZE_TOLERANCE = 0.01


class DrawnCell:
    """One cell's layout, traced with nothing around it."""

    def __init__(self, cell: Any, kit: Lvs) -> None:
        self.drawn: Drawing = geometry.drawing(cell)
        self.conductors = geometry.conductors(kit, self.drawn)
        self.labels = list(geometry.labels(cell, kit))
        self._um = cell.layout().dbu
        self._contacts = self.conductors.get(geometry.cut_below(next(iter(kit.metals))), geometry.db.Region())
        self._nets = Nets(kit, self.conductors)
        self._pins: dict[int | None, str] = {}
        for text, metal, point in self.labels:
            self._pins.setdefault(self._nets.at(metal, point), text)

    def taps(self, kit: Transistors) -> tuple[Region, Region]:
        """The diffusion that ties the well, and that which ties the substrate."""
        areas = (kit.well_tap, kit.substrate_tap)
        well, substrate = (geometry.within(self.conductors[DIFFUSION], area, self.drawn) for area in areas)
        return well, substrate

    def is_contacted(self, diffusion: Any) -> bool:
        return not self._contacts.interacting(geometry.db.Region(diffusion)).is_empty()

    def net(self, layer: str, point: Any) -> str:
        """A pin's name, or a number that no pin has."""
        net = self._nets.at(layer, point)
        return self._pins.get(net, f"#{net}")

    def devices(self, kit: Transistors) -> Iterator[Device]:
        gates = (geometry.active(kit, self.drawn) & self.drawn(kit.poly)).merged()
        areas = {model: geometry.within(gates, area, self.drawn) for model, area in kit.models.items()}
        models = {gate: model for model, area in areas.items() for gate in area.merged().each()}
        for gate, ends, width in self._bodies(gates, DIFFUSION):
            model = models.get(gate, "no known model")
            net = self.net(POLY, next(gate.each_point_hull()))
            length = gate.area() / width if width else 0
            yield Device(model, net, ends, width * self._um, length * self._um)
        for _, ends, _ in self._bodies(geometry.resistors(kit, self.drawn).merged(), POLY):
            yield Device(RESISTOR, None, ends, 1, 0)

    def _bodies(self, bodies: Region, layer: str) -> Iterator[tuple[Any, tuple[str, ...], float]]:
        """Each body with the nets of `layer` that it lies between, and its width."""
        outline = self.conductors[layer].edges()
        for body in bodies.each():
            sides = geometry.db.Edges(body) & outline
            yield body, tuple(sorted({self.net(layer, side.p1) for side in sides.each()})), sides.length() / 2


def difference(drawn: Sequence[Device], schematic: Schematic) -> str | None:
    """The first way in which a cell's devices are not those of its schematic."""
    layout, wanted = _totals([drawn, schematic.devices], schematic.pins)
    if layout.keys() != wanted.keys():
        found, expected = (_summary(devices) for devices in (drawn, schematic.devices))
        if found == expected:
            return "its transistors are joined otherwise than in its schematic"
        return f"it has {found}, and its schematic {expected}"
    for kind, width in wanted.items():
        if abs(layout[kind] - width) > SIZE_TOLERANCE * width:
            return f"a device ({kind[0]}) is {layout[kind]:.3g} um wide, and {width:.3g} um in its schematic"
    return None


def _summary(devices: Sequence[Device]) -> str:
    widths: Counter[tuple[str, float]] = Counter()
    for device in devices:
        widths[device.model, round(device.length_um, 3)] += round(1000 * device.width_um)
    parts = [
        f"{nm // 1000} resistors" if model == RESISTOR else f"{nm / 1000:g} by {length:g} um of {model}"
        for (model, length), nm in sorted(widths.items())
    ]
    return " and ".join(parts) or "no device"


def _totals(
    circuits: Sequence[Sequence[Device]], pins: Collection[str]
) -> list[dict[tuple[Any, ...], float]]:
    """Each circuit's total width by kind of device, which is its model, length and classes of net.

    Nets share a class unless their names as pins, or the kinds of device on them, tell them apart. Parallel
    fingers thus add up, and so do parallel stacks whose inner nodes a layout does not join.
    """

    def kind(device: Device, classes: Mapping[str | None, Hashable]) -> tuple[Any, ...]:
        ends = frozenset(classes[net] for net in device.ends)
        return device.model, round(device.length_um, 3), classes.get(device.gate), ends

    classes: list[dict[str | None, Hashable]] = [
        {net: net if net in pins else 0 for device in devices for net in (device.gate, *device.ends) if net}
        for devices in circuits
    ]
    count = 0
    while True:
        numbers: dict[Hashable, int] = {}
        for index, devices in enumerate(circuits):
            old = classes[index]
            around: dict[str | None, set[Hashable]] = {net: set() for net in old}
            for device in devices:
                for net in device.ends:
                    around[net].add(("end", kind(device, old)))
                if device.gate:
                    around[device.gate].add(("gate", kind(device, old)))
            classes[index] = {
                net: net if net in pins else numbers.setdefault((old[net], frozenset(kinds)), len(numbers))
                for net, kinds in around.items()
            }
        if len(numbers) == count:
            break
        count = len(numbers)
    totals: list[dict[tuple[Any, ...], float]] = [{} for _ in circuits]
    for devices, known, total in zip(circuits, classes, totals, strict=True):
        for device in devices:
            total[kind(device, known)] = total.get(kind(device, known), 0) + device.width_um
    return totals
