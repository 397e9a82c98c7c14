"""The span/depth rules applied to a span: what each reads from it, and where its range ends.

Each gives the greatest span over effective depth. `sensitive` asks for L/500 after partitions are fitted, and not for a
sag of L/250. Where a limit of range differs a little from its message, the difference allows for rounding.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.hand import slenderness
from fibrebeam.checks.hand.calculation import Answer, outside, reasons
from fibrebeam.checks.hand.report import NotApplicable
from fibrebeam.checks.hand.span import Span
from fibrebeam.common.rounding import exceeds
from fibrebeam.standards import din1045_1, en1992_2004

GAMMA_C = 1.5  # the recommended partial factors of EN 1992-1-1, for the steel that is required
GAMMA_S = 1.15
USUAL_FY = 500  # MPa: that for which the rules were made, and that of bars with no yield point


class _RequiredSteel(NamedTuple):
    """The areas in mm² that the ultimate state requires, and the doubts that come with them."""

    tension: float
    compression: float
    doubts: list[str]


def _fy(span: Span) -> float:
    return span.fy or USUAL_FY


def _required_steel(span: Span) -> _RequiredSteel:
    tension, compression = slenderness.required_steel(
        moment=span.design_moment,
        width=span.width,
        d=span.d,
        fcd=span.concrete.fck / GAMMA_C,
        fyd=_fy(span) / GAMMA_S,
    )
    doubts = reasons(
        (span.fy is None, "bars with no fy, taken as 500 MPa"),
        (tension > 1.01 * span.tension_area, "less steel than required"),
    )
    return _RequiredSteel(tension=tension, compression=compression, doubts=doubts)


def _require_slab(span: Span) -> None:
    if not span.slab:
        raise NotApplicable("for solid slabs only")


def _slab_alpha(span: Span) -> float:
    """A slab's equivalent span over its span: by its system, or by its end moments if the spans are uneven."""
    return slenderness.din_alpha(span.end_moments) if span.uneven else slenderness.DIN_ALPHA[span.system]


def _long_span_factor(span: Span, sensitive: bool) -> float:
    """7 m over the span, for longer ones that carry partitions."""
    return min(7000 / span.length, 1) if sensitive else 1.0


def _din_rule(span: Span, sensitive: bool) -> Answer:
    _require_slab(span)
    allowed = din1045_1.span_depth_limit(length=span.length, alpha=_slab_alpha(span), sensitive=sensitive)
    return Answer(allowed, reasons((exceeds(span.loads.live, 5), "live load above 5 kN/m²")))


def _ec2_rule(span: Span, sensitive: bool, *, tabled: bool = False) -> Answer:
    """By (7.16), or by table 7.4N if `tabled`."""
    required = _required_steel(span)
    fck = span.concrete.fck
    rho, rho_top = np.array([required.tension, required.compression]) / (span.mean_width * span.d)
    K = slenderness.EC2_K[span.system]
    steel_stress = en1992_2004.ASSUMED_STEEL_STRESS * _fy(span) / USUAL_FY * required.tension / span.tension_area
    if tabled:
        allowed = en1992_2004.tabled_span_depth_limit(rho=rho, K=K, steel_stress=steel_stress)
        doubts = reasons((exceeds(30, fck), "below C30/37"), (rho > 0.015, "steel above 1.5 %"))
    else:
        allowed = en1992_2004.span_depth_limit(fck=fck, rho=rho, rho_top=rho_top, K=K, steel_stress=steel_stress)
        doubts = []
    flange_factor = 0.8 if exceeds(span.width, 3 * span.web) else 1
    return Answer(allowed * flange_factor * _long_span_factor(span, sensitive), required.doubts + doubts)


def _ec2_table_rule(span: Span, sensitive: bool) -> Answer:
    return _ec2_rule(span, sensitive, tabled=True)


def _krueger_rule(span: Span, sensitive: bool) -> Answer:
    alpha = _slab_alpha(span) if span.slab else slenderness.ALPHA[span.system]
    longest_metres = 10 if span.slab else 12
    allowed = slenderness.krueger_mertzsch(
        length=span.length, alpha=alpha, fck=span.concrete.fck, slab=span.slab, sensitive=sensitive
    )
    doubts = reasons(
        (exceeds(alpha * span.length, 1e3 * longest_metres), f"equivalent span above {longest_metres} m"),
        (span.creep > 2.55, "creep above 2.5"),
        (span.slab and exceeds(span.loads.live, 5), "live load above 5 kN/m²"),
        (not span.slab and exceeds(span.rho, 0.02), "steel above 2 %"),
        (not span.slab and exceeds(span.lasting_moment, 0.7 * span.rare_moment), "lasting load above 70 %"),
        (not span.slab and span.uneven, "uneven spans"),
    )
    return Answer(allowed, doubts)


