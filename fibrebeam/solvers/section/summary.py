"""Everything about a section at once, with what it assumes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fibrebeam.common.errors import ModelError, collect_warnings, warn
from fibrebeam.results.section import SectionSummary
from fibrebeam.solvers.section.cut import Cut, argument
from fibrebeam.solvers.section.strain_limits import BLOCK
from fibrebeam.units import split_quantity

if TYPE_CHECKING:
    from fibrebeam.solvers.section.section import Section

SIDES = {"sagging": False, "hogging": True}
SUSPECT = 1e4  # a bare force or moment below this was most likely meant in kN or kNm


def _force(name: str, typed: float | str, kind: str, units: tuple[str, str]) -> float:
    value = argument(name, typed, kind)
    if 0 < abs(value) < SUSPECT and not (isinstance(typed, str) and split_quantity(typed)[1]):
        warn(f'a bare {name} of {value:g} is in {units[0]}; write "{value:g} {units[1]}" if that is meant')
    return value


def _assumptions(cut: Cut) -> list[str]:
    member, model = cut.member, cut.member.model
    concretes = [own.behaviour.properties for own in member.materials.values() if own.behaviour]
    told = [f"Moments are about a depth of {member.axis:.1f} mm; tension and sagging are positive."]
    if values := sorted({own.values for own in concretes if own}):
        when = f"at {cut.age or 28:g} days" if cut.day is None else f"on day {cut.day:g}"
        cure = "" if values == ["design"] else ' For a design resistance, give the materials values = "design".'
        told.append(f"The concrete has {' and '.join(values)} values {when}, with no creep or shrinkage.{cure}")
    if any(0 < member.timeline.during(part).start <= cut.stage for part in model.parts):
        told.append("All parts start free of stress; what the stages lock in is left out.")
    if model.tendons or any(part.prestress for part in model.parts):
        lost = f"has lost {cut.losses:.0%} with time" if cut.losses else "has no losses with time; give `losses`"
        told.append(f"The prestress {lost}. An unbonded tendon gains no force.")
    if member.layers.outer is not None:
        told.append("Hauf's widths are meant for deflections; a design resistance needs the code's width.")
    return told


def summary_of(section: Section, cut: Cut, moment: float | str | None, axial: float | str) -> SectionSummary:
    resistances, curves, interaction, stresses, status, messages = {}, {}, None, None, "completed", []
    behaviours = [own.behaviour for own in cut.member.materials.values() if own.behaviour]
    has_curves = all(own.compression.law.name != BLOCK for own in behaviours)
    with collect_warnings() as warnings:
        of_members = ("self-weight", "support", "span")
        warnings += [own for own in cut.member.warnings if not any(word in own for word in of_members)]
        if 0 < cut.x < 0.002 * cut.member.length:
            warn(f'the section is {cut.x:g} mm from the left end; write "{cut.x:g} m" if metres are meant')
        axial = _force("axial", axial, "force", ("N", "kN"))
        moment = None if moment is None else _force("moment", moment, "moment", ("N mm", "kNm"))
        cracking = {side: section.cracking_moment(axial, hogging=hogging) for side, hogging in SIDES.items()}
        try:
            interaction = section.interaction()
            for side, hogging in SIDES.items():
                resistances[side] = section.resistance(axial, hogging=hogging)
                if has_curves:
                    curves[side] = section.moment_curvature(axial, hogging=hogging)
        except ModelError as error:
            if error.problems[0].place not in (("axial",), ("materials",)):
                raise
            status = "capacity-reached" if error.problems[0].place == ("axial",) else status
            messages.append(error.problems[0].message)
        try:
            stresses = None if moment is None or status != "completed" else section.stresses(moment, axial)
        except ModelError as error:
            status = "capacity-reached"
            messages.append(error.problems[0].message)
    return SectionSummary(
        section.model.title,
        section.x,
        section.axis,
        axial,
        status,
        "; ".join(messages),
        section.properties(),
        cracking,
        resistances,
        curves,
        interaction,
        stresses,
        _assumptions(cut),
        warnings,
    )
