"""DIN 1045-1:2008-08. Units: N, mm, MPa.

Its shear and crack formulas are reconstructed from a damaged text; see docs/checks.md. Those that it shares with
EN 1992-1-1 are in `en1992_2004`. `eta_1` is 1, except for lightweight concrete.
"""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.rounding import exceeds
from fibrebeam.standards import en1992_2004

# Section 5: the safety concept

PLAIN_GAMMA = 1.8  # the partial factor on the tensile strength, 5.3.3 (8)


def brittleness_factor(*, fck: float) -> float:
    """DIN 1045-1 (3): gamma_c' = 1 / (1.1 - fck / 500) >= 1, the further partial factor of high-strength concrete."""
    return max(1 / (1.1 - fck / 500), 1)


# Section 8: internal forces


def least_redistribution_ratio(*, depth_ratio: float, brittle_concrete: bool, ductile: bool) -> float:
    """DIN 1045-1 (12) to (14): the least delta, the redistributed moment over the elastic one.

    Parameters
    ----------
    depth_ratio : float
        x_d / d, after redistribution.
    brittle_concrete : bool
        Whether the concrete is of high strength or lightweight.
    ductile : bool
        Whether the steel is of high ductility.
    """
    if brittle_concrete:
        return max(0.72 + 0.8 * depth_ratio, 0.8) if ductile else 1.0
    floor = 0.7 if ductile else 0.85
    return max(0.64 + 0.8 * depth_ratio, floor)


STEEL_STRAIN_LIMIT = 0.025  # 8.5.1 (6) and 9.2.4


def fyR(*, fyk: float) -> float:
    """DIN 1045-1 (18), (21) and (22): f_yR = 1.1 fyk in MPa, in the safety format for nonlinear analysis."""
    return 1.1 * fyk


def fcR(*, fck: float, alpha_cc: float = 0.85) -> float:
    """DIN 1045-1 (23) and (24): f_cR = 0.85 alpha fck / gamma_c' in MPa, in the format for nonlinear analysis."""
    return 0.85 * alpha_cc * fck / brittleness_factor(fck=fck)


# Section 9: materials

# Table 9 by fck, with strains in per mille. All rows but the first are the same for the classes up to C50/60.
_CLASSES = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100)
_EPS_C1 = (1.8, 1.9, 2.1, 2.2, 2.3, 2.4, 2.5, 2.55, 2.6, 2.65, 2.7, 2.8, 2.9, 2.95, 3.0)
_STRONG_CLASSES = (50, 55, 60, 70, 80, 90, 100)
_EPS_C1U = (3.5, 3.4, 3.3, 3.2, 3.1, 3.0, 3.0)
_EXPONENT = (2.0, 2.0, 1.9, 1.8, 1.7, 1.6, 1.55)
_EPS_C2 = (2.0, 2.03, 2.06, 2.1, 2.14, 2.17, 2.2)
_EPS_C2U = (3.5, 3.1, 2.7, 2.5, 2.4, 2.3, 2.2)
_EPS_C3 = (1.35, 1.35, 1.4, 1.5, 1.6, 1.65, 1.7)


def Ec0m(*, fcm: float) -> float:
    """DIN 1045-1 table 9: the tangent modulus in MPa."""
    return 9500 * fcm ** (1 / 3)


def Ecm(*, fcm: float) -> float:
    """DIN 1045-1 table 9: the secant modulus Ecm = alpha_i Ec0m in MPa."""
    alpha_i = min(0.8 + 0.2 * fcm / 88, 1)
    return alpha_i * Ec0m(fcm=fcm)


def eps_c1(*, fck: float) -> float:
    """DIN 1045-1 table 9: the strain at the peak of the nonlinear curve."""
    return float(np.interp(fck, _CLASSES, _EPS_C1)) * 1e-3


def eps_c1u(*, fck: float) -> float:
    """DIN 1045-1 table 9: the ultimate strain of the nonlinear curve."""
    return float(np.interp(fck, _STRONG_CLASSES, _EPS_C1U)) * 1e-3


def parabola_exponent(*, fck: float) -> float:
    """DIN 1045-1 table 9: n, the exponent of the parabola."""
    return float(np.interp(fck, _STRONG_CLASSES, _EXPONENT))


def eps_c2(*, fck: float) -> float:
    """DIN 1045-1 table 9: the strain at the end of the parabola."""
    return float(np.interp(fck, _STRONG_CLASSES, _EPS_C2)) * 1e-3


def eps_c2u(*, fck: float) -> float:
    """DIN 1045-1 table 9: the ultimate strain of the parabola-rectangle and bilinear curves."""
    return float(np.interp(fck, _STRONG_CLASSES, _EPS_C2U)) * 1e-3


def eps_c3(*, fck: float) -> float:
    """DIN 1045-1 table 9: the strain at the knee of the bilinear curve."""
    return float(np.interp(fck, _STRONG_CLASSES, _EPS_C3)) * 1e-3


