"""EN 1992-1-1:2004, section 7: serviceability limit states."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array

# 7.3 Crack control


def crack_rule(exposure: str, *, bonded_prestress: bool) -> tuple[float | None, str, str | None]:
    """EN 1992-1-1:2004 table 7.1N: what is asked of cracks in an exposure class, such as "XC3".

    Returns
    -------
    width : float or None
        w_max in mm; None where decompression alone is checked.
    combination : str
        The combination under which that width holds.
    decompression : str or None
        The combination under which decompression is checked, if it is.
    """
    dry = exposure in ("X0", "XC1")
    if not bonded_prestress:
        width = 0.4 if dry else 0.3
        return width, "quasi-permanent", None
    if exposure.startswith(("XD", "XS")):
        return None, "frequent", "frequent"
    decompression = None if dry else "quasi-permanent"
    return 0.2, "frequent", decompression


def self_stress_factor(*, height: float) -> float:
    """EN 1992-1-1:2004 (7.1): k, for self-equilibrating stresses. It falls from 1 at 300 mm to 0.65 at 800 mm."""
    return min(max(1 - 0.35 * (height - 300) / 500, 0.65), 1.0)


def crack_strain(stress: Array, *, fct: float, ratio: Array, Es: Array, Ec: float, k_t: Array | float) -> Array:
    """EN 1992-1-1:2004 (7.9): eps_sm - eps_cm = (sigma_s - k_t fct / rho (1 + alpha_e rho)) / Es >= 0.6 sigma_s / Es.

    Parameters
    ----------
    stress : array
        sigma_s, of the bars at a crack, in MPa.
    fct : float
        fct,eff, the tensile strength when cracks form, in MPa.
    ratio : array
        rho_p,eff, the bars' area over the effective area of concrete in tension.
    Es, Ec : array, float
        The moduli of the bars and of the concrete in MPa.
    k_t : float or array
        0.6 for a short load, and 0.4 for a lasting one.
    """
    alpha_e = Es / Ec
    stiffening = k_t * fct / ratio * (1 + alpha_e * ratio)
    return np.maximum(stress - stiffening, 0.6 * stress) / Es


def crack_spacing(*, cover: Array, diameter: Array, ratio: Array, plain: Array, evenness: Array | float = 0.0) -> Array:
    """EN 1992-1-1:2004 (7.11): s_r,max = k_3 c + k_1 k_2 k_4 diameter / rho_p,eff in mm, between close bars.

    Parameters
    ----------
    cover : array
        c, to the bars' surface, in mm.
    diameter : array
        Of the bars, in mm.
    ratio : array
        rho_p,eff, the bars' area over the effective area of concrete in tension.
    plain : array
        1 for plain bars, and 0 for ribbed ones.
    evenness : float or array
        eps_2 / eps_1, the lesser tensile strain of the two faces over the greater: 0 in bending, 1 in pure tension.
    """
    k_1 = 0.8 + 0.8 * plain
    k_2 = 0.5 * (1 + evenness)  # (7.13)
    k_3 = 3.4
    k_4 = 0.425
    return k_3 * cover + k_1 * k_2 * k_4 * diameter / ratio


_CLOSE_SPACING = 5.001  # the 5 of 7.3.4 (3), with a margin so that bars at just that spacing count as close


def far_crack_spacing(*, crack_depth: Array, bar_spacing: Array, cover: Array, diameter: Array) -> Array:
    """EN 1992-1-1:2004 (7.14): s_r,max = 1.3 (h - x) in mm, between bars more than 5 (c + diameter / 2) apart.

    It is 0 where the bars are closer, so that the larger of this and (7.11) governs.

    Parameters
    ----------
    crack_depth : array
        h - x in mm.
    bar_spacing, cover, diameter : array
        The distance between the bars' centres, the cover c to their surface, and their diameter, in mm.
    """
    far_apart = bar_spacing > _CLOSE_SPACING * (cover + diameter / 2)
    return np.where(far_apart, 1.3 * crack_depth, 0.0)


def largest_crack_spacing(
    *,
    cover: Array,
    diameter: Array,
    ratio: Array,
    plain: Array,
    evenness: Array | float,
    crack_depth: Array,
    bar_spacing: Array,
) -> Array:
    """EN 1992-1-1:2004 7.3.4 (3): s_r,max in mm, the larger of `crack_spacing` and `far_crack_spacing`."""
    close = crack_spacing(cover=cover, diameter=diameter, ratio=ratio, plain=plain, evenness=evenness)
    far = far_crack_spacing(crack_depth=crack_depth, bar_spacing=bar_spacing, cover=cover, diameter=diameter)
    return np.maximum(close, far)


# 7.4 Deflection control

ASSUMED_STEEL_STRESS = 310.0  # MPa under the service load, for which (7.16) and table 7.4N hold


def span_depth_limit(
    *, fck: float, rho: float, rho_top: float = 0.0, K: float = 1.0, steel_stress: float = ASSUMED_STEEL_STRESS
) -> float:
    """EN 1992-1-1:2004 (7.16): the greatest l / d, times 310 / sigma_s by (7.17).

    Parameters
    ----------
    fck : float
        Characteristic strength in MPa.
    rho, rho_top : float
        rho and rho', the ratios of tension and of compression steel that the ultimate state requires.
    K : float
        The factor of the static system, from table 7.4N.
    steel_stress : float
        sigma_s under the service load in MPa.
    """
    root = fck**0.5
    rho_0 = 1e-3 * root
    if rho <= rho_0:
        basic = 11 + 1.5 * root * rho_0 / rho + 3.2 * root * (rho_0 / rho - 1) ** 1.5  # (7.16a)
    else:
        basic = 11 + 1.5 * root * rho_0 / (rho - rho_top) + root * (rho_top / rho_0) ** 0.5 / 12  # (7.16b)
    return K * basic * ASSUMED_STEEL_STRESS / steel_stress


def tabled_span_depth_limit(*, rho: float, K: float = 1.0, steel_stress: float = ASSUMED_STEEL_STRESS) -> float:
    """EN 1992-1-1:2004 table 7.4N: the greatest l / d, with the arguments of `span_depth_limit`; Strohbusch (3.5).

    It runs from 20 K at rho = 0.5 % to 14 K at 1.5 %, and is scaled by (7.17).
    """
    basic = float(np.interp(rho, (0.005, 0.015), (20, 14)))
    return K * basic * ASSUMED_STEEL_STRESS / steel_stress


def distribution_coefficient(ratio: Array, *, beta: float) -> Array:
    """EN 1992-1-1:2004 (7.19): zeta = 1 - beta (sigma_sr / sigma_s)^2, and 0 for an uncracked section.

    Parameters
    ----------
    ratio : array
        sigma_s / sigma_sr, which is the stress of the uncracked section over the tensile strength.
    beta : float
        1 for one short load, and 0.5 for a lasting or repeated one.
    """
    return np.where(ratio > 1, 1 - beta / np.maximum(ratio, 1) ** 2, 0)
