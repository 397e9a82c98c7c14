"""From the strains of the sections to those of all their fibres, and from the fibres' stresses back to forces.

A fibre of area A at a lever z in layer l has the strain eps_l + kappa z. For each layer of each section,

    N = sum(A sigma),  M = sum(A z sigma),  EA = sum(A E_t),  ES = sum(A z E_t),  EI = sum(A z^2 E_t).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.fibres import Fibres

SUMS = 5  # N, M, EA, ES and EI


def strain_indices(group: Fibres, shape: tuple[int, int, int]) -> tuple[Array, Array]:
    """Where each fibre finds its axial strain and its curvature, in flattened strains of (state, station, n + 1)."""
    states, stations, size = shape
    section = np.arange(states)[:, None] * stations + group.layout.station
    first = section * size
    return (first + group.layer).ravel(), (first + size - 1).ravel()


class _Runs:
    """The fibres of one group in runs: a run is those of one state, station and layer.

    Where all runs are alike, as along a prismatic member, both directions are products with the fibres of one run.
    """

    def __init__(self, group: Fibres, shape: tuple[int, int, int]) -> None:
        states, _, size = shape
        axial, curvature = strain_indices(group, shape)
        self._starts = np.flatnonzero(np.diff(axial, prepend=-1))
        # The number of each run's layer among those of all sections: the index of its strain, without curvatures.
        self.cells = axial[self._starts] - axial[self._starts] // size
        lever = np.tile(group.lever, states)
        area = np.tile(group.layout.area, states)
        fibres = np.array([lever, area])
        lengths = np.diff(self._starts, append=len(area))
        by_run = fibres.reshape(2, len(lengths), -1) if (lengths == lengths[0]).all() else None
        self._alike = by_run is not None and bool((by_run == by_run[:, :1]).all())
        if self._alike:
            lever, area = fibres[:, : lengths[0]]
            axial, curvature = axial[self._starts], curvature[self._starts]
        self._indices = np.array([axial, curvature])
        self._one_and_lever = np.array([np.ones_like(lever), lever])
        self._area_moments = np.array([area, area * lever, area * lever**2])

    def strains(self, section_strains: Array) -> Array:
        """Plane sections: eps_l + kappa z for every fibre."""
        plane = section_strains.take(self._indices)
        if self._alike:
            return plane.T.dot(self._one_and_lever).ravel()
        axial, strain = plane
        strain *= self._one_and_lever[1]  # in place, as these are the longest arrays of an iteration
        strain += axial
        return strain

    def sums(self, orders: int, values: Array) -> Array:
        """sum(A z^k value) over each run, for so many orders k from 0: (order, run)."""
        weights = self._area_moments[:orders]
        if self._alike:
            return weights.dot(values.reshape(len(self._starts), -1).T)
        return np.add.reduceat(weights * values, self._starts, axis=1)


class FibreSums:
    """The way between the sections and the fibres of several groups.

    Parameters
    ----------
    groups : list of Fibres
    shape : tuple of int
        That of the section strains: (state, station, n + 1).
    """

    def __init__(self, groups: list[Fibres], shape: tuple[int, int, int]) -> None:
        states, stations, size = shape
        self._runs = [_Runs(group, shape) for group in groups]
        self._shape = (SUMS, states, stations, size - 1)
        cells = states * stations * (size - 1)
        self._bins = np.concatenate([(runs.cells + cells * np.arange(SUMS)[:, None]).ravel() for runs in self._runs])
        self._bin_count = SUMS * cells

    def fibre_strains(self, section_strains: Array) -> list[Array]:
        """The strains of each group's fibres."""
        return [runs.strains(section_strains) for runs in self._runs]

    def integrate(self, stresses: Sequence[Array], tangents: Sequence[Array]) -> Array:
        """N, M, EA, ES and EI, from the stress and the tangent in MPa of each group: (5, state, station, layer)."""
        of_runs = []
        for runs, stress, tangent in zip(self._runs, stresses, tangents, strict=True):
            of_runs += [runs.sums(2, stress), runs.sums(3, tangent)]
        return np.bincount(self._bins, np.concatenate(of_runs, axis=None), self._bin_count).reshape(self._shape)
