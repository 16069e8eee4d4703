import re
import shutil


def test_each_tool_and_pdk_has_its_version_and_origin(sc, finished_run, pdk_root):
    done = sc("doctor")
    assert done.returncode == 0, done.stdout
    for tool in ("siliconcompiler", "cocotb", "verilator", "klayout", "iverilog", "yosys", "openroad"):
        assert re.search(rf"^ok +{tool} +v?\d\S+ +\S", done.stdout, re.MULTILINE), tool
    assert re.search(r"^ok +sky130hd +[0-9a-f]{10} +SC_PDK_ROOT", done.stdout, re.MULTILINE)


def test_all_that_is_missing_comes_with_its_remedy_and_nothing_is_downloaded(sc, tmp_path):
    bare = {"PATH": str(tmp_path), "POLARFLOW_CACHE": str(tmp_path / "cache"), "SC_PDK_ROOT": ""}
    done = sc("doctor", "--pdk", tmp_path / "mine.yaml", env=bare)
    assert done.returncode == 1
    assert re.search(r"missing +iverilog.*\n +To mend: sudo apt-get install iverilog\n", done.stdout)
    for name in ("openroad", "sky130hd"):
        assert re.search(rf"not yet +{name}.*\n +To mend: sc doctor --fetch\n", done.stdout)
    assert re.search(r"absent +magic +optional.*\n +To mend: sudo apt-get install magic\n", done.stdout)
    assert re.search(r"missing .*mine\.yaml", done.stdout)
    assert not (tmp_path / "cache").exists()


def test_magic_is_optional(sc, finished_run, tmp_path):
    for program in ("iverilog", "vvp"):
        (tmp_path / program).symlink_to(shutil.which(program))
    done = sc("doctor", env={"PATH": str(tmp_path)})
    assert done.returncode == 0, done.stdout
    assert re.search(r"^absent +magic ", done.stdout, re.MULTILINE)
