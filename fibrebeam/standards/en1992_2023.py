"""EN 1992-1-1:2023, with a reference age of 28 days. Units: N, mm, MPa, days, per cent of humidity."""

from __future__ import annotations

import math

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds
from fibrebeam.standards import Ages, mc2010

# Section 5: materials


def fctm(*, fck: float) -> float:
    """EN 1992-1-1:2023 table 5.1: the mean axial tensile strength in MPa."""
    if not exceeds(fck, 50):
        return 0.3 * fck ** (2 / 3)
    return 1.1 * fck ** (1 / 3)


def Ecm(*, fcm: float) -> float:
    """EN 1992-1-1:2023 (5.1): the secant modulus Ecm = k_E fcm^(1/3) in MPa."""
    k_E = 9500  # of quartzite aggregate
    return k_E * fcm ** (1 / 3)


def fcd(*, fck: float, alpha_cc: float = 0.85, gamma: float = 1.5) -> float:
    """EN 1992-1-1:2023 (5.3): the design strength fcd = eta_cc k_tc fck / gamma_C in MPa.

    `alpha_cc` stands for k_tc, which is 1 for loading after three months.
    """
    return eta_cc(fck=fck) * alpha_cc * fck / gamma


def eta_cc(*, fck: float) -> float:
    """EN 1992-1-1:2023 (5.4): eta_cc = (40 / fck)^(1/3) <= 1, the strength in a member over that of a cylinder."""
    return min((40 / fck) ** (1 / 3), 1)


def eps_c1(*, fcm: float) -> float:
    """EN 1992-1-1:2023 (5.9): the strain at the peak of the nonlinear curve."""
    return min(0.7 * fcm ** (1 / 3), 2.8) * 1e-3


def eps_cu1(*, fcm: float) -> float:
    """EN 1992-1-1:2023 (5.10): the ultimate strain of the nonlinear curve."""
    return min(2.8 + 14 * max(1 - fcm / 108, 0) ** 4, 3.5) * 1e-3


# Section 8: ultimate limit states

PARABOLA = (2e-3, 3.5e-3, 2.0)  # eps_c2, eps_cu and the exponent of (8.4), for all classes
STRESS_BLOCK = (1.0, 0.8)  # the block's stress over fcd and its depth over x, figure 8.2


# Annex B: hardening, creep and shrinkage. Creep and basic shrinkage are those of `mc2010`.

_HARDENING = {"S": (0.6, 0.5, 0.4), "N": (0.5, 0.4, 0.3), "R": (0.3, 0.2, 0.1)}  # table B.2


def hardening(*, fck: float, cement: str) -> float:
    """EN 1992-1-1:2023 table B.2: s_C of (B.2), for cement of class "S", "N" or "R"."""
    up_to_c35, between, from_c60 = _HARDENING[cement]
    if not exceeds(fck, 35):
        return up_to_c35
    return between if exceeds(60, fck) else from_c60


_DRYING = {"S": 3, "N": 4, "R": 6}  # alpha_ds, table B.3


def eps_cds(drying: Ages, *, fcm: float, humidity: float, h0: float, cement: str) -> Array:
    """EN 1992-1-1:2023 B.6: the drying shrinkage eps_cds = eps_cds,fcm beta_RH beta_ds; negative for swelling.

    Parameters
    ----------
    drying : float or array
        t - t_s, the days since curing ended.
    fcm : float
        Mean strength in MPa.
    humidity : float
        RH of the air in per cent.
    h0 : float
        Notional size 2 A_c / u in mm.
    cement : str
        Its class: "S", "N" or "R".
    """
    notional = 1e-6 * (220 + 110 * _DRYING[cement]) * math.exp(-0.012 * fcm)
    return notional * beta_RH(fcm=fcm, humidity=humidity) * mc2010.beta_ds(drying, h0=h0)


def beta_RH(*, fcm: float, humidity: float) -> float:
    """EN 1992-1-1:2023 B.6: the factor on drying shrinkage for RH in per cent; negative for swelling."""
    RH_eq = 99 * mc2010.beta_s1(fcm=fcm)  # the humidity inside sealed concrete
    if humidity <= RH_eq:
        return 1.55 * (1 - (humidity / RH_eq) ** 3)
    in_moist_air = 1.55 * (1 - (humidity / RH_eq) ** 2)
    return in_moist_air if exceeds(100, humidity) else in_moist_air - 0.25


def alpha_c(*, fcm: float) -> float:
    """EN 1992-1-1:2023 (B.22): alpha_c, the modulus that the creep coefficient refers to, over Ecm."""
    return max(1 / (0.8 + 0.2 * fcm / 88), 1)
