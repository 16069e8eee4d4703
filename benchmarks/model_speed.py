"""The frame rate of `sc fer`, against that of release 59596d6.

    python -m benchmarks.model_speed

Each side runs the whole command on one core, in turn and twice, and its quicker run counts. The time includes
the start and the plots, which take about 1.5 s, so shorter runs gain less. It needs the repository's history.
The exit status is 1 if we are under four times as fast on the paper's decoder.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.flow_time import RELEASE, ROOT, install, measure

TARGET_RATIO = 4
CASES: dict[str, tuple[str, int, list[str]]] = {
    "(512,427), L=2, 6.5.0": ("decoder.yaml", 40_000_000, []),
    "The same, tuned": ("decoder_tuned.yaml", 10_000_000, []),
    "The same, floating point": ("decoder.yaml", 2_000_000, ["decoder.quantization=float"]),
    "The same, L=8, CRC-8": (
        "decoder.yaml",
        1_000_000,
        ["decoder.list_size=8", "code.crc={bits: 8, poly: 0xD5}"],
    ),
}


def cpu_seconds(python: Path | str, folder: Path, design: str, frames: int, *changes: str) -> float:
    with tempfile.TemporaryDirectory() as out:
        options = f"--ebn0 4.5 --min-errors {frames} --max-frames {frames} --threads 1".split()
        options += [word for change in changes for word in ("--set", change)]
        command = [python, "-P", "-m", "flow.cli", "fer", ROOT / "flow" / design, "--out", out, *options]
        return measure(command, folder / "fer.log", folder).cpu_seconds


def main() -> int:
    ratios = []
    print("| Frames a CPU second | Frames | Release | Now | Ratio |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sides = install(RELEASE, folder / "venv"), sys.executable
        for label, (design, frames, changes) in CASES.items():
            # The first run, of one frame, compiles the kernel.
            _, *runs = (
                [cpu_seconds(side, folder, design, count, *changes) for side in sides]
                for count in (1, frames, frames)
            )
            before, now = (frames / min(seconds) for seconds in zip(*runs, strict=True))
            print(f"| {label} | {frames:,} | {before:,.0f} | {now:,.0f} | {now / before:.1f} |", flush=True)
            ratios.append(now / before)
    return int(ratios[0] < TARGET_RATIO)


if __name__ == "__main__":
    sys.exit(main())
