"""A study as a chart."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fibrebeam.common.files import PathLike
from fibrebeam.output.figures import style
from fibrebeam.output.figures.style import plot_text
from fibrebeam.output.study_columns import Column, column
from fibrebeam.studies import Calibration, Scatter, Sizing, Sweep
from fibrebeam.studies.study import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = dict[str, Any]  # of a study's table, in bare units

_HEIGHT = 3.6  # inches
_MOST_IN_LEGEND = 14
_MOST_INPUTS = 12  # in the chart of which inputs matter
_LOGARITHMIC_FROM = 10  # the last day over the first


def _labelled_axes(ax: Axes | None, x: Column, y: Column) -> Axes:
    return style.styled(ax, plot_text(x.label), plot_text(y.label), height=_HEIGHT)


def _coordinate(axis: Column, value: Any) -> Any:
    """A number in the column's unit, NaN for a missing one, or a name."""
    if isinstance(value, str):
        return plot_text(value)
    return np.nan if value is None else value * axis.scale


def _coordinates(axis: Column, rows: Iterable[Row], key: str | None = None) -> list[Any]:
    """Of the rows' values under `key`, by default that of the column."""
    return [_coordinate(axis, row[key or axis.key]) for row in rows]


def _rows_by_line(rows: list[Row], x: Column, others: Sequence[Column]) -> dict[str, list[Row]]:
    """The rows of each combination of the other inputs, in the order of x. Names along x keep their order."""
    lines: dict[str, list[Row]] = {}
    for row in rows:
        name = ", ".join(f"{other.exact(row[other.key])} {other.unit}".strip() for other in others)
        lines.setdefault(name, []).append(row)
    for line in lines.values():
        line.sort(key=lambda row: 0 if isinstance(row[x.key], str) else row[x.key])
    return lines


