"""Stirrups: their least area and their greatest spacing."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.interface import ShearRules
from fibrebeam.checks.codes.records import TransverseSteel
from fibrebeam.checks.outline import BOTTOM, TOP
from fibrebeam.checks.report import Check, Finding, NotChecked, at_least, at_most, worst
from fibrebeam.checks.web import Web, transverse_steel_at, why_no_web
from fibrebeam.common.parabola import MIDDLES
from fibrebeam.common.rounding import exceeds, first_least

NAME = "stirrups"
USUAL_FYK = 500.0  # MPa, assumed for the least area where there are no stirrups


def least_area(rules: ShearRules, web: Web, stirrups: Sequence[TransverseSteel], *, where: str, place: str) -> Check:
    """A_sw / (s sin alpha) of the member's stirrups, or of trial ones, against the code's least."""
    fyk = min((steel.fy for steel in stirrups), default=USUAL_FYK)
    area = sum(steel.area_per_length / math.sin(math.radians(steel.angle)) for steel in stirrups)
    clause, ratio = rules.least_stirrup_ratio(web.concrete, fyk)
    limit = 1e3 * ratio * web.width
    note = f"least area, {place}"
    return at_least(NAME, clause=clause, where=where, value=1e3 * area, limit=limit, unit="mm²/m", note=note)


def spacing(rules: ShearRules, web: Web, stirrups: Sequence[TransverseSteel], *, where: str, place: str) -> Check:
    """The spacing of the closest set against the code's greatest."""
    closest = stirrups[first_least([steel.spacing for steel in stirrups])]
    clause, limit = rules.largest_stirrup_spacing(web, closest.angle)
    note = f"spacing, {place}"
    return at_most(NAME, clause=clause, where=where, value=closest.spacing, limit=limit, unit="mm", note=note)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """Two rows for each span. A length needs no stirrups within d / 2 of its ends, or if it is wider than deep."""
    ultimate = analyses.ultimate
    rules = ultimate.code.shear
    sections = ultimate.finished.sections
    if why_no_web(sections):
        return
    if not ultimate.criteria.stirrups:
        yield NotChecked(NAME, "none are given under [checks]; a beam needs a least amount, a slab does not")
        return
    hogging = exceeds(ultimate.forces.tension(TOP), ultimate.forces.tension(BOTTOM))
    for name, bay, stations in ultimate.sections.spans():
        areas = []
        spacings = []
        for station in stations[MIDDLES]:
            web = Web.of(sections[station], TOP if hogging[station] else BOTTOM)
            if web is None:
                continue
            x = ultimate.sections.x[station]
            place = ultimate.sections.place(station)
            stirrups = transverse_steel_at(ultimate.criteria.stirrups, x)
            clear_of_ends = exceeds(min(x - bay.start, bay.end - x), web.depth / 2)
            if stirrups or (clear_of_ends and exceeds(web.outline.height, web.width)):
                areas.append(least_area(rules, web, stirrups, where=name, place=place))
            if stirrups:
                spacings.append(spacing(rules, web, stirrups, where=name, place=place))
        yield from worst(areas)
        yield from worst(spacings)
