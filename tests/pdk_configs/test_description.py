"""PDK descriptions as users write them, and the checks against their data."""

import gzip
import hashlib

import pytest
import yaml

from pdk_configs import BUILT_IN, PdkError, load_pdk, locate
from pdk_configs.description import BUILT_IN_FOLDER
from polarflow_io.errors import InputError


@pytest.fixture
def kit():
    """The sky130hd description, as a user's own."""
    return yaml.safe_load((BUILT_IN_FOLDER / "sky130hd.yaml").read_text()) | {"source": "files"}


@pytest.fixture
def load(tmp_path):
    def load(kit):
        (tmp_path / "kit.yaml").write_text(yaml.safe_dump(kit, sort_keys=False))
        return load_pdk(tmp_path / "kit.yaml")

    return load


def test_the_built_in_kits_load_in_any_letter_case():
    assert [load_pdk(name.upper()).node_nm for name in BUILT_IN] == [7, 180, 180, 130, 130]


def test_an_unknown_name_lists_the_kits():
    with pytest.raises(PdkError, match="asap7, gf180, osu018, sg13g2, sky130hd or a YAML file, got 'sky130'"):
        load_pdk("sky130")


def test_a_corner_is_found_in_any_letter_case_or_the_choices_are_listed(kit, load):
    pdk = load(kit | {"default_corner": "Typical"})
    assert (pdk.corner_name(None), pdk.corner_name("SLOW")) == ("typical", "slow")
    with pytest.raises(PdkError, match=r"physical\.corner .*slow, typical, fast"):
        pdk.corner_name("ss")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = "# Bibliothèque\n" + (BUILT_IN_FOLDER / "asap7.yaml").read_text()
    (tmp_path / "kit.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_pdk(tmp_path / "kit.yaml") == load_pdk("asap7")


def test_files_are_relative_to_the_description(kit, load, tmp_path):
    assert load(kit).root == tmp_path
    assert load(kit | {"root": "data"}).root == tmp_path / "data"


def test_all_mistakes_are_reported_at_once(kit, load):
    kit["cells"]["buffer"] = "buf; exit"
    kit["routing"]["clock_layer"] = "met9"
    kit["utilisation"] = kit.pop("utilization")
    with pytest.raises(InputError) as refusal:
        load(kit)
    for text in ("kit.yaml", "cells.buffer", "routing.clock_layer", "utilisation", "utilization"):
        assert text in str(refusal.value)


def test_every_missing_file_is_named_with_its_key(kit, load, tmp_path):
    with pytest.raises(PdkError) as refusal:
        locate(load(kit))
    assert str(refusal.value).count("there is no file") == 10
    assert f"lef[0]: there is no file {tmp_path / kit['lef'][0]}" in str(refusal.value)


def test_every_missing_cell_layer_and_pin_is_named(kit, load, pdk_root):
    kit |= {"root": str(pdk_root), "site": "unit"}
    kit["cells"] |= {"buffer": "sky130_fd_sc_hd__buf_3", "fill": ["filler"]}
    kit["routing"]["layers"]["met6"] = kit["routing"]["layers"]["met4"]
    kit["power_grid"]["power_pins"] = ["VCC"]
    kit["corners"]["fast"]["supply_v"] = 1.8
    with pytest.raises(PdkError) as refusal:
        locate(load(kit))
    for text in (
        "cells.buffer: sky130_fd_sc_hd__buf_3 is not a cell in the LEF files; did you mean",
        "buf_3 is not in the Liberty files of corner slow",
        "cells.fill: filler is not",
        "routing.layers: met6 is not",
        "power_grid: VCC is not",
        "site: unit is not a site in the LEF files; did you mean unithd?",
        "corners.fast.supply_v: is 1.8, but Liberty says 1.95",
    ):
        assert text in str(refusal.value)


def test_cells_that_cannot_do_their_job_are_named(kit, load, pdk_root):
    kit["root"] = str(pdk_root)
    kit["cells"] |= {
        "buffer": "sky130_fd_sc_hd__inv_2",
        "clock_gates": {"sky130_fd_sc_hd__and2_1": 20},
        "tie_high": {"cell": "sky130_fd_sc_hd__conb_1", "pin": "LO"},
        "tie_low": {"cell": "sky130_fd_sc_hd__conb_1", "pin": "L"},
    }
    kit["cells"]["clock_buffers"]["sky130_fd_sc_hd__clkinv_4"] = 80
    with pytest.raises(PdkError) as refusal:
        locate(load(kit))
    for text in (
        "cells.buffer: sky130_fd_sc_hd__inv_2 is not a buffer",
        "cells.clock_buffers: sky130_fd_sc_hd__clkinv_4 is not a buffer",
        "and2_1 is not an integrated clock gate",
        "cells.tie_high: pin LO of sky130_fd_sc_hd__conb_1 is not a constant 1",
        "cells.tie_low: L is not a pin",
    ):
        assert text in str(refusal.value)


def test_the_layers_must_be_the_lefs_stack(kit, load, pdk_root):
    del kit["routing"]["layers"]["li1"]
    kit["routing"]["horizontal_pins"] = "met2"
    with pytest.raises(PdkError) as refusal:
        locate(load(kit | {"root": str(pdk_root)}))
    assert "none left out (li1, met1, met2, met3, met4, met5)" in str(refusal.value)
    assert "routing.horizontal_pins: met2 is not a horizontal layer" in str(refusal.value)


def test_a_truncated_archive_is_named(kit, load, pdk_root, tmp_path):
    (tmp_path / "cells.lef.gz").write_bytes(gzip.compress(b"MACRO a\n" * 1000)[:-12])
    kit |= {"root": str(pdk_root), "lef": [str(tmp_path / "cells.lef.gz")]}
    with pytest.raises(PdkError, match=r"cells\.lef\.gz: cannot be read"):
        locate(load(kit))


def test_a_stated_fo4_delay_is_held_to_the_library(kit, load, pdk_root):
    kit["corners"]["typical"]["fo4_ps"] = 70
    with pytest.raises(PdkError, match=r"corners\.typical\.fo4_ps: is 70, but the library gives 80\.3"):
        locate(load(kit | {"root": str(pdk_root)}))


@pytest.mark.parametrize("name", ["sky130hd", "asap7"])
def test_the_built_in_kits_match_their_data(name, pdk_root):
    assert locate(load_pdk(name)).root == pdk_root


@pytest.mark.parametrize("name", ["sky130hd", "sg13g2", "gf180", "asap7"])
def test_a_download_is_checked_on_every_file_that_a_kit_uses(name, pdk_root):
    listing = "".join(file.read_text() for file in BUILT_IN_FOLDER.glob("*.sha256"))
    for file in locate(load_pdk(name)).files().values():
        assert f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.relative_to(pdk_root)}\n" in listing
