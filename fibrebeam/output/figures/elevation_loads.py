"""The loads of the side view, in rows above the member. Lengths are in m, and y is downward."""

from __future__ import annotations

from typing import Any

import numpy as np

from fibrebeam.common.notation import as_typed
from fibrebeam.model.schema.entries import Load
from fibrebeam.output.figures import style
from fibrebeam.output.figures.elevation_canvas import LETTER_WIDTH, Canvas
from fibrebeam.output.labels import load_text

# All are tuned.
ROW_HEIGHT = 2.3  # in symbol units
_MOST_ROWS = 8
_ARROW_SPACING = 1.6  # in symbol units
_LEAST_FOR_A_HEAD = 0.3  # of a line load's greatest size; a shorter arrow has no room for one
_LABEL_OVERHANG = 2  # in symbol units, beyond the member's ends

_Row = list[tuple[float, float]]  # the stretches of x that are taken


def draw_loads(canvas: Canvas) -> int:
    """Draw each load in the lowest row where it and its label have room, and return the number of rows."""
    member = canvas.member
    loads = [load for load in member.model.loads if canvas.shows(load) and load.self_weight is not False]
    rows: list[_Row] = []
    left_out = 0
    for load in sorted(loads, key=lambda load: load.at is None):  # point loads lie nearest to the member
        extent = member.extent(load) if load.at is None else (load.at, load.at)
        start, end = np.array(extent) / 1e3
        label = _label(canvas, load, end - start)
        half_label = LETTER_WIDTH * canvas.unit * (len(label) + 1) / 2
        overhang = _LABEL_OVERHANG * canvas.unit
        label_x = float(np.clip((start + end) / 2, half_label - overhang, canvas.length + overhang - half_label))
        row = _take_row(rows, min(start, label_x - half_label), max(end, label_x + half_label))
        if row is None:
            left_out += 1
            continue
        y = -(0.15 + ROW_HEIGHT * row) * canvas.unit
        colour = style.nth_colour(member.timeline.during(load).start)
        if load.at is None:
            _draw_line_load(canvas, load, start, end, y, colour)
        else:
            _draw_point_load(canvas, load, start, y, colour)
        canvas.text(label_x, y - canvas.unit, label)

    _name_first_stages(canvas, loads)
    if not left_out:
        return len(rows)
    canvas.text(canvas.length / 2, -(ROW_HEIGHT * len(rows) + 0.3) * canvas.unit, f"and {left_out} more loads")
    return len(rows) + 1


def _label(canvas: Canvas, load: Load, loaded_length: float) -> str:
    """The load's size, after as much of its name as fits."""
    size = load_text(load)
    if not load.name:
        return size
    letters = int(loaded_length / (LETTER_WIDTH * canvas.unit))
    longest_name = max(24, letters - len(size) - len(": "))
    return f"{style.plot_text(load.name, longest_name)}: {size}"


def _take_row(rows: list[_Row], left: float, right: float) -> int | None:
    """Enter a stretch in the lowest row that is free there, and return that row; None if there is none."""
    for index, taken in enumerate(rows):
        if all(right <= start or left >= end for start, end in taken):
            taken.append((left, right))
            return index
    if len(rows) == _MOST_ROWS:
        return None
    rows.append([(left, right)])
    return len(rows) - 1


def _draw_line_load(canvas: Canvas, load: Load, start: float, end: float, y: float, colour: str) -> None:
    """A block of arrows that stands on y; for a temperature, the block alone."""
    ax = canvas.ax
    end_sizes = np.array(load.linear or [load.uniform or 1.0] * 2)
    gaps = max(round(as_typed((end - start) / canvas.unit / _ARROW_SPACING)), 1)
    x = np.linspace(start, end, gaps + 1)
    share = np.interp(x, [start, end], end_sizes / (np.abs(end_sizes).max() or 1))
    tops = y - 0.9 * canvas.unit * np.abs(share)
    ax.fill_between(x, tops, y, color=colour, alpha=0.12, linewidth=0)
    ax.plot(x, tops, color=colour, linewidth=0.8)
    if load.temperature is not None:
        return
    downward = share > _LEAST_FOR_A_HEAD
    upward = share < -_LEAST_FOR_A_HEAD
    heads: dict[str, Any] = {"linestyle": "", "markersize": 3.5, "color": colour}
    ax.vlines(x, tops, y, color=colour, linewidth=0.7)
    ax.plot(x[downward], np.full_like(x[downward], y), marker=style.TIP_DOWN, **heads)
    ax.plot(x[upward], tops[upward], marker=style.TIP_UP, **heads)


def _draw_point_load(canvas: Canvas, load: Load, x: float, y: float, colour: str) -> None:
    """An arrow that stands on y, with a dotted line down to the member."""
    unit = canvas.unit
    size = getattr(load, load.kind)
    if load.kind == "moment":
        clockwise = 1.0 if size > 0 else -1.0
        reach = 0.6 * unit * clockwise
        canvas.arrow((x - reach, y - 0.1 * unit), (x + reach, y - 0.1 * unit), colour, bend=-clockwise)
    else:
        if load.axial:
            tail = (x - unit, y - unit / 2)
            head = (x + unit, y - unit / 2)
        else:
            tail = (x, y - unit)
            head = (x, y)
        if size < 0:
            tail, head = head, tail
        canvas.arrow(tail, head, colour)
    canvas.ax.plot([x, x], [y, 0], color=colour, linewidth=0.5, linestyle=":", zorder=0)


def _name_first_stages(canvas: Canvas, loads: list[Load]) -> None:
    """Say in the legend which colour stands for the loads that start in which stage."""
    timeline = canvas.member.timeline
    if len(timeline.stages) == 1:
        return
    for stage in sorted({timeline.during(load).start for load in loads}):
        label = canvas.legend_label(f"loads from: {style.plot_text(timeline.stages[stage].name, 18)}")
        canvas.ax.plot([], [], linestyle="", marker="v", color=style.nth_colour(stage), markersize=4, label=label)
