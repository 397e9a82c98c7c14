"""fib Model Code 2010, section 5.1. Units: N, mm, MPa, days, per cent of humidity."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.arrays import Array
from fibrebeam.standards import en1992_2004

Ages = Array | float

_SHRINKAGE = {"S": (800, 3, 0.013), "N": (700, 4, 0.012), "R": (600, 6, 0.012)}  # table 5.1-12
_CLASSES = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100, 110, 120)
_PEAK = (1.9, 2.0, 2.1, 2.2, 2.3, 2.3, 2.4, 2.5, 2.6, 2.6, 2.7, 2.7, 2.8, 2.9, 3.0, 3.0, 3.0)
_LIMIT = (3.5, 3.5, 3.5, 3.5, 3.5, 3.5, 3.5, 3.5, 3.4, 3.4, 3.3, 3.2, 3.1, 3.0, 3.0, 3.0, 3.0)


def Eci(*, fcm: float) -> float:
    """Tangent modulus with quartzite aggregate, (5.1-21)."""
    return 21500 * (fcm / 10) ** (1 / 3)


def hardening(*, fcm: float, cement: str) -> float:
    """s of (5.1-51), table 5.1-9."""
    return 0.20 if fcm > 60 else en1992_2004.HARDENING[cement]


def eps_c1(*, fck: float) -> float:
    """Strain at the peak, table 5.1-8."""
    return float(np.interp(fck, _CLASSES, _PEAK)) * 1e-3


def eps_c_lim(*, fck: float) -> float:
    """Limit strain, table 5.1-8."""
    return float(np.interp(fck, _CLASSES, _LIMIT)) * 1e-3


def fracture_energy(*, fcm: float) -> float:
    """G_F in N/mm, (5.1-9)."""
    return 0.073 * fcm**0.18


def phi_bc(duration: Ages, t0: Ages, *, fcm: float) -> Array:
    """Basic creep coefficient for the adjusted age t0, (5.1-64) to (5.1-66)."""
    return 1.8 / fcm**0.7 * np.log1p((30 / t0 + 0.035) ** 2 * duration)


def phi_dc(duration: Ages, t0: Ages, *, fcm: float, humidity: float, h0: float) -> Array:
    """Drying creep coefficient for the adjusted age t0, (5.1-67) to (5.1-71)."""
    alpha = math.sqrt(35 / fcm)
    beta_h = min(1.5 * h0 + 250 * alpha, 1500 * alpha)
    final = 412 / fcm**1.4 * (1 - humidity / 100) / (0.1 * h0 / 100) ** (1 / 3) / (0.1 + t0**0.2)
    return final * (duration / (beta_h + duration)) ** (1 / (2.3 + 3.5 / np.sqrt(t0)))


def nonlinear_creep_factor(k_sigma: Array) -> Array:
    """(5.1-74), where k_sigma is the stress over fcm(t0); stated up to 0.6."""
    return np.exp(1.5 * np.maximum(k_sigma - 0.4, 0))


def eps_cbs(age: Ages, *, fcm: float, cement: str) -> Array:
    """Basic shrinkage, (5.1-76), (5.1-78) and (5.1-79)."""
    return _SHRINKAGE[cement][0] * 1e-6 * (fcm / (60 + fcm)) ** 2.5 * (1 - np.exp(-0.2 * np.sqrt(age)))


def eps_cds(drying: Ages, *, fcm: float, humidity: float, h0: float, cement: str) -> Array:
    """Drying shrinkage after so many days of drying, (5.1-77) and (5.1-80) to (5.1-83); negative for swelling."""
    _, alpha_1, alpha_2 = _SHRINKAGE[cement]
    swells = humidity >= 99 * min((35 / fcm) ** 0.1, 1)
    beta_RH = -0.25 if swells else 1.55 * (1 - (humidity / 100) ** 3)
    return (
        1e-6 * (220 + 110 * alpha_1) * math.exp(-alpha_2 * fcm) * beta_RH * np.sqrt(drying / (0.035 * h0**2 + drying))
    )
