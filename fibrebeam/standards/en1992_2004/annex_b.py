"""EN 1992-1-1:2004, annex B: creep and shrinkage."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.standards import Ages

# B.1 The creep coefficient, phi(t, t0) = phi_0 beta_c(t, t0)


def phi_0(t0: Ages, *, fcm: float, humidity: float, h0: float, capped: bool = True) -> Array:
    """EN 1992-1-1:2004 (B.2): the notional creep coefficient phi_0 = phi_RH beta(fcm) beta(t0).

    Parameters
    ----------
    t0 : float or array
        The age at loading in days, after `adjusted_age`.
    fcm, humidity, h0, capped
        As for `phi_RH`.
    """
    climate = phi_RH(fcm=fcm, humidity=humidity, h0=h0, capped=capped)
    with_strength = climate * 16.8 / math.sqrt(fcm)  # (B.4): beta(fcm) = 16.8 / sqrt(fcm)
    return np.asarray(with_strength / (0.1 + t0**0.2))  # (B.5): beta(t0) = 1 / (0.1 + t0^0.2)


def phi_RH(*, fcm: float, humidity: float, h0: float, capped: bool = True) -> float:
    """EN 1992-1-1:2004 (B.3): phi_RH = (1 + (1 - RH / 100) / (0.1 h0^(1/3)) alpha_1) alpha_2.

    Parameters
    ----------
    fcm : float
        Mean strength in MPa.
    humidity : float
        RH of the air in per cent.
    h0 : float
        Notional size 2 A_c / u in mm.
    capped : bool
        Hold the alphas at 1 up to fcm = 35 MPa, as the standard does.
    """
    alpha_1, alpha_2, _ = creep_alphas(fcm=fcm, capped=capped)
    return (1 + (1 - humidity / 100) / (0.1 * h0 ** (1 / 3)) * alpha_1) * alpha_2


def beta_c(duration: Ages, *, fcm: float, humidity: float, h0: float, capped: bool = True) -> Array:
    """EN 1992-1-1:2004 (B.7): the growth of creep, beta_c = ((t - t0) / (beta_H + t - t0))^0.3.

    Parameters
    ----------
    duration : float or array
        t - t0, the days under load.
    fcm, humidity, h0, capped
        As for `phi_RH`.
    """
    delay = beta_H(fcm=fcm, humidity=humidity, h0=h0, capped=capped)
    return np.asarray((duration / (delay + duration)) ** 0.3)


def beta_H(*, fcm: float, humidity: float, h0: float, capped: bool = True) -> float:
    """EN 1992-1-1:2004 (B.8a) and (B.8b): beta_H = 1.5 (1 + (0.012 RH)^18) h0 + 250 alpha_3 <= 1500 alpha_3.

    It is in days. The arguments are those of `phi_RH`.
    """
    _, _, alpha_3 = creep_alphas(fcm=fcm, capped=capped)
    return min(1.5 * (1 + (0.012 * humidity) ** 18) * h0 + 250 * alpha_3, 1500 * alpha_3)


def creep_alphas(*, fcm: float, capped: bool = True) -> tuple[float, float, float]:
    """EN 1992-1-1:2004 (B.8c): alpha_1, alpha_2 and alpha_3, powers of 35 / fcm. If `capped`, none is above 1."""
    ratio = min(35 / fcm, 1) if capped else 35 / fcm
    return ratio**0.7, ratio**0.2, math.sqrt(ratio)


_AGE_POWER = {"S": -1, "N": 0, "R": 1}  # alpha of (B.9), by the class of cement


def adjusted_age(t0: Ages, *, cement: str) -> Array:
    """EN 1992-1-1:2004 (B.9): the age at loading for this cement, t0 (9 / (2 + t0^1.2) + 1)^alpha >= 0.5 days.

    Parameters
    ----------
    t0 : float or array
        t_0,T, the maturity at loading in days.
    cement : str
        Its class: "S", "N" or "R".
    """
    return np.maximum(t0 * (9 / (2 + t0**1.2) + 1) ** _AGE_POWER[cement], 0.5)


def maturity_rate(temperature: float) -> float:
    """EN 1992-1-1:2004 (B.10): the days of maturity gained in a day at a temperature in °C.

    The standard's 13.65 is taken as 4000 / 293, so that the rate is exactly 1 at 20 °C.
    """
    return math.exp(4000 / 293 - 4000 / (273 + temperature))


# B.2 Drying shrinkage

_DRYING = {"S": (3, 0.13), "N": (4, 0.12), "R": (6, 0.11)}  # alpha_ds1 and alpha_ds2 of (B.11)


def eps_cd_0(*, fcm: float, humidity: float, cement: str) -> float:
    """EN 1992-1-1:2004 (B.11): eps_cd,0 = 0.85 (220 + 110 alpha_ds1) exp(-alpha_ds2 fcm / 10) 1e-6 beta_RH.

    Parameters
    ----------
    fcm : float
        Mean strength in MPa.
    humidity : float
        RH of the air in per cent.
    cement : str
        Its class: "S", "N" or "R".
    """
    alpha_ds1, alpha_ds2 = _DRYING[cement]
    of_concrete = 0.85e-6 * (220 + 110 * alpha_ds1) * math.exp(-alpha_ds2 * fcm / 10)
    return of_concrete * 1.55 * (1 - (humidity / 100) ** 3)  # (B.12): beta_RH = 1.55 (1 - (RH / 100)^3)
