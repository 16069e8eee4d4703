"""LVS of a real layout, clean and with one fault planted at a time."""

import re
from dataclasses import replace

import klayout.db as db
import pytest

from flow.errors import FlowError
from flow.steps.signoff import Lvs

on_both_kits = pytest.mark.parametrize("kit", ["sky130hd", "sg13g2"])


def described(target, **changes):
    return replace(target, data=replace(target.data, pdk=target.data.pdk.model_copy(update=changes)))


def metals(chip):
    return list(chip.target.data.pdk.lvs.metals.values())


def devices(chip):
    return chip.target.data.pdk.lvs.transistors


def labels(chip, text, cell=None):
    """The shapes that carry a label, each with its metal."""
    shapes = (cell or chip.top).shapes
    found = [(shape, metal) for metal in metals(chip) for shape in shapes(chip.layer(metal.label)).each()]
    return [(shape, metal) for shape, metal in found if shape.is_text() and shape.text_string == text]


def pin_point(chip, instance, pin):
    placed = chip.instance(instance)
    return placed.trans * labels(chip, pin, placed.cell)[0][0].text_pos.to_p()


def dot(point, size=40):
    return db.Box(point, point).enlarged(size // 2)


def bridge(chip, one, other):
    """Join two points, each on a metal, through a wire on a new highest metal."""
    stack = metals(chip)
    highest = stack[-1].model_copy(update={"drawn": "200/0", "cut": "201/0", "label": "202/0", "pin": None})
    lvs = chip.target.data.pdk.lvs
    lvs = lvs.model_copy(update={"metals": {**lvs.metals, "bridge": highest}})
    chip.target = described(chip.target, lvs=lvs)
    for point, metal in (one, other):
        for upper in [*stack[stack.index(metal) + 1 :], highest]:
            chip.draw(upper.cut, dot(point))
            chip.draw(upper.drawn, dot(point))
    chip.draw(highest.drawn, db.Path([one[0], other[0]], 40))


def port(chip, name):
    shape, metal = labels(chip, name)[0]
    return shape.text_pos.to_p(), metal


def vias(chip, cut):
    placed = [each for each in chip.top.each_inst() if each.cell.name.startswith("VIA_")]
    return [each for each in placed if not each.bbox(chip.layer(cut)).empty()]


def short_two_ports(chip):
    bridge(chip, port(chip, "d[0]"), port(chip, "clk"))
    return r"a short joins net clk, net d\[0\]"


def short_the_supplies(chip):
    bridge(chip, port(chip, "VDD"), port(chip, "VSS"))
    return "a short joins net VDD, net VSS"


def short_a_signal_to_a_rail(chip):
    rail, _ = labels(chip, chip.target.data.pdk.power_grid.ground_pins[0], chip.instance("gate__1").cell)[0]
    point = pin_point(chip, "gate__1", "Y")
    end = db.Point(point.x, (chip.instance("gate__1").trans * rail.text_pos.to_p()).y)
    chip.draw(metals(chip)[0].drawn, db.Path([point, end], 40))
    return "a short joins net VSS, .*net b"


def cut_a_wire(chip):
    point, metal = port(chip, "q[1]")
    ring = db.Region(dot(point, 1400)) - db.Region(dot(point, 1200))
    shapes = chip.top.shapes(chip.layer(metal.drawn))
    kept = db.Region(shapes) - ring
    shapes.clear()
    shapes.insert(kept)
    return r"net q\[1\] is open: port q\[1\] does not reach pin Y of gate__3"


def remove_a_via(chip):
    point = pin_point(chip, "gate__1", "A")
    pin = db.Region(chip.top.begin_shapes_rec(chip.layer(metals(chip)[0].drawn))).interacting(
        db.Region(dot(point))
    )
    (via,) = [
        each
        for each in vias(chip, metals(chip)[1].cut)
        if pin.interacting(db.Region(dot(each.bbox().center())))
    ]
    via.delete()
    return "net a is open: .*pin A of gate__1"


def float_a_rail(chip, pins):
    """The substrate joins all ground rails, which must not hide this."""
    y = pin_point(chip, "register__2", pins[0]).y
    for via in vias(chip, metals(chip)[2].cut):
        if abs(via.bbox().center().y - y) < 250:
            via.delete()


def float_a_ground_rail(chip):
    float_a_rail(chip, chip.target.data.pdk.power_grid.ground_pins)
    return "net VSS is open"


def float_a_power_rail(chip):
    float_a_rail(chip, chip.target.data.pdk.power_grid.power_pins)
    return "net VDD is open"


def swap_labels(chip, one, other):
    for (shape, _), text in [(each, b) for a, b in ((one, other), (other, one)) for each in labels(chip, a)]:
        shape.text_string = text


def swap_two_port_labels(chip):
    swap_labels(chip, "d[0]", "d[1]")
    return r"a short joins net d\[0\], net d\[1\]"


def swap_the_supply_labels(chip):
    swap_labels(chip, "VDD", "VSS")
    return "a short joins net VDD, net VSS"


def remove_a_port_label(chip):
    labels(chip, "q[0]")[0][0].delete()
    return r"port q\[0\] has no label"


def move_a_label_off_its_metal(chip):
    labels(chip, "clk")[0][0].text_pos = db.Vector(-5000, -5000)
    return "net clk is open"


def add_a_label(chip):
    point, metal = port(chip, "clk")
    chip.draw(metal.label, db.Text("spare", point.x, point.y))
    return "label spare at .* is not a port"


def bare_a_pin(chip):
    point, metal = port(chip, "clk")
    chip.draw(metal.pin, dot(point, 900))
    return "the pin at .* has no drawn"


def remove_a_cell(chip):
    chip.instance("gate__3").delete()
    return r"cell gate__3 \(\w+inv_1\) is missing"


def double_a_cell(chip):
    chip.top.insert(chip.instance("gate__3"))
    return "cell gate__3 is in the layout 2 times"


def add_a_cell(chip):
    chip.top.insert(db.CellInstArray(chip.instance("gate__3").cell_index, db.Trans(-9000, 0)))
    return r"cell \w+inv_1 at \(-9.00, 0.00\) um is not in the netlist"


def resize_a_cell_in_the_netlist(chip):
    chip.netlist = chip.netlist.replace("inv_1 gate__1", "inv_2 gate__1")
    return r"cell gate__1 at .* is a \w+inv_1, not a \w+inv_2"


def swap_two_cells_names(chip):
    one, other = chip.instance("gate__1"), chip.instance("gate__3")
    one.set_property(1, "gate__3")
    other.set_property(1, "gate__1")
    return "a short joins"


def swap_two_pins_in_the_netlist(chip):
    chip.netlist = chip.netlist.replace(".A(d[0])", ".B(d[0])").replace(".B(d[1])", ".A(d[1])")
    return r"net d\[0\] is open"


def disconnect_a_pin_in_the_netlist(chip):
    chip.netlist = chip.netlist.replace(".D(b)", ".D()")
    return "a short joins net b, unused pin D of register__2"


def touch_inner_metal(chip):
    register, lowest = chip.instance("register__2"), metals(chip)[0]
    drawn, pins = (db.Region(register.cell.shapes(chip.layer(each))) for each in (lowest.drawn, lowest.pin))
    inner = min(drawn.not_interacting(pins).each(), key=lambda piece: abs(piece.bbox().center().y - 1500))
    chip.draw(lowest.drawn, dot(register.trans * next(inner.each_point_hull())))
    return "something touches the inside of cell register__2"


def remove_a_pin_label_in_a_cell(chip):
    for shape, _ in labels(chip, "D", chip.instance("register__2").cell):
        shape.delete()
    return r"the layout of \w+ has no pin D"


def swap_two_labels_in_a_cell(chip):
    """The netlist swaps them too, so only the order of the stacked transistors tells."""
    cell = chip.instance("gate__0").cell
    for (shape, _), text in [(each, b) for a, b in ("AB", "BA") for each in labels(chip, a, cell)]:
        shape.text_string = text
    swap_two_pins_in_the_netlist(chip)
    return r"nand2_2 differs inside: its transistors are joined otherwise"


def remove_a_cells_contacts(chip):
    chip.instance("gate__1").cell.shapes(chip.layer(metals(chip)[0].cut)).clear()
    return r"inv_1 differs inside"


def draw_poly_over_a_cell(chip):
    chip.draw(devices(chip).poly, dot(chip.instance("gate__1").bbox().center()))
    return "device layer .* is drawn outside the cells"


def remove_the_well_taps(chip):
    well = chip.layer(devices(chip).n_well)
    for cell in chip.gds.each_cell():
        for layer in devices(chip).well_tap.inside[:1] if "tap" in cell.name else ():
            shapes = cell.shapes(chip.layer(layer))
            kept = db.Region(shapes) - db.Region(cell.shapes(well))
            shapes.clear()
            shapes.insert(kept)
    return "no tap ties the well at .* to VDD"


def remove_all_taps(chip):
    for placed in [each for each in chip.top.each_inst() if "tap" in each.cell.name]:
        placed.delete()
    return "no tap ties the substrate to VSS"


def rename_the_top_cell(chip):
    chip.top.name = "other"
    return "the GDS has no cell tiny"


def differences(chip):
    result = chip.check(chip.target.step(Lvs))
    assert result["clean"] is False
    assert result["finding"].startswith("The GDS differs from the netlist: ")
    return (chip.folder / "lvs.log").read_text()


@on_both_kits
def test_a_sound_layout_is_clean_down_to_its_transistors(specimen, kit):
    chip = specimen(kit)
    assert chip.target.kind(Lvs).obstacle() is None
    result = chip.check(chip.target.step(Lvs))
    assert (result["clean"], result["finding"], result["cell_types_as_black_boxes"]) == (True, "", 0)
    assert result["cells"] == len(re.findall(r"^ *s[kg]\w+ ", chip.netlist, re.MULTILINE)) >= 5
    assert result["ports"] == 8


@on_both_kits
@pytest.mark.parametrize(
    "plant",
    [
        short_two_ports,
        short_the_supplies,
        short_a_signal_to_a_rail,
        cut_a_wire,
        remove_a_via,
        float_a_ground_rail,
        float_a_power_rail,
        swap_two_port_labels,
        swap_the_supply_labels,
        remove_a_port_label,
        move_a_label_off_its_metal,
        add_a_label,
        bare_a_pin,
        remove_a_cell,
        double_a_cell,
        add_a_cell,
        resize_a_cell_in_the_netlist,
        swap_two_cells_names,
        swap_two_pins_in_the_netlist,
        disconnect_a_pin_in_the_netlist,
        touch_inner_metal,
        remove_a_pin_label_in_a_cell,
        swap_two_labels_in_a_cell,
        remove_a_cells_contacts,
        draw_poly_over_a_cell,
        rename_the_top_cell,
    ],
)
def test_a_planted_fault_is_named(specimen, kit, plant):
    chip = specimen(kit)
    expected = plant(chip)
    assert re.search(expected, differences(chip))


@pytest.mark.parametrize("plant", [remove_the_well_taps, remove_all_taps])
def test_a_floating_body_is_named(specimen, plant):
    chip = specimen()
    expected = plant(chip)
    assert re.search(expected, differences(chip))


def test_without_transistors_cells_are_black_boxes_and_wires_are_still_checked(specimen):
    chip = specimen()
    chip.target = described(
        chip.target, lvs=chip.target.data.pdk.lvs.model_copy(update={"transistors": None})
    )
    remove_a_cells_contacts(chip)
    result = chip.check(chip.target.step(Lvs))
    assert (result["clean"], result["cell_types_compared"]) == (True, 0)
    assert re.search(remove_a_via(chip), differences(chip))


def test_a_cell_without_a_schematic_fails_unless_it_is_listed_as_a_black_box(specimen, tmp_path):
    chip = specimen()
    data = chip.target.data
    (tmp_path / "cells.cdl").write_text(
        (data.root / devices(chip).cdl[0]).read_text().replace("inv_1 ", "x ")
    )

    def describe(**changes):
        transistors = devices(chip).model_copy(update=changes)
        chip.target = described(chip.target, lvs=data.pdk.lvs.model_copy(update={"transistors": transistors}))

    describe(cdl=(str(tmp_path / "cells.cdl"),))
    assert "inv_1 has no schematic" in differences(chip)
    describe(black_boxes=("*__inv_?",))
    result = chip.check(chip.target.step(Lvs))
    assert (result["clean"], result["cell_types_as_black_boxes"]) == (True, 1)
    describe(cdl=("absent.cdl",))
    assert "lacks absent.cdl" in chip.target.kind(Lvs).obstacle()


def test_a_kit_that_describes_no_lvs_says_so(layout):
    assert "has no `lvs` section" in described(layout().target, lvs=None).kind(Lvs).obstacle()


def test_unreadable_inputs_are_errors(specimen):
    chip = specimen()
    step, whole = chip.target.step(Lvs), chip.netlist
    chip.netlist = whole[:200]
    with pytest.raises(FlowError, match="could not read the netlist"):
        chip.check(step)
    (chip.folder / "inputs" / "tiny.vg").write_text(whole)
    gds = chip.folder / "inputs" / "tiny.gds"
    gds.write_bytes(gds.read_bytes()[:5000])
    with pytest.raises(FlowError, match="could not extract the GDS"):
        step.run(chip.folder)
