"""Estimates of the final sag of reinforced concrete, as Strohbusch 2010 gives them."""

from __future__ import annotations

import numpy as np

from fibrebeam.checks.hand.calculation import (
    NOTICEABLE_SHRINKAGE,
    Answer,
    Calculation,
    Estimator,
    finite_sag,
    reasons,
)
from fibrebeam.checks.hand.effective_modulus import mean_curvatures
from fibrebeam.checks.hand.herzog import herzog_estimate
from fibrebeam.checks.hand.span import plain_concrete, span_of
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds


def sia_cracked_factor(*, rho: float, rho_top: float, creep: float, height: float, d: float) -> float:
    """SIA 262; Strohbusch (3.11): the final cracked deflection over the elastic one of the plain section.

    Parameters
    ----------
    rho, rho_top : float
        The tension and the compression steel over b d.
    creep : float
        The creep coefficient.
    height, d : float
        The whole and the effective depth in mm.
    """
    return (1 - 20 * rho_top) / (10 * rho**0.7) * (0.75 + 0.1 * creep) * (height / d) ** 3


def krueger_factor(*, rho: float, moment_ratio: float) -> float:
    """Strohbusch (3.20) and table 3.7: the final deflection over the first, uncracked one under the rare load.

    Parameters
    ----------
    rho : float
        The tension steel over b h.
    moment_ratio : float
        The rare moment over the cracking moment.
    """
    tabled_ratios = (1.0, 1.2, 1.5, 2.4)
    psi = np.interp(moment_ratio, tabled_ratios, (3.4, 4.0, 4.3, 4.7))
    omega = np.interp(moment_ratio, tabled_ratios, (-0.02, -0.24, -0.35, -0.40))
    return float(psi * (100 * rho) ** omega + 0.2)


def mc90_flexural_strength(*, fctm: float, height: float) -> float:
    """CEB-FIP Model Code 1990; Strohbusch (4.8): the flexural strength in MPa of a member of this height in mm."""
    size = 1.5 * (height / 100) ** 0.7
    return fctm * (1 + size) / size


def _ec2_sags(calculation: Calculation) -> Array:
    """The moments do not redistribute, but the supports restrain the warping from shrinkage."""
    beam = calculation.beam
    moments = calculation.moments
    factors = calculation.curvatures.factors(calculation.ageing, moments)
    from_load, from_shrinkage = mean_curvatures(factors, moments.lasting, calculation.stress_ratio, beta=0.5)
    flexibility = 1e-14  # 1 / EI; any value serves, as it is the same everywhere

    def warping_with(added: Array) -> Array:
        return np.nan_to_num(from_shrinkage) + flexibility * added

    from_restraint = flexibility * beam.compatible(warping_with, fitting=0.0, scale=0.0)
    return beam.sags(from_load + from_shrinkage + from_restraint)


def _ec2_estimate(calculation: Calculation, number: int) -> Answer:
    return Answer(finite_sag(calculation.once(_ec2_sags), number), [])


def _plain_flexibility(calculation: Calculation) -> Array:
    """1 / EI of the concrete alone, at each point."""
    flexibility = np.zeros_like(calculation.beam.x)
    for zone in calculation.curvatures.zones:
        flexibility[zone.points] = 1 / plain_concrete(zone.section).stiffness.bending
    return flexibility


def _plain_sag(calculation: Calculation, moments: Array, number: int) -> float:
    """The elastic sag of a span under these moments, with the stiffness of the concrete alone."""
    curvature = moments * calculation.once(_plain_flexibility)
    return float(calculation.beam.sags(curvature)[number])


def _sia_uncracked_estimate(calculation: Calculation, number: int) -> Answer:
    span = span_of(calculation, number)
    elastic_sag = _plain_sag(calculation, calculation.moments.lasting[-1], number)
    doubts = reasons((calculation.stress_ratio[:, number].max() > 1, "the span cracks"))
    return Answer(elastic_sag * (1 + span.creep), span.unusual + doubts)


def _sia_cracked_estimate(calculation: Calculation, number: int) -> Answer:
    span = span_of(calculation, number)
    elastic_sag = _plain_sag(calculation, calculation.moments.lasting[-1], number)
    rho_top = span.compression_area / (span.mean_width * span.d)
    factor = sia_cracked_factor(rho=span.rho, rho_top=rho_top, creep=span.creep, height=span.height, d=span.d)
    doubts = reasons(
        (calculation.stress_ratio[:, number].max() <= 1, "the span does not crack"),
        (not span.rectangular, "not a rectangle"),
    )
    return Answer(elastic_sag * factor, span.unusual + doubts)


def _krueger_estimate(calculation: Calculation, number: int) -> Answer:
    span = span_of(calculation, number)
    concrete = span.concrete
    plain = plain_concrete(span.section)
    to_tension_face = (-plain.lever if span.hogging else plain.lever).max()
    stress = span.rare_moment * concrete.E * to_tension_face / plain.stiffness.bending
    moment_ratio = stress / mc90_flexural_strength(fctm=concrete.fctm, height=span.height)
    factor = krueger_factor(rho=span.tension_area / plain.area.sum(), moment_ratio=moment_ratio)
    doubts = reasons(
        (moment_ratio > 2.4, "above 2.4 times the cracking moment"),
        (exceeds(20, concrete.fck), "below C20/25"),
        (span.creep > 2.55, "creep above 2.5"),  # to one decimal
        (span.shrinkage < NOTICEABLE_SHRINKAGE, "leaves out shrinkage"),
        (not span.rectangular, "not a rectangle"),
    )
    return Answer(factor * _plain_sag(calculation, calculation.moments.rare, number), span.unusual + doubts)


ESTIMATES: dict[str, Estimator] = {
    "EN 1992-1-1 7.4.3": _ec2_estimate,
    "SIA 262, uncracked": _sia_uncracked_estimate,
    "SIA 262, cracked": _sia_cracked_estimate,
    "Krüger/Mertzsch factor": _krueger_estimate,
    "Herzog": herzog_estimate,
}
