"""Measurements drawn over their prediction."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fibrebeam.common.wording import number
from fibrebeam.output.figures import style
from fibrebeam.output.shown_units import axis_unit, value_unit
from fibrebeam.verification.statistics import NEAR

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fibrebeam.verification import Comparison, TableComparison

_PROGRAMME_LOOKS = list(itertools.product("os^", style.COLOURS))  # marker and colour; no more fit in a legend

# These keep the plots legible. All are tuned.
_SMALL_DOTS_FROM = 60  # points
_MOST_LEVEL_NAMES = 6  # of stages
_LOGARITHMIC_FROM = 20  # the greatest deflection over the least


def _axis_label(name: str, unit: str) -> str:
    words = name.replace("_", " ")
    return f"{words} ({unit})" if unit else words


def _stage_axis(ax: Axes, stages: Sequence[Any]) -> list[int]:
    """Put the stages' names along the x axis, and return the x of each of `stages`."""
    names = list(dict.fromkeys(stages))
    rotation = 30 if len(names) > _MOST_LEVEL_NAMES else 0
    ax.set_xticks(range(len(names)), [style.plot_text(name, 16) for name in names], rotation=rotation)
    ax.set_xlim(-0.5, len(names) - 0.5)
    return [names.index(name) for name in stages]


def _draw_peaks(ax: Axes, comparison: Comparison, load_scale: float) -> None:
    """If a peak load was measured, a level line at it and at the computed one."""
    measured = comparison.entry.peak
    computed = comparison.computed_peak
    if measured is None:
        return
    dotted: dict[str, Any] = {"linestyle": ":", "linewidth": 1}
    if computed is not None:
        ax.axhline(load_scale * float(computed), color=style.BLUE, label="computed peak", **dotted)
    ax.axhline(load_scale * float(measured), color=style.RED, label="measured peak", **dotted)


def plot_comparison(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """Draw a series of measured points over the predicted line.

    Parameters
    ----------
    comparison : Comparison
        One of those that `fibrebeam.verification.compare` returns.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The quantity over what it was measured against. A load runs up the plot instead, as in a test report.
    """
    entry = comparison.entry
    computed_at, computed = comparison.curve()
    scale, unit = value_unit(entry.quantity)
    at_scale, at_unit = axis_unit(entry.against)
    xlabel = _axis_label(entry.against, at_unit)
    ylabel = _axis_label(entry.quantity, unit)
    if entry.under_load:
        xlabel, ylabel = ylabel, xlabel
    ax = style.styled(ax, xlabel, ylabel)

    def draw(at: Any, values: Any, **look: Any) -> None:
        x = at_scale * np.array(at)
        y = scale * values
        if entry.under_load:
            x, y = y, x
        if len(at):
            ax.plot(x, y, **look)

    measured_at: Sequence[Any] = comparison.at
    computed_look: dict[str, Any] = {}
    if entry.against == "stage":
        measured_at = computed_at = _stage_axis(ax, comparison.at)
        computed_look = {"marker": "_", "markersize": 22, "markeredgewidth": 2, "linestyle": "none"}
    dots = {"marker": "o", "markersize": 4 if len(comparison.at) < _SMALL_DOTS_FROM else 1.5, "linestyle": "none"}
    draw(computed_at, computed, color=style.BLUE, label="computed", **computed_look)
    draw(measured_at, comparison.measured, color=style.RED, label="measured", **dots)
    _draw_peaks(ax, comparison, at_scale)

    if entry.against == "stage":  # take in zero, so that the heights compare
        ax.update_datalim([(0, 0)])
        ax.autoscale_view(scalex=False)
    style.title(ax, style.plot_text(comparison.title, 80))
    style.legend(ax)
    return ax


def comparisons_figure(comparisons: Sequence[Comparison]) -> Figure:
    """One plot for each entry of [[measured]], one below the other."""
    figure = style.new_figure(height=3.2 * len(comparisons))
    axes = figure.subplots(len(comparisons), squeeze=False)[:, 0]
    for comparison, ax in zip(comparisons, axes, strict=True):
        plot_comparison(comparison, ax=ax)
    return figure


def _draw_agreement(ax: Axes, least: float, greatest: float) -> None:
    """The line of equal values with its band, on square axes that take in this range of deflections."""
    if least > 0 and greatest > _LOGARITHMIC_FROM * least:
        ends = np.array([least / 1.3, greatest * 1.3])
        ax.set(xscale="log", yscale="log")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_major_formatter("{x:g}")
    else:
        ends = np.array([min(1.1 * least, 0), max(1.1 * greatest, 0)])
    ax.plot(ends, ends, color=style.GREY, linewidth=0.8, zorder=1)
    ax.fill_between(ends, (1 - NEAR) * ends, (1 + NEAR) * ends, color=style.PALE, zorder=0, label="within 20 %")
    ax.set(xlim=ends, ylim=ends, aspect="equal")


def _statistics_text(comparison: TableComparison, when: str) -> str:
    ratios = comparison.statistics(when)
    text = f"{ratios.count} ratios, mean {number(ratios.mean, 2)}, CoV {number(ratios.cov, 2)}"
    return f"{text}; {len(comparison.failed)} failed" if comparison.failed else text


def plot_table_comparison(comparison: TableComparison, when: str = "final", *, ax: Axes | None = None) -> Axes:
    """Draw computed against measured deflection for a table of beams, with the band of 20 %.

    Parameters
    ----------
    comparison : TableComparison
        From `fibrebeam.verification.TableComparison.of`.
    when : {"initial", "final"}
        The deflection just after loading, or at the last reading.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        A point in mm for each beam, marked by programme. The title gives the statistics of computed / measured.
    """
    ax = style.styled(ax, "measured deflection (mm)", "computed deflection (mm)", height=4.5)
    programmes = comparison.programmes()
    deflections = []
    for (name, programme), (marker, colour) in zip(programmes.items(), itertools.cycle(_PROGRAMME_LOOKS)):
        beams = [beam for beam in programme.beams if when in beam.computed]
        if not beams:
            continue
        measured = [beam.measured[when] for beam in beams]
        computed = [beam.computed[when] for beam in beams]
        label = style.plot_text(name, 28) if len(programmes) <= len(_PROGRAMME_LOOKS) else ""
        ax.plot(measured, computed, marker, color=colour, markersize=4, alpha=0.85, label=label)
        deflections += measured + computed
    if deflections:
        _draw_agreement(ax, np.min(deflections), np.max(deflections))
    style.title(ax, f"{when.capitalize()} deflection\n{_statistics_text(comparison, when)}")
    return ax


def scatter_figure(comparison: TableComparison) -> Figure:
    """The initial and the final deflection side by side, or the one that the table has."""
    shown = [when for when in ("initial", "final") if comparison.statistics(when).count] or ["final"]
    figure = style.new_figure(width=2 + 4 * len(shown), height=4.4)
    axes = figure.subplots(1, len(shown), squeeze=False)[0]
    legend_entries: dict[str, Any] = {}
    for when, ax in zip(shown, axes, strict=True):
        plot_table_comparison(comparison, when, ax=ax)
        handles, labels = ax.get_legend_handles_labels()
        legend_entries |= dict(zip(labels, handles, strict=True))
    style.legend(axes[-1], handles=list(legend_entries.values()))
    return figure
