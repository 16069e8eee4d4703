"""A decoder under a top level of your own, through SiliconCompiler's stock ASIC flow.

From the repository: python -m examples.receiver.build [BUILD_FOLDER [LAST_STEP]]
"""

import sys
from pathlib import Path

from siliconcompiler import ASIC, Design
from siliconcompiler.targets import skywater130_demo

from examples.stand_ins.setup import use_stand_ins
from flow import api

HERE = Path(__file__).resolve().parent


def main(build: str = "build", last_step: str | None = None) -> None:
    decoder = api.sc_design(api.load_design(HERE / "decoder.yaml"), Path(build, "receiver_decoder"))

    chip = Design("receiver")
    chip.set_topmodule("receiver", fileset="rtl")
    chip.add_file(HERE / "receiver.sv", fileset="rtl")
    chip.add_depfileset(decoder, depfileset="rtl", fileset="rtl")
    chip.add_file(HERE / "receiver.sdc", fileset="sdc")

    project = ASIC(chip)
    project.add_fileset(["rtl", "sdc"])
    project.option.set_builddir(build)
    skywater130_demo(project)
    use_stand_ins(project)  # Leave this out if SiliconCompiler's own tools are installed.
    if last_step:
        project.option.add_to(last_step)
    project.run()
    project.summary()


if __name__ == "__main__":
    main(*sys.argv[1:])
