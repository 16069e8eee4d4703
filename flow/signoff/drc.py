"""The foundry's design rules, checked on the GDS by Magic with the kit's own deck."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from flow.errors import FlowError
from flow.signoff.deck import resolve
from flow.tools.magic import INSTALL_MAGIC, find_magic
from flow.tools.step import Step
from flow.tools.tcl import assignments

DECK = "deck.tech"
NO_MAGIC = f"Foundry DRC did not run, as Magic is not installed ({INSTALL_MAGIC})."
SHOWN = 3  # rules in a finding
PROBE_WIDTH_UM, PROBE_PITCH_UM = 0.01, 50
EMPTY_UM = 1  # Magic gives an empty cell an extent of one grid step
# Magic skips a line of the deck that it cannot read, or the whole deck, and goes on.
DECK_TROUBLE = re.compile(
    rf"^.*(?:{re.escape(DECK)}\W+line \d+|Failed to load tech|Could not find file).*\n?.*", re.M
)

Box = tuple[float, ...]  # left, bottom, right and top, in um


class DrcStep(Step):
    """No violation is also what Magic finds with no rules or no layout, so both are ruled out each time."""

    uses = ("magic", "klayout")

    def execute(self, folder: Path, threads: int) -> None:
        reports = folder / "reports"
        probed = self._write_probe(folder)
        self._run_magic(folder)
        extent, broken = _read_errors(reports / "layout.tsv")
        if min(extent[2] - extent[0], extent[3] - extent[1]) <= EMPTY_UM:
            raise FlowError(f"Magic read cell {self.top} of the GDS as empty, and so checked nothing.")
        _, provoked = _read_errors(reports / "probe.tsv")
        places = {round(box[0] / PROBE_PITCH_UM) for boxes in provoked.values() for box in boxes}
        missed = {layer for place, layer in enumerate(probed) if place not in places}
        blind = [name for name, layer in self.settings["metals"].items() if layer in missed]
        if blind or not provoked:
            raise FlowError(
                f"The DRC deck passes a wire {PROBE_WIDTH_UM} um wide on {', '.join(blind) or 'every layer'}"
                ", so its verdict means nothing. Check the PDK's drc section."
            )
        self._write_results(folder, broken)

    def _write_probe(self, folder: Path) -> list[str]:
        """A row of wires that are far too narrow, one on each layer that the GDS uses. Returns those."""
        import klayout.db

        db: Any = klayout.db
        gds, probe = db.Layout(), db.Layout()
        try:
            gds.read_bytes((folder / "inputs" / f"{self.top}.gds").read_bytes())
        except RuntimeError as error:
            raise FlowError(f"The GDS cannot be read: {error}") from error
        top = gds.cell(self.top)
        used = [gds.get_info(index) for index in gds.layer_indexes() if top and not top.bbox(index).empty()]
        if not used:
            raise FlowError(f"Cell {self.top} of the GDS is absent or empty.")
        cell = probe.create_cell("rule-probe")
        for place, info in enumerate(used):
            wire = db.DBox(0, 0, PROBE_WIDTH_UM, 1).moved(place * PROBE_PITCH_UM, 0)
            cell.shapes(probe.layer(info)).insert(wire)
        saving = db.SaveLayoutOptions()
        saving.format = "GDS2"
        (folder / "reports" / "probe.gds").write_bytes(probe.write_bytes(saving))
        return [f"{info.layer}/{info.datatype}" for info in used]

    def _run_magic(self, folder: Path) -> None:
        settings = self.settings
        if not (magic := find_magic()):
            raise FlowError(NO_MAGIC)
        try:
            text = (folder / "pdk" / DECK).read_text("latin-1")
            deck = resolve(text, settings["defines"], settings["replacements"])
        except ValueError as error:
            raise FlowError(f"The DRC deck cannot be read: {error}.") from error
        (folder / "scripts" / DECK).write_text(deck, "latin-1", errors="replace")
        script = assignments("setting", {key: settings[key] for key in ("top", "style")})
        (folder / "run.tcl").write_text(script + "source scripts/drc.tcl\n")
        options = ["-dnull", "-noconsole", "-norcfile", "-T", f"scripts/{DECK}"]
        log = self.call(magic, [*options, "run.tcl"], folder).read_text(errors="replace")
        if trouble := DECK_TROUBLE.search(log):
            raise FlowError(f"Magic {magic.version} cannot load the DRC deck: {' '.join(trouble[0].split())}")
        if "Checks finished." not in log:
            # The last line, as a sound run also logs an error for each marker layer that the deck lacks.
            last = log.strip().rpartition("\n")[2].removeprefix("Error: ")
            raise FlowError(f"Magic did not finish its checks: {last[:300]}")

    def _write_results(self, folder: Path, broken: dict[str, list[Box]]) -> None:
        rules = sorted(broken, key=lambda rule: (-len(broken[rule]), rule))
        lines = [f"{rule}: {len(broken[rule])}, first at {_centre(broken[rule][0])}" for rule in rules]
        finding = ""
        if rules:
            more = f"; and {len(rules) - SHOWN} more rules" if len(rules) > SHOWN else ""
            finding = f"The GDS breaks the foundry's rules: {'; '.join(lines[:SHOWN])}{more}."
        (folder / "reports" / "violations.txt").write_text("".join(f"{line}\n" for line in lines), "utf-8")
        self.write_metrics(folder, {"violations": sum(map(len, broken.values())), "finding": finding})


def _read_errors(report: Path) -> tuple[Box, dict[str, list[Box]]]:
    """The cell's extent, and the distinct boxes in which each rule is broken."""
    rows = [line.split("\t", 4) for line in report.read_text("utf-8", errors="replace").split("\n") if line]
    (extent, _), *errors = ((tuple(map(float, row[:4])), row[4].strip()) for row in rows)
    broken = defaultdict(list)
    for box, rule in sorted(set(errors)):
        broken[rule].append(box)
    return extent, dict(broken)


def _centre(box: Box) -> str:
    return f"({(box[0] + box[2]) / 2:.2f}, {(box[1] + box[3]) / 2:.2f}) um"
