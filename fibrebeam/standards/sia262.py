"""SIA 262, as Kaufmann (2023) gives it. Units: N, mm, MPa."""

from __future__ import annotations

STEEL_MODULUS = 205000.0
PARABOLA = (2e-3, 3e-3, 2.0)  # eps_c1d, eps_c2d and the exponent
STRESS_BLOCK = (1.0, 0.85)  # the block's stress over fcd and its depth over x
STEEL_STRAIN_LIMIT = {"A": 0.02, "B": 0.045, "C": 0.065, "prestressing": 0.02}  # eps_ud
_TABLED = (12, 16, 20, 25, 30, 35, 40, 45, 50)


def Ecm(*, fcm: float) -> float:
    """Modulus, 3.1.2.3.3, with k_E = 10000: between gravel and crushed limestone."""
    return 10000 * fcm ** (1 / 3)


def eta_fc(*, fck: float) -> float:
    """Allowance for the brittleness of stronger concrete, 4.2.1.2."""
    return min((30 / fck) ** (1 / 3), 1)


def fcd(*, fck: float, alpha_cc: float = 1.0, gamma: float = 1.5) -> float:
    """Design strength, 2.3.2.3; alpha_cc stands for eta_t. The standard's table rounds it to 0.5 MPa."""
    usual = eta_fc(fck=fck) * fck / 1.5
    return (round(2 * usual) / 2 if fck in _TABLED else usual) * alpha_cc * 1.5 / gamma


FREE_REDISTRIBUTION, DEEPEST_COMPRESSION = 0.35, 0.5  # x / d, 4.1.4.2


def least_resistance(*, fctm: float, modulus: float) -> float:
    """The cracking moment that a section of this section modulus must resist, with the upper tensile strength."""
    return 1.3 * fctm * modulus


def rotation_capacity(
    *, depth: float, compressed: float, yield_curvature: float, crushing_strain: float, rupture_strain: float
) -> float:
    """Kaufmann's estimate: a hinge of length 2 d, whose bars reach half their design rupture strain on average."""
    curvature = min(crushing_strain / compressed, rupture_strain / 2 / (depth - compressed))
    return 2 * depth * max(curvature - yield_curvature, 0)