def _draw_lines(ax: Axes | None, rows: list[Row], inputs: Sequence[Column], y: Column, gap_label: str) -> Axes:
    """Against the first input, one line for each combination of the others. A cross on the axis marks a gap."""
    x, *others = inputs
    ax = _labelled_axes(ax, x, y)
    lines = _rows_by_line(rows, x, others)
    for index, (name, line) in enumerate(lines.items()):
        colour = style.nth_colour(index)
        dashes = style.nth_dashes(index // len(style.COLOURS))
        label = plot_text(name) if name and len(lines) <= _MOST_IN_LEGEND else None
        ax.plot(
            _coordinates(x, line), _coordinates(y, line), dashes, color=colour, marker="o", markersize=3.5, label=label
        )
        gaps = _coordinates(x, (row for row in line if row[y.key] is None))
        if gaps:
            ax.plot(gaps, [0] * len(gaps), "x", color=colour, transform=ax.get_xaxis_transform(), clip_on=False)
    if any(row[y.key] is None for row in rows):
        ax.plot([], [], "x", color=style.GREY, label=gap_label)
    legend_title = plot_text(", ".join(other.name for other in others), 40)
    style.legend(ax, title=legend_title, title_fontsize=style.FONT_SIZE)
    return ax


def _draw_sweep(ax: Axes | None, study: Sweep) -> Axes:
    inputs = [column(study, key) for key in study.inputs]
    return _draw_lines(ax, study.table(), inputs, column(study, study.outputs[0]), "no value")


def _draw_sizing(ax: Axes | None, study: Sizing) -> Axes:
    """The answers over a grid; without one, the utilisation of each value that was tried."""
    *grid, sized = (column(study, key) for key in study.inputs)
    if grid:
        sizes_a_depth = study.inputs[-1].endswith(".height")
        y = Column(key="span/depth", name="greatest span / effective depth") if sizes_a_depth else sized
        return _draw_lines(ax, study.table(), grid, y, "none passes")

    rows = [{sized.key: run.values[0], "utilisation": run.found.get("utilisation", [None])[0]} for run in study.runs]
    ax = _draw_lines(ax, rows, [sized], Column(key="utilisation", name="greatest utilisation"), "failed")
    ax.axhline(1, color=style.RED, linewidth=1)
    if study.value is not None:
        label = plot_text(f"{sized.exact(study.value)} {sized.unit}")
        utilisation = study.sizes[0].utilisation or 0
        ax.plot([_coordinate(sized, study.value)], [utilisation], "o", color=style.GREEN, label=label)
        style.legend(ax)
    return ax


def _has_band(study: Scatter) -> bool:
    """Whether its first output is a deflection, and time passes."""
    quantity, _, _ = study.outputs[0].partition("@")
    return quantity.endswith(("deflection", "sag")) and len(set(study.days)) > 1


def _draw_band(ax: Axes | None, study: Scatter) -> Axes:
    """The median and the 90 % band of the deflection over time. Failed samples make a fractile infinite."""
    days = study.days
    band = study.band()  # (fractile, day)
    ax = _labelled_axes(ax, Column(key="", name="day"), Column(key="", name=study.band_title, unit="mm"))
    low, median, high = np.where(np.isfinite(band), band, np.nan)
    ax.plot(days, median, color=style.BLUE, label="median")
    ax.plot(days, low, days, high, color=style.BLUE, linewidth=0.6)
    ax.fill_between(days, low, high, color=style.SKY, alpha=0.3, linewidth=0, label="5 to 95 %")
    failed = np.isinf(band).any(axis=0)
    if failed.any():
        first_day = days[failed.argmax()]
        ax.axvspan(first_day, days[-1], color=style.RED, alpha=0.08, linewidth=0, label="over 5 % have failed")
    if days[0] > 0 and days[-1] > _LOGARITHMIC_FROM * days[0]:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
    return ax


def _draw_distribution(ax: Axes | None, study: Scatter) -> Axes:
    """The cumulative distribution of the first output."""
    output = column(study, study.outputs[0])
    percents = np.linspace(0, 100, 201)
    ax = _labelled_axes(ax, output, Column(key="", name="samples below", unit="%"))
    fractiles = study.fractiles(None, list(percents))
    ax.plot(np.where(np.isfinite(fractiles), fractiles * output.scale, np.nan), percents, color=style.BLUE)
    ax.set_ylim(0, 100)
    return ax


def _draw_importance(ax: Axes, study: Scatter) -> None:
    """A bar for each input's share of the scatter, the greatest on top."""
    shares = list(study.importance().items())[:_MOST_INPUTS]
    shares.reverse()
    style.styled(ax, plot_text(f"share of the scatter of {study.outputs[0]} (%)", 90))
    rows = range(len(shares))
    raising = [100 * share if share > 0 else 0 for _, share in shares]
    lowering = [-100 * share if share < 0 else 0 for _, share in shares]
    ax.barh(rows, raising, color=style.RED, label="more raises it")
    ax.barh(rows, lowering, color=style.BLUE, label="more lowers it")
    ax.set_yticks(rows, [plot_text(column(study, path).name, 32) for path, _ in shares])
    style.legend(ax)


def _draw_readings(ax: Axes, readings: Sequence[tuple[Any, float, bool]]) -> None:
    """Each (x, value, whether it was fitted) as a dot, which is hollow if it was not."""
    for fitted, face, label in ((True, style.INK, "measured, fitted"), (False, "white", "measured, not fitted")):
        points = [(x, value) for x, value, used in readings if used == fitted]
        if points:
            ax.plot(*zip(*points, strict=True), "o", color=style.INK, markerfacecolor=face, markersize=4.5, label=label)
    style.legend(ax)


def _draw_first_series(ax: Axes | None, study: Calibration) -> Axes:
    """The fit with its band, beside the first series of readings."""
    table = study.table()
    series = table[0]["series"]
    against = table[0]["against"]
    y = column(study, table[0]["quantity"])._replace(name=series)
    if against == "load":
        x = Column(key="at", name="load", scale=1e-3, unit="kN")
    else:
        x = Column(key="at", name=against.replace("_", " "))
    rows = [row for row in table if row["series"] == series and row["against"] == against]
    if against != "stage":
        rows.sort(key=lambda row: row["at"])

    ax = _labelled_axes(ax, x, y)
    at = _coordinates(x, rows)
    low = _coordinates(y, rows, "low")
    high = _coordinates(y, rows, "high")
    ax.plot(at, _coordinates(y, rows, "fitted"), color=style.BLUE, label="fit")
    ax.fill_between(at, low, high, color=style.SKY, alpha=0.3, linewidth=0, label="5 to 95 %")
    used = [row["used"] for row in rows]
    _draw_readings(ax, list(zip(at, _coordinates(y, rows, "measured"), used, strict=True)))
    return ax


def _draw_calibration(ax: Axes | None, study: Calibration) -> Axes:
    """The forecast over time, if there are readings of that deflection; else the first series."""
    readings = study.readings_on_band() if _has_band(study.forecast) else []
    if not readings:
        return _draw_first_series(ax, study)
    ax = _draw_band(ax, study.forecast)
    _draw_readings(ax, readings)
    return ax


def plot_study(study: Study, *, ax: Axes | None = None) -> Axes:
    """Draw the chart of a study.

    A sweep shows its first output against its first input. A scatter shows the 90 % band of a deflection over time, or
    else the distribution of its first output. A sizing shows its answers over the grid, or else the utilisations that
    it tried. A calibration shows its forecast or its fit beside the readings.

    Parameters
    ----------
    study : Sweep, Scatter, Sizing or Calibration
        From a function of `fibrebeam.studies`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The chart, with its units on the axes. The title says how many runs failed, if any did.

    Raises
    ------
    TypeError
        If `study` is none of those four.
    """
    if isinstance(study, Sweep):
        ax = _draw_sweep(ax, study)
    elif isinstance(study, Sizing):
        ax = _draw_sizing(ax, study)
    elif isinstance(study, Scatter):
        ax = _draw_band(ax, study) if _has_band(study) else _draw_distribution(ax, study)
        style.legend(ax)
    elif isinstance(study, Calibration):
        ax = _draw_calibration(ax, study)
    else:
        raise TypeError(f"a study belongs here, not a {type(study).__name__}")
    title = plot_text(study.model.title or type(study).__name__)
    if study.failed:
        title += f" ({sum(study.failed.values())} of {len(study.runs)} runs failed)"
    style.title(ax, title)
    return ax


def save_study_chart(study: Study, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write the chart as PNG, SVG or PDF. That of a scatter also shows which inputs matter."""
    if isinstance(study, Scatter) and study.importance():
        figure = style.new_figure(height=5.6)
        upper, lower = figure.subplots(2, height_ratios=(2, 1))
        plot_study(study, ax=upper)
        _draw_importance(lower, study)
    else:
        figure = style.new_figure(height=_HEIGHT)
        plot_study(study, ax=figure.subplots())
    style.save_figure(figure, path, inputs)
