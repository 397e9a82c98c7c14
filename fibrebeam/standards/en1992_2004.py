"""EN 1992-1-1:2004. Units: N, mm, MPa, days, per cent of humidity.

Values are the recommended ones. `eta_1` is 1, except for lightweight concrete (section 11).
"""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.arrays import Array

Ages = Array | float

HARDENING = {"S": 0.38, "N": 0.25, "R": 0.20}  # s of (3.2)
_AGE_POWER = {"S": -1, "N": 0, "R": 1}  # alpha of (B.9)
_DRYING = {"S": (3, 0.13), "N": (4, 0.12), "R": (6, 0.11)}  # alpha_ds1 and alpha_ds2 of (B.11)
_RELAXATION = {1: (5.39, 6.7, 8.0), 2: (0.66, 9.1, 2.5), 3: (1.98, 8.0, 4.0)}  # (3.28) to (3.30), and rho_1000


def Ecm(*, fcm: float) -> float:
    """Secant modulus, table 3.1."""
    return 22000 * (fcm / 10) ** 0.3


def fctm(*, fck: float) -> float:
    """Mean axial tensile strength, table 3.1."""
    return 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)


def eps_c1(*, fcm: float) -> float:
    """Strain at the peak of the nonlinear curve, table 3.1."""
    return min(0.7 * fcm**0.31, 2.8) * 1e-3


def eps_cu1(*, fck: float) -> float:
    """Ultimate strain of the nonlinear curve, table 3.1."""
    return 3.5e-3 if fck < 50 else (2.8 + 27 * (max(90 - fck, 0) / 100) ** 4) * 1e-3


def eps_c2(*, fck: float) -> float:
    """Strain at the end of the parabola, table 3.1."""
    return 2e-3 if fck <= 50 else (2 + 0.085 * (min(fck, 90) - 50) ** 0.53) * 1e-3


def eps_cu2(*, fck: float) -> float:
    """Ultimate strain of the parabola-rectangle and bilinear curves, table 3.1."""
    return 3.5e-3 if fck <= 50 else (2.6 + 35 * (max(90 - fck, 0) / 100) ** 4) * 1e-3


def parabola_exponent(*, fck: float) -> float:
    """n, table 3.1."""
    return 2.0 if fck <= 50 else 1.4 + 23.4 * (max(90 - fck, 0) / 100) ** 4


def eps_c3(*, fck: float) -> float:
    """Strain at the knee of the bilinear curve, table 3.1."""
    return 1.75e-3 if fck <= 50 else (1.75 + 0.55 * (min(fck, 90) - 50) / 40) * 1e-3


def stress_block(*, fck: float) -> tuple[float, float]:
    """eta and lambda: the block's stress over fcd and its depth over x, (3.19) to (3.22)."""
    excess = max(min(fck, 90) - 50, 0)
    return 1 - excess / 200, 0.8 - excess / 400


def fcd(*, fck: float, alpha_cc: float = 1.0, gamma: float = 1.5) -> float:
    """Design strength, (3.15)."""
    return alpha_cc * fck / gamma


def fctk_05(*, fctm: float) -> float:
    """The 5 % fractile of the tensile strength, table 3.1."""
    return 0.7 * fctm


def confined_strength(*, fc: float, pressure: float) -> float:
    """Strength under a lateral pressure, (3.24) and (3.25)."""
    return min(fc + 5 * pressure, 1.125 * fc + 2.5 * pressure)


def eta_1(*, dry_density: float) -> float:
    """Factor on the tensile strength and the ultimate strains of lightweight concrete, (11.1)."""
    return 0.4 + 0.6 * dry_density / 2200


def eta_E(*, dry_density: float) -> float:
    """Factor on the modulus and the creep coefficient of lightweight concrete, (11.2)."""
    return (dry_density / 2200) ** 2


def beta_cc(age: Ages, *, s: float) -> Array:
    """Growth of strength with age, (3.2)."""
    return np.exp(s * (1 - np.sqrt(28 / np.maximum(age, 1e-9))))


def fctm_ratio(*, beta_cc: float) -> float:
    """fctm(t) / fctm, (3.4)."""
    return beta_cc if beta_cc < 1 else beta_cc ** (2 / 3)


def flexural_factor(depth: Ages) -> Array:
    """fctm,fl / fctm, (3.23)."""
    return np.maximum(1.6 - depth / 1000, 1.0)


def maturity_rate(temperature: float) -> float:
    """Days of maturity gained in a day, (B.10), scaled to be exactly 1 at 20 degrees."""
    return math.exp(4000 / 293 - 4000 / (273 + temperature))


def adjusted_age(t0: Ages, *, cement: str) -> Array:
    """Age at loading, adjusted for the cement, (B.9)."""
    return np.maximum(t0 * (9 / (2 + t0**1.2) + 1) ** _AGE_POWER[cement], 0.5)


