"""The planes of strain that are in equilibrium with given forces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.roots import find_roots
from fibrebeam.solvers.section.planes import FibreSection, Planes
from fibrebeam.solvers.section.strain_limits import StrainLimits

_NUDGE = 1e-8
_CRUSHING = 0.002  # a strain over the height, as the first guess of the last curvature


class Found(NamedTuple):
    """Only the planes that are `valid` are in equilibrium."""

    planes: Planes
    valid: Array

    def where(self, chosen: Array, other: Found) -> Found:
        return Found(self.planes.where(chosen, other.planes), np.where(chosen, self.valid, other.valid))


class Equilibrium:
    """Each method solves for as many planes at once as the section has. `sign` is 1 for sagging, -1 for hogging."""

    def __init__(self, section: FibreSection, limits: StrainLimits) -> None:
        self.section, self.limits = section, limits
        self._ones = np.ones(section.count)
        self._slack, self._steepest = np.array([1e-6, 10]) * section.transformed.stiffness.axial
        self._last: Planes = None  # type: ignore[assignment]

    def _respond(self, strain: Array, curvature: Array) -> Planes:
        self._last = self.section.respond(strain, curvature)
        return self._last

    def _past_axial_peak(self, planes: Planes) -> Array:
        return (planes.axial_stiffness < -self._slack) & (planes.axial < -self.section.tolerance)

    def _past_peak(self, planes: Planes) -> Array:
        return planes.bending_stiffness < -self._slack * 1e-3 * self.section.height**2

    def at_curvature(self, curvature: Array, axial: Array | float, guess: Array | Planes) -> Found:
        """The guess is a strain, or planes nearby."""
        if isinstance(guess, Planes):
            guess = guess.strain - guess.centroid * (curvature - guess.curvature)
        low, high = self.limits.strain_range(curvature)

        def excess(strain: Array) -> tuple[Array, Array]:
            planes = self._respond(strain, curvature)
            return np.where(self._past_axial_peak(planes), -np.inf, planes.axial - axial), planes.axial_stiffness

        found = find_roots(excess, low, np.maximum(low, high), guess, self.section.tolerance, steepest=self._steepest)[
            1
        ]
        return Found(self._last, found & (low <= high))

    def under(self, moment: Array, axial: float) -> Found:
        """On the rising branch, starting from the elastic answer."""
        section, reach = self.section, self.limits.largest_curvature * self._ones
        strains, curvature = section.elastic_strains(0.0, axial)
        elastic, fibre = section.transformed, int(np.argmin(section.transformed.outer))
        strain = strains[fibre] - curvature * (elastic.depth[fibre] - section.member.axis)
        nearby = section.respond(strain * self._ones, curvature * self._ones)
        found = Found(nearby, self._ones > 0)

        def excess(curvature: Array) -> tuple[Array, Array]:
            nonlocal found, nearby
            found = self.at_curvature(curvature, axial, nearby)
            nearby = found.planes.where(found.valid, nearby)
            beyond = ~found.valid | (self._past_peak(found.planes) & (np.abs(curvature) > 0))
            value = np.where(beyond, np.copysign(np.inf, curvature), found.planes.moment - moment)
            return value, found.planes.bending_stiffness

        guess = curvature + moment / elastic.stiffness.bending
        carried = find_roots(excess, -reach, reach, guess, 10 * section.tolerance * section.height)[1]
        return Found(found.planes, found.valid & carried)

    def at_limit(self, axial: Array | float, sign: int) -> Found:
        """The planes that just reach a strain limit."""

        def shortfall(angle: Array) -> tuple[Array, Array]:
            planes = self._respond(*self.limits.at_limit(sign * angle))
            strain, curvature = self.limits.at_limit(sign * (angle + _NUDGE))
            shortening = planes.strain - strain + planes.centroid * (planes.curvature - curvature)
            return axial - planes.axial, planes.axial_stiffness * shortening / _NUDGE

        found = find_roots(shortfall, 0 * self._ones, np.pi * self._ones, self._ones, self.section.tolerance)[1]
        return Found(self._last, found & ~self._past_axial_peak(self._last))

    def last(self, end: Found, axial: Array | float, sign: int, exact: bool) -> Found:
        """The end of the curve: the plane `at_limit`, or else the last before the axial strength is lost.

        Unless it must be `exact`, any plane past the peak will do for the latter.
        """
        if end.valid.all():
            return end
        best = self.at_curvature(0 * self._ones, axial, 0 * self._ones)
        low, high = 0 * self._ones, np.where(end.valid | ~best.valid, 0, self.limits.largest_curvature)
        while (open_ := (high - low > 1e-7 * high + 1e-14) & (exact | ~self._past_peak(best.planes))).any():
            middle = np.minimum((low + high) / 2, np.maximum(4 * low, _CRUSHING / self.section.height))
            trial = self.at_curvature(sign * np.where(open_, middle, low), axial, best.planes)
            best, further = trial.where(trial.valid & open_, best), trial.valid & open_
            low, high = np.where(further, middle, low), np.where(further | ~open_, high, middle)
        return end.where(end.valid, best)

    def peak(self, end: Found, axial: Array | float, sign: int) -> Found:
        """The largest moment on the way to an end."""
        reach = np.abs(end.planes.curvature)
        falls = end.valid & self._past_peak(end.planes) & (reach > 0)
        if not falls.any():
            return end
        best, nearby = end, end.planes._replace(centroid=-end.planes.strain / (sign * reach + ~falls))

        def softening(share: Array) -> tuple[Array, None]:
            nonlocal best, nearby
            trial = self.at_curvature(sign * share * reach, axial, nearby)
            nearby = trial.planes.where(trial.valid, nearby)
            best = trial.where(falls & trial.valid & (sign * (trial.planes.moment - best.planes.moment) > 0), best)
            slope = trial.planes.bending_stiffness * reach / (np.abs(end.planes.moment) + self.section.tolerance)
            return np.where(falls, np.where(trial.valid, -slope, np.inf), 0), None

        find_roots(softening, 0 * self._ones, self._ones, 0.8 * self._ones, 1e-5, narrowest=1e-6)
        return best

    def axial_ends(self) -> tuple[Planes, Planes]:
        """The planes of the largest compression and the largest tension, with no curvature."""
        flat = 0 * self._ones
        low, high = self.limits.strain_range(flat)
        pressed = self._respond(low * (1 - 1e-12), flat)  # beyond its limit a law no longer softens
        if self._past_axial_peak(pressed).any():
            find_roots(
                lambda strain: (self._respond(strain, flat).axial_stiffness, None), low, flat, low / 2, self._slack / 2
            )
            pressed = self._last
        return pressed, self._respond(high, flat)
