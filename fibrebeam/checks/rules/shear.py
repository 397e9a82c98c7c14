"""Shear resistance of a concrete web, with and without stirrups."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.records import ShearDemand, TransverseSteel
from fibrebeam.checks.combinations.ultimate import FIRST_ORDER, Situation, Ultimate
from fibrebeam.checks.design_sections import SpanStations
from fibrebeam.checks.outline import BOTTOM, FACES
from fibrebeam.checks.report import Check, Finding, NotChecked, at_most, worst
from fibrebeam.checks.web import Web, faces_in_tension, transverse_steel_at, why_no_web
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import SAME_LENGTH, TIE, exceeds, snapped
from fibrebeam.model.member.widths import Bay

NAME = "shear"
SHORTEST_RELIEVED_SPAN = 4  # assumed: a span of fewer direct-support lengths is checked with its full shear
POINT_LOAD_MARGIN = 1  # mm: a point load this far beyond that length still lies within it
WEB_STRIPS = 9  # tuned: an uncracked web is tested between so many strips, and at its centroid


class CriticalSection(NamedTuple):
    """Where the shear of a station is checked: near a support, that is further into the span."""

    x: float
    station: int  # the last before x: its prestress counts, as strands build up theirs
    demand: ShearDemand


class ShearResistance(NamedTuple):
    """The mode of failure that governs a web. Forces are in N."""

    clause: str
    force: float  # that of the demand's two which this mode must carry
    resistance: float
    mode: str

    @property
    def utilisation(self) -> float:
        """The force over the resistance."""
        return self.force / self.resistance if self.resistance else math.inf


def demand(ultimate: Ultimate, situation: Situation, bay: Bay, station: int, web: Web, cases: Array) -> CriticalSection:
    """The design forces for a station, as the greatest of the load cases in the mask `cases`."""
    near = ultimate.sections.near
    forces = situation.forces
    prestress = situation.prestress
    full_shear = float(np.abs(forces.shear[cases, station] - prestress.shear[station]).max())
    x = snapped(_critical_place(ultimate, situation, bay, near[station], web), near)
    shear = full_shear
    last_station = station
    if x != near[station]:
        from_loads = _interpolated(near, forces.shear, x)[cases]
        from_tendons = _interpolated(near, prestress.shear, x)
        shear = float(np.abs(from_loads - from_tendons).max())
        last_station = int(np.searchsorted(near, x))
        if x > near[station]:
            last_station -= 1
    compression = (prestress.force[last_station] - forces.axial[cases, station].max()) / web.outline.whole.area
    design_forces = ShearDemand(shear=shear, full_shear=full_shear, compression=compression)
    return CriticalSection(x=x, station=last_station, demand=design_forces)


def _critical_place(ultimate: Ultimate, situation: Situation, bay: Bay, x: float, web: Web) -> float:
    """Loads near a support go straight into it, unless a point load lies there."""
    length = ultimate.code.shear.direct_support_length(web)
    if not situation.supported or exceeds(SHORTEST_RELIEVED_SPAN * length, bay.length):
        return x
    point_loads = [load.at for load in ultimate.actions.model.loads if load.point is not None and load.at is not None]
    for end, inward, free in zip((bay.start, bay.end), (1, -1), bay.free, strict=True):
        if free or abs(x - end) >= length:
            continue
        if not any(SAME_LENGTH < (at - end) * inward <= length + POINT_LOAD_MARGIN for at in point_loads):
            return end + inward * length
    return x


def _interpolated(places: Array, values: Array, x: float) -> Array:
    """Values that are (..., station), linearly between the stations beside x."""
    right = min(max(int(np.searchsorted(places, x)), 1), len(places) - 1)
    share = (x - places[right - 1]) / (places[right] - places[right - 1])
    return (1 - share) * values[..., right - 1] + share * values[..., right]


def resistance(
    ultimate: Ultimate, situation: Situation, web: Web, critical: CriticalSection, stirrups: Sequence[TransverseSteel]
) -> ShearResistance:
    """The better of the concrete alone and of the truss, for the member's stirrups or for trial ones.

    For trial areas of the longitudinal bars, pass the web of `section.with_areas(...)`.
    """
    label = "concrete alone" if stirrups else "no stirrups"
    options = [_without_stirrups(ultimate, situation, web, critical, label)]
    if stirrups:
        options.append(_with_stirrups(ultimate, web, critical.demand, stirrups))
    return min(options, key=lambda option: option.utilisation)


def _without_stirrups(
    ultimate: Ultimate, situation: Situation, web: Web, critical: CriticalSection, label: str
) -> ShearResistance:
    """The cracked or the uncracked web, or its struts if they are used more."""
    rules = ultimate.code.shear
    shear, full_shear, compression = critical.demand
    clause, concrete = rules.without_stirrups(web, compression)
    uncracked = _uncracked_resistance(ultimate, situation, web, critical.station)
    if uncracked is not None:
        concrete = uncracked
        label += ", uncracked"
    struts = rules.struts_without_stirrups(web)
    if shear * struts >= full_shear * concrete:
        return ShearResistance(clause=clause, force=shear, resistance=concrete, mode=label)
    return ShearResistance(clause=clause, force=full_shear, resistance=struts, mode="struts")


def _uncracked_resistance(ultimate: Ultimate, situation: Situation, web: Web, station: int) -> float | None:
    """The least I b tau / S over the depth, for a single prestressed span of one concrete where it is uncracked."""
    rules = ultimate.code.shear
    outline = web.outline
    forces = situation.forces
    prestress = situation.prestress
    continuous = any(any(bay.continuous) for bay in ultimate.sections.member.bays)
    if prestress.force[station] <= 0 or continuous or len(situation.sections[station].concretes) > 1:
        return None
    mean_compression = (prestress.force[station] - forces.axial[:, station].max()) / outline.whole.area
    moment = forces.moment[:, station].max() - prestress.primary_moment(station, outline)
    if moment / outline.modulus(BOTTOM) - mean_compression > rules.tensile_strength(web.concrete):
        return None
    duct_loss = web.width - rules.net_width(web)
    resistances = []
    for depth in (outline.centroid, *np.linspace(outline.top, outline.bottom, WEB_STRIPS + 1)[1:-1]):
        compression = mean_compression - moment * (depth - outline.centroid) / outline.inertia
        first_moment = abs(outline.moments(outline.top, depth).first)
        width = max(outline.width(depth) - duct_loss, 0)
        resistances.append(outline.inertia * width / first_moment * rules.uncracked_stress(web.concrete, compression))
    return min(resistances)


def _with_stirrups(
    ultimate: Ultimate, web: Web, forces: ShearDemand, stirrups: Sequence[TransverseSteel]
) -> ShearResistance:
    """The truss at the angle of the struts that suits stirrups and struts best."""
    truss = ultimate.code.shear.with_stirrups(ultimate.criteria, web, stirrups, forces)
    utilisation = np.maximum(forces.shear / truss.ties, forces.full_shear / np.maximum(truss.struts, 1e-9))
    best = int(utilisation.argmin())
    ties = float(truss.ties[best])
    struts = float(truss.struts[best])
    angle = f"cot θ = {truss.cot_theta[best]:.2f}"
    if forces.shear * struts >= forces.full_shear * ties:
        return ShearResistance(clause=truss.clause, force=forces.shear, resistance=ties, mode=f"stirrups, {angle}")
    return ShearResistance(clause=truss.clause, force=forces.full_shear, resistance=struts, mode=f"struts, {angle}")


def _at_station(
    ultimate: Ultimate, situation: Situation, span: SpanStations, station: int, web: Web, cases: Array
) -> Check:
    """The check of one web under the load cases that put its face in tension."""
    critical = demand(ultimate, situation, span.bay, station, web, cases)
    stirrups = transverse_steel_at(ultimate.criteria.stirrups, critical.x)
    governing = resistance(ultimate, situation, web, critical, stirrups)
    full_shear = critical.demand.full_shear
    as_at_station = math.isclose(governing.force, full_shear, rel_tol=TIE)
    x = ultimate.sections.x[station] if as_at_station else critical.x
    return at_most(
        NAME,
        clause=governing.clause,
        where=span.name,
        value=governing.force / 1e3,
        limit=governing.resistance / 1e3,
        unit="kN",
        note=f"x = {x / 1e3:.2f} m, {governing.mode}",
    )


def _in_situation(ultimate: Ultimate, situation: Situation) -> Iterator[Finding]:
    """The worst check of each span."""
    reason = why_no_web(situation.sections)
    if reason:
        yield NotChecked(NAME, reason)
        return
    built = {section for section in situation.sections if section.is_built}
    if not all(section.steel for section in built):
        yield NotChecked(NAME, "where the member has no longitudinal bars")
    webs = {(section, face): Web.of(section, face) for section in built for face in FACES}
    for span in ultimate.sections.spans():
        checks = []
        for station in span.stations:
            for face, cases in faces_in_tension(situation.forces, station):
                web = webs.get((situation.sections[station], face))
                if web is not None:
                    checks.append(_at_station(ultimate, situation, span, station, web, cases))
        yield from worst(checks)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each span, and one for the construction."""
    ultimate = analyses.ultimate
    if ultimate.actions.model.analysis.second_order:
        yield NotChecked(NAME, FIRST_ORDER)
    else:
        yield from ultimate.in_every_situation(_in_situation)
