"""Condensing the sections into the flexibility of their elements, and finding their strains again."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import STATIONS_PER_ELEMENT
from fibrebeam.elements.sections import FLEXIBILITY, RESIDUAL, Response
from fibrebeam.fem.band import AXIAL
from fibrebeam.fem.structure import Structure
from fibrebeam.fem.wide_cracks import Widening


class Condensed:
    """The flexibilities of one iterate, each with its residual deformations as one more column.

    Parameters
    ----------
    structure : Structure
    weights : ndarray, (station, 1)
        The lengths w in mm.
    strains, response, residual, widening
        The iterate's e, the sections' answer to it, r_s, and what wide cracks add.

    Attributes
    ----------
    of_states : ndarray, (state, station, n + 1, n + 2)
        f_s.
    of_mean : ndarray, (station, n + 1, n + 2)
        The same for the mean strains.
    of_elements : ndarray, (element, n + 2, n + 3)
        f, with the mean slope d_m of each joint's slip condensed out.
    """

    def __init__(
        self,
        structure: Structure,
        weights: Array,
        strains: Array,
        response: Response,
        residual: Array,
        widening: Widening | None,
    ) -> None:
        self._beams = beams = structure.beams
        interlayer = structure.interlayer
        self.of_states, self._by_zeta = structure.sections.linearise(strains, response, residual, interlayer)
        self.of_mean = self._by_zeta
        if widening:
            self.of_mean = self._by_zeta + structure.wide_cracks.flexibility(widening, response, self.of_states)
        self.of_elements = f = beams.flexibility(weights[:, :, None] * self.of_mean)
        self._transfer = None
        if interlayer:
            natural = beams.flexibility(beams.weights[:, None, None] * self._by_zeta)  # as d_m is weighted
            self._transfer = interlayer.transfer(natural)
            self.of_elements = f + f[:, :, : beams.layers] @ self._transfer @ natural[:, : beams.layers]

    def driving(self, forces: Array, *, with_residual: bool = False) -> Array:
        """A change ds of the section forces, plus the change of K d_m that it brings about: (station, n + 1)."""
        if self._transfer is None:
            return forces
        strains = np.vecdot(self._by_zeta[FLEXIBILITY], forces[:, None])
        if with_residual:
            strains = strains + self._by_zeta[RESIDUAL]
        elongations = self._beams.deformations(self._beams.weights[:, None] * strains)[:, None, AXIAL]
        driving = forces.copy()
        driving[:, :-1] += np.repeat(np.vecdot(self._transfer, elongations), STATIONS_PER_ELEMENT, axis=0)
        return driving

    def strains(self, driving: Array) -> Array:
        """de = f_s ds + e_r of every state, for such forces."""
        return np.vecdot(self.of_states[FLEXIBILITY], driving[:, None]) + self.of_states[RESIDUAL]
