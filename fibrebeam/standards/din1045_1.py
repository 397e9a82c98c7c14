"""DIN 1045-1:2008-08. Units: N, mm, MPa.

Its shear and crack formulas are reconstructed from a damaged text; see docs/checks.md.
"""

from __future__ import annotations

import math

import numpy as np

STEEL_STRAIN_LIMIT = 0.025  # 8.5.1 (6) and 9.2.4

# Table 9, strains in per mille. The design curves are the same for all classes up to C50/60.
_CLASSES = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100)
_PEAK = (1.8, 1.9, 2.1, 2.2, 2.3, 2.4, 2.5, 2.55, 2.6, 2.65, 2.7, 2.8, 2.9, 2.95, 3.0)
_STRONG = (50, 55, 60, 70, 80, 90, 100)
_LIMIT = (3.5, 3.4, 3.3, 3.2, 3.1, 3.0, 3.0)
_EXPONENT = (2.0, 2.0, 1.9, 1.8, 1.7, 1.6, 1.55)
_PARABOLA_END = (2.0, 2.03, 2.06, 2.1, 2.14, 2.17, 2.2)
_KNEE = (1.35, 1.35, 1.4, 1.5, 1.6, 1.65, 1.7)
_DESIGN_LIMIT = (3.5, 3.1, 2.7, 2.5, 2.4, 2.3, 2.2)


def Ec0m(*, fcm: float) -> float:
    """Tangent modulus, table 9."""
    return 9500 * fcm ** (1 / 3)


def Ecm(*, fcm: float) -> float:
    """Secant modulus, table 9."""
    return min(0.8 + 0.2 * fcm / 88, 1) * Ec0m(fcm=fcm)


def eps_c1(*, fck: float) -> float:
    """Strain at the peak of the nonlinear curve, table 9."""
    return float(np.interp(fck, _CLASSES, _PEAK)) * 1e-3


def eps_c1u(*, fck: float) -> float:
    """Ultimate strain of the nonlinear curve, table 9."""
    return float(np.interp(fck, _STRONG, _LIMIT)) * 1e-3


def eps_c2(*, fck: float) -> float:
    """Strain at the end of the parabola, table 9."""
    return float(np.interp(fck, _STRONG, _PARABOLA_END)) * 1e-3


def eps_c2u(*, fck: float) -> float:
    """Ultimate strain of the parabola-rectangle and bilinear curves, table 9."""
    return float(np.interp(fck, _STRONG, _DESIGN_LIMIT)) * 1e-3


def eps_c3(*, fck: float) -> float:
    """Strain at the knee of the bilinear curve, table 9."""
    return float(np.interp(fck, _STRONG, _KNEE)) * 1e-3


def parabola_exponent(*, fck: float) -> float:
    """n, table 9."""
    return float(np.interp(fck, _STRONG, _EXPONENT))


def stress_block(*, fck: float) -> tuple[float, float]:
    """The block's stress over fcd and its depth over x, figure 25."""
    return min(1.05 - fck / 500, 0.95), min(1 - fck / 250, 0.8)


def brittleness_factor(*, fck: float) -> float:
    """gamma_c', the further partial factor of high-strength concrete, (3)."""
    return max(1 / (1.1 - fck / 500), 1)


def fcd(*, fck: float, alpha_cc: float = 0.85, gamma: float = 1.5) -> float:
    """Design strength, (67)."""
    return alpha_cc * fck / (gamma * brittleness_factor(fck=fck))


def fcR(*, fck: float, alpha_cc: float = 0.85) -> float:
    """Strength of concrete in the safety format for nonlinear analysis, (23) and (24)."""
    return 0.85 * alpha_cc * fck / brittleness_factor(fck=fck)


def fyR(*, fyk: float) -> float:
    """Strength of steel in that format, (18), (21) and (22)."""
    return 1.1 * fyk


JOINT = {  # c_j, mu and nu of table 13
    "very smooth": (0.0, 0.5, 0.0),
    "smooth": (0.20, 0.6, 0.20),
    "rough": (0.40, 0.7, 0.50),
    "indented": (0.50, 0.9, 0.70),
}
PLAIN_GAMMA = 1.8  # on the tensile strength, 5.3.3 (8)


