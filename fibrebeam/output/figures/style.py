"""The look that all plots share, and users' text made safe for a plot or a spreadsheet.

Importing this module does not import matplotlib.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fibrebeam.common.errors import ModelError
from fibrebeam.common.files import PathLike, whole_file
from fibrebeam.common.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK = "#1f2933"
GREY = "#66727f"
LIGHT_GREY = "#b0b8c1"
PALE = "#e4e7eb"

# Okabe and Ito's palette, which people with any common colour blindness can tell apart.
BLUE = "#0072b2"
RED = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, INK)
DASHES = ("-", "--", ":", "-.")

# Matplotlib's numbers for the triangles that touch their point with the tip.
TIP_UP = 6
TIP_DOWN = 7

FONT_SIZE = 8.5  # points
FIGURE_WIDTH = 7.2  # inches
END_MARGIN = 0.03  # of the member's length, at each end of the x axis
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def nth_colour(index: int) -> str:
    """A colour of the palette, which starts again after the last."""
    return COLOURS[index % len(COLOURS)]


def nth_dashes(index: int) -> str:
    """A style of line, solid for 0. The styles start again after the last."""
    return DASHES[index % len(DASHES)]


def plot_text(text: object, longest: int = 60) -> str:
    """A user's text for matplotlib, which takes $...$ for a formula and hides a label that starts with _.

    More than `longest` characters are cut in the middle, as names that start alike often differ at their end.
    """
    shown = printable(text)
    if len(shown) > longest:
        tail_length = longest // 3
        head_length = longest - tail_length - 1
        shown = f"{shown[:head_length]}…{shown[len(shown) - tail_length :]}"
    shown = shown.replace("$", r"\$")
    return "\N{ZERO WIDTH SPACE}" + shown if shown.startswith("_") else shown


def new_figure(
    width: float = FIGURE_WIDTH, height: float = 3.0, layout: Literal["constrained", "none"] = "constrained"
) -> Figure:
    """A figure, sized in inches, that needs no screen and that pyplot does not keep."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout=layout)  # type: ignore[arg-type]  # its stubs lack "none"


def styled(ax: Axes | None = None, xlabel: str = "", ylabel: str = "", height: float = 3.0) -> Axes:
    """These axes in the shared style, or new ones in a pyplot figure of `height` inches, which a notebook shows."""
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=(FIGURE_WIDTH, height), layout="constrained")
    if not ax.has_data():
        ax.set_prop_cycle(color=COLOURS)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_color(GREY)
    ax.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=FONT_SIZE)
    ax.grid(True, color=PALE, linewidth=0.6)
    ax.set_axisbelow(True)
    if xlabel:
        ax.set_xlabel(xlabel, fontsize=FONT_SIZE, color=INK)
    if ylabel:
        ax.set_ylabel(ylabel, fontsize=FONT_SIZE, color=INK)
    return ax


def title(ax: Axes, text: str) -> None:
    """Set the title, on the left. Pass any user's text in it through `plot_text` first."""
    ax.set_title(text, loc="left", fontsize=FONT_SIZE + 1, fontweight="bold", color=INK)


def legend(ax: Axes, **options: Any) -> None:
    """Add a legend, if anything has a label. Without a `loc` it stands right of the axes, where it hides no data."""
    labelled, _ = ax.get_legend_handles_labels()
    if not options.get("handles") and not labelled:
        return
    defaults: dict[str, Any] = {
        "frameon": False,
        "fontsize": FONT_SIZE - 0.5,
        "title_fontsize": FONT_SIZE - 0.5,
        "alignment": "left",
        "labelcolor": INK,
        "handlelength": 1.4,
    }
    if "loc" not in options:
        defaults |= {"loc": "upper left", "bbox_to_anchor": (1.025, 1), "borderaxespad": 0}
    ax.legend(**(defaults | options))


@contextmanager
def rendering() -> Iterator[None]:
    """While a figure is written: the same bytes each time, and SVG text left to the viewer, who has every script."""
    import matplotlib

    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "fibrebeam"}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not support")
        yield


def picture_format(path: PathLike) -> str:
    """The format that a file name asks for. Call it before a long analysis, to refuse a bad name early."""
    suffix = Path(path).suffix.lower()
    if suffix not in PICTURE_SUFFIXES:
        raise ModelError(f"is not the name of a picture; end it with one of {', '.join(PICTURE_SUFFIXES)}", str(path))
    return suffix[1:]


def save_figure(figure: Figure, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write a PNG, SVG or PDF file, whole, and never over one of the inputs."""
    file_format = picture_format(path)
    metadata = {"Date": None} if file_format == "svg" else None
    with whole_file(path, inputs) as scratch, rendering():
        figure.savefig(scratch, format=file_format, dpi=150, metadata=metadata)
