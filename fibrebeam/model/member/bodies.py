"""Bodies of concrete: touching parts of one material and casting day, which dry and crack as one."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.context import Exposure
from fibrebeam.model.member.geometry import Geometry
from fibrebeam.model.member.segments import TOUCH, Outlines
from fibrebeam.model.schema.entries import FACES

if TYPE_CHECKING:
    from fibrebeam.model.member.member import Member

SEALED = 10000.0  # mm: the notional size of concrete with no drying face; assumed
SAME_SIZE = 1e-6  # a notional size that changes by a smaller share has not changed


@dataclass(frozen=True, eq=False)
class Body:
    """Parts that were cast as one.

    Attributes
    ----------
    parts : frozenset of int
        Their indices.
    cast : float
        The day of casting.
    sizes : tuple of (float, float)
        The day and the notional size in mm: at casting, and whenever another part covers or bares a face.
    """

    parts: frozenset[int]
    cast: float
    sizes: tuple[tuple[float, float], ...]


def bodies_of(geometry: Geometry) -> dict[int, Body]:
    """The body of each solid part that can crack, creep or shrink."""
    outlines = {part: shape for segment in geometry.segments for part, shape in segment.section.gross.items()}
    covering = {part: _covering_days(geometry, part) for part in outlines}
    changes = set(itertools.chain(*covering.values()))
    bodies: dict[int, Body] = {}
    for parts in _cast_together(geometry, outlines):
        cast = geometry.casting_day(min(parts))
        days = sorted({cast} | {day for day in changes if cast < day < np.inf})
        sizes = []
        for day in days:
            present = parts | {part for part, (first, last) in covering.items() if first <= day < last}
            sizes.append((day, _notional_size(geometry, parts, present)))
        changed = [
            (day, size)
            for (_, size_before), (day, size) in itertools.pairwise(sizes)
            if abs(size / size_before - 1) > SAME_SIZE
        ]
        bodies |= dict.fromkeys(parts, Body(parts=parts, cast=cast, sizes=(sizes[0], *changed)))
    return bodies


def exposures_of(member: Member, index: int) -> list[tuple[float, Exposure]]:
    """A part's age in days and its exposure from then on: at casting, and at each change.

    A notional size that is typed for one part of a body holds for the others.
    """
    body = member.bodies[index]
    parts = member.model.parts
    climate = member.model.environment
    typed_size = parts[index].notional_size
    typed_in_body = {parts[other].notional_size for other in body.parts} - {None}
    if typed_size is None and len(typed_in_body) == 1:
        typed_size = typed_in_body.pop()
    sizes = [(body.cast, typed_size)] if typed_size else body.sizes
    exposures = []
    for day, size in sizes:
        exposure = Exposure(
            humidity=climate.humidity, temperature=climate.temperature, notional_size=size, cured=parts[index].cured
        )
        exposures.append((day - body.cast, exposure))
    return exposures


def edges_of(shape: BaseGeometry) -> np.ndarray:
    """The edges of an outline as rows of (y0, depth0, y1, depth1), so that the integral of y d(depth) is the area."""
    edges = []
    for polygon in shapely.get_parts(shape):
        if polygon.geom_type != "Polygon" or polygon.is_empty:
            continue
        for number, ring in enumerate(shapely.get_rings(polygon)):
            is_exterior = number == 0
            points = shapely.get_coordinates(ring)
            if ring.is_ccw != is_exterior:
                points = points[::-1]
            edges.append(np.hstack([points[:-1], points[1:]]))
    return np.vstack(edges)


def _cast_together(geometry: Geometry, outlines: Outlines) -> set[frozenset[int]]:
    """The groups of parts that touch, and have one material and casting day."""
    parts = geometry.model.parts
    group_of = {part: frozenset([part]) for part in outlines if geometry.material_of(part).behaviour}
    for first, second in itertools.combinations(list(group_of), 2):
        same_day = geometry.casting_day(first) == geometry.casting_day(second)
        if parts[first].material != parts[second].material or not same_day:
            continue
        starts, ends = zip(geometry.extent(parts[first]), geometry.extent(parts[second]), strict=True)
        if max(starts) <= min(ends) and outlines[first].distance(outlines[second]) <= TOUCH:
            merged = group_of[first] | group_of[second]
            group_of |= dict.fromkeys(merged, merged)
    return set(group_of.values())


def _covering_days(geometry: Geometry, index: int) -> tuple[float, float]:
    """The days from and until which a part keeps the faces that it touches from drying."""
    part = geometry.model.parts[index]
    timeline = geometry.timeline
    if part.cast is not None:
        first = part.cast
    elif timeline.during(part).start > 0:
        first = timeline.first_day(part)
    else:
        first = -np.inf
    return first, timeline.last_day(part)


def _notional_size(geometry: Geometry, parts: frozenset[int], present: frozenset[int]) -> float:
    """h_0 = 2 V / S in mm of a body's parts, where S is the drying surface that no `present` part covers."""
    volume = 0.0
    surface = 0.0
    for segment in geometry.segments:
        outlines = segment.section.net
        length = segment.end - segment.start
        for part in parts & set(outlines):
            covers = [outline for other, outline in outlines.items() if other in present and other != part]
            volume += outlines[part].area * length
            surface += _drying_perimeter(outlines[part], geometry.model.parts[part].drying, covers) * length
    return min(2 * volume / max(surface, 1e-9), SEALED)


def _drying_perimeter(shape: BaseGeometry, faces: tuple[str, ...], covers: list[BaseGeometry]) -> float:
    """The length in mm of an outline's edges on some faces, less that which other outlines cover."""
    boundary = shape.boundary
    if set(faces) != set(FACES):
        edges = edges_of(shape)
        y0, depth0, y1, depth1 = edges.T
        is_steep = ~exceeds(np.abs(y1 - y0), np.abs(depth1 - depth0))  # from 45 degrees on
        face_if_flat = np.where(y1 > y0, "top", "bottom")
        face = np.where(is_steep, "sides", face_if_flat)
        boundary = shapely.MultiLineString(list(edges[np.isin(face, faces)].reshape(-1, 2, 2)))
    for cover in covers:
        boundary = boundary.difference(cover.buffer(TOUCH, join_style="mitre"))
    return float(boundary.length)
