"""ACI 209R-92 in the SI form of ACI 209.2R-08, appendix A.1, for moist curing.

Units: N, mm, MPa, days, kg/m³, per cent.
"""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.arrays import Array

Ages = Array | float

NORMAL_WEIGHT = 2320.0  # 145 lb/ft³
HARDENING = {"S": 4 / 0.85, "N": 4 / 0.85, "R": 2.3 / 0.92}  # a / b, for cement of type I and type III


def Ecm(*, fcm: float, density: float = NORMAL_WEIGHT) -> float:
    """Secant modulus, A.1.2."""
    return 0.043 * density**1.5 * math.sqrt(fcm)


def strength_ratio(age: Ages, *, half_time: float) -> Array:
    """t / (a + b t) of A.1.2, with half_time = a / b, scaled to be exactly 1 at 28 days."""
    return np.asarray(age / (half_time + age) * (half_time + 28) / 28)


def creep_growth(duration: Ages) -> Array:
    """The share of the ultimate creep coefficient after so many days under load, A.1.2."""
    return np.asarray(duration**0.6 / (10 + duration**0.6))


def ultimate_creep(t0: Ages, *, humidity: float, volume_to_surface: float) -> Array:
    """The ultimate creep coefficient of a standard mix, A.1.2. Earlier loading than at 7 days adds none."""
    loading = np.minimum(1.25 * t0**-0.118, 1)
    climate = 1.27 - 0.0067 * max(humidity, 40)
    size = 2 / 3 * (1 + 1.13 * math.exp(-0.0213 * volume_to_surface))
    return 2.35 * loading * climate * size


def creep_of_mix(*, slump: float | None, fine_aggregate: float | None, air: float | None) -> float:
    """The factors for the mix, A.1.2; each is 1 where it is not known."""
    return (
        (1.0 if slump is None else 0.82 + 0.00264 * slump)
        * (1.0 if fine_aggregate is None else 0.88 + 0.0024 * fine_aggregate)
        * (1.0 if air is None else max(0.46 + 0.09 * air, 1))
    )


def shrinkage_growth(drying: Ages) -> Array:
    """The share of the ultimate shrinkage after so many days of drying, A.1.1 with f = 35 days."""
    return np.asarray(drying / (35 + drying))


def ultimate_shrinkage(*, cured: float, humidity: float, volume_to_surface: float, mix: float = 1.0) -> float:
    """A.1.1: 780e-6 times a product of factors. That product is at least 0.2, unless the air is saturated."""
    curing = 1.202 - 0.2337 * math.log10(min(max(cured, 1), 90))
    climate = 1.40 - 0.0102 * max(humidity, 40) if humidity <= 80 else 3.0 - 0.03 * humidity
    size = 1.2 * math.exp(-0.00472 * volume_to_surface)
    return 780e-6 * max(curing * climate * size * mix, 0.2 * (humidity < 100))


def shrinkage_of_mix(
    *, slump: float | None, fine_aggregate: float | None, cement_content: float | None, air: float | None
) -> float:
    """The factors for the mix, A.1.1; each is 1 where it is not known."""
    return (
        (1.0 if slump is None else 0.89 + 0.00161 * slump)
        * (1.0 if fine_aggregate is None else min(0.30 + 0.014 * fine_aggregate, 0.90 + 0.002 * fine_aggregate))
        * (1.0 if cement_content is None else 0.75 + 0.00061 * cement_content)
        * (1.0 if air is None else max(0.95 + 0.008 * air, 1))
    )
