"""A model worked out for analysis: its geometry, with the bodies of concrete, transfer lengths and reference axis."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import without_noise
from fibrebeam.model.member.bodies import Body, bodies_of
from fibrebeam.model.member.geometry import Geometry
from fibrebeam.model.member.glued import debonding_strains
from fibrebeam.model.member.places import SAME_PLACE, with_points
from fibrebeam.standards import en1992_2004

EARLIEST_RELEASE = 0.1  # days: the least age at which the strength of concrete is evaluated; assumed


@dataclass(frozen=True, eq=False, repr=False)
class Member(Geometry):
    """All that an analysis reads. Nothing changes it; `dataclasses.replace` makes a variant.

    It has the attributes and methods of `Geometry`, and its `places` include the ends of the transfer lengths.

    Attributes
    ----------
    bodies : dict of int to Body
        The body of each solid part that can crack, creep or shrink.
    transfer_lengths : list of float
        For each part, the length in mm over which its prestress builds up; 0 if none was asked for.
    debonding_strains : dict of int to float
        For each part of FRP that is glued to concrete, the strain of its law at which it comes off.
    axis : float
        The depth in mm at which supports hold, and about which moments are taken.
    warnings : list of str
        What is doubtful in the input.
    """

    bodies: dict[int, Body]
    transfer_lengths: list[float]
    debonding_strains: dict[int, float]
    axis: float
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, geometry: Geometry) -> Member:
        """The member of a geometry that stands in every stage. Raises ModelError if a transfer rule does not apply."""
        model = geometry.model
        bodies = bodies_of(geometry)
        transfer_lengths = [_transfer_length(geometry, index) for index in range(len(model.parts))]
        places = with_points(geometry.places, _ends_of_transfer(geometry, transfer_lengths))
        axis = _centroid(geometry) if model.axis is None else model.axis
        inherited: dict[str, Any] = vars(geometry) | {"places": places}
        return cls(
            **inherited,
            bodies=bodies,
            transfer_lengths=transfer_lengths,
            debonding_strains=debonding_strains(geometry),
            axis=axis,
        )


def _transfer_length(geometry: Geometry, index: int) -> float:
    """The length in mm over which a part's prestress builds up: as typed, or l_pt of EN 1992-1-1."""
    part = geometry.model.parts[index]
    if not isinstance(part.transfer_length, str):
        return part.transfer_length or 0.0
    assert part.bars and part.bars.diameter and part.prestress
    start, _ = geometry.extent(part)
    host = geometry.section_at(start).host(part.bars.depth, geometry)
    behaviour = None if host is None else geometry.material_of(host).behaviour
    if host is None or behaviour is None or behaviour.properties is None:
        raise ModelError.at(
            ("parts", index, "transfer_length"), "the rule needs concrete around the strands; give a length"
        )
    age = max(geometry.timeline.first_day(part) - geometry.casting_day(host), EARLIEST_RELEASE)
    at_release = behaviour.properties.at(age)
    return en1992_2004.transmission_length(diameter=part.bars.diameter, stress=part.prestress, fctm=at_release.fct)


def _ends_of_transfer(geometry: Geometry, transfer_lengths: list[float]) -> Iterator[float]:
    """The x at which strands have reached their whole prestress."""
    for part, length in zip(geometry.model.parts, transfer_lengths, strict=True):
        start, end = geometry.extent(part)
        if 0 < length < end - start:
            yield start + length
            yield end - length


def _centroid(geometry: Geometry) -> float:
    """sum(E A depth) / sum(E A) of the uncracked section at the left end in the first stage, less its ducts."""
    left_end, _ = geometry.built_lengths(0)[0]
    terms = list(_axial_stiffnesses(geometry, left_end))
    first_moment = sum(stiffness * depth for stiffness, depth in terms)
    centroid = first_moment / sum(stiffness for stiffness, _ in terms)
    top, bottom = geometry.depth_range(geometry.section_at(left_end))
    return float(without_noise(np.array(centroid), bottom - top))


def _axial_stiffnesses(geometry: Geometry, left_end: float) -> Iterator[tuple[float, float]]:
    """E A in N and the depth of each solid, layer of bars and duct at the left end in the first stage."""
    section = geometry.section_at(left_end)
    outer = geometry.layers.outer
    for solid in section.solids:
        if geometry.acts(solid.part, 0) and solid.layer != outer:
            yield _first_modulus(geometry, solid.part) * solid.shape.area, solid.shape.centroid.y
    for bar in section.bars:
        if geometry.acts(bar.part, 0) and bar.layer != outer:
            displaced_modulus = 0.0
            if bar.host and geometry.acts(bar.host.part, 0):
                displaced_modulus = _first_modulus(geometry, bar.host.part)
            yield (_first_modulus(geometry, bar.part) - displaced_modulus) * bar.area, bar.depth
    for tendon in geometry.model.tendons:
        leftmost = min(tendon.profile, key=lambda parabola: parabola.from_)
        if tendon.duct and abs(leftmost.from_ - left_end) <= SAME_PLACE:
            depth = leftmost.depths[0]
            host = section.host(depth, geometry)
            if host is not None and geometry.acts(host, 0):
                yield -_first_modulus(geometry, host) * math.pi / 4 * tendon.duct**2, depth


def _first_modulus(geometry: Geometry, part: int) -> float:
    """A part's modulus in MPa on the day of the first stage."""
    material = geometry.material_of(part)
    if material.behaviour is None or material.behaviour.properties is None:
        return material.E
    age = geometry.timeline.stages[0].day - geometry.casting_day(part)
    return float(material.behaviour.properties.modulus(age))
