"""The moment-curvature curve under a constant axial force.

Its marks (the start, first yield, the peak and the end) are solved for one by one, with fine strips. The points between
them are then solved all at once, with as few strips as the compression zone allows.
"""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn
from fibrebeam.common.rounding import exceeds
from fibrebeam.fem.fibre_layout import STRIPS
from fibrebeam.results.section import MomentCurvature, SectionState
from fibrebeam.solvers.section.cracking import CRACKED_AT_REST, cracking_moment
from fibrebeam.solvers.section.equilibrium import Equilibrium, SolvedPlanes
from fibrebeam.solvers.section.planes import LARGEST_STRAIN, FibreSection, Planes
from fibrebeam.solvers.section.resistance import solve_end
from fibrebeam.solvers.section.softening import first_peak
from fibrebeam.solvers.section.states import face_strains, state_with_cause
from fibrebeam.solvers.section.strain_limits import YIELD, StrainLimits
from fibrebeam.solvers.section.variants import FINE, Variants

ZONE_STRIPS = 6  # tuned: the least number of strips in the last compression zone
THINNEST_ZONE = 1e-3  # of the height; it keeps the number of strips finite where there is no compression zone
MID_DEPTH = 0.5  # of the height


def moment_curvature(variants: Variants, axial: float, sign: int, points: int) -> MomentCurvature:
    """So many points from no moment to the end, at a crack, under an axial force in N."""
    section = variants.with_tension("at a crack")
    solver, solved_end = solve_end(section, axial, sign, exact=True)
    end = solved_end.planes
    last_peak = peak = solver.peak(solved_end, axial, sign).planes
    while_cracking = first_peak(solver, axial, sign) if section.softens else None
    if while_cracking is not None and sign * while_cracking.moment[0] > sign * peak.moment[0]:
        peak = while_cracking
    yield_plane, yield_state = _first_yield(section, axial, sign, end)
    start = _start(solver, axial, sign, peak)
    marks = section.cleaned(Planes.joined([mark for mark in (start, yield_plane, peak, end) if mark is not None]))
    end_state = state_with_cause(solver, end)
    cracking = cracking_moment(variants.with_tension("none"), axial, sign)
    if cracking is not None and sign * cracking < 0:
        warn(CRACKED_AT_REST)

    zone = (end_state.compression_depth or 0) / section.height  # x / h
    fineness = _fineness_for(zone)
    for attempt in (fineness, FINE):  # just before the end, coarse strips may find no plane within the limits
        all_points = variants.with_tension("at a crack", count=points, fineness=attempt)
        solved = _through_marks(Equilibrium(all_points, solver.limits), axial, marks)
        if solved.balanced.all():
            break
    planes = section.cleaned(solved.require())

    steel_depth = (end_state.effective_depth or section.height) / section.height  # d / h
    once_cracked = sign * (end if section.is_plain_and_softens else last_peak).moment[0]
    fails_in_bending = exceeds(MID_DEPTH, zone) and exceeds(steel_depth, MID_DEPTH)
    if cracking is not None and fails_in_bending and sign * cracking > once_cracked:
        side = "sagging" if sign > 0 else "hogging"
        warn(f"in {side} the cracking moment exceeds the resistance, so the section would fail without warning")

    top_strain, bottom_strain = face_strains(section, planes)
    return MomentCurvature(
        axial=axial,
        moment=planes.moment,
        curvature=planes.curvature,
        mean_curvature=_mean_curvature(variants, planes, axial, sign, fineness),
        top_strain=top_strain,
        bottom_strain=bottom_strain,
        cracking_moment=cracking,
        first_yield=yield_state,
        peak=end_state if peak is end else state_with_cause(solver, peak),
        end=end_state,
    )


def _first_yield(
    section: FibreSection, axial: float, sign: int, end: Planes
) -> tuple[Planes, SectionState] | tuple[None, None]:
    """The plane and the state in which steel first yields, if that comes before the end."""
    solver = Equilibrium(section, StrainLimits(section, LARGEST_STRAIN, yielding=True))
    plane, balanced = solver.at_limit(axial, sign)
    if balanced.all():
        state = state_with_cause(solver, plane)
        if state.cause == YIELD and exceeds(abs(section.cleaned(end).curvature[0]), abs(state.curvature)):
            return plane, state
    return None, None


