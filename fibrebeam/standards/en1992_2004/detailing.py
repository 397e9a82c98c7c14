"""EN 1992-1-1:2004, sections 8 and 9: detailing of reinforcement, of tendons and of members."""

from __future__ import annotations

import math

# 8.10.2 Anchorage of pretensioned tendons


def transfer_bond_stress(*, fctm: float, strand: bool = True) -> float:
    """EN 1992-1-1:2004 (8.15): f_bpt = eta_p1 fctd(t) in MPa, for good bond and with fctd = 0.7 fctm / 1.5.

    `fctm` is that at release. A tendon that is no `strand` is an indented wire.
    """
    eta_p1 = 3.2 if strand else 2.7
    return eta_p1 * 0.7 * fctm / 1.5


def transmission_length(*, diameter: float, stress: float, fctm: float, strand: bool = True) -> float:
    """EN 1992-1-1:2004 (8.16): l_pt = alpha_2 diameter sigma_pm0 / f_bpt in mm, for gradual release.

    Parameters
    ----------
    diameter : float
        The tendon's nominal diameter in mm.
    stress : float
        sigma_pm0, its stress just after release, in MPa.
    fctm : float
        The concrete's mean tensile strength at release in MPa.
    strand : bool
        Whether it is a strand, and not an indented wire.
    """
    alpha_2 = 0.19 if strand else 0.25
    return alpha_2 * diameter * stress / transfer_bond_stress(fctm=fctm, strand=strand)


# 9.2 Beams


def minimum_ratio(*, fctm: float, fyk: float) -> float:
    """EN 1992-1-1:2004 (9.1N): the least tension steel, A_s,min / (b_t d) = 0.26 fctm / fyk >= 0.0013."""
    return max(0.26 * fctm / fyk, 0.0013)


def minimum_stirrup_ratio(*, fck: float, fyk: float) -> float:
    """EN 1992-1-1:2004 (9.5N): the least A_sw / (s b_w sin alpha), rho_w,min = 0.08 sqrt(fck) / fyk."""
    return 0.08 * math.sqrt(fck) / fyk


def largest_stirrup_spacing(*, depth: float, angle: float) -> float:
    """EN 1992-1-1:2004 (9.6N): s_l,max = 0.75 d (1 + cot alpha) in mm, for d in mm and alpha in degrees."""
    cot_alpha = 1 / math.tan(math.radians(angle))
    return 0.75 * depth * (1 + cot_alpha)
