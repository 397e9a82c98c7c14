"""EN 1992-1-1:2004, section 3: materials."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds
from fibrebeam.standards import Ages
from fibrebeam.standards.en1992_2004.annex_b import eps_cd_0

# 3.1.2 Strength

HARDENING = {"S": 0.38, "N": 0.25, "R": 0.20}  # s of (3.2), by the class of cement
_EARLIEST_AGE = 1e-9  # days; keeps (3.2) from dividing by zero at casting


def beta_cc(age: Ages, *, s: float) -> Array:
    """EN 1992-1-1:2004 (3.2): beta_cc = fcm(t) / fcm = exp(s (1 - sqrt(28 / t))).

    Parameters
    ----------
    age : float or array
        t in days.
    s : float
        The coefficient of the cement, from `HARDENING`.
    """
    return np.exp(s * (1 - np.sqrt(28 / np.maximum(age, _EARLIEST_AGE))))


def fctm_ratio(*, beta_cc: float) -> float:
    """EN 1992-1-1:2004 (3.4): fctm(t) / fctm = beta_cc^alpha, with alpha = 1 before 28 days and 2/3 from then on."""
    if beta_cc < 1:
        return beta_cc
    return beta_cc ** (2 / 3)


# Table 3.1. It ends at C90/105, and stronger concrete keeps the strains of that class.


def fctm(*, fck: float) -> float:
    """EN 1992-1-1:2004 table 3.1: the mean axial tensile strength in MPa."""
    if not exceeds(fck, 50):
        return 0.3 * fck ** (2 / 3)
    fcm = fck + 8
    return 2.12 * math.log(1 + fcm / 10)


def fctk_05(*, fctm: float) -> float:
    """EN 1992-1-1:2004 table 3.1: the 5 % fractile of the tensile strength in MPa."""
    return 0.7 * fctm


def Ecm(*, fcm: float) -> float:
    """EN 1992-1-1:2004 table 3.1: the secant modulus in MPa."""
    return 22000 * (fcm / 10) ** 0.3


def eps_c1(*, fcm: float) -> float:
    """EN 1992-1-1:2004 table 3.1: the strain at the peak of the nonlinear curve."""
    return min(0.7 * fcm**0.31, 2.8) * 1e-3


def eps_cu1(*, fck: float) -> float:
    """EN 1992-1-1:2004 table 3.1: the ultimate strain of the nonlinear curve. Its 98 - fcm is 90 - fck."""
    if exceeds(50, fck):
        return 3.5e-3
    return (2.8 + 27 * (max(90 - fck, 0) / 100) ** 4) * 1e-3


def eps_c2(*, fck: float) -> float:
    """EN 1992-1-1:2004 table 3.1: the strain at the end of the parabola."""
    if not exceeds(fck, 50):
        return 2e-3
    return (2 + 0.085 * (min(fck, 90) - 50) ** 0.53) * 1e-3


def eps_cu2(*, fck: float) -> float:
    """EN 1992-1-1:2004 table 3.1: the ultimate strain of the parabola-rectangle, and eps_cu3 of the bilinear curve."""
    if not exceeds(fck, 50):
        return 3.5e-3
    return (2.6 + 35 * (max(90 - fck, 0) / 100) ** 4) * 1e-3


def parabola_exponent(*, fck: float) -> float:
    """EN 1992-1-1:2004 table 3.1: n, the exponent of the parabola."""
    if not exceeds(fck, 50):
        return 2.0
    return 1.4 + 23.4 * (max(90 - fck, 0) / 100) ** 4


def eps_c3(*, fck: float) -> float:
    """EN 1992-1-1:2004 table 3.1: the strain at the knee of the bilinear curve."""
    if not exceeds(fck, 50):
        return 1.75e-3
    return (1.75 + 0.55 * (min(fck, 90) - 50) / 40) * 1e-3


# 3.1.4 Creep and shrinkage


def nonlinear_creep_factor(k_sigma: Array) -> Array:
    """EN 1992-1-1:2004 (3.7): phi_nl / phi = exp(1.5 (k_sigma - 0.45)) >= 1, where k_sigma = sigma_c / fck(t0)."""
    return np.exp(1.5 * np.maximum(k_sigma - 0.45, 0))


def k_h(*, h0: float) -> float:
    """EN 1992-1-1:2004 table 3.3: the factor on drying shrinkage for the notional size h0 in mm."""
    return np.interp(h0, [100, 200, 300, 500], [1.0, 0.85, 0.75, 0.70])


def eps_cd(drying: Ages, *, fcm: float, humidity: float, h0: float, cement: str) -> Array:
    """EN 1992-1-1:2004 (3.9): the drying shrinkage eps_cd = beta_ds k_h eps_cd,0.

    By (3.10), beta_ds = (t - t_s) / (t - t_s + 0.04 sqrt(h0^3)).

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
    final = eps_cd_0(fcm=fcm, humidity=humidity, cement=cement) * k_h(h0=h0)
    half_time = 0.04 * h0**1.5
    return final * drying / (drying + half_time)


