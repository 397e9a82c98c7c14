"""Checks for input that is possible to compute but is most likely not what was meant."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from fibrebeam.errors import ModelError, Problem, warn
from fibrebeam.model import unit_errors

if TYPE_CHECKING:
    from fibrebeam.model.geometry import Geometry

DEFAULT_EXPANSION = 1e-5
MOST_WARNINGS = 20


def check(member: Geometry) -> None:
    if problems := [*_proportions(member), *_weights(member), *_prestress(member), *_failure(member)]:
        raise ModelError(problems)
    _temperature(member)
    _restraint(member)
    for problem in itertools.islice(unit_errors.unlikely(member), MOST_WARNINGS):
        warn(f"{problem.key}: {problem.message}")


def _proportions(member: Geometry) -> Iterator[Problem]:
    top, bottom = member.depth_range(
        max((s.section for s in member.segments), key=lambda s: np.ptp(member.depth_range(s)))
    )
    longest = max(bay.length for bay in member.bays)
    if longest < bottom - top:
        yield Problem(
            ("spans",),
            f"the longest span, {longest:g} mm, is shorter than the member is deep "
            f'({bottom - top:g} mm); a bare number is in mm, so write metres like "6.5 m"',
        )
    elif longest > 2000 * (bottom - top):
        yield Problem(
            ("parts",),
            f"the member is {bottom - top:g} mm deep over a span of {longest:g} mm; "
            'a bare number is in mm, so write metres like "0.5 m"',
        )
    elif longest > 100 * (bottom - top):
        warn(f"the span is {longest / (bottom - top):.0f} times the depth of {bottom - top:g} mm; check their units")
    elif max(bay.length * (1 + bay.cantilever) for bay in member.bays) < 3 * (bottom - top):
        warn("the member is a deep beam (span below three times the depth), for which plane sections do not hold")


def _weights(member: Geometry) -> Iterator[Problem]:
    if not any(load.self_weight for load in member.model.loads):
        warn("the model has no self-weight; add a load with self_weight = true, unless the other loads include it")
        return
    for name in dict.fromkeys(part.material for part in member.model.parts if part.bars is None):
        if member.materials[name].density is None:
            yield Problem(("materials", name, "density"), 'self-weight needs this key; add it, like "25 kN/m3"')


def _prestress(member: Geometry) -> Iterator[Problem]:
    model = member.model
    stresses = [(("parts", i, "prestress"), part.material, part.prestress) for i, part in enumerate(model.parts)]
    stresses += [(("tendons", i, "force"), own.material, own.force / own.area) for i, own in enumerate(model.tendons)]
    for place, name, stress in stresses:
        curve = member.materials[name].curve
        if stress is not None and curve is not None:
            strain = np.array([curve.attribute("strain_limit", 0.05)])
            strength = float(curve.update(strain, curve.initial_state(strain))[0][0])
            if stress >= strength:
                yield Problem(
                    place,
                    f"stresses '{name}' to {stress:.0f} MPa, beyond its strength of {strength:.0f} "
                    "MPa; lower it, or check the area",
                )
    for number, course in enumerate(member.courses):
        x = np.linspace(course.start, course.end, 41)[1:-1]
        if course.force(x, x).min() < 0.01 * course.tendon.force:
            yield Problem(("tendons", number), "friction and draw-in take the whole force; check their units")
        ranges = np.array([member.depth_range(member.section_at(at)) for at in x])
        if ((course.depth(x, x) < ranges[:, 0]) | (course.depth(x, x) > ranges[:, 1])).any():
            warn(f"the tendon '{course.tendon.name}' leaves the section; it is taken to deflect with the member")


def _failure(member: Geometry) -> Iterator[Problem]:
    model, stages = member.model, member.timeline.stages
    used = [member.materials[own.material] for own in member.owners]
    used += [member.materials[joint.material] for joint in model.joints]
    if stages[-1].to_failure and not model.analysis.second_order and all(own.is_linear for own in used):
        yield Problem(
            ("stages", len(stages) - 1, "to_failure"),
            "every material is linear, so the member has no peak load; give the materials a strength",
        )


def _temperature(member: Geometry) -> None:
    model = member.model
    if any(load.temperature for load in model.loads):
        for name in dict.fromkeys(own.material for own in member.owners):
            if member.materials[name].expansion is None:
                warn(f"the material '{name}' has no `expansion`; {DEFAULT_EXPANSION:g} per kelvin is assumed")


def _restraint(member: Geometry) -> None:
    held = {x for x, own in member.supports if own.anchors}
    if len(held) > 1 and any(member.material_of(index).behaviour for index in range(len(member.model.parts))):
        warn(
            "more than one support holds the member along x, so shrinkage and cracking cause an axial force; "
            'a "roller" or a "guided" clamp would let it slide'
        )
