"""Checks for input that is possible to compute but is most likely not what was meant."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from fibrebeam.common.errors import ModelError, Place, Problem, warn
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.material import DEFAULT_EXPANSION
from fibrebeam.model.member.geometry import Geometry
from fibrebeam.model.member.places import HAIR
from fibrebeam.model.schema.entries import LOADS, Load
from fibrebeam.model.validation.sections import warn_of_sections
from fibrebeam.model.validation.unit_errors import unlikely_numbers

MOST_WARNINGS = 20  # about units
DEEP_BEAM = 3  # span over depth, below which plane sections do not hold; EN 1992-1-1 5.3.1 (3)

# These are assumed.
UNUSUAL_SLENDERNESS = 100  # span over depth
IMPOSSIBLE_SLENDERNESS = 2000
STRAIN_AT_STRENGTH = 0.05  # of a law that states no limit
LEAST_TENDON_FORCE = 0.01  # of that at the jack
TENDON_SAMPLES = 41


def check_plausibility(geometry: Geometry) -> None:
    """Raise a ModelError for what cannot be meant, and warn of what is only unusual."""
    problems = [
        *_proportions(geometry),
        *_self_weight(geometry),
        *_overstressed_steel(geometry),
        *_tendon_courses(geometry),
        *_no_peak_load(geometry),
    ]
    if problems:
        raise ModelError(problems)
    _warn_of_assumed_expansion(geometry)
    _warn_of_axial_restraint(geometry)
    _warn_of_clamped_bars(geometry)
    _warn_of_loads_that_end_as_parts_join(geometry)
    warn_of_sections(geometry)
    for problem in itertools.islice(unlikely_numbers(geometry), MOST_WARNINGS):
        warn(f"{problem.key}: {problem.message}")


def _proportions(geometry: Geometry) -> Iterator[Problem]:
    """Hold the longest span against the deepest section. A cantilever is half of a span."""
    ranges = (geometry.depth_range(segment.section) for segment in geometry.segments)
    depth = max(bottom - top for top, bottom in ranges)
    longest = max(bay.length for bay in geometry.bays)
    longest_equivalent = max(2 * bay.length if bay.cantilever else bay.length for bay in geometry.bays)
    if exceeds(depth, longest):
        yield Problem(
            ("spans",),
            f"the longest span, {longest:g} mm, is shorter than the member is deep ({depth:g} mm); "
            'a bare number is in mm, so write metres like "6.5 m"',
        )
    elif exceeds(longest, IMPOSSIBLE_SLENDERNESS * depth):
        yield Problem(
            ("parts",),
            f"the member is {depth:g} mm deep over a span of {longest:g} mm; "
            'a bare number is in mm, so write metres like "0.5 m"',
        )
    elif exceeds(longest, UNUSUAL_SLENDERNESS * depth):
        warn(f"the span is {longest / depth:.0f} times the depth of {depth:g} mm; check their units")
    elif exceeds(DEEP_BEAM * depth, longest_equivalent):
        warn("the member is a deep beam (span below three times the depth), for which plane sections do not hold")


def _self_weight(geometry: Geometry) -> Iterator[Problem]:
    """A model should have it, and then needs the density of each solid."""
    model = geometry.model
    if not any(load.self_weight for load in model.loads):
        warn("the model has no self-weight; add a load with self_weight = true, unless the other loads include it")
        return
    for name in dict.fromkeys(part.material for part in model.parts if part.bars is None):
        if geometry.materials[name].density is None:
            yield Problem(("materials", name, "density"), 'self-weight needs this key; add it, like "25 kN/m3"')


def _prestresses(geometry: Geometry) -> Iterator[tuple[Place, str, float]]:
    """The key, the material and the stress in MPa of all that is prestressed."""
    for number, part in enumerate(geometry.model.parts):
        if part.prestress is not None:
            yield ("parts", number, "prestress"), part.material, part.prestress
    for number, tendon in enumerate(geometry.model.tendons):
        yield ("tendons", number, "force"), tendon.material, tendon.force / tendon.area


def _overstressed_steel(geometry: Geometry) -> Iterator[Problem]:
    """A prestress at or beyond the stress that the law has at its strain limit."""
    for place, name, stress in _prestresses(geometry):
        curve = geometry.materials[name].curve
        if curve is None:
            continue
        strain_limit = curve.traits.strain_limit
        strain = np.array([STRAIN_AT_STRENGTH if strain_limit is None else strain_limit])
        stresses, _, _ = curve.update(strain, curve.initial_state(strain))
        strength = float(stresses[0])
        if not exceeds(strength, stress):
            yield Problem(
                place,
                f"stresses '{name}' to {stress:.0f} MPa, beyond its strength of {strength:.0f} MPa; "
                "lower it, or check the area",
            )


def _tendon_courses(geometry: Geometry) -> Iterator[Problem]:
    """Between its anchors, a tendon must keep some force, and should stay within the section."""
    for number, profile in enumerate(geometry.tendon_profiles):
        x = np.linspace(profile.start, profile.end, TENDON_SAMPLES)[1:-1]
        if profile.force(x, x).min() < LEAST_TENDON_FORCE * profile.tendon.force:
            yield Problem(("tendons", number), "friction and draw-in take the whole force; check their units")
        top, bottom = np.array([geometry.depth_range(geometry.section_at(at)) for at in x]).T
        depth = profile.depth(x, x)
        if ((depth < top - HAIR) | (depth > bottom + HAIR)).any():
            warn(f"the tendon '{profile.tendon.name}' leaves the section; it is taken to deflect with the member")


def _no_peak_load(geometry: Geometry) -> Iterator[Problem]:
    """A member of linear materials fails only by buckling."""
    model = geometry.model
    stages = geometry.timeline.stages
    if not stages[-1].to_failure or model.analysis.second_order:
        return
    names = [owner.material for owner in geometry.owners] + [joint.material for joint in model.joints]
    if all(geometry.materials[name].is_linear for name in names):
        yield Problem(
            ("stages", len(stages) - 1, "to_failure"),
            "every material is linear, so the member has no peak load; give the materials a strength",
        )


def _warn_of_assumed_expansion(geometry: Geometry) -> None:
    if any(load.temperature for load in geometry.model.loads):
        for name in dict.fromkeys(owner.material for owner in geometry.owners):
            if geometry.materials[name].expansion is None:
                warn(f"the material '{name}' has no `expansion`; {DEFAULT_EXPANSION:g} per kelvin is assumed")


def _warn_of_axial_restraint(geometry: Geometry) -> None:
    anchored = {x for x, support in geometry.supports if support.anchors}
    can_shrink_or_crack = any(geometry.materials[part.material].behaviour for part in geometry.model.parts)
    if len(anchored) > 1 and can_shrink_or_crack:
        warn(
            "more than one support holds the member along x, so shrinkage and cracking cause an axial force; "
            'a "roller" or a "guided" clamp would let it slide'
        )


def _warn_of_clamped_bars(geometry: Geometry) -> None:
    """In a pull-out test the bars are pulled and the concrete is held; but a clamp holds all that reaches it."""
    model = geometry.model
    if geometry.layers.bars_follow or not any(load.axial for load in model.loads):
        return
    clamps = [x for x, support in geometry.supports if support.anchors and support.clamps]
    for (number, part), x in itertools.product(enumerate(model.parts), clamps):
        start, end = geometry.extent(part)
        if geometry.layers.of_part[number] == 0 and start <= x <= end:
            key = "from" if x - start < end - x else "to"
            warn(
                f"the clamp at x = {x:g} mm holds '{part.name}' as well as the concrete, so bond does not limit "
                f"the force on these bars; for a pull-out test, end them short of the clamp with `{key}`"
            )


def _warn_of_loads_that_end_as_parts_join(geometry: Geometry) -> None:
    """A part joins before the loads of its stage change, so such a load comes off a stiffer member than it went on."""
    model = geometry.model
    timeline = geometry.timeline
    solids_last = sorted(model.parts, key=lambda part: part.shape is not None)
    joining = {timeline.during(joint).start: joint.name for joint in model.joints}
    joining |= {timeline.during(part).start: part.name for part in solids_last}  # a solid is named before its bars

    def force(load: Load) -> dict[str, object]:
        return {key: value for key, value in load.to_dict().items() if key in (*LOADS, "at", "from", "to")}

    for number, load in enumerate(model.loads):
        stage = timeline.during(load).stop
        if stage not in joining or load.kind in ("self_weight", "settlement", "temperature"):
            continue
        if any(timeline.during(other).start == stage and force(other) == force(load) for other in model.loads):
            continue
        warn(
            f"{Problem(('loads', number, 'until'), '').key}: the load ends in stage '{load.until}', in which "
            f"'{joining[stage]}' joins, so it comes off the joined member and leaves deflection and stress locked in. "
            "If it is gone by then, end it in a stage of its own before that one; if not, in one after it. "
            "Stages may share a day"
        )
