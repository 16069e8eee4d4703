"""Magic on a real layout: clean, with faults planted, and with decks that must not be trusted."""

import re
import subprocess
from dataclasses import replace
from fnmatch import fnmatch

import klayout.db as db
import pytest

from flow.errors import FlowError
from flow.steps.signoff import FoundryDrc
from flow.tools.magic import find_magic


def described(target, **changes):
    pdk = target.data.pdk
    pdk = pdk.model_copy(update={"drc": pdk.drc.model_copy(update=changes)})
    return replace(target, data=replace(target.data, pdk=pdk))


@pytest.fixture
def chip(layout, specimen):
    if obstacle := layout().target.kind(FoundryDrc).obstacle():
        pytest.skip(obstacle)
    return specimen()


def test_a_sound_layout_breaks_no_rule(chip):
    assert chip.check(chip.target.step(FoundryDrc)) == {"violations": 0, "finding": ""}


def test_a_violation_is_named_with_its_place(chip):
    """sky130's met5 must be 1.6 um apart."""
    chip.draw("72/20", db.DBox(-20, 0, -16, 4))
    chip.draw("72/20", db.DBox(-15, 0, -11, 4))
    result = chip.check(chip.target.step(FoundryDrc))
    assert result["violations"] > 0
    found = re.fullmatch(
        r".*spacing < 1.6um \(met5.2\): \d+, first at \((\S+), (\S+)\) um\.", result["finding"]
    )
    assert db.DBox(-17, 0, -14, 4).contains(db.DPoint(*map(float, found.groups())))


def test_faults_in_wires_in_cells_and_of_the_full_rule_set_are_all_found(chip):
    chip.draw("69/20", db.DBox(-5, 0, -4.9, 3))
    chip.draw("70/20", db.DBox(-9, 0, -8.6, 0.4))
    chip.instance("gate__1").cell.shapes(chip.layer("66/20")).insert(db.DBox(0.05, 1.0, 0.1, 1.4))
    for tap in [each for each in chip.top.each_inst() if "tap" in each.cell.name]:
        tap.delete()
    assert "more rules" in chip.check(chip.target.step(FoundryDrc))["finding"]
    report = (chip.folder / "reports" / "violations.txt").read_text()
    assert {"met2.1", "met3.6", "poly.1a", "nwell.4", "LU.2"} <= set(re.findall(r"\((\S+)\):", report))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda deck: "no deck\n", "cannot load the DRC deck"),
        (
            lambda deck: deck.replace(" width allm1 ", " wdith allm1 ").replace(" width *m1", " wdith *m1"),
            "cannot load",
        ),
        (lambda deck: deck + "\n#ifdef METAL5\n", "an #ifdef has no #endif"),
        (
            lambda deck: deck.replace(
                "(fast),(full),(routing)", "(fast),(full),(routing)\n variants (routing)\nend\n#ifdef NO", 1
            ).replace("\nextract\n", "\n#endif\nextract\n"),
            "passes a wire 0.01 um wide on li1, met1",
        ),
        (
            lambda deck: re.sub(r"(?m)^( calma \w+ +)72\b", r"\g<1>172", deck),
            "passes a wire 0.01 um wide on met5,",
        ),
    ],
    ids=["garbage", "bad rule", "bad macro", "no rules", "unread layer"],
)
def test_a_deck_that_cannot_be_trusted_is_an_error(chip, tmp_path, edit, message):
    data = chip.target.data
    (tmp_path / "deck").write_text(edit((data.root / data.pdk.drc.magic_technology).read_text()))
    with pytest.raises(FlowError, match=message):
        chip.check(described(chip.target, magic_technology=str(tmp_path / "deck")).step(FoundryDrc))
    assert not (chip.folder / "outputs" / "foundry_drc.json").exists()


def test_an_unknown_style_is_an_error_and_stays_text(chip):
    with pytest.raises(FlowError, match=r"no DRC style \[quit\] \$x, only: drc\(fast\)"):
        chip.check(described(chip.target, style="[quit] $x").step(FoundryDrc))


def test_an_empty_layout_is_an_error(chip):
    step = chip.target.step(FoundryDrc)
    chip.top.clear()
    with pytest.raises(FlowError, match="absent or empty"):
        chip.check(step)
    chip.draw("222/0", db.DBox(0, 0, 30, 30))
    with pytest.raises(FlowError, match="Magic read cell tiny of the GDS as empty"):
        chip.check(step)


def test_each_obstacle_is_named(layout, monkeypatch, tmp_path):
    target = layout().target
    assert "names no rule deck" in layout("asap7").target.kind(FoundryDrc).obstacle()
    assert (
        "lacks absent.tech" in described(target, magic_technology="absent.tech").kind(FoundryDrc).obstacle()
    )
    monkeypatch.setenv("PATH", str(tmp_path))
    assert (
        "Magic is not installed" in described(target, magic_technology=__file__).kind(FoundryDrc).obstacle()
    )


@pytest.mark.parametrize(("answer", "version"), [("8.3.105", "8.3.105"), ("magic 0.7.2", None), ("", None)])
def test_only_a_program_that_answers_like_magic_is_taken_for_it(
    outside_tools, monkeypatch, tmp_path, answer, version
):
    (tmp_path / "magic").write_text(f"#!/bin/sh\necho {answer}\n")
    (tmp_path / "magic").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    tool = find_magic()
    assert (tool and tool.version) == version


def test_a_user_without_root_goes_on_without_magic(outside_tools, repository, tmp_path):
    (tmp_path / "id").write_text("#!/bin/sh\necho 1000\n")
    (tmp_path / "id").chmod(0o755)
    command = [repository / ".ci" / "apt-install", "--optional", "magic"]
    done = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 0
    assert "Going on without: magic" in done.stderr


def test_every_cell_that_a_layout_may_use_keeps_the_rules(chip):
    """Rows of cells with taps between them. A cell that breaks a rule by itself must be in dont_use."""
    data = chip.target.data
    cells, chip.gds = data.pdk.cells, db.Layout()
    chip.gds.read(str(data.root / data.pdk.stream.gds[0]))
    top, places = chip.gds.create_cell("tiny"), []
    library = data.library(chip.target.sign_off).cells
    for number, name in enumerate(n for n in library if not any(fnmatch(n, glob) for glob in cells.dont_use)):
        x, y = 30.0 * (number % 20), 10.0 * (number // 20)
        for cell in map(chip.gds.cell, (cells.tap.cell, name, cells.tap.cell)):
            top.insert(db.DCellInstArray(cell, db.DTrans(x, y)))
            x += cell.dbbox(chip.layer("68/20")).width()  # The rails span a cell.
        places.append(name)
    assert len(places) > 300
    chip.check(chip.target.step(FoundryDrc))
    rows = [line.split("\t") for line in (chip.folder / "reports/layout.tsv").read_text().splitlines()[1:]]
    broken = {
        (places[int((float(y) + 2) // 10) * 20 + int((float(x) + 2) // 30)], rule)
        for x, y, _, _, rule in rows
    }
    assert sorted(broken) == []
