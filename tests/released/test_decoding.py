"""decoding.json holds what `decoded` and `counted` gave at commit 66da9a7. Keep it so."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from flow.api import load_design
from polar import decode
from reports.error_rates import read_curve

CASES = json.loads(Path(__file__).with_name("decoding.json").read_text())


def decoded(config):
    """A hash of the words for 300 noisy frames, drawn with whole numbers so that any processor agrees."""
    spec = load_design(config, hardware=False).spec()
    draws = np.random.PCG64(1).random_raw((300, spec.code.n, 3)) % 13
    result = decode(spec, draws.astype(int).sum(axis=2) - 18 + 9 * (np.arange(300)[:, None] % 3) // 2)
    return hashlib.sha256(b"".join(part.astype(np.uint8).tobytes() for part in result)).hexdigest()


def counted(sc, config, ebn0_db):
    out = config.parent / "out"
    options = ["--ebn0", str(ebn0_db), "--min-errors", "200", "--seed", "7", "--threads", "1"]
    assert sc("fer", config, *options, "--out", out).returncode == 0
    (point,) = read_curve(out)[1]
    return [point.frames, point.frame_errors, point.bit_errors]


@pytest.mark.parametrize("name", CASES)
def test_a_design_decodes_the_same_bits_and_one_seed_gives_the_same_counts(name, sc, tmp_path):
    case, config = CASES[name], tmp_path / "design.yaml"
    config.write_text(json.dumps(case["design"]))
    assert decoded(config) == case["sha256"]
    assert counted(sc, config, case["ebn0_db"]) == case["frames_errors_bits"]
