"""Decompression: whether bonded prestress stays in compressed concrete."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.design_sections import DesignSection, DesignSections, SteelLayer
from fibrebeam.checks.report import Check, Finding, NotChecked
from fibrebeam.common.rounding import exceeds, first_greatest, without_noise
from fibrebeam.model.member.member import Member
from fibrebeam.results import StageResult

NAME = "decompression"


class StressAtSteel(NamedTuple):
    """The greatest stress of the concrete around prestressed steel, in MPa and tension positive."""

    stress: float
    fctm: float  # of that concrete
    station: int


def demand(
    sections: DesignSections, section: DesignSection, station: int, results: list[StageResult], cover: float
) -> Iterator[StressAtSteel]:
    """For each layer of bonded prestress and each state: the stress within `cover` mm of the steel, in its part."""
    member = sections.member
    for layer in section.steel:
        if not (layer.prestressed and layer.bonded):
            continue
        host = section.geometry.host(layer.depth, member)
        if host not in section.concretes or section.outline is None:
            continue
        if not _has_spread(member, layer, sections.x[station], section.outline.height):
            continue
        reach = cover + (layer.duct or layer.diameter or 0) / 2
        fctm = section.concretes[host].fctm
        for result in results:
            depth, _, stress = result.parts[member.model.parts[host].name].profile(station)
            above_and_below = np.interp([layer.depth - reach, layer.depth + reach], depth, stress)
            greatest = float(without_noise(above_and_below, fctm).max())
            yield StressAtSteel(stress=greatest, fctm=fctm, station=station)


def _has_spread(member: Member, layer: SteelLayer, x: float, height: float) -> bool:
    """Whether x is a member's depth, and a transfer length, away from the ends of this prestress."""
    for part, transfer_length in zip(member.model.parts, member.transfer_lengths, strict=True):
        if part.name == layer.name:
            start, end = member.extent(part)
            return not exceeds(max(transfer_length, height), min(x - start, end - x))
    profile = next(profile for profile in member.tendon_profiles if profile.tendon.name == layer.name)
    return not exceeds(height, min(x - profile.start, profile.end - x))


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each span. A limit of zero gives no ratio, so the utilisation is 1 + stress / fctm."""
    service = analyses.service
    sections = analyses.service_sections
    actions = analyses.actions
    rule = actions.code.cracks.decompression(actions.criteria.exposure, actions.bonded_prestress)
    if rule is None:
        return
    at_stations = sections.at_stations()
    results = service.results(rule.combination)
    for span in sections.spans():
        stresses: list[StressAtSteel] = []
        for station in span.stations:
            stresses += demand(sections, at_stations[station], station, results, rule.cover)
        if not stresses:
            yield NotChecked(NAME, f"{span.name} has no bonded prestress in concrete")
            continue
        stress, fctm, station = stresses[first_greatest([at_steel.stress for at_steel in stresses])]
        note = f"{rule.combination}, {sections.place(station)}"
        if stress == 0:
            note += ", open crack"
        yield Check(
            name=NAME,
            clause=rule.clause,
            where=span.name,
            value=stress,
            limit=0.0,
            unit="MPa",
            utilisation=max(1 + stress / fctm, 0.0),
            passed=stress < 0,
            note=note,
        )
