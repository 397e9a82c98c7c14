"""Curvatures by the effective modulus, for a section whose parts join one after another.

Each part is free of stress in the plane that the section had when it joined (Strohbusch 2010, chapter 6). The cracked
section has the neutral axis of pure bending, so that every curvature is linear in the moments of the periods:

    curvature = sum(factor[period] * moment[period]) + factor[-1]

The last factor is the curvature from shrinkage. Curvatures are in 1/mm and moments in N mm, both sagging positive.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.checks.hand.beam import Beam
from fibrebeam.checks.hand.moments import Moments, periods_of
from fibrebeam.common.arrays import Array
from fibrebeam.elements.layout import BOTTOM, TOP
from fibrebeam.materials.time_effects import Compliance, Shrinkage
from fibrebeam.model.member.bodies import exposures_of
from fibrebeam.model.member.member import Member
from fibrebeam.solvers.section.cut import Cut
from fibrebeam.solvers.section.elastic import Transformed
from fibrebeam.solvers.section.planes import FibreSection
from fibrebeam.solvers.stages import joining_day
from fibrebeam.standards import en1992_2004

FINENESS = 10  # of the fibres, since the neutral axis of a cracked section falls between two of them; tuned
EARLIEST_LOADING = 0.1  # days of age; keeps the creep laws away from an age of zero
_LEAST_GYRATION = 1e-3  # mm: a radius of gyration below it is rounding

UNCRACKED, CRACKED_IN_SAGGING, CRACKED_IN_HOGGING = range(3)  # the states of a section


class Ageing(NamedTuple):
    """The creep and shrinkage of each part, which are zero where it is not concrete.

    Attributes
    ----------
    creep : array
        The creep coefficient from the first loading to the end of each period, (period, part).
    shrinkage : array
        The strain from the day the part joined to the end of each period, (period, part); shortening is negative.
    t0 : array
        The age at first loading in days, (part,).
    """

    creep: Array
    shrinkage: Array
    t0: Array

    @classmethod
    def of(cls, member: Member, end: float) -> Ageing:
        """Evaluate the model's laws, with the last period ending on the day `end`."""
        timeline = member.timeline
        parts = member.model.parts
        period_ends = np.array([timeline.stages[stage + 1].day for stage in periods_of(member)[:-1]] + [end])
        first_load_day = min((timeline.first_day(load) for load in member.model.loads), default=end)
        creep = np.zeros((len(period_ends), len(parts)))
        shrinkage = np.zeros_like(creep)
        loading_ages = np.zeros(len(parts))
        for part in member.bodies:
            behaviour = member.material_of(part).behaviour
            assert behaviour is not None
            cast_day = member.casting_day(part)
            exposures = exposures_of(member, part)
            joins_later = timeline.during(parts[part]).start > 0
            joined_day = timeline.first_day(parts[part]) if joins_later else joining_day(member)
            joining_age = joined_day - cast_day
            t0 = max(max(joined_day, first_load_day) - cast_day, EARLIEST_LOADING)
            loading_ages[part] = t0
            shrinkage_at = Shrinkage(behaviour, exposures)
            for period, age in enumerate(period_ends - cast_day):
                if age > t0:
                    latest_exposure = [exposure for since, exposure in exposures if since < age][-1]
                    compliance = Compliance(behaviour, latest_exposure, t0)
                    at_loading, at_age = compliance(np.array([t0, age]), t0)
                    creep[period, part] = behaviour.E * compliance.scale * (at_age - at_loading)
                if age > joining_age:
                    shrinkage[period, part] = shrinkage_at(age) - shrinkage_at(joining_age)
        return cls(creep=creep, shrinkage=shrinkage, t0=loading_ages)

    def times(self, *, creep: float, shrinkage: float) -> Ageing:
        """The same with a factor on all creep, and another on all shrinkage."""
        return Ageing(creep=creep * self.creep, shrinkage=shrinkage * self.shrinkage, t0=self.t0)


def transformed_at(member: Member, x: float) -> Transformed:
    """The finished, uncracked section at x, with the moduli of 28 days."""
    cut = Cut(member, x, len(member.timeline.stages) - 1)
    return FibreSection(cut, dict.fromkeys(member.materials, "none"), FINENESS, 1).transformed


def concrete_faces(section: Transformed) -> Array:
    """Which fibres lie at the top or the bottom of a concrete part."""
    return section.concrete & ((section.role == TOP) | (section.role == BOTTOM))


