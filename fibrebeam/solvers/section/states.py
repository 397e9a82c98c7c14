"""A plane of strain, told part by part."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.layout import BAR, BOTTOM, TOP
from fibrebeam.results.section import PartStresses, SectionState
from fibrebeam.solvers.section.planes import FibreSection, Planes


def _resultant(forces: Array, depths: Array, least: float) -> float | None:
    return float(forces @ depths / forces.sum()) if abs(forces.sum()) > least else None


def face_strains(section: FibreSection, planes: Planes) -> tuple[Array, Array]:
    top, bottom = (depth - section.member.axis for depth in (section.top, section.bottom))
    return planes.strain + planes.curvature * top, planes.strain + planes.curvature * bottom


def state_of(section: FibreSection, plane: Planes, cause: str | None = None, part: str | None = None) -> SectionState:
    fibres, member, curvature = section.transformed, section.member, float(plane.curvature[0])
    strain, stress = section.fibres(plane)
    forces, parts, least = stress * fibres.area, {}, 1e3 * section.tolerance
    for owner in np.unique(fibres.owner).tolist():
        own = fibres.owner == owner
        top, bottom = (np.argmax(own & ((fibres.role == edge) | (fibres.role == BAR))) for edge in (TOP, BOTTOM))
        values = forces @ own, stress[top], stress[bottom], strain[top], strain[bottom]
        resultant = _resultant(forces * own, fibres.depth, least)
        parts[member.owners[owner].name] = PartStresses(*(float(value) + 0.0 for value in values), resultant=resultant)  # type: ignore[misc]
    pulls, depths, steel = forces * (stress > 0), fibres.depth, ~fibres.concrete
    for group in section.unbonded:
        force, depth = section.tendon_forces[group.layout.owners[0]], float(group.layout.depth[0])
        held = force / float(group.layout.area[0])
        parts[member.owners[group.layout.owners[0]].name] = PartStresses(force, held, held, 0.0, 0.0, depth)
        pulls, depths, steel = np.append(pulls, force), np.append(depths, depth), np.append(steel, True)
    tension, compression = _resultant(pulls, depths, least), _resultant(forces * (stress < 0), fibres.depth, least)
    neutral = member.axis - float(plane.strain[0]) / curvature if abs(curvature) * section.height > 1e-12 else None

    def from_face(depth: float | None) -> float | None:
        return None if depth is None else depth - section.top if curvature >= 0 else section.bottom - depth

    top_strain, bottom_strain = (float(own[0]) for own in face_strains(section, plane))
    return SectionState(
        float(plane.moment[0]),
        float(plane.axial[0]),
        curvature,
        top_strain,
        bottom_strain,
        neutral,
        from_face(neutral),
        from_face(_resultant(pulls * steel, depths, least)),
        None if tension is None or compression is None else abs(tension - compression),
        bool((fibres.concrete & (strain > 1e-9) & (stress < 0.5 * fibres.modulus * strain)).any()),
        parts,
        cause,
        part,
    )
