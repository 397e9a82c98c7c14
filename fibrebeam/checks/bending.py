"""Bending resistance, with the axial force, along the whole member."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from fibrebeam.arrays import Array
from fibrebeam.checks.cuts import FACES
from fibrebeam.checks.report import Check, Finding, NotChecked, at_most, worst
from fibrebeam.checks.strengths import has_strength
from fibrebeam.checks.ultimate import FIRST_ORDER, Situation, Ultimate
from fibrebeam.standards import en1992_2004
from fibrebeam.standards.en1992_2004 import fctk_05

NAME = "bending"
CLAUSES = {"EC2": "EN 1992-1-1 6.1", "DIN": "DIN 1045-1 10.2", "SIA": "SIA 262 4.3.2"}


def without_strength(ultimate: Ultimate) -> str | None:
    """Why no section has a design resistance, if that is so."""
    member = ultimate.survey.member
    for owner in member.owners:
        if not has_strength(member.materials[owner.material]):
            return f"the material '{owner.material}' has no design strength; only concrete and steel have one"
    if member.model.analysis.second_order:
        return FIRST_ORDER
    return None


def _shift(ultimate: Ultimate, situation: Situation, station: int, face: int) -> float:
    """a_l of EN 1992-1-1 9.2.1.3 (2), for the flattest strut that the code allows."""
    cut = situation.cuts[station]
    if cut.outline is None or cut.other_solids:
        return 0.0
    if any(own.prestressed for own in cut.steel):  # no shift where it stays uncracked, EN 1992-1-1 8.10.2.3 (1)
        cracking = fctk_05(fctm=cut.weakest.fctm) * cut.outline.modulus(face)
        cracking += situation.prestress.decompression_moment(station, cut.outline, face)
        if (face * situation.forces.moment[:, station]).max() < cracking:
            return 0.0
    depth = cut.effective_depth(face) or cut.effective_depth(-face) or cut.outline.height
    stirrups = ultimate.stirrups_at(ultimate.criteria.stirrups, ultimate.survey.near[station])
    if not stirrups:
        return depth
    flattest = 3.0 if ultimate.criteria.code == "DIN" else en1992_2004.FLATTEST_STRUT
    return 0.45 * depth * (flattest - min(1 / math.tan(math.radians(own.angle)) for own in stirrups))


def _greatest_nearby(x: Array, values: Array, station: int, reach: float) -> float:
    """Within a distance of a station, on the parabolas through each element's three stations."""
    low, high = x[station] - reach, x[station] + reach
    if not reach:  # a peak between stations is then left to the middle one
        left, middle, right = values[station // 3 * 3 :][:3]
        slope, bend = (right - left) / 2, left - 2 * middle + right
        return float(middle - slope**2 / (2 * bend) if station % 3 == 1 and abs(slope) < -bend else values[station])
    own = (x[2::3] > low) & (x[::3] < high)
    start, _, end = x.reshape(-1, 3)[own].T
    left, middle, right = values.reshape(-1, 3)[own].T
    slope, bend = 4 * middle - 3 * left - right, 2 * (left - 2 * middle + right)
    first, last = np.clip((np.array([[low], [high]]) - start) / (end - start), 0, 1)
    vertex = np.clip(-slope / (2 * np.where(bend < 0, bend, -1e-9)), first, last)
    return float(max((left + share * (slope + share * bend)).max() for share in (first, vertex, last)))


def _at_station(ultimate: Ultimate, situation: Situation, where: str, station: int, face: int, moment: float) -> Check:
    cut, forces = situation.cuts[station], situation.forces.axial[:, station]
    clause = CLAUSES[ultimate.criteria.code]
    if cut.other_solids:
        clause = "EN 1994-1-1 6.2.1.4" if ultimate.actions.has_concrete else "EN 1993-1-1 6.2.5"
    found = []
    for axial in {round(float(forces.min()), -2), round(float(forces.max()), -2)}:
        state = ultimate.resistance(situation, station, face, axial)
        resisted = 0.0 if state is None else face * state.moment
        note = ultimate.survey.place(station) + (f", N = {axial / 1e3:.0f} kN" if axial else "")
        if state is None:
            note += ", no equilibrium"
        elif not cut.other_solids and not cut.tension_steel(face):
            note += ", no bars at that face"
        if state is None or moment > min(resisted, 0):
            found.append(at_most(NAME, clause, where, moment / 1e6, resisted / 1e6, "kNm", note))
    return next(worst(found), at_most(NAME, clause, where, 0, resisted / 1e6, "kNm", note))


def _in_situation(ultimate: Ultimate, situation: Situation) -> Iterator[Check]:
    x, pushed = situation.forces.x, np.abs(situation.forces.axial).max(axis=0) > 100
    least = max(1e-4 * np.abs(situation.forces.moment).max(), 1.0)
    envelopes = {face: situation.forces.tension(face) for face in FACES}
    for where, face, stations in ultimate.survey.zones():
        envelope = envelopes[face]
        if envelope[stations].max() <= least and not pushed[stations].any():
            continue
        moments = {at: _greatest_nearby(x, envelope, at, _shift(ultimate, situation, at, face)) for at in stations}
        # Of stations that resist alike, that with the greatest moment governs; of those, the nearest to the peak.
        alike: dict[object, int] = {}
        for at in sorted(stations, key=lambda at: (round(moments[at] / least), envelope[at])):
            if moments[at] > least or pushed[at]:
                axial = situation.forces.axial[:, at].round(-2)
                alike[situation.cuts[at], situation.prestress.losses[at].round(2), axial.min(), axial.max()] = at
        checks = (_at_station(ultimate, situation, where, at, face, moments[at]) for at in reversed(alike.values()))
        yield from (own for own in worst(checks) if own.value or not own.passed)


def bending(ultimate: Ultimate) -> Iterator[Finding]:
    if reason := without_strength(ultimate):
        yield NotChecked(NAME, reason)
        return
    found = list(ultimate.in_every_situation(lambda situation: _in_situation(ultimate, situation)))
    checks = [own for own in found if isinstance(own, Check)]
    if not checks:
        yield NotChecked(NAME, "no load bends the member")
    elif ultimate.actions.partially_connected:
        yield from (own for own in checks if not own.passed)
        yield NotChecked(
            NAME,
            f"with full interaction the utilisation would be {next(worst(checks)).utilisation:.2f}, but the joints "
            "slip and may resist less; load the member `to_failure` with design values",
        )
    else:
        yield from checks