def phi_0(t0: Ages, *, fcm: float, humidity: float, h0: float, capped: bool = True) -> Array:
    """Notional creep coefficient, (B.2) to (B.5), for the adjusted age t0. `capped` holds (B.8c) at 1."""
    strength = min(35 / fcm, 1) if capped else 35 / fcm
    phi_RH = (1 + (1 - humidity / 100) / (0.1 * h0 ** (1 / 3)) * strength**0.7) * strength**0.2
    return np.asarray(phi_RH * 16.8 / math.sqrt(fcm) / (0.1 + t0**0.2))


def beta_c(duration: Ages, *, fcm: float, humidity: float, h0: float, capped: bool = True) -> Array:
    """Growth of creep with time under load, (B.7) and (B.8)."""
    alpha_3 = math.sqrt(min(35 / fcm, 1) if capped else 35 / fcm)
    beta_H = min(1.5 * (1 + (0.012 * humidity) ** 18) * h0 + 250 * alpha_3, 1500 * alpha_3)
    return np.asarray((duration / (beta_H + duration)) ** 0.3)


def nonlinear_creep_factor(k_sigma: Array) -> Array:
    """(3.7), where k_sigma is the stress over fck(t0)."""
    return np.exp(1.5 * np.maximum(k_sigma - 0.45, 0))


def eps_cd(drying: Ages, *, fcm: float, humidity: float, h0: float, cement: str) -> Array:
    """Drying shrinkage after so many days of drying, (3.9), (3.10), table 3.3, (B.11) and (B.12)."""
    alpha_1, alpha_2 = _DRYING[cement]
    basic = 0.85e-6 * (220 + 110 * alpha_1) * math.exp(-alpha_2 * fcm / 10) * 1.55 * (1 - (humidity / 100) ** 3)
    k_h = np.interp(h0, [100, 200, 300, 500], [1.0, 0.85, 0.75, 0.70])
    return basic * k_h * drying / (drying + 0.04 * h0**1.5)


def eps_ca(age: Ages, *, fck: float) -> Array:
    """Autogenous shrinkage, (3.11) to (3.13)."""
    return 2.5e-6 * max(fck - 10, 0) * (1 - np.exp(-0.2 * np.sqrt(age)))


def relaxation_loss(hours: Ages, mu: Array, *, relaxation_class: int, rho_1000: float | None = None) -> Array:
    """Loss over initial stress, (3.28) to (3.30); mu is the initial stress over fpk."""
    factor, power, default = _RELAXATION[relaxation_class]
    return 1e-5 * factor * (rho_1000 or default) * np.exp(power * mu) * (hours / 1000) ** (0.75 * (1 - mu))


def transmission_length(*, diameter: float, stress: float, fctm: float, strand: bool = True) -> float:
    """l_pt for gradual release and good bond, (8.15) and (8.16), with fctd = 0.7 fctm / 1.5."""
    eta_p1, alpha_2 = (3.2, 0.19) if strand else (2.7, 0.25)
    return alpha_2 * diameter * stress / (eta_p1 * 0.7 * fctm / 1.5)


def crack_spacing(*, cover: Array, diameter: Array, ratio: Array, plain: Array, evenness: Array | float = 0.0) -> Array:
    """Largest crack spacing between close bars, (7.11); the cover is to the bars' surface.

    `evenness` is the lesser tensile strain of the two faces over the greater, for k_2 of (7.13): 0 in bending.
    """
    return 3.4 * cover + (0.8 + 0.8 * plain) * 0.5 * (1 + evenness) * 0.425 * diameter / ratio


def far_crack_spacing(*, crack_depth: Array, bar_spacing: Array, cover: Array, diameter: Array) -> Array:
    """Largest crack spacing between bars that lie far apart, (7.14); the crack's depth is h - x.

    It is 0 where the bars are close in the sense of 7.3.4 (3), so that the larger of this and (7.11) governs.
    """
    return np.where(bar_spacing > 5.001 * (cover + diameter / 2), 1.3 * crack_depth, 0.0)


def crack_strain(stress: Array, *, fct: float, ratio: Array, Es: Array, Ec: float, k_t: Array | float) -> Array:
    """Mean strain of the bars less that of the concrete, (7.9)."""
    return np.maximum(stress - k_t * fct / ratio * (1 + Es / Ec * ratio), 0.6 * stress) / Es


JOINT = {  # c and mu of 6.2.5 (2); the lower end of its range for a very smooth joint
    "very smooth": (0.025, 0.5),
    "smooth": (0.20, 0.6),
    "rough": (0.40, 0.7),
    "indented": (0.50, 0.9),
}
STEEPEST_STRUT, FLATTEST_STRUT = 1.0, 2.5  # cot theta, (6.7N)


