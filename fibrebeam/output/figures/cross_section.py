"""A cross-section, drawn to scale. Lengths are in mm: y across the section from its middle, and depth downward."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import first_greatest
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import CrossSection
from fibrebeam.model.model import Model
from fibrebeam.output.bar_places import bar_places
from fibrebeam.output.figures import style
from fibrebeam.output.figures.selection import StageKey, member_in, stage_index
from fibrebeam.output.labels import bars_text
from fibrebeam.results import Result
from fibrebeam.units import quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TENDON_COLOUR = style.GREEN
_PALETTES = {
    "solid": ("#c9ced4", "#ece3cf", "#cfdfd2", "#dcd3e3"),
    "metal": ("#3e5c76", "#748cab"),
    "bars": (style.RED, style.BLUE, style.PURPLE, style.ORANGE, style.SKY),
}

_LEAST_HATCHED_AREA = 1  # mm²; less is a sliver that rounding has left


def part_colours(member: Member) -> list[str]:
    """The colour of each part: greys and pastels for concrete, slate for steel sections, strong colours for bars."""
    colours = []
    used: Counter[str] = Counter()
    for index, part in enumerate(member.model.parts):
        if part.bars:
            kind = "bars"
        elif member.material_of(index).is_metal:
            kind = "metal"
        else:
            kind = "solid"
        palette = _PALETTES[kind]
        colours.append(palette[used[kind] % len(palette)])
        used[kind] += 1
    return colours


def _fill(ax: Axes, shape: BaseGeometry, **look: Any) -> None:
    """Draw a shape, with its holes left open."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    polygons = [shapely.geometry.polygon.orient(piece) for piece in shapely.get_parts(shape) if piece.area > 0]
    rings = [ring for polygon in polygons for ring in shapely.get_rings(polygon)]
    paths = [Path(shapely.get_coordinates(ring), closed=True) for ring in rings]
    if paths:
        ax.add_patch(PathPatch(Path.make_compound_path(*paths), **look))


def _hatch(ax: Axes, shapes: list[BaseGeometry], hatch: str, label: str) -> None:
    shape = shapely.union_all(shapes)
    if shape.area > _LEAST_HATCHED_AREA:
        _fill(ax, shape, fill=False, edgecolor=style.GREY, linewidth=0, hatch=hatch, label=label)


def _draw_discs(ax: Axes, across: Array, depth: float, diameter: float, colour: str, label: str | None) -> None:
    """To scale, with a dot in each so that it shows in a wide slab."""
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Circle

    discs = [Circle((y, depth), diameter / 2) for y in across]
    ax.add_collection(PatchCollection(discs, facecolor=colour, linewidth=0, zorder=3))
    ax.plot(across, np.full(len(across), depth), ".", color=colour, markersize=2.5, label=label, zorder=3)


def _draw_solids(ax: Axes, member: Member, cross_section: CrossSection, stage: int) -> None:
    """Each solid part at its typed width, hatched where an effective width keeps it from working in full."""
    colours = part_colours(member)
    idle = []
    for index, shape in cross_section.net.items():
        if not member.acts(index, stage):
            continue
        part = member.model.parts[index]
        label = f"{style.plot_text(part.name, 20)}: {style.plot_text(part.material, 16)}"
        _fill(ax, shape, facecolor=colours[index], edgecolor=style.INK, linewidth=0.5, label=label)
        working = shapely.union_all([solid.shape for solid in cross_section.solids if solid.part == index])
        idle.append(shape.difference(working))
    bending_only = [
        solid.shape
        for solid in cross_section.solids
        if solid.layer == member.layers.outer and member.acts(solid.part, stage)
    ]
    _hatch(ax, bending_only, "////", "works in bending only")
    _hatch(ax, idle, "xxx", "beyond the effective width")


