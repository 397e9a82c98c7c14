"""Bending resistance, with the axial force, along the whole member.

The demand is `demand`, and the resistance is `Ultimate.moment_resistance`, which takes trial areas.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.combinations.ultimate import AXIAL_DIGITS, Situation, Ultimate
from fibrebeam.checks.design_sections import Zone
from fibrebeam.checks.report import Check, Finding, NotChecked, at_most, worst
from fibrebeam.checks.web import transverse_steel_at
from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import middle_of, peak, stations_around
from fibrebeam.common.rounding import exceeds, ranks, rounded, without_noise

NAME = "bending"
NO_AXIAL_FORCE = 100  # N, assumed: a station with less, and with no moment, needs no check
LOSS_DIGITS = 2  # tuned: stations whose losses of prestress agree to 1 % resist alike


def demand(ultimate: Ultimate, situation: Situation, zone: Zone) -> dict[int, float]:
    """M_Ed in N mm by station, from the shifted moment line; positive if it puts the zone's face in tension."""
    x = situation.forces.x
    envelope = situation.forces.tension(zone.face)
    shifted = [
        _greatest_nearby(x, envelope, station, _shift(ultimate, situation, station, zone.face))
        for station in zone.stations
    ]
    moments = without_noise(np.array(shifted), situation.forces.moment_size)
    return dict(zip(zone.stations, moments.tolist(), strict=True))


def _shift(ultimate: Ultimate, situation: Situation, station: int, face: int) -> float:
    """a_l in mm; none with a steel section, or where prestress keeps the section uncracked."""
    rules = ultimate.code.bending
    section = situation.sections[station]
    outline = section.outline
    if outline is None or section.other_solids:
        return 0.0
    if section.prestressed:
        cracking_moment = rules.cracking_stress(section.weakest) * outline.modulus(face)
        cracking_moment += situation.prestress.decompression_moment(station, outline, face)
        if (face * situation.forces.moment[:, station]).max() < cracking_moment:
            return 0.0
    depth = section.effective_depth(face) or section.effective_depth(-face) or outline.height
    stirrups = transverse_steel_at(ultimate.criteria.stirrups, ultimate.sections.near[station])
    return rules.shift(depth=depth, stirrups=stirrups)


def _greatest_nearby(x: Array, values: Array, station: int, distance: float) -> float:
    """Within a distance of a station. With none, an element's middle station stands for a peak anywhere inside it."""
    if distance:
        between = (x[station] - distance, x[station] + distance)
        near = stations_around(x, *between)
        return peak(x[near], values[near], between)[0]
    if station == middle_of(station):
        element = slice(station - 1, station + 2)
        greatest, _ = peak(x[element], values[element])
        if greatest > values[element].max():
            return greatest
    return float(values[station])


def _at_station(ultimate: Ultimate, situation: Situation, zone: Zone, station: int, moment: float) -> Check:
    """The worse of the checks with the least and the greatest axial force."""
    section = situation.sections[station]
    clause = ultimate.code.bending.clause(
        steel_section=bool(section.other_solids), concrete=ultimate.actions.has_concrete
    )

    def row(acting: float, resistance: float, note: str) -> Check:
        limit = resistance / 1e6
        return at_most(NAME, clause=clause, where=zone.name, value=acting / 1e6, limit=limit, unit="kNm", note=note)

    axial_forces = rounded(situation.forces.axial[:, station], AXIAL_DIGITS)
    checks = []
    for axial in sorted({float(axial_forces.min()), float(axial_forces.max())}):
        note = ultimate.sections.place(station)
        if axial:
            note += f", N = {axial / 1e3:.0f} kN"
        resistance = ultimate.moment_resistance(situation, station, zone.face, axial)
        if resistance is None:
            checks.append(row(moment, 0.0, f"{note}, no equilibrium"))
            continue
        if not section.other_solids and not section.tension_steel(zone.face):
            note += ", no bars at that face"
        if moment > min(resistance, 0):
            checks.append(row(moment, resistance, note))
        else:  # the moment has the other sign, and this face needs none of it
            unloaded = row(0, resistance, note)
    return next(worst(checks)) if checks else unloaded


def _in_situation(ultimate: Ultimate, situation: Situation) -> Iterator[Check]:
    """The worst check of each zone that has a moment or an axial force."""
    forces = situation.forces
    negligible = forces.negligible_moment
    has_axial_force = exceeds(np.abs(forces.axial).max(axis=0), NO_AXIAL_FORCE)
    axial_forces = rounded(forces.axial, AXIAL_DIGITS)
    for zone in ultimate.sections.zones():
        envelope = forces.tension(zone.face)
        if envelope[zone.stations].max() <= negligible and not has_axial_force[zone.stations].any():
            continue
        moments = demand(ultimate, situation, zone)
        # Of stations that resist alike, that with the greatest moment governs; of those, the nearest to the peak.
        governing: dict[object, int] = {}
        order = np.lexsort((ranks(envelope[zone.stations]), ranks(np.array(list(moments.values())))))
        for station in zone.stations[order]:
            if moments[station] > negligible or has_axial_force[station]:
                axial = axial_forces[:, station]
                losses = situation.prestress.losses[station].round(LOSS_DIGITS)
                governing.setdefault((situation.sections[station], losses, axial.min(), axial.max()), station)
        stations = governing.values()
        checks = (_at_station(ultimate, situation, zone, station, moments[station]) for station in stations)
        yield from (check for check in worst(checks) if check.value or not check.passed)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each loaded zone, and one for the construction. Where joints slip, only failures are certain."""
    ultimate = analyses.ultimate
    reason = ultimate.why_no_resistance()
    if reason:
        yield NotChecked(NAME, reason)
        return
    checks = [finding for finding in ultimate.in_every_situation(_in_situation) if isinstance(finding, Check)]
    if not checks:
        yield NotChecked(NAME, "no load bends the member")
    elif ultimate.actions.partially_connected:
        yield from (check for check in checks if not check.passed)
        yield NotChecked(
            NAME,
            f"with full interaction the utilisation would be {next(worst(checks)).utilisation:.2f}, but the joints "
            "slip and may resist less; load the member `to_failure` with design values",
        )
    else:
        yield from checks
