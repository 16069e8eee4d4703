"""Draws docs/images/flow.svg from the quickstart's flowgraph. Needs Graphviz's `dot` and `tred`."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from flow import api

ROOT = Path(__file__).resolve().parents[1]
COLOURS = {"yosys": "#fde9c9", "openroad": "#d5e8f7", "verilator": "#e3f1d9", "polarflow": "#eeeeee"}


def main() -> None:
    design = api.load_design(ROOT / "flow/quickstart.yaml", ["physical.route_window_um=50"])
    with TemporaryDirectory() as out:
        flow = api.sc_project(design, out).get_flow()
    lines = [
        "bgcolor=white; ranksep=0.25",
        'node [shape=box, style="filled,rounded", fontname=Helvetica, fontsize=11]',
    ]
    for step, index in flow.get_nodes():
        tool = flow.get(step, index, "tool")
        label = f'{step}<br/><font point-size="8">{tool}</font>'
        lines.append(f'{step} [label=<{label}>, fillcolor="{COLOURS[tool]}"]')
        lines += [f"{source} -> {step}" for source, _ in flow.get(step, index, "input")]
    reduced = subprocess.check_output(["tred"], input="\n".join(["digraph flow {", *lines, "}"]).encode())
    (ROOT / "docs/images/flow.svg").write_bytes(subprocess.check_output(["dot", "-Tsvg"], input=reduced))


if __name__ == "__main__":
    main()
