"""A design's RTL through SiliconCompiler's stock ASIC flow, for benchmarks/flow_time.py.

    python -m benchmarks.stock_flow CONFIG BUILD_FOLDER

The tools, the constraints, the utilization and the corner of setup timing are those of our own flow.
"""

import sys
from pathlib import Path

from siliconcompiler import ASIC
from siliconcompiler.targets import skywater130_demo

from examples.stand_ins.setup import use_stand_ins
from flow import api
from pdk_configs import load_pdk


def main(config: str, build: str) -> None:
    design = api.load_design(config)
    pdk = load_pdk(design.physical.pdk)
    project = ASIC(api.sc_design(design, Path(build, "rtl")))
    project.add_fileset(["rtl", "sdc"])
    project.option.set_builddir(build)
    project.option.set_nodashboard(True)
    skywater130_demo(project)
    use_stand_ins(project)
    project.constraint.area.set_density(100 * (design.physical.utilization or pdk.utilization))
    # The target closes setup at the slow corner, which at this clock would cost it both time and area.
    project.constraint.timing.remove_scenario("slow")
    project.constraint.timing.get_scenario("typical").add_check("setup")
    # On the quickstart this mode stops the wheel's placer with GPL-0314. Leaving it out saves the flow time.
    for step in ("floorplan.pin_placement", "place.global"):
        task = project.get_flow().get_task_module(step, "0").find_task(project)
        task.set("var", "gpl_routability_driven", False)
    project.run()
    project.summary()


if __name__ == "__main__":
    main(*sys.argv[1:])
