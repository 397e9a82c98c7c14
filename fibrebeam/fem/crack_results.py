"""How much of a member has cracked, and how wide and how far apart its cracks are."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import STATIONS_PER_ELEMENT, at_stations, by_element
from fibrebeam.common.rounding import without_noise
from fibrebeam.elements.concrete import ConcreteFibres, ConcreteTrial
from fibrebeam.elements.crack_geometry import SAME_DEPTH, crack_depths
from fibrebeam.elements.layout import HOLE
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.sizes import Sizes
from fibrebeam.fem.structure import Structure
from fibrebeam.fem.ties import FACES, face_bars
from fibrebeam.materials.concrete.crack_width import OpenCrack, crack_opening
from fibrebeam.results import PartResult

CRACKED_RATIO = 2.0  # stands for the cracking ratio where a law has none: the front then lies midway between stations
_TINY = 1e-12  # keeps a quotient of ratios or strains finite


def cracked_lengths(structure: Structure, trial: Trial) -> Array:
    """Each element's cracked length in mm, shared evenly among its stations.

    A front lies where the largest cracking ratio so far, taken as linear between two stations, passes 1.
    """
    ratio = np.zeros(structure.sections.count)
    for group in structure.sections.concretes:
        cracks = group.state.cracks
        if cracks is None:
            of_group = group.cracked_faces(trial.response.fibres[group]).any(axis=0) * CRACKED_RATIO
        else:
            of_group = cracks.cracking_ratio.max(axis=0)
        ratio[group.layout.stations] = np.maximum(ratio[group.layout.stations], of_group)
    ratio = by_element(ratio)
    low = np.minimum(ratio[:, :-1], ratio[:, 1:])
    high = np.maximum(ratio[:, :-1], ratio[:, 1:])
    share_of_half = np.clip((high - 1) / np.maximum(high - low, _TINY), 0, 1)
    return at_stations(share_of_half.mean(axis=1) * structure.mesh.lengths / STATIONS_PER_ELEMENT)


def _evenness(station: Array, opening: Array, count: int) -> Array:
    """The least opening strain of any concrete fibre over the greatest, at each of `count` stations."""
    least = np.full(count, np.inf)
    greatest = np.full(count, _TINY)
    np.minimum.at(least, station, opening)
    np.maximum.at(greatest, station, opening)
    return least / greatest


def _opening_at(group: ConcreteFibres, trial: ConcreteTrial, stations: Array, depth: float) -> Array:
    """The strain at a crack since the concrete around the bars at a depth was free of stress."""
    layout = group.layout
    holes = (layout.role == HOLE) & (layout.depth == depth)
    opening = np.zeros(layout.stations[-1] + 1)
    opening[layout.station[holes]] = group.opening(trial)[holes]
    return opening[stations]


def _bar_stresses(
    structure: Structure, group: ConcreteFibres, trial: ConcreteTrial, parts: dict[str, PartResult]
) -> Array:
    """The largest stress in MPa that the bars at each face have gained over the concrete: (2, station)."""
    member = structure.member
    owners = group.layout.owners
    stress = np.zeros((len(FACES), structure.sections.count))
    for section, stations in structure.mesh.stations.alike.items():
        if not any(solid.part in owners for solid in section.solids):
            continue
        for face in FACES:
            for bar in face_bars(section, owners, face):
                part = member.model.parts[bar.part]
                if part.name not in parts:  # they do not act in this stage
                    continue
                if part.prestress:
                    gained = _opening_at(group, trial, stations, bar.depth) * member.material_of(bar.part).E
                else:
                    gained = parts[part.name].top_stress[stations]
                stress[face, stations] = np.maximum(stress[face, stations], gained)
    return stress


def crack_widths(structure: Structure, trial: Trial, parts: dict[str, PartResult], sizes: Sizes) -> tuple[Array, Array]:
    """The width and the spacing in mm of the widest crack at each station; NaN for a crack that no bars cross."""
    sections = structure.sections
    width = np.zeros(sections.count)
    spacing = np.full(sections.count, np.nan)
    trials = {group: trial.response.fibres[group] for group in sections.concretes if group.material.is_concrete}
    cracked_faces = {group: group.cracked_faces(fibres) for group, fibres in trials.items()}
    if not any(faces.any() for faces in cracked_faces.values()):
        return width, spacing

    outer = structure.member.layers.outer
    shown = np.concatenate([(group.layout.layer != outer) & (group.layout.role != HOLE) for group in trials])
    station = np.concatenate([group.layout.station for group in trials])[shown]
    fibre_depth = np.concatenate([group.layout.depth for group in trials])[shown]
    fibre_stress = np.concatenate([group.at_crack(group.state.stress) for group in trials])[shown]
    opening = np.concatenate([group.opening(fibres) for group, fibres in trials.items()])[shown]
    depth = crack_depths(station, fibre_depth, fibre_stress, sections.count)
    evenness = _evenness(station, without_noise(opening, sizes.strain), sections.count)
    for group, fibres in trials.items():
        cracked = cracked_faces[group]
        if not cracked.any():
            continue
        stations = group.layout.stations
        laws = fibres.step.laws
        tie = group.spec.tie()
        stress = _bar_stresses(structure, group, fibres, parts)[:, stations]
        crack = OpenCrack(stress, depth[:, stations], np.array([evenness[stations]] * len(FACES)))
        tension_law = laws.cracking.built if laws.cracking else None
        face_spacing, face_width = crack_opening(tension_law, crack, group.sustained_share(), tie, laws.concrete)
        # A face with no bars has cracks of unknown width, unless it lies inside the section.
        outside = np.abs(group.extreme_levers() - sections.faces[:, stations]) <= SAME_DEPTH
        bare = (tie.area == 0) & outside
        face_width = np.where(cracked & ((stress > 0) | bare), face_width, 0)
        group_width = face_width.max(axis=0)
        group_spacing = np.where(face_width[1] >= face_width[0], face_spacing[1], face_spacing[0])
        wider = cracked.any(axis=0) & ~(group_width < width[stations])  # or either is unknown
        width[stations[wider]] = np.maximum(group_width, width[stations])[wider]
        spacing[stations[wider]] = group_spacing[wider]
    return width, spacing
