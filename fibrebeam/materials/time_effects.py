"""Creep and shrinkage laws made ready for time stepping: a Kelvin chain for each age, and strain increments."""

from __future__ import annotations

import copy
import functools
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, warn
from fibrebeam.common.rounding import NOISE, exceeds
from fibrebeam.materials.behaviour import Behaviour
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.curves import evaluate
from fibrebeam.materials.traits import CreepTraits, ShrinkageTraits, traits_of
from fibrebeam.units import DAYS_PER_YEAR

STANDARD_AGE = 28.0  # days at 20 degrees: the age that a material's E belongs to
FINAL_AGE = 70 * DAYS_PER_YEAR  # the age that a typed `final` value belongs to
_ENDLESS_AGE = 1e3 * FINAL_AGE  # stands for infinity: even a massive part has dried

_DURATIONS = np.concatenate([[0], np.logspace(-2, 5, 71)])  # days under load at which a creep law is sampled
# The retardation times in days of three ever longer chains, by their step in decades (tuned).
_CHAINS = [tuple(10 ** np.arange(-2.5, 5.6, step)) for step in (0.62, 0.31, 0.155)]
# Errors of a chain, as shares of the compliance (tuned): below the first it is taken, above the second it is reported.
_GOOD_FIT = 0.004
_POOR_FIT = 0.01
# Singular values below this share of the largest are dropped. The units of a fitted chain are nearly alike and need
# damping (tuned); a law that is a chain itself must be met exactly.
_CUTOFF_FITTED = 1e-4
_CUTOFF_EXACT = 1e-13
_MODULUS_TOLERANCE = 0.05  # a creep law that moves E at 28 days by more is reported


@functools.lru_cache(maxsize=32)
def _chain_matrices(times: tuple[float, ...]) -> tuple[Array, Array]:
    """1 - exp(-duration / tau) as (duration, unit), and the least-squares inverse of that table."""
    growth = -np.expm1(-_DURATIONS[1:, None] / np.array(times))
    cutoff = _CUTOFF_FITTED if times in _CHAINS else _CUTOFF_EXACT
    return growth, np.linalg.pinv(growth, rcond=cutoff)


def _fit_error(times: tuple[float, ...], compliance: Array) -> float:
    """The largest error of a chain that is fitted to a compliance at `_DURATIONS`, as a share of it."""
    growth, inverse = _chain_matrices(times)
    creep = compliance[1:] - compliance[0]
    return float(np.abs((growth @ (inverse @ creep) - creep) / compliance[1:]).max())


class Compliance:
    """A creep law as a Kelvin chain whose units depend on the age at loading (Bazant and Wu 1973).

    J(t, t0) = 1 / E(t0) + sum over the units of A(t0) (1 - exp(-(t - t0) / tau)), in 1/MPa, with ages in days.
    The retardation times tau are fixed, and the A(t0) are fitted to the law by least squares.

    Parameters
    ----------
    behaviour : Behaviour
        The material, whose `creep` is the law.
    exposure : Exposure
        How the part dries.
    first_loaded : float
        The age in days for which the chain is chosen, and for which a typed `final` creep coefficient holds.

    Attributes
    ----------
    law : Law
        The registered law.
    built : callable
        The law, built for the exposure.
    scale : float
        The factor on its creep, from a typed `final` and from the material's `factors`.
    times : tuple of float
        The retardation times in days; empty if there is no creep.
    """

    def __init__(self, behaviour: Behaviour, exposure: Exposure, first_loaded: float) -> None:
        spec = behaviour.creep
        self.law = spec.law
        self._build = functools.partial(spec.build, concrete=behaviour.properties, modulus=behaviour.E)
        self.built = self._build(exposure=exposure)
        self._foreseen: dict[float, Array] = {}
        self._watches_fit = not self.law.is_built_in or self.law.flags.formula
        self.scale = self._scale_to_final(behaviour, first_loaded) * behaviour.factors.get("creep", 1.0)
        self._warn_of_other_modulus(behaviour.E, exposure)
        self.times = () if self.law.flags.none else self._retardation_times(first_loaded)

    def covered(self, exposure: Exposure) -> Compliance:
        """The same chain and scale, for a part that now dries differently."""
        other = copy.copy(self)
        other.built = self._build(exposure=exposure)
        other._foreseen = {}
        return other

    def foresee(self, ages: list[float]) -> None:
        """Sample a built-in law for these ages at loading in one call, which `at` then need not make one by one."""
        if self.law.is_built_in:  # a user's may count on one t0 in a call
            t0 = np.repeat(np.array(ages, dtype=float), len(_DURATIONS))
            samples = evaluate(self.law, self.built, t0 + np.tile(_DURATIONS, len(ages)), t0)
            self._foreseen = dict(zip(ages, samples.reshape(len(ages), -1), strict=True))

    def __call__(self, t: Array, t0: float) -> Array:
        """The law's own J(t, t0) in 1/MPa, without `scale`."""
        return evaluate(self.law, self.built, t, np.full_like(t, t0))

    def at(self, age: float) -> tuple[float, Array]:
        """E(t0) in MPa, and each unit's A(t0) in 1/MPa with `scale` applied, for loading at an age t0 in days."""
        compliance = self._sampled(age)
        modulus = 1 / compliance[0]
        if not self.times:
            return modulus, np.zeros(0)
        creep = (compliance[1:] - compliance[0]) * self.scale
        _, inverse = _chain_matrices(self.times)
        if self._watches_fit:  # the chain was chosen at one age, and a user's law may take another shape at others
            self._warn_of_poor_fit(_fit_error(self.times, compliance))
        return modulus, inverse @ creep

    def _warn_of_poor_fit(self, error: float) -> None:
        if error > _POOR_FIT:
            self._watches_fit = False
            warn(f"the creep law '{self.law.name}' has corners or swings, and is followed to within {error:.1%} only")

    def _scale_to_final(self, behaviour: Behaviour, t0: float) -> float:
        """The factor that makes E (J(70 years, t0) - J(t0, t0)) the typed creep coefficient."""
        if behaviour.creep.final is None:
            return 1.0
        final_age = max(FINAL_AGE, 2 * t0)
        elastic, final = self(np.array([t0, final_age]), t0)
        if not exceeds(final, elastic):
            raise ModelError(f"the creep law '{self.law.name}' gives no creep for `final` to scale; remove it")
        return behaviour.creep.final / behaviour.E / (final - elastic)

    def _warn_of_other_modulus(self, E: float, exposure: Exposure) -> None:
        """The analysis takes the modulus from the creep law, which may not be the one that was typed."""
        equally_mature_age = STANDARD_AGE / float(exposure.maturity(1.0))
        modulus = 1 / self._sampled(equally_mature_age)[0]
        if abs(modulus / E - 1) > _MODULUS_TOLERANCE:
            warn(
                f"the creep law '{self.law.name}' makes the modulus at 28 days {modulus:.0f} MPa, which is used "
                f"in place of the material's {E:.0f} MPa"
            )

    def _sampled(self, age: float) -> Array:
        """J after each of `_DURATIONS`, for loading at an age."""
        compliance = self._foreseen[age] if age in self._foreseen else self(age + _DURATIONS, age)
        if compliance.min() <= 0:
            raise ModelError(
                f"the creep law '{self.law.name}' is not positive for loading at {age:g} days; "
                "it must return the whole compliance, elastic part included"
            )
        return compliance

    def _retardation_times(self, age: float) -> tuple[float, ...]:
        """The law's own times, or the shortest chain that follows it."""
        declared_times = traits_of(CreepTraits, self.built).retardation_times
        if declared_times is not None:
            return tuple(declared_times)
        compliance = self._sampled(age)
        for times in _CHAINS:
            error = _fit_error(times, compliance)
            if error < _GOOD_FIT:
                break
        self._warn_of_poor_fit(error)
        return times


