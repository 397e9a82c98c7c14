"""The force, moment, stresses and cracked faces of each part, in the state at a crack."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES, by_element
from fibrebeam.common.rounding import without_noise
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.crack_geometry import SAME_DEPTH
from fibrebeam.elements.fibres import Fibres, LawFibres
from fibrebeam.elements.layout import BAR, BOTTOM, HOLE, TOP
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.sizes import Sizes
from fibrebeam.fem.structure import Structure
from fibrebeam.model.member.member import Member
from fibrebeam.results import PartResult

Smoother = Callable[[Array], Array]


def _smooth_nodes(structure: Structure, covered: Array) -> Array:
    """The inner nodes at which a layer's force has no true jump, given the elements that smeared joints cover."""
    mesh = structure.mesh
    member = structure.member
    same_section = [left is right for left, right in itertools.pairwise(mesh.stations.sections[MIDDLES])]
    jumps = [x for joint in member.model.joints for x in joint.positions or ()]
    jumps += [load.at for load in member.model.loads if load.at is not None and load.kind in ("moment", "axial")]
    jumps += [x for x, support in member.supports if support.clamps or support.rotational_spring]
    at_jump = np.isin(np.arange(1, len(covered)), [mesh.node(x) for x in jumps])
    return covered[:-1] & covered[1:] & same_section & ~at_jump


def smoother(structure: Structure) -> Smoother:
    """A function that evens out values at the stations, where a smeared joint's springs have made them a staircase.

    It splits the step at each node between the two elements, in proportion to their lengths.
    """
    smeared = [joint.elements for joint in structure.joints if joint.joint.positions is None]
    if not smeared:
        return lambda values: values
    smooth_nodes = _smooth_nodes(structure, np.any(smeared, axis=0))
    lengths = structure.mesh.lengths
    left_share = lengths[:-1] / (lengths[:-1] + lengths[1:])

    def smooth(values: Array) -> Array:
        values = by_element(values).copy()
        step = np.where(smooth_nodes, values[1:, 0] - values[:-1, -1], np.nan)
        at_start = np.insert((left_share - 1) * step, 0, np.nan)
        at_end = np.append(left_share * step, np.nan)
        # At the end of a joint there is no neighbour, so the element's other end lends its slope.
        values[:, 0] += np.nan_to_num(np.where(np.isnan(at_start), -at_end, at_start))
        values[:, -1] += np.nan_to_num(np.where(np.isnan(at_end), -at_start, at_end))
        return values.ravel()

    return smooth


def _kind(member: Member, owner: int) -> str:
    if owner >= len(member.model.parts):
        return "tendon"
    if member.model.parts[owner].bars:
        return "bars"
    material = member.material_of(owner)
    if material.is_concrete:
        return "concrete"
    return "steel" if material.is_metal else "solid"


def _cracked_faces(group: ConcreteFibres, trial: Trial, edge_depths: Array, edge_stresses: Array) -> Array:
    """Whether the top and the bottom of one part of a group are cracked. All arrays are (2, station)."""
    layout = group.layout
    stations = layout.stations
    of_body = group.cracked_faces(trial.response.fibres[group])
    cracked = np.zeros(edge_depths.shape, dtype=bool)
    cracked[:, stations] = of_body
    if len(layout.owners) > 1:  # a face inside the body is cracked only where the crack has come that far
        for face, outermost in enumerate((np.minimum, np.maximum)):
            face_depth = outermost.reduceat(layout.depth, layout.starts)
            inside = np.abs(edge_depths[face, stations] - face_depth) > SAME_DEPTH
            reached = cracked[:, stations].any(axis=0) & (edge_stresses[face, stations] == 0)
            cracked[face, stations] = np.where(inside, reached, of_body[face])
    return cracked


