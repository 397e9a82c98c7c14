"""The force-based beam element (Spacone, Filippou and Taucer 1996), with n axial layers that share one deflection.

=======  =================================================  ==============
symbol   meaning                                            size
=======  =================================================  ==============
u        a node's displacements u_1 ... u_n, w and theta    n + 2
q        element forces N_1 ... N_n, M_start and M_end      n + 2
v        the deformations on which q does work              n + 2
s        section forces N_1 ... N_n and M                   n + 1
e        section strains eps_1 ... eps_n and kappa          n + 1
=======  =================================================  ==============

Equilibrium gives s = b q + s_p at three Lobatto stations, where s_p is the effect of the span load on the simply
supported element. Virtual work gives v = sum(w b' e) from the strains, which must equal v = a u from the nodes.
The deflection w is positive downward, theta = dw/dx, and moment and curvature are positive in sagging.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import STATIONS_PER_ELEMENT, by_element

LOBATTO_POINTS = np.array([0.0, 0.5, 1.0])  # x / L
LOBATTO_WEIGHTS = np.array([1.0, 4.0, 1.0]) / 6
MOST_LAYERS_IN_ONE_PRODUCT = 6  # tuned for speed: the table of `flexibility` grows with the fourth power of n


def station_bounds(weights: Array) -> Array:
    """The x in mm at which the length of each station starts, and then the member's end, from these lengths."""
    return np.concatenate([[0], np.cumsum(weights)])


def lengths_within(bounds: Array, x: float, distance: float) -> Array:
    """How much of each station's length lies within a distance of `x`, in mm. `bounds` are the `station_bounds`."""
    within = np.minimum(np.maximum(bounds, x - distance), x + distance)
    return within[1:] - within[:-1]


def force_interpolation(layers: int) -> Array:
    """The matrix b at each Lobatto point: constant axial forces and a linear moment. Shape (3, n + 1, n + 2)."""
    b = np.zeros((STATIONS_PER_ELEMENT, layers + 1, layers + 2))
    b[:, :layers, :layers] = np.eye(layers)
    b[:, layers, layers] = 1 - LOBATTO_POINTS
    b[:, layers, layers + 1] = LOBATTO_POINTS
    return b


class Beams:
    """All the elements of a member at once.

    Parameters
    ----------
    lengths : ndarray, (element,)
        L, in mm.
    layers : int
        The number n of axial layers.

    Attributes
    ----------
    weights : ndarray, (station,)
        The length w in mm that each station stands for in the integrals.
    """

    def __init__(self, lengths: Array, layers: int) -> None:
        self.lengths = lengths
        self.layers = layers
        self.weights = (lengths[:, None] * LOBATTO_WEIGHTS).ravel()
        self._b = force_interpolation(layers)
        self._stacked_b = self._b.reshape(-1, layers + 2)
        self._stacked_b_transposed = self._stacked_b.T.copy()
        # One more row and column carry the residual strains through the product b' f_s b.
        self._bordered_b = np.zeros((STATIONS_PER_ELEMENT, layers + 2, layers + 3))
        self._bordered_b[:, :-1, :-1] = self._b
        self._bordered_b[:, -1, -1] = 1
        self._both_sides = None
        if layers <= MOST_LAYERS_IN_ONE_PRODUCT:
            both_sides = np.einsum("pia,pjb->pijab", self._b, self._bordered_b)
            self._both_sides = both_sides.reshape(-1, (layers + 2) * (layers + 3))

    def section_forces(self, element_forces: Array) -> Array:
        """Equilibrium without the span load: s = b q.

        Parameters
        ----------
        element_forces : ndarray, (element, n + 2)
            q, in N and N mm.

        Returns
        -------
        ndarray, (station, n + 1)
        """
        return element_forces.dot(self._stacked_b_transposed).reshape(-1, self.layers + 1)

    def deformations(self, weighted_strains: Array) -> Array:
        """Virtual work: v = sum(w b' e).

        Parameters
        ----------
        weighted_strains : ndarray, (station, n + 1)
            w e, in mm and radians.

        Returns
        -------
        ndarray, (element, n + 2)
            The elongation of each layer in mm, and the rotations of both ends from the chord, sagging positive.
        """
        return weighted_strains.reshape(len(self.lengths), -1).dot(self._stacked_b)

    def flexibility(self, weighted_flexibility: Array) -> Array:
        """The element flexibility f = sum(w b' f_s b).

        Parameters
        ----------
        weighted_flexibility : ndarray, (station, n + 1, n + 2)
            w f_s, with the residual strains w e_r as one more column; see `Sections.linearise`.

        Returns
        -------
        ndarray, (element, n + 2, n + 3)
            f, with the residual deformations v_r = sum(w b' e_r) as one more column.
        """
        elements = len(self.lengths)
        f_s = weighted_flexibility.reshape(elements, STATIONS_PER_ELEMENT, self.layers + 1, -1)
        if self._both_sides is None:
            return (self._b.transpose(0, 2, 1) @ f_s @ self._bordered_b).sum(axis=1)
        return (f_s.reshape(elements, -1) @ self._both_sides).reshape(elements, self.layers + 2, -1)

    def compatibility(self) -> Array:
        """The matrix a in v = a u. Its transpose gives the nodal forces a' q.

        Each layer lengthens by u_end - u_start. With the chord's slope c = (w_end - w_start) / L, the ends turn by
        theta_start - c and by c - theta_end.

        Returns
        -------
        ndarray, (element, n + 2, 2, n + 2)
            By deformation, by the start and the end node, and by displacement.
        """
        n = self.layers
        start, end = 0, 1
        start_moment, end_moment = n, n + 1
        deflection, rotation = n, n + 1
        per_length = 1 / self.lengths
        a = np.zeros((len(self.lengths), n + 2, 2, n + 2))
        a[:, :n, start, :n] = -np.eye(n)
        a[:, :n, end, :n] = np.eye(n)
        a[:, start_moment, start, deflection] = per_length
        a[:, start_moment, end, deflection] = -per_length
        a[:, start_moment, start, rotation] = 1
        a[:, end_moment, start, deflection] = -per_length
        a[:, end_moment, end, deflection] = per_length
        a[:, end_moment, end, rotation] = -1
        return a

    def midpoint_deflection(self, curvature: Array) -> Array:
        """The deflection from the chord, L^2 (k_start + 10 k_mid + k_end) / 96; exact for a parabolic curvature k.

        Parameters
        ----------
        curvature : ndarray, (..., station)
            In 1/mm, sagging positive.

        Returns
        -------
        ndarray, (..., element)
            In mm, downward positive.
        """
        return by_element(curvature) @ np.array([1.0, 10.0, 1.0]) * self.lengths**2 / 96
