"""A picture of a layout at any stage, drawn by KLayout."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import klayout.db
import klayout.lay

from flow.errors import FlowError
from flow.tools.openroad import find_openroad
from polarflow_io.files import link

_PIXELS = 1600
db: Any = klayout.db


def as_gds(layout: Path, lef: Sequence[Path], scratch: Path) -> Path:
    """A GDS file as it is, or a DEF file or an OpenROAD database with its cells as LEF draws them."""
    if layout.suffix == ".gds":
        return layout
    # Under plain names, since the tools expand $, ~ and wildcards in a path.
    names = [f"cells{index}{''.join(file.suffixes[-2:])}" for index, file in enumerate(lef)]
    for name, file in zip(names, lef, strict=True):
        link(file, scratch / name)
    if layout.suffix == ".def":
        link(layout, scratch / "layout.def")
    else:
        link(layout, scratch / "layout.odb")
        (scratch / "run.tcl").write_text("read_db layout.odb\nwrite_def layout.def\n")
        done = find_openroad().run("-no_init", "-no_splash", "-exit", "run.tcl", cwd=scratch)
        if done.returncode:
            raise FlowError(f"OpenROAD cannot read {layout}:\n{done.stdout}")
    options = db.LoadLayoutOptions()
    options.lefdef_config.lef_files = names
    options.lefdef_config.read_lef_with_def = False
    drawn = db.Layout()
    drawn.read(str(scratch / "layout.def"), options)
    for index in drawn.layer_indexes():  # GDS knows layers by number alone.
        drawn.set_info(index, db.LayerInfo(index, 0))
    drawn.write(str(scratch / "layout.gds"))
    return scratch / "layout.gds"


def draw(gds: Path, picture: Path) -> None:
    layout, view = db.Layout(), klayout.lay.LayoutView()
    layout.read_bytes(gds.read_bytes())
    view.show_layout(layout, False)
    for setting in ("text-visible", "grid-visible"):
        view.set_config(setting, "false")
    view.add_missing_layers()
    view.max_hier()
    view.zoom_fit()
    picture.write_bytes(view.get_pixels(_PIXELS, _PIXELS).to_png_data())