def tensile_strength(member: Member, part: int) -> float:
    """A part's fctm in MPa, or infinity if it cannot crack."""
    behaviour = member.material_of(part).behaviour
    return behaviour.properties.fctm if behaviour and behaviour.properties else np.inf


def curvature_factors(sections: list[Transformed], joins: Array, shrinkage: Array) -> Array:
    """The final curvature under a unit moment at the end of each period, and then that from shrinkage alone.

    Parameters
    ----------
    sections : list of Transformed
        The section of each period, with its effective moduli.
    joins : array
        The period in which each fibre joins, (fibre,).
    shrinkage : array
        Each fibre's at the end of each period, (period, fibre); shortening is negative.

    Returns
    -------
    array
        (period + 1,), in 1/(N mm²) and the last in 1/mm. All are NaN if a section has no stiffness.
    """
    factors = np.full(len(sections) + 1, np.nan)
    if not all(_bends_stiffly(section) for section in sections):
        return factors
    for case, (*moments, shrinks) in enumerate(np.eye(len(factors))):
        strain_at_joining = np.zeros(len(joins))
        for period, section in enumerate(sections):
            stress_free_strain = strain_at_joining + shrinks * shrinkage[period]
            restraint_forces = section.modulus * section.area * stress_free_strain
            strains, curvature = section.strains(restraint_forces, moments[period])
            strain_at_joining = np.where(joins == period + 1, strains, strain_at_joining)
        factors[case] = curvature
    return factors


def _bends_stiffly(section: Transformed) -> bool:
    """Whether EI is more than rounding; that of a lone row of bars is not."""
    stiffness = section.stiffness
    return bool(stiffness.bending > stiffness.axial * _LEAST_GYRATION**2)


class Zone(NamedTuple):
    """The points that share one section, as a mask (span, point), with that section and the x of one of them."""

    x: float
    section: Transformed
    points: Array


