"""Makes a run of flow/decoder.yaml the anchor of its kit: python -m reports.store_anchor DIR."""

import sys
from pathlib import Path

from polarflow_io.errors import InputError
from polarflow_io.files import write_atomically
from reports import anchor
from reports.record import Decoder, portable, read_metrics

DECODER = Decoder(
    n=512, k=427, list_size=2, initiation_interval=20, architecture="paper", quantization="6.5.0", crc_bits=0
)


def store(directory: Path | str) -> Path:
    run = read_metrics(directory)
    if run.decoder.model_copy(update={"latency_cycles": None, "register_bits": None}) != DECODER:
        raise InputError(f"{directory}: an anchor must be the paper's decoder, as in flow/decoder.yaml")
    measured = run.reached("route") and run.power.delay_model == "timed" and "basis" in run.provenance.hashes
    if not (run.passed and measured):
        raise InputError(f"{directory}: an anchor must have passed route in this flow, with timed power")
    path = anchor.FOLDER / f"{run.pdk}.json"
    kept = portable(run)
    provenance = kept.provenance.model_copy(
        update={"started": run.provenance.started, "machine": run.provenance.machine}
    )
    kept = kept.model_copy(update={"provenance": provenance})
    write_atomically(path, kept.model_dump_json(indent=1, exclude={"scaled", "scaling"}) + "\n")
    return path


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        print(store(sys.argv[1]))
    except InputError as error:
        sys.exit(str(error))
