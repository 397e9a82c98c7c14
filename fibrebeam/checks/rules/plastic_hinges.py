"""What the checks of ductility, redistribution and rotation share: sections at their bending resistance."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fibrebeam.checks.codes.records import HingeSection
from fibrebeam.checks.combinations.forces import YieldingSupport
from fibrebeam.checks.combinations.ultimate import Ultimate
from fibrebeam.checks.design_sections import SteelLayer, support_name
from fibrebeam.checks.outline import TOP
from fibrebeam.checks.report import NotChecked
from fibrebeam.checks.strengths import TrialAreas
from fibrebeam.common.rounding import first_greatest

THINNEST_COMPRESSION = 1e-3  # mm, so that a curvature stays finite


class SupportHinge(NamedTuple):
    """The hinge over a support whose moment was lowered."""

    name: str
    support: YieldingSupport
    hinge: HingeSection


def plastic_hinge(
    ultimate: Ultimate, station: int, face: int, trial_areas: TrialAreas | None = None
) -> HingeSection | None:
    """The finished section under its greatest compression; None without steel at that face, or without resistance."""
    section = ultimate.finished.sections[station].with_areas(trial_areas)
    axial = ultimate.forces.axial[:, station].min()
    state = ultimate.failure_state(ultimate.finished, station, face, axial, trial_areas)
    depth = section.effective_depth(face)
    if state is None or state.compression_depth is None or depth is None:
        return None
    steel = section.tension_steel(face)
    tendons = {tendon.name for tendon in ultimate.actions.model.tendons}
    return HingeSection(
        compression_depth=max(state.compression_depth, THINNEST_COMPRESSION),
        depth=depth,
        concrete=section.concrete_at(-face),
        steel=steel[first_greatest([face * layer.depth for layer in steel])],
        ductile=all(_is_ductile(layer, tendons) for layer in steel),
    )


def _is_ductile(layer: SteelLayer, tendons: set[str]) -> bool:
    """Class B or C, or post-tensioned. Steel with no class counts as class A."""
    return layer.name in tendons or (layer.grade is not None and layer.grade.kind in ("B", "C"))


def why_no_hinges(ultimate: Ultimate) -> str | None:
    """Why the rules on plastic hinges do not hold for the member, if that is so."""
    reason = ultimate.why_no_resistance()
    if reason is None and any(section.other_solids for section in ultimate.finished.sections):
        return "the rules are for concrete members; classify the steel section"
    return reason


def support_hinges(ultimate: Ultimate, check_name: str) -> Iterator[SupportHinge | NotChecked]:
    """At each support that sheds moment, the side with the deeper compression zone; nothing without redistribution."""
    if ultimate.criteria.redistribution == 1:
        return
    if not ultimate.yielding:
        yield NotChecked(check_name, "no support's moment can be lowered, so none was redistributed")
        return
    reason = why_no_hinges(ultimate)
    if reason:
        yield NotChecked(check_name, reason)
        return
    for support in ultimate.yielding:
        name = support_name(ultimate.sections.member, support.end)
        sides = [plastic_hinge(ultimate, station, TOP) for station in support.stations]
        hinges = [hinge for hinge in sides if hinge is not None]
        if hinges:
            deepest = hinges[first_greatest([hinge.depth_ratio for hinge in hinges])]
            yield SupportHinge(name=name, support=support, hinge=deepest)
        else:
            yield NotChecked(check_name, f"{name} has no top bars")
