"""The frame rate and memory of `sc fer`, against Sionna's list decoder on the same code.

    pip install sionna-no-rt
    python benchmarks/error_rates.py [--threads N]

Our side is the whole command: start-up, messages, encoding, noise, decoding, counting and plots.
Sionna's side is its decoder alone, warmed up, at the best of several batch sizes.
Exits 1 if we are under 50 times as fast, or if memory grows with the number of frames.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

DESIGN = Path(__file__).resolve().parents[1] / "flow" / "decoder.yaml"
EBN0_DB = 3.5
FEW_FRAMES, MANY_FRAMES = 30_000, 3_000_000
SIONNA_FRAMES, SIONNA_BATCHES = 4096, (256, 1024, 4096)
TARGET_RATIO, MEMORY_SLACK = 50, 1.05


class Run(NamedTuple):
    frames: int
    fer: float
    wall_seconds: float
    cpu_seconds: float
    peak_mb: float | None = None

    def row(self, label: str) -> str:
        memory = f"{self.peak_mb:.0f}" if self.peak_mb else ""
        return (
            f"| {label} | {self.frames:,} | {self.fer:.3f} | {self.frames / self.wall_seconds:,.0f} "
            f"| {self.frames / self.cpu_seconds:,.0f} | {memory} |"
        )


def run_sc_fer(frames: int, threads: int) -> Run:
    with tempfile.TemporaryDirectory() as out:
        options = f"--ebn0 {EBN0_DB} --min-errors {frames} --max-frames {frames} --threads {threads}"
        command = [sys.executable, "-P", "-m", "flow.cli", "fer", str(DESIGN), "--out", out, *options.split()]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        if status:
            sys.exit("sc fer failed")
        (point,) = csv.DictReader((Path(out) / "fer.csv").read_text().splitlines())
    cpu = usage.ru_utime + usage.ru_stime
    return Run(int(point["frames"]), float(point["fer"]), wall, cpu, usage.ru_maxrss / 1024)


def run_sionna(batch: int, threads: int) -> Run:
    import numpy as np
    import torch
    from sionna.phy.fec.polar import PolarSCLDecoder

    from flow.config import load_design
    from polar import noisy_frames

    # Sionna's decoder is not systematic and works in floating point. Neither changes its work much.
    spec = load_design(DESIGN, hardware=False).spec()
    spec = replace(spec, code=replace(spec.code, systematic=False), quantization=None)
    sent = noisy_frames(spec, EBN0_DB, SIONNA_FRAMES, seed=1)
    logits = torch.from_numpy(-sent.llrs)  # positive for bit 1
    torch.set_num_threads(threads)
    decoder = PolarSCLDecoder(np.array(spec.code.frozen), spec.code.n, spec.list_size, device="cpu")
    with torch.inference_mode():
        decoder(logits[:16])
        wall, cpu = time.perf_counter(), time.process_time()
        messages = torch.cat([decoder(part) for part in logits.split(batch)])
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    return Run(SIONNA_FRAMES, float((messages.numpy() != sent.messages).any(axis=1).mean()), wall, cpu)


def main() -> int:
    parser = argparse.ArgumentParser(description="Compare sc fer with Sionna's PolarSCLDecoder.")
    parser.add_argument("--threads", type=int, default=1, help="cores for each side")
    threads = parser.parse_args().threads

    # Before PyTorch is loaded, as a child's peak memory starts at its parent's.
    run_sc_fer(1, threads)  # compiles the kernel, if it is not in the cache
    few, many = run_sc_fer(FEW_FRAMES, threads), run_sc_fer(MANY_FRAMES, threads)
    theirs = {batch: run_sionna(batch, threads) for batch in SIONNA_BATCHES}

    print("| | Frames | FER | Frames/s | Frames per CPU second | Peak MB |\n|---|--:|--:|--:|--:|--:|")
    print(few.row("`sc fer`"), many.row("`sc fer`"), sep="\n")
    for batch, run in theirs.items():
        print(run.row(f"Sionna, batches of {batch}"))
    scale = many.frames / SIONNA_FRAMES
    by_wall = scale * min(run.wall_seconds for run in theirs.values()) / many.wall_seconds
    by_cpu = scale * min(run.cpu_seconds for run in theirs.values()) / many.cpu_seconds
    assert few.peak_mb and many.peak_mb
    growth = many.peak_mb / few.peak_mb
    print(f"\nOn {threads} core(s): {by_wall:.0f} times Sionna by the clock, {by_cpu:.0f} times by CPU time.")
    print(f"{MANY_FRAMES // FEW_FRAMES} times the frames take {growth:.3f} times the memory.")
    return int(min(by_wall, by_cpu) < TARGET_RATIO or growth > MEMORY_SLACK)


if __name__ == "__main__":
    sys.exit(main())
