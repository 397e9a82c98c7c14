"""The cross-section along the member: what displaces what, where bars lie, and how much of a flange works.

Outlines are in (y, depth), in mm. Parts go by their index in the model.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.material import Material
from fibrebeam.model.member.layers import Layers
from fibrebeam.model.member.places import HAIR
from fibrebeam.model.member.timeline import Timeline
from fibrebeam.model.member.widths import Bay, effective_widths
from fibrebeam.model.schema.entries import Part
from fibrebeam.model.schema.shapes import SLIVER, Bars

if TYPE_CHECKING:
    from fibrebeam.model.member.geometry import Geometry

TOUCH = 0.01  # mm: outlines that come this close touch
# These shares and ratios are assumed.
NEGLIGIBLE_AREA = 1e-6  # of a part's area
DISPLACING_STIFFNESS = 2  # times the modulus of another material, which is no concrete, to displace it
FILLING_MISFIT = 0.01  # of a filling's area, which may lie outside its hole and is then cut off
MOST_BARS = 0.5  # of the area of the part that they lie in
WEB_SHARE = 0.99  # of a flange's width: a part that is narrower somewhere has a web
WEB_SAMPLES = 21  # depths at which the narrowest width is sought
OUTER_STRIP_FROM = 1.001  # ratio of bending width to membrane width

Outlines = dict[int, BaseGeometry]
Widths = tuple[float, float]  # membrane and bending width


@dataclass(frozen=True, eq=False)
class Solid:
    """The working area of a part in one layer."""

    part: int
    layer: int
    shape: BaseGeometry


@dataclass(frozen=True, eq=False)
class BarLayer:
    """The bars of a part in one layer: their `area` in mm2, their `depth` in mm, and the `host` that they displace."""

    part: int
    layer: int
    area: float
    depth: float
    host: Solid | None


@dataclass(frozen=True, eq=False)
class CrossSection:
    """All the parts at an x, whichever stage they belong to. Segments that are alike share one.

    Attributes
    ----------
    solids, bars : tuple
        What carries load, within the effective widths.
    net : dict
        The outline of each solid part at its typed width, less the solids that displace it.
    gross : dict
        The same before those are taken out.
    """

    solids: tuple[Solid, ...]
    bars: tuple[BarLayer, ...]
    net: Outlines
    gross: Outlines

    @property
    def pieces(self) -> tuple[Solid | BarLayer, ...]:
        """The solids, and then the bars."""
        return (*self.solids, *self.bars)

    def host(self, depth: float, member: Geometry) -> int | None:
        """The part that a bar or tendon at this depth lies in: the widest there that is not a metal."""
        return _widest_at(depth, self.gross, [part for part in self.gross if not member.material_of(part).is_metal])


@dataclass(frozen=True)
class Segment:
    """A length with one cross-section, from x = `start` to `end` in mm."""

    start: float
    end: float
    section: CrossSection


def unbroken_lengths(segments: Iterable[Segment]) -> list[tuple[float, float]]:
    """The x at which each row of adjoining segments starts and ends."""
    lengths: list[tuple[float, float]] = []
    for segment in segments:
        start = lengths.pop()[0] if lengths and lengths[-1][1] == segment.start else segment.start
        lengths.append((start, segment.end))
    return lengths


def width_at(shape: BaseGeometry, depth: float) -> float:
    """The width of an outline at a depth, less its holes.

    At its top or bottom face it is that just inside, and at a step, such as under a flange, the greater of the two.
    """
    left, top, right, bottom = shape.bounds
    if not top - TOUCH <= depth <= bottom + TOUCH:
        return 0.0
    inside = min(max(depth, top + TOUCH), bottom - TOUCH)

    def width(level: float) -> float:
        line = shapely.LineString([(left - 1, level), (right + 1, level)])
        return float(shape.intersection(line).length)

    corner_depths = shapely.get_coordinates(shape)[:, 1]
    if (np.abs(corner_depths - inside) < HAIR).any():
        return max(width(inside - 2 * HAIR), width(inside + 2 * HAIR))
    return width(inside)


def depth_range_of(shapes: Iterable[BaseGeometry]) -> tuple[float, float]:
    """The depths of the highest and the lowest point of some outlines."""
    _, tops, _, bottoms = zip(*(shape.bounds for shape in shapes), strict=True)
    return min(tops), max(bottoms)


def _top(shape: BaseGeometry) -> float:
    return shape.bounds[1]


def _widest_at(depth: float, outlines: Outlines, parts: list[int]) -> int | None:
    """The widest of some parts at a depth, and of equals the one that reaches highest. None if none is there."""
    widths = {part: width_at(outlines[part], depth) for part in parts}
    greatest = max(widths.values(), default=0.0)
    if greatest == 0:
        return None
    widest = [part for part in parts if not exceeds(greatest, widths[part])]
    highest = min(_top(outlines[part]) for part in widest)
    return max(part for part in widest if _top(outlines[part]) < highest + HAIR)


def _first_equal(widths: Widths, known: list[Widths]) -> Widths:
    """The known widths that these equal but for rounding, as in mirrored bays; or else these, which become known."""
    for earlier in known:
        if all(abs(old - new) < HAIR for old, new in zip(earlier, widths, strict=True)):
            return earlier
    known.append(widths)
    return widths


def _without_slivers(shape: BaseGeometry) -> BaseGeometry:
    """A difference of outlines, less the films that rounding leaves where their edges were meant to be flush."""
    opened = shape.buffer(-SLIVER, join_style="mitre").buffer(SLIVER, join_style="mitre")
    return opened if shape.length - opened.length > TOUCH else shape


def _displaces(hard: Material, soft: Material) -> bool:
    """Whether a part takes the room of another where they overlap."""
    if hard.is_concrete or soft.is_metal:
        return False
    return soft.is_concrete or bool(exceeds(hard.E, DISPLACING_STIFFNESS * soft.E))


def _fills(filling: BaseGeometry, around: BaseGeometry) -> bool:
    """Whether an outline is that of a hole in another, but for the corners with which each draws a curve."""
    rings = (ring for polygon in shapely.get_parts(around) for ring in polygon.interiors)
    misfit = FILLING_MISFIT * filling.area
    return any(
        filling.difference(hole).area < misfit and not filling.contains_properly(hole)
        for hole in map(shapely.Polygon, rings)
    )


def _outside_the_concrete(depth: float, gross: Outlines) -> str:
    """The message for bars that have no host."""
    extent = ""
    if gross:
        top, bottom = depth_range_of(gross.values())
        extent = f" (the section there runs from {top:g} to {bottom:g})"
    return (
        f"bars at a depth of {depth:g} mm lie outside the concrete{extent}; correct the depth, "
        "or give them by area or count with external = true"
    )


@dataclass(frozen=True)
class SectionBuilder:
    """Puts the parts together into cross-sections. `materials` has that of each part."""

    parts: tuple[Part, ...]
    materials: list[Material]
    timeline: Timeline
    layers: Layers
    bays: list[Bay]

    def segments(self, cuts: list[float], extents: list[tuple[float, float]]) -> list[Segment]:
        """The segments between ascending `cuts`, given the x at which each part starts and ends.

        Raises ModelError where parts overlap or bars lie outside.
        """
        outlines = {index: part.shape.outline() for index, part in enumerate(self.parts) if part.shape is not None}
        sections: dict[object, CrossSection] = {}
        known_widths: list[Widths] = []
        segments = []
        for start, end in itertools.pairwise(cuts):
            middle = (start + end) / 2
            present = tuple(index for index, (left, right) in enumerate(extents) if left < middle < right)
            gross = {index: outlines[index] for index in present if index in outlines}
            widths = {
                part: _first_equal(pair, known_widths) for part, pair in self._effective_widths(gross, middle).items()
            }
            key = present, tuple(widths.values())
            if key not in sections:
                sections[key] = self._cross_section(present, gross, widths)
            segments.append(Segment(start=start, end=end, section=sections[key]))
        return segments

    def _effective_widths(self, gross: Outlines, x: float) -> dict[int, Widths]:
        """The widths at x of the parts that have an `effective_width`."""
        widths = {}
        for index, outline in gross.items():
            rule = self.parts[index].effective_width
            if isinstance(rule, str):
                left, _, right, _ = outline.bounds
                widths[index] = effective_widths(rule, right - left, self._web_width(index, gross), self.bays, x)
            elif rule is not None:
                widths[index] = (rule, rule)
        return widths

    def _web_width(self, flange: int, gross: Outlines) -> float:
        """The width of the concrete web under a flange: the part's own, or that of the parts beneath it."""
        left, _, right, bottom = gross[flange].bounds
        for index in sorted(gross, key=lambda index: _top(gross[index])):
            outline = gross[index]
            continues_downward = index == flange or abs(_top(outline) - bottom) < TOUCH
            if self.materials[index].is_metal or not continues_downward:
                continue
            _, top, _, bottom = outline.bounds
            narrowest = min(width_at(outline, depth) for depth in np.linspace(top, bottom, WEB_SAMPLES))
            if exceeds(WEB_SHARE * (right - left), narrowest):
                return narrowest
        return 0.0

    def _cross_section(self, present: tuple[int, ...], gross: Outlines, widths: dict[int, Widths]) -> CrossSection:
        """The section of the parts that are present."""
        net = self._net_outlines(gross)
        strips = {index: self._strips(index, outline, widths.get(index)) for index, outline in net.items()}
        solids = tuple(itertools.chain(*strips.values()))
        bar_layers: list[BarLayer] = []
        for index in present:
            bars = self.parts[index].bars
            if bars is not None:
                bar_layers += self._bar_layers(index, bars, gross, widths, strips)
        for solid in solids:
            self._check_room(solid, [bar for bar in bar_layers if bar.host is solid])
        return CrossSection(solids=solids, bars=tuple(bar_layers), net=net, gross=gross)

    def _net_outlines(self, gross: Outlines) -> Outlines:
        """The outlines, less the parts that displace them and the voids of those."""
        net = dict(gross)
        for hard, soft in self._overlaps(gross):
            hard_shape = self.parts[hard].shape
            assert hard_shape is not None
            net[soft] = net[soft].difference(gross[hard])
            void = hard_shape.void()
            if void is not None:
                net[soft] = net[soft].difference(void)
            net[soft] = _without_slivers(net[soft])
            if net[soft].area <= NEGLIGIBLE_AREA * gross[soft].area:
                raise ModelError.at(
                    ("parts", soft),
                    f"'{self.parts[soft].name}' is wholly displaced by '{self.parts[hard].name}'; "
                    "move it, or give a hollow section filled = true",
                )
        return net

    def _overlaps(self, gross: Outlines) -> Iterator[tuple[int, int]]:
        """Each pair of parts that overlap in some stage: the one that displaces, and the one that gives way."""
        stages = {index: set(self.timeline.during(self.parts[index])) for index in gross}
        for first, second in itertools.combinations(gross, 2):
            if not stages[first] & stages[second]:
                continue
            overlap = gross[first].intersection(gross[second]).area
            if overlap <= NEGLIGIBLE_AREA * min(gross[first].area, gross[second].area):
                continue
            if _displaces(self.materials[first], self.materials[second]):
                yield first, second
            elif _displaces(self.materials[second], self.materials[first]) or _fills(gross[first], gross[second]):
                yield second, first
            elif _fills(gross[second], gross[first]):
                yield first, second
            else:
                raise ModelError.at(
                    ("parts", second),
                    f"'{self.parts[second].name}' overlaps '{self.parts[first].name}' by {overlap:.0f} mm², "
                    "and only steel displaces concrete; check each `top`, or `from` and `to`",
                )

    def _strips(self, part: int, outline: BaseGeometry, widths: Widths | None) -> list[Solid]:
        """What works of an outline: that within the membrane width, and then any more within the bending width."""
        layer = self.layers.of_part[part]
        if widths is None:
            return [Solid(part=part, layer=layer, shape=outline)]
        membrane_width, bending_width = widths
        _, top, _, bottom = outline.bounds
        membrane_band = shapely.box(-membrane_width / 2, top - 1, membrane_width / 2, bottom + 1)
        inner = outline.intersection(membrane_band)
        if inner.area <= NEGLIGIBLE_AREA * outline.area:
            raise ModelError.at(("parts", part, "effective_width"), "leaves nothing of the part; centre it on y = 0")
        strips = [Solid(part=part, layer=layer, shape=inner)]
        if self.layers.outer is not None and bending_width > OUTER_STRIP_FROM * membrane_width:
            bending_band = shapely.box(-bending_width / 2, top - 1, bending_width / 2, bottom + 1)
            outer = _without_slivers(outline.intersection(bending_band).difference(membrane_band))
            if outer.area > 0:
                strips.append(Solid(part=part, layer=self.layers.outer, shape=outer))
        return strips

    def _bar_layers(
        self, part: int, bars: Bars, gross: Outlines, widths: dict[int, Widths], strips: dict[int, list[Solid]]
    ) -> Iterator[BarLayer]:
        """The bars of a part in each strip of their host. Only bars given by their spacing reach an outer strip."""
        layer = self.layers.of_part[part]
        possible_hosts = [] if bars.external else [index for index in gross if not self.materials[index].is_metal]
        host = _widest_at(bars.depth, gross, possible_hosts)
        if host is None:
            if bars.spacing is not None or not bars.external:
                raise ModelError.at(("parts", part, "bars", "depth"), _outside_the_concrete(bars.depth, gross))
            yield BarLayer(part=part, layer=layer, area=bars.area_in(0), depth=bars.depth, host=None)
            return
        follows_host = layer == 0 and self.layers.bars_follow
        gross_strips = self._strips(host, gross[host], widths.get(host))
        if not (bars.spacing and follows_host):
            gross_strips = gross_strips[:1]
        for gross_strip, solid in zip(gross_strips, strips[host], strict=False):
            area = bars.area_in(width_at(gross_strip.shape, bars.depth))
            if area > 0:
                moves_with = solid.layer if follows_host else layer
                yield BarLayer(part=part, layer=moves_with, area=area, depth=bars.depth, host=solid)

    def _check_room(self, solid: Solid, bars: list[BarLayer]) -> None:
        """Refuse bars that fill most of their host."""
        if sum(bar.area for bar in bars) > MOST_BARS * solid.shape.area:
            largest = max(bars, key=lambda bar: bar.area)
            raise ModelError.at(
                ("parts", largest.part, "bars"),
                f"the bars fill more than half of '{self.parts[solid.part].name}'; check the units of both",
            )
