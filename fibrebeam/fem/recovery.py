"""From a state of equilibrium to the results that an engineer reads, at every station."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES, by_element
from fibrebeam.common.rounding import without_noise
from fibrebeam.fem.band import AXIAL, DEFLECTION, END_MOMENT, ROTATION, START_MOMENT
from fibrebeam.fem.crack_results import crack_widths, cracked_lengths
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.initial_shape import precamber
from fibrebeam.fem.joint_results import joint_results, shear_flows
from fibrebeam.fem.loads import line_shears
from fibrebeam.fem.part_results import part_results, smoother
from fibrebeam.fem.sizes import Sizes
from fibrebeam.fem.span_results import span_result
from fibrebeam.fem.structure import Structure
from fibrebeam.results import PartResult, Reaction, StageResult

# 24 / L times the rotation from the chord at each station, from the curvatures at the three; exact for a parabola.
_ROTATION_FROM_CHORD = np.array([[4.0, -1.0, 0.0], [8.0, 0.0, -8.0], [0.0, 1.0, -4.0]])


def deflections(structure: Structure, nodal: Array, curvature: Array) -> Array:
    """The deflection at the stations in mm, for one state or a row of them.

    Parameters
    ----------
    structure : Structure
    nodal : ndarray, (..., node)
        The deflection of the nodes.
    curvature : ndarray, (..., station)
        The mean curvature, which bends each element away from its chord.
    """
    deflection = structure.mesh.interpolate(nodal)
    deflection[..., MIDDLES] += structure.beams.midpoint_deflection(curvature)
    return deflection


def _rotations(structure: Structure, unknowns: Array, curvature: Array, moment_rise: Array) -> Array:
    """At the stations. With hinges or lengths built on, from each element's chord and curvature, so that kinks show."""
    band = structure.band
    lengths = structure.mesh.lengths
    curvature = by_element(curvature)
    member = structure.member
    if not member.model.hinges and member.built_lengths(0) == [(0, member.length)]:
        rotation = structure.mesh.interpolate(unknowns[band.rotation])
        rotation[MIDDLES] += (curvature[:, -1] - curvature[:, 0]) * lengths / 8
        return rotation
    chord_drop = np.diff(unknowns[band.deflection]) - structure.shear_flexibility * moment_rise  # less that by shear
    from_chord = curvature @ _ROTATION_FROM_CHORD / 24 * lengths[:, None]
    return ((chord_drop / lengths)[:, None] + from_chord).ravel()


def _sag(structure: Structure, deflection: Array) -> Array:
    """From the chord between the supports, less the precamber; on a cantilever, from the level of its support."""
    member = structure.member
    x = structure.mesh.stations.x
    ends = (end for bay in member.bays for end in zip((bay.start, bay.end), bay.free, strict=True))
    supported = sorted({at for at, free in ends if not free})
    chord = np.interp(x, supported, np.interp(supported, x, deflection)) if supported else 0.0
    return deflection - chord + precamber(member, x)


def _reactions(structure: Structure, trial: Trial, nodal_loads: Array, sizes: Sizes) -> list[Reaction]:
    """At a held displacement, the internal force less the load; at a spring or a prop, its own force."""
    supports = structure.supports
    nodes = structure.mesh.nodes
    is_prop = supports.springs.is_prop
    on_member = np.where(supports.held, trial.internal - nodal_loads, 0)
    on_member[supports.springs.unknowns[~is_prop]] -= trial.spring_forces[~is_prop]
    reactions = []
    for node in supports.nodes:
        forces = on_member[structure.band.displacement[node]]
        along, down = without_noise(np.array([forces[AXIAL].sum(), forces[DEFLECTION]]), sizes.force).tolist()
        reactions.append(
            Reaction(
                at=float(nodes[node]),
                vertical=0.0 - down,  # upward
                horizontal=along,
                moment=float(without_noise(forces[ROTATION], sizes.moment)),
            )
        )
    prop_forces = without_noise(trial.spring_forces[is_prop], sizes.force)
    for node, force in zip(supports.prop_nodes, prop_forces.tolist(), strict=True):
        reactions.append(Reaction(at=float(nodes[node]), vertical=max(force, 0.0), horizontal=0.0, moment=0.0))
    return sorted(reactions, key=lambda reaction: reaction.at)


def recover(
    structure: Structure,
    trial: Trial,
    nodal_loads: Array,
    line: Array,
    sizes: Sizes,
    *,
    name: str,
    load_factor: float,
    before_bars: Mapping[int, Mapping[str, PartResult]],
    with_spans: bool = True,
) -> StageResult:
    """The result of a stage.

    Parameters
    ----------
    structure : Structure
    trial : Trial
        The committed one.
    nodal_loads : ndarray, (unknown,)
        The forces on the nodes, with those that go straight into supports.
    line : ndarray, (element, 2)
        The line load at both ends of each element, in N/mm.
    sizes : Sizes
        What is only rounding beside these is reported as zero, so that it has no sign and marks no place.
    name : str
        Of the stage.
    load_factor : float
        The share of its loads that was reached.
    before_bars : mapping
        The parts as they were just before each stage in which bars joined, by its index.
    with_spans : bool
        Whether to find the extremes of each span.
    """
    member = structure.member
    mesh = structure.mesh
    response = trial.response
    unknowns = structure.across_gaps(trial.iterate.unknowns)

    section_forces = response.forces[0] + trial.section_residual[0]  # those of equilibrium, b q + s_p
    moment = without_noise(section_forces[:, -1], sizes.moment)
    element_forces = structure.band.forces(unknowns)
    moment_rise = element_forces[:, END_MOMENT] - element_forces[:, START_MOMENT]
    shear = line_shears(line, mesh.lengths) + (moment_rise / mesh.lengths)[:, None]

    curvature = response.mean_curvature.copy()
    deflection = deflections(structure, unknowns[structure.band.deflection], curvature)
    deflection[MIDDLES] += structure.shear_flexibility * line.sum(axis=1) * mesh.lengths**2 / 16  # M_p / GA
    deflection = without_noise(deflection, sizes.deflection)
    sag = without_noise(_sag(structure, deflection), sizes.deflection)

    smooth = smoother(structure)
    parts = part_results(structure, trial, smooth, sizes)
    crack_width, crack_spacing = crack_widths(structure, trial, parts, before_bars)
    along = {"deflection": deflection, "sag": sag, "moment": moment, "crack_width": crack_width}
    of_cracks = {"cracked_length": cracked_lengths(structure, trial), "zeta": response.zeta}
    spans = [span_result(bay, mesh, parts, **of_cracks, **along) for bay in member.bays if with_spans]
    return StageResult(
        name=name,
        day=trial.step.day,
        load_factor=float(load_factor),
        x=mesh.stations.x,
        **along,
        rotation=without_noise(_rotations(structure, unknowns, curvature, moment_rise), sizes.rotation),
        curvature=without_noise(smooth(curvature), sizes.curvature),
        shear=without_noise(shear.ravel(), sizes.force),
        axial=without_noise(section_forces[:, :-1].sum(axis=1), sizes.force),
        zeta=response.zeta,
        crack_spacing=crack_spacing,
        parts=parts,
        joints=joint_results(structure, trial, sizes),
        shear_flow=shear_flows(structure, trial, sizes),
        reactions=_reactions(structure, trial, nodal_loads, sizes),
        spans=spans,
        probe_places=dict(member.model.probes),
    )
