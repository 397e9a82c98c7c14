"""Ductility: the depth of the compression zone at the bending resistance.

The demand is x / d of `plastic_hinge`, which takes trial areas.
"""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.records import CitedValue, HingeSection
from fibrebeam.checks.combinations.ultimate import Ultimate
from fibrebeam.checks.report import Check, Finding, NotChecked, at_most, worst
from fibrebeam.checks.rules.plastic_hinges import plastic_hinge, why_no_hinges
from fibrebeam.model.member.member import Member

NAME = "ductility"
# Where the code sets no limit, the steel must yield before the concrete crushes.
USUAL_GAMMA_S = 1.15  # assumed for the yield strain of bars
PRESTRESS_GAIN = 0.002  # assumed: the strain that prestressed steel must gain to yield


def balanced_depth_ratio(hinge: HingeSection) -> float:
    """The x / d at which the outermost steel yields just as the concrete crushes."""
    steel = hinge.steel
    assert steel.grade is not None
    yield_strain = PRESTRESS_GAIN if steel.prestressed else steel.grade.fy / steel.modulus / USUAL_GAMMA_S
    crushing_strain = hinge.concrete.crushing_strain
    return crushing_strain / (crushing_strain + yield_strain)


def _is_continuous(member: Member) -> bool:
    """Whether the member has a support moment that statics alone does not dictate."""
    spans = [bay for bay in member.bays if not bay.cantilever]
    clamped = any(support.clamps for _, support in member.supports)
    return any(any(bay.continuous) for bay in spans) and (len(spans) > 1 or clamped)


def _row(ultimate: Ultimate, hinge: HingeSection, where: str, station: int, *, continuous: bool) -> Check:
    """The check of the hinge at a station."""
    note = f"x/d at {ultimate.sections.x[station] / 1e3:.2f} m"
    deepest = ultimate.code.ductility.deepest_compression(hinge, continuous=continuous)
    if deepest is None:
        deepest = CitedValue("good practice", balanced_depth_ratio(hinge))
        note += ", steel yields"
    clause, limit = deepest
    return at_most(NAME, clause=clause, where=where, value=hinge.depth_ratio, limit=limit, unit="", note=note)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each zone in tension, at its greatest moment."""
    ultimate = analyses.ultimate
    reason = why_no_hinges(ultimate)
    if reason:
        yield NotChecked(NAME, reason)
        return
    continuous = _is_continuous(ultimate.sections.member)
    for zone in ultimate.loaded_zones():
        hinges = {station: plastic_hinge(ultimate, station, zone.face) for station in zone.peaks}
        if None in hinges.values():
            yield NotChecked(NAME, f"{zone.name} has no bars at the face in tension, or no bending resistance")
        yield from worst(
            _row(ultimate, hinge, zone.name, station, continuous=continuous)
            for station, hinge in hinges.items()
            if hinge is not None
        )