def _zilch_rule(span: Span, sensitive: bool) -> Answer:
    _require_slab(span)
    alpha = slenderness.ALPHA[span.system]
    allowed = slenderness.zilch_donaubauer(length=span.length, alpha=alpha, fck=span.concrete.fck)
    doubts = reasons(
        (exceeds(span.loads.live, 2.75), "live load above 2.75 kN/m²"),
        (span.loads.psi_2 > 0.3, "psi_2 above 0.3"),
        (exceeds(28, span.t0), "loaded before 28 days"),
        (exceeds(50, span.humidity), "humidity below 50 %"),
        (span.uneven, "uneven spans"),
    )
    return Answer(allowed, doubts)


def _oenorm_rule(span: Span, sensitive: bool) -> Answer:
    allowed = slenderness.oenorm(system=span.system, rho=span.rho, steel_stress=span.steel_stress)
    doubts = reasons((exceeds(span.rho, 0.015), "steel above 1.5 %"))
    return Answer(allowed * _long_span_factor(span, sensitive), doubts)


def _bs_rule(span: Span, sensitive: bool) -> Answer:
    required = _required_steel(span)
    effective_area = span.width * span.d
    allowed = slenderness.bs_8110(
        system=span.system,
        web_share=span.web / span.width,
        steel_stress=2 / 3 * _fy(span) * required.tension / span.tension_area,
        moment_ratio=span.design_moment / (effective_area * span.d),
        rho_top=span.compression_area / effective_area,
    )
    beyond_10_m = min(1e4 / span.length, 1)
    doubts = reasons((span.system == "cantilever" and exceeds(span.length, 1e4), "cantilever above 10 m"))
    return Answer(allowed * beyond_10_m, required.doubts + doubts)


def _strohbusch_rule(span: Span, sensitive: bool) -> Answer:
    _require_slab(span)
    required = _required_steel(span)
    fck = span.concrete.fck
    steel_share = max(required.tension / span.tension_area, 0.5)  # he credits at most twice the steel required
    allowed = slenderness.strohbusch(
        length=span.length, alpha=_slab_alpha(span), fck=fck, psi_2=span.loads.psi_2, steel_share=steel_share
    )
    doubts = reasons(
        (outside(fck, 20, 50), "outside C20/25 to C50/60"),
        (span.loads.psi_2 > 0.6, "psi_2 above 0.6"),
        (span.creep > 2.55, "creep above 2.5"),
        (span.shrinkage < -0.605e-3, "shrinkage above 0.6 ‰"),
        (span.loads.finishes > 1.001, "finishes above 1 kN/m²"),
        (exceeds(span.loads.live, 5), "live load above 5 kN/m²"),
        (span.rho > 0.00505, "steel above 0.5 %"),
    )
    return Answer(allowed, required.doubts + doubts)


class SlendernessRule(NamedTuple):
    """A rule's function of the span and of `sensitive`, and whether the rule has a form for partitions."""

    allowed: Callable[[Span, bool], Answer]
    covers_partitions: bool


RULES = {
    "DIN 1045-1": SlendernessRule(_din_rule, covers_partitions=True),
    "EN 1992-1-1 (7.16)": SlendernessRule(_ec2_rule, covers_partitions=True),
    "EN 1992-1-1 table 7.4N": SlendernessRule(_ec2_table_rule, covers_partitions=True),
    "Krüger/Mertzsch": SlendernessRule(_krueger_rule, covers_partitions=True),
    "Zilch/Donaubauer": SlendernessRule(_zilch_rule, covers_partitions=False),
    "ÖNORM B 4700": SlendernessRule(_oenorm_rule, covers_partitions=True),
    "BS 8110": SlendernessRule(_bs_rule, covers_partitions=True),
    "Strohbusch": SlendernessRule(_strohbusch_rule, covers_partitions=False),
}
