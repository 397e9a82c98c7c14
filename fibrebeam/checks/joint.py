"""Shear in the joint between concretes that were cast at different times."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fibrebeam.checks.cuts import Cut
from fibrebeam.checks.report import Check, Finding, NotChecked, at_most, worst
from fibrebeam.checks.shear import Web, faces_in_tension, unfit_for_shear
from fibrebeam.checks.ultimate import Ultimate
from fibrebeam.model.bodies import edges_of
from fibrebeam.model.member import Member
from fibrebeam.model.segments import TOUCH
from fibrebeam.standards import din1045_1, en1992_2004
from fibrebeam.standards.en1992_2004 import fctk_05

NAME = "joint shear"


def _pour(member: Member, part: int) -> tuple[int, float]:
    return member.timeline.during(member.model.parts[part]).start, member.cast(part)


def contact_width(member: Member, cut: Cut) -> float:
    """Of the narrowest joint between a pour and those before it, seen from above; 0 if there is none."""
    solids = [solid for solid in cut.section.solids if solid.part in (*cut.concretes, *cut.other_solids)]
    solids = [solid for solid in solids if not member.material_of(solid.part).is_metal]
    widths: dict[tuple[int, float], float] = {}
    for late in solids:
        pour = _pour(member, late.part)
        for early in (solid for solid in solids if _pour(member, solid.part) < pour):
            strip = late.shape.buffer(TOUCH, join_style="mitre").intersection(early.shape)
            if strip.area > 0:
                edges = edges_of(strip)
                widths[pour] = widths.get(pour, 0) + float(np.abs(edges[:, 2] - edges[:, 0]).sum()) / 2
    return min((round(width, 1) for width in widths.values() if width > 1), default=0.0)


def _at_station(ultimate: Ultimate, where: str, at: int, web: Web, width: float, shear: float) -> Check:
    criteria, concrete = ultimate.criteria, web.concrete
    steel = [
        (own.area_per_length / width * own.fy / criteria.gamma_s, own.angle)
        for own in ultimate.stirrups_at(criteria.joint_steel, ultimate.survey.near[at])
    ]
    surface, fctk = criteria.joint_surface, fctk_05(fctm=concrete.fctm)
    if criteria.code == "DIN":
        clause, fctd = "DIN 1045-1 10.3.6", fctk / (din1045_1.PLAIN_GAMMA * concrete.gamma / criteria.gamma_c)
        resistance = din1045_1.joint_resistance(surface, fcd=concrete.fcd, fctd=fctd, steel=steel, eta_1=concrete.eta_1)
    else:
        clause, fctd = "EN 1992-1-1 6.2.5", fctk / concrete.gamma
        resistance = en1992_2004.joint_resistance(
            surface, fck=concrete.fck, fcd=concrete.fcd, fctd=fctd, steel=steel, eta_1=concrete.eta_1
        )
    note = f"{ultimate.survey.place(at)}, {surface}, {width:g} mm wide" + ("" if steel else ", no steel")
    return at_most(NAME, clause, where, shear / (web.lever(criteria.code) * width), resistance, "MPa", note)


def joint_shear(ultimate: Ultimate) -> Iterator[Finding]:
    """The whole design shear passes through the joint: beta = 1 in EN 1992-1-1 (6.24)."""
    survey, criteria = ultimate.survey, ultimate.criteria
    cuts = survey.cuts()
    widths = {section: contact_width(survey.member, cut) for section, cut in {cut.section: cut for cut in cuts}.items()}
    if not any(widths.values()):
        if criteria.model_fields_set & {"joint_surface", "joint_width", "joint_steel"}:
            yield NotChecked(NAME, "no concrete rests on an earlier one; give the topping its own `cast` and `stage`")
        return
    if reason := unfit_for_shear(cuts):
        yield NotChecked(NAME, reason)
        return
    if not all(cut.steel for cut in cuts):
        yield NotChecked(NAME, "where the member has no longitudinal bars")
    for where, stations in survey.spans():
        found = []
        for at in (at for at in stations if widths[cuts[at].section]):
            width = criteria.joint_width or widths[cuts[at].section]
            for face, rows in faces_in_tension(ultimate.finished, at):
                if web := Web.of(cuts[at], face):
                    shear = float(np.abs(ultimate.forces.shear[rows, at]).max())
                    found.append(_at_station(ultimate, where, at, web, width, shear))
        yield from worst(found)