def eps_ca(age: Ages, *, fck: float) -> Array:
    """EN 1992-1-1:2004 (3.11): the autogenous shrinkage eps_ca = beta_as eps_ca(inf), at an age in days."""
    return eps_ca_inf(fck=fck) * beta_as(age)


def eps_ca_inf(*, fck: float) -> float:
    """EN 1992-1-1:2004 (3.12): the final autogenous shrinkage, 2.5 (fck - 10) 1e-6."""
    return 2.5e-6 * max(fck - 10, 0)


def beta_as(age: Ages) -> Array:
    """EN 1992-1-1:2004 (3.13): the growth of autogenous shrinkage, 1 - exp(-0.2 sqrt(t)), at an age t in days."""
    return 1 - np.exp(-0.2 * np.sqrt(age))


# 3.1.6 to 3.1.9 Design strength, stress block, flexural strength and confinement


def fcd(*, fck: float, alpha_cc: float = 1.0, gamma: float = 1.5) -> float:
    """EN 1992-1-1:2004 (3.15): the design strength fcd = alpha_cc fck / gamma_C in MPa."""
    return alpha_cc * fck / gamma


def stress_block(*, fck: float) -> tuple[float, float]:
    """EN 1992-1-1:2004 (3.19) to (3.22): eta, the block's stress over fcd, and lambda, its depth over x."""
    above_c50 = max(min(fck, 90) - 50, 0)
    eta = 1 - above_c50 / 200
    lambda_ = 0.8 - above_c50 / 400
    return eta, lambda_


def flexural_factor(depth: Array | float) -> Array:
    """EN 1992-1-1:2004 (3.23): fctm,fl / fctm = max(1.6 - h / 1000, 1), for the member's whole depth h in mm."""
    return np.maximum(1.6 - depth / 1000, 1.0)


def confined_strength(*, fc: float, pressure: float) -> float:
    """EN 1992-1-1:2004 (3.24) and (3.25): the strength in MPa under a lateral pressure sigma_2 in MPa.

    The two lines cross at sigma_2 = 0.05 fc, so the lower one is the one that applies.
    """
    lightly_confined = fc + 5 * pressure  # (3.24)
    heavily_confined = 1.125 * fc + 2.5 * pressure  # (3.25)
    return min(lightly_confined, heavily_confined)


# 3.3 Prestressing steel

_RELAXATION = {  # by class: the factor, the exponent on mu, and the usual rho_1000 in per cent
    1: (5.39, 6.7, 8.0),  # (3.28)
    2: (0.66, 9.1, 2.5),  # (3.29)
    3: (1.98, 8.0, 4.0),  # (3.30)
}


def relaxation_loss(hours: Ages, mu: Array, *, relaxation_class: int, rho_1000: float | None = None) -> Array:
    """EN 1992-1-1:2004 (3.28) to (3.30): loss / sigma_pi = a rho_1000 exp(b mu) (t / 1000)^(0.75 (1 - mu)) 1e-5.

    Parameters
    ----------
    hours : float or array
        t, the time since tensioning in hours.
    mu : array
        The initial stress over fpk.
    relaxation_class : int
        1, 2 or 3, which gives a and b.
    rho_1000 : float, optional
        The loss after 1000 hours in per cent. The default is the usual one of the class.
    """
    a, b, usual_rho_1000 = _RELAXATION[relaxation_class]
    growth = (hours / 1000) ** (0.75 * (1 - mu))
    return 1e-5 * a * (rho_1000 or usual_rho_1000) * np.exp(b * mu) * growth
