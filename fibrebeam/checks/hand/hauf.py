"""The methods of Hauf 2010 for the short-term sag of slim floors. Section and equation numbers are his.

His slab has two effective widths: the membrane width takes axial force, and the greater bending width only bends.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.hand.calculation import NOTICEABLE_SHRINKAGE, Answer, Calculation, Estimator, outside, reasons
from fibrebeam.checks.hand.composite import curvatures_with_width, model_with_width, slip_left_out
from fibrebeam.checks.hand.effective_modulus import UNCRACKED, Curvatures, concrete_faces, tensile_strength
from fibrebeam.checks.hand.report import NotApplicable
from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import collect_warnings
from fibrebeam.common.roots import find_roots
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.elements.layout import BAR
from fibrebeam.model.member.member import Member
from fibrebeam.results import MomentCurvature, SectionState
from fibrebeam.solvers.section import Section
from fibrebeam.solvers.section.elastic import Transformed

PEAK_STRAIN = 0.002  # of his parabola-rectangle
CRUSHING_STRAIN = 0.0035
NOTICEABLE_CREEP = 0.05  # a creep coefficient up to which the load counts as short-term; assumed
NOTICEABLE_HOGGING = -1e3  # N mm; a member with less needs no polygon for hogging


@dataclass(frozen=True, eq=False)
class MomentCurvaturePolygon:
    """Straight lines through the origin, cracking, and then yield, 2 per mille and failure.

    Its corners are magnitudes, with `moment` in N mm and `curvature` in 1/mm.
    """

    moment: Array
    curvature: Array

    def __call__(self, moment: Array) -> Array:
        """The curvature. Beyond failure the last line goes on, so that an iteration can come back from there."""
        overload = np.maximum(moment - self.moment[-1], 0)
        beyond_failure = overload * np.diff(self.curvature)[-1] / np.diff(self.moment)[-1]
        return np.interp(moment, self.moment, self.curvature) + beyond_failure


def hauf_polygon(member: Member, x: float, section: Transformed, hogging: bool = False) -> MomentCurvaturePolygon:
    """Hauf, section 6.2.3 and table 6.1.

    After cracking there is one plane of strain. The steel is balanced over the membrane width, and the bars beyond
    that width by the concrete around them.

    Parameters
    ----------
    member : Member
        One that has his widths.
    x : float
        The place of the section in mm.
    section : Transformed
        The uncracked section there.
    hogging : bool
        Put the top face in tension.

    Raises
    ------
    NotApplicable
        If the cracked section carries no more than the cracking moment.
    """
    corners = [(0.0, 0.0)]
    faces = concrete_faces(section)
    strengths = np.array([tensile_strength(member, part) for part in section.owner[faces]])
    sign = -1 if hogging else 1
    stress_ratio_per_curvature = (sign * (section.modulus * section.lever)[faces] / strengths).max()
    if stress_ratio_per_curvature > 0:
        corners.append((section.stiffness.bending / stress_ratio_per_curvature, 1 / stress_ratio_per_curvature))

    to_peak = _cracked_curve(member, x, hogging, strain_limit=PEAK_STRAIN)
    to_failure = _cracked_curve(member, x, hogging, strain_limit=CRUSHING_STRAIN)
    states = [state for state in (to_failure.first_yield, to_peak.end, to_failure.end) if state]
    for state in sorted(states, key=lambda state: abs(state.curvature)):
        moment = abs(state.moment + _moment_of_outer_bars(member, section, state))
        curvature = abs(state.curvature)
        last_moment, last_curvature = corners[-1]
        if exceeds(moment, last_moment) and exceeds(curvature, last_curvature):
            corners.append((moment, curvature))
    if len(corners) < 3:
        raise NotApplicable("the section fails as it cracks")
    moments, curvatures = np.array(corners).T
    return MomentCurvaturePolygon(moment=moments, curvature=curvatures)


def _slab_widths(member: Member, x: float) -> tuple[float, float]:
    """The membrane and the bending width of the slab in mm."""
    slabs = [solid for solid in member.section_at(x).solids if member.material_of(solid.part).is_concrete]
    inner_slabs = [solid for solid in slabs if solid.layer != member.layers.outer]
    membrane = max(solid.shape.bounds[2] - solid.shape.bounds[0] for solid in inner_slabs)
    bending = max(solid.shape.bounds[2] - solid.shape.bounds[0] for solid in slabs)
    return membrane, bending


def _cracked_curve(member: Member, x: float, hogging: bool, *, strain_limit: float) -> MomentCurvature:
    """The section of the membrane width, with no tension in the concrete, up to this compressive strain."""
    membrane, _ = _slab_widths(member, x)
    law = {"model": "parabola-rectangle", "peak_strain": PEAK_STRAIN, "exponent": 2, "strain_limit": strain_limit}
    with collect_warnings():
        model = model_with_width(member, membrane, tension="none", compression=law)
        return Section(model, x=x).moment_curvature(hogging=hogging, points=5)  # only its key states are read


def _moment_of_outer_bars(member: Member, section: Transformed, state: SectionState) -> float:
    """What the bars beyond the membrane width add, about the resultant of the concrete in compression, in N mm."""
    names = [part.name for part in member.model.parts]
    slabs = [state.parts[names[part]] for part in np.unique(section.owner[section.concrete])]
    concrete_force = sum(slab.force for slab in slabs)
    if not concrete_force:
        return 0.0
    resultant_depth = sum(slab.force * (slab.resultant or 0) for slab in slabs) / concrete_force
    bars = np.flatnonzero(section.outer & ~section.concrete & (section.role != BAR))
    stresses = np.array([state.parts[names[part]].top_stress for part in section.owner[bars]])
    levers = section.depth[bars] - resultant_depth
    return float(section.area[bars] @ (stresses * levers))


class _ZonePolygons(NamedTuple):
    """The polygons of the points that share a section."""

    points: Array
    sagging: MomentCurvaturePolygon
    hogging: MomentCurvaturePolygon


class _Sags(NamedTuple):
    """Of each span: the sag in mm, and whether it is loaded beyond the end of a polygon."""

    sag: Array
    failed: Array


def _polygons(curvatures: Curvatures, *, hogs: bool) -> list[_ZonePolygons]:
    """The polygons of each zone. Unless the member `hogs`, that for sagging serves for both signs."""
    polygons = []
    for x, section, points in curvatures.zones:
        sagging = hauf_polygon(curvatures.member, x, section)
        hogging = hauf_polygon(curvatures.member, x, section, hogging=True) if hogs else sagging
        polygons.append(_ZonePolygons(points=points, sagging=sagging, hogging=hogging))
    return polygons


def _erection(calculation: Calculation) -> tuple[Array, Array]:
    """The moment that the first parts carried alone, and the elastic curvature that it leaves."""
    moments = calculation.moments
    moment = moments.lasting[-2] if len(moments.lasting) > 1 else np.zeros_like(calculation.beam.x)
    short_term = calculation.ageing.times(creep=0, shrinkage=0)
    factors = calculation.curvatures.factors(short_term, moments)[UNCRACKED, :-1]
    moment_by_period = np.concatenate([moments.lasting[:-1], moment[None]])
    return moment, (factors * moment_by_period).sum(axis=0)


def _sags_from(calculation: Calculation, polygons: list[_ZonePolygons]) -> _Sags:
    """Follow each polygon's secant through the rare moment. Only what comes on after erection is on the polygon."""
    moments = calculation.moments
    erection_moment, erection_curvature = _erection(calculation)

    def respond(added: Array) -> tuple[Array, Array]:
        lasting = moments.lasting[-1] + added - erection_moment
        rare = moments.rare + added - erection_moment
        sign = np.where(lasting < 0, -1, 1)
        peak = np.maximum(np.maximum(sign * rare, sign * lasting), 1)  # at least 1 N mm, so that there is a secant
        curvature = erection_curvature.copy()
        failed = np.zeros(curvature.shape, dtype=bool)
        for zone in polygons:
            for polygon, mask in ((zone.sagging, zone.points & (sign > 0)), (zone.hogging, zone.points & (sign < 0))):
                curvature[mask] += lasting[mask] * polygon(peak[mask]) / peak[mask]
                failed[mask] = peak[mask] > polygon.moment[-1]
        return curvature, failed

    curvature, failed = respond(calculation.redistribution(lambda added: respond(added)[0]))
    return _Sags(sag=calculation.beam.sags(curvature), failed=np.count_nonzero(failed, axis=1) > 0)


