"""The look of every figure: one column of an IEEE paper wide, 8 pt type, and legible in greyscale.

with paper_style():
    figure = new_figure()
    figure.add_subplot().plot(x, y, label=literal(name), **series(0))
    save(figure, folder / "name")
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from polarflow_io.files import write_atomically

COLUMN_IN = 3.45

_COLOURS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "os^Dv<>P"
_LINES = ("-", "--", "-.", ":")


@contextmanager
def paper_style() -> Iterator[None]:
    """Draw and save inside this. The user's own matplotlibrc has no effect here."""
    sheet = Path(__file__).parent / "data" / "paper.mplstyle"
    with matplotlib.style.context(["default", sheet]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_figure(height_in: float = 2.4, width_in: float = COLUMN_IN) -> Figure:
    return Figure(figsize=(width_in, height_in), layout="constrained")


def series(index: int) -> dict[str, Any]:
    """Keywords for `plot`. Neighbours differ in marker and dashes too, so colour is never needed."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _LINES[index % len(_LINES)],
    }


def literal(text: str) -> str:
    """Keep a user's text from being set as mathematics, or dropped from a legend for a leading `_`."""
    return text.replace("$", r"\$") if not text.startswith("_") else literal(" " + text)


def render(figure: Figure) -> dict[str, bytes]:
    """The figure as `png` and as `pdf`, with no date in them."""
    images = {}
    for suffix, metadata in (("png", None), ("pdf", {"CreationDate": None})):
        buffer = BytesIO()
        figure.savefig(buffer, format=suffix, metadata=metadata)
        figure.set_layout_engine("none")  # laying out is half the cost of a figure, so do it once
        images[suffix] = buffer.getvalue()
    return images


def save(figure: Figure, stem: Path) -> list[Path]:
    """Write `stem.png` and `stem.pdf` atomically."""
    images = {stem.with_name(f"{stem.name}.{suffix}"): image for suffix, image in render(figure).items()}
    for path, image in images.items():
        write_atomically(path, image)
    return list(images)
