"""Plots of laws on their own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from fibrebeam.materials.curves import require_finite
from fibrebeam.materials.specimen import SURROUNDINGS, Specimen, specimens
from fibrebeam.output.figures import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TIME_RANGE = (0.1, 36525)  # days, up to 100 years


def plot_law(kind: str, name: str, parameters: Mapping[str, Any] | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw a law in standard surroundings; of a concrete, its curve in compression.

    The surroundings are C30/37 at 28 days, 50 % humidity, 20 °C, a notional size of 200 mm, and ribbed 16 mm bars at
    an effective ratio of 2 %.

    Parameters
    ----------
    kind : {"material", "compression", "tension", "creep", "shrinkage", "connector", "bond"}
        The kind of law.
    name : str
        The name under which it is registered, as `fibrebeam laws` lists it.
    parameters : mapping, optional
        Its parameters as in a model file: numbers in N, mm, MPa and days, or texts with a unit.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Stress or force over strain or slip; creep or shrinkage over time; or zeta over the uncracked stress ratio.

    Raises
    ------
    ModelError
        If there is no such kind or law, a parameter is wrong or missing, or the law gives no finite values.
    """
    specimen = specimens(kind, name, parameters or {})[0]
    return _draw(specimen, ax)


def law_figure(kind: str, name: str, parameters: Mapping[str, Any]) -> Figure:
    """A figure of a law, or of the four laws of a concrete, with a note of the surroundings if they matter."""
    shown = specimens(kind, name, parameters)
    single = len(shown) == 1
    figure = style.new_figure(height=3.6 if single else 5.6)
    grid = (1, 1) if single else (2, 2)
    for position, specimen in enumerate(shown, 1):
        _draw(specimen, figure.add_subplot(*grid, position))
    if any(specimen.law.needs for specimen in shown):
        _, without_the_concrete = SURROUNDINGS.split(", ", 1)
        note = SURROUNDINGS if single else without_the_concrete
        figure.supxlabel(note, fontsize=style.FONT_SIZE - 1.5, color=style.GREY)
    return figure


def _draw(specimen: Specimen, ax: Axes | None) -> Axes:
    kind = specimen.law.kind
    with np.errstate(all="ignore"):
        if kind == "creep":
            ax = _draw_creep(specimen, ax)
        elif kind == "shrinkage":
            ax = _draw_shrinkage(specimen, ax)
        elif kind == "tension" and not specimen.softens:
            ax = _draw_zeta(specimen, ax)
        else:
            ax = _draw_curve(specimen, ax)
    style.title(ax, f"{kind}: {style.plot_text(specimen.law.name)}")
    labelled, _ = ax.get_legend_handles_labels()
    if len(labelled) > 1:
        style.legend(ax, loc="best")
    return ax


def _draw_creep(specimen: Specimen, ax: Axes | None) -> Axes:
    """A line for each age at loading. Its first point, at no time under load, is off the logarithmic axis."""
    ax = style.styled(ax, "time under load (days)", "creep coefficient, on E at 28 days")
    for sample in specimen.samples():
        t, t0 = sample.arguments
        durations = t - t0
        coefficients = specimen.creep_coefficient(t, t0[0])
        ax.plot(durations[1:], coefficients[1:], label=sample.label)
    ax.set(xscale="log", xlim=_TIME_RANGE)
    return ax


def _draw_shrinkage(specimen: Specimen, ax: Axes | None) -> Axes:
    ax = style.styled(ax, "age (days)", "strain (‰)")
    (sample,) = specimen.samples()
    (ages,) = sample.arguments
    ax.plot(ages[1:], 1e3 * specimen.shrinkage(ages[1:]))
    ax.set(xscale="log", xlim=_TIME_RANGE)
    return ax


def _draw_zeta(specimen: Specimen, ax: Axes | None) -> Axes:
    """Under short-term and under sustained load. Concrete without tension counts as cracked from the start."""
    ax = style.styled(ax, "uncracked stress / tensile strength", "zeta, the cracked share")
    before_cracking = 1.0 if specimen.law.flags.none else 0.0
    for sample, dashes in zip(specimen.samples(), ("-", "--"), strict=True):
        stress_ratio = sample.arguments[0][:, 0, 0]  # the last two axes are those of the tie
        zeta = specimen.values(*sample.arguments)[:, 0, 0]
        x = [0, stress_ratio[0], *stress_ratio]
        y = [before_cracking, before_cracking, *zeta]
        ax.plot(x, y, dashes, label=sample.label)
    ax.set_ylim(-0.03, 1.03)
    return ax


def _draw_curve(specimen: Specimen, ax: Axes | None) -> Axes:
    """Stress or force over strain or slip, on first loading and, if the law has memory, with reversals."""
    law = specimen.law
    of_slip = law.kind in ("connector", "bond")
    gives_force = law.kind == "connector" and not law.flags.per_area
    xlabel, xscale = ("slip (mm)", 1.0) if of_slip else ("strain (‰)", 1e3)
    ylabel, yscale = ("force (kN)", 1e-3) if gives_force else ("stress (MPa)", 1.0)

    (sample,) = specimen.samples()
    (x,) = sample.arguments
    values = specimen.values(x)
    require_finite(law, values, x)
    ax = style.styled(ax, xlabel, ylabel)
    ax.plot(xscale * x, yscale * values, label=sample.label)
    if specimen.curve is not None and specimen.curve.has_memory:
        x, values = specimen.cycle()
        ax.plot(xscale * x, yscale * values, "--", linewidth=1, label="with reversals")
    return ax