def crack_rule(exposure: str, *, prestress: str | None) -> tuple[float, str, str | None]:
    """Tables 18 and 19, as `en1992.crack_rule`. Bonded `prestress` is "pretensioned" or "grouted"."""
    dry = exposure in ("X0", "XC1")
    if prestress is None:
        return 0.4 if dry else 0.3, "quasi-permanent", None
    if prestress == "pretensioned" and exposure[:2] in ("XD", "XS"):
        return 0.2, "rare", "frequent"
    return 0.2, "frequent", None if dry else "quasi-permanent"


def crack_spacing(*, stress: float, diameter: float, ratio: float, fct: float) -> float:
    """s_r,max, (137)."""
    return diameter / 3.6 * min(1 / ratio, stress / fct)


def allowed_bar_stress(*, diameter: float, crack_width: float) -> float:
    """The stress at which this is the limiting diameter of table 20."""
    return math.sqrt(3.6e6 * crack_width / diameter)


def least_redistribution_ratio(*, depth_ratio: float, brittle_concrete: bool, ductile: bool) -> float:
    """Least delta for a given x_d / d, (12) to (14). High-strength and lightweight concrete are brittle."""
    if brittle_concrete:
        return max(0.72 + 0.8 * depth_ratio, 0.8) if ductile else 1.0
    return max(0.64 + 0.8 * depth_ratio, 0.7 if ductile else 0.85)


def concrete_shear_stress(
    *, fck: float, depth: float, ratio: float, compression: float, gamma: float = 1.5, eta_1: float = 1.0
) -> float:
    """V_Rd,ct over b_w d, (70), (70a) and (71)."""
    kappa = min(1 + math.sqrt(200 / depth), 2)
    least = float(np.interp(depth, [600, 800], [0.0525, 0.0375])) * math.sqrt(kappa**3 * fck)
    stress = max(0.15 * kappa * (100 * min(ratio, 0.02) * fck) ** (1 / 3), least)
    return max(eta_1 * stress / gamma + 0.12 * compression, 0)


def lever_arm(*, depth: float, cover: float) -> float:
    """z of 10.3.4 (2); the cover is that of the bars in the compression zone."""
    return min(0.9 * depth, max(depth - 2 * cover, depth - cover - 30))


def flattest_strut(*, stress: float, fck: float, fcd: float, compression: float, eta_1: float = 1.0) -> float:
    """Greatest cot theta under V_Ed / (b_w z), (73) and (74)."""
    friction = 0.24 * eta_1 * fck ** (1 / 3) * (1 - 1.2 * compression / fcd)
    cap = 3.0 if eta_1 == 1 else 2.0
    if stress <= friction:
        return cap
    return min(max((1.2 + 1.4 * compression / fcd) / (1 - friction / stress), 0.58), cap)


def strut_efficiency(*, eta_1: float = 1.0) -> float:
    """alpha_c of (76)."""
    return 0.75 * eta_1


def duct_loss(*, grouted: float, open_: float, width: float, brittle_concrete: bool) -> float:
    """What ducts of these summed diameters take from a web, (79) to (81)."""
    return (1.0 if brittle_concrete else 0.5) * grouted * (grouted > width / 8) + 1.3 * open_


def minimum_stirrup_ratio(*, fctm: float, fyk: float) -> float:
    """13.2.3 (5) and table 29."""
    return 0.16 * fctm / fyk


def joint_resistance(
    surface: str, *, fcd: float, fctd: float, steel: list[tuple[float, float]], eta_1: float = 1.0
) -> float:
    """v_Rdj over b, (84) to (86), as `en1992.joint_resistance`. f_ctd already holds eta_1."""
    c, mu, nu = JOINT[surface]
    held = sum(own * (1.2 * mu * math.sin(math.radians(angle)) + math.cos(math.radians(angle))) for own, angle in steel)
    return min(c * fctd + held, 0.5 * eta_1 * nu * fcd)
