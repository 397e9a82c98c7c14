"""The compression of each concrete part in service."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.records import ConcreteStressLimit
from fibrebeam.checks.combinations.service import Service
from fibrebeam.checks.design_sections import DesignSections
from fibrebeam.checks.report import Check, Finding, NotChecked, at_most, worst
from fibrebeam.checks.rules.edge_stress import COMPRESSION, edge_stresses
from fibrebeam.checks.strengths import design_concrete

NAME = "concrete stress"


def _in_each_state(
    service: Service, sections: DesignSections, index: int, limit: ConcreteStressLimit
) -> Iterator[Check]:
    """One limit on the part of this index."""
    name = sections.member.model.parts[index].name
    concrete = design_concrete(sections.member, service.actions, index)
    states = service.under(limit.combination, finished=not limit.from_casting)
    for stress in edge_stresses(sections, name, states, COMPRESSION):
        if limit.from_casting:
            concrete = design_concrete(sections.member, service.actions, index, stress.day)
        yield at_most(
            NAME,
            clause=limit.clause,
            where=name,
            value=stress.size,
            limit=limit.share * concrete.fck,
            unit="MPa",
            note=f"{limit.note}, {stress.note}",
        )


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each concrete part and each of the code's limits."""
    service = analyses.service
    sections = analyses.service_sections
    actions = analyses.actions
    for index, part in enumerate(sections.member.model.parts):
        material = sections.member.material_of(index)
        if material.is_concrete:
            for limit in actions.code.stresses.concrete(actions.criteria.exposure, prestressed=actions.prestressed):
                yield from worst(_in_each_state(service, sections, index, limit))
        elif part.bars is None and not material.is_metal:
            yield NotChecked(NAME, f"the material '{part.material}' has no strength class")
