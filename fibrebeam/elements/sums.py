"""From the strains of the sections to those of all their fibres, and from the fibres' stresses back to forces.

A fibre of area A at a lever z in layer l has the strain eps_l + kappa z. For each layer of each section,

    N = sum(A sigma),  M = sum(A z sigma),  EA = sum(A E_t),  ES = sum(A z E_t),  EI = sum(A z^2 E_t).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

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


class _Block(NamedTuple):
    """The fibres and runs of one group. Runs that are all equally long are summed faster, as a product with `ones`."""

    fibres: slice
    runs: slice
    ones: Array | None


class FibreSums:
    """The fibres of several groups in one flat array. A run is the fibres of one group, state, station and layer.

    Parameters
    ----------
    groups : list of Fibres
    shape : tuple of int
        That of the section strains: (state, station, n + 1).

    Attributes
    ----------
    slices : list of slice
        The place of each group in the flat array.
    """

    def __init__(self, groups: list[Fibres], shape: tuple[int, int, int]) -> None:
        states, stations, size = shape
        indices = [strain_indices(group, shape) for group in groups]
        self._axial_index = np.concatenate([axial for axial, _ in indices])
        self._curvature_index = np.concatenate([curvature for _, curvature in indices])
        self._lever = np.concatenate([np.tile(group.lever, states) for group in groups])
        area = np.concatenate([np.tile(group.layout.area, states) for group in groups])
        self._area_moments = np.array([area, area * self._lever, area * self._lever**2])
        self._terms = np.zeros((SUMS, len(area)))
        ends = np.cumsum([states * group.count for group in groups])
        self.slices = [slice(end - states * group.count, end) for group, end in zip(groups, ends, strict=True)]

        # A cell is one layer of one section. Its number is the index of its strain, if curvatures are not counted.
        layers = size - 1
        cells = states * stations * layers
        cell = self._axial_index - self._axial_index // size
        self._run_starts = np.union1d(np.flatnonzero(np.diff(cell, prepend=-1)), ends[:-1])
        self._blocks = [self._block(fibres) for fibres in self.slices]
        self._bins = (cell[self._run_starts] + cells * np.arange(SUMS)[:, None]).ravel()
        self._bin_count = SUMS * cells
        self._shape = (SUMS, states, stations, layers)

    def _block(self, fibres: slice) -> _Block:
        runs = slice(*np.searchsorted(self._run_starts, [fibres.start, fibres.stop]))
        lengths = np.diff(self._run_starts[runs], append=fibres.stop)
        return _Block(fibres, runs, np.ones(lengths[0]) if (lengths == lengths[0]).all() else None)

    def fibre_strains(self, section_strains: Array) -> Array:
        """Plane sections: eps_l + kappa z for every fibre."""
        strain = section_strains.take(self._curvature_index)
        strain *= self._lever
        strain += section_strains.take(self._axial_index)
        return strain

    def integrate(self, stresses: Sequence[Array | float], tangents: Sequence[Array | float]) -> Array:
        """N, M, EA, ES and EI, from the stress and the tangent in MPa of each group: (5, state, station, layer)."""
        terms = self._terms
        of_runs = np.empty((SUMS, len(self._run_starts)))
        for (fibres, runs, ones), stress, tangent in zip(self._blocks, stresses, tangents, strict=True):
            np.multiply(self._area_moments[:2, fibres], stress, out=terms[:2, fibres])
            np.multiply(self._area_moments[:, fibres], tangent, out=terms[2:, fibres])
            if ones is None:
                of_runs[:, runs] = np.add.reduceat(terms[:, fibres], self._run_starts[runs] - fibres.start, axis=1)
            else:
                of_runs[:, runs] = terms[:, fibres].reshape(SUMS, -1, len(ones)) @ ones
        return np.bincount(self._bins, of_runs.ravel(), self._bin_count).reshape(self._shape)