class _DryingPeriod(NamedTuple):
    """From the age `start` on, strain = offset + factor * built(age)."""

    start: float
    built: object
    factor: float
    offset: float


class Shrinkage:
    """A shrinkage law for a part whose drying faces may be covered on the way.

    After a change, the part goes on from the strain that it has reached, at the pace of its new notional size and
    towards the final shrinkage of that size.

    Parameters
    ----------
    behaviour : Behaviour
        The material, whose `shrinkage` is the law.
    exposures : list of (float, Exposure)
        The age in days from which each exposure holds, in order.

    Attributes
    ----------
    law : Law
        The registered law.
    corners : list of float
        The ages in days at which the law has a kink.
    """

    def __init__(self, behaviour: Behaviour, exposures: list[tuple[float, Exposure]]) -> None:
        spec = behaviour.shrinkage
        self.law = spec.law
        self._periods: list[_DryingPeriod] = []
        self._foreseen: dict[float, float] = {}
        for start, exposure in exposures:
            built = spec.build(concrete=behaviour.properties, exposure=exposure, modulus=behaviour.E)
            ages = np.array([max(start, 0.0), FINAL_AGE, _ENDLESS_AGE])
            at_start, final, ultimate = evaluate(self.law, built, ages)
            if self._periods:
                period = self._continued(start, built, at_start, ultimate)
            else:
                scale = self._scale_to_final(spec.final, final) * behaviour.factors.get("shrinkage", 1.0)
                period = _DryingPeriod(start=-np.inf, built=built, factor=scale, offset=0.0)
            self._periods.append(period)
        self.corners = [float(age) for age in traits_of(ShrinkageTraits, built).corners]

    def __call__(self, age: float) -> float:
        """The free strain at an age in days, negative for shortening."""
        return self._foreseen[age] if age in self._foreseen else float(self.strains(np.array([age], dtype=float))[0])

    def foresee(self, ages: list[float]) -> None:
        """Work out the strains at these ages in one go, which is much faster than one by one."""
        self._foreseen = dict(zip(ages, self.strains(np.array(ages, dtype=float)).tolist(), strict=True))

    def strains(self, ages: Array) -> Array:
        """The free strain at each of these ages."""
        strains = np.empty(len(ages))
        for period in self._periods:  # each later one takes over from its start
            begun = ages >= period.start
            if begun.any():
                strains[begun] = period.offset + period.factor * evaluate(self.law, period.built, ages[begun])
        return strains

    def _scale_to_final(self, typed_final: float | None, final: float) -> float:
        """The factor that turns the law's strain at 70 years into the typed one."""
        if typed_final is None:
            return 1.0
        if final == 0:
            raise ModelError(f"the shrinkage law '{self.law.name}' gives nothing for `final` to scale; remove it")
        return typed_final / final

    def _continued(self, start: float, built: object, at_start: float, ultimate: float) -> _DryingPeriod:
        """The rest of a new curve, stretched to lead from the strain reached to its own end, and never back."""
        scale = self._periods[0].factor
        reached = self(start)
        still_to_come = scale * ultimate - reached
        rest_of_curve = ultimate - at_start
        has_ended = abs(rest_of_curve) <= NOISE * abs(ultimate)
        factor = scale if has_ended else max(still_to_come / rest_of_curve, 0.0)
        return _DryingPeriod(start=start, built=built, factor=factor, offset=reached - factor * at_start)
