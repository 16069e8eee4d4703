"""The anchors of scaling: our own run of the paper's decoder on a kit, beside what the paper measured.

`python -m reports.anchor DIR` stores a run of flow/decoder.yaml as the anchor of its kit.
"""

import sys
from functools import cache
from pathlib import Path

from polar.errors import InputError
from reports.files import write_atomically
from reports.record import Decoder, Metrics, portable, read_metrics

FOLDER = Path(__file__).with_name("data") / "anchors"

# Giard et al., Table I and its text.
NODE_NM, SUPPLY_V = 28, 1.1
CORE_MM2, UTILIZATION, CLOCK_MHZ, PJ_PER_BIT = 0.87, 0.8, 468, 7.25
DECODER = Decoder(
    n=512, k=427, list_size=2, initiation_interval=20, architecture="paper", quantization="6.5.0", crc_bits=0
)


@cache
def anchors() -> dict[str | None, Metrics]:
    """By the name of their kit."""
    return {run.pdk: run for run in map(read_metrics, sorted(FOLDER.glob("*.json")))}


def unlike(run: Metrics, anchor: Metrics) -> str | None:
    """What a run lacks for its ratio to the anchor to be one of designs alone."""
    if not run.reached(anchor.stage or "route"):
        return f"stage {anchor.stage} or later"
    if run.corner != anchor.corner:
        return f"the {anchor.corner} corner"
    if run.power.delay_model not in (None, anchor.power.delay_model):
        return f"the {anchor.power.delay_model} delay model"
    if run.provenance.hashes.get("basis") != anchor.provenance.hashes["basis"]:
        return "the same kit data, tool versions and flow"
    return None


def store(directory: Path | str) -> Path:
    run = read_metrics(directory)
    if run.decoder.model_copy(update={"latency_cycles": None, "register_bits": None}) != DECODER:
        raise InputError(f"{directory}: an anchor must be the paper's decoder, as in flow/decoder.yaml")
    measured = run.reached("route") and run.power.delay_model == "timed" and "basis" in run.provenance.hashes
    if not (run.passed and measured):
        raise InputError(f"{directory}: an anchor must have passed route in this flow, with timed power")
    path = FOLDER / f"{run.pdk}.json"
    kept = portable(run)
    provenance = kept.provenance.model_copy(
        update={"started": run.provenance.started, "machine": run.provenance.machine}
    )
    kept = kept.model_copy(update={"provenance": provenance})
    write_atomically(path, kept.model_dump_json(indent=1, exclude={"scaled", "scaling"}) + "\n")
    return path


if __name__ == "__main__":
    try:
        print(*map(store, sys.argv[1:]), sep="\n")
    except InputError as error:
        sys.exit(str(error))
