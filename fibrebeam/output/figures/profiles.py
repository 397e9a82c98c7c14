"""Strain and stress through the depth."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.wording import number
from fibrebeam.output.edge_matched import profile
from fibrebeam.output.figures import style
from fibrebeam.output.figures.selection import StageKey, critical_places, select_stage, stage_label
from fibrebeam.results import Result, StageResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STEEL_SCALES = (2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0)
_NO_STRESS = 1e-3  # MPa; less is rounding noise


class _PartProfile(NamedTuple):
    name: str
    kind: str
    colour: str
    depth: Array
    strain: Array
    stress: Array

    @property
    def is_steel(self) -> bool:
        return self.kind in ("steel", "bars", "tendon")


def _station(stage: StageResult, x: float | str | None) -> int:
    if x is None:
        return stage.station(critical_places(stage)[0])
    station = stage.station(x)
    if not stage.built[station]:
        raise ModelError(f"no part lies there yet in stage '{stage.name}'; choose another place, or a later stage")
    return station


def _part_profiles(stage: StageResult, station: int) -> list[_PartProfile]:
    """Of the parts that are there."""
    profiles = []
    for index, (name, part) in enumerate(stage.parts.items()):
        depth, strain, stress = profile(part, station)
        if len(depth):
            colour = style.nth_colour(index)
            profiles.append(
                _PartProfile(name=name, kind=part.kind, colour=colour, depth=depth, strain=strain, stress=stress)
            )
    return profiles


def _draw(ax: Axes, part: _PartProfile, values: Array, *, decimals: int, unit: str, scale: float = 1.0) -> None:
    """Draw the values over `scale`: a dot for bars, an area for a solid. The legend gives them at top and bottom."""
    depth = part.depth
    drawn = values / scale
    label = f"{style.plot_text(part.name, 16)}: {number(values[0], decimals)}"
    if depth[0] == depth[-1]:
        ax.plot([0, drawn[0]], [depth[0], depth[0]], color=part.colour, linewidth=1.2)
        ax.plot(drawn[:1], depth[:1], "o", color=part.colour, markersize=4, label=f"{label} {unit}")
    else:
        label += f" / {number(values[-1], decimals)} {unit}"
        ax.plot(drawn, depth, color=part.colour, linewidth=1.3, label=label)
        ax.fill_betweenx(depth, drawn, color=part.colour, alpha=0.18, linewidth=0)


def _depth_axes(ax: Axes | None, result: Result, stage: StageResult, station: int, subject: str, xlabel: str) -> Axes:
    ax = style.styled(ax, xlabel, "depth (mm)")
    style.title(ax, f"{subject} at x = {stage.x[station] / 1e3:.2f} m: {stage_label(result, stage, 19)}")
    ax.axvline(0, color=style.INK, linewidth=0.9)
    if not ax.yaxis_inverted():
        ax.invert_yaxis()
    ax.locator_params(axis="x", nbins=5)
    return ax


def _steel_scale(parts: list[_PartProfile]) -> float:
    """The round number by which steel stresses are divided, to be drawn about as wide as those of the other parts."""
    steel = max((float(np.abs(part.stress).max()) for part in parts if part.is_steel), default=0.0)
    others = max((float(np.abs(part.stress).max()) for part in parts if not part.is_steel), default=0.0)
    if steel > _STEEL_SCALES[0] * others > _NO_STRESS:
        return min(_STEEL_SCALES, key=lambda scale: abs(np.log(scale * others / steel)))
    return 1.0


def _add_steel_axis(ax: Axes, scale: float) -> None:
    to_steel_and_back = (lambda drawn: np.multiply(drawn, scale), lambda steel: np.divide(steel, scale))
    top = ax.secondary_xaxis("top", functions=to_steel_and_back)
    top.set_xlabel("steel stress (MPa)", fontsize=style.FONT_SIZE, color=style.INK)
    top.tick_params(color=style.GREY, labelcolor=style.INK, labelsize=style.FONT_SIZE)
    top.spines[:].set_color(style.GREY)
    top.locator_params(axis="x", nbins=5)


def strain(result: Result, x: float | str | None = None, stage: StageKey = -1, *, ax: Axes | None = None) -> Axes:
    """Draw the strain through the depth; where the section is cracked, at a crack.

    Each part's strain counts from when it joined, and includes creep, shrinkage and temperature.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    x : float or str, optional
        The place in mm, or a text like "3 m"; the nearest station is drawn. By default that of the largest moment.
    stage : str or int
        A stage by name, or by index from 0. By default the last.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Strain in ‰, tension positive, over the depth in mm. The legend gives each part's top and bottom values.

    Raises
    ------
    ModelError
        If x is off the member, or the result has no such stage.
    """
    shown = select_stage(result, stage)
    station = _station(shown, x)
    ax = _depth_axes(ax, result, shown, station, "Strain", "strain (‰), tension positive")
    for part in _part_profiles(shown, station):
        _draw(ax, part, part.strain * 1e3, decimals=2, unit="‰")
    style.legend(ax)
    return ax


def stress(result: Result, x: float | str | None = None, stage: StageKey = -1, *, ax: Axes | None = None) -> Axes:
    """Draw the stress through the depth; where the section is cracked, at a crack.

    Steel with more than twice the stress of the other parts has a scale of its own, along the top.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    x : float or str, optional
        The place in mm, or a text like "3 m"; the nearest station is drawn. By default that of the largest moment.
    stage : str or int
        A stage by name, or by index from 0. By default the last.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        Stress in MPa, tension positive, over the depth in mm. The legend gives each part's top and bottom values.

    Raises
    ------
    ModelError
        If x is off the member, or the result has no such stage.
    """
    shown = select_stage(result, stage)
    station = _station(shown, x)
    parts = _part_profiles(shown, station)
    steel_scale = _steel_scale(parts)
    xlabel = "stress (MPa), tension positive"
    if steel_scale > 1 and any(part.kind == "concrete" for part in parts):
        xlabel = f"concrete {xlabel}"

    ax = _depth_axes(ax, result, shown, station, "Stress", xlabel)
    for part in parts:
        if part.is_steel:
            _draw(ax, part, part.stress, decimals=0, unit="MPa", scale=steel_scale)
        else:
            _draw(ax, part, part.stress, decimals=1, unit="MPa")
    if steel_scale > 1:
        _add_steel_axis(ax, steel_scale)
    style.legend(ax)
    return ax
