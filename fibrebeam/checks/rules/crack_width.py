"""Crack width, by the code's formula with the bars' stress from the service analysis."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.interface import CrackRules
from fibrebeam.checks.codes.records import CrackLimit, TensionZone
from fibrebeam.checks.combinations.actions import Actions
from fibrebeam.checks.design_sections import DesignSection, DesignSections
from fibrebeam.checks.outline import BOTTOM
from fibrebeam.checks.report import Finding, NotChecked, at_most
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import first_greatest
from fibrebeam.elements.crack_geometry import FaceBars, effective_tension_area
from fibrebeam.fem.open_cracks import bar_strains, cracks_at, is_open
from fibrebeam.fem.ties import BOTTOM_FACE, TOP_FACE, Face, bonded_bars, joining_stage
from fibrebeam.model.member.member import Member
from fibrebeam.results import StageResult

NAME = "crack width"
NO_CRACK = "no open crack"
NO_MOMENT_SHARE = 1e-3  # assumed: of the greatest moment; a zone with less and no crack gets no row


class CrackDemand(NamedTuple):
    """What the service analysis gives at a crack."""

    stress: float  # of the bars that control it, in MPa
    crack_depth: float  # h - x, in mm
    through: bool = False  # whether it runs through under tension
    evenness: float = 0.0  # the lesser tensile strain of the two faces over the greater, if so
    plastic_strain: float = 0.0  # of those bars
    shares: Mapping[str, float] | None = None  # of each layer that controls it, by name; None: as the geometry has it


def width_limit(actions: Actions) -> CrackLimit:
    """The code's limit, with `crack_limit` of [checks] in place of its width."""
    limit = actions.code.cracks.width_limit(actions.criteria.exposure, actions.bonded_prestress)
    return limit._replace(width=actions.criteria.crack_limit or limit.width)


def width(rules: CrackRules, section: DesignSection, face: int, demand: CrackDemand) -> float:
    """The width in mm of a crack at a face, whose bars must have diameters.

    For trial areas, pass `section.with_areas(...)` and a demand with the stress that those bars would have.
    """
    outline = section.outline
    assert outline is not None
    steel = [layer for layer in section.steel if not layer.prestressed and outline.top < layer.depth < outline.bottom]
    if demand.shares is not None:
        steel = [layer for layer in section.steel if layer.name in demand.shares]
    layers = FaceBars(
        edges=outline.edges,
        at_bottom=face == BOTTOM,
        areas=np.array([layer.area for layer in steel]),
        depths=np.array([layer.depth for layer in steel]),
        diameters=np.array([layer.diameter or np.nan for layer in steel]),
    )
    if demand.shares is None:
        shares = layers.shares(np.array([demand.crack_depth]), np.array([demand.through]))[0]
    else:
        shares = np.array([demand.shares[layer.name] for layer in steel])
    bars = layers.controlling(shares)

    if demand.through:
        deepest = outline.height / 2
    else:
        uncracked_depth = abs(outline.edge(face) - outline.centroid)
        deepest = rules.deepest_tension_area(crack_depth=demand.crack_depth, uncracked_depth=uncracked_depth)
    tension_area = effective_tension_area(outline.edges, at_bottom=face == BOTTOM, cover=bars.cover, deepest=deepest)
    zone = TensionZone(
        concrete=section.concrete_at(face),
        stress=demand.stress,
        modulus=float(bars.weights @ [layer.modulus for layer in steel]),
        ratio=bars.area / float(tension_area),
        diameter=bars.diameter,
        cover=bars.clear_cover,
        bar_spacing=bars.spacing,
        plain_share=float(bars.weights @ [layer.plain for layer in steel]),
        crack_depth=demand.crack_depth,
        evenness=demand.evenness,
        plastic_strain=demand.plastic_strain,
    )
    return rules.width(zone)