def _short_term_answer(calculation: Calculation, number: int, sags: _Sags, doubts: list[str]) -> Answer:
    """One span's sag, with the limits of range that both methods share."""
    if sags.failed[number]:
        raise NotApplicable("by this method the section fails")
    ageing = calculation.ageing
    long_term = ageing.creep.max() > NOTICEABLE_CREEP or ageing.shrinkage.min() < NOTICEABLE_SHRINKAGE
    shared_doubts = reasons(
        (long_term, "leaves out creep and shrinkage"),
        (calculation.is_unpropped(number), "unpropped"),
    )
    return Answer(float(sags.sag[number]), shared_doubts + slip_left_out(calculation) + doubts)


def _with_two_widths(calculation: Calculation) -> Curvatures:
    return curvatures_with_width(calculation, "Hauf")


def _polygon_sags(calculation: Calculation) -> _Sags:
    hogs = calculation.moments.lasting.min() < NOTICEABLE_HOGGING
    return _sags_from(calculation, _polygons(calculation.once(_with_two_widths), hogs=hogs))


def _polygon_estimate(calculation: Calculation, number: int) -> Answer:
    return _short_term_answer(calculation, number, calculation.once(_polygon_sags), [])


def uncracked_width(section: Transformed, *, membrane: float, bending: float) -> float:
    """b_V0: the one width that gives the uncracked section the stiffness that it has with the two. All are in mm."""
    if not section.outer.any():
        return membrane

    def excess_stiffness(outer_share: Array) -> tuple[Array, None]:
        narrowed = section.only(np.where(section.outer, outer_share, 1))
        one_width = replace(narrowed, outer=np.zeros_like(section.outer))
        return np.array([one_width.stiffness.bending / section.stiffness.bending - 1]), None

    roots = find_roots(excess_stiffness, np.zeros(1), np.ones(1), np.ones(1), 1e-9)[0]
    return membrane + (bending - membrane) * float(roots[0])


