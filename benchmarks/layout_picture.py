"""Draws docs/images/layout.png from a GDS on sky130hd: python benchmarks/layout_picture.py FILE.gds."""

import io
import sys
from pathlib import Path
from typing import Any

import klayout.db
import klayout.lay
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from PIL import Image

from pdk_configs import load_pdk

PICTURE = Path(__file__).resolve().parents[1] / "docs/images/layout.png"
COLOURS = {"met1": 0x7FB2E5, "met2": 0xE8A33D, "met3": 0x2E8B6B, "met4": 0xA23B72, "met5": 0x555555}
SIDE_PIXELS, DETAIL_UM = 900, 40
db: Any = klayout.db


def drawn(layout: Any, box: Any, metals: list[str], oversampling: int) -> Image.Image:
    """KLayout draws no wire thinner than a pixel, so it draws large, and the picture is then reduced."""
    lvs = load_pdk("sky130hd").lvs
    assert lvs
    view, layers = klayout.lay.LayoutView(), lvs.metals
    view.show_layout(layout.dup(), False)
    for setting, value in {
        "text-visible": "false",
        "grid-visible": "false",
        "background-color": "#ffffff",
    }.items():
        view.set_config(setting, value)
    view.clear_layers()
    for name in metals:
        style = klayout.lay.LayerProperties()
        style.source, style.dither_pattern, style.width = layers[name].drawn, 0, 0
        style.fill_color = style.frame_color = COLOURS[name]
        view.insert_layer(view.end_layers(), style)
    view.max_hier()
    view.zoom_box(box)
    pixels = view.get_pixels(*[oversampling * SIDE_PIXELS] * 2).to_png_data()
    return Image.open(io.BytesIO(pixels)).convert("RGB").reduce(oversampling)


def main(gds: Path) -> None:
    layout = db.Layout()
    layout.read_bytes(gds.read_bytes())
    outline = layout.top_cell().dbbox()
    side = max(outline.width(), outline.height())
    die = db.DBox(0, 0, side, side)
    detail = db.DBox(DETAIL_UM, DETAIL_UM).moved(db.DVector(0.4 * die.width(), 0.4 * die.height()))
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    whole, close = figure.subplots(1, 2)
    for axes, box, metals, oversampling in (whole, die, [*COLOURS], 8), (close, detail, [*COLOURS][:-1], 2):
        axes.imshow(
            drawn(layout, box, metals, oversampling), extent=(box.left, box.right, box.bottom, box.top)
        )
        axes.set_xlabel("µm")
    whole.add_patch(Rectangle((detail.left, detail.bottom), DETAIL_UM, DETAIL_UM, fill=False, linewidth=1.5))
    figure.savefig(PICTURE, dpi=160)
    Image.open(PICTURE).convert("RGB").quantize(64).save(PICTURE, optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
