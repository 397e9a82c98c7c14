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
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES, STATIONS_PER_ELEMENT
from fibrebeam.elements.beam import LOBATTO_WEIGHTS
from fibrebeam.elements.sections import FLEXIBILITY, Response, Sections, Slipless
from fibrebeam.fem.joints import JointSprings

STIFFEST = 1e3  # assumed: times the EA of the softer layer, which is as good as rigid
_TINY = 1e-9  # N: keeps a quotient finite where a layer is absent


class _Bond(NamedTuple):
    """A bond joint among the smeared ones."""

    number: int
    per_slope: Array  # (station, n + 1): the strains that come with a unit of d, as far as the joint imposes it
    least: float  # the range of d that stands for a loss of prestress
    greatest: float


def _strains_of_slope(sections: Sections, m: Array) -> Array:
    """f_s m / (m' f_s m) of the elastic section: its strains for d = 1, under no total force or moment."""
    g = np.append(-sections.elastic_centroid, np.ones((sections.count, 1)), axis=1)
    strains = g * (g @ m / sections.elastic_bending_stiffness)[:, None]
    strains[:, :-1] += m[:-1] / (sections.elastic_axial_stiffness + _TINY)
    return strains / (strains @ m)[:, None]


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
        self._rigidity = self._stiffness / (self._stiffness + softer + _TINY)  # (station, joint): from 0 to 1
        self._slope_at_joining = np.stack([joint.slope_at_joining for joint in joints], axis=-1)
        self._bonds = [
            _Bond(number, self._rigidity[:, [number]] * _strains_of_slope(sections, m), *joint.loss_of_prestrain)
            for number, (joint, m) in enumerate(zip(joints, self.across, strict=True))
            if joint.is_bond
        ]

    def slipless(self, strains: Array) -> Slipless | None:
        """Zeta already stands for the slip of bars at their cracks, so their slip must not move it again.

        The concrete is taken to crack as around bars with perfect bond, but for the prestress that these have lost.
        """
        if not self._bonds:
            return None
        slopes = strains[0] @ self.across.T - self._slope_at_joining[0]
        added = np.zeros(strains.shape[1:])
        gradient = np.zeros((*added.shape, added.shape[-1]))
        for number, per_slope, least, greatest in self._bonds:
            slope = slopes[:, [number]]
            counted = np.clip(slope, least, greatest)
            added += per_slope * (counted - slope)
            gradient -= (per_slope * ((slope <= least) | (slope >= greatest)))[..., None] * self.across[number]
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
        return m.T @ np.linalg.solve(np.eye(len(m)) - feedback, per_length)
