"""A decoder and a kit as SiliconCompiler's objects."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from siliconcompiler import PDK, Design, StdCellLibrary

from pdk_configs import Pdk, PdkData


def design_of(description: Path, constraints: Path) -> Design:
    """The design of a `decoder.json`, with filesets `rtl` and `sdc`."""
    decoder = json.loads(description.read_bytes())
    design = Design(decoder["top"])
    design.set_topmodule(decoder["top"], fileset="rtl")
    _add(design, "rtl", "systemverilog", (description.with_name(name) for name in decoder["sources"]))
    _add(design, "sdc", "sdc", [constraints])
    return design


def kit_of(kit: Pdk, data: PdkData | None) -> tuple[PDK, StdCellLibrary]:
    """The process and its cells. They have no files where a run ends before synthesis, and needs no data."""
    # Designs and libraries share one name space. A design's name has no hyphen.
    pdk, cells = PDK(f"{kit.name}-pdk"), StdCellLibrary(f"{kit.name}-cells")
    pdk.set_node(kit.node_nm)
    pdk.set_aprroutinglayers(min=kit.routing.lowest_layer, max=list(kit.routing.layers)[-1])
    cells.add_asic_site(kit.site)
    lists = {"dontuse": kit.cells.dont_use, "filler": kit.cells.fill, "clkbuf": kit.cells.clock_buffers}
    for kind, names in lists.items():
        cells.add_asic_celllist(kind, list(names))
    if data:
        _add_files(pdk, cells, data)
    cells.add_asic_pdk(pdk)
    return pdk, cells


def _add_files(pdk: PDK, cells: StdCellLibrary, data: PdkData) -> None:
    def add(owner: Any, fileset: str, filetype: str, *names: str | None) -> bool:
        return _add(owner, fileset, filetype, (data.root / name for name in names if name and data.has(name)))

    kit = data.pdk
    # The first LEF file holds the layers. Where it is the only one, it holds the cells too.
    add(pdk, "views.lef", "lef", kit.lef[0])
    pdk.add_aprtechfileset("openroad", "views.lef")
    add(cells, "models.physical", "lef", *(kit.lef[1:] or kit.lef))
    cells.add_asic_aprfileset("models.physical")
    for corner in kit.corners:
        add(cells, f"models.timing.{corner}", "liberty", *kit.corners[corner].liberty)
        cells.add_asic_libcornerfileset(corner, "nldm", f"models.timing.{corner}")
        if extraction := data.extraction(corner):
            _add(pdk, f"pex.{corner}", "openrcx", [extraction.rules])
            pdk.add_pexmodelfileset("openroad", corner, f"pex.{corner}")
    if kit.stream:
        add(cells, "models.physical", "gds", *kit.stream.gds)
        add(pdk, "klayout.techmap", "layermap", kit.stream.klayout_technology, kit.stream.layer_map)
        pdk.add_layermapfileset("klayout", "def", "klayout", "klayout.techmap")
    if kit.lvs and kit.lvs.transistors:
        add(cells, "models.lvs", "cdl", *kit.lvs.transistors.cdl)
    if kit.drc and add(pdk, "magic.drc", "tech", kit.drc.magic_technology):
        pdk.add_runsetfileset("drc", "magic", "basic", "magic.drc")


def _add(owner: Any, fileset: str, filetype: str, paths: Iterable[Path]) -> bool:
    """By absolute paths, since SiliconCompiler would expand a `$` in a data root. False if there are none."""
    files = [str(path.absolute()) for path in paths]
    for file in files:
        owner.add_file(file, fileset=fileset, filetype=filetype)
    return bool(files)
