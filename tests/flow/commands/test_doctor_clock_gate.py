import gzip
import re

import yaml

from pdk_configs.description import BUILT_IN_FOLDER


def test_a_kit_whose_clock_gates_are_for_the_falling_edge_is_refused(sc, pdk_root, tmp_path):
    kit = yaml.safe_load((BUILT_IN_FOLDER / "sky130hd.yaml").read_text())
    typical = kit["corners"]["typical"]
    liberty = gzip.decompress((pdk_root / typical["liberty"][0]).read_bytes())
    (tmp_path / "cells.lib").write_bytes(liberty.replace(b"latch_posedge", b"latch_negedge"))
    typical["liberty"] = [str(tmp_path / "cells.lib")]
    kit |= {"name": "mine", "source": "files", "root": str(pdk_root), "corners": {"typical": typical}}
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(kit, sort_keys=False))

    done = sc("doctor", "--pdk", tmp_path / "mine.yaml")
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert re.search(r"^missing .*mine\.yaml", done.stdout, re.MULTILINE)
    for gate in kit["cells"]["clock_gates"]:
        assert f"cells.clock_gates: {gate} is a clock gate for the falling edge" in " ".join(
            done.stdout.split()
        )