def fcd(*, fck: float, alpha_cc: float = 0.85, gamma: float = 1.5) -> float:
    """DIN 1045-1 (67): the design strength fcd = alpha fck / (gamma_c gamma_c') in MPa."""
    return alpha_cc * fck / (gamma * brittleness_factor(fck=fck))


def stress_block(*, fck: float) -> tuple[float, float]:
    """DIN 1045-1 figure 25: chi, the block's stress over fcd, and k, its depth over x."""
    chi = min(1.05 - fck / 500, 0.95)
    k = min(1 - fck / 250, 0.8)
    return chi, k


# 10.3 Shear


def concrete_shear_stress(
    *, fck: float, depth: float, ratio: float, compression: float, gamma: float = 1.5, eta_1: float = 1.0
) -> float:
    """DIN 1045-1 (70): V_Rd,ct / (b_w d) = 0.15 / gamma_c eta_1 kappa (100 rho_l fck)^(1/3) - 0.12 sigma_cd in MPa.

    It is no less than (70a), and never negative.

    Parameters
    ----------
    fck : float
        Characteristic strength in MPa.
    depth : float
        The effective depth d in mm.
    ratio : float
        rho_l = A_sl / (b_w d), of the anchored tension steel. No more than 0.02 counts.
    compression : float
        -sigma_cd, the mean axial stress in MPa with compression positive.
    gamma, eta_1 : float
        gamma_c, and the factor of lightweight concrete.
    """
    kappa = en1992_2004.shear_size_factor(depth=depth)  # (71)
    rho_l = min(ratio, 0.02)
    with_steel = 0.15 * kappa * (100 * rho_l * fck) ** (1 / 3)
    stress = max(with_steel, least_shear_stress(fck=fck, depth=depth))
    return max(eta_1 * stress / gamma + 0.12 * compression, 0)


def least_shear_stress(*, fck: float, depth: float) -> float:
    """DIN 1045-1 (70a) without gamma_c: kappa_1 sqrt(kappa^3 fck) in MPa, for the effective depth d in mm."""
    kappa = en1992_2004.shear_size_factor(depth=depth)
    kappa_1 = float(np.interp(depth, [600, 800], [0.0525, 0.0375]))
    return kappa_1 * math.sqrt(kappa**3 * fck)


def lever_arm(*, depth: float, cover: float) -> float:
    """DIN 1045-1 10.3.4 (2): z = 0.9 d <= max(d - 2 c, d - c - 30) in mm.

    The cover c is that of the bars in the compression zone.
    """
    return min(0.9 * depth, max(depth - 2 * cover, depth - cover - 30))


def flattest_strut(*, stress: float, fck: float, fcd: float, compression: float, eta_1: float = 1.0) -> float:
    """DIN 1045-1 (73): the greatest cot theta, (1.2 - 1.4 sigma_cd / fcd) / (1 - V_Rd,c / V_Ed).

    It lies between 0.58 and 3, or 2 in lightweight concrete.

    Parameters
    ----------
    stress : float
        V_Ed / (b_w z) in MPa.
    fck, fcd : float
        Characteristic and design strength in MPa.
    compression : float
        -sigma_cd, the mean axial stress in MPa with compression positive.
    eta_1 : float
        Any value but 1 marks lightweight concrete.
    """
    friction = crack_friction(fck=fck, fcd=fcd, compression=compression, eta_1=eta_1)
    cap = 3.0 if eta_1 == 1 else 2.0
    if stress <= friction:
        return cap
    cot_theta = (1.2 + 1.4 * compression / fcd) / (1 - friction / stress)
    return min(max(cot_theta, 0.58), cap)


def crack_friction(*, fck: float, fcd: float, compression: float, eta_1: float = 1.0) -> float:
    """DIN 1045-1 (74): V_Rd,c / (b_w z) = 0.24 eta_1 fck^(1/3) (1 + 1.2 sigma_cd / fcd) in MPa.

    The arguments are those of `flattest_strut`.
    """
    return 0.24 * eta_1 * fck ** (1 / 3) * (1 - 1.2 * compression / fcd)


def strut_efficiency(*, eta_1: float = 1.0) -> float:
    """DIN 1045-1 (76): alpha_c = 0.75 eta_1, the struts' strength over fcd."""
    return 0.75 * eta_1


def duct_loss(*, grouted: float, open_: float, width: float, brittle_concrete: bool) -> float:
    """DIN 1045-1 (79) to (81): b_w - b_w,nom, what ducts take from a web, in mm.

    Parameters
    ----------
    grouted, open_ : float
        The summed diameters of the grouted ducts, and of those with no grout, in mm.
    width : float
        b_w in mm. Grouted ducts count only above b_w / 8.
    brittle_concrete : bool
        Whether the concrete is of high strength or lightweight.
    """
    share = 1.0 if brittle_concrete else 0.5
    grouted_loss = share * grouted if exceeds(grouted, width / 8) else 0.0
    return grouted_loss + 1.3 * open_


