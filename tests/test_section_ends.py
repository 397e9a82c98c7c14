"""The peak of concrete that softens in tension, and the tips of the interaction diagram, against thin slices."""

import numpy as np
import pytest
from members import block
from pytest import approx
from scipy.optimize import brentq

import fibrebeam

DEPTHS = np.arange(0.25, 500, 0.5)  # of slices, each of 150 mm2
E, FCT, ENERGY = 30000, 3.0, 0.14
SOFTENING = {"E": E, "fct": FCT, "compression": "linear", "tension": {"model": "softening", "fracture_energy": ENERGY}}
pytestmark = pytest.mark.filterwarnings("ignore:in .* the cracking moment exceeds")


def section(layers, concrete, steel=None):
    materials = {
        "c": {"law": "concrete", "class": "C30/37", **concrete},
        "s": {"law": "steel", **(steel or {"fy": 500})},
    }
    bars = [{"name": f"at {depth}", "material": "s", "bars": {"area": area, "depth": depth}} for area, depth in layers]
    return fibrebeam.Section({"materials": materials, "parts": [block("beam", "c", 300, 500), *bars], "axis": 250})


def plain_moment(curvature, axial):
    def stress(top):
        strain = top + curvature * DEPTHS
        decay = ENERGY / (100 * FCT) - FCT / (2 * E)
        return np.minimum(E * strain, FCT * np.exp(-(strain - FCT / E).clip(0) / decay))

    top = brentq(lambda top: 150 * stress(top).sum() - axial, -0.01, 2e-5, xtol=1e-15)
    return 150 * stress(top) @ (DEPTHS - 250)


@pytest.mark.parametrize("axial", [0, -100, 2e4])
@pytest.mark.parametrize("sign", [1, -1])
def test_plain_concrete_that_softens_has_a_curve(axial, sign):
    curve = section([], SOFTENING).moment_curvature(axial, hogging=sign < 0)
    expected = np.array([plain_moment(sign * curvature, axial) for curvature in curve.curvature])
    assert sign * curve.moment == approx(expected, abs=0.003 * expected.max())
    assert sign * curve.peak.moment == approx(expected.max(), rel=0.001)
    assert expected.max() > 1.3 * FCT * 300 * 500**2 / 6
    assert (curve.end.cause, curve.end.moment) == ("softening", approx(0.05 * curve.peak.moment, rel=0.001))


def test_the_peak_of_a_section_with_too_little_steel_is_that_of_its_concrete():
    plain = section([], SOFTENING).moment_curvature().peak.moment
    curve = section([(5, 450)], SOFTENING, {"class": "B500B"}).moment_curvature()
    assert (curve.peak.moment, curve.end.cause) == (approx(plain, rel=0.005), "rupture")


@pytest.mark.parametrize("layers", [[(3000, 50)], [(4000, 450), (300, 50)]])
def test_unequal_bars_carry_the_most_compression_with_some_curvature(layers):
    """The parabola-rectangle of 20 MPa, on all planes through the pivot of EN 1992-1-1 6.1 (5)."""
    areas, depths = np.transpose(layers)

    def forces(curvature):
        pivot = 500 * (3 / 7 if curvature > 0 else 4 / 7)
        at_slices, at_bars = (-0.002 + curvature * (depth - pivot) for depth in (DEPTHS, depths))
        concrete, displaced = (-20 * (1 - (1 + strain / 0.002).clip(0) ** 2) for strain in (at_slices, at_bars))
        force = np.concatenate([150 * concrete, areas * ((2e5 * at_bars).clip(-500 / 1.15) - displaced)])
        return force.sum(), force @ (np.concatenate([DEPTHS, depths]) - 250)

    axial, moment = np.transpose([forces(curvature) for curvature in np.linspace(-5e-6, 5e-6, 4001)])
    designed = section(layers, {"values": "design"}, {"class": "B500B", "values": "design"})
    diagram = designed.interaction()
    assert axial.min() < 1.02 * forces(0)[0]
    assert diagram.axial[0] == approx(axial.min(), rel=1e-4)
    between = 0.99 * axial.min()
    carried = moment[axial <= between]
    found = [designed.resistance(between, hogging=hogging).moment for hogging in (False, True)]
    assert found == approx([carried.max(), carried.min()], rel=0.002)
    assert designed.stresses(np.mean(found), between).axial == approx(between)


def test_the_diagram_stays_open_up_to_its_tip_with_concrete_that_softens():
    """A convex diagram is at least as wide as the triangle from a chord to its tip."""
    diagram = section([(3000, 50)], {}).interaction(points=120)
    widths = (diagram.sagging - diagram.hogging)[:7]
    assert (widths >= 0.98 * np.linspace(0, widths[-1], 7)).all()
