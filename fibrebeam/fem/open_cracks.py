"""How deep the cracks at a face run, and which bars hold them: from the results of the parts, for the checks too."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.crack_geometry import SAME_DEPTH, crack_depths
from fibrebeam.fem.ties import BOTTOM_FACE, Face
from fibrebeam.results import PartResult

SHUT = 0.01  # MPa of compression at a face, beyond which its cracks are closed
PULLED = 1.0  # MPa: bars with less are unloaded
ALMOST_CENTRIC = 0.1  # of the force in central bars, assumed: with less compression in the concrete, it is a tie
HOLDING = 0.5  # of all tension in the section, assumed: bars far from a face must carry this to control its cracks

Parts = Mapping[str, PartResult]


class FaceCracks(NamedTuple):
    """The cracks that start at one face, as arrays of (station,)."""

    depth: Array  # h - x, in mm
    through: Array  # whether they run through under tension
    evenness: Array  # the lesser tensile strain of the two faces over the greater; 0 unless they run through
    shares: Array  # (station, bar): how much of each layer controls them; all 0 where none does


def _result(face: Face, parts: Parts, part: int) -> PartResult:
    return parts[face.member.model.parts[part].name]


def has_cracked(face: Face, parts: Parts) -> Array:
    """Whether a face has cracked, at all stations."""
    part = _result(face, parts, face.part)
    return part.bottom_cracked if face.side == BOTTOM_FACE else part.top_cracked


def is_open(face: Face, parts: Parts) -> Array:
    """Whether it has cracked and is not pressed shut, at all stations."""
    part = _result(face, parts, face.part)
    stress = part.bottom_stress if face.side == BOTTOM_FACE else part.top_stress
    return has_cracked(face, parts) & (stress > -SHUT)


def is_covered(face: Face, parts: Parts) -> bool:
    """Whether a solid part that acts reaches further out, as a steel beam does under its slab."""
    acting = [part for part in face.section.gross if face.member.model.parts[part].name in parts]
    return max(map(face.reach, acting)) > face.reach(face.part) + SAME_DEPTH


def depth_of_cracks(face: Face, parts: Parts, stations: Array) -> Array:
    """From the face to the first concrete in compression, in mm, at some ascending stations."""
    tables = []
    for part in face.concretes:
        fibres = _result(face, parts, part).fibres
        start, stop = np.searchsorted(fibres[:, 0], [stations[0], stations[-1] + 1])
        tables.append(fibres[start:stop])
    station, depth, _, stress = np.concatenate(tables).T
    count = stations[-1] + 1 - stations[0]
    return crack_depths(station.astype(np.intp) - stations[0], depth, stress, count)[face.side, stations - stations[0]]


def bar_strains(face: Face, parts: Parts, stations: Array) -> tuple[Array, Array]:
    """The elastic and the plastic strain of each layer of bars at a crack: (station, bar)."""
    results = [_result(face, parts, bar.part) for bar in face.bars]
    stress = np.array([result.top_stress[stations] for result in results]).T
    plastic = np.zeros_like(stress)
    for column, result in zip(plastic.T, results, strict=True):
        if result.plastic_strain is not None:
            column[:] = result.plastic_strain[stations]
    return stress / face.moduli, plastic


def _evenness(face: Face, parts: Parts, stations: Array, bar_strain: Array) -> Array:
    """eps_2 / eps_1 of EN 1992-1-1 (7.13), along the concrete's curvature from the strain of the outermost bars."""
    layers = face.layers
    concrete = _result(face, parts, face.part)
    _, top, _, bottom = face.section.gross[face.part].bounds
    curvature = (concrete.bottom_strain - concrete.top_strain)[stations] / (bottom - top)
    outermost = layers.distances.argmin()
    levers = np.array([face.edges[:, 1].min(), face.edges[:, 1].max()]) - layers.depths[outermost]
    at_faces = bar_strain[:, outermost] + levers[:, None] * curvature
    greater = at_faces.max(axis=0)
    return np.maximum(at_faces.min(axis=0), 0) / np.where(greater > 0, greater, 1)


def cracks_at(face: Face, parts: Parts, stations: Array, bar_strain: Array) -> FaceCracks:
    """The cracks of a face with bars at some ascending stations, where these are stretched by (station, bar)."""
    layers = face.layers
    depth = depth_of_cracks(face, parts, stations)
    bar_names = {face.member.model.parts[bar.part].name for bar in face.bars}
    forces = {name: np.nan_to_num(part.force[stations]) for name, part in parts.items()}
    tension = np.sum([np.maximum(force, 0) for force in forces.values()], axis=0)
    compression = tension - np.sum(list(forces.values()), axis=0)
    bar_tension = np.sum([np.maximum(forces[name], 0) for name in bar_names], axis=0)
    least_force = PULLED * layers.areas.sum()

    # One central mat has no bending stiffness, so the least eccentricity presses a sliver of concrete at one face.
    others = [name for name, part in parts.items() if part.kind != "concrete" and name not in bar_names]
    one_mat = layers.central.all() & np.isnan([parts[name].area[stations] for name in others]).all(axis=0)
    centric = one_mat & (compression <= ALMOST_CENTRIC * np.maximum(bar_tension, least_force))
    far_face = Face(face.member, face.section, face.concretes, 1 - face.side)
    was_pulled = (bar_tension > least_force) | has_cracked(far_face, parts)[stations]
    through = was_pulled & (centric | (depth >= layers.height - SAME_DEPTH))
    depth = np.where(through, layers.height, depth)
    evenness = np.where(centric, 1.0, _evenness(face, parts, stations, bar_strain)) * through

    shares = layers.shares(depth, through)
    if not layers.near.any():  # they are no measure of a crack that a tendon or a steel section holds
        holding = bar_tension + least_force >= HOLDING * tension
        shares = shares * (holding & (not is_covered(face, parts)))[:, None]
    return FaceCracks(depth=depth, through=through, evenness=evenness, shares=shares)
