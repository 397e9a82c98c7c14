"""Crack width, by the code's formula with the bars' stress from the service analysis."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.interface import CrackRules
from fibrebeam.checks.codes.records import CrackLimit, TensionZone
from fibrebeam.checks.combinations.actions import Actions
from fibrebeam.checks.design_sections import DEPTH_DIGITS, DesignSection, DesignSections, SteelLayer, centroid_of
from fibrebeam.checks.outline import BOTTOM
from fibrebeam.checks.report import Finding, NotChecked, at_most
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import SAME_LENGTH, exceeds, first_greatest, rounded
from fibrebeam.elements.crack_geometry import (
    NO_STRESS,
    SAME_DEPTH,
    TENSION_AREA_DEPTH,
    bar_spacing,
    crack_depths,
    effective_tension_area,
    equivalent_diameter,
)
from fibrebeam.model.member.member import Member
from fibrebeam.results import StageResult

NAME = "crack width"
NO_CRACK = "no open crack"
NO_MOMENT_SHARE = 1e-3  # assumed: of the greatest moment; a zone with less and no crack gets no row


class CrackDemand(NamedTuple):
    """What the service analysis gives at a crack."""

    stress: float  # of the bars that control it, in MPa
    crack_depth: float  # h - x, in mm
    evenness: float = 0.0  # the stress of the bars at the other face over that; it counts if the crack runs through


def width_limit(actions: Actions) -> CrackLimit:
    """The code's limit, with `crack_limit` of [checks] in place of its width."""
    limit = actions.code.cracks.width_limit(actions.criteria.exposure, actions.bonded_prestress)
    return limit._replace(width=actions.criteria.crack_limit or limit.width)


def controlling_bars(section: DesignSection, face: int) -> list[SteelLayer]:
    """The outermost unstressed bars, and those within the effective tension area that they give."""
    assert section.outline is not None
    edge = section.outline.edge(face)
    bars: list[SteelLayer] = []
    for layer in sorted(section.tension_steel(face), key=lambda layer: -face * rounded(layer.depth, DEPTH_DIGITS)):
        external = face * (edge - layer.depth) < SAME_LENGTH
        if external or layer.prestressed:
            continue
        if not bars or not exceeds(abs(layer.depth - edge), TENSION_AREA_DEPTH * abs(centroid_of(bars) - edge)):
            bars.append(layer)
    return bars


def width(rules: CrackRules, section: DesignSection, face: int, demand: CrackDemand) -> float:
    """The width in mm of a crack at a face, whose bars must have diameters.

    For trial areas, pass `section.with_areas(...)` and a demand with the stress that those bars would have.
    """
    outline = section.outline
    assert outline is not None
    bars = controlling_bars(section, face)
    outermost = bars[0]
    edge = outline.edge(face)

    runs_through = demand.crack_depth >= outline.height - SAME_DEPTH
    if runs_through:
        deepest = outline.height / 2
    else:
        uncracked_depth = abs(edge - outline.centroid)
        deepest = rules.deepest_tension_area(crack_depth=demand.crack_depth, uncracked_depth=uncracked_depth)
    at_bottom = face == BOTTOM
    cover = abs(centroid_of(bars) - edge)
    tension_area = effective_tension_area(outline.edges, at_bottom=at_bottom, cover=cover, deepest=deepest)

    areas = np.array([layer.area for layer in bars])
    depths = np.array([layer.depth for layer in bars])
    diameters = np.array([layer.diameter or np.nan for layer in bars])
    area = float(areas.sum())
    zone = TensionZone(
        concrete=section.concrete_at(face),
        stress=demand.stress,
        modulus=outermost.modulus,
        ratio=area / tension_area,
        diameter=equivalent_diameter(areas, diameters),
        cover=max(abs(outermost.depth - edge) - (outermost.diameter or 0) / 2, 0),
        bar_spacing=bar_spacing(outline.edges, at_bottom=at_bottom, areas=areas, depths=depths, diameters=diameters),
        plain_share=sum(layer.area for layer in bars if layer.plain) / area,
        crack_depth=demand.crack_depth,
        evenness=demand.evenness if runs_through else 0.0,
    )
    return rules.width(zone)


def demand(member: Member, section: DesignSection, face: int, result: StageResult, station: int) -> CrackDemand:
    """The bars' stress and the crack's depth at a station of one service state."""
    stress = float(_bar_stress(controlling_bars(section, face), result)[station])
    far_stresses = [result.parts[layer.name].top_stress[station] for layer in controlling_bars(section, -face)]
    evenness = max(far_stresses, default=stress) / max(stress, 1e-9)
    return CrackDemand(
        stress=stress,
        crack_depth=_crack_depth(member, section, face, result, station),
        evenness=float(np.clip(evenness, 0, 1)),
    )


def _bar_stress(bars: list[SteelLayer], result: StageResult) -> Array:
    """The greatest tension in these bars at each station; 0 where all are in compression."""
    return np.maximum(np.max([result.parts[layer.name].top_stress for layer in bars], axis=0), 0)


