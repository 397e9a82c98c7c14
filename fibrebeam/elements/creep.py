"""Creep of a group of fibres with fixed memory: the exponential algorithm (Bazant and Wu 1973).

The compliance is an ageing Kelvin chain, J(t, t0) = 1 / E(t0) + sum_i A_i(t0) (1 - exp(-(t - t0) / tau_i)).
Each unit i remembers only the creep g_i that it still has to give. In a step dt, over which the stress changes evenly
by d_sigma, with r_i = 1 - exp(-dt / tau_i) and lambda_i = r_i tau_i / dt:

    creep in the step = sum_i r_i g_i + d_sigma sum_i (1 - lambda_i) A_i
    g_i afterwards    = (1 - r_i) g_i + d_sigma lambda_i A_i
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.materials.behaviour import Behaviour
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.time_effects import Compliance
from fibrebeam.materials.traits import CreepTraits, traits_of

YOUNGEST_SQUARED = 1e-6  # days^2: no law is asked for an age below 0.001 days


class CreepStep(NamedTuple):
    """The coefficients of one step. Arrays are (Kelvin unit,)."""

    modulus: float  # E in MPa, at the geometric mean of the step's two ages
    creeps: bool  # whether time passes, and the law has any creep
    released_share: Array  # r, of the creep still to come
    pending_compliance: Array  # lambda A in 1/MPa: what a change of stress in this step leaves still to come
    compliance: float  # C = sum((1 - lambda) A) in 1/MPa: the creep that it causes within the step


class PendingStress(NamedTuple):
    """The change of stress since time last passed, which the chain has yet to take in.

    Steps of load may be taken back, so they collect their stress here and leave the chain's memory alone.
    """

    stress: Array  # (fibre,) in MPa
    compliance: Array  # (Kelvin unit,): A, for the age at which it came on


def _mean_age(start: float, end: float) -> float:
    return max(start * end, YOUNGEST_SQUARED) ** 0.5


def creep_step(compliance: Compliance, start: float, end: float) -> CreepStep:
    """The coefficients of a step between two ages in days."""
    modulus, unit_compliances = compliance.at(_mean_age(start, end))
    creeps = end > start and len(unit_compliances) > 0
    dt_over_tau = (end - start) / np.array(compliance.times)
    released_share = -np.expm1(-dt_over_tau)
    pending_compliance = unit_compliances * released_share / dt_over_tau if creeps else unit_compliances
    return CreepStep(
        modulus=modulus,
        creeps=creeps,
        released_share=released_share,
        pending_compliance=pending_compliance,
        compliance=float((unit_compliances - pending_compliance).sum()),
    )


class Creep:
    """The Kelvin chains of a group of fibres, once `start` has said how many.

    Their memory g is the largest array of an analysis, so it changes in place, and only as time passes.

    Parameters
    ----------
    behaviour : Behaviour
        The material's laws.
    exposures : list of (float, Exposure)
        How the concrete dries, from each of these ages on.
    first_loaded : float
        The age in days for which the chain's retardation times are chosen.

    Attributes
    ----------
    units : int
        The number of Kelvin units; 0 if the material does not creep.
    nonlinear : callable or None
        The factor on creep under a share of the compressive strength.
    """

    def __init__(self, behaviour: Behaviour, exposures: list[tuple[float, Exposure]], first_loaded: float) -> None:
        earlier = [exposure for age, exposure in exposures if age <= first_loaded]
        at_loading = earlier[-1] if earlier else exposures[0][1]
        first = Compliance(behaviour, at_loading, first_loaded)
        self._periods = [
            (age, first if exposure is at_loading else first.covered(exposure)) for age, exposure in exposures
        ]
        self.units = len(first.times)
        linear = behaviour.compression.law.flags.linear
        self.nonlinear = None if linear else traits_of(CreepTraits, first.built).nonlinear

    def start(self, fibres: int) -> None:
        """Start so many fibres with no history."""
        self._to_come, self._scratch = np.zeros((2, self.units, fibres))

    def step(self, start: float, end: float) -> CreepStep:
        """The coefficients of a step between two ages, for the exposure at its start."""
        return creep_step(self._compliance_from(start), start, end)

    def foresee(self, ages: list[float]) -> None:
        """Prepare the steps between these ages. It only saves time."""
        self._compliance_from(ages[0]).foresee([_mean_age(start, end) for start, end in itertools.pairwise(ages)])

    def _compliance_from(self, start: float) -> Compliance:
        begun = (compliance for age, compliance in reversed(self._periods) if age <= start)
        return next(begun, self._periods[0][1])

    def released(self, step: CreepStep, pending: PendingStress | None) -> Array:
        """The creep strain of each fibre in a step, from all earlier stress: sum(r g)."""
        creep = step.released_share @ self._to_come
        if pending is None:
            return creep
        return creep + (step.released_share @ pending.compliance) * pending.stress

    def advance(self, step: CreepStep, pending: PendingStress | None, stress_change: Array) -> None:
        """Take in a step over which each fibre's stress changed by so many MPa: g = (1 - r) g + lambda A d_sigma."""
        kept_share = 1 - step.released_share
        self._to_come *= kept_share[:, None]
        self._to_come += np.multiply(step.pending_compliance[:, None], stress_change, out=self._scratch)
        if pending is not None:
            self._to_come += np.multiply((kept_share * pending.compliance)[:, None], pending.stress, out=self._scratch)
