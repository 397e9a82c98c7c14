"""The main plots of a result on one sheet. Sizes are in inches."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from fibrebeam.output.figures import composite_diagrams, crack_zones, curves, diagrams, elevation, style
from fibrebeam.output.figures.selection import few
from fibrebeam.results import Result, tables

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.transforms import Bbox

Plot = Callable[..., "Axes"]  # takes `ax`

LEFT_MARGIN = 0.75  # for the labels
_AXES_WIDTH = 5.6
_RIGHT_MARGIN = 2.05  # for the legend
SHEET_WIDTH = LEFT_MARGIN + _AXES_WIDTH + _RIGHT_MARGIN
_EDGE = 0.05  # left blank around the sheet
_GAP = 0.15  # under the heading, and between plots
_HEADING_LINE = 0.22
_HEADING_LETTERS = 68  # in a line


class _Slot(NamedTuple):
    ax: Axes
    bottom: float  # of the axes, from the top of the sheet
    height: float


def has_history(result: Result) -> bool:
    """Whether time passes between the stages in service."""
    days = [stage.day for stage in tables.in_service(result)]
    return bool(days) and max(days) > days[0]


def has_cracks(result: Result) -> bool:
    """Whether anything has cracked in any stage, that at failure included."""
    return any(stage.cracked.any() for stage in result.stages)


def shown_stages(result: Result) -> list[str]:
    """The names of the stages to draw. One at failure would dwarf those in service, so it comes only without them."""
    return [stage.name for stage in few(tables.in_service(result) or result.stages)]


def _measure(figure: Figure, ax: Axes) -> tuple[Bbox, Bbox]:
    """The box around the axes with their labels and legend, and that of the axes alone."""
    ax.apply_aspect()
    to_inches = figure.dpi_scale_trans.inverted()
    with style.rendering():
        outer = ax.get_tightbbox()
    assert outer is not None
    return outer.transformed(to_inches), ax.bbox.transformed(to_inches)


def stack(plots: list[tuple[Plot, float]], heading: str = "") -> Figure:
    """Plots, each with its height in inches, one under the other with their x axes in line.

    Each is drawn and measured first. The figure is then cut to fit, so that no label or legend is lost or runs into
    the next plot.
    """
    figure = style.new_figure(SHEET_WIDTH, 1.0, "none")  # one inch high, so that a share of its height is in inches
    heading_lines = textwrap.wrap(heading, _HEADING_LETTERS, max_lines=3, placeholder=" …")
    used_height = _EDGE
    if heading_lines:
        used_height = _EDGE + _GAP + _HEADING_LINE * len(heading_lines)
    left = LEFT_MARGIN
    right = _RIGHT_MARGIN
    slots = []
    for plot, height in plots:
        ax = plot(ax=figure.add_axes((LEFT_MARGIN / SHEET_WIDTH, 0, _AXES_WIDTH / SHEET_WIDTH, height)))
        outer, inner = _measure(figure, ax)
        slots.append(_Slot(ax=ax, bottom=used_height + outer.y1 - inner.y0, height=inner.height))
        used_height += outer.height + _GAP
        left = max(left, inner.x0 - outer.x0 + _EDGE)
        right = max(right, outer.x1 - LEFT_MARGIN - _AXES_WIDTH + _EDGE)

    sheet_width = left + _AXES_WIDTH + right
    sheet_height = used_height - 0.1  # the last gap shrinks to an edge
    figure.set_size_inches(sheet_width, sheet_height)
    x = left / sheet_width
    for slot in slots:
        y = (sheet_height - slot.bottom) / sheet_height
        slot.ax.set_position((x, y, _AXES_WIDTH / sheet_width, slot.height / sheet_height))
    if heading:
        text = "\n".join(style.plot_text(line, _HEADING_LETTERS) for line in heading_lines)
        figure.text(x, 1 - 0.1 / sheet_height, text, va="top", fontsize=12, fontweight="bold", color=style.INK)
    return figure


def _heading(result: Result) -> str:
    """The model's title, after the status in capitals if the analysis stopped."""
    status = "" if result.status == "completed" else result.status.replace("-", " ").upper()
    return ": ".join(text for text in (status, result.model.title) if text)


def overview(result: Result) -> Figure:
    """Draw the member, its deflection and its moment on one sheet, with any cracks, slip, history and failure.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, which needs no screen and which pyplot does not keep.
    """
    stages = shown_stages(result)
    plots: list[tuple[Plot, float]] = [
        (partial(elevation.member, result), 4.0),
        (partial(diagrams.deflection, result, stages), 1.25),
        (partial(diagrams.moment, result, stages), 1.25),
    ]
    if has_cracks(result):
        plots.append((partial(crack_zones.cracks, result), 0.1 + 0.25 * len(few(result.stages))))
    if any(stage.joints for stage in result.stages if stage.name in stages):
        plots.append((partial(composite_diagrams.slip, result, stages), 1.25))
    if has_history(result):
        plots.append((partial(curves.deflection_history, result), 1.4))
    if result.failure:
        plots.append((partial(curves.load_deflection, result), 1.8))
    return stack(plots, _heading(result))
