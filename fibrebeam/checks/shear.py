"""Shear resistance of a concrete web, with and without stirrups."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fibrebeam.arrays import Array
from fibrebeam.checks.cuts import BOTTOM, FACES, TOP, Cut, Outline, Steel
from fibrebeam.checks.report import Check, Finding, NotChecked, at_least, at_most, worst
from fibrebeam.checks.strengths import Concrete
from fibrebeam.checks.ultimate import FIRST_ORDER, Situation, Ultimate
from fibrebeam.model.criteria import Stirrups
from fibrebeam.model.widths import Bay
from fibrebeam.standards import din1045_1, en1992_2004
from fibrebeam.standards.en1992_2004 import fctk_05

NAME = "shear"


@dataclass(frozen=True)
class Web:
    """A section as the shear formulas see it, with one face in tension."""

    outline: Outline
    concrete: Concrete
    steel: tuple[Steel, ...]
    depth: float
    width: float
    bonded_area: float
    cover: float  # of the bars at the compressed face

    @classmethod
    def of(cls, cut: Cut, face: int) -> Web | None:
        """A face with no bars takes the depth of the other, and a steel ratio of 0. None if neither has any."""
        outline = cut.outline
        assert outline is not None
        side = face if cut.tension_steel(face) else -face
        if (depth := cut.effective_depth(side)) is None:
            return None
        compressed = outline.edge(-side)
        width = outline.narrowest(compressed + side * 0.1 * depth, compressed + side * depth)
        area = sum(own.area for own in cut.tension_steel(face) if own.bonded)
        covers = [abs(own.depth - compressed) - (own.diameter or 0) / 2 for own in cut.tension_steel(-side)]
        return cls(outline, cut.weakest, cut.steel, depth, width, area, min(covers, default=outline.height - depth))

    def lever(self, code: str) -> float:
        return din1045_1.lever_arm(depth=self.depth, cover=self.cover) if code == "DIN" else 0.9 * self.depth

    def net_width(self, code: str) -> float:
        grouted, open_ = (sum(own.duct for own in self.steel if own.bonded == bonded) for bonded in (True, False))
        if code == "DIN":
            loss = din1045_1.duct_loss(
                grouted=grouted, open_=open_, width=self.width, brittle_concrete=self.concrete.brittle
            )
        else:
            loss = en1992_2004.duct_loss(grouted=grouted, open_=open_, width=self.width)
        return max(self.width - loss, 0)


def unfit_for_shear(cuts: list[Cut]) -> str | None:
    if any(cut.other_solids for cut in cuts):
        return "the rules are for members of concrete and bars alone; check a steel web to EN 1993-1-1 or EN 1994-1-1"
    if any(own.grade is None for cut in cuts for own in cut.steel):
        return "the formulas hold only with longitudinal bars of steel"
    return None


def _plain_resistance(code: str, web: Web, compression: float) -> float:
    concrete = web.concrete
    shared = {"fck": concrete.fck, "depth": web.depth, "compression": compression, "gamma": concrete.gamma}
    shared |= {"ratio": web.bonded_area / max(web.width * web.depth, 1e-9), "eta_1": concrete.eta_1}
    if code == "DIN":
        return din1045_1.concrete_shear_stress(**shared) * web.width * web.depth
    return en1992_2004.concrete_shear_stress(**shared, fcd=concrete.fcd) * web.width * web.depth


def _strut_strength(code: str, concrete: Concrete, compression: float) -> float:
    if code == "DIN":
        return din1045_1.strut_efficiency(eta_1=concrete.eta_1) * concrete.fcd
    efficiency = en1992_2004.strut_efficiency(fck=concrete.fck, eta_1=concrete.eta_1)
    return en1992_2004.chord_factor(compression=compression, fcd=concrete.fcd) * efficiency * concrete.fcd


def _uncracked_resistance(ultimate: Ultimate, situation: Situation, web: Web, station: int) -> float | None:
    """For a single prestressed span, where the design moment leaves it uncracked. Tested at nine depths."""
    outline, concrete, prestress = web.outline, web.concrete, situation.prestress
    force, code = prestress.force[station], ultimate.criteria.code
    if force <= 0 or any(any(bay.continuous) for bay in ultimate.survey.member.bays):
        return None
    fctd = fctk_05(fctm=concrete.fctm) / concrete.gamma
    if code == "DIN":
        fctd = min(fctk_05(fctm=concrete.fctm), 2.7) / din1045_1.PLAIN_GAMMA
    compression = (force - situation.forces.axial[:, station].max()) / outline.area
    moment = situation.forces.moment[:, station].max() - (prestress.moment[station] - force * outline.centroid)
    if moment / outline.modulus(BOTTOM) - compression > fctd or len(situation.cuts[station].concretes) > 1:
        return None
    found, ducts = [], web.width - web.net_width(code)
    for depth in (outline.centroid, *np.linspace(outline.top, outline.bottom, 10)[1:-1]):
        stress = compression - moment * (depth - outline.centroid) / outline.inertia
        first = abs(outline.moments(outline.top, depth)[1])
        width = max(outline.width(depth) - ducts, 0)
        found.append(outline.inertia * width / first * en1992_2004.web_shear_stress(fctd=fctd, compression=stress))
    return min(found)


def _without_stirrups(
    ultimate: Ultimate, situation: Situation, web: Web, station: int, compression: float, shear: float, full: float
) -> tuple[str, float, float, str]:
    """Clause, force, resistance and what governs. `full` is the force with no relief near a support."""
    code = ultimate.criteria.code
    clause = "DIN 1045-1 10.3.3" if code == "DIN" else "EN 1992-1-1 6.2.2"
    resistance, told = _plain_resistance(code, web, compression), "no stirrups"
    if (uncracked := _uncracked_resistance(ultimate, situation, web, station)) is not None:
        resistance, told = uncracked, "no stirrups, uncracked"
    struts = 0.5 * web.net_width(code) * web.depth * _strut_strength("EC2", web.concrete, 0)  # EN 1992-1-1 (6.5)
    return (
        (clause, shear, resistance, told) if shear * struts >= full * resistance else (clause, full, struts, "struts")
    )


def _with_stirrups(
    ultimate: Ultimate, web: Web, stirrups: list[Stirrups], compression: float, shear: float, full: float
) -> tuple[str, float, float, str]:
    """As `_without_stirrups`, for the angle of the struts that suits stirrups and struts best."""
    code, concrete = ultimate.criteria.code, web.concrete
    lever, clause, flattest = web.lever(code), "EN 1992-1-1 6.2.3", en1992_2004.FLATTEST_STRUT
    if code == "DIN":
        clause, stress = "DIN 1045-1 10.3.4", shear / max(web.width * lever, 1e-9)
        flattest = din1045_1.flattest_strut(
            stress=stress, fck=concrete.fck, fcd=concrete.fcd, compression=compression, eta_1=concrete.eta_1
        )
    cot = np.linspace(min(en1992_2004.STEEPEST_STRUT, flattest), flattest, 301)
    ties = np.zeros_like(cot)
    for own in stirrups:
        force = own.area_per_length * own.fy / ultimate.criteria.gamma_s
        ties += en1992_2004.stirrup_resistance(cot, force_per_length=force, lever=lever, angle=own.angle)
    strength, angle = _strut_strength(code, concrete, compression), max(own.angle for own in stirrups)
    struts = en1992_2004.strut_resistance(cot, strength=strength, width=web.net_width(code), lever=lever, angle=angle)
    best = int(np.maximum(shear / ties, full / np.maximum(struts, 1e-9)).argmin())
    if shear * struts[best] >= full * ties[best]:
        return clause, shear, float(ties[best]), f"stirrups, cot θ = {cot[best]:.2f}"
    return clause, full, float(struts[best]), f"struts, cot θ = {cot[best]:.2f}"


def _critical_place(ultimate: Ultimate, situation: Situation, bay: Bay, x: float, depth: float) -> float:
    """Loads within d of a support go straight into it, EN 1992-1-1 6.2.1 (8), unless a point load lies there."""
    if not situation.supported or bay.length < 4 * depth:
        return x
    points = [load.at for load in ultimate.actions.model.loads if load.point is not None and load.at is not None]
    for end, inward, free in zip((bay.start, bay.end), (1, -1), bay.free, strict=True):
        if not free and abs(x - end) < depth and not any(0 < (at - end) * inward <= depth + 1 for at in points):
            return end + inward * depth
    return x


def faces_in_tension(situation: Situation, station: int) -> Iterator[tuple[int, Array]]:
    """Each face with the combinations that put it in tension. Where the moment is nil, the element's middle decides."""
    moments = situation.forces.moment
    moment = moments[:, station] + 1e-3 * moments[:, station // 3 * 3 + 1]
    for face in FACES:
        if (rows := face * moment + 1e-9 * face > 0).any():
            yield face, rows


def _between_stations(near: Array, rows: Array, x: float) -> Array:
    right = min(max(int(np.searchsorted(near, x)), 1), len(near) - 1)
    share = (x - near[right - 1]) / (near[right] - near[right - 1])
    return (1 - share) * rows[..., right - 1] + share * rows[..., right]


def _at_station(
    ultimate: Ultimate, situation: Situation, where: str, bay: Bay, at: int, web: Web, rows: Array
) -> Check:
    survey, forces, prestress = ultimate.survey, situation.forces, situation.prestress
    place = _critical_place(ultimate, situation, bay, survey.near[at], web.depth)
    full = shear = float(np.abs(forces.shear[rows, at] - prestress.shear[at]).max())
    last = at  # the last station before that place: its prestress counts, as strands build up theirs
    if place != survey.near[at]:
        carried = _between_stations(survey.near, prestress.shear, place)
        shear = float(np.abs(_between_stations(survey.near, forces.shear, place)[rows] - carried).max())
        last = int(np.searchsorted(survey.near, place)) - int(place > survey.near[at])
    compression = (prestress.force[last] - forces.axial[rows, at].max()) / web.outline.area
    options = [_without_stirrups(ultimate, situation, web, last, compression, shear, full)]
    if stirrups := ultimate.stirrups_at(ultimate.criteria.stirrups, place):
        options.append(_with_stirrups(ultimate, web, stirrups, compression, shear, full))
    clause, force, resistance, told = min(options, key=lambda own: own[1] / own[2] if own[2] else math.inf)
    told = told.replace("no stirrups", "concrete alone") if stirrups else told
    x = survey.x[at] if force == full else place
    return at_most(NAME, clause, where, force / 1e3, resistance / 1e3, "kN", f"x = {x / 1e3:.2f} m, {told}")


def _in_situation(ultimate: Ultimate, situation: Situation) -> Iterator[Finding]:
    if reason := unfit_for_shear(situation.cuts):
        yield NotChecked(NAME, reason)
        return
    if not all(cut.steel for cut in situation.cuts):
        yield NotChecked(NAME, "where the member has no longitudinal bars")
    webs = {(cut, face): Web.of(cut, face) for cut in set(situation.cuts) for face in FACES}
    for bay, (where, stations) in zip(ultimate.survey.member.bays, ultimate.survey.spans(), strict=True):
        yield from worst(
            _at_station(ultimate, situation, where, bay, at, web, rows)
            for at in stations
            for face, rows in faces_in_tension(situation, at)
            if (web := webs[situation.cuts[at], face])
        )


def shear(ultimate: Ultimate) -> Iterator[Finding]:
    if ultimate.actions.model.analysis.second_order:
        yield NotChecked(NAME, FIRST_ORDER)
    else:
        yield from ultimate.in_every_situation(lambda situation: _in_situation(ultimate, situation))


def _detailing(code: str, web: Web, own: list[Stirrups], where: str, note: str) -> Iterator[Check]:
    fyk, concrete = min((each.fy for each in own), default=500.0), web.concrete
    area = sum(each.area_per_length / math.sin(math.radians(each.angle)) for each in own)
    clause, ratio = "EN 1992-1-1 9.2.2(5)", en1992_2004.minimum_stirrup_ratio(fck=concrete.fck, fyk=fyk)
    if code == "DIN":
        clause, ratio = "DIN 1045-1 13.2.3(5)", din1045_1.minimum_stirrup_ratio(fctm=concrete.fctm, fyk=fyk)
    yield at_least("stirrups", clause, where, 1e3 * area, 1e3 * ratio * web.width, "mm²/m", f"least area, {note}")
    if own:
        closest = min(own, key=lambda each: each.spacing)
        limit = en1992_2004.largest_stirrup_spacing(depth=web.depth, angle=closest.angle)
        yield at_most("stirrups", "EN 1992-1-1 9.2.2(6)", where, closest.spacing, limit, "mm", f"spacing, {note}")


def stirrups(ultimate: Ultimate) -> Iterator[Finding]:
    """Their least area and greatest spacing. A length with none passes only where the web is wider than deep."""
    survey, cuts, criteria = ultimate.survey, ultimate.survey.cuts(), ultimate.criteria
    if unfit_for_shear(cuts):
        return
    if not criteria.stirrups:
        yield NotChecked("stirrups", "none are given under [checks]; a beam needs a least amount, a slab does not")
        return
    sagging = ultimate.forces.tension(BOTTOM) >= ultimate.forces.tension(TOP)
    for bay, (where, stations) in zip(survey.member.bays, survey.spans(), strict=True):
        found: list[Check] = []
        for at in stations[1::3]:
            web = Web.of(cuts[at], BOTTOM if sagging[at] else TOP)
            own = ultimate.stirrups_at(criteria.stirrups, survey.x[at])
            inside = web and min(survey.x[at] - bay.start, bay.end - survey.x[at]) > web.depth / 2
            if web and (own or (inside and web.width < web.outline.height)):
                found += _detailing(criteria.code, web, own, where, survey.place(at))
        for unit in ("mm²/m", "mm"):
            yield from worst(check for check in found if check.unit == unit)
