"""Shear in the joint between concretes that were cast at different times.

The demand is `demand`, and the resistance is `code.joint.resistance`, which takes trial steel.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.combinations.ultimate import Ultimate
from fibrebeam.checks.design_sections import DesignSection
from fibrebeam.checks.report import Check, Finding, NotChecked, at_most, worst
from fibrebeam.checks.web import Web, faces_in_tension, transverse_steel_at, why_no_web
from fibrebeam.common.arrays import Array
from fibrebeam.model.member.bodies import edges_of
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import TOUCH

NAME = "joint shear"
NARROWEST_JOINT = 1  # mm: parts that meet over less lie side by side


def contact_width(member: Member, section: DesignSection) -> float:
    """Of the narrowest joint between a pour and those before it, seen from above, in mm; 0 if there is none."""
    acting = (*section.concretes, *section.other_solids)
    solids = [
        solid
        for solid in section.geometry.solids
        if solid.part in acting and not member.material_of(solid.part).is_metal
    ]
    widths: dict[tuple[int, float], float] = {}
    for late in solids:
        pour = _pour(member, late.part)
        for early in (solid for solid in solids if _pour(member, solid.part) < pour):
            strip = late.shape.buffer(TOUCH, join_style="mitre").intersection(early.shape)
            if strip.area > 0:
                edges = edges_of(strip)
                there_and_back = float(np.abs(edges[:, 2] - edges[:, 0]).sum())
                widths[pour] = widths.get(pour, 0) + there_and_back / 2
    return min((round(width, 1) for width in widths.values() if width > NARROWEST_JOINT), default=0.0)


def _pour(member: Member, part: int) -> tuple[int, float]:
    """What orders the parts in time: the first stage, and then the day of casting."""
    return member.timeline.during(member.model.parts[part]).start, member.casting_day(part)


def demand(ultimate: Ultimate, station: int, web: Web, cases: Array, width: float) -> float:
    """V_Ed / (z b) in MPa, for a mask of load cases. All shear passes the joint: beta = 1 in EN 1992-1-1 (6.24)."""
    shear = float(np.abs(ultimate.forces.shear[cases, station]).max())
    return shear / (ultimate.code.shear.lever_arm(web) * width)


def _at_station(ultimate: Ultimate, where: str, station: int, width: float) -> Iterator[Check]:
    """A check for each face that is in tension in some load case."""
    criteria = ultimate.criteria
    steel = transverse_steel_at(criteria.joint_steel, ultimate.sections.near[station])
    note = f"{ultimate.sections.place(station)}, {criteria.joint_surface}, {width:g} mm wide"
    if not steel:
        note += ", no steel"
    for face, cases in faces_in_tension(ultimate.forces, station):
        web = Web.of(ultimate.finished.sections[station], face)
        if web is not None:
            stress = demand(ultimate, station, web, cases, width)
            clause, resistance = ultimate.code.joint.resistance(criteria, web.concrete, steel, width)
            yield at_most(NAME, clause=clause, where=where, value=stress, limit=resistance, unit="MPa", note=note)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each span that has such a joint."""
    ultimate = analyses.ultimate
    member = ultimate.sections.member
    sections = ultimate.finished.sections
    by_geometry = {section.geometry: section for section in sections}
    widths = {geometry: contact_width(member, section) for geometry, section in by_geometry.items()}
    if not any(widths.values()):
        if ultimate.actions.typed_keys & {"joint_surface", "joint_width", "joint_steel"}:
            yield NotChecked(NAME, "no concrete rests on an earlier one; give the topping its own `cast` and `stage`")
        return
    reason = why_no_web(sections)
    if reason:
        yield NotChecked(NAME, reason)
        return
    if not all(section.steel for section in sections):
        yield NotChecked(NAME, "where the member has no longitudinal bars")
    for span in ultimate.sections.spans():
        checks: list[Check] = []
        for station in span.stations:
            contact = widths[sections[station].geometry]
            if contact:
                checks += _at_station(ultimate, span.name, station, ultimate.criteria.joint_width or contact)
        yield from worst(checks)
