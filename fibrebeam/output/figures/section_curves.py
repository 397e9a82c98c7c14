"""Plots of a section on its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fibrebeam.common.rounding import change
from fibrebeam.common.wording import number
from fibrebeam.output.figures import style
from fibrebeam.results.section import Interaction, MomentCurvature, SectionSummary

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def moment_curvature(curve: MomentCurvature, *, ax: Axes | None = None) -> Axes:
    """Draw a section's moment over its curvature, with first yield, the peak and the end.

    Parameters
    ----------
    curve : MomentCurvature
        From `Section.moment_curvature`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Moment in kNm over curvature in 1/km, sagging positive: at a crack, and dashed the mean, if that differs.
    """
    ax = style.styled(ax, "curvature (1/km)", "moment (kNm)")
    stiffens = change(curve.curvature, curve.mean_curvature).any()
    side = "hogging" if curve.curvature[-1] < curve.curvature[0] else "sagging"
    moment = curve.moment / 1e6
    (line,) = ax.plot(curve.curvature * 1e6, moment, label=f"{side}, at a crack" if stiffens else None)
    colour = line.get_color()
    if stiffens:
        ax.plot(curve.mean_curvature * 1e6, moment, "--", color=colour, linewidth=1, label=f"{side}, mean")

    marks = [
        (curve.first_yield, "first yield", "o"),
        (curve.peak if curve.peak != curve.end else None, "peak", "^"),
        (curve.end, curve.end.cause, "X"),
    ]
    for state, name, marker in marks:
        if state is not None:
            label = f"{name}, {number(state.moment / 1e6)} kNm"
            ax.plot(state.curvature * 1e6, state.moment / 1e6, marker, color=colour, label=label)
    style.title(ax, f"Moment and curvature, N = {number(curve.axial / 1e3)} kN")
    style.legend(ax)
    return ax


def interaction(diagram: Interaction, *, ax: Axes | None = None) -> Axes:
    """Draw the line within which lie the axial forces and moments that a section resists.

    Parameters
    ----------
    diagram : Interaction
        From `Section.interaction`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Axial force in kN over moment in kNm. Tension and sagging are positive, and compression is drawn upward.
    """
    ax = style.styled(ax, "moment (kNm), sagging positive", "axial force (kN), tension positive")
    # Out along the sagging branch, and back along the hogging one.
    moment = np.concatenate([diagram.sagging, diagram.hogging[::-1]]) / 1e6
    axial = np.concatenate([diagram.axial, diagram.axial[::-1]]) / 1e3
    (line,) = ax.plot(moment, axial)
    ax.fill(moment, axial, color=line.get_color(), alpha=0.08, linewidth=0)
    ax.axhline(0, color=style.GREY, linewidth=0.7)
    ax.axvline(0, color=style.GREY, linewidth=0.7)
    ax.yaxis.set_inverted(True)
    style.title(ax, "Interaction of axial force and moment")
    return ax


def section_figure(summary: SectionSummary) -> Figure:
    """The curves in sagging and in hogging above the interaction, as far as the summary has them."""
    figure = style.new_figure(height=7.0 if summary.curves else 4.0)
    axes = figure.subplots(2 if summary.curves else 1, squeeze=False)[:, 0]
    upper = axes[0]
    lower = axes[-1]
    for curve in summary.curves.values():
        moment_curvature(curve, ax=upper)
    if summary.interaction is not None:
        interaction(summary.interaction, ax=lower)
    if summary.stresses is not None:
        lower.plot(summary.stresses.moment / 1e6, summary.axial / 1e3, "o", color=style.RED, label="given forces")
        style.legend(lower)
    return figure