def _reinforced_face(member: Member, section: DesignSection, face: int) -> Face:
    """With the unstressed bars in its concrete. Those that join later than it count only where it has no others."""
    concretes = tuple(section.concretes)
    unstressed = {layer.name for layer in section.steel if not layer.prestressed}
    bars = [
        bar
        for bar in bonded_bars(member, section.geometry, concretes)
        if member.model.parts[bar.part].name in unstressed
    ]
    with_all = Face(member, section.geometry, concretes, BOTTOM_FACE if face == BOTTOM else TOP_FACE, tuple(bars))
    cast_in = [
        bar for bar in bars if bar.host and joining_stage(member, bar.part) <= joining_stage(member, bar.host.part)
    ]
    with_cast_in = replace(with_all, bars=tuple(cast_in))
    return with_cast_in if cast_in and with_cast_in.layers.near.any() else with_all


def demand(face: Face, result: StageResult, station: int) -> CrackDemand | None:
    """The bars' strain and the crack's depth at a station of one service state; None if no bars control the crack."""
    stations = np.array([station])
    elastic, plastic = bar_strains(face, result.parts, stations)
    cracks = cracks_at(face, result.parts, stations, elastic + plastic)
    shares = cracks.shares[0]
    if not shares.any():
        return None
    most_stretched = 0, first_greatest(np.where(shares > 0, (elastic + plastic)[0], -1))
    modulus = face.layers.controlling(shares).weights @ face.moduli
    names = [face.member.model.parts[bar.part].name for bar in face.bars]
    return CrackDemand(
        stress=float(modulus * max(elastic[most_stretched], 0)),
        crack_depth=float(cracks.depth[0]),
        through=bool(cracks.through[0]),
        evenness=float(cracks.evenness[0]),
        plastic_strain=float(max(plastic[most_stretched] + min(elastic[most_stretched], 0), 0)),
        shares={name: float(share) for name, share in zip(names, shares, strict=True) if share},
    )


def _stretch(face: Face, result: StageResult, stations: Array) -> Array:
    """The greatest strain in the bars near a face, or else in any of its bars; 0 where all are in compression."""
    elastic, plastic = bar_strains(face, result.parts, stations)
    counted = face.layers.near | (not face.layers.near.any())
    return np.maximum((elastic + plastic)[:, counted].max(axis=1), 0)


def _widest(
    sections: DesignSections, section: DesignSection, side: int, stations: Array, results: list[StageResult]
) -> tuple[float, str] | NotChecked:
    """Among stations with one section: the widest crack and a note on it."""
    face = _reinforced_face(sections.member, section, side)
    opened = np.array([is_open(face, result.parts)[stations] for result in results])
    if not opened.any():
        return 0.0, NO_CRACK
    has_strands = any(layer.prestressed and layer.diameter for layer in section.tension_steel(side))
    if has_strands and not (face.bars and face.layers.near.any()):
        # Only the analysis knows the stress that strands have gained at a crack.
        widths = np.where(opened, [result.crack_width[stations] for result in results], 0)
        if np.isfinite(widths).all():
            place = sections.place(stations[first_greatest(widths.max(axis=0))])
            return float(widths.max()), f"{place}, strands alone"

    crack = None
    if face.bars:
        strains = np.where(opened, [_stretch(face, result, stations) for result in results], -1)
        state, index = np.unravel_index(first_greatest(strains), strains.shape)
        station = int(stations[index])
        crack = demand(face, results[state], station)
    if crack is None:
        name = "bottom" if side == BOTTOM else "top"
        return NotChecked(NAME, f"the {name} face cracks where it has no bonded bars of known diameter")
    for layer in section.steel:
        if layer.diameter is None and layer.name in (crack.shares or ()):
            return NotChecked(NAME, f"the bars '{layer.name}' have no `diameter`")
    note = f"{sections.place(station)}, {crack.stress:.0f} MPa"
    return width(sections.actions.code.cracks, section, side, crack), note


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
