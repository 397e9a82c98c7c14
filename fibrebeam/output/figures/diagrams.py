"""Deflection, forces and crack widths along the member."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.output.figures import style
from fibrebeam.output.figures.diagram_axes import (
    WHOLE_SECTION,
    extremes_text,
    finish_diagram,
    member_axes,
    stage_diagram,
)
from fibrebeam.output.figures.selection import Stages
from fibrebeam.results import Result, StageResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fibrebeam.checks import CheckReport
    from fibrebeam.checks.report import Envelope

# For each quantity that has an envelope: its divisor from N and mm, and the unit that it then has.
ENVELOPE_UNITS = {"moment": (1e6, "kNm"), "shear": (1e3, "kN"), "deflection": (1.0, "mm")}


def deflection(result: Result, stages: Stages = None, *, ax: Axes | None = None) -> Axes:
    """Draw the deflection along the member.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    stages : str or int, or an iterable of them, optional
        Stages by name, or by index from 0. By default all, or seven spread over a longer history.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Deflection in mm, positive and drawn downward, over x in m. The legend gives each stage's extremes.

    Raises
    ------
    ModelError
        If the result has no such stage.
    """

    def lines_of(stage: StageResult) -> dict[str, Array]:
        return {WHOLE_SECTION: stage.deflection}

    return stage_diagram(result, stages, ax, lines_of, title="Deflection", ylabel="deflection (mm)", downward=True)


def moment(result: Result, stages: Stages = None, *, ax: Axes | None = None) -> Axes:
    """Draw the bending moment of the whole section, on the side in tension.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    stages : str or int, or an iterable of them, optional
        Stages by name, or by index from 0. By default all, or seven spread over a longer history.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Moment in kNm, sagging positive and drawn downward, over x in m. The legend gives each stage's extremes.

    Raises
    ------
    ModelError
        If the result has no such stage.
    """

    def lines_of(stage: StageResult) -> dict[str, Array]:
        return {WHOLE_SECTION: stage.moment / 1e6}

    return stage_diagram(result, stages, ax, lines_of, title="Moment", ylabel="moment (kNm)", downward=True)


def shear(result: Result, stages: Stages = None, *, ax: Axes | None = None) -> Axes:
    """Draw the shear force of the whole section.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    stages : str or int, or an iterable of them, optional
        Stages by name, or by index from 0. By default all, or seven spread over a longer history.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Shear force in kN over x in m, with positive values drawn upward. The legend gives each stage's extremes.

    Raises
    ------
    ModelError
        If the result has no such stage.
    """

    def lines_of(stage: StageResult) -> dict[str, Array]:
        return {WHOLE_SECTION: stage.shear / 1e3}

    return stage_diagram(result, stages, ax, lines_of, title="Shear", ylabel="shear force (kN)")


def crack_width(result: Result, stages: Stages = None, *, ax: Axes | None = None) -> Axes:
    """Draw the width of the widest crack at each x.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    stages : str or int, or an iterable of them, optional
        Stages by name, or by index from 0. By default all, or seven spread over a longer history.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Crack width in mm over x in m. A line has a gap where no bars of known diameter cross the crack.

    Raises
    ------
    ModelError
        If the result has no such stage.
    """

    def lines_of(stage: StageResult) -> dict[str, Array]:
        return {WHOLE_SECTION: stage.crack_width}

    return stage_diagram(result, stages, ax, lines_of, title="Crack width", ylabel="crack width (mm)")


def envelopes_with(checks: CheckReport, quantity: str) -> dict[str, Envelope]:
    """The envelopes that hold this quantity, by the name of their combination."""
    return {
        name: envelope
        for name, envelope in checks.envelopes.items()
        if getattr(envelope, f"least_{quantity}") is not None
    }


def envelopes(checks: CheckReport, quantity: str = "moment", *, ax: Axes | None = None) -> Axes:
    """Draw the least and the greatest value of a quantity in each load combination of the checks.

    Parameters
    ----------
    checks : CheckReport
        From `fibrebeam.checks.check`.
    quantity : {"moment", "shear", "deflection"}
        What to draw. The ultimate combination has no deflection.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        A band for each combination, in kNm, kN or mm over x in m. Sagging and deflection are drawn downward.

    Raises
    ------
    ModelError
        If the quantity is unknown, or the checks have no envelope of it.
    """
    if quantity not in ENVELOPE_UNITS:
        raise ModelError(f"there is no envelope of '{quantity}'; {suggest(quantity, ENVELOPE_UNITS)}")
    divisor, unit = ENVELOPE_UNITS[quantity]
    shown = envelopes_with(checks, quantity)
    if not shown:
        raise ModelError(f"the checks have no envelope of {quantity}; see what they list as not checked")

    length = next(iter(shown.values())).x[-1]
    ax = member_axes(ax, length, [], f"Envelopes of {quantity}", f"{quantity} ({unit})")
    for (name, envelope), colour in zip(shown.items(), style.COLOURS, strict=False):
        x = envelope.x / 1e3
        least = getattr(envelope, f"least_{quantity}") / divisor
        greatest = getattr(envelope, f"greatest_{quantity}") / divisor
        label = f"{name}: {extremes_text(np.array([least, greatest]))}"
        ax.fill_between(x, least, greatest, color=colour, alpha=0.1, linewidth=0)
        ax.plot(x, least, color=colour, linewidth=1.1, label=label)
        ax.plot(x, greatest, color=colour, linewidth=1.1)
    return finish_diagram(ax, downward=quantity != "shear")
