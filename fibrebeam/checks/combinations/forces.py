"""The design forces of the ultimate state: the linear analysis in the code's combinations, and their redistribution."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fibrebeam.checks.codes.records import LoadFactors
from fibrebeam.checks.combinations.elastic import LinearAnalysis, stations_in
from fibrebeam.checks.report import Envelope, envelope_of
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import without_noise
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.widths import Bay

FIELDS = ("moment", "shear", "axial", "reactions")
# A pattern load worsens a force if it adds more than this share of all loads' effects, and this much in N or N mm.
NOISE_SHARE = 1e-5
NOISE_FORCE = 1e-6
NO_MOMENT_SHARE = 1e-4  # assumed: of the greatest moment; less counts as none
NO_MOMENT = 1.0  # N mm
HINGE_AT_SUPPORT = 1  # mm: a hinge this near to a support does not lie within the span


@dataclass(frozen=True, eq=False)
class Forces:
    """Design forces in N and mm. Arrays are (load case, station), with every case that governs somewhere.

    Moments are sagging positive, and hold only the secondary part of the prestress. Tension is positive.
    What is only rounding is exactly zero.
    """

    x: Array  # (station,)
    moment: Array
    shear: Array
    axial: Array
    reactions: Array  # (load case, support), upward positive
    moment_size: float  # the greatest moment, or force times the member's height: what noise is measured against
    shed: Array | None = None  # the moment that redistribution has added

    def envelope(self) -> Envelope:
        """The extremes of moment and shear."""
        return envelope_of(self.x, moment=self.moment, shear=self.shear)

    def tension(self, face: int) -> Array:
        """At each station, the greatest moment that puts a face in tension; negative where none does."""
        least, greatest = self._moment_range
        return greatest if face > 0 else -least

    @cached_property
    def _moment_range(self) -> tuple[Array, Array]:
        return self.moment.min(axis=0), self.moment.max(axis=0)

    @cached_property
    def negligible_moment(self) -> float:
        """The size up to which a moment needs no check."""
        return max(NO_MOMENT_SHARE * np.abs(self.moment).max(), NO_MOMENT)


def design_forces(linear: LinearAnalysis, instant: int, losses: float = 0.0) -> Forces:
    """The forces at an instant in all of the code's combinations. Prestress acts in full, or less a share `losses`."""
    actions = linear.actions
    stage = linear.instants[instant].stage
    combinations = actions.code.combinations.ultimate(actions)
    patterns = _worst_patterns(linear, stage) if stage >= actions.finished else None

    def cases_of(field: str) -> Iterator[Array]:
        """Blocks of (load case, station or support)."""
        all_permanent, from_forces = linear.permanent(field, instant)
        restraint = all_permanent - from_forces
        for factors in combinations:
            if patterns is None:
                variable = _during_construction(linear, field, instant, factors)
            else:
                variable = _in_use(linear, field, patterns, factors)
            for lost in sorted({0, losses}):
                permanent = factors.permanent * from_forces + (1 - lost) * restraint
                yield variable + permanent

    cases = {field: np.vstack(list(cases_of(field))) for field in FIELDS}
    sizes = {field: np.abs(cases[field]).max(initial=0) for field in FIELDS}
    height = _greatest_height(actions.member)
    moment_size = float(max(sizes["moment"], height * sizes["shear"], height * sizes["axial"]))
    for field in FIELDS:
        cases[field] = without_noise(cases[field], moment_size if field == "moment" else moment_size / height)
    return Forces(x=linear.x, moment_size=moment_size, **cases)


def _greatest_height(member: Member) -> float:
    """Of any section, in mm."""
    faces = (member.depth_range(segment.section) for segment in member.segments)
    return max(bottom - top for top, bottom in faces)


def _worst_patterns(linear: LinearAnalysis, stage: int) -> Array:
    """Masks (pattern, pattern load): for each force of each sign at each station, the loads that make it worse."""
    if not linear.actions.pattern_loads:
        return np.zeros((1, 0))
    effects = np.hstack([sign * linear.pattern_effects(field) for field in FIELDS for sign in (1, -1)])
    worsens = effects > NOISE_SHARE * np.abs(effects).sum(axis=0) + NOISE_FORCE
    return np.unique(worsens.T & linear.actions.started_by(stage), axis=0)


