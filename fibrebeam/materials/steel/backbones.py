"""The curves of steel that are not bilinear, for first loading and in magnitudes."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.plasticity import Backbone
from fibrebeam.materials.steel.grades import Grade

# Of Newton's method on stress / fy (tuned).
_MOST_ITERATIONS = 50
_TOLERANCE = 1e-13


def plateau(steel: Grade, plateau_strain: float | None) -> Backbone:
    """Level at fy up to `plateau_strain`, and then straight to ft at the strain limit."""
    if plateau_strain is None:
        raise ModelError.at(("plateau_strain",), 'this key is missing; give the strain where hardening starts: "2 %"')
    if steel.ft is None or steel.strain_limit is None:
        raise ModelError.at(("ft",), "a plateau is followed by hardening; give an ft above fy, and its strain_limit")
    yield_strain = steel.fy / steel.E
    latest = steel.strain_limit - (steel.ft - steel.fy) / steel.E  # hardening would be steeper than E beyond it
    if not (exceeds(plateau_strain, yield_strain) and exceeds(latest, plateau_strain)):
        raise ModelError.at(("plateau_strain",), f"must lie between {yield_strain:.3g} and {latest:.3g}")
    return Backbone.through([(yield_strain, steel.fy), (plateau_strain, steel.fy), (steel.strain_limit, steel.ft)])


def proof_strain(steel: Grade) -> float:
    """The plastic strain at fy: fp0.1k of prestressing steel, and the 0.2 % proof stress of any other."""
    return 0.001 if steel.kind == "prestressing" else 0.002


def ramberg_osgood(steel: Grade, exponent: float | None) -> Backbone:
    """strain = stress / E + proof strain (stress / fy) ^ exponent; by default through ft at the strain limit."""
    E = steel.E
    fy = steel.fy
    offset = proof_strain(steel)
    n = exponent or _exponent_through_ft(steel)

    def curve(strain: Array) -> tuple[Array, Array]:
        # Each term alone bounds the stress from above, and from there Newton's method falls to it steadily.
        ratio = np.minimum(strain * (E / fy), (strain / offset) ** (1 / n))  # stress / fy
        for _ in range(_MOST_ITERATIONS):
            plastic_over_ratio = offset * ratio ** (n - 1)
            flexibility = fy / E + n * plastic_over_ratio  # d strain / d ratio
            step = (ratio * (fy / E + plastic_over_ratio) - strain) / flexibility
            ratio = ratio - step
            if not (step > _TOLERANCE).any():
                break
        return fy * ratio, fy / flexibility

    return Backbone(curve=curve, modulus=E)


def _exponent_through_ft(steel: Grade) -> float:
    """The exponent of the Ramberg-Osgood curve that reaches ft at the strain limit."""
    if steel.ft is None or steel.strain_limit is None or steel.ft == steel.fy:
        raise ModelError.at(("exponent",), "this key is missing; give it, or an ft above fy and its strain_limit")
    plastic_strain = steel.strain_limit - steel.ft / steel.E
    n = math.log(plastic_strain / proof_strain(steel)) / math.log(steel.ft / steel.fy)
    if n <= 1:
        raise ModelError.at(("strain_limit",), "is too small for a Ramberg-Osgood curve through fy and ft; raise it")
    return n
