"""EN 1992-1-1:2004, section 6: ultimate limit states. The forms for lightweight concrete (11.6) stand beside them."""

from __future__ import annotations

import math

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds

# 6.2.2 Members with no shear reinforcement


def concrete_shear_stress(
    *, fck: float, fcd: float, depth: float, ratio: float, compression: float, gamma: float = 1.5, eta_1: float = 1.0
) -> float:
    """EN 1992-1-1:2004 (6.2): V_Rd,c / (b_w d) = max(C_Rd,c k (100 rho_l fck)^(1/3), v_min) + k_1 sigma_cp in MPa.

    For lightweight concrete it is (11.6.2). It is never negative.

    Parameters
    ----------
    fck, fcd : float
        Characteristic and design strength in MPa.
    depth : float
        The effective depth d in mm.
    ratio : float
        rho_l = A_sl / (b_w d), of the anchored tension steel. No more than 0.02 counts.
    compression : float
        sigma_cp = N_Ed / A_c in MPa, compression positive. No more than 0.2 fcd counts.
    gamma : float
        gamma_C.
    eta_1 : float
        Of (11.1). Any value but 1 marks lightweight concrete.
    """
    k = shear_size_factor(depth=depth)
    k_1 = 0.15
    C_Rdc = (0.18 if eta_1 == 1 else 0.15 * eta_1) / gamma
    rho_l = min(ratio, 0.02)
    sigma_cp = min(compression, 0.2 * fcd)
    with_steel = C_Rdc * k * (100 * rho_l * fck) ** (1 / 3)
    return max(max(with_steel, v_min(k=k, fck=fck, eta_1=eta_1)) + k_1 * sigma_cp, 0)


def shear_size_factor(*, depth: float) -> float:
    """EN 1992-1-1:2004 6.2.2 (1): k = 1 + sqrt(200 / d) <= 2, for d in mm; also kappa of DIN 1045-1 (71)."""
    return min(1 + math.sqrt(200 / depth), 2)


def v_min(*, k: float, fck: float, eta_1: float = 1.0) -> float:
    """EN 1992-1-1:2004 (6.3N): v_min = 0.035 k^1.5 sqrt(fck) in MPa, with 0.028 eta_1 for lightweight concrete."""
    factor = 0.035 if eta_1 == 1 else 0.028 * eta_1
    return factor * k**1.5 * math.sqrt(fck)


def web_shear_stress(*, fctd: float, compression: float) -> float:
    """EN 1992-1-1:2004 (6.4): V_Rd,c S / (I b_w) = sqrt(fctd^2 + sigma_cp fctd) in MPa; also DIN 1045-1 (72).

    It holds where bending leaves the member uncracked.

    Parameters
    ----------
    fctd : float
        Design tensile strength in MPa.
    compression : float
        alpha_l sigma_cp in MPa, compression positive.
    """
    return math.sqrt(max(fctd**2 + compression * fctd, 0))


def strut_efficiency(*, fck: float, eta_1: float = 1.0) -> float:
    """EN 1992-1-1:2004 (6.6N): nu = 0.6 (1 - fck / 250), with 0.5 eta_1 for lightweight concrete by (11.6.6N)."""
    factor = 0.6 if eta_1 == 1 else 0.5 * eta_1
    return factor * (1 - fck / 250)


# 6.2.3 Members with shear reinforcement

STEEPEST_STRUT = 1.0  # the least cot theta, (6.7N)
FLATTEST_STRUT = 2.5  # the greatest


def chord_factor(*, compression: float, fcd: float) -> float:
    """EN 1992-1-1:2004 (6.11N): alpha_cw, for the mean stress sigma_cp in MPa, compression positive.

    With s = sigma_cp / fcd, it is 1 + s up to s = 0.25, then 1.25, and 2.5 (1 - s) from s = 0.5 on.
    """
    share = max(compression, 0) / fcd
    return max(min(1 + share, 1.25, 2.5 * (1 - share)), 0)


def stirrup_resistance(cot_theta: Array, *, force_per_length: float, lever: float, angle: float) -> Array:
    """EN 1992-1-1:2004 (6.13): V_Rd,s = A_sw / s z f_ywd (cot theta + cot alpha) sin alpha in N; DIN 1045-1 (77).

    Parameters
    ----------
    cot_theta : array
        The struts' slopes to try.
    force_per_length : float
        A_sw f_ywd / s in N/mm.
    lever : float
        z in mm.
    angle : float
        alpha, between the stirrups and the member's axis, in degrees.
    """
    alpha = math.radians(angle)
    return force_per_length * lever * (cot_theta * math.sin(alpha) + math.cos(alpha))


def strut_resistance(cot_theta: Array, *, strength: float, width: float, lever: float, angle: float) -> Array:
    """EN 1992-1-1:2004 (6.14): V_Rd,max = f b_w z (cot theta + cot alpha) / (1 + cot^2 theta) in N; DIN 1045-1 (78).

    Parameters
    ----------
    cot_theta : array
        The struts' slopes to try.
    strength : float
        f = alpha_cw nu fcd, the struts' strength in MPa.
    width, lever : float
        b_w, less any ducts, and z, in mm.
    angle : float
        alpha, between the stirrups and the member's axis, in degrees.
    """
    cot_alpha = 1 / math.tan(math.radians(angle))
    return strength * width * lever * (cot_theta + cot_alpha) / (1 + cot_theta**2)


def duct_loss(*, grouted: float, open_: float, width: float) -> float:
    """EN 1992-1-1:2004 (6.16) and (6.17): b_w - b_w,nom, what ducts take from a web, in mm.

    Parameters
    ----------
    grouted, open_ : float
        The summed diameters of the grouted ducts, and of those with no grout, in mm.
    width : float
        b_w in mm. Grouted ducts count only above b_w / 8.
    """
    grouted_loss = 0.5 * grouted if exceeds(grouted, width / 8) else 0.0
    return grouted_loss + 1.2 * open_


# 6.2.5 Joints between concretes cast at different times

JOINT = {  # c and mu of 6.2.5 (2); the lower end of its range for a very smooth joint
    "very smooth": (0.025, 0.5),
    "smooth": (0.20, 0.6),
    "rough": (0.40, 0.7),
    "indented": (0.50, 0.9),
}


def joint_resistance(
    surface: str,
    *,
    fck: float,
    fcd: float,
    fctd: float,
    steel: list[tuple[float, float]],
    pressure: float = 0.0,
    eta_1: float = 1.0,
) -> float:
    """EN 1992-1-1:2004 (6.25): v_Rdi = c fctd + mu sigma_n + rho fyd (mu sin alpha + cos alpha) <= 0.5 nu fcd in MPa.

    Parameters
    ----------
    surface : str
        A key of `JOINT`.
    fck, fcd, fctd : float
        The concrete's strengths in MPa.
    steel : list of (float, float)
        For each set of bars across the joint: rho fyd in MPa, and alpha in degrees.
    pressure : float
        sigma_n across the joint in MPa, positive in compression. It counts up to 0.6 fcd.
    eta_1 : float
        Of (11.1). Any value but 1 marks lightweight concrete.
    """
    c, mu = JOINT[surface]
    friction = mu * min(pressure, 0.6 * fcd)
    clamping = sum(
        rho_fyd * (mu * math.sin(math.radians(angle)) + math.cos(math.radians(angle))) for rho_fyd, angle in steel
    )
    nu = strut_efficiency(fck=fck, eta_1=eta_1)
    return min(c * fctd + friction + clamping, 0.5 * nu * fcd)
