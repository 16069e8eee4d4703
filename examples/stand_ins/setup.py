"""Lets SiliconCompiler's stock sky130 flow run on the tools and data that Polarflow installs."""

import os
import sys
from pathlib import Path

from siliconcompiler import ASIC

from flow.tools.openroad import find_openroad
from pdk_configs import load_pdk, locate

HERE = Path(__file__).resolve().parent


def use_stand_ins(project: ASIC) -> None:
    """Call this after `skywater130_demo`."""
    openroad = find_openroad()
    os.environ.update(
        openroad.environment, STAND_IN_FOR=str(openroad.path), STAND_IN_VERSION=openroad.version
    )
    os.environ.update(PATH=f"{HERE}{os.pathsep}{os.environ['PATH']}", POLARFLOW_PYTHON=sys.executable)
    flow = project.get_flow()
    flow.remove_node("cleanup.clean")  # The wheel's OpenROAD gives it a negative utilization.
    for step in ("synthesis.timing", "write.gds"):  # They need the `sta` and `klayout` executables.
        flow.remove_node(step)

    root, cells = locate(load_pdk("sky130hd")).root, project.get_library("sky130hd")
    for owner in (cells, project.get_library("skywater130")):
        owner.set_dataroot("lambdapdk", str(root), clobber=True)
    if not (root / "lambdapdk/sky130/libs/sky130hd/apr").is_dir():  # The kit's data, without its scripts.
        for key in ("techmap", "addermap", "tristatebuffermap"):
            cells.unset("tool", "yosys", key)
        cells.set_dataroot("stand_ins", str(HERE))
        with cells.active_dataroot("stand_ins"):
            cells.set_openroad_tapcells_file("taps.tcl")
            cells.add_file("power_grid.tcl", fileset="openroad.powergrid", clobber=True)
            cells.add_file("supplies.tcl", fileset="openroad.globalconnect", clobber=True)
