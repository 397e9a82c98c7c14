"""What a smeared joint does within an element: it passes force from one section to the next, and from crack to crack.

A layer's force N in an element is only the mean over its stations and states. A joint resists any departure of the
slip's slope, d = eps_sliding - eps_parent, from its own mean d_m over the same. So each section gets the further force

    x = K (d - d_m)

between the two layers. Its mean is zero, which leaves the whole of the shear flow to the springs at the nodes. With a
large K the section at a crack is that of a rigid joint, and with none each layer has the same force at a crack as
between cracks.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES, STATIONS_PER_ELEMENT
from fibrebeam.elements.beam import LOBATTO_WEIGHTS
from fibrebeam.elements.sections import FLEXIBILITY, Response, Sections, Slipless
from fibrebeam.fem.joints import JointSprings

STIFFEST = 1e3  # assumed: times the EA of the softer layer, which is as good as rigid
_FLOOR = 1e-8  # of K: the stiffness that is left to d_m where a layer is cracked through and has none
_TINY = 1e-9  # N: keeps a quotient finite where a layer is absent


def _elastic_strains(sections: Sections, m: Array) -> Array:
    """f_s m: the strains of the elastic section under a unit force between two layers, (station, n + 1)."""
    g = np.append(-sections.elastic_centroid, np.ones((sections.count, 1)), axis=1)
    strains = g * (g @ m / sections.elastic_bending_stiffness)[:, None]
    strains[:, :-1] += m[:-1] / (sections.elastic_axial_stiffness + _TINY)
    return strains


class Interlayer:
    """The joints of one stage, as the sections feel them.

    Attributes
    ----------
    across : ndarray, (joint, n + 1)
        m, in d = m' e.
    """

    def __init__(self, joints: Sequence[JointSprings], sections: Sections, lengths: Array) -> None:
        self._lengths = lengths
        self.across = np.zeros((len(joints), sections.layers + 1))
        for row, joint in zip(self.across, joints, strict=True):
            row[[joint.layer, joint.parent]] = 1, -1

        EA = sections.elastic_axial_stiffness
        softer = np.stack([EA[:, [joint.layer, joint.parent]].min(axis=1) for joint in joints], axis=-1)
        of_joints = np.stack([joint.interlayer_stiffness for joint in joints], axis=-1)
        self._of_elements = np.minimum(of_joints, STIFFEST * softer[MIDDLES])  # (element, joint): K in N
        self._stiffness = np.repeat(self._of_elements, STATIONS_PER_ELEMENT, axis=0)
        self._slope_at_joining = np.stack([joint.slope_at_joining for joint in joints], axis=-1)

        self._joints = joints if sections.cracking else []
        strains = np.stack([_elastic_strains(sections, m) for m in self.across], axis=1)  # (station, joint, n + 1)
        slopes = np.vecdot(strains, self.across)
        self._rigidity = self._stiffness * slopes / (1 + self._stiffness * slopes)  # (station, joint): from 0 to 1
        self._imposed_by_slope = (self._rigidity / slopes)[..., None] * strains

    def slipless(self, strains: Array, unknowns: Array) -> Slipless | None:
        """Zeta already stands for the slip from crack to crack, which must therefore not move it again.

        As far as a joint imposes its slope on the uncracked state, all but `JointSprings.slope_that_cracks` is taken
        out of the strains that crack the concrete. None if nothing cracks by zeta.
        """
        if not self._joints:
            return None
        slopes = strains[0] @ self.across.T - self._slope_at_joining[0]
        added = np.zeros(strains.shape[1:])
        gradient = np.zeros((*added.shape, strains.shape[-1]))
        for number, joint in enumerate(self._joints):
            slope = slopes[:, number]
            imposed = self._imposed_by_slope[:, number]
            counted, by_slope = joint.slope_that_cracks(slope, unknowns)
            added += imposed * (counted - slope)[:, None]
            gradient += np.reshape(by_slope - 1.0, (-1, 1, 1)) * imposed[..., None] * self.across[number]
        return Slipless(added, gradient)

    def left_to_fibres(self, residual: Array) -> Array:
        """The residual of the sections, less the pairs of equal and opposite forces that the joints take."""
        return residual - (self._rigidity * (residual @ self.across.T) / 2) @ self.across

    def forces(self, strains: Array, response: Response) -> Array:
        """m x in N, which the joints resist with beside the fibres: (state, station, n + 1)."""
        slope = strains @ self.across.T - self._slope_at_joining
        of_stations = response.mean_of(slope).reshape(len(self._lengths), STATIONS_PER_ELEMENT, -1)
        mean_slope = np.repeat(LOBATTO_WEIGHTS @ of_stations, STATIONS_PER_ELEMENT, axis=0)
        return (self._stiffness * (slope - mean_slope)) @ self.across

    def stiffen(self, of_states: Array) -> Array:
        """The flexibility f_s with K beside it, while d_m is held: f_s - f_s m m' f_s / (1 / K + m' f_s m).

        `of_states` is (state, station, n + 1, n + 2), as in `Sections.linearise`.
        """
        for m, K in zip(self.across, self._stiffness.T, strict=True):
            slope = m @ of_states  # m' f_s, and m' e_r
            strains = slope[FLEXIBILITY]  # f_s m, as f_s is symmetric
            share = K / (1 + K * (strains @ m))
            of_states = of_states - (share[..., None] * strains)[..., None] * slope[..., None, :]
        return of_states

    def transfer(self, flexibility: Array) -> Array:
        """Let d_m go: it grows by the mean of m' de, to which K d_m itself adds as a force on the whole element.

        Parameters
        ----------
        flexibility : ndarray, (element, n + 2, ...)
            f while d_m is held, for the elements' own weights.

        Returns
        -------
        ndarray, (element, n, n)
            The change of m K d_m in N, for each mm by which a layer would lengthen while d_m is held.
        """
        m = self.across[:, :-1]
        layers = m.shape[1]
        per_length = (self._of_elements / self._lengths[:, None])[..., None] * m  # K m' / L
        feedback = per_length @ flexibility[:, :layers, :layers] @ m.T
        try:
            return m.T @ np.linalg.solve((1 + _FLOOR) * np.eye(len(m)) - feedback, per_length)
        except np.linalg.LinAlgError:
            return np.full((len(feedback), layers, layers), np.nan)  # which fails the iteration
