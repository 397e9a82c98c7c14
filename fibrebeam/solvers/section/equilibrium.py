"""The planes of strain that are in equilibrium with given forces."""

from __future__ import annotations

import itertools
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
COMPRESSION, TENSION = -1, 1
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

# The search for the curvature of the greatest axial force. All are tuned.
STRONGEST_WITHIN = 4  # times the strain of the strongest straight plane, over the height
STRONGEST_PRECISION = 1e-4  # as a share of that
NEAR_STRONGEST = (1, 1.5, 0.5, 2)  # times its curvature, where a plane is sought that can be bent
PEAK_STRAIN_PRECISION = 1e-7  # as a share of the strain limit, for a greatest compression at a kink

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
        self._strongest: dict[int, Planes] = {}

    def _respond(self, strain: Array, curvature: Array) -> Planes:
        self._latest = self.section.respond(strain, curvature)
        return self._latest

    def _past_axial_peak(self, planes: Planes) -> Array:
        """In compression, with dN / d eps_0 < 0."""
        return (planes.axial_stiffness < -self._flat_axial) & (planes.axial < -self.section.tolerance)

    def _torn(self, planes: Planes) -> Array | bool:
        """Plain concrete that is stretched throughout, and has softened past its greatest tension."""
        if not self.section.is_plain_and_softens:
            return False
        at_faces = planes.strain + planes.curvature * self.section.face_levers[:, None]
        return (at_faces.min(axis=0) > 0) & (planes.axial_stiffness < self._flat_axial)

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
            return np.where(self._torn(planes), np.inf, excess), planes.axial_stiffness

        _, converged = find_roots(
            excess_force, low, np.maximum(low, high), guess, self.section.tolerance, steepest=self._steepest_axial
        )
        return SolvedPlanes(self._latest, balanced=converged & (low <= high))

    def least_bent(self, axial: Array | float) -> SolvedPlanes:
        """A plane that carries an axial force and can be bent: a straight one, or else one near the `strongest`.

        With unequal bars, a section carries a little more when it is bent than when it is straight.
        """
        solved = self.at_curvature(self._zeros, axial, guess=self._zeros)
        for side, multiple in itertools.product((COMPRESSION, TENSION), NEAR_STRONGEST):
            lacking = (~solved.balanced | self._past_peak(solved.planes)) & (side * np.asarray(axial) > 0)
            if lacking.any() and self.strongest(side).curvature.any():
                trial = self.at_curvature(multiple * self.strongest(side).curvature, axial, self._zeros)
                better = trial.balanced & ~(solved.balanced & self._past_peak(trial.planes))
                solved = trial.where(lacking & better, solved)
        return solved

    def _least_curvature(self, axial: Array | float) -> Array:
        return self.least_bent(axial).planes.curvature if np.any(axial) else self._zeros

    def under(self, moment: Array, axial: float) -> SolvedPlanes:
        """Solve M(kappa) = `moment` at this axial force, on the rising branch, starting from the elastic answer."""
        section = self.section
        elastic = section.transformed
        strains, curvature_at_rest = section.elastic_strains(moment=0.0, axial=axial)
        fibre = int(np.argmin(elastic.outer))  # the first that is not in the outer strip
        strain_at_rest = strains[fibre] - curvature_at_rest * (elastic.depth[fibre] - section.member.axis)
        nearby = section.respond(strain_at_rest * self._ones, curvature_at_rest * self._ones)
        trial = SolvedPlanes(nearby, balanced=self._ones > 0)
        origin = self._least_curvature(axial)

        def excess_moment(curvature: Array) -> tuple[Array, Array]:
            nonlocal trial, nearby
            trial = self.at_curvature(curvature, axial, nearby)
            nearby = trial.planes.where(trial.balanced, nearby)
            falling = self._past_peak(trial.planes) & (curvature != origin)
            too_curved = ~trial.balanced | falling
            excess = np.where(too_curved, np.copysign(np.inf, curvature - origin), trial.planes.moment - moment)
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
        furthest = self.least_bent(axial)
        origin = furthest.planes.curvature
        low = self._zeros  # the size of a curvature beyond that, which carries the axial force
        high = np.where(at_limit.balanced | ~furthest.balanced, 0, self.limits.largest_curvature)  # one that does not
        while True:
            is_wide = high - low > CURVATURE_PRECISION * high + LEAST_CURVATURE
            searching = is_wide & (exact | ~self._past_peak(furthest.planes))
            if not searching.any():
                return at_limit.where(at_limit.balanced, furthest)
            longest_step = np.maximum(CURVATURE_GROWTH * low, FIRST_STRAIN / self.section.height)
            middle = np.minimum((low + high) / 2, longest_step)
            trial = self.at_curvature(origin + sign * np.where(searching, middle, low), axial, furthest.planes)
            carried = searching & trial.balanced
            lost = searching & ~trial.balanced
            furthest = trial.where(carried, furthest)
            low = np.where(carried, middle, low)
            high = np.where(lost, middle, high)

    def peak(self, end: SolvedPlanes, axial: Array | float, sign: int) -> SolvedPlanes:
        """The largest moment on the way to an end: at dM / d kappa = 0, or `end` itself if the curve does not fall."""
        falls = end.balanced & self._past_peak(end.planes) & (end.planes.curvature != 0)
        if not falls.any():
            return end
        origin = self._least_curvature(axial)
        end_curvature = np.abs(end.planes.curvature - origin)
        moment_scale = np.abs(end.planes.moment) + self.section.tolerance
        # The first guess turns about the end's neutral axis. `~falls` keeps the other planes from dividing by zero.
        neutral_lever = -end.planes.strain / (end.planes.curvature + ~falls)
        nearby = end.planes._replace(centroid=neutral_lever)
        highest = end

        def softening(share: Array) -> tuple[Array, None]:
            nonlocal highest, nearby
            trial = self.at_curvature(origin + sign * share * end_curvature, axial, nearby)
            nearby = trial.planes.where(trial.balanced, nearby)
            is_higher = sign * (trial.planes.moment - highest.planes.moment) > 0
            highest = trial.where(falls & trial.balanced & is_higher, highest)
            slope = trial.planes.bending_stiffness * end_curvature / moment_scale
            descent = np.where(trial.balanced, -slope, np.inf)
            return np.where(falls, descent, 0), None

        find_roots(softening, self._zeros, self._ones, PEAK_GUESS * self._ones, PEAK_SLOPE, narrowest=PEAK_PRECISION)
        return highest

    def _strongest_at(self, curvature: Array, side: int) -> Planes:
        """At a curvature: the plane at the strain limit, or at dN / d eps_0 = 0 if compression softens before that."""

        def axial_stiffness(strain: Array) -> tuple[Array, None]:
            return self._respond(strain, curvature).axial_stiffness, None

        low, high = self.limits.strain_range(curvature)
        if side == TENSION:
            return self._respond(high, curvature)
        if self._past_axial_peak(self._respond(low * JUST_INSIDE, curvature)).any():
            unstrained_face = (-curvature * self.section.face_levers[:, None]).max(axis=0)
            guess = (low + unstrained_face) / 2
            find_roots(axial_stiffness, low, unstrained_face, guess, self._flat_axial / 2, PEAK_STRAIN_PRECISION)
        return self._latest

    def strongest(self, side: int) -> Planes:
        """The plane of the greatest COMPRESSION or TENSION at any curvature; of equals, that with none."""
        if side in self._strongest:
            return self._strongest[side]
        best = straight = self._strongest_at(self._zeros, side)
        reach = STRONGEST_WITHIN * np.abs(straight.strain) / self.section.height

        def force(share: Array) -> float:
            nonlocal best
            low, high = self.limits.strain_range(share * reach)
            if (low > high).any():
                return -np.inf
            planes = self._strongest_at(share * reach, side)
            if side * (planes.axial - best.axial)[0] > self.section.tolerance:
                best = planes
            return side * float(planes.axial[0])

        def loss(share: Array) -> tuple[Array, None]:
            further = force(direction * (share + STRONGEST_PRECISION))
            return self._ones * (force(direction * share) - further if further > -np.inf else np.inf), None

        for direction in (1, -1):
            force(direction * STRONGEST_PRECISION * self._ones)
            if best is not straight:
                find_roots(loss, self._zeros, self._ones, self._ones / 4, self.section.tolerance, STRONGEST_PRECISION)
                break
        self._strongest[side] = self.section.cleaned(best)
        return self._strongest[side]

    def axial_ends(self, straight: bool = False) -> tuple[Planes, Planes]:
        """The planes of the greatest compression and the greatest tension; if `straight`, with no curvature."""
        if straight:
            return self._strongest_at(self._zeros, COMPRESSION), self._strongest_at(self._zeros, TENSION)
        return self.strongest(COMPRESSION), self.strongest(TENSION)
