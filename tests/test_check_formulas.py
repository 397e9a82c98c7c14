"""The codes' formulas against structuralcodes, printed tables and hand calculations."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from structuralcodes.codes import ec2_2004 as peer
from structuralcodes.codes import mc2010 as peer_mc

from fibrebeam.standards import din1045_1, en1992_2004, sia262


@pytest.mark.parametrize("fck", [20, 45, 80])
def test_concrete_shear_agrees_with_structuralcodes(fck):
    for depth, area, force in itertools.product([120, 350, 900], [100, 1500, 9000], [0, 3e5, 4e6]):
        gross = 300 * (depth + 50)
        stress = en1992_2004.concrete_shear_stress(
            fck=fck, fcd=fck / 1.5, depth=depth, ratio=area / (300 * depth), compression=force / gross
        )
        assert stress * 300 * depth == approx(peer.VRdc(fck, depth, area, 300, force, gross, fck / 1.5))


def test_truss_agrees_with_structuralcodes():
    for theta, angle, force in itertools.product([21.81, 30, 45], [45, 70, 90], [0, 5e5, 1.5e6, 2.5e6]):
        cot = np.array(1 / math.tan(math.radians(theta)))
        ties = en1992_2004.stirrup_resistance(cot, force_per_length=0.5 * 500 / 1.15, lever=450, angle=angle)
        assert ties == approx(peer.VRds(100, 200, 450, theta, 500, angle))
        strength = (
            en1992_2004.chord_factor(compression=force / 165e3, fcd=20) * en1992_2004.strut_efficiency(fck=30) * 20
        )
        struts = en1992_2004.strut_resistance(cot, strength=strength, width=300, lever=450, angle=angle)
        assert struts == approx(peer.VRdmax(300, 450, 30, theta, force, 165e3, 20, angle))


def test_web_shear_and_crack_rules_agree_with_structuralcodes():
    assert 5e9 * 200 / 1.2e7 * en1992_2004.web_shear_stress(fctd=1.8, compression=5) == approx(
        peer.VRdc_prin_stress(5e9, 200, 1.2e7, 1.8, 1e6, 2e5)
    )
    for height in (200, 450, 800, 1500):
        assert en1992_2004.self_stress_factor(height=height) == approx(peer.k(height))
    for exposure in ("X0", "XC1", "XC2", "XC4", "XD1", "XS3"):
        assert en1992_2004.crack_rule(exposure, bonded_prestress=False)[0] == peer.w_max(exposure, "qp")
    far = en1992_2004.far_crack_spacing(
        crack_depth=190, bar_spacing=peer.w_spacing(25, 12) + np.arange(2), cover=25, diameter=12
    )
    assert far == approx([0, peer.sr_max_far(240, 50)])


def test_joint_agrees_with_the_model_codes_rigid_joint():
    """Model Code 2010 has the same adhesion term and cap, and the same c for a smooth and a rough joint."""
    for surface, c in (("smooth", 0.2), ("rough", 0.4)):
        expected = peer_mc.tau_rdi_without_reinforcement(c, 1.35, 0.6, 0, 30, 20)
        assert en1992_2004.joint_resistance(surface, fck=30, fcd=20, fctd=1.35, steel=[]) == approx(expected)
    # By hand: 0.4 x 1.35 + 0.5 (0.7 sin 60 + cos 60); and the cap 0.5 x 0.6 (1 - 30/250) x 20.
    assert en1992_2004.joint_resistance("rough", fck=30, fcd=20, fctd=1.35, steel=[(0.5, 60)]) == approx(
        1.0931, abs=1e-4
    )
    assert en1992_2004.joint_resistance("rough", fck=30, fcd=20, fctd=1.35, steel=[(50, 60)]) == approx(5.28)


def test_limits_on_redistribution():
    """By hand from EN 1992-1-1 (5.10) and DIN 1045-1 (12) to (14)."""
    en, din = en1992_2004.least_redistribution_ratio, din1045_1.least_redistribution_ratio
    assert en(depth_ratio=0.448, fck=30, eps_cu2=0.0035, ductile=True) == approx(1)
    assert en(depth_ratio=0.1, fck=30, eps_cu2=0.0035, ductile=True) == 0.7
    assert en(depth_ratio=0.1, fck=30, eps_cu2=0.0035, ductile=False) == 0.8
    assert en(depth_ratio=0.25, fck=70, eps_cu2=0.0028, ductile=True) == approx(0.88375)
    assert din(depth_ratio=0.45, brittle_concrete=False, ductile=True) == approx(1)
    assert din(depth_ratio=0.35, brittle_concrete=True, ductile=True) == approx(1)
    assert din(depth_ratio=0.1, brittle_concrete=False, ductile=False) == 0.85
    assert din(depth_ratio=0.1, brittle_concrete=True, ductile=False) == 1


def test_din_table_29():
    """Printed least stirrup ratios in per mille, for the fctm of table 9."""
    fctm = [1.6, 1.9, 2.2, 2.6, 2.9, 3.2, 3.5, 3.8, 4.1, 4.2, 4.4, 4.6, 4.8, 5.0, 5.2]
    printed = [0.51, 0.61, 0.70, 0.83, 0.93, 1.02, 1.12, 1.21, 1.31, 1.34, 1.41, 1.47, 1.54, 1.60, 1.66]
    assert [1e3 * din1045_1.minimum_stirrup_ratio(fctm=strength, fyk=500) for strength in fctm] == approx(
        printed, abs=0.01
    )


@pytest.mark.parametrize(
    ("width", "printed"),
    [(0.4, [56, 36, 25, 18, 14, 11, 9, 7]), (0.3, [42, 27, 19, 14, 11, 8, 7, 5]), (0.2, [28, 18, 13, 9, 7, 6, 5, 4])],
)
def test_din_table_20(width, printed):
    """Each printed limiting diameter, give or take its rounding, brackets its stress."""
    for stress, diameter in zip([160, 200, 240, 280, 320, 360, 400, 450], printed, strict=True):
        low, high = (
            din1045_1.allowed_bar_stress(diameter=diameter + rounding, crack_width=width) for rounding in (0.51, -0.51)
        )
        assert low < stress < high


def test_din_beam_worked_by_hand():
    """300 x 600, d = 550, four bars of 20, links of 0.503 mm²/mm, C30/37, V_Ed = 250 kN. The standard prints none."""

    def plain(area):
        return din1045_1.concrete_shear_stress(fck=30, depth=550, ratio=area / 165e3, compression=0) * 165

    assert (plain(1257), plain(0)) == approx((75.061, 64.198), rel=1e-4)
    cot = np.array(din1045_1.flattest_strut(stress=250e3 / (300 * 495), fck=30, fcd=17, compression=0))
    assert cot == approx(2.15427, rel=1e-5)
    ties = en1992_2004.stirrup_resistance(cot, force_per_length=0.503 * 434.78, lever=495, angle=90)
    struts = en1992_2004.strut_resistance(
        cot, strength=din1045_1.strut_efficiency() * 17, width=300, lever=495, angle=90
    )
    assert (ties, struts) == approx((233208, 723086), rel=1e-4)
    joint = din1045_1.joint_resistance("rough", fcd=17, fctd=2 / 1.8, steel=[(0.503 / 300 * 434.78, 90)])
    assert 300 * joint == approx(317.037, rel=1e-4)
    assert din1045_1.crack_spacing(stress=250, diameter=20, ratio=1257 / 37500, fct=2.9) == approx(165.739, rel=1e-4)


def test_kaufmanns_rotation_capacity():
    """Printed in mrad: crushing, and rupture of B500B and of B500C."""
    section = {"depth": 1100, "compressed": 181, "yield_curvature": 2.3e-6}
    found = [
        1e3 * sia262.rotation_capacity(**section, crushing_strain=crushing, rupture_strain=rupture)
        for crushing, rupture in ((0.003, 0.045), (1, 0.045), (1, 0.065))
    ]
    assert found == approx([31.4, 48.8, 72.7], abs=0.1)


@pytest.mark.parametrize(("fcd", "fctm", "depth", "printed"), [(13.5, 2.2, 0.8, 0.057), (20, 2.9, 0.9, 0.040)])
def test_kaufmanns_minimum_steel(fcd, fctm, depth, printed):
    """The printed mechanical ratio of a unit rectangle whose stress block just resists the cracking moment."""
    moment = sia262.least_resistance(fctm=fctm, modulus=1 / 6)
    assert 1 - math.sqrt(1 - 2 * moment / (fcd * depth**2)) == approx(printed, abs=0.001)