JOINT = {  # c_j, mu and nu of table 13
    "very smooth": (0.0, 0.5, 0.0),
    "smooth": (0.20, 0.6, 0.20),
    "rough": (0.40, 0.7, 0.50),
    "indented": (0.50, 0.9, 0.70),
}


def joint_resistance(
    surface: str,
    *,
    fcd: float,
    fctd: float,
    steel: list[tuple[float, float]],
    pressure: float = 0.0,
    eta_1: float = 1.0,
) -> float:
    """DIN 1045-1 (84) to (86): the shear stress v_Rdj / b that a joint resists, in MPa.

    It is c_j fctd + mu sigma_N + rho fyd (1.2 mu sin alpha + cos alpha) <= 0.5 eta_1 nu fcd. At a very smooth joint
    only the friction mu sigma_N counts, up to the limit of a smooth one.

    Parameters
    ----------
    surface : str
        A key of `JOINT`.
    fcd, fctd : float
        The concrete's design strengths in MPa. `fctd` already holds eta_1.
    steel : list of (float, float)
        For each set of bars across the joint: rho fyd in MPa, and alpha in degrees.
    pressure : float
        sigma_N across the joint in MPa, positive in compression. It counts up to 0.6 fcd.
    eta_1 : float
        The factor of lightweight concrete.
    """
    c_j, mu, nu = JOINT[surface]
    friction = mu * min(pressure, 0.6 * fcd)
    if surface == "very smooth":
        _, _, nu = JOINT["smooth"]
        return min(friction, 0.5 * eta_1 * nu * fcd)
    clamping = sum(
        rho_fyd * (1.2 * mu * math.sin(math.radians(angle)) + math.cos(math.radians(angle))) for rho_fyd, angle in steel
    )
    return min(c_j * fctd + friction + clamping, 0.5 * eta_1 * nu * fcd)


# 11.2 Crack control


def crack_rule(exposure: str, *, prestress: str | None) -> tuple[float, str, str | None]:
    """DIN 1045-1 tables 18 and 19: what is asked of cracks.

    Parameters
    ----------
    exposure : str
        The exposure class, such as "XC3".
    prestress : str or None
        "pretensioned" or "grouted"; None where no prestress is bonded.

    Returns
    -------
    width : float
        w_k in mm.
    combination : str
        The combination under which that width holds.
    decompression : str or None
        The combination under which decompression is checked, if it is.
    """
    dry = exposure in ("X0", "XC1")
    if prestress is None:
        width = 0.4 if dry else 0.3
        return width, "quasi-permanent", None
    if prestress == "pretensioned" and exposure.startswith(("XD", "XS")):
        return 0.2, "rare", "frequent"
    decompression = None if dry else "quasi-permanent"
    return 0.2, "frequent", decompression


def allowed_bar_stress(*, diameter: float, crack_width: float) -> float:
    """DIN 1045-1 table 20: the sigma_s in MPa at which this is the limiting diameter, 3.6e6 w_k / sigma_s^2.

    The diameter and the crack width w_k are in mm.
    """
    return math.sqrt(3.6e6 * crack_width / diameter)


def crack_spacing(*, stress: float, diameter: float, ratio: float, fct: float) -> float:
    """DIN 1045-1 (137): s_r,max = d_s / (3.6 rho) <= sigma_s d_s / (3.6 fct) in mm.

    Parameters
    ----------
    stress : float
        sigma_s, of the bars at a crack, in MPa.
    diameter : float
        d_s in mm.
    ratio : float
        eff rho, the bars' area over the effective area of concrete in tension.
    fct : float
        fct,eff, the tensile strength when cracks form, in MPa.
    """
    return diameter / 3.6 * min(1 / ratio, stress / fct)


# 11.3 Deflection control


def span_depth_limit(*, length: float, alpha: float, sensitive: bool = False) -> float:
    """DIN 1045-1 11.3.2: the greatest l / d of a slab, from l_i / d <= 35; Strohbusch (3.1).

    Parameters
    ----------
    length : float
        The span l in mm.
    alpha : float
        l_i / l, which turns the span into an equivalent simple one.
    sensitive : bool
        Whether partitions stand on it, which also asks for l_i^2 / d <= 150 m.
    """
    for_partitions = 150e3 / (alpha * length) if sensitive else math.inf
    return min(35, for_partitions) / alpha


# Section 13: detailing


def minimum_stirrup_ratio(*, fctm: float, fyk: float) -> float:
    """DIN 1045-1 13.2.3 (5) and table 29: the least A_sw / (s b_w sin alpha), rho = 0.16 fctm / fyk."""
    return 0.16 * fctm / fyk
