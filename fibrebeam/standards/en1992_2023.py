"""EN 1992-1-1:2023, with a reference age of 28 days. Units: N, mm, MPa, days, per cent of humidity."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.arrays import Array

Ages = Array | float

PARABOLA = (2e-3, 3.5e-3, 2.0)  # eps_c2, eps_cu and the exponent of (8.4), for all classes
STRESS_BLOCK = (1.0, 0.8)  # the block's stress over fcd and its depth over x, figure 8.2
_HARDENING = {"S": (0.6, 0.5, 0.4), "N": (0.5, 0.4, 0.3), "R": (0.3, 0.2, 0.1)}  # table B.2
_DRYING = {"S": 3, "N": 4, "R": 6}  # alpha_ds, table B.3


def Ecm(*, fcm: float) -> float:
    """Secant modulus with quartzite aggregate, (5.1)."""
    return 9500 * fcm ** (1 / 3)


def fctm(*, fck: float) -> float:
    """Mean axial tensile strength, table 5.1."""
    return 0.3 * fck ** (2 / 3) if fck <= 50 else 1.1 * fck ** (1 / 3)


def eps_c1(*, fcm: float) -> float:
    """Strain at the peak of the nonlinear curve, (5.9)."""
    return min(0.7 * fcm ** (1 / 3), 2.8) * 1e-3


def eps_cu1(*, fcm: float) -> float:
    """Ultimate strain of the nonlinear curve, (5.10)."""
    return min(2.8 + 14 * max(1 - fcm / 108, 0) ** 4, 3.5) * 1e-3


def fcd(*, fck: float, alpha_cc: float = 0.85, gamma: float = 1.5) -> float:
    """Design strength, (5.3) and (5.4); alpha_cc stands for k_tc, which is 1 for loading after three months."""
    return min((40 / fck) ** (1 / 3), 1) * alpha_cc * fck / gamma


def hardening(*, fck: float, cement: str) -> float:
    """s_C of (B.2), table B.2."""
    return _HARDENING[cement][(fck > 35) + (fck >= 60)]


def alpha_c(*, fcm: float) -> float:
    """The modulus that the creep coefficient refers to, over Ecm, (B.22)."""
    return max(1 / (0.8 + 0.2 * fcm / 88), 1)


def eps_cds(drying: Ages, *, fcm: float, humidity: float, h0: float, cement: str) -> Array:
    """Drying shrinkage after so many days of drying, B.6; negative for swelling."""
    balanced = 99 * min((35 / fcm) ** 0.1, 1)  # RH_eq, the humidity inside sealed concrete
    if humidity <= balanced:
        beta_RH = 1.55 * (1 - (humidity / balanced) ** 3)
    else:
        beta_RH = 1.55 * (1 - (humidity / balanced) ** 2) - 0.25 * (humidity >= 100)
    notional = 1e-6 * (220 + 110 * _DRYING[cement]) * math.exp(-0.012 * fcm)
    return notional * beta_RH * np.sqrt(drying / (0.035 * h0**2 + drying))
