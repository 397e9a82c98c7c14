"""The formulas of the span/depth rules, as Strohbusch 2010 gives them. Those of DIN and EN are in `standards`.

Each rule returns the greatest span over effective depth. Lengths are in mm, and stresses in MPa. `alpha` turns the span
into an equivalent simple one. `sensitive` asks for L/500 after partitions are fitted, and not for a sag of L/250.
"""

from __future__ import annotations

import numpy as np


def _by_system(*, simple: float, end: float, inner: float, cantilever: float) -> dict[str, float]:
    return {"simple span": simple, "end span": end, "inner span": inner, "cantilever": cantilever}


DIN_ALPHA = _by_system(simple=1.0, end=0.8, inner=0.6, cantilever=2.4)
ALPHA = _by_system(simple=1.0, end=0.8, inner=0.7, cantilever=2.5)  # Krüger and Mertzsch's beams; Zilch and Donaubauer
EC2_K = _by_system(simple=1.0, end=1.3, inner=1.5, cantilever=0.4)  # EN 1992-1-1 table 7.4N


def din_alpha(end_moments: float) -> float:
    """Strohbusch (3.2): alpha from the sum of the end moments over q L², held between a simple and a fixed span."""
    end_moments = min(max(end_moments, -1 / 6), 0)
    return (1 + 4.8 * end_moments) / (1 + 4 * end_moments)


def krueger_lambda(*, length: float, slab: bool, sensitive: bool = False) -> float:
    """Strohbusch (3.18): the curves that Krüger and Mertzsch fitted, where `length` is the equivalent span."""
    metres = max(length / 1e3, 4)
    if slab:
        constant = 35.2 if sensitive else 42.5
        return constant - 3.65 * metres + 0.15 * metres**2
    factor = 0.56 if sensitive else 1.0
    return factor * (36.30 - 2.46 * metres + 0.12 * metres**2)


_KRUEGER_SPANS = (4000, 6000, 8000, 10000, 12000)  # the equivalent spans of Strohbusch's tables 3.4 and 3.5
_KRUEGER_TABLES = {  # by (slab, sensitive)
    (True, False): (29, 26, 23, 21),
    (True, True): (23, 19, 16, 14),
    (False, False): (28, 26, 23, 21, 19),
    (False, True): (16, 15, 14, 13, 13),
}


def krueger_mertzsch(*, length: float, alpha: float, fck: float, slab: bool, sensitive: bool = False) -> float:
    """The rule of Krüger and Mertzsch. Their curves and their tables conflict, so the smaller value is taken."""
    equivalent_span = alpha * length
    table = _KRUEGER_TABLES[slab, sensitive]
    from_table = float(np.interp(equivalent_span, _KRUEGER_SPANS[: len(table)], table))
    from_curve = krueger_lambda(length=equivalent_span, slab=slab, sensitive=sensitive)
    strength_factor = (fck / 20) ** (1 / 6)
    return min(from_curve, from_table) * strength_factor / alpha


def zilch_donaubauer(*, length: float, alpha: float, fck: float) -> float:
    """Strohbusch (3.19). It is not clear whether the span or the equivalent one is meant, so the longer is taken."""
    longer = max(length, alpha * length)
    return 25 * (5000 / longer) ** 0.5 * (fck / 25) ** (2 / 3) * min(7000 / longer, 1) / alpha


_OENORM_LIGHT = _by_system(simple=25, end=32, inner=35, cantilever=10)  # at 0.5 % of steel
_OENORM_HEAVY = _by_system(simple=18, end=23, inner=25, cantilever=7)  # at 1.5 %


def oenorm(*, system: str, rho: float, steel_stress: float = 250.0) -> float:
    """ÖNORM B 4700; Strohbusch, table 3.2, which is for a quasi-permanent steel stress of 250 MPa."""
    basic = float(np.interp(rho, (0.005, 0.015), (_OENORM_LIGHT[system], _OENORM_HEAVY[system])))
    return basic * 250 / steel_stress


_BS_BASIC = _by_system(simple=20, end=26, inner=26, cantilever=7)


def bs_8110(*, system: str, web_share: float, steel_stress: float, moment_ratio: float, rho_top: float) -> float:
    """BS 8110-1 3.4.6: a basic ratio, with factors for a flange, for the tension steel and for the compression steel.

    Parameters
    ----------
    system : str
        As `Beam.system` names it.
    web_share : float
        b_w / b.
    steel_stress : float
        f_s under the service load in MPa.
    moment_ratio : float
        The ultimate moment over b d², in MPa.
    rho_top : float
        The compression steel over b d.
    """
    for_flange = float(np.interp(web_share, (0.3, 1), (0.8, 1)))
    for_tension = 0.55 + (477 - steel_stress) / (120 * (0.9 + moment_ratio))
    for_tension = max(min(for_tension, 2.0), 0.55)
    for_compression = min(1 + rho_top / (0.03 + rho_top), 1.5)
    return _BS_BASIC[system] * for_flange * for_tension * for_compression


def strohbusch(*, length: float, alpha: float, fck: float, psi_2: float, steel_share: float) -> float:
    """Strohbusch (8.2) to (8.6). `steel_share` is the steel that is required over that provided."""
    for_lasting_load = (2 - 0.3 / max(psi_2, 0.3)) ** (1 / 3)
    for_length = max(alpha * length / 4000, 1) ** 0.5
    for_strength = (20 / fck) ** (1 / 6)
    for_steel = steel_share**0.25
    return 30 / (for_lasting_load * for_length * for_strength * for_steel * alpha)


_FULLNESS = 17 / 21  # the mean stress of the parabola-rectangle over fcd, at a strain of 3.5 per mille
_CENTROID = 99 / 238  # the depth of its resultant over x
_DEEPEST_AXIS = 0.45  # x / d, beyond which compression steel takes the rest of the moment
_STEEL_LEVER = 0.9  # between the compression and the tension steel, over d; assumed


def required_steel(*, moment: float, width: float, d: float, fcd: float, fyd: float) -> tuple[float, float]:
    """The steel that a rectangle needs for an ultimate moment in N mm, by the parabola-rectangle.

    Returns
    -------
    tension, compression : float
        The two areas in mm².
    """
    mu_limit = _FULLNESS * _DEEPEST_AXIS * (1 - _CENTROID * _DEEPEST_AXIS)
    mu = min(moment / (width * d**2 * fcd), mu_limit)  # the concrete's moment over b d² fcd
    depth_ratio = (1 - (1 - 4 * _CENTROID * mu / _FULLNESS) ** 0.5) / (2 * _CENTROID)
    compression = max(moment - mu * width * d**2 * fcd, 0) / (_STEEL_LEVER * d * fyd)
    tension = _FULLNESS * depth_ratio * width * d * fcd / fyd + compression
    return tension, compression