class Curvatures:
    """The sections of a member, which may have other flange widths than the one that gave the moments.

    Attributes
    ----------
    member : Member
        The member with those widths.
    zones : list of Zone
        One for each of its different sections.
    """

    def __init__(self, member: Member, beam: Beam) -> None:
        self.member = member
        periods = periods_of(member)
        self._period_count = len(periods)
        first_stages = [member.timeline.during(part).start for part in member.model.parts]
        self._joining_period = np.searchsorted(periods, first_stages)  # of each part
        segments = member.segments
        segment_of_point = np.searchsorted([segment.start for segment in segments], beam.near, "right") - 1
        self.zones: list[Zone] = []
        for section in dict.fromkeys(segments[index].section for index in np.unique(segment_of_point)):
            points = np.array([segment.section is section for segment in segments])[segment_of_point]
            median_x = float(np.sort(beam.near[points])[points.sum() // 2])
            self.zones.append(Zone(x=median_x, section=transformed_at(member, median_x), points=points))

    def section_at(self, span: int, point: int) -> Transformed:
        """The finished, uncracked section at a point of the grid."""
        return next(zone.section for zone in self.zones if zone.points[span, point])

    def factors(self, ageing: Ageing, moments: Moments) -> Array:
        """`curvature_factors` at each point, for each state that the finished section may be in.

        In the cracked states, a part joins a cracked section only where that had cracked by then.

        Returns
        -------
        array
            (state, period + 1, span, point), for `UNCRACKED`, `CRACKED_IN_SAGGING` and `CRACKED_IN_HOGGING`.
        """
        factors = np.zeros((3, self._period_count + 1, *moments.rare.shape))
        earlier_states = self._earlier_states(moments)
        for _, finished, points in self.zones:
            sections = self._sections_by_period(finished, ageing.creep)
            joins = self._joining_period[finished.owner]
            shrinkage = ageing.shrinkage[:, finished.owner]
            factors[UNCRACKED][:, points] = curvature_factors(sections, joins, shrinkage)[:, None]
            for states in set(map(tuple, earlier_states[:, points].T.tolist())):
                earlier = [_in_state(section, state) for section, state in zip(sections[:-1], states, strict=True)]
                same_past = points & (earlier_states == np.reshape(states, (-1, 1, 1))).all(axis=0)
                for state in (CRACKED_IN_SAGGING, CRACKED_IN_HOGGING):
                    cracked = [*earlier, _in_state(sections[-1], state)]
                    factors[state][:, same_past] = curvature_factors(cracked, joins, shrinkage)[:, None]
        return factors

    def _sections_by_period(self, finished: Transformed, creep: Array) -> list[Transformed]:
        """For each period, the parts that have joined by then, with their effective moduli."""
        joins = self._joining_period[finished.owner]
        return [finished.only(joins <= period).crept(phi[finished.owner]) for period, phi in enumerate(creep)]

    def _earlier_states(self, moments: Moments) -> Array:
        """The state at the end of each period but the last, (period - 1, span, point)."""
        states = np.full(moments.lasting[:-1].shape, UNCRACKED)
        for period, moment in enumerate(moments.lasting[:-1]):
            top_cracked, bottom_cracked = self.stress_ratio(moments, until=period) > 1
            hogging = moment < 0
            states[period, hogging & top_cracked] = CRACKED_IN_HOGGING
            states[period, ~hogging & bottom_cracked] = CRACKED_IN_SAGGING
        return states

    def stress_ratio(self, moments: Moments, added: Array | float = 0.0, until: float = np.inf) -> Array:
        """The greatest stress over fctm that the uncracked section has had, with neither creep nor shrinkage.

        Parameters
        ----------
        moments : Moments
            Their history, the rare moment and the quasi-permanent one all count.
        added : array or float
            Moments in N mm on top of those of the last period, (span, point).
        until : float
            The last period that counts.

        Returns
        -------
        array
            (face, span, point), for the top and the bottom faces. It is 0 where a face has had no tension.
        """
        last = self._period_count - 1
        load_cases = [*moments.history, (last, moments.rare), (last, moments.lasting[-1])]
        greatest = np.zeros((2, *moments.rare.shape))
        for _, finished, points in self.zones:
            faces = concrete_faces(finished)
            per_unit_moment = self._unit_stress_ratios(finished, faces)
            for period, moment in load_cases:
                if period > until:
                    continue
                total = moment + added if period == last else moment
                moment_by_period = np.vstack([moments.lasting[:period, points], total[points]])
                increments = np.diff(moment_by_period, axis=0, prepend=0)
                ratios = per_unit_moment[: period + 1].T @ increments
                for face, role in enumerate((TOP, BOTTOM)):
                    at_face = ratios[finished.role[faces] == role].max(axis=0, initial=0)
                    greatest[face, points] = np.maximum(greatest[face, points], at_face)
        return greatest

    def _unit_stress_ratios(self, finished: Transformed, faces: Array) -> Array:
        """Stress over fctm in these fibres, under a unit moment that comes on in each period: (period, fibre)."""
        part_count = len(self._joining_period)
        strengths = np.array([tensile_strength(self.member, part) for part in range(part_count)])
        sections = self._sections_by_period(finished, creep=np.zeros((self._period_count, part_count)))
        stresses = np.array(
            [(section.modulus * section.lever / section.stiffness.bending)[faces] for section in sections]
        )
        parts = finished.owner[faces]
        has_joined = self._joining_period[parts] <= np.arange(self._period_count)[:, None]
        return stresses * (has_joined / strengths[parts])


def _in_state(section: Transformed, state: int) -> Transformed:
    return section if state == UNCRACKED else section.cracked(hogging=state == CRACKED_IN_HOGGING)


def mean_curvatures(factors: Array, lasting: Array, stress_ratio: Array, *, beta: float) -> tuple[Array, Array]:
    """EN 1992-1-1 (7.18): k = k_I + zeta (k_II - k_I), between the uncracked and the cracked section.

    Parameters
    ----------
    factors : array
        Those of `Curvatures.factors`.
    lasting : array
        The moment at the end of each period in N mm, (period, span, point).
    stress_ratio : array
        That of `Curvatures.stress_ratio`. The face that the last moment pulls gives zeta.
    beta : float
        Of (7.19).

    Returns
    -------
    from_load, from_shrinkage : array
        (span, point) in 1/mm, sagging positive.
    """
    hogging = lasting[-1] < 0
    at_top, at_bottom = stress_ratio
    zeta = en1992_2004.distribution_coefficient(np.where(hogging, at_top, at_bottom), beta=beta)
    uncracked = factors[UNCRACKED]
    cracked = np.where(hogging, factors[CRACKED_IN_HOGGING], factors[CRACKED_IN_SAGGING])
    mean = uncracked + np.where(zeta > 0, zeta * (cracked - uncracked), 0)  # `cracked` is NaN where there are no bars
    return (mean[:-1] * lasting).sum(axis=0), mean[-1]