def _draw_bars(ax: Axes, member: Member, cross_section: CrossSection, stage: int) -> None:
    colours = part_colours(member)
    in_legend = set()
    for layer in cross_section.bars:
        part = member.model.parts[layer.part]
        if not (member.acts(layer.part, stage) and part.bars):
            continue
        label = None
        if layer.part not in in_legend:
            label = f"{style.plot_text(part.name, 20)}: {bars_text(part.bars)} at {layer.depth:g} mm"
            in_legend.add(layer.part)
        across, diameter = bar_places(cross_section, layer, part.bars)
        _draw_discs(ax, across, layer.depth, diameter, colours[layer.part], label)


def _draw_tendons(ax: Axes, member: Member, x: float, stage: int) -> None:
    for profile in member.tendon_profiles:
        tendon = profile.tendon
        if profile.start <= x <= profile.end and stage in member.timeline.during(tendon):
            depth = float(profile.depth(np.array(x), np.array(x)))
            diameter = tendon.duct or np.sqrt(4 * tendon.area / np.pi)
            label = f"{style.plot_text(tendon.name, 20)}: {tendon.area:.5g} mm² at {depth:.0f} mm"
            _draw_discs(ax, np.zeros(1), depth, diameter, TENDON_COLOUR, label)


def _frame(ax: Axes, top: float, bottom: float) -> None:
    """Fit the axes to what is drawn, to scale, with ticks at the depths of the two faces."""
    drawn = ax.dataLim
    margin = 0.08 * (bottom - top)
    ax.set_xlim(drawn.xmin - margin, drawn.xmax + margin)
    ax.set_ylim(drawn.ymax + margin, drawn.ymin - margin)
    ax.set_yticks([top, bottom], [f"{top:.4g}", f"{bottom:.4g}"])
    ax.locator_params(axis="x", nbins=int(np.clip(4 * drawn.width / drawn.height, 2, 8)))
    if drawn.width > 5 * drawn.height:  # too flat for a label along its side
        ax.yaxis.label.set(text="depth\n(mm)", rotation=0, ha="right", va="center")
    ax.set_aspect("equal", anchor="NW")


def section(
    model: Model | Result, x: float | str | None = None, stage: StageKey = -1, *, ax: Axes | None = None
) -> Axes:
    """Draw a cross-section to scale, with its effective width and the member's axis.

    Parameters
    ----------
    model : Model or Result
        The model, or a result of it.
    x : float or str, optional
        The place in mm, or a text like "3 m". By default the middle of the longest span.
    stage : str or int
        A stage by name, or by index from 0. By default the last.
    ax : matplotlib.axes.Axes, optional
        The axes to draw into. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        What acts in that stage, in mm, with depth downward. Bars are spread evenly, as only their depth counts.

    Raises
    ------
    ModelError
        If `model` is neither a model nor a result, x is off the member, or there is no such stage.
    """
    member = member_in(model)
    if x is None:
        longest = member.bays[first_greatest([bay.length for bay in member.bays])]
        x = (longest.start + longest.end) / 2
    else:
        x = quantity(x, "length")
    if not 0 <= x <= member.length:
        raise ModelError(f"x = {x:g} mm is off the member, which runs from 0 to {member.length:g} mm")
    index = stage_index(list(member.timeline.index), stage)
    cross_section = member.section_at(x)
    if not member.is_built(cross_section, index):
        raise ModelError(f"no part lies at x = {x:g} mm yet in that stage; choose another place, or a later stage")

    ax = style.styled(ax, "width (mm)", "depth (mm)")
    style.title(ax, f"Section at x = {x / 1e3:.2f} m")
    ax.grid(False)
    _draw_solids(ax, member, cross_section, index)
    _draw_bars(ax, member, cross_section, index)
    _draw_tendons(ax, member, x, index)
    ax.axhline(member.axis, color=style.GREY, linewidth=0.6, linestyle="-.", label=f"axis at {member.axis:.1f} mm")
    _frame(ax, *member.depth_range(cross_section, index))
    style.legend(ax, markerscale=2.5)
    return ax
