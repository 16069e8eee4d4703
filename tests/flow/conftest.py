import json
from pathlib import Path

import pytest

from flow.config import load_design
from flow.physical import Target, layout_steps, read_layout
from pdk_configs import load_pdk, locate
from rtl_gen import generate


class Layout:
    """Runs steps with no flowgraph. `done` shares the folders of equal steps between layouts."""

    def __init__(self, target, rtl, new_folder, done):
        self.target, self.files = target, {"rtl": rtl}
        self._new_folder, self._done = new_folder, done

    def find(self, name):
        return self.files[name]

    def run(self, step, threads=1):
        inputs = {name: self.files[name] for name in step.inputs}
        key = repr((step, inputs, threads))
        if key not in self._done:
            folder = self._new_folder(step.name)
            (folder / "inputs").mkdir()
            for name, path in inputs.items():
                (folder / "inputs" / name).symlink_to(path)
            step.run(folder, threads)
            self._done[key] = folder
        self.files |= {name: self._done[key] / "outputs" / name for name in step.outputs}
        self.files[f"{step.name}.log"] = step.log(self._done[key])

    def through(self, stage, threads=1):
        for step in layout_steps(self.target, stage):
            self.run(step, threads)
        return read_layout(self.target, stage, self.find)


@pytest.fixture(scope="session")
def layout(pdk_root, tiny_design, tmp_path_factory):
    """`layout(pdk, **settings)` makes a Layout of the tiny design. `pdk` is a name or a description."""
    design, rtl, done = load_design(tiny_design), tmp_path_factory.mktemp("rtl"), {}
    generate(design.spec(), rtl, name="tiny", initiation_interval=2)

    def make(pdk="sky130hd", clock_mhz=101, **settings):
        data = locate(load_pdk(pdk) if isinstance(pdk, str) else pdk)
        return Layout(Target(data, "tiny", clock_mhz, **settings), rtl, tmp_path_factory.mktemp, done)

    return make


@pytest.fixture(scope="session")
def routed(layout):
    """The tiny design through `route` on sky130hd, with its `results`."""
    routed = layout()
    routed.results = routed.through("route")
    return routed


@pytest.fixture(scope="session")
def run_metrics(sc, tiny_design, step_cache):
    """`sc run` of the tiny design, which must pass. Returns metrics.json."""

    def run(out, *settings, to="route", design=tiny_design, cache=step_cache):
        options = [word for setting in settings for word in ("--set", setting)]
        done = sc("run", design, "--to", to, "--out", out, "--cache", cache, "--no-report", *options)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads((Path(out) / "metrics.json").read_text())

    return run
