"""The planes of strain that are in equilibrium with given forces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.roots import find_roots
from fibrebeam.solvers.section.planes import FibreSection, Planes
from fibrebeam.solvers.section.strain_limits import StrainLimits

FLAT_AXIAL = 1e-6  # tuned: a tangent EA within this share of the elastic one counts as zero
FLAT_BENDING = 1e-3  # tuned: the same for the tangent EI, as a share of that EA times h^2
STEEPEST_AXIAL = 10  # assumed: no tangent EA is more than so many times the elastic one
MOMENT_TOLERANCE = 10  # tuned: times the tolerance of the axial force and the height
ANGLE_STEP = 1e-8  # of a forward difference: the root of a float's precision

# The search for the curvature at which the axial strength is lost. All are tuned.
FIRST_STRAIN = 0.002  # over the height, the first curvature that is tried
CURVATURE_GROWTH = 4  # from one trial to the next, at most
CURVATURE_PRECISION = 1e-7  # as a share of the curvature
LEAST_CURVATURE = 1e-14  # 1/mm

# The search for the peak moment, in shares of the curvature and the moment at the end. All are tuned.
PEAK_GUESS = 0.8
PEAK_SLOPE = 1e-5  # the slope that counts as zero
PEAK_PRECISION = 1e-6  # the narrowest bracket, for a peak at a kink

JUST_INSIDE = 1 - 1e-12  # of a strain limit, beyond which a law no longer softens


class SolvedPlanes(NamedTuple):
    """Where the searches for equilibrium ended."""

    planes: Planes
    balanced: Array  # (plane,): only these planes are in equilibrium

    def where(self, mask: Array, other: SolvedPlanes) -> SolvedPlanes:
        """These where the mask holds, and the others elsewhere."""
        return SolvedPlanes(self.planes.where(mask, other.planes), np.where(mask, self.balanced, other.balanced))

    def require(self) -> Planes:
        """The planes, or a ModelError unless all are in equilibrium."""
        if not self.balanced.all():
            raise ModelError("no equilibrium was found for this section; check its laws for a jump or a steep fall")
        return self.planes


class Equilibrium:
    """Solves for as many planes at once as the section has, within its strain limits.

    Axial forces are in N, moments in N mm and curvatures in 1/mm, each a number or (plane,).
    """

    _latest: Planes  # of the last call of `_respond`, which `find_roots` makes at its answer

    def __init__(self, section: FibreSection, limits: StrainLimits) -> None:
        self.section = section
        self.limits = limits
        self._zeros = np.zeros(section.count)
        self._ones = np.ones(section.count)
        elastic_stiffness = section.transformed.stiffness.axial
        self._flat_axial = FLAT_AXIAL * elastic_stiffness
        self._flat_bending = self._flat_axial * FLAT_BENDING * section.height**2
        self._steepest_axial = STEEPEST_AXIAL * elastic_stiffness

    def _respond(self, strain: Array, curvature: Array) -> Planes:
        self._latest = self.section.respond(strain, curvature)
        return self._latest

    def _past_axial_peak(self, planes: Planes) -> Array:
        """In compression, with dN / d eps_0 < 0."""
        return (planes.axial_stiffness < -self._flat_axial) & (planes.axial < -self.section.tolerance)

    def _past_peak(self, planes: Planes) -> Array:
        """dM / d kappa < 0."""
        return planes.bending_stiffness < -self._flat_bending

    def at_curvature(self, curvature: Array, axial: Array | float, guess: Array | Planes) -> SolvedPlanes:
        """Solve N(eps_0, kappa) = `axial` for eps_0, on the rising branch. The guess is an eps_0, or planes nearby."""
        if isinstance(guess, Planes):
            guess = guess.strain_at_curvature(curvature)
        low, high = self.limits.strain_range(curvature)

        def excess_force(strain: Array) -> tuple[Array, Array]:
            planes = self._respond(strain, curvature)
            excess = np.where(self._past_axial_peak(planes), -np.inf, planes.axial - axial)
            return excess, planes.axial_stiffness

        _, converged = find_roots(
            excess_force, low, np.maximum(low, high), guess, self.section.tolerance, steepest=self._steepest_axial
        )
        return SolvedPlanes(self._latest, balanced=converged & (low <= high))

    def under(self, moment: Array, axial: float) -> SolvedPlanes:
        """Solve M(kappa) = `moment` at this axial force, on the rising branch, starting from the elastic answer."""
        section = self.section
        elastic = section.transformed
        strains, curvature_at_rest = section.elastic_strains(moment=0.0, axial=axial)
        fibre = int(np.argmin(elastic.outer))  # the first that is not in the outer strip
        strain_at_rest = strains[fibre] - curvature_at_rest * (elastic.depth[fibre] - section.member.axis)
        nearby = section.respond(strain_at_rest * self._ones, curvature_at_rest * self._ones)
        trial = SolvedPlanes(nearby, balanced=self._ones > 0)

        def excess_moment(curvature: Array) -> tuple[Array, Array]:
            nonlocal trial, nearby
            trial = self.at_curvature(curvature, axial, nearby)
            nearby = trial.planes.where(trial.balanced, nearby)
            falling = self._past_peak(trial.planes) & (np.abs(curvature) > 0)
            too_curved = ~trial.balanced | falling
            excess = np.where(too_curved, np.copysign(np.inf, curvature), trial.planes.moment - moment)
            return excess, trial.planes.bending_stiffness

        largest = self.limits.largest_curvature * self._ones
        guess = curvature_at_rest + moment / elastic.stiffness.bending
        tolerance = MOMENT_TOLERANCE * section.tolerance * section.height
        _, converged = find_roots(excess_moment, -largest, largest, guess, tolerance)
        return SolvedPlanes(trial.planes, balanced=trial.balanced & converged)

    def at_limit(self, axial: Array | float, sign: int) -> SolvedPlanes:
        """Solve N = `axial` among the planes that just reach a strain limit, for the angle of `StrainLimits.at_limit`.

        The slope follows from dN = EA (d eps_0 + z_c d kappa).
        """

        def missing_force(angle: Array) -> tuple[Array, Array]:
            planes = self._respond(*self.limits.at_limit(sign * angle))
            next_strain, next_curvature = self.limits.at_limit(sign * (angle + ANGLE_STEP))
            shortening = planes.strain - next_strain + planes.centroid * (planes.curvature - next_curvature)
            return axial - planes.axial, planes.axial_stiffness * shortening / ANGLE_STEP

        _, converged = find_roots(
            missing_force, low=self._zeros, high=np.pi * self._ones, guess=self._ones, tolerance=self.section.tolerance
        )
        return SolvedPlanes(self._latest, balanced=converged & ~self._past_axial_peak(self._latest))

    def end_of_curve(self, at_limit: SolvedPlanes, axial: Array | float, sign: int, exact: bool) -> SolvedPlanes:
        """The plane `at_limit` if it is balanced; else, by bisection, the last before the axial strength is lost.

        Unless it must be `exact`, any plane past the peak moment will do for the latter.
        """
        if at_limit.balanced.all():
            return at_limit
        furthest = self.at_curvature(self._zeros, axial, guess=self._zeros)
        low = self._zeros  # the size of a curvature that carries the axial force
        high = np.where(at_limit.balanced | ~furthest.balanced, 0, self.limits.largest_curvature)  # one that does not
        while True:
            is_wide = high - low > CURVATURE_PRECISION * high + LEAST_CURVATURE
            searching = is_wide & (exact | ~self._past_peak(furthest.planes))
            if not searching.any():
                return at_limit.where(at_limit.balanced, furthest)
            longest_step = np.maximum(CURVATURE_GROWTH * low, FIRST_STRAIN / self.section.height)
            middle = np.minimum((low + high) / 2, longest_step)
            trial = self.at_curvature(sign * np.where(searching, middle, low), axial, furthest.planes)
            carried = searching & trial.balanced
            lost = searching & ~trial.balanced
            furthest = trial.where(carried, furthest)
            low = np.where(carried, middle, low)
            high = np.where(lost, middle, high)

    def peak(self, end: SolvedPlanes, axial: Array | float, sign: int) -> SolvedPlanes:
        """The largest moment on the way to an end: at dM / d kappa = 0, or `end` itself if the curve does not fall."""
        end_curvature = np.abs(end.planes.curvature)
        falls = end.balanced & self._past_peak(end.planes) & (end_curvature > 0)
        if not falls.any():
            return end
        moment_scale = np.abs(end.planes.moment) + self.section.tolerance
        # The first guess turns about the end's neutral axis. `~falls` keeps the other planes from dividing by zero.
        neutral_lever = -end.planes.strain / (sign * end_curvature + ~falls)
        nearby = end.planes._replace(centroid=neutral_lever)
        highest = end

        def softening(share: Array) -> tuple[Array, None]:
            nonlocal highest, nearby
            trial = self.at_curvature(sign * share * end_curvature, axial, nearby)
            nearby = trial.planes.where(trial.balanced, nearby)
            is_higher = sign * (trial.planes.moment - highest.planes.moment) > 0
            highest = trial.where(falls & trial.balanced & is_higher, highest)
            slope = trial.planes.bending_stiffness * end_curvature / moment_scale
            descent = np.where(trial.balanced, -slope, np.inf)
            return np.where(falls, descent, 0), None

        find_roots(softening, self._zeros, self._ones, PEAK_GUESS * self._ones, PEAK_SLOPE, narrowest=PEAK_PRECISION)
        return highest

    def axial_ends(self) -> tuple[Planes, Planes]:
        """The planes of the largest compression and the largest tension, with no curvature.

        The first is at the strain limit, or at dN / d eps_0 = 0 if the section softens before that.
        """
        no_curvature = self._zeros

        def axial_stiffness(strain: Array) -> tuple[Array, None]:
            return self._respond(strain, no_curvature).axial_stiffness, None

        low, high = self.limits.strain_range(no_curvature)
        compression = self._respond(low * JUST_INSIDE, no_curvature)
        if self._past_axial_peak(compression).any():
            find_roots(axial_stiffness, low, self._zeros, guess=low / 2, tolerance=self._flat_axial / 2)
            compression = self._latest
        tension = self._respond(high, no_curvature)
        return self.section.cleaned(compression), self.section.cleaned(tension)
