"""The rule by which a curve for first loading unloads and reloads."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.materials.polyline import Points, Polyline


class Backbone(NamedTuple):
    """The curve for first loading in one direction, in magnitudes.

    Attributes
    ----------
    curve : callable
        ``curve(strain)``: stress and tangent in MPa, for a strain of zero or more.
    modulus : float
        Its steepest slope in MPa, along which it unloads; 0 if it carries nothing.
    """

    curve: Callable[[Array], tuple[Array, Array]]
    modulus: float

    @classmethod
    def through(cls, points: Points) -> Backbone:
        """Straight lines from the origin through points (strain, stress), and level after the last."""
        polyline = Polyline(points)
        return cls(curve=polyline, modulus=polyline.steepest_slope)


class Plasticity:
    """Unloads elastically, and on reloading takes its backbone up where it left it.

    Tension and compression harden apart, so the state is the magnitude of the plastic strain that each has gathered,
    as (direction, ...) with tension first. In the direction of the elastic strain, and in magnitudes,

        stress = min(modulus elastic strain, backbone(elastic strain + plastic strain of that direction)).
    """

    def __init__(self, tension: Backbone, compression: Backbone) -> None:
        self.tension = tension
        self.compression = compression

    def initial_state(self, strain: Array) -> Array:
        """No plastic strain in either direction."""
        return np.zeros((2, *strain.shape))

    def update(self, strain: Array, plastic: Array) -> tuple[Array, Array, Array]:
        """Stress and tangent in MPa, tension positive, and the new plastic strains."""
        elastic = strain - plastic[0] + plastic[1]
        # An unstrained fibre takes the tangent of the stiffer direction.
        in_tension = elastic >= 0 if self.tension.modulus > self.compression.modulus else elastic > 0
        stress = np.zeros_like(strain)
        tangent = np.zeros_like(strain)
        plastic = plastic.copy()
        for (curve, modulus), mask, gathered, sign in (
            (self.tension, in_tension, plastic[0], 1),
            (self.compression, ~in_tension, plastic[1], -1),
        ):
            if modulus > 0 and mask.any():  # a direction that carries nothing is a gap, which closes again
                trial_strain = sign * elastic[mask]
                yield_stress, slope = curve(trial_strain + gathered[mask])
                magnitude = np.minimum(modulus * trial_strain, yield_stress)
                stress[mask] = sign * magnitude
                tangent[mask] = np.where(magnitude < yield_stress, modulus, slope)
                gathered[mask] += trial_strain - magnitude / modulus
        return stress, tangent, plastic
