"""fib Model Code 2010, section 5.1. Units: N, mm, MPa, days, per cent of humidity."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds
from fibrebeam.standards import Ages, en1992_2004

# Strength and deformation under short loads


def fracture_energy(*, fcm: float) -> float:
    """Model Code 2010 (5.1-9): G_F = 0.073 fcm^0.18 in N/mm."""
    return 0.073 * fcm**0.18


def Eci(*, fcm: float) -> float:
    """Model Code 2010 (5.1-21): the tangent modulus in MPa, with quartzite aggregate."""
    return 21500 * (fcm / 10) ** (1 / 3)


# Table 5.1-8 by fck, with strains in per mille.
_CLASSES = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100, 110, 120)
_EPS_C1 = (1.9, 2.0, 2.1, 2.2, 2.3, 2.3, 2.4, 2.5, 2.6, 2.6, 2.7, 2.7, 2.8, 2.9, 3.0, 3.0, 3.0)
_EPS_C_LIM = (3.5, 3.5, 3.5, 3.5, 3.5, 3.5, 3.5, 3.5, 3.4, 3.4, 3.3, 3.2, 3.1, 3.0, 3.0, 3.0, 3.0)


def eps_c1(*, fck: float) -> float:
    """Model Code 2010 table 5.1-8: the strain at the peak."""
    return float(np.interp(fck, _CLASSES, _EPS_C1)) * 1e-3


def eps_c_lim(*, fck: float) -> float:
    """Model Code 2010 table 5.1-8: the limit strain."""
    return float(np.interp(fck, _CLASSES, _EPS_C_LIM)) * 1e-3


def hardening(*, fcm: float, cement: str) -> float:
    """Model Code 2010 table 5.1-9: s of (5.1-51), for cement of class "S", "N" or "R"."""
    return 0.20 if exceeds(fcm, 60) else en1992_2004.HARDENING[cement]


# Creep, phi = phi_bc + phi_dc


def phi_bc(duration: Ages, t0: Ages, *, fcm: float) -> Array:
    """Model Code 2010 (5.1-64): the basic creep coefficient phi_bc = beta_bc(fcm) beta_bc(t, t0).

    Parameters
    ----------
    duration : float or array
        t - t0, the days under load.
    t0 : float or array
        The age at loading in days, adjusted for cement and temperature.
    fcm : float
        Mean strength in MPa.
    """
    return beta_bc_fcm(fcm=fcm) * beta_bc_t(duration, t0=t0)


def beta_bc_fcm(*, fcm: float) -> float:
    """Model Code 2010 (5.1-65): beta_bc(fcm) = 1.8 / fcm^0.7."""
    return 1.8 / fcm**0.7


def beta_bc_t(duration: Ages, *, t0: Ages) -> Array:
    """Model Code 2010 (5.1-66): beta_bc(t, t0) = ln((30 / t0 + 0.035)^2 (t - t0) + 1), with times as for `phi_bc`."""
    return np.log1p((30 / t0 + 0.035) ** 2 * duration)


def phi_dc(duration: Ages, t0: Ages, *, fcm: float, humidity: float, h0: float) -> Array:
    """Model Code 2010 (5.1-67): the drying creep coefficient phi_dc = beta_dc(fcm) beta(RH) beta_dc(t0) beta_dc(t, t0).

    Parameters
    ----------
    duration : float or array
        t - t0, the days under load.
    t0 : float or array
        The age at loading in days, adjusted for cement and temperature.
    fcm : float
        Mean strength in MPa.
    humidity : float
        RH of the air in per cent.
    h0 : float
        Notional size 2 A_c / u in mm.
    """
    of_strength = 412 / fcm**1.4  # (5.1-68)
    with_climate = of_strength * (1 - humidity / 100) / (0.1 * h0 / 100) ** (1 / 3)  # times (5.1-69)
    final = with_climate / (0.1 + t0**0.2)  # times (5.1-70)
    return final * beta_dc_t(duration, t0=t0, fcm=fcm, h0=h0)


def beta_dc_t(duration: Ages, *, t0: Ages, fcm: float, h0: float) -> Array:
    """Model Code 2010 (5.1-71a): beta_dc(t, t0) = ((t - t0) / (beta_h + t - t0))^gamma; arguments as for `phi_dc`."""
    gamma = 1 / (2.3 + 3.5 / np.sqrt(t0))  # (5.1-71b)
    return (duration / (beta_h(fcm=fcm, h0=h0) + duration)) ** gamma


def beta_h(*, fcm: float, h0: float) -> float:
    """Model Code 2010 (5.1-71c): beta_h = 1.5 h0 + 250 alpha_fcm <= 1500 alpha_fcm in days, for h0 in mm."""
    alpha_fcm = math.sqrt(35 / fcm)  # (5.1-71d)
    return min(1.5 * h0 + 250 * alpha_fcm, 1500 * alpha_fcm)


def nonlinear_creep_factor(k_sigma: Array) -> Array:
    """Model Code 2010 (5.1-74): exp(1.5 (k_sigma - 0.4)) >= 1, for k_sigma = sigma_c / fcm(t0); stated up to 0.6."""
    return np.exp(1.5 * np.maximum(k_sigma - 0.4, 0))


# Shrinkage, eps_cs = eps_cbs + eps_cds

# Table 5.1-12, by the class of cement.
_BASIC = {"S": 800, "N": 700, "R": 600}  # alpha_bs
_DRYING = {"S": (3, 0.013), "N": (4, 0.012), "R": (6, 0.012)}  # alpha_ds1 and alpha_ds2


def eps_cbs(age: Ages, *, fcm: float, cement: str) -> Array:
    """Model Code 2010 (5.1-76): the basic shrinkage eps_cbs = eps_cbs0 beta_bs, at an age in days."""
    beta_bs = en1992_2004.beta_as(age)  # (5.1-79) is the same curve
    return eps_cbs0(fcm=fcm, cement=cement) * beta_bs


def eps_cds(drying: Ages, *, fcm: float, humidity: float, h0: float, cement: str) -> Array:
    """Model Code 2010 (5.1-77): the drying shrinkage eps_cds = eps_cds0 beta_RH beta_ds; negative for swelling.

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
    return eps_cds0(fcm=fcm, cement=cement) * beta_RH(fcm=fcm, humidity=humidity) * beta_ds(drying, h0=h0)


