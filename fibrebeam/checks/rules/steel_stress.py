"""The stress of bars, prestressing steel and steel sections in service."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.records import SteelStressLimit
from fibrebeam.checks.combinations.service import Service, ServiceState
from fibrebeam.checks.design_sections import DesignSections
from fibrebeam.checks.report import Check, Finding, NotChecked, at_most, worst
from fibrebeam.checks.rules.edge_stress import EITHER, TENSION, edge_stresses
from fibrebeam.checks.strengths import steel_grade
from fibrebeam.materials.steel.grades import Grade
from fibrebeam.model.schema.entries import Part, Tendon

NAME = "steel stress"
YIELDING = 1 - 1e-6  # of fy: the stress from which a steel section yields, but for rounding
JUST_FAILING = 1.001  # of fy: the least value that is reported for a section that yields


def _states(service: Service, limit: SteelStressLimit) -> list[ServiceState]:
    """The states in which a limit holds."""
    return [state for state in service.under(limit.combination) if state.final or not limit.after_losses]


def _against(
    service: Service, sections: DesignSections, part: str, limit: SteelStressLimit, sign: int = TENSION
) -> Iterator[Check]:
    """The worst of a part's edge stresses against one limit."""
    return worst(
        at_most(
            NAME,
            clause=limit.clause,
            where=part,
            value=stress.size,
            limit=limit.stress,
            unit="MPa",
            note=f"{limit.note}, {stress.note}",
        )
        for stress in edge_stresses(sections, part, _states(service, limit), sign)
    )


def _of_prestressing_steel(
    service: Service, sections: DesignSections, owner: Part | Tendon, grade: Grade
) -> Iterator[Finding]:
    """At the jack, and in the member."""
    name = owner.name
    if grade.ft is None:
        yield NotChecked(NAME, f"the limits for '{name}' need the tensile strength; give its steel a class or `ft`")
        return
    rules = service.actions.code.stresses
    jacked = owner.force / owner.area if isinstance(owner, Tendon) else owner.prestress or 0
    clause, allowed = rules.at_jack(fpk=grade.ft, fp01k=grade.fy)
    yield at_most(NAME, clause=clause, where=name, value=jacked, limit=allowed, unit="MPa", note="at the jack")
    for limit in rules.prestressing_steel(fpk=grade.ft, fp01k=grade.fy):
        yield from _against(service, sections, name, limit)


def _of_steel_section(service: Service, sections: DesignSections, name: str, grade: Grade) -> Iterator[Check]:
    """Once the steel yields its stress says no more, so the strain takes over."""
    limit = service.actions.code.stresses.steel_section(grade)
    for check in _against(service, sections, name, limit, EITHER):
        if check.value / grade.fy < YIELDING:
            yield check
            continue
        parts = [state.result.parts[name] for state in _states(service, limit) if name in state.result.parts]
        strain = np.nanmax(np.abs([(part.top_strain, part.bottom_strain) for part in parts]))
        stress = max(grade.E * strain, check.value, JUST_FAILING * grade.fy)
        note = "yields; the value is E times the strain"
        yield at_most(NAME, clause=limit.clause, where=name, value=stress, limit=limit.stress, unit="MPa", note=note)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each layer of bars, tendon or steel section, and each of the code's limits."""
    service = analyses.service
    sections = analyses.service_sections
    member = analyses.actions.member
    for owner in member.owners:
        material = member.materials[owner.material]
        solid = isinstance(owner, Part) and owner.bars is None
        if solid and not material.is_metal:
            continue
        grade = steel_grade(material)
        if grade is None:
            yield NotChecked(NAME, f"the material '{owner.material}' is no steel with a yield strength")
        elif solid:
            yield from _of_steel_section(service, sections, owner.name, grade)
        elif isinstance(owner, Tendon) or owner.prestress:
            yield from _of_prestressing_steel(service, sections, owner, grade)
        else:
            yield from _against(service, sections, owner.name, analyses.actions.code.stresses.bars(grade))