def _start(solver: Equilibrium, axial: float, sign: int, peak: Planes) -> Planes:
    """The plane with no moment; or the least bent one, if the curve does not pass through M = 0 before its peak."""
    zero = np.zeros(1)
    unstrained = solver.section.respond(zero, zero)
    if abs(unstrained.axial[0] - axial) <= solver.section.tolerance:
        return unstrained
    no_moment, balanced = solver.under(zero, axial)
    cleaned = solver.section.cleaned
    before_peak = exceeds(sign * cleaned(peak).curvature, sign * cleaned(no_moment).curvature)
    if (balanced & before_peak).all():
        return no_moment
    return solver.least_bent(axial).require()


def _fineness_for(zone: float) -> int:
    """The factor on the member's strips that puts `ZONE_STRIPS` into a compression zone of x / h = `zone`.

    Of n strips in cosine spacing, n acos(1 - 2 x / h) / pi lie within x of a face.
    """
    zone = min(max(zone, THINNEST_ZONE), MID_DEPTH)
    strips = ZONE_STRIPS * math.pi / math.acos(1 - 2 * zone)
    return min(math.ceil(strips / STRIPS), FINE)


def _through_marks(solver: Equilibrium, axial: float, marks: Planes) -> SolvedPlanes:
    """Planes from the first mark to the last, with each mark in place of its nearest.

    The root of the share of the curvature is evenly spaced between marks, so points lie closer together at the start.
    """
    count = solver.section.count
    first_curvature = marks.curvature[0]
    curvature_range = marks.curvature[-1] - first_curvature
    if curvature_range == 0:
        return SolvedPlanes(marks.take([0] * count), balanced=np.ones(count, dtype=bool))

    along = np.clip((marks.curvature - first_curvature) / curvature_range, 0, 1)
    mark_shares, distinct = np.unique(along, return_index=True)
    mark_points = _points_of_marks(mark_shares, count)
    shares = np.interp(np.arange(count), mark_points, np.sqrt(mark_shares)) ** 2
    guess = np.interp(shares, mark_shares, marks.strain[distinct])
    solved = solver.at_curvature(first_curvature + shares * curvature_range, axial, guess)

    mark_at_point = np.full(count, -1)
    mark_at_point[mark_points] = distinct
    is_mark = mark_at_point >= 0
    return SolvedPlanes(marks.take(mark_at_point), balanced=is_mark).where(is_mark, solved)


def _points_of_marks(shares: Array, count: int) -> Array:
    """The index of the point that is nearest to each of these rising shares, with no point taken twice."""
    points = np.round(np.sqrt(shares) * (count - 1)).astype(int)
    for mark in range(1, len(shares) - 1):
        earliest = points[mark - 1] + 1
        latest = count - len(shares) + mark
        points[mark] = min(max(points[mark], earliest), latest)
    return points


def _mean_curvature(variants: Variants, at_crack: Planes, axial: float, sign: int, fineness: int) -> Array:
    """kappa_m = kappa_I + zeta (kappa_II - kappa_I), with state I under the same forces and a first loading's zeta."""
    if not variants.has_zeta:
        return at_crack.curvature
    section = variants.with_tension("as typed", count=len(at_crack.moment), fineness=fineness)
    solver = Equilibrium(section, StrainLimits(section, LARGEST_STRAIN))
    uncracked, balanced = solver.under(at_crack.moment, axial)
    uncracked = section.cleaned(uncracked)
    zeta = np.where(balanced, uncracked.zeta, 1.0)
    peak = int(np.argmax(sign * at_crack.moment))
    zeta[peak:] = zeta[peak]  # cracks stay as the moment falls
    mean = uncracked.curvature + zeta * (at_crack.curvature - uncracked.curvature)
    return np.where(balanced, mean, at_crack.curvature)