def deformation_width(*, membrane: float, uncracked: float, moment: float, cracking: float, ultimate: float) -> float:
    """Hauf (7.1), (7.3) and (7.4): b_V of level 2, which falls from b_V0 at cracking to the membrane width at failure.

    Parameters
    ----------
    membrane, uncracked : float
        The membrane width and b_V0, in the unit of the result.
    moment, cracking, ultimate : float
        The acting, the cracking and the ultimate moment, in any one unit.
    """
    way_to_failure = min(max((moment - cracking) / (ultimate - cracking), 0), 1)
    return membrane + (uncracked - membrane) * (1 - way_to_failure) ** 2


def _one_width_estimate(calculation: Calculation, number: int) -> Answer:
    """The polygon again, for a slab that has the width b_V of its greatest rare moment throughout."""
    beam = calculation.beam
    two_widths = calculation.once(_with_two_widths)
    if len(beam.bays) > 1 or beam.system(number) != "simple span":
        raise NotApplicable(
            "for a single simple span only; the factor for two spans builds on level 1, which is left out"
        )
    point = first_greatest(calculation.moments.rare[number])
    x = float(beam.near[number, point])
    moment = float(calculation.moments.rare[number, point])
    section = two_widths.section_at(number, point)
    polygon = hauf_polygon(two_widths.member, x, section)
    ultimate = float(polygon.moment[-1])
    membrane, bending = _slab_widths(two_widths.member, x)
    width = deformation_width(
        membrane=membrane,
        uncracked=uncracked_width(section, membrane=membrane, bending=bending),
        moment=moment,
        cracking=polygon.moment[1],
        ultimate=ultimate,
    )
    sags = _sags_from(calculation, _polygons(curvatures_with_width(calculation, width), hogs=False))

    member = calculation.member
    slabs = [shape for part, shape in member.section_at(x).gross.items() if part in member.bodies]
    whole_width = max(shape.bounds[2] - shape.bounds[0] for shape in slabs)
    slab_depth = np.ptp(section.depth[section.concrete])
    doubts = reasons(
        (outside(beam.bays[number].length, 4000, 9000), "span outside 4 to 9 m"),
        (outside(slab_depth, 160, 340), "depth outside 160 to 340 mm"),
        (outside(whole_width, 2000, 8000), "width outside 2 to 8 m"),
        (moment > 0.6 * ultimate, "above 60 % of the ultimate moment"),
    )
    return _short_term_answer(calculation, number, sags, doubts)


SLIM_FLOOR: dict[str, Estimator] = {
    "Hauf's polygon": _polygon_estimate,
    "Hauf's width b_V": _one_width_estimate,
}
