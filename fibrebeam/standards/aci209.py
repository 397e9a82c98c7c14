"""ACI 209R-92 in the SI form of ACI 209.2R-08, appendix A.1, for moist curing.

Units: N, mm, MPa, days, kg/m³, per cent.
"""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds
from fibrebeam.standards import Ages

_DRIEST_AIR = 40  # per cent of humidity, at which the formulas end; drier air counts as this


# A.1.1 Shrinkage


def shrinkage_growth(drying: Ages) -> Array:
    """ACI 209.2R-08 A.1.1: t / (f + t) with f = 35, the share of the ultimate shrinkage after t days of drying."""
    return np.asarray(drying / (35 + drying))


def ultimate_shrinkage(*, cured: float, humidity: float, volume_to_surface: float, mix: float = 1.0) -> float:
    """ACI 209.2R-08 A.1.1: eps_shu = 780e-6 gamma_sh.

    The product of factors gamma_sh is at least 0.2, unless the air is saturated.

    Parameters
    ----------
    cured : float
        The days of moist curing. From 1 to 90 count.
    humidity : float
        Of the air, in per cent.
    volume_to_surface : float
        V / S in mm.
    mix : float
        The factor of `shrinkage_of_mix`.
    """
    gamma_curing = 1.202 - 0.2337 * math.log10(min(max(cured, 1), 90))
    gamma_RH = 3.0 - 0.03 * humidity if exceeds(humidity, 80) else 1.40 - 0.0102 * max(humidity, _DRIEST_AIR)
    gamma_size = 1.2 * math.exp(-0.00472 * volume_to_surface)
    if not exceeds(100, humidity):
        return 0.0
    return 780e-6 * max(gamma_curing * gamma_RH * gamma_size * mix, 0.2)


def shrinkage_of_mix(
    *, slump: float | None, fine_aggregate: float | None, cement_content: float | None, air: float | None
) -> float:
    """ACI 209.2R-08 A.1.1: the product of the mix's factors on shrinkage. That of an unknown quantity is 1.

    Parameters
    ----------
    slump : float or None
        In mm.
    fine_aggregate : float or None
        Its share of all aggregate by weight, in per cent.
    cement_content : float or None
        In kg/m³.
    air : float or None
        The air content in per cent.
    """
    gamma = 1.0
    if slump is not None:
        gamma *= 0.89 + 0.00161 * slump
    if fine_aggregate is not None:
        gamma *= min(0.30 + 0.014 * fine_aggregate, 0.90 + 0.002 * fine_aggregate)  # the lines cross at 50 %
    if cement_content is not None:
        gamma *= 0.75 + 0.00061 * cement_content
    if air is not None:
        gamma *= max(0.95 + 0.008 * air, 1)
    return gamma


# A.1.2 Compliance

NORMAL_WEIGHT = 2320.0  # kg/m³, which is 145 lb/ft³


def Ecm(*, fcm: float, density: float = NORMAL_WEIGHT) -> float:
    """ACI 209.2R-08 A.1.2: the secant modulus 0.043 density^1.5 sqrt(fcm) in MPa, for a density in kg/m³."""
    return 0.043 * density**1.5 * math.sqrt(fcm)


HARDENING = {"S": 4 / 0.85, "N": 4 / 0.85, "R": 2.3 / 0.92}  # a / b in days, for cement of type I and type III


def strength_ratio(age: Ages, *, half_time: float) -> Array:
    """ACI 209.2R-08 A.1.2: fcm(t) / fcm = t / (a + b t), scaled to be exactly 1 at 28 days.

    Parameters
    ----------
    age : float or array
        t in days.
    half_time : float
        a / b in days, from `HARDENING`.
    """
    return np.asarray(age / (half_time + age) * (half_time + 28) / 28)


def creep_growth(duration: Ages) -> Array:
    """ACI 209.2R-08 A.1.2: t^0.6 / (10 + t^0.6), the share of the ultimate creep after t days under load."""
    return np.asarray(duration**0.6 / (10 + duration**0.6))


def ultimate_creep(t0: Ages, *, humidity: float, volume_to_surface: float) -> Array:
    """ACI 209.2R-08 A.1.2: the ultimate creep coefficient of a standard mix, phi_u = 2.35 gamma_c.

    Parameters
    ----------
    t0 : float or array
        The age at loading in days. Earlier loading than at 7 days adds no creep.
    humidity : float
        Of the air, in per cent.
    volume_to_surface : float
        V / S in mm.
    """
    gamma_t0 = np.minimum(1.25 * t0**-0.118, 1)
    gamma_RH = 1.27 - 0.0067 * max(humidity, _DRIEST_AIR)
    gamma_size = 2 / 3 * (1 + 1.13 * math.exp(-0.0213 * volume_to_surface))
    return 2.35 * gamma_t0 * gamma_RH * gamma_size


def creep_of_mix(*, slump: float | None, fine_aggregate: float | None, air: float | None) -> float:
    """ACI 209.2R-08 A.1.2: the product of the mix's factors on creep, with the arguments of `shrinkage_of_mix`."""
    gamma = 1.0
    if slump is not None:
        gamma *= 0.82 + 0.00264 * slump
    if fine_aggregate is not None:
        gamma *= 0.88 + 0.0024 * fine_aggregate
    if air is not None:
        gamma *= max(0.46 + 0.09 * air, 1)
    return gamma