def _crack_depth(member: Member, section: DesignSection, face: int, result: StageResult, station: int) -> float:
    """h - x, from the fibres of all the concrete at a station."""
    profiles = [result.parts[member.model.parts[part].name].profile(station) for part in section.concretes]
    depth, _, stress = (np.concatenate(column) for column in zip(*profiles, strict=True))
    from_top, from_bottom = crack_depths(np.zeros(len(depth), dtype=np.intp), depth, stress, 1)[:, 0]
    return float(from_bottom if face == BOTTOM else from_top)


def _is_open(member: Member, section: DesignSection, face: int, result: StageResult) -> Array:
    """A mask of the stations where a face is cracked and not pressed shut."""
    part = result.parts[member.model.parts[section.part_at(face)].name]
    if face == BOTTOM:
        return part.bottom_cracked & (part.bottom_stress > -NO_STRESS)
    return part.top_cracked & (part.top_stress > -NO_STRESS)


def _widest(
    sections: DesignSections, section: DesignSection, face: int, stations: Array, results: list[StageResult]
) -> tuple[float, str] | NotChecked:
    """Among stations with one section: the widest crack and a note on it."""
    is_open = np.array([_is_open(sections.member, section, face, result)[stations] for result in results])
    if not is_open.any():
        return 0.0, NO_CRACK
    bars = controlling_bars(section, face)
    if not bars:
        if any(layer.prestressed and layer.diameter for layer in section.tension_steel(face)):
            # Only the analysis knows the stress that strands have gained at a crack.
            widths = np.where(is_open, [result.crack_width[stations] for result in results], 0)
            if np.isfinite(widths).all():
                place = sections.place(stations[first_greatest(widths.max(axis=0))])
                return float(widths.max()), f"{place}, strands alone"
        side = "bottom" if face == BOTTOM else "top"
        return NotChecked(NAME, f"the {side} face cracks where it has no bonded bars of known diameter")
    for layer in bars:
        if layer.diameter is None:
            return NotChecked(NAME, f"the bars '{layer.name}' have no `diameter`")
    stresses = np.where(is_open, [_bar_stress(bars, result)[stations] for result in results], -1)
    state, index = np.unravel_index(first_greatest(stresses), stresses.shape)
    station = int(stations[index])
    crack = demand(sections.member, section, face, results[state], station)
    note = f"{sections.place(station)}, {crack.stress:.0f} MPa"
    return width(sections.actions.code.cracks, section, face, crack), note


def _first_widest(cracks: list[tuple[float, str]]) -> tuple[float, str]:
    """Of the widths and notes of several sections. An open crack of no width ranks above none."""
    candidates = [(size, note) for size, note in cracks if note != NO_CRACK] or cracks or [(0.0, "")]
    return candidates[first_greatest([size for size, _ in candidates])]


def _why_no_cracks(actions: Actions) -> str | None:
    """Why the analysis gives no stress at a crack, if that is so."""
    materials = actions.member.materials
    used = {part.material for part in actions.model.parts}
    for name, material in materials.items():
        if name in used and material.behaviour and material.is_concrete:
            flags = material.behaviour.tension.law.flags
            if flags.linear or flags.softens:
                return f"the tension law of '{name}' gives no section at a crack; remove its `tension`"
    if any(materials[joint.material].spec.law.kind == "bond" for joint in actions.model.joints):
        return "bars that slide in a bond joint give no stress at a crack"
    return None if actions.has_concrete else 'no part has law = "concrete"'


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each zone that is cracked or in tension."""
    service = analyses.service
    sections = analyses.service_sections
    actions = analyses.actions
    reason = _why_no_cracks(actions)
    if reason:
        yield NotChecked(NAME, reason)
        return
    limit = width_limit(actions)
    if limit.width is None:
        yield NotChecked(NAME, f"in {actions.criteria.exposure} decompression takes its place; or give `crack_limit`")
        return
    at_stations = sections.at_stations()
    results = service.results(limit.combination)
    negligible_moment = NO_MOMENT_SHARE * max(np.abs(result.moment).max() for result in results)
    for where, face, stations in sections.zones():
        alike: dict[DesignSection, list[int]] = {}
        for station in stations:
            if at_stations[station].outline:
                alike.setdefault(at_stations[station], []).append(station)
        cracks = [_widest(sections, section, face, np.array(group), results) for section, group in alike.items()]
        omissions = [crack for crack in cracks if isinstance(crack, NotChecked)]
        yield from omissions
        widest, note = _first_widest([crack for crack in cracks if isinstance(crack, tuple)])
        in_tension = max((face * result.moment[stations]).max() for result in results) > negligible_moment
        if widest or (note and in_tension and not omissions):
            note = f"{limit.combination}, {note}"
            yield at_most(NAME, clause=limit.clause, where=where, value=widest, limit=limit.width, unit="mm", note=note)
