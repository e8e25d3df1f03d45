"""What the plots share: one style, and SVG that is the same on every run."""

import io
import os
import warnings
from functools import cache
from typing import TYPE_CHECKING

from pairscan.lib.io.cache import cache_folder

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, GREEN, ORANGE, RED, GREY = "#0b62a4", "#00875a", "#e69f00", "#c8401a", "#8a929b"


@cache
def _start_matplotlib() -> None:
    """Importing it indexes the fonts into a file, so plots import it only after `canvas`."""
    os.environ.setdefault("MPLCONFIGDIR", str(cache_folder("matplotlib")))
    import matplotlib

    matplotlib.rcdefaults()
    matplotlib.rcParams.update(
        {
            "svg.fonttype": "none",
            "svg.hashsalt": "pairscan",
            "text.parse_math": False,  # names are text, whatever they hold
            "font.size": 9,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "legend.frameon": False,
        }
    )


def canvas(
    width: float, height: float, left: float, bottom: float, right: float = 0.15, top: float = 0.1
) -> tuple["Figure", "Axes"]:
    """Sizes are inches. Fixed margins spare the extra drawing pass of an automatic layout."""
    _start_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure((width, height))
    inside = (width - left - right) / width, (height - bottom - top) / height
    return figure, figure.add_axes((left / width, bottom / height, *inside))


def as_svg(figure: "Figure") -> str:
    text = io.StringIO()
    with warnings.catch_warnings(action="ignore"):  # the browser has the glyphs that our font lacks
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def short(name: str, length: int = 24) -> str:
    return name if len(name) <= length else f"{name[: length - 1]}…"
