"""A small decoder taken through `place`, with the means to question OpenSTA about it."""

import json
import re
import tempfile
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

import rtl_gen
from flow.frontend.checks import surroundings
from flow.physical.openroad import OpenRoadStep
from flow.store.cache import Cache
from polar import DecoderSpec, PolarCode, Quantization, frozen_from_order, ga_order
from tests.steps import Target, layout_steps, power_step
from verification import simulate_netlist

FRAMES = 40
INTERVAL = 2
CYCLE_FO4 = 100


class Layout:
    """`files` has the latest output of each name. The architecture is the one that glitches most."""

    def __init__(self, data, folder, step_cache):
        self.folder, self.files = folder, {"rtl": folder / "rtl"}
        self.target = Target(data, "little", 1e6 / CYCLE_FO4 / data.fo4_ps(data.pdk.default_corner))
        self.liberty = data.liberty_files(self.target.sign_off)
        self.library = data.library(self.target.sign_off)
        rtl_gen.generate(
            DecoderSpec(PolarCode(8, frozen_from_order(ga_order(8, 0.5), 4)), 2, Quantization(5, 4, 0)),
            self.files["rtl"],
            name="little",
            architecture="compact",
            initiation_interval=INTERVAL,
            cycle_fo4=CYCLE_FO4,
        )
        shared = Cache(step_cache, "", versions=defaultdict(str))  # No tool changes while the tests run.
        for step in layout_steps(self.target, "place"):
            self.run(step, shared)
            if "little.sdf" in self.files:
                break
        self.clocking = surroundings(
            **self.target.clock, export=json.loads(self.files["export.json"].read_text())
        )
        assert not self.clocking.pop("tolerate_mismatches")
        self.simulated = cache(self.simulate)

    def run(self, step, shared=None, **inputs):
        folder = Path(tempfile.mkdtemp(prefix=step.name, dir=self.folder))
        (folder / "inputs").mkdir()
        for name in step.inputs:
            (folder / "inputs" / name).symlink_to((self.files | inputs)[name])
        if shared:
            shared.obtain(step, folder, lambda: step.run(folder))
        else:
            step.run(folder)
        self.files |= {name: folder / "outputs" / name for name in step.outputs}
        return step.metrics(folder)

    def ask(self, script, *, restated=False, **inputs):
        """Run one of this folder's scripts in place of the power step's own, on the same parasitics."""
        step, script = power_step(self.target, "place"), Path(__file__).with_name(script)
        kept = [name for name in step.inputs if not name.endswith(".saif")]
        products = ("arcs.tsv", "wires.tsv", "slews.tsv") if script.stem == "arcs" else ()
        scripts = (*step.scripts[:-1], script)
        step = replace(step, name=script.stem, scripts=scripts, inputs=(*kept, *inputs), products=products)
        return self.run(step if restated else on_the_kits_own_liberty(step), **inputs)

    def power(self, result, scope=None):
        saifs = {"little.saif": result.saif, "little.zero_delay.saif": result.zero_delay_saif}
        return self.run(power_step(self.target, "place", scope), **saifs)

    def simulate(self, **changes):
        arguments = {
            "netlist": self.files["little.vg"],
            "liberty_files": self.liberty,
            "rtl_dir": self.files["rtl"],
            "work_dir": tempfile.mkdtemp(prefix="simulation", dir=self.folder),
            "sdf": self.files["little.sdf"],
            "frames": FRAMES,
        }
        return simulate_netlist(**arguments | self.clocking | changes)


def on_the_kits_own_liberty(step):
    """The power step, less its restating of the libraries."""
    return OpenRoadStep(**vars(step))


def read_saif(path):
    """(time high, toggles) by (instance, pin), where a port's instance is the top module."""
    found = {}
    for body in path.read_text().split("(INSTANCE ")[1:]:
        for pin, high, toggles in re.findall(r"\((\S+) \(T0 \d+\) \(T1 (\d+)\) \(TC (\d+)\)", body):
            found[body.split()[0], pin] = int(high), int(toggles)
    return found