def _part(
    structure: Structure, trial: Trial, group: Fibres, owner: int, strain: Array, smooth: Smoother, sizes: Sizes
) -> PartResult:
    """`strain` is that of the group's fibres since it joined."""
    layout = group.layout
    count = structure.sections.count
    fibres = np.flatnonzero(layout.owner == owner)
    station = layout.station[fibres]
    role = layout.role[fibres]
    depth = layout.depth[fibres]
    bonded = layout.bonded[fibres]
    stress_size = group.material.E * sizes.strain
    strain = without_noise(strain[fibres], sizes.strain)
    stress = without_noise(group.at_crack(group.state.stress)[fibres], stress_size)
    fibre_force = stress * layout.area[fibres]
    fibre_area = layout.area[fibres] / bonded
    stress = stress * bonded  # over the whole area of a strand that has only partly taken hold

    area = np.bincount(station, fibre_area, count)
    present = area > 0
    nan_if_absent = np.where(present, 0, np.nan)
    centroid = np.bincount(station, fibre_area * depth, count) / (area + nan_if_absent)
    force = np.bincount(station, fibre_force, count)
    moment = np.bincount(station, fibre_force * depth, count) - force * centroid
    for overhangs in structure.flanges.forces(trial.response):
        if overhangs.part == owner:
            force = force + overhangs.force[-1]
            moment = moment + overhangs.force[-1] * (overhangs.depth - centroid)
    edge_fibres = [np.flatnonzero((role == edge) | (role == BAR)) for edge in (TOP, BOTTOM)]

    def at_edges(values: Array) -> Array:
        both = np.array([nan_if_absent, nan_if_absent])
        for row, chosen in zip(both, edge_fibres, strict=True):
            row[station[chosen]] = values[chosen]
        return both

    def smoothed(values: Array, size: float) -> Array:
        return without_noise(smooth(values), size)

    top_stress, bottom_stress = edge_stresses = at_edges(stress)
    top_strain, bottom_strain = at_edges(strain)
    cracked = np.zeros((2, count), dtype=bool)
    if isinstance(group, ConcreteFibres):
        cracked = _cracked_faces(group, trial, at_edges(depth), edge_stresses) & present
    plastic_strain = None
    if isinstance(group, LawFibres) and (role == BAR).any():
        inelastic = group.at_crack(trial.response.fibres[group].law_strain - group.state.stress / group.material.E)
        plastic_strain = at_edges(without_noise(inelastic[fibres], sizes.strain))[0]
    shown = (role != HOLE) & (layout.layer[fibres] != structure.member.layers.outer)
    table = np.array([station, without_noise(depth, structure.height), strain, stress]).T[shown]
    return PartResult(
        kind=_kind(structure.member, owner),
        force=smoothed(force + nan_if_absent, sizes.force),
        moment=smoothed(moment, sizes.moment),
        area=area + nan_if_absent,
        centroid=without_noise(centroid, structure.height),
        top_stress=smoothed(top_stress, stress_size),
        bottom_stress=smoothed(bottom_stress, stress_size),
        top_strain=smoothed(top_strain, sizes.strain),
        bottom_strain=smoothed(bottom_strain, sizes.strain),
        top_cracked=cracked[0],
        bottom_cracked=cracked[1],
        fibres=table[np.lexsort((depth[shown], station[shown]))],
        plastic_strain=plastic_strain,
    )


def part_results(structure: Structure, trial: Trial, smooth: Smoother, sizes: Sizes) -> dict[str, PartResult]:
    """The results of each part and tendon that acts, by name, in the order of the model. `trial` is committed."""
    sections = structure.sections
    results: dict[int, PartResult] = {}
    for group in sections.active:
        strain = group.at_crack(sections.total_strain(group, trial.iterate.strains) - group.strain_at_joining)
        for owner in group.layout.owners:
            results[owner] = _part(structure, trial, group, owner, strain, smooth, sizes)
    return {entry.name: results[owner] for owner, entry in enumerate(structure.member.owners) if owner in results}
