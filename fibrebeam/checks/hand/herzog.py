"""The trilinear method of Herzog 1970 (IABSE reports 6), for rectangles. Equation numbers are his.

Units: N, mm, MPa. `area` is that of the tension bars, `d` is their depth, and `width` is that of the rectangle.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.checks.hand.calculation import Answer, Calculation, reasons
from fibrebeam.checks.hand.report import NotApplicable
from fibrebeam.checks.hand.span import Span, span_of
from fibrebeam.common.rounding import exceeds

SECANT = 0.89  # the modulus up to cracking over the initial one, in his example
AXIAL_OVER_SPLITTING = 0.9  # fctm over the splitting strength; assumed


class CrackedSection(NamedTuple):
    """The elastic section with no concrete in tension."""

    depth_ratio: float  # x / d
    lever_arm: float  # mm
    stiffness: float  # EI in N mm²


class UltimateState(NamedTuple):
    """The section as it fails."""

    steel_stress: float  # MPa
    moment: float  # N mm
    neutral_axis: float  # x in mm


def cracking_moment(*, section_modulus: float, splitting_strength: float) -> float:
    """Herzog (1): the cracking moment in N mm. The splitting strength is 0.55 of the flexural one."""
    return section_modulus * splitting_strength / 0.55


def cracked_section(*, area: float, width: float, d: float, Es: float, Ec: float) -> CrackedSection:
    """Herzog (9) to (13): x = d n rho (sqrt(1 + 2 / (n rho)) - 1), z = d - x / 3 and EI = Es As z (d - x).

    n is Es / Ec. At yield, he takes half the initial modulus for Ec.
    """
    n_rho = Es / Ec * area / (width * d)
    x = d * n_rho * ((1 + 2 / n_rho) ** 0.5 - 1)
    lever_arm = d - x / 3
    return CrackedSection(depth_ratio=x / d, lever_arm=lever_arm, stiffness=Es * area * lever_arm * (d - x))


def ultimate_state(*, area: float, width: float, d: float, fy: float, fc: float) -> UltimateState:
    """Herzog (17) to (19), for cold-worked steel and a stress block that is three quarters of x deep."""
    rho = area / (width * d)
    steel_stress = fy * (1.28 - fy / 4903 - 0.45 * rho * fy / fc)  # 4903 MPa are 50 000 kp/cm²
    block_depth = d * rho * steel_stress / fc
    moment = area * steel_stress * (d - block_depth / 2)
    return UltimateState(steel_stress=steel_stress, moment=moment, neutral_axis=4 * block_depth / 3)


def shrinkage_curvature(*, shrinkage: float, height: float, rho: float, rho_top: float = 0.0) -> float:
    """Herzog (15) and (16), after Branson: the curvature of a cracked section from shrinkage, in 1/mm.

    Parameters
    ----------
    shrinkage : float
        The free strain, of either sign.
    height : float
        The whole depth in mm.
    rho, rho_top : float
        The tension and the compression steel over b d.
    """
    excess_percent = max(100 * (rho - rho_top), 0)
    if exceeds(excess_percent, 3):
        return abs(shrinkage) / height
    share = 0.7 * excess_percent ** (1 / 3) * (excess_percent / (100 * rho)) ** 0.5
    return abs(shrinkage) / height * share


def _cracked(span: Span, Ec: float) -> CrackedSection:
    return cracked_section(area=span.tension_area, width=span.width, d=span.d, Es=span.Es, Ec=Ec)


def _first_curvature(span: Span) -> tuple[float, bool]:
    """The curvature at first loading under the rare moment, and whether the section cracks."""
    concrete = span.concrete
    moment = span.rare_moment
    secant_modulus = SECANT * concrete.tangent_modulus
    uncracked = span.section.crept(concrete.E / secant_modulus - 1).stiffness  # that is, with the secant modulus
    to_bottom = span.section.depth.max() - uncracked.centroid
    cracking = cracking_moment(
        section_modulus=uncracked.bending / (secant_modulus * to_bottom),
        splitting_strength=concrete.fctm / AXIAL_OVER_SPLITTING,
    )
    if moment <= cracking:
        return moment / uncracked.bending, False
    if span.fy is None:  # with no yield point he takes the fully cracked section
        return moment / _cracked(span, Ec=concrete.E).stiffness, True
    at_yield = _cracked(span, Ec=concrete.tangent_modulus / 2)
    yielding = span.tension_area * span.fy * at_yield.lever_arm
    if moment > yielding:
        ultimate = ultimate_state(area=span.tension_area, width=span.width, d=span.d, fy=span.fy, fc=concrete.fcm)
        raise NotApplicable(
            f"the bars yield at {yielding / 1e6:.3g} kNm, and the line from there to failure at "
            f"{ultimate.moment / 1e6:.3g} kNm needs a steel curve that is not available"
        )
    curvatures = (cracking / uncracked.bending, yielding / at_yield.stiffness)
    return float(np.interp(moment, (cracking, yielding), curvatures)), True


def herzog_estimate(calculation: Calculation, number: int) -> Answer:
    """The final sag in mm of a simple span: that of first loading, with creep and the warping from shrinkage."""
    beam = calculation.beam
    if beam.system(number) != "simple span":
        raise NotApplicable("for simple spans only")
    span = span_of(calculation, number)
    curvature, cracks = _first_curvature(span)
    sag_at_unit_stiffness = beam.sags(calculation.moments.lasting[-1])[number]
    first_sag = sag_at_unit_stiffness * curvature / span.rare_moment
    if cracks:
        creep = span.creep * _cracked(span, Ec=span.concrete.E).depth_ratio
        rho, rho_top = np.array([span.tension_area, span.compression_area]) / (span.width * span.d)
        warping = shrinkage_curvature(shrinkage=span.shrinkage, height=span.height, rho=rho, rho_top=rho_top)
    else:
        creep = span.creep  # (8)
        warping = abs(span.shrinkage) / span.d  # (5)
    sag = first_sag * (1 + creep) + warping * span.length**2 / 8
    return Answer(float(sag), span.unusual + reasons((not span.rectangular, "not a rectangle")))
