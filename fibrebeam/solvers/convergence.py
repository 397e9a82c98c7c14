"""How far a trial is from equilibrium, as a share of the largest force and strain that the member has had.

An axial force times the member's height counts as a moment, and a strain over that height as a curvature.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.fem.band import AXIAL, DEFLECTION, END_MOMENTS, ROTATION
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.structure import Structure

TOLERANCE = 1e-4  # tuned: of both errors
# These are tuned too.
LEAST_STRAIN = 1e-6  # a member is measured against at least this strain over its height, and the moment that gives it
TRANSVERSE_SHARE = 0.1  # of the axial force that may be out of balance: the same for a transverse force
HELD_SHARE = 1e-3  # of an element's deformation that may be amiss: the same for a prescribed displacement
LEAST_MOMENT_SHARE = 1e-4  # in second order: the moments count as at least this share of the axial force's size


class MemberSize(NamedTuple):
    """The largest section force and strain, in N mm and 1/mm."""

    moment: float
    curvature: float


class Errors(NamedTuple):
    """The largest residual of a section, and that of a node or an element, as shares of the member's size."""

    section: float
    structure: float


class Yardstick:
    """What each residual of one stage is measured against."""

    def __init__(self, structure: Structure) -> None:
        band = structure.band
        layers = structure.sections.layers
        height = structure.height
        length = float(structure.mesh.lengths.mean())
        self._second_order = structure.second_order is not None
        self._least = MemberSize(LEAST_STRAIN * structure.bending_stiffness / height, LEAST_STRAIN / height)
        self._force_as_moment = np.append(np.full(layers, height), 1.0)
        self._strain_as_curvature = np.append(np.full(layers, 1 / height), 1.0)

        # The residual of a node is a force, and that of an element a deformation; for a held unknown, the other.
        force = np.empty(band.block)  # for a unit moment
        force[AXIAL] = 1 / height
        force[DEFLECTION] = TRANSVERSE_SHARE / height
        force[ROTATION] = 1
        deformation = np.empty(band.block)  # for a unit curvature
        deformation[AXIAL] = length * height
        deformation[END_MOMENTS] = length
        forces = np.tile(force, 2 * band.nodes)
        deformations = np.tile(deformation, 2 * band.nodes)
        of_node = np.tile(np.repeat([True, False], band.block), band.nodes)
        is_force = of_node != structure.held
        self._per_moment = np.where(is_force, forces, 0)
        self._per_curvature = np.where(is_force, 0, deformations)
        self._per_curvature[structure.held] *= HELD_SHARE

    def size(self, trial: Trial, so_far: MemberSize) -> MemberSize:
        """The size of a trial, or that of the committed states if it is larger."""
        moment = np.abs(trial.response.forces[0] * self._force_as_moment).max()
        curvature = np.abs(trial.iterate.strains[0] * self._strain_as_curvature).max()
        return MemberSize(
            moment=max(moment, so_far.moment, self._least.moment),
            curvature=max(curvature, so_far.curvature, self._least.curvature),
        )

    def errors(self, trial: Trial, size: MemberSize) -> Errors:
        """The errors of a trial."""
        section = np.abs(trial.section_residual * self._force_as_moment).max() / size.moment
        measure = size.moment * self._per_moment + size.curvature * self._per_curvature
        structure = np.abs(trial.residual / measure).max()
        if not self._second_order:
            return Errors(section, structure)
        # An axial force that dwarfs the moments still multiplies their error.
        moment_share = max(np.abs(trial.response.forces[0, :, -1]).max() / size.moment, LEAST_MOMENT_SHARE)
        return Errors(section / moment_share, structure / moment_share)


def stalls(errors: list[Errors]) -> bool:
    """Whether two iterations have gained less than a fifth; up to the seventh, also under half for the structure."""
    if len(errors) < 4:
        return False
    now = errors[-1]
    before = errors[-3]
    return max(now) > 0.8 * max(before) and (len(errors) > 7 or now.structure > 0.5 * before.structure)


def is_hopeless(errors: list[Errors]) -> bool:
    """Whether the best of the last eight iterations is not 30 % better than that of the eight or more before."""
    if len(errors) < 16:
        return False
    return min(map(max, errors[-8:])) > 0.7 * min(map(max, errors[:-8]))
