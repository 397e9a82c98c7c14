"""EN 1992-1-1:2004, section 5: structural analysis."""

from __future__ import annotations

import math

from fibrebeam.common.rounding import exceeds


def effective_width(*, width: float, web: float, l0: float) -> float:
    """EN 1992-1-1:2004 (5.7): b_eff = sum(b_eff,i) + b_w in mm; also DIN 1045-1 (8) and (9).

    Each overhang b_i counts with b_eff,i = 0.2 b_i + 0.1 l0, and with no more than 0.2 l0 or b_i.

    Parameters
    ----------
    width : float
        b, the whole width of the flange in mm, with equal overhangs.
    web : float
        b_w in mm.
    l0 : float
        The distance between points of zero moment in mm.
    """
    overhang = (width - web) / 2
    effective_overhang = min(0.2 * overhang + 0.1 * l0, 0.2 * l0, overhang)
    return web + 2 * effective_overhang


def least_redistribution_ratio(*, depth_ratio: float, fck: float, eps_cu2: float, ductile: bool) -> float:
    """EN 1992-1-1:2004 (5.10): the least delta, the redistributed moment over the elastic one.

    Up to C50/60, delta >= k1 + k2 x_u / d, and above it k3 + k4 x_u / d, where k4 = k2. It is at least k5 or k6.

    Parameters
    ----------
    depth_ratio : float
        x_u / d, after redistribution.
    fck : float
        Characteristic strength in MPa.
    eps_cu2 : float
        The ultimate strain of table 3.1.
    ductile : bool
        Whether the steel is of class B or C.
    """
    k1_or_k3 = 0.54 if exceeds(fck, 50) else 0.44
    k2 = 1.25 * (0.6 + 0.0014 / eps_cu2)
    k5_or_k6 = 0.7 if ductile else 0.8
    return max(k1_or_k3 + k2 * depth_ratio, k5_or_k6)


def slenderness_factor(*, shear_slenderness: float) -> float:
    """EN 1992-1-1:2004 (5.11N): k_lambda = sqrt(lambda / 3) on the allowed plastic rotation; also DIN 1045-1 (16).

    The shear slenderness lambda is M / (V d).
    """
    return math.sqrt(shear_slenderness / 3)
