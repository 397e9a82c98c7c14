"""Warnings of cross-sections for which plane sections, bending in one plane, give a wrong answer."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.errors import warn
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.model.member.bodies import edges_of
from fibrebeam.model.member.geometry import Geometry
from fibrebeam.model.member.segments import CrossSection, Outlines, unbroken_lengths

# These are assumed.
LEAST_OPENING = 0.05  # of the section's height: a smaller gap is glue, or a bed of mortar
DEEPEST_SEAT = 1 / 3  # of that height: up to this, a gap that no web interrupts holds ribs, a haunch or packing
NOTABLE_SIDEWAYS = 1.02  # the factor on the deflection from which an unsymmetric section is warned of


class _Gap(NamedTuple):
    """A range of depth with no solid in it, and the parts above and below."""

    top: float
    bottom: float
    above: int
    below: int


def warn_of_sections(geometry: Geometry) -> None:
    """Look at each section, in each stage in which its solid parts change."""
    solids_of_stages: dict[frozenset[int], int] = {}
    for stage in range(len(geometry.timeline.stages)):
        acting = frozenset(
            part for part, entry in enumerate(geometry.model.parts) if entry.shape and geometry.acts(part, stage)
        )
        solids_of_stages.setdefault(acting, stage)
    stages = list(solids_of_stages.values())
    _warn_of_openings(geometry, stages)
    _warn_of_sideways_bending(geometry, stages)


def _sections(geometry: Geometry) -> list[CrossSection]:
    return list(dict.fromkeys(segment.section for segment in geometry.segments))


def _acting(geometry: Geometry, outlines: Outlines, stage: int) -> Outlines:
    return {part: outline for part, outline in outlines.items() if geometry.acts(part, stage)}


def _warn_of_openings(geometry: Geometry, stages: list[int]) -> None:
    """The first gap through which a shear force would have to pass, with all the places that have such a gap."""
    parts = geometry.model.parts
    for stage in stages:
        openings = {
            section: gap
            for section in _sections(geometry)
            for gap in _gaps(geometry, section, stage)
            if _is_opening(geometry, section, gap, stage)
        }
        lengths = unbroken_lengths(segment for segment in geometry.segments if segment.section in openings)
        if not lengths:
            continue
        start, end = lengths[0]
        gap = openings[geometry.section_at(start)]
        others = f" (the first of {len(lengths)})" if len(lengths) > 1 else ""
        upper = parts[gap.above].name
        lower = parts[gap.below].name
        between = f"within '{upper}'" if upper == lower else f"between '{upper}' and '{lower}'"
        warn(
            f"from x = {start:g} to {end:g} mm{others}, an opening {gap.bottom - gap.top:.4g} mm deep {between} has "
            "nothing in it to carry the shear. The analysis joins its two sides rigidly, so it overrates stiffness and "
            "strength: check their own bending (Vierendeel action), or add the web as a part or a joint"
        )
        return


def _gaps(geometry: Geometry, section: CrossSection, stage: int) -> Iterator[_Gap]:
    """From the top down, the gaps that are too deep for glue."""
    ranges = sorted(
        (piece.bounds[1], piece.bounds[3], part)
        for part, outline in _acting(geometry, section.gross, stage).items()
        if not _is_chord(geometry, section, part, stage)
        for piece in shapely.get_parts(outline)
    )
    if not ranges:
        return
    top, bottom = geometry.depth_range(section, stage)
    _, reached, above = ranges[0]
    for upper_edge, lower_edge, part in ranges[1:]:
        if exceeds(upper_edge - reached, LEAST_OPENING * (bottom - top)):
            yield _Gap(top=reached, bottom=upper_edge, above=above, below=part)
        if lower_edge > reached:
            reached = lower_edge
            above = part


def _is_chord(geometry: Geometry, section: CrossSection, part: int, stage: int) -> bool:
    """Whether a solid of metal stands for bars: a round one, or the chord of a lattice that is yet to be cast in."""
    if not geometry.material_of(part).is_metal:
        return False
    circle = geometry.model.parts[part].circle
    if circle and not circle.wall:
        return True
    later = [other for other in section.gross if geometry.timeline.during(geometry.model.parts[other]).start > stage]
    return any(section.gross[other].covers(section.gross[part]) for other in later)


def _is_opening(geometry: Geometry, section: CrossSection, gap: _Gap, stage: int) -> bool:
    """Whether it interrupts a web, or is too deep for a seat and has no joint that says what crosses it."""
    if _interrupts_a_web(geometry, gap, stage):
        return True
    if geometry.layers.of_part[gap.above] != geometry.layers.of_part[gap.below]:
        return False
    top, bottom = geometry.depth_range(section, stage)
    return bool(exceeds(gap.bottom - gap.top, DEEPEST_SEAT * (bottom - top)))


def _interrupts_a_web(geometry: Geometry, gap: _Gap, stage: int) -> bool:
    """Whether the material below a gap fills it elsewhere along the member. A slab's, from above, does not count."""
    parts = geometry.model.parts
    middle = (gap.top + gap.bottom) / 2
    below = geometry.material_of(gap.below)
    for section in _sections(geometry):
        for part, outline in _acting(geometry, section.gross, stage).items():
            is_alike = parts[part].material == parts[gap.below].material or (
                below.is_metal and geometry.material_of(part).is_metal
            )
            fills = any(piece.bounds[1] < middle < piece.bounds[3] for piece in shapely.get_parts(outline))
            if is_alike and fills and geometry.casting_day(part) == geometry.casting_day(gap.below):
                return True
    return False


