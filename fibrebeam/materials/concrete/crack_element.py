"""A bar in its tie of concrete between two cracks, for any bond law.

With s the slip and x counted from the middle, s'' = k tau(s), where k = 4 (1 / Es + rho / Ec) / diameter and rho is
the bar's area over the concrete's. The slope s' is the bar's strain less the concrete's. Its first integral,
s'^2 = s'(0)^2 + 2 k T(s) with T the area under the bond law, leaves one quadrature for the length: x = int ds / s'.
At a crack the concrete is free of stress, so s' there is the bar's strain.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array

SLIPS = np.geomspace(1e-12, 30, 500)  # mm: where a bond law is sampled
_LOG_SLIPS = np.log(SLIPS)
_TINY = 1e-30  # keeps a logarithm or a quotient finite
_BISECTIONS = 22  # finds a slip to 2e-7 of its upper bound
# The slopes s'(0) at which the largest spacing is tabled, over the cracking strain (tuned).
_MIDDLE_SLOPES = np.concatenate([[0], np.geomspace(1e-4, 200, 200)])


def _graded_quadrature(count: int, power: int) -> tuple[Array, Array]:
    """Gauss points and weights on 0 to 1, drawn towards 0 by the substitution s = u^power."""
    points, weights = np.polynomial.legendre.leggauss(count)
    u = (points + 1) / 2
    return u**power, power * u ** (power - 1) * weights / 2


_SHARES, _WEIGHTS = _graded_quadrature(count=24, power=6)  # tuned: 1 / s' is singular where the slip starts


class CrackElement:
    """The spacing and the width of cracks, at a given strain of the bar at the crack.

    Parameters
    ----------
    stresses : array
        The bond law at `SLIPS`, in MPa.
    k : float
        The constant of the differential equation, in 1/(MPa mm).
    cracking_strain : float
        The strain of the bar at a crack, just after the tie cracks.
    """

    def __init__(self, stresses: Array, k: float, cracking_strain: float) -> None:
        self.cracking_strain = cracking_strain
        # T = int tau s d(log s). Between two samples the law is taken as a power, for which this is exact.
        integrand = np.maximum(stresses, _TINY) * SLIPS
        log_rise = np.diff(np.log(integrand)) + _TINY
        areas = integrand[:-1] * np.diff(_LOG_SLIPS) * np.expm1(log_rise) / log_rise
        self._log_energy = np.log(2 * k * np.cumsum([integrand[0], *areas]))

    def _energy(self, slip: Array) -> Array:
        """2 k T(slip), by which the square of the slope has grown since the middle."""
        return np.exp(np.interp(np.log(slip), _LOG_SLIPS, self._log_energy))

    def _slip_at(self, energy: Array) -> Array:
        """The inverse of `_energy`."""
        return np.exp(np.interp(np.log(energy), self._log_energy, _LOG_SLIPS))

    def _half_length(self, slip: Array, middle_slope: Array, stretch: Array | float = 1.0) -> Array:
        """x = int ds / s' from the middle to where `slip` is reached, for a law stretched along the slip."""
        energy = np.asarray(stretch)[..., None] * self._energy((slip / stretch)[..., None] * _SHARES)
        slope = np.sqrt(middle_slope[..., None] ** 2 + energy)
        return slip * (_WEIGHTS / slope).sum(axis=-1)

    def largest_spacing(self, strain: Array) -> Array:
        """The spacing in mm at which the concrete in the middle is about to crack, at this strain or on the way."""
        middle_slopes = self.cracking_strain * _MIDDLE_SLOPES
        strains = middle_slopes + self.cracking_strain  # the concrete in the middle then carries fct
        slips = self._slip_at(strains**2 - middle_slopes**2)
        half_lengths = np.minimum.accumulate(self._half_length(slips, middle_slopes))  # a crack never heals
        return 2 * np.interp(strain, strains, half_lengths)

    def width(self, strain: Array, spacing: Array, creep: Array | float = 0.0) -> Array:
        """The slip in mm from both sides of a crack, for a `spacing` in mm, by bisection.

        Bond creep stretches the law along the slip by 1 + `creep`.
        """
        stretch = 1 + creep
        low = np.zeros_like(strain)
        high = strain * spacing / 2  # the slip without bond
        for _ in range(_BISECTIONS):
            slip = (low + high) / 2
            middle_slope_squared = strain**2 - stretch * self._energy(slip / stretch)
            half_length = self._half_length(slip, np.sqrt(np.maximum(middle_slope_squared, 0)), stretch)
            too_small = (middle_slope_squared > 0) & (half_length < spacing / 2)
            low = np.where(too_small, slip, low)
            high = np.where(too_small, high, slip)
        return low + high
