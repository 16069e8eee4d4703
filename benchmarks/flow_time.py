"""The flow's time by the clock: against release 59596d6, against the stock flow, and at full size.

    python benchmarks/flow_time.py [release] [gds] [stock] [full_size]

With no argument it runs all four, which takes an hour. It needs sky130hd, two idle cores, the
repository's history and, for the stock flow, tkinter. The exit status is 1 if a target is missed.
"""

import argparse
import compileall
import gzip
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from pdk_configs import load_pdk, locate
from polarflow_io.own_names import PACKAGES

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "59596d6"
COMPACT, QUICKSTART = ROOT / "flow/decoder_compact.yaml", ROOT / "flow/quickstart.yaml"
WARM_UP = ["--set", "code.n=16", "--set", "code.k=8", "--to", "synth"]
"""A run that fills the caches of the tools and of Numba."""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    memory_gb: float
    """Of all of the run's processes together, sampled twice a second."""

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s, {self.cpu_seconds:6.1f} s of CPU, {self.memory_gb:.2f} GB"


def resident_gb(process: psutil.Process) -> float:
    total = 0
    for member in (process, *process.children(recursive=True)):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total / 1e9


def measure(command: list[Any], log: Path, cwd: Path) -> Cost:
    # Our Python gets this tree, whichever is installed. The release's must not.
    env = os.environ | {"PYTHONPATH": str(ROOT) if command[0] == sys.executable else ""}
    start, before, memory_gb = time.monotonic(), os.times(), 0.0
    with log.open("wb") as stream:
        process = psutil.Popen(command, cwd=cwd, env=env, stdout=stream, stderr=stream)
    while process.poll() is None:
        with suppress(psutil.Error):
            memory_gb = max(memory_gb, resident_gb(process))
            process.wait(0.5)
    if process.returncode:
        sys.exit(f"{log.stem} failed:\n{log.read_text()[-3000:]}")
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(time.monotonic() - start, cpu, memory_gb)


def sc_run(python: Path | str, design: Path, out: Path, *options: str) -> tuple[Cost, dict[str, Any]]:
    command = [python, "-P", "-m", "flow.cli", "run", design, "--out", out, *options]
    cost = measure(command, out.with_suffix(".log"), out.parent)
    return cost, json.loads((out / "metrics.json").read_bytes())


def describe(label: str, cost: Cost, metrics: dict[str, Any]) -> None:
    area, energy = metrics["area"]["kge"], metrics["performance"]["pj_per_bit"]
    print(f"{label:10} {cost}, {area:.2f} kGE, {energy:.3f} pJ/bit")
    steps = (f"{step['name']} {step['cpu_seconds']:.0f}" for step in metrics["provenance"]["steps"])
    print(f"{'':10} CPU seconds: {', '.join(steps)}", flush=True)


def verdict(what: str, figure: float, limit: float) -> bool:
    print(f"{what}: {figure:.3f}, target at most {limit}", "" if figure <= limit else "MISSED", flush=True)
    return figure <= limit


def install(commit: str, folder: Path) -> Path:
    """Returns the Python of a new environment that holds this commit."""
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    archive = folder / "polarflow.tar"
    subprocess.run(["git", "archive", "--prefix=polarflow/", "-o", archive, commit], cwd=ROOT, check=True)
    subprocess.run([folder / "bin/pip", "install", "-qq", "--disable-pip-version-check", archive], check=True)
    return folder / "bin/python"


def side_by_side(folder: Path, design: Path, *options: str) -> tuple[Cost, Cost]:
    """The release's cost and this tree's, each with its own description of sky130hd."""
    costs = []
    for label, python in (("release", install(RELEASE, folder / "venv")), ("tree", sys.executable)):
        sc_run(python, design, folder / f"{label}_warm", *WARM_UP)
        cost, metrics = sc_run(python, design, folder / label, *options)
        describe(label, cost, metrics)
        costs.append(cost)
    return costs[0], costs[1]


def release(folder: Path) -> bool:
    """`compact` (256,200) to `route`."""
    options = "--set", "code.n=256", "--set", "code.k=200"
    before, now = side_by_side(folder, COMPACT, *options)
    print(f"{'unchanged':10} {sc_run(sys.executable, COMPACT, folder / 'tree', *options)[0]}")
    return verdict("Time over the release's", now.seconds / before.seconds, 1.2)


def gds(folder: Path) -> bool:
    """The sign-off example through every check."""
    before, now = side_by_side(folder, ROOT / "flow/examples/signoff.yaml")
    return verdict("CPU time over the release's", now.cpu_seconds / before.cpu_seconds, 0.333)


def cell_area_um2(layout: str) -> float:
    """One rule for both flows: every cell in the DEF file that has a signal pin."""
    cells = locate(load_pdk("sky130hd")).library("typical").cells
    components = layout.partition("\nCOMPONENTS ")[2].partition("\nEND COMPONENTS")[0]
    masters = re.findall(r"(?m)^\s*- \S+ (\S+)", components)
    return sum(cells[name].area for name in masters if not re.search("__(fill|decap|tap)", name))


def stock(folder: Path) -> bool:
    """Our time is that of the whole run, with its checks, power and report. Theirs ends before the GDS."""
    sc_run(sys.executable, QUICKSTART, folder / "warm", "--to", "synth")
    command = [sys.executable, "-m", "benchmarks.stock_flow", QUICKSTART, folder / "stock"]
    theirs = measure(command, folder / "stock.log", ROOT)
    (layout,) = folder.glob("stock/*/job0/write.views/0/outputs/*.def.gz")
    their_area = cell_area_um2(gzip.decompress(layout.read_bytes()).decode())
    print(f"{'stock':10} {theirs}, {their_area:.0f} um2", flush=True)
    ours, metrics = sc_run(sys.executable, QUICKSTART, folder / "ours")
    our_area = cell_area_um2((folder / f"ours/layout/{metrics['name']}.def").read_text())
    describe("ours", ours, metrics)
    print(f"{'':10} {our_area:.0f} um2")
    in_time = verdict("Time over the stock flow's", ours.seconds / theirs.seconds, 1)
    return verdict("Cell area over the stock flow's", our_area / their_area, 1) and in_time


def full_size(folder: Path) -> bool:
    sc_run(sys.executable, COMPACT, folder / "warm", *WARM_UP)
    cost, metrics = sc_run(sys.executable, COMPACT, folder / "compact")
    describe("compact", cost, metrics)
    print(f"{'unchanged':10} {sc_run(sys.executable, COMPACT, folder / 'compact')[0]}")
    in_time = verdict("Minutes", cost.seconds / 60, 15)
    return verdict("Gigabytes", cost.memory_gb, 6) and in_time


def main() -> int:
    parts = {part.__name__: part for part in (release, gds, stock, full_size)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the runs in this folder")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"there is no part named {', '.join(sorted(unknown))}")
    for package in PACKAGES:  # pip does this for the release.
        compileall.compile_dir(ROOT / package, quiet=1)
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} before the start", flush=True)
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts or parts:
            folder = Path(arguments.keep or scratch, name).absolute()
            if folder.exists():
                parser.error(f"{folder} exists, and its steps would be reused")
            folder.mkdir(parents=True)
            met.append(parts[name](folder))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