def _in_use(linear: LinearAnalysis, field: str, patterns: Array, factors: LoadFactors) -> Array:
    """The effect of the variable loads on the finished member, in each pattern and with each leading action."""
    alternatives = factors.variable or [np.zeros(patterns.shape[1])]
    return np.vstack([patterns * alternative for alternative in alternatives]) @ linear.pattern_effects(field)


def _during_construction(linear: LinearAnalysis, field: str, instant: int, factors: LoadFactors) -> Array:
    """While the member is being built, its variable loads are all there, or all absent."""
    return np.array([[factors.construction], [0]]) * linear.variable(field, instant)


@dataclass(frozen=True, eq=False)
class YieldingSupport:
    """A support whose moment may be lowered."""

    end: int  # counts the ends of the spans from 0
    stations: list[int]  # the nearest on each side
    unit_moment: Array  # (station,): the moment line of a unit moment at the support
    unit_shear: Array  # (station,): its slope, in 1/mm


def yielding_supports(member: Member, forces: Forces) -> list[YieldingSupport]:
    """The supports with a hogging moment that statics alone does not dictate: none beside a cantilever or a hinge."""
    bays = member.bays
    last_stage = len(member.timeline.stages) - 1
    hinges = [hinge.at for hinge in member.model.hinges if last_stage in member.timeline.during(hinge)]
    supports = []
    for end in range(len(bays) + 1):
        # Each span beside the support, and which of its ends lies there: 0 is its start, and 1 its end.
        neighbours = [(bays[index], side) for index, side in ((end - 1, 1), (end, 0)) if 0 <= index < len(bays)]
        if any(_is_determinate(bay, side, hinges) for bay, side in neighbours):
            continue
        support = _with_unit_moment(end, neighbours, forces.x)
        hogs_on_each_side = forces.moment[:, support.stations].min(axis=0).max() < 0
        if hogs_on_each_side:
            supports.append(support)
    return supports


def _is_determinate(bay: Bay, side: int, hinges: list[float]) -> bool:
    """Whether statics dictates the moment at one end of a span."""
    hinged = any(bay.start + HINGE_AT_SUPPORT < at < bay.end - HINGE_AT_SUPPORT for at in hinges)
    return bay.cantilever or not bay.continuous[side] or hinged


def _with_unit_moment(end: int, neighbours: list[tuple[Bay, int]], x: Array) -> YieldingSupport:
    """The support with its moment line, which falls from 1 to 0 over each span beside it."""
    moment = np.zeros_like(x)
    shear = np.zeros_like(x)
    nearest = []
    for bay, side in neighbours:
        stations = np.flatnonzero(stations_in(x, bay.start, bay.end))
        support_x = bay.end if side else bay.start
        shear[stations] = (1 if side else -1) / bay.length
        moment[stations] = 1 + shear[stations] * (x[stations] - support_x)
        nearest.append(int(stations[-1] if side else stations[0]))
    return YieldingSupport(end=end, stations=nearest, unit_moment=moment, unit_shear=shear)


def redistributed(forces: Forces, supports: list[YieldingSupport], ratio: float) -> Forces:
    """Cap each support's moment at a share of its greatest; the spans take the rest, in each load case."""
    shed = np.zeros_like(forces.moment)
    shear = forces.shear.copy()
    for support in supports:
        moments = forces.moment[:, support.stations].max(axis=1)
        excess = np.maximum(ratio * moments.min() - moments, 0)[:, None]
        beside = np.flatnonzero(support.unit_shear)  # the stations of the spans on both sides
        shed[:, beside] += excess * support.unit_moment[beside]
        shear[:, beside] += excess * support.unit_shear[beside]
    return replace(
        forces,
        moment=without_noise(forces.moment + shed, forces.moment_size),
        shear=without_noise(shear, np.abs(forces.shear).max()),
        shed=without_noise(shed, forces.moment_size),
    )
