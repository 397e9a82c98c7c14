"""Deflection over time, and over the load up to failure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import greatest_first
from fibrebeam.output.figures import style
from fibrebeam.output.figures.selection import few
from fibrebeam.results import Result, tables
from fibrebeam.units import quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# These keep the plots legible. All are tuned.
_MOST_PLACES = 4
_EQUAL_DEFLECTIONS = 0.01  # relative; of mirrored spans, the first counts
_MOST_STAGE_MARKS = 40
_MOST_STAGE_NAMES = 8  # in the legend
_TOUCHING_MARKS = 0.05  # of the width of the axes
_LOGARITHMIC_FROM = 20  # the last day over the first
_FIRST_EVENTS = 8
_LAST_EVENTS = 2

_EVENT_MARKERS = "osD^v"
_EVENT_COLOURS = style.COLOURS[:-1]  # the last is that of the curve


class _StageMark(NamedTuple):
    position: float  # as a share of the width of the axes
    day: float
    numbers: list[int]  # of its stages, from 1


def _deepest_places(result: Result) -> list[float]:
    """The x where each span deflects most in the end. Of many spans, those that deflect most."""
    stage = (tables.in_service(result) or result.stages)[-1]
    deflections: list[float] = []
    places = []
    for span in stage.spans:
        if all(abs(span.deflection - other) > _EQUAL_DEFLECTIONS * abs(other) for other in deflections):
            deflections.append(span.deflection)
            places.append(float(stage.x[stage.station(span.deflection_at)]))
    deepest = greatest_first([abs(deflection) for deflection in deflections])[:_MOST_PLACES]
    return sorted(places[index] for index in deepest)


def _steps_before_failure(result: Result) -> Array:
    """A mask of the history's steps, without the way to failure, which would dwarf all before it."""
    history = result.history
    if not result.failure:
        return np.ones(len(history.days), dtype=bool)
    failing = [stage.name for stage in result.stages].index(result.failure.stage)
    return (history.stages < failing) | (history.days < result.stages[failing].day)


def _scale_time_axis(ax: Axes, days: Array) -> None:
    """Make the axis logarithmic if the history is long."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    if days[-1] > _LOGARITHMIC_FROM * max(abs(days[0]), 1):
        ax.set_xscale("log" if days[0] > 0 else "symlog")
        ax.xaxis.set_major_formatter(FuncFormatter(lambda day, _: f"{day:.0f}" if abs(day) >= 1 else f"{day:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())


def _mark_stages(ax: Axes, result: Result, last_day: float) -> None:
    """Draw a line on each stage's day, under its number. Numbers that would touch are joined."""
    to_axes = ax.get_xaxis_transform() + ax.transAxes.inverted()
    numbered = [(number, stage) for number, stage in enumerate(result.stages, 1) if stage.day <= last_day]
    marks: list[_StageMark] = []
    for number, stage in few(numbered, _MOST_STAGE_MARKS):
        ax.axvline(stage.day, color=style.GREY, linewidth=0.6, linestyle=":")
        position = to_axes.transform((stage.day, 0))[0]
        if marks and position - marks[-1].position < _TOUCHING_MARKS:
            marks[-1].numbers.append(number)
        else:
            marks.append(_StageMark(position=position, day=stage.day, numbers=[number]))
        if len(result.stages) <= _MOST_STAGE_NAMES:
            ax.plot([], [], linestyle="", label=f"{number}: {style.plot_text(stage.name, 24)}")

    box = {"facecolor": "white", "edgecolor": style.GREY, "linewidth": 0.5, "boxstyle": "round,pad=0.2"}
    for _, day, numbers in marks:
        text = str(numbers[0]) if len(numbers) == 1 else f"{numbers[0]}–{numbers[-1]}"
        ax.text(day, 0.97, text, transform=ax.get_xaxis_transform(), ha="center", va="top", fontsize=7, bbox=box)


def deflection_history(
    result: Result, x: float | str | Iterable[float | str] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the deflection over time, up to any failure.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    x : float or str, or an iterable of them, optional
        Places in mm, or texts like "3 m". By default the deepest point of each span, for up to four that differ.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Deflection in mm, positive and drawn downward, over days, with the stages numbered from 1.

    Raises
    ------
    ModelError
        If an x is off the member, or there is no history before the stage to failure.
    """
    places: Iterable[float | str]
    if x is None:
        places = _deepest_places(result)
    elif isinstance(x, str | int | float):
        places = [x]
    else:
        places = list(x)
    steps = _steps_before_failure(result)
    if not steps.any():
        raise ModelError("there is no history to plot before the stage to failure; plot `load_deflection`")
    days = result.history.days[steps]
    marker = "o" if np.ptp(days) == 0 else ""

    ax = style.styled(ax, "time (days)", "deflection (mm)", height=2.6)
    style.title(ax, "Deflection over time")
    for place in places:
        deflections = result.history.deflection_at(place)[steps]
        label = f"x = {quantity(place, 'length') / 1e3:.2f} m: {tables.millimetres(deflections[-1])} mm"
        ax.plot(days, deflections, linewidth=1.4, marker=marker, label=label)
    _scale_time_axis(ax, days)
    ax.axhline(0, color=style.INK, linewidth=0.9)

    least, greatest = sorted(ax.get_ylim())
    room_for_numbers = 0.18 * (greatest - least)
    ax.set_ylim(greatest, least - room_for_numbers)
    ax.set_xlim(ax.get_xlim())  # so that the marks do not rescale it
    _mark_stages(ax, result, days[-1])
    style.legend(ax)
    return ax


def load_deflection(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the load factor over the deflection, for a stage that went to failure or was not carried.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The curve, with the deflection at `result.failure.x` in mm, and its first eight and last two events.

    Raises
    ------
    ModelError
        If no stage went to failure, and all were carried.
    """
    failure = result.failure
    if failure is None:
        raise ModelError("there is no load-deflection curve; give the last stage to_failure = true")
    ax = style.styled(ax, f"deflection at x = {failure.x / 1e3:.2f} m (mm)", "load factor", height=3.2)
    style.title(ax, f"Load and deflection: {style.plot_text(failure.stage, 40)}")
    ax.plot(failure.deflection, failure.load_factor, color=style.INK, linewidth=1.4)

    events = failure.events
    if len(events) > _FIRST_EVENTS + _LAST_EVENTS:
        events = events[:_FIRST_EVENTS] + events[-_LAST_EVENTS:]
    for index, event in enumerate(events):
        where = "" if event.x is None else f" at {event.x / 1e3:.2f} m"
        ax.plot(
            event.deflection,
            event.load_factor,
            linestyle="",
            marker="x" if event is events[-1] else _EVENT_MARKERS[index % len(_EVENT_MARKERS)],
            markersize=7,
            markerfacecolor="none",
            markeredgewidth=1.4,
            color=_EVENT_COLOURS[index % len(_EVENT_COLOURS)],
            label=f"{style.plot_text(event.kind, 30)}{where}: {event.load_factor:.3g}",
        )
    ax.set_ylim(bottom=min(0.0, failure.load_factor.min()))
    style.legend(ax, title="events and their load factors")
    return ax
