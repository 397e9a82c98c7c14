"""How much of a member has cracked, and how wide and how far apart its cracks are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import STATIONS_PER_ELEMENT, along_elements, at_stations
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.crack_geometry import SAME_DEPTH
from fibrebeam.elements.layout import HOLE
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.open_cracks import Parts, bar_strains, cracks_at, depth_of_cracks, has_cracked, is_covered, is_open
from fibrebeam.fem.structure import Structure
from fibrebeam.fem.ties import FACES, Face, FaceTie, bonded_bars, joining_stage
from fibrebeam.materials.concrete.crack_width import OpenCrack, crack_opening
from fibrebeam.materials.context import Tie
from fibrebeam.materials.traits import TensionTraits, traits_of
from fibrebeam.model.member.segments import BarLayer

CRACKED_RATIO = 2.0  # stands for the cracking ratio where a law has none: the front lies about midway between stations
FRONT_PIECES = 16  # of an element, in each of which the cracking ratio is taken as linear
_TINY = 1e-12  # keeps a quotient of ratios finite


def cracked_lengths(structure: Structure, trial: Trial) -> Array:
    """Each element's cracked length in mm, shared evenly among its stations.

    A front lies where the largest cracking ratio so far, on the parabola through the stations, passes 1.
    """
    ratio = np.zeros(structure.sections.count)
    for group in structure.sections.concretes:
        cracks = group.state.cracks
        if cracks is None:
            of_group = group.cracked_faces(trial.response.fibres[group]).any(axis=0) * CRACKED_RATIO
        else:
            of_group = cracks.cracking_ratio.max(axis=0)
        ratio[group.layout.stations] = np.maximum(ratio[group.layout.stations], of_group)
    ratio = along_elements(ratio, FRONT_PIECES)
    low = np.minimum(ratio[:, :-1], ratio[:, 1:])
    high = np.maximum(ratio[:, :-1], ratio[:, 1:])
    share_of_piece = np.clip((high - 1) / np.maximum(high - low, _TINY), 0, 1)
    return at_stations(share_of_piece.mean(axis=1) * structure.mesh.lengths / STATIONS_PER_ELEMENT)


def _open_faces(structure: Structure, group: ConcreteFibres, parts: Parts) -> Iterator[tuple[Face, Array]]:
    """Each face of a group in each cross-section, with all the concrete behind it, and where cracks start from it.

    A crack that comes from further out does not start again at a face inside the concrete, as under a topping.
    """
    member = structure.member
    acting = [
        part for other in structure.sections.concretes if other.material.is_concrete for part in other.layout.owners
    ]
    for section, alike in structure.mesh.stations.alike.items():
        concretes = tuple(part for part in acting if part in section.gross)
        of_group = tuple(part for part in concretes if part in group.layout.owners)
        if not of_group:
            continue
        outer_faces = [Face(member, section, concretes, side) for side in FACES]
        for side in FACES:
            face = Face(member, section, of_group, side)
            stations = alike[is_open(face, parts)[alike]]
            if not len(stations):
                continue
            reach = face.reach(face.part)
            behind = tuple(part for part in concretes if face.reach(part) < reach + SAME_DEPTH)
            if len(behind) < len(concretes):
                reached = np.zeros(len(stations), dtype=bool)
                for outer in outer_faces:
                    distance = outer.reach(outer.part) + (-reach if outer.side == side else reach)
                    deep_enough = depth_of_cracks(outer, parts, stations) > distance - SAME_DEPTH
                    reached |= deep_enough & is_open(outer, parts)[stations]
                stations = stations[~reached]
            if len(stations):
                yield Face(member, section, behind, side), stations


def _with_bars(face: Face, stations: Array, parts: Parts, before: Mapping[int, Parts]) -> Iterator[tuple[Face, Array]]:
    """The face with the bars that it had when it cracked, which set the spacing for good; for each set of stations.

    Where none of those near it are left, all its bars count.
    """
    member = face.member
    bars = [
        bar for bar in bonded_bars(member, face.section, face.concretes) if member.model.parts[bar.part].name in parts
    ]
    for stage in sorted({joining_stage(member, bar.part) for bar in bars}.intersection(before)):
        earlier = replace(face, bars=tuple(bar for bar in bars if joining_stage(member, bar.part) < stage))
        if earlier.bars and earlier.layers.near.any() and member.model.parts[face.part].name in before[stage]:
            cracked_before = has_cracked(face, before[stage])[stations]
            if cracked_before.any():
                yield earlier, stations[cracked_before]
            stations = stations[~cracked_before]
    if len(stations):
        yield replace(face, bars=tuple(bars)), stations


def _decompression_strain(structure: Structure, trial: Trial, bar: BarLayer) -> Array:
    """What bars have gained at a crack since the concrete around them was free of stress, at all stations."""
    assert bar.host is not None
    group = next(group for group in structure.sections.concretes if bar.host.part in group.layout.owners)
    layout = group.layout
    holes = (layout.role == HOLE) & (layout.depth == bar.depth)
    strain = np.zeros(structure.sections.count)
    strain[layout.station[holes]] = group.opening(trial.response.fibres[group])[holes]
    return strain


def _ties_and_cracks(
    structure: Structure, trial: Trial, face: Face, stations: Array, parts: Parts, by_law: bool
) -> Iterator[tuple[Array, FaceTie, OpenCrack]]:
    """For each set of stations at which the same bars control the cracks of a face: their tie and their state.

    A law with crack widths of its own gets, in bending, the tension area that its zeta is based on.
    """
    member = structure.member
    elastic, plastic = bar_strains(face, parts, stations)
    for index, bar in enumerate(face.bars):
        if member.model.parts[bar.part].prestress:
            elastic[:, index] = _decompression_strain(structure, trial, bar)[stations] - plastic[:, index]
    curves = [member.material_of(bar.part).curve for bar in face.bars]
    yield_strain = np.array([(curve and curve.traits.yield_strain) or 0.0 for curve in curves])
    peak = np.maximum(elastic, np.minimum(elastic + plastic, yield_strain) * (plastic > 0))
    cracks = cracks_at(face, parts, stations, elastic + plastic)

    for shares in map(np.array, set(map(tuple, cracks.shares.tolist()))):
        if not shares.any():
            continue
        alike = np.flatnonzero((cracks.shares == shares).all(axis=1))
        bars = face.layers.controlling(shares)
        crack_depth = face.elastic_crack_depth(bars) if by_law else cracks.depth[alike]
        tie = face.tie(bars, deepest=np.where(cracks.through[alike], face.layers.height / 2, crack_depth / 3))
        most_stretched = alike, np.where(shares > 0, (elastic + plastic)[alike], -np.inf).argmax(axis=1)
        crack = OpenCrack(
            stress=tie.modulus * elastic[most_stretched],
            peak_stress=tie.modulus * peak[most_stretched],
            plastic_strain=plastic[most_stretched],
            cover=np.array(bars.clear_cover),
            depth=cracks.depth[alike],
            evenness=cracks.evenness[alike],
        )
        yield stations[alike], tie, crack


def _face_widths(
    structure: Structure, trial: Trial, group: ConcreteFibres, parts: Parts, before: Mapping[int, Parts]
) -> tuple[Array, Array]:
    """The spacing and the width of the cracks that start at each face of a group: (2, station of the group)."""
    shape = (len(FACES), structure.sections.count)
    laws = trial.response.fibres[group].step.laws
    tension_law = laws.cracking.built if laws.cracking else None
    by_law = traits_of(TensionTraits, tension_law).cracks is not None
    ties = np.array(FaceTie())[:, None, None] + np.zeros(shape)
    cracks = np.zeros((len(OpenCrack._fields), *shape))
    unknown = np.zeros(shape, dtype=bool)
    for bare_face, open_stations in _open_faces(structure, group, parts):
        side = bare_face.side
        unknown[side, open_stations] = not is_covered(bare_face, parts)
        for face, stations in _with_bars(bare_face, open_stations, parts, before):
            for alike, tie, crack in (
                _ties_and_cracks(structure, trial, face, stations, parts, by_law) if face.bars else ()
            ):
                if np.isnan(tie.diameter):
                    unknown[side, alike] = crack.stress / tie.modulus + crack.plastic_strain > 0
                    continue
                unknown[side, alike] = False
                for row, value in zip((*ties, *cracks), (*tie, *crack), strict=True):
                    row[side, alike] = value

    of_group = group.layout.stations
    all_ties = Tie(*ties[..., of_group])
    if by_law and all_ties.area.any():
        tension_law = group.spec.tension.build(concrete=laws.concrete, tie=all_ties)
    all_cracks = OpenCrack(*cracks[..., of_group])
    spacing, width = crack_opening(tension_law, all_cracks, group.sustained_share(), all_ties, laws.concrete)
    has_bars = all_ties.area > 0
    return np.where(has_bars, spacing, np.nan), np.where(has_bars, width, np.where(unknown[:, of_group], np.nan, 0))


def crack_widths(structure: Structure, trial: Trial, parts: Parts, before: Mapping[int, Parts]) -> tuple[Array, Array]:
    """The width and the spacing in mm of the widest crack at each station; NaN for an open crack that no bars control.

    `before` has the parts as they were just before each stage in which bars joined.
    """
    sections = structure.sections
    width = np.zeros(sections.count)
    spacing = np.full(sections.count, np.nan)
    for group in sections.concretes:
        results = [parts[structure.member.model.parts[part].name] for part in group.layout.owners]
        if not group.material.is_concrete or not any(
            (part.top_cracked | part.bottom_cracked).any() for part in results
        ):
            continue
        stations = group.layout.stations
        for face_spacing, face_width in zip(*_face_widths(structure, trial, group, parts, before), strict=True):
            wider = (face_width > width[stations]) | np.isnan(face_width)
            wider |= (face_width == width[stations]) & np.isfinite(face_spacing)
            width[stations[wider]] = face_width[wider]
            spacing[stations[wider]] = face_spacing[wider]
    return width, spacing
