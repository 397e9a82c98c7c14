"""The member from the side, with its supports, props, hinges, tendons and loads."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

import numpy as np

from fibrebeam.model.model import Model
from fibrebeam.model.schema.entries import Support
from fibrebeam.output.figures import style
from fibrebeam.output.figures.cross_section import TENDON_COLOUR, part_colours
from fibrebeam.output.figures.elevation_canvas import LETTER_WIDTH, Canvas
from fibrebeam.output.figures.elevation_loads import ROW_HEIGHT, draw_loads
from fibrebeam.output.figures.selection import StageKey, member_in, stage_index
from fibrebeam.results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The points of each symbol, across and down from the soffit, in symbol units.
_TRIANGLE = ([0, 0.5, -0.5, 0], [0, 0.85, 0.85, 0])
_SPRING = ([0, 0, 0.3, -0.3, 0.3, -0.3, 0, 0], [0, 0.15, 0.25, 0.45, 0.65, 0.85, 0.95, 1.1])
_PROP = ([-0.3, 0.3, 0, 0, -0.3, 0.3], [0.05, 0.05, 0.05, 1.3, 1.3, 1.3])
_POINTS_IN_A_PARABOLA = 21


def _draw_parts(canvas: Canvas) -> None:
    """Solids as bands and bars as lines. Metals come last, so that concrete does not hide them."""
    member = canvas.member
    colours = part_colours(member)
    for index in sorted(range(len(member.model.parts)), key=lambda index: member.material_of(index).is_metal):
        part = member.model.parts[index]
        if not canvas.shows(part):
            continue
        ends = np.array(member.extent(part)) / 1e3
        colour = colours[index]
        label = canvas.legend_label(style.plot_text(part.name, 24))
        if part.bars:
            y = canvas.y(part.bars.depth)
            canvas.ax.plot(ends, [y, y], color=colour, linewidth=1, label=label)
        elif part.shape:
            _, top, _, bottom = part.shape.outline().bounds
            canvas.ax.fill_between(
                ends, canvas.y(top), canvas.y(bottom), label=label, facecolor=colour, edgecolor=style.INK, linewidth=0.5
            )


def _draw_tendons(canvas: Canvas) -> None:
    for profile in canvas.member.tendon_profiles:
        if not canvas.shows(profile.tendon):
            continue
        parabolas = zip(profile.starts, profile.lengths, strict=True)
        x = np.concatenate([np.linspace(start, start + length, _POINTS_IN_A_PARABOLA) for start, length in parabolas])
        label = canvas.legend_label(style.plot_text(profile.tendon.name, 24))
        canvas.ax.plot(x / 1e3, canvas.y(profile.depth(x, x)), color=TENDON_COLOUR, linewidth=1.4, label=label)


def _draw_wall(canvas: Canvas, at: float, support: Support, colour: str) -> None:
    """The hatched wall of a clamped end; a guided end stands a little off it."""
    origin = (at / 1e3, 0)
    outward = -1 if at < canvas.member.length / 2 else 1
    gap = 0.2 * outward if support.kind == "guided" else 0.0
    height = canvas.height / canvas.unit
    canvas.line(origin, [gap, gap], [-0.5, height + 0.6], colour, linewidth=1.6)
    for down in np.arange(-0.5, height + 0.4, 0.35):
        canvas.line(origin, [gap, gap + 0.4 * outward], [down, down + 0.35], colour, linewidth=0.6)


def _draw_support(canvas: Canvas, at: float, support: Support, colour: str) -> None:
    origin = (at / 1e3, canvas.soffit(at))
    if support.clamps:
        _draw_wall(canvas, at, support, colour)
    if support.spring is not None:
        canvas.line(origin, *_SPRING, colour)
        canvas.line(origin, [-0.6, 0.6], [1.1, 1.1], colour)
    elif support.kind in ("pin", "roller"):
        ground = 0.85 if support.kind == "pin" else 1.1
        canvas.line(origin, *_TRIANGLE, colour)
        canvas.line(origin, [-0.75, 0.75], [ground, ground], colour, linewidth=1.3)
    if support.rotational_spring:
        angle = np.linspace(0, 4 * np.pi, 50)
        radius = angle / 22
        label = canvas.legend_label("rotational spring")
        canvas.line(origin, radius * np.cos(angle), radius * np.sin(angle), style.PURPLE, label=label)


def _draw_supports(canvas: Canvas) -> None:
    """In the view of all stages, a support that is taken away before the end is grey."""
    timeline = canvas.member.timeline
    last_stage = len(timeline.stages) - 1
    for at, support in canvas.member.supports:
        if canvas.shows(support):
            temporary = canvas.stage is None and last_stage not in timeline.during(support)
            _draw_support(canvas, at, support, style.LIGHT_GREY if temporary else style.INK)


def _draw_props_and_hinges(canvas: Canvas) -> None:
    model = canvas.member.model
    for prop in filter(canvas.shows, model.props):
        origin = (prop.at / 1e3, canvas.soffit(prop.at))
        canvas.line(origin, *_PROP, style.ORANGE, linewidth=1.4, label=canvas.legend_label("prop"))
    for hinge in filter(canvas.shows, model.hinges):
        canvas.ax.plot(
            hinge.at / 1e3,
            canvas.height / 2,
            "o",
            label=canvas.legend_label("hinge" if hinge.until is None else "hinge, locked later"),
            color=style.INK,
            markerfacecolor="white",
            markersize=5.5,
            zorder=5,
        )


def _draw_dimensions(canvas: Canvas) -> None:
    """A dimension line under each span, with its length where that fits."""
    y = canvas.height + 2.0 * canvas.unit
    for start, end in itertools.pairwise(np.array(canvas.member.span_ends) / 1e3):
        canvas.ax.plot([start, end], [y, y], color=style.GREY, linewidth=0.6, marker="|", markersize=6)
        text = f"{end - start:.5g} m"
        if end - start > LETTER_WIDTH * canvas.unit * (len(text) + 0.5):
            canvas.text((start + end) / 2, y + 0.25 * canvas.unit, text, va="top")


def _title(canvas: Canvas) -> str:
    title = "Member and loads"
    if canvas.stage is not None:
        title += f": {style.plot_text(canvas.member.timeline.stages[canvas.stage].name, 28)}"
    if canvas.stretch > 1:
        title += f" (depth drawn × {canvas.stretch})"
    return title


def member(model: Model | Result, stage: StageKey | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the member from the side, with its parts, tendons, supports, props, hinges and loads.

    Parameters
    ----------
    model : Model or Result
        The model, or a result of it.
    stage : str or int, optional
        Show what acts in this stage, given by name or by index from 0. By default, all that acts at any time.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The drawing over x in m. The depth of a slender member is stretched by a factor, which the title gives.

    Raises
    ------
    ModelError
        If `model` is neither a model nor a result, or has no such stage.
    """
    shown = member_in(model)
    index = None if stage is None else stage_index(list(shown.timeline.index), stage)
    ax = style.styled(ax, "x (m)")
    canvas = Canvas(ax, shown, index)
    _draw_parts(canvas)
    _draw_tendons(canvas)
    _draw_supports(canvas)
    _draw_props_and_hinges(canvas)
    _draw_dimensions(canvas)
    load_rows = draw_loads(canvas)

    style.title(ax, _title(canvas))
    below_dimensions = canvas.height + 3.6 * canvas.unit
    above_loads = -(ROW_HEIGHT * load_rows + 0.6) * canvas.unit
    ax.set_xlim(-style.END_MARGIN * canvas.length, (1 + style.END_MARGIN) * canvas.length)
    ax.set_ylim(below_dimensions, min(ax.dataLim.ymin, above_loads))
    ax.set_aspect("equal", anchor="NW")
    ax.grid(False)
    ax.set_yticks([])
    ax.spines["left"].set_visible(False)
    style.legend(ax)
    return ax