def crack_rule(exposure: str, *, bonded_prestress: bool) -> tuple[float | None, str, str | None]:
    """Table 7.1N: the widest crack, its combination, and the combination under which decompression is checked."""
    dry = exposure in ("X0", "XC1")
    if not bonded_prestress:
        return 0.4 if dry else 0.3, "quasi-permanent", None
    if exposure[:2] in ("XD", "XS"):
        return None, "frequent", "frequent"
    return 0.2, "frequent", None if dry else "quasi-permanent"


def self_stress_factor(*, height: float) -> float:
    """k of (7.1)."""
    return min(max(1 - 0.35 * (height - 300) / 500, 0.65), 1.0)


def minimum_ratio(*, fctm: float, fyk: float) -> float:
    """Least tension steel over b_t d, (9.1N)."""
    return max(0.26 * fctm / fyk, 0.0013)


def least_redistribution_ratio(*, depth_ratio: float, fck: float, eps_cu2: float, ductile: bool) -> float:
    """Least delta for a given x_u / d, (5.10); `ductile` is steel of class B or C."""
    return max((0.44 if fck <= 50 else 0.54) + 1.25 * (0.6 + 0.0014 / eps_cu2) * depth_ratio, 0.7 if ductile else 0.8)


def slenderness_factor(*, shear_slenderness: float) -> float:
    """k_lambda on the allowed plastic rotation, (5.11N); also DIN 1045-1 (16)."""
    return math.sqrt(shear_slenderness / 3)


def concrete_shear_stress(
    *, fck: float, fcd: float, depth: float, ratio: float, compression: float, gamma: float = 1.5, eta_1: float = 1.0
) -> float:
    """V_Rd,c over b_w d, (6.2) and (6.3N); (11.6.2) for lightweight concrete."""
    k = min(1 + math.sqrt(200 / depth), 2)
    factor, least = (0.18, 0.035) if eta_1 == 1 else (0.15 * eta_1, 0.028 * eta_1)
    stress = max(factor / gamma * k * (100 * min(ratio, 0.02) * fck) ** (1 / 3), least * k**1.5 * math.sqrt(fck))
    return max(stress + 0.15 * min(compression, 0.2 * fcd), 0)


def web_shear_stress(*, fctd: float, compression: float) -> float:
    """V_Rd,c over I b_w / S where bending leaves the member uncracked, (6.4); also DIN 1045-1 (72)."""
    return math.sqrt(max(fctd**2 + compression * fctd, 0))


def strut_efficiency(*, fck: float, eta_1: float = 1.0) -> float:
    """nu, (6.6N) and (11.6.6N)."""
    return (0.6 if eta_1 == 1 else 0.5 * eta_1) * (1 - fck / 250)


def chord_factor(*, compression: float, fcd: float) -> float:
    """alpha_cw, (6.11N)."""
    share = max(compression, 0) / fcd
    return max(min(1 + share, 1.25, 2.5 * (1 - share)), 0)


def stirrup_resistance(cot_theta: Array, *, force_per_length: float, lever: float, angle: float) -> Array:
    """V_Rd,s, (6.13), for A_sw f_ywd / s at an angle in degrees; also DIN 1045-1 (77)."""
    alpha = math.radians(angle)
    return force_per_length * lever * (cot_theta * math.sin(alpha) + math.cos(alpha))


def strut_resistance(cot_theta: Array, *, strength: float, width: float, lever: float, angle: float) -> Array:
    """V_Rd,max, (6.14), for struts of strength alpha_cw nu f_cd; also DIN 1045-1 (78)."""
    return strength * width * lever * (cot_theta + 1 / math.tan(math.radians(angle))) / (1 + cot_theta**2)


def duct_loss(*, grouted: float, open_: float, width: float) -> float:
    """What ducts of these summed diameters take from a web, (6.16) and (6.17)."""
    return 0.5 * grouted * (grouted > width / 8) + 1.2 * open_


def minimum_stirrup_ratio(*, fck: float, fyk: float) -> float:
    """(9.5N)."""
    return 0.08 * math.sqrt(fck) / fyk


def largest_stirrup_spacing(*, depth: float, angle: float) -> float:
    """(9.6N)."""
    return 0.75 * depth * (1 + 1 / math.tan(math.radians(angle)))


def joint_resistance(
    surface: str, *, fck: float, fcd: float, fctd: float, steel: list[tuple[float, float]], eta_1: float = 1.0
) -> float:
    """v_Rdi, (6.25), with no stress across the joint. `steel` holds pairs of rho f_yd and an angle in degrees."""
    c, mu = JOINT[surface]
    held = sum(own * (mu * math.sin(math.radians(angle)) + math.cos(math.radians(angle))) for own, angle in steel)
    return min(c * fctd + held, 0.5 * strut_efficiency(fck=fck, eta_1=eta_1) * fcd)


def effective_width(*, width: float, web: float, l0: float) -> float:
    """EN 1992-1-1 (5.7); DIN 1045-1 (8) and (9)."""
    overhang = (width - web) / 2
    return web + 2 * min(0.2 * overhang + 0.1 * l0, 0.2 * l0, overhang)
