"""The analysis against worked examples in print, each on its author's assumptions. Inputs are in N, mm and MPa."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.verification.findings import Finding, within
from fibrebeam.verification.members import (
    Keys,
    analysed,
    at_middle,
    bars,
    concrete,
    elastic,
    end_moments,
    rectangle,
    stages_on,
)

TOLERANCE = 0.01  # which the default settings promise
ANY_SPAN = 4000  # for an example of a section, which runs as a member under a constant moment


def _against_print(case: str, quantity: str, unit: str, printed: str, computed: float) -> Finding:
    """`printed` is a text, as half a unit of its last digit widens the band."""
    reference = float(printed)
    decimals = len(printed.partition(".")[2])
    rounding = 0.5 * 10.0**-decimals / abs(reference)
    band = within(TOLERANCE + rounding)
    return Finding(case=case, quantity=quantity, unit=unit, reference=reference, computed=computed, band=band)


def kaufmann() -> Iterator[Finding]:
    """Kaufmann, Stahlbeton I (ETH Zurich 2023), chapter on bending: a slab's stiffness, and a T-beam of 16 m."""
    moment = 2e7  # any will do, as the laws are linear
    for state, tension, printed in (("uncracked", "linear", "36.6"), ("cracked", "none", "8.4")):
        parts = {
            "slab": (concrete(E=30000, tension=tension), rectangle(width=1000, height=240)),
            "bars": (elastic(205000), bars(area=1340, depth=212)),
        }
        result = analysed([ANY_SPAN], parts, end_moments(moment, ANY_SPAN))
        stiffness = moment / at_middle(result, "curvature")
        yield _against_print("Kaufmann, slab", f"EI {state}", "MNm2", printed, stiffness / 1e12)

    tee = {"tee": {"width": 4520, "height": 1200, "web": 400, "flange": 180}}
    parts = {
        "beam": (concrete(E=32000, creep={"kelvin": [{"phi": 2, "tau": 100}]}), tee),
        "bars": (elastic(205000), bars(area=4950, depth=1128)),
    }
    for quantity, load, stage, printed in (("imposed load", 15, 0, "11.5"), ("with creep", 37.7, 1, "32.1")):
        result = analysed([16000], parts, [{"uniform": load}], stages=stages_on(28, 10000))
        yield _against_print("Kaufmann, T-beam", quantity, "mm", printed, at_middle(result, stage=stage))


def _gross_rectangle(width: float, height: float, bar_area: float, bar_depth: float) -> Keys:
    """A rectangle with a rib on each side, at the bars, that gives back the concrete which they displace."""
    rib_height = 20
    rib_top = bar_depth - rib_height // 2
    rib_bottom = bar_depth + rib_height // 2
    side = width / 2
    tip = side + bar_area / (2 * rib_height)
    right = [(side, 0), (side, rib_top), (tip, rib_top), (tip, rib_bottom), (side, rib_bottom), (side, height)]
    left = [(-y, z) for y, z in reversed(right)]
    return {"polygon": {"points": right + left}}


def strohbusch_shrinkage() -> Iterator[Finding]:
    """Strohbusch 2010, section 5.2.4: the curvature from shrinkage, with the modulus Ecm / (1 + 0.8 phi).

    He does not deduct the concrete that the bars displace, so it is added beside them. A large moment keeps the
    cracks open, and his curvature is what the shrinkage adds.
    """
    Ecm = 28300
    phi = 2.5
    modulus = Ecm / (1 + 0.8 * phi)
    shrinkage = {"table": [[28, 0], [128, -0.0006]]}
    for case, width, height, bar_area, bar_depth, printed in (
        ("Strohbusch, slab", 1000, 240, 1200, 215, {"uncracked": "0.964", "cracked": "3.198"}),
        ("Strohbusch, beam", 300, 600, 2160, 560, {"uncracked": "0.724", "cracked": "1.293"}),
    ):
        section = _gross_rectangle(width, height, bar_area, bar_depth)
        for state, tension, moment in (("uncracked", "linear", 0.0), ("cracked", "none", 3e9)):
            parts = {
                "concrete": (concrete(E=modulus, tension=tension, shrinkage=shrinkage), section),
                "bars": (elastic(200000), bars(bar_area, bar_depth)),
            }
            result = analysed([ANY_SPAN], parts, end_moments(moment, ANY_SPAN), stages=stages_on(28, 128))
            added_curvature = at_middle(result, "curvature") - at_middle(result, "curvature", stage=0)
            yield _against_print(case, f"warping {state}", "1/km", printed[state], 1e6 * added_curvature)


def strohbusch_double_tee() -> Iterator[Finding]:
    """Strohbusch 2010, section 6.5: the unpropped unit under its wet topping.

    The deflection is printed as about 15 mm, and the bars' depth is assumed, so 14 to 17 mm pass.
    """
    precast = concrete(E=29878, fct=3.21, tension={"model": "EC2", "beta": 0.5})
    parts = {
        "unit": (precast, {"tee": {"width": 2250, "height": 650, "web": 440, "flange": 50}}),
        "bars": (elastic(200000), bars(area=1608, depth=600)),
    }
    unit_weight = 25e-6  # 25 kN/m3
    area = 2250 * 180 + 440 * 600  # of the flange with its topping, and of the webs
    result = analysed([10000], parts, [{"uniform": unit_weight * area}])
    yield Finding(
        case="Strohbusch, double-T",
        quantity="at erection",
        unit="mm",
        reference=15,
        computed=at_middle(result),
        band=(14 / 15, 17 / 15),
    )


def herzog() -> Iterator[Finding]:
    """Herzog 1970: his fully cracked deflections of beam A2a, with half the modulus, and of strips E3 and E6."""
    parts = {
        "beam": (concrete(E=25990 / 2), rectangle(width=200, height=400)),
        "bars": (elastic(205900), bars(area=1080, depth=365)),
    }
    result = analysed([3000], parts, [{"point": 163800, "at": x} for x in (900, 2100)])
    yield _against_print("Herzog, beam", "at yield", "mm", "11.5", at_middle(result))

    parts = {
        "strip": (concrete(E=19910), rectangle(width=305, height=76)),
        "bars": (elastic(205900), bars(area=284, depth=58.7)),
    }
    result = analysed([5330], parts, [{"uniform": 0.5168}])
    yield _against_print("Herzog, strip", "at loading", "mm", "56", at_middle(result))


CASES = (kaufmann, strohbusch_shrinkage, strohbusch_double_tee, herzog)
