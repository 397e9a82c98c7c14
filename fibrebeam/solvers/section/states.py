"""A plane of strain as a result: the stresses of each part, the neutral axis, the lever arm, and what governs."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import first_greatest, without_noise
from fibrebeam.elements.layout import BAR, BOTTOM, TOP
from fibrebeam.results.section import PartStresses, SectionState
from fibrebeam.solvers.section.equilibrium import Equilibrium
from fibrebeam.solvers.section.planes import FibreSection, Planes, owner_of
from fibrebeam.solvers.section.strain_limits import CRUSHING

LEAST_FORCE = 1e3  # tuned, times the tolerance of the axial force: a smaller force has no line of action
LEAST_STRETCH = 1e-9  # tuned: concrete with less strain is not in tension
CRACKED_STRESS = 0.5  # assumed: stretched concrete with less than this share of its linear stress has cracked
AT_THE_LIMIT = 1 - 1e-6  # tuned: the usage above which a strain limit is reached


def face_strains(section: FibreSection, planes: Planes) -> tuple[Array, Array]:
    """eps_0 + kappa z at the top and at the bottom face, each (plane,)."""
    at_faces = planes.strain + planes.curvature * section.face_levers[:, None]
    top, bottom = without_noise(at_faces, section.strain_size(planes))
    return top, bottom


def state_with_cause(solver: Equilibrium, plane: Planes) -> SectionState:
    """The state at a peak or an end, with the strain limit that it has reached, or else why it has reached none."""
    section = solver.section
    limits = solver.limits.all
    plane = section.cleaned(plane)
    usage = solver.limits.usage(plane.strain, plane.curvature)[:, 0]
    if usage.max() > AT_THE_LIMIT:
        governing = limits[first_greatest(usage)]
        return state_of(section, plane, cause=governing.cause, part=governing.part)
    if usage.max() == 0:
        return state_of(section, plane, cause="no reinforcement")
    crushing = [index for index, limit in enumerate(limits) if limit.cause == CRUSHING]
    nearest_to_crushing = limits[crushing[first_greatest(usage[crushing])]].part if crushing else None
    return state_of(section, plane, cause="softening", part=nearest_to_crushing)


def state_of(section: FibreSection, plane: Planes, cause: str | None = None, part: str | None = None) -> SectionState:
    """The state of the first plane. `cause` and `part` are passed on."""
    fibres = section.transformed
    plane = section.cleaned(plane)
    strain, stress = section.strains_and_stresses(plane)
    curvature = float(plane.curvature[0])
    top_strain, bottom_strain = face_strains(section, plane)
    tension_depth, steel_depth, compression_depth = _resultant_depths(section, stress)

    neutral_axis = None
    if curvature != 0:
        neutral_axis = _length(section, section.member.axis - float(plane.strain[0]) / curvature)
    lever_arm = None
    if tension_depth is not None and compression_depth is not None:
        lever_arm = _length(section, abs(tension_depth - compression_depth))
    cracked = fibres.concrete & (strain > LEAST_STRETCH) & (stress < CRACKED_STRESS * fibres.modulus * strain)

    def from_compressed_face(depth: float | None) -> float | None:
        if depth is None:
            return None
        return _length(section, depth - section.top if curvature >= 0 else section.bottom - depth)

    return SectionState(
        moment=float(plane.moment[0]),
        axial=float(plane.axial[0]),
        curvature=curvature,
        top_strain=float(top_strain[0]),
        bottom_strain=float(bottom_strain[0]),
        neutral_axis=neutral_axis,
        compression_depth=from_compressed_face(neutral_axis),
        effective_depth=from_compressed_face(steel_depth),
        lever_arm=lever_arm,
        cracked=bool(cracked.any()),
        parts=_bonded_parts(section, strain, stress) | _unbonded_tendons(section),
        cause=cause,
        part=part,
    )


def _bonded_parts(section: FibreSection, strain: Array, stress: Array) -> dict[str, PartStresses]:
    """Each part and grouted tendon by name, from the strains and stresses of (fibre,)."""
    fibres = section.transformed
    forces = stress * fibres.area
    at_top = (fibres.role == TOP) | (fibres.role == BAR)
    at_bottom = (fibres.role == BOTTOM) | (fibres.role == BAR)
    parts = {}
    for owner in np.unique(fibres.owner).tolist():
        in_part = fibres.owner == owner
        top = np.argmax(in_part & at_top)
        bottom = np.argmax(in_part & at_bottom)
        parts[section.member.owners[owner].name] = PartStresses(
            force=float(without_noise(forces @ in_part, section.force_size)),
            top_stress=float(stress[top]),
            bottom_stress=float(stress[bottom]),
            top_strain=float(strain[top]),
            bottom_strain=float(strain[bottom]),
            resultant=_line_of_action(section, forces * in_part, fibres.depth),
        )
    return parts


def _unbonded_tendons(section: FibreSection) -> dict[str, PartStresses]:
    """Each by name, with sigma = P / A whatever the plane."""
    tendons = {}
    for tendon in section.unbonded:
        owner = owner_of(tendon)
        force = section.tendon_forces[owner]
        stress = force / float(tendon.layout.area[0])
        tendons[section.member.owners[owner].name] = PartStresses(
            force=force,
            top_stress=stress,
            bottom_stress=stress,
            top_strain=0.0,
            bottom_strain=0.0,
            resultant=float(tendon.layout.depth[0]),
        )
    return tendons


def _resultant_depths(section: FibreSection, stress: Array) -> tuple[float | None, float | None, float | None]:
    """The depths of all tension, of the tension that is not the concrete's, and of all compression."""
    fibres = section.transformed
    forces = stress * fibres.area
    tension = forces * (stress > 0)
    depths = fibres.depth
    is_steel = ~fibres.concrete
    for tendon in section.unbonded:
        tension = np.append(tension, section.tendon_forces[owner_of(tendon)])
        depths = np.append(depths, tendon.layout.depth[0])
        is_steel = np.append(is_steel, True)
    return (
        _line_of_action(section, tension, depths),
        _line_of_action(section, tension * is_steel, depths),
        _line_of_action(section, forces * (stress < 0), fibres.depth),
    )


def _line_of_action(section: FibreSection, forces: Array, depths: Array) -> float | None:
    """sum(F d) / sum(F) in mm, or None if there is next to no force."""
    total = forces.sum()
    return _length(section, forces @ depths / total) if abs(total) > LEAST_FORCE * section.tolerance else None


def _length(section: FibreSection, value: float) -> float:
    """A depth or a distance in mm, or 0 if it is only rounding beside the height."""
    return float(without_noise(np.array(value), section.height))
