"""Slip and shear flow: in the joints, and under the parts that joined later with no joint."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES, at_stations, by_element
from fibrebeam.common.rounding import without_noise
from fibrebeam.elements.beam import station_bounds
from fibrebeam.elements.crack_geometry import SAME_DEPTH
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.joints import JointSprings
from fibrebeam.fem.mesh import Mesh
from fibrebeam.fem.sizes import Sizes
from fibrebeam.fem.structure import Structure
from fibrebeam.results import JointResult

_PARABOLA_SLOPES = np.array([[-3.0, -1.0, 1.0], [4.0, 0.0, -4.0], [-1.0, 1.0, 3.0]])  # L d/dx at the three stations
_TINY = 1e-9  # a length in mm, or a share of one, that counts as none


def joint_results(structure: Structure, trial: Trial, sizes: Sizes) -> dict[str, JointResult]:
    """The results of each joint that acts, by name."""
    return {
        joint.joint.name: _joint(structure.mesh, joint, joint_trial.force, trial, sizes)
        for joint, joint_trial in zip(structure.joints, trial.joints, strict=True)
        if joint.elements.any()
    }


def _joint(mesh: Mesh, joint: JointSprings, force: Array, trial: Trial, sizes: Sizes) -> JointResult:
    force = without_noise(force, sizes.force)
    connected = joint.amount > 0
    of_one = force / np.where(connected, joint.amount, 1)
    if joint.joint.positions:  # between single connectors, show the nearest one, spread over its share of length
        places = mesh.nodes[connected]
        covered = mesh.nodes[joint.reaches]
        bounds = np.concatenate([covered[:1], (places[1:] + places[:-1]) / 2, covered[-1:]])
        nearest = np.searchsorted(bounds[1:-1], mesh.stations.near)
        connector_force = of_one[connected][nearest]
        shear_flow = (force[connected] / np.diff(bounds))[nearest]
    else:
        connector_force = without_noise(mesh.interpolate(of_one), np.abs(of_one).max())
        shear_flow = connector_force * at_stations(joint.density)
    # The slip's slope is the difference of the layers' strains, which bends it between the nodes.
    slip = mesh.interpolate(joint.slip(trial.iterate.unknowns))
    strains = trial.response.mean_strains
    slope = by_element(strains[:, joint.layer] - strains[:, joint.parent])
    slip[MIDDLES] += (slope[:, 0] - slope[:, -1]) * mesh.lengths / 8
    nan_if_absent = np.where(at_stations(joint.elements), 0, np.nan)
    return JointResult(
        slip=without_noise(slip, sizes.slip) + nan_if_absent,
        shear_flow=shear_flow + nan_if_absent,
        connector_force=connector_force + nan_if_absent,
    )


def shear_flows(structure: Structure, trial: Trial, sizes: Sizes) -> dict[str, Array]:
    """dN/dx in N/mm, of the mean force in each solid part that joined later, with what it carries."""
    member = structure.member
    sections = structure.sections
    zeta = trial.response.zeta
    flows = {}
    for index, part in enumerate(member.model.parts):
        joined_later = member.timeline.during(part).start > 0 and member.acts(index, structure.stage)
        slides = member.layers.of_part[index] > 0
        if part.bars or slides or not joined_later:
            continue
        carried = _carried_by(structure, index)
        forces = np.zeros((sections.states, sections.count))
        for group in sections.active:
            layout = group.layout
            stress = group.state.stress.reshape(group.states, -1)
            fibre_forces = stress * layout.area * carried[layout.station, layout.owner]
            forces += [np.bincount(layout.station, of_state, sections.count) for of_state in fibre_forces]
        flow = (by_element(trial.response.mean_of(forces)) @ _PARABOLA_SLOPES / structure.mesh.lengths[:, None]).ravel()
        flow = without_noise(_spread_at_cracks(structure, flow, zeta), sizes.force / structure.height)
        flows[part.name] = np.where(carried[:, index], flow, np.nan)
    return flows


def _carried_by(structure: Structure, index: int) -> Array:
    """A part, those above it that joined with it, and their bars: a mask of (station, owner)."""
    member = structure.member
    joined_in = [member.timeline.during(part).start for part in member.model.parts]
    carried = np.zeros((structure.sections.count, len(member.owners)), dtype=bool)
    for section, stations in structure.mesh.stations.alike.items():
        if index in section.gross:
            depth = section.gross[index].centroid.y
            solids = [
                other
                for other, outline in section.gross.items()
                if joined_in[other] == joined_in[index] and outline.centroid.y <= depth + SAME_DEPTH
            ]
            bars = [bar.part for bar in section.bars if bar.host and bar.host.part in solids]
            carried[stations[:, None], solids + bars] = True
    return carried


def _spread_at_cracks(structure: Structure, flow: Array, zeta: Array) -> Array:
    """Where cracking changes a force abruptly, the mean flow over twice the depth, but never across a point force."""
    member = structure.member
    stations = structure.mesh.stations
    weights = structure.beams.weights
    point_loads = [load.at for load in member.model.loads if load.at is not None]
    stops = np.unique([*member.span_ends, *point_loads, *structure.mesh.nodes[structure.supports.prop_nodes]])
    next_stop = np.clip(np.searchsorted(stops, stations.near), 1, len(stops) - 1)
    start = np.maximum(stations.x - structure.sections.height, stops[next_stop - 1])
    end = np.minimum(stations.x + structure.sections.height, stops[next_stop])
    bounds = station_bounds(weights)

    def mean(values: Array) -> Array:
        integral = np.concatenate([[0], np.cumsum(values * weights)])
        return (np.interp(end, bounds, integral) - np.interp(start, bounds, integral)) / np.maximum(end - start, _TINY)

    cracked = at_stations(by_element(zeta).max(axis=1) > 0)
    return np.where(mean(cracked) > _TINY, mean(flow), flow)