def _warn_of_sideways_bending(geometry: Geometry, stages: list[int]) -> None:
    """The most unsymmetric section. Only polygons and meshes can make one."""
    parts = geometry.model.parts
    found = []
    for stage, section in itertools.product(stages, _sections(geometry)):
        outlines = _acting(geometry, section.net, stage)
        drawn = [part for part in outlines if parts[part].polygon or parts[part].mesh]
        if drawn:
            moments = sum(geometry.material_of(part).E * _area_moments(outline) for part, outline in outlines.items())
            found.append((*_free_bending(np.asarray(moments)), drawn))
    if not found:
        return
    factor, sideways, drawn = found[first_greatest([factor for factor, _, _ in found])]
    if exceeds(factor, NOTABLE_SIDEWAYS):
        names = ", ".join(f"'{parts[part].name}'" for part in drawn)
        warn(
            f"the section with {names} is unsymmetric, and is analysed as if it were held sideways. If it is free, it "
            f"deflects {factor:.2f} times as much while uncracked, moves sideways by {sideways:.2f} of that, and has "
            "other stresses"
        )


def _area_moments(outline: BaseGeometry) -> np.ndarray:
    """The integrals of 1, y, z, y^2, y z and z^2 over an outline, by Green's theorem; z is the depth."""
    y0, z0, y1, z1 = edges_of(outline).T
    cross = y0 * z1 - y1 * z0
    terms = [
        np.full_like(cross, 1 / 2),
        (y0 + y1) / 6,
        (z0 + z1) / 6,
        (y0**2 + y0 * y1 + y1**2) / 12,
        (2 * y0 * z0 + y0 * z1 + y1 * z0 + 2 * y1 * z1) / 24,
        (z0**2 + z0 * z1 + z1**2) / 12,
    ]
    return np.array(terms) @ cross


def _free_bending(moments: np.ndarray) -> tuple[float, float]:
    """A free member's deflection over a held one's, 1 / (1 - Iyz^2 / (Iy Iz)); and its sideways share, |Iyz| / Iz."""
    area, first_y, first_z, yy, yz, zz = moments
    vertical = zz - first_z**2 / area  # Iy
    sideways = yy - first_y**2 / area  # Iz
    product = yz - first_y * first_z / area  # Iyz
    return float(1 / (1 - product**2 / (vertical * sideways))), float(abs(product) / sideways)
