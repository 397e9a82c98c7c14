"""SIA 262, as Kaufmann (2023) gives it. Units: N, mm, MPa."""

from __future__ import annotations

from fibrebeam.common.rounding import TIE

# Section 2: principles

_TABLED_CLASSES = (12, 16, 20, 25, 30, 35, 40, 45, 50)  # the fck for which the standard prints fcd
_TABLED_GAMMA = 1.5  # the gamma_c of that table


def fcd(*, fck: float, alpha_cc: float = 1.0, gamma: float = 1.5) -> float:
    """SIA 262 2.3.2.3: the design strength fcd = eta_fc eta_t fck / gamma_c in MPa; `alpha_cc` stands for eta_t.

    The standard's table rounds it to 0.5 MPa, and so does this for the classes of that table.
    """
    strength = eta_fc(fck=fck) * fck / _TABLED_GAMMA
    if any(abs(fck - tabled) <= TIE * tabled for tabled in _TABLED_CLASSES):
        strength = round(2 * strength) / 2
    return strength * alpha_cc * _TABLED_GAMMA / gamma


# Section 3: materials


def Ecm(*, fcm: float) -> float:
    """SIA 262 3.1.2.3.3: the modulus Ecm = k_E fcm^(1/3) in MPa."""
    k_E = 10000  # between gravel and crushed limestone
    return k_E * fcm ** (1 / 3)


STEEL_MODULUS = 205000.0  # of reinforcing bars


# 4.1 Structural analysis

FREE_REDISTRIBUTION = 0.35  # 4.1.4.2: up to this x / d, moments redistribute with no proof of rotation capacity
DEEPEST_COMPRESSION = 0.5  # 4.1.4.2: the greatest x / d


def rotation_capacity(
    *, depth: float, compressed: float, yield_curvature: float, crushing_strain: float, rupture_strain: float
) -> float:
    """Kaufmann's estimate of the plastic rotation in rad: theta_pu = L_pl (chi_u - chi_y), with L_pl = 2 d.

    Parameters
    ----------
    depth, compressed : float
        The effective depth d and the depth x of the compression zone, in mm.
    yield_curvature : float
        chi_y in 1/mm.
    crushing_strain : float
        The concrete's ultimate strain.
    rupture_strain : float
        The bars' design rupture strain. Along the hinge they reach half of it on average.
    """
    at_crushing = crushing_strain / compressed
    at_rupture = rupture_strain / 2 / (depth - compressed)
    hinge_length = 2 * depth
    return hinge_length * max(min(at_crushing, at_rupture) - yield_curvature, 0)


# 4.2 Design values


def eta_fc(*, fck: float) -> float:
    """SIA 262 4.2.1.2: eta_fc = (30 / fck)^(1/3) <= 1, for the brittleness of stronger concrete."""
    return min((30 / fck) ** (1 / 3), 1)


PARABOLA = (2e-3, 3e-3, 2.0)  # eps_c1d, eps_c2d and the exponent
STRESS_BLOCK = (1.0, 0.85)  # the block's stress over fcd and its depth over x
STEEL_STRAIN_LIMIT = {"A": 0.02, "B": 0.045, "C": 0.065, "prestressing": 0.02}  # eps_ud, by the class of ductility


# 4.4 Serviceability


def least_resistance(*, fctm: float, modulus: float) -> float:
    """SIA 262 4.4.2: the cracking moment in N mm that a section must resist, with the upper tensile strength 1.3 fctm.

    `modulus` is the section modulus of the face in tension, in mm³.
    """
    return 1.3 * fctm * modulus
