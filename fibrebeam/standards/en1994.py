"""EN 1994-1-1:2004, composite steel and concrete structures. Units: N, mm, MPa."""

from __future__ import annotations

import math

# Section 5: structural analysis


def effective_width(*, width: float, web: float, l0: float) -> float:
    """EN 1994-1-1:2004 (5.3): b_eff = b_0 + sum(b_ei), with b_ei = L_e / 8 <= b_i, and b_0 = 0 as Hauf 2010 takes it.

    Parameters
    ----------
    width : float
        The whole width of the flange in mm, with equal overhangs.
    web : float
        Width of a concrete web in mm. The result is never less.
    l0 : float
        L_e, the distance between points of zero moment in mm.

    Returns
    -------
    float
        The total effective width in mm.
    """
    return min(max(l0 / 4, web), width)


# 5.4.2.2 (2): psi_L, the multiplier on the creep coefficient in n_L = n_0 (1 + psi_L phi_t)
CREEP_MULTIPLIER_PERMANENT = 1.1
CREEP_MULTIPLIER_SHRINKAGE = 0.55


# Section 6: ultimate limit states


def shank_resistance(*, diameter: float, fu: float) -> float:
    """EN 1994-1-1:2004 (6.18) without gamma_V: P_Rk = 0.8 fu pi d^2 / 4, where a stud shears off.

    Parameters
    ----------
    diameter : float
        d of the shank in mm.
    fu : float
        Tensile strength of the stud in MPa. No more than 500 counts.

    Returns
    -------
    float
        The force on one stud in N.
    """
    return 0.8 * min(fu, 500) * math.pi * diameter**2 / 4


def stud_height_factor(*, diameter: float, height: float) -> float:
    """EN 1994-1-1:2004 (6.20) and (6.21): alpha = 0.2 (h_sc / d + 1) <= 1, for a stud's height and diameter in mm."""
    return min(0.2 * (height / diameter + 1), 1)


def bearing_resistance(*, diameter: float, height: float, fck: float, Ecm: float) -> float:
    """EN 1994-1-1:2004 (6.19) without gamma_V: P_Rk = 0.29 alpha d^2 sqrt(fck Ecm), where the concrete crushes.

    Parameters
    ----------
    diameter, height : float
        d of the shank and h_sc of the whole stud, in mm.
    fck, Ecm : float
        Characteristic cylinder strength and secant modulus of the concrete, in MPa.

    Returns
    -------
    float
        The force on one stud in N.
    """
    alpha = stud_height_factor(diameter=diameter, height=height)
    return 0.29 * alpha * diameter**2 * (fck * Ecm) ** 0.5
