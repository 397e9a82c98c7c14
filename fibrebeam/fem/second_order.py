"""Equilibrium on the deflected member, for moderate rotations.

An element's axial force N = sum(N_l), tension positive, acts along its chord, whose slope c includes the initial shape.
So it pushes the nodes across by N c (P-Delta), the chord lengthens by L c^2 / 2, and the moment in the middle changes
by -N times the deflection from the chord (P-delta).
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import by_element
from fibrebeam.elements.beam import Beams
from fibrebeam.fem.band import AXIAL, END_MOMENTS, Band
from fibrebeam.fem.initial_shape import bow, precamber
from fibrebeam.fem.lapack import dpbtrf
from fibrebeam.fem.mesh import Mesh
from fibrebeam.model.member.member import Member

# Tuned. A compression N is only rounding unless N L exceeds the first share of the largest moment, which counts as at
# least the second share of EI / L.
NOTABLE_COMPRESSION, LEAST_MOMENT = 1e-3, 1e-2


class SecondOrder:
    """The terms that second-order theory adds to the equations.

    Attributes
    ----------
    least_bending_stiffness : float
        The least elastic EI in the present stage, in N mm2.
    """

    def __init__(self, member: Member, mesh: Mesh, band: Band, beams: Beams) -> None:
        self.band = band
        self.beams = beams
        self.least_bending_stiffness = 0.0
        x = mesh.stations.x
        start, middle, end = by_element(precamber(member, x) + bow(member, x)).T
        self._initial_slope = (end - start) / mesh.lengths
        self._initial_offset = middle - (start + end) / 2
        self._start = band.deflection[:-1]
        self._end = band.deflection[1:]
        self._axial = band.force[:, AXIAL]

    def _slope(self, unknowns: Array) -> Array:
        return (unknowns[self._end] - unknowns[self._start]) / self.beams.lengths + self._initial_slope

    def _axial_force(self, unknowns: Array) -> Array:
        return unknowns[self._axial].sum(axis=1)

    def add_forces(self, unknowns: Array, internal: Array) -> None:
        """Add N c to the internal forces of the nodes, and L c^2 / 2 to the elongation of each layer."""
        slope = self._slope(unknowns)
        transverse = self._axial_force(unknowns) * slope
        internal[self._start] -= transverse
        internal[self._end] += transverse
        internal[self._axial] += (self.beams.lengths * slope**2 / 2)[:, None]

    def middle_moments(self, unknowns: Array, curvature: Array) -> Array:
        """The added moment in the middle of each element, in N mm, from the mean curvature at the stations."""
        return -self._axial_force(unknowns) * (self.beams.midpoint_deflection(curvature) + self._initial_offset)

    def add_stiffness(self, unknowns: Array, matrix: Array) -> None:
        """Add the derivatives of `add_forces` to a band matrix: N / L between deflections, and c towards the forces."""
        slope = self._slope(unknowns)
        geometric_stiffness = self._axial_force(unknowns) / self.beams.lengths
        entry = self.band.entry
        for near, far, sign in ((self._start, self._end, -1), (self._end, self._start, 1)):
            matrix[entry(near, near)] += geometric_stiffness
            matrix[entry(near, far)] -= geometric_stiffness
            matrix[entry(near[:, None], self._axial)] += sign * slope[:, None]
            matrix[entry(self._axial, near[:, None])] += sign * slope[:, None]

    def is_compressed(self, unknowns: Array) -> bool:
        """Whether there is an axial compression that matters, beside the moments and the bending stiffness."""
        length = self.beams.lengths.sum()
        compression = -self._axial_force(unknowns).min()
        moment = np.abs(self.band.forces(unknowns)[:, END_MOMENTS]).max()
        least_moment = LEAST_MOMENT * self.least_bending_stiffness / length
        return bool(compression * length > NOTABLE_COMPRESSION * max(moment, least_moment))

    def is_stable(self, matrix: Array, held: Array) -> bool:
        """Whether K + a' f^-1 a, the stiffness that is left when the element forces are condensed out, is definite."""
        try:
            of_elements = self._element_stiffness(matrix, held)
        except np.linalg.LinAlgError:
            return False
        _, not_positive = dpbtrf(self._lower_band(matrix, of_elements, held), lower=1)
        return not not_positive

    def _element_stiffness(self, matrix: Array, held: Array) -> Array:
        """a' f^-1 a, made symmetric, without the forces that are released: (element, 2 (n + 2), 2 (n + 2))."""
        band = self.band
        ends = np.concatenate([band.displacement[:-1], band.displacement[1:]], axis=1)
        acts = ~held[band.force]
        a = matrix[band.entry(band.force[:, :, None], ends[:, None, :])] * acts[:, :, None]
        f = -matrix[band.entry(band.force[:, :, None], band.force[:, None, :])]
        f = np.where(acts[:, :, None] & acts[:, None, :], f, np.eye(band.block))
        stiffness = a.mT @ np.linalg.solve(f, a)
        return (stiffness + stiffness.mT) / 2

    def _lower_band(self, matrix: Array, of_elements: Array, held: Array) -> Array:
        """The whole stiffness in the displacements alone, as LAPACK stores it: one row for each lower diagonal."""
        band = self.band
        displacements = band.displacement.ravel()
        lower = np.zeros((2 * band.block, len(displacements)))
        for below, diagonal in enumerate(lower):
            count = len(displacements) - below
            rows = displacements[below:]
            columns = displacements[:count]
            in_band = rows - columns <= band.half_width
            diagonal[:count] = matrix[band.entry(rows, columns) * in_band] * in_band
            for column in range(2 * band.block - below):
                of_each_element = slice(column, column + band.block * len(of_elements), band.block)
                diagonal[of_each_element] += of_elements[:, column + below, column]
            diagonal[:count] *= ~(held[rows] | held[columns])
        lower[0, held[displacements]] = 1
        return lower
