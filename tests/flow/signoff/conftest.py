"""A few cells laid out by the real tools, and copies of that layout to plant faults in."""

import json
from pathlib import Path

import klayout.db as db
import pytest
from jinja2 import Template

from tests.steps import layout_steps

NETLIST = Template(Path(__file__).with_name("few_cells.v.j2").read_text())
CELLS = {
    "sky130hd": {
        "nand": "sky130_fd_sc_hd__nand2_2",
        "inverter": "sky130_fd_sc_hd__inv_1",
        "register": "sky130_fd_sc_hd__dfxtp_1",
    },
    "sg13g2": {
        "nand": "sg13g2_nand2_2",
        "inverter": "sg13g2_inv_1",
        "register": "sg13g2_dfrbp_1",
        "reset": ", .RESET_B(one)",
    },
}


class Specimen:
    """A GDS and a netlist that a test may change, and then `check`."""

    def __init__(self, laid_out, folder):
        self.target, self.folder = laid_out.target, folder
        self.netlist = laid_out.find("tiny.vg").read_text()
        self.gds = db.Layout()
        self.gds.read_bytes(laid_out.find("tiny.gds").read_bytes())
        self.top = self.gds.top_cell()
        (folder / "inputs").mkdir(parents=True)

    def layer(self, numbers):
        return self.gds.layer(*map(int, numbers.split("/")))

    def draw(self, layer, shape, cell=None):
        (cell or self.top).shapes(self.layer(layer)).insert(shape)

    def instance(self, name):
        return next(each for each in self.top.each_inst() if each.property(1) == name)

    def check(self, step):
        saving = db.SaveLayoutOptions()
        saving.format = "GDS2"
        (self.folder / "inputs" / "tiny.gds").write_bytes(self.gds.write_bytes(saving))
        (self.folder / "inputs" / "tiny.vg").write_text(self.netlist)
        step.run(self.folder)
        return json.loads((self.folder / "outputs" / f"{step.name}.json").read_text())


def lay_out(made, kit, folder):
    made.files["tiny.vg"] = folder / "tiny.vg"
    made.files["tiny.vg"].write_text(NETLIST.render(CELLS[kit], tie=made.target.data.pdk.cells.tie_high))
    steps = layout_steps(made.target, "gds")
    for step in steps[1 : [step.name for step in steps].index("export") + 1]:
        made.run(step)
    return made


@pytest.fixture(scope="session")
def few_sky130hd_cells(layout, tmp_path_factory):
    return lay_out(layout("sky130hd", utilization=0.1), "sky130hd", tmp_path_factory.mktemp("netlist"))


@pytest.fixture(scope="session")
def few_sg13g2_cells(layout, pdk_root, tmp_path_factory):
    if not (pdk_root / "orfs").is_dir():
        pytest.skip("SC_PDK_ROOT has no orfs/, with IHP's data")
    return lay_out(layout("sg13g2", utilization=0.1), "sg13g2", tmp_path_factory.mktemp("netlist"))


@pytest.fixture
def specimen(outside_tools, request, tmp_path):
    """`specimen(kit)` gives a fresh Specimen, in a folder with an awkward name."""
    folder = tmp_path / "a $(b) $HOME [1]* é'\""
    return lambda kit="sky130hd": Specimen(request.getfixturevalue(f"few_{kit}_cells"), folder)
