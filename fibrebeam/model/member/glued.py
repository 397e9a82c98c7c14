"""FRP that is glued to the outside of concrete, and the strain at which it comes off."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from fibrebeam.common.errors import warn
from fibrebeam.common.rounding import exceeds, first_least
from fibrebeam.model.member.geometry import Geometry
from fibrebeam.model.member.segments import TOUCH, BarLayer, CrossSection, Outlines, width_at
from fibrebeam.standards import aci440

# These are assumed.
GLUED_WITHIN = 25.0  # mm from the concrete; what stands further off is a tie or a girder
EMBEDDED_SHARE = 0.75  # of its perimeter: a solid with so much contact lies inside the concrete
NARROWEST_STRIP = 50.0  # mm, which bounds the thickness that the depth of `external` bars implies
USUAL_THICKNESS = 1.2  # mm, of a carbon laminate


class _Glued(NamedTuple):
    concrete: int  # the part that it is glued to
    stiffness: float  # n E t, in N/mm
    assumed_thickness: float | None = None  # mm, where the model does not show it


def debonding_strains(geometry: Geometry) -> dict[int, float]:
    """For each glued part, the strain at which it debonds, with any prestrain; none for one that breaks first.

    Where its concrete changes along the member, the least counts.
    """
    strains = {}
    sections = dict.fromkeys(segment.section for segment in geometry.segments)
    for index, part in enumerate(geometry.model.parts):
        material = geometry.material_of(index)
        if not material.spec.law.flags.frp:
            continue
        assert material.curve and material.curve.traits.strain_limit
        rupture_strain = material.curve.traits.strain_limit
        typed = material.curve.traits.debonding_strain
        gained = math.inf
        for section in sections:
            glued = _glued(geometry, section, index)
            if glued is None:
                continue
            behaviour = geometry.material_of(glued.concrete).behaviour
            assert behaviour and behaviour.properties
            fc = behaviour.properties.fc
            by_rule = aci440.debonding_strain(fc=fc, stiffness=glued.stiffness, rupture_strain=rupture_strain)
            gained = min(gained, typed or by_rule)
            if glued.assumed_thickness and not typed:
                warn(
                    f"the glued strip '{part.name}' is taken as {glued.assumed_thickness:.2g} mm thick, which sets "
                    "when it debonds; give it a solid shape, or give its material a `debonding_strain`"
                )
        strain = gained + (part.prestress or 0.0) / material.E
        if exceeds(rupture_strain, min(strain, rupture_strain)):
            strains[index] = strain
    return strains


def _glued(geometry: Geometry, section: CrossSection, part: int) -> _Glued | None:
    """How a part of FRP is glued on. None if it is absent, lies elsewhere, or has a joint, which then governs."""
    timeline = geometry.timeline
    stages = set(timeline.during(geometry.model.parts[part]))
    solids = {
        index: shape
        for index, shape in section.net.items()
        if stages.intersection(timeline.during(geometry.model.parts[index]))
    }
    plies = {index: shape for index, shape in solids.items() if geometry.material_of(index).spec.law.flags.frp}
    bases = {index: shape for index, shape in solids.items() if index not in plies}
    bars = next((bar for bar in section.bars if bar.part == part), None)
    glued = None
    if bases and bars is not None:
        glued = _glued_bars(geometry, bars, bases)
    elif bases and part in plies:
        glued = _glued_solid(geometry, part, plies, bases)
    if glued is None or not geometry.material_of(glued.concrete).is_concrete:
        return None
    layer = geometry.layers.of_part[part] if bars is None else bars.layer
    return glued if layer == geometry.layers.of_part[glued.concrete] else None


def _glued_solid(geometry: Geometry, part: int, plies: Outlines, bases: Outlines) -> _Glued | None:
    """Plies that touch act as one. Their thickness is that of a rectangle with the same area and perimeter."""
    stacks = shapely.get_parts(shapely.union_all([_grown(shape, TOUCH) for shape in plies.values()]))
    stack = _grown(shapely.union_all([stack for stack in stacks if stack.intersects(plies[part])]), -TOUCH)
    gaps = [stack.distance(shape) for shape in bases.values()]
    nearest = first_least(gaps)
    around = shapely.union_all(list(bases.values()))
    pieces = shapely.get_parts(stack)
    contact = stack.boundary.intersection(_grown(around, gaps[nearest] + TOUCH)).length
    stands_off = not _grown(around, GLUED_WITHIN + TOUCH).covers(stack)
    is_tube = any(piece.interiors for piece in pieces)
    if stands_off or is_tube or exceeds(contact, EMBEDDED_SHARE * stack.length):
        return None

    half_sum = stack.length / len(pieces) / 4  # (b + t) / 2
    thickness = half_sum - math.sqrt(max(half_sum**2 - stack.area / len(pieces), 0))
    in_stack = [index for index, shape in plies.items() if shape.intersects(stack)]
    moduli = [geometry.material_of(index).E for index in in_stack]
    modulus = np.average(moduli, weights=[plies[index].area for index in in_stack])
    return _Glued(concrete=list(bases)[nearest], stiffness=float(modulus * thickness))


def _glued_bars(geometry: Geometry, bars: BarLayer, bases: Outlines) -> _Glued | None:
    """A strip whose centre lies at the bars' depth is twice as thick as that is far from the face.

    It is no wider than the face. On the face itself or beside the concrete, its thickness has to be assumed.
    """
    gaps = [max(shape.bounds[1] - bars.depth, bars.depth - shape.bounds[3]) for shape in bases.values()]  # < 0 beside
    nearest = first_least(gaps)
    gap = gaps[nearest]
    if gap > GLUED_WITHIN + TOUCH or (bars.host is not None and gap < -TOUCH):
        return None
    concrete, shape = list(bases.items())[nearest]
    if bars.host is not None and sum(width_at(other, bars.depth) > 0 for other in bases.values()) > 1:
        return None  # in the joint between two parts

    _, top, _, bottom = shape.bounds
    width = width_at(shape, min(max(bars.depth, top), bottom))
    thinnest = bars.area / max(width, NARROWEST_STRIP)
    modulus = geometry.material_of(bars.part).E
    if gap > TOUCH:
        return _Glued(concrete, modulus * max(min(2 * gap, bars.area / NARROWEST_STRIP), thinnest))
    thickness = max(USUAL_THICKNESS, thinnest)
    return _Glued(concrete, modulus * thickness, assumed_thickness=thickness)


def _grown(shape: shapely.Geometry, by: float) -> shapely.Geometry:
    return shape.buffer(by, join_style="mitre")