def eps_cbs0(*, fcm: float, cement: str) -> float:
    """Model Code 2010 (5.1-78): the final basic shrinkage, alpha_bs (0.1 fcm / (6 + 0.1 fcm))^2.5 1e-6."""
    return _BASIC[cement] * 1e-6 * (fcm / (60 + fcm)) ** 2.5


def eps_cds0(*, fcm: float, cement: str) -> float:
    """Model Code 2010 (5.1-80): the notional drying shrinkage, (220 + 110 alpha_ds1) exp(-alpha_ds2 fcm) 1e-6."""
    alpha_ds1, alpha_ds2 = _DRYING[cement]
    return 1e-6 * (220 + 110 * alpha_ds1) * math.exp(-alpha_ds2 * fcm)


def beta_RH(*, fcm: float, humidity: float) -> float:
    """Model Code 2010 (5.1-81): beta_RH = 1.55 (1 - (RH / 100)^3), or -0.25 where the concrete swells.

    RH is in per cent. The standard prints the opposite signs.
    """
    if not exceeds(99 * beta_s1(fcm=fcm), humidity):
        return -0.25
    return 1.55 * (1 - (humidity / 100) ** 3)


def beta_ds(drying: Ages, *, h0: float) -> Array:
    """Model Code 2010 (5.1-82): beta_ds = sqrt((t - t_s) / (0.035 h0^2 + t - t_s)), for days and h0 in mm."""
    return np.sqrt(drying / (0.035 * h0**2 + drying))


def beta_s1(*, fcm: float) -> float:
    """Model Code 2010 (5.1-83): beta_s1 = (35 / fcm)^0.1 <= 1, for the self-desiccation of strong concrete."""
    return min((35 / fcm) ** 0.1, 1)
