"""Minimum reinforcement: against failure at the first crack, and to keep cracks narrow."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.interface import CannotCheck
from fibrebeam.checks.codes.records import CrackingSection, LeastArea
from fibrebeam.checks.combinations.ultimate import LoadedZone, Ultimate
from fibrebeam.checks.report import Check, Finding, NotChecked, at_least, worst
from fibrebeam.checks.rules.crack_width import width_limit
from fibrebeam.checks.strengths import TrialAreas

NAME = "minimum reinforcement"
DEPTH_WITHOUT_BARS = 0.9  # of the height, assumed for d at a face with no steel


def cracking_section(
    ultimate: Ultimate, zone: LoadedZone, station: int, trial_areas: TrialAreas | None = None
) -> CrackingSection:
    """The finished section at a station as the code's rules take it. The zone's peak says if it is prestressed."""
    finished = ultimate.finished
    section = finished.sections[station].with_areas(trial_areas)
    outline = section.outline
    assert outline is not None
    return CrackingSection(
        outline=outline,
        face=zone.face,
        fctm=section.concrete_at(zone.face).fctm,
        steel=section.tension_steel(zone.face),
        depth=section.effective_depth(zone.face) or DEPTH_WITHOUT_BARS * outline.height,
        decompression_moment=finished.prestress.decompression_moment(station, outline, zone.face),
        prestressed=finished.sections[zone.peak].prestressed,
    )


def against_rupture(ultimate: Ultimate, zone: LoadedZone, station: int, trial_areas: TrialAreas | None = None) -> Check:
    """The area, or the bending resistance, against what the code asks for at the first crack."""
    least = ultimate.code.minimum_steel.against_rupture(cracking_section(ultimate, zone, station, trial_areas))
    place = ultimate.sections.place(station)
    if isinstance(least, LeastArea):
        return _by_area(least, zone.name, place)
    resistance = ultimate.moment_resistance(ultimate.finished, station, zone.face, trial_areas=trial_areas)
    return at_least(
        NAME,
        clause=least.clause,
        where=zone.name,
        value=0.0 if resistance is None else resistance / 1e6,
        limit=max(least.required, 0) / 1e6,
        unit="kNm",
        note=f"M_Rd against cracking, {place}",
    )


def for_crack_control(ultimate: Ultimate, zone: LoadedZone, trial_areas: TrialAreas | None = None) -> Finding:
    """The area at the worst of the zone's peaks, against what keeps the first crack narrow."""
    checks = []
    for station in zone.peaks:
        section = cracking_section(ultimate, zone, station, trial_areas)
        try:
            least = ultimate.code.minimum_steel.for_crack_control(section, width_limit(ultimate.actions).width)
        except CannotCheck as reason:
            return NotChecked(NAME, str(reason))
        checks.append(_by_area(least, zone.name, f"crack control, {ultimate.sections.place(station)}"))
    return next(worst(checks))


def _by_area(least: LeastArea, where: str, note: str) -> Check:
    """The row for an area."""
    clause = least.clause
    return at_least(NAME, clause=clause, where=where, value=least.provided, limit=least.required, unit="mm²", note=note)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """Two rows for each zone in tension."""
    ultimate = analyses.ultimate
    sections = ultimate.finished.sections
    if any(section.other_solids for section in sections):
        yield NotChecked(NAME, "the rules are for members of concrete and bars alone")
        return
    reason = ultimate.why_no_resistance()
    if reason:
        yield NotChecked(NAME, reason)
        return
    for zone in ultimate.loaded_zones():
        at_peak = sections[zone.peak]
        if at_peak.prestressed:
            yield from worst(against_rupture(ultimate, zone, station) for station in zone.peaks)
            yield NotChecked(NAME, "that for crack control is not worked out for prestressed sections")
        else:
            unlike_peak = [station for station in zone.stations if sections[station] is not at_peak]
            yield from worst(against_rupture(ultimate, zone, station) for station in (zone.peak, *unlike_peak))
            yield for_crack_control(ultimate, zone)
