"""Sections against printed values.

The K cases are the worked examples of W. Kaufmann, Stahlbeton I, chapter on bending (ETH Zurich, 2023), to SIA 262.
The tolerance is one unit of the last printed digit. Where a value is not printed, the comment says where it is from.
"""

import numpy as np
import pytest
from pytest import approx

import fibrebeam
from fibrebeam import Section

SIA = {
    "concrete": {"law": "concrete", "class": "C25/30", "code": "SIA 262", "values": "design"}
    | {"compression": {"model": "stress-block", "ramp": 0.02}},
    "steel": {"law": "steel", "E": 205000, "fy": 435},
}


def parts(shape, *bars, **options):
    layers = [
        {"name": f"bars {number}", "material": "steel", "bars": {"area": area, "depth": depth, **options}}
        for number, (area, depth) in enumerate(bars, 1)
    ]
    return [{"name": "concrete", "material": "concrete", **shape}, *layers]


def rectangle(width, height):
    return {"rectangle": {"width": width, "height": height}}


def resistance(shape, *bars, materials=SIA, **options):
    return Section({"materials": materials, "parts": parts(shape, *bars, **options)}).resistance()


def linear(E, **concrete):
    laws = {"compression": "linear", "creep": "none", "shrinkage": "none", "ageing": False}
    return {
        "concrete": {"law": "concrete", "class": "C25/30", "E": E, **laws, **concrete},
        "steel": {"law": "elastic", "E": 205000},
    }


def omega(state, width, fcd=16.5):
    return state.parts["bars 1"].force / (width * state.effective_depth * fcd)


def test_k1_slab():
    state = resistance(rectangle(1000, 240), (1340, 212))
    assert omega(state, 1000) == approx(0.167, abs=0.001)
    assert 0.85 * state.compression_depth == approx(35.3, abs=0.1)
    assert state.lever_arm == approx(194.4, abs=0.1)
    assert state.moment == approx(113.3e6, abs=0.1e6)
    assert state.parts["bars 1"].force * 0.9 * state.effective_depth == approx(111.2e6, abs=0.1e6)
    assert (state.cause, state.part, state.top_strain) == ("crushing", "concrete", approx(-0.003))


def test_k2_allowable_load():
    state = resistance(rectangle(1000, 300), (1696, 261))
    rough = state.parts["bars 1"].force * 0.9 * state.effective_depth
    assert omega(state, 1000) == approx(0.171, abs=0.001)
    assert state.compression_depth == approx(53, abs=1)
    assert [state.moment, rough] == approx([176.1e6, 173.3e6], abs=0.1e6)
    assert (8 * np.array([state.moment, rough]) / 7500**2 - 1.35 * 7.5) / 1.5 == approx([9.9, 9.7], abs=0.1)


def test_k3_top_bars_that_displace_nothing():
    state = resistance(rectangle(1000, 240), (1340, 212), (1340, 28), external=True)
    assert state.compression_depth == approx(32.9, abs=0.1)
    assert state.parts["bars 2"].top_strain == approx(-0.44e-3, abs=0.01e-3)
    assert state.parts["bars 2"].top_stress == approx(-91, abs=1)
    assert state.parts["bars 1"].top_strain == approx(16.4e-3, abs=0.1e-3)
    assert state.moment == approx(113.7e6, abs=0.1e6)


def test_k3_rigid_plastic():
    """With the neutral axis at the top bars, which then take whatever equilibrium leaves for them."""
    block = {"model": "stress-block", "ramp": 0.02}
    materials = {"concrete": SIA["concrete"] | {"compression": block}, "steel": SIA["steel"] | {"E": 1e6}}
    state = resistance(rectangle(1000, 240), (1340, 212), (1340, 28), materials=materials, external=True)
    assert 28 < state.compression_depth < 30
    assert state.moment == approx(113.7e6, abs=0.1e6)


def test_k4_and_k6_stiffness():
    section = Section({"materials": linear(30000, fct=2.6), "parts": parts(rectangle(1000, 240), (1340, 212))})
    whole, cracked = section.properties().uncracked, section.properties().cracked_sagging
    assert whole.area == approx(247817, abs=1)
    assert whole.centroid == approx(122.9, abs=0.1)
    assert whole.inertia == approx(1.22e9, abs=0.01e9)
    assert whole.bending_stiffness == approx(36.6e12, abs=0.15e12)  # printed from the rounded inertia
    assert cracked.bending_stiffness == approx(8.4e12, abs=0.1e12)
    assert section.stresses(0.9999 * section.cracking_moment()).curvature == approx(0.7e-6, abs=0.1e-6)
    assert section.stresses(113.3e6).curvature == approx(13.4e-6, abs=0.1e-6)
    # Not printed: his formulas for a rectangle, with Ec and with Ec / 3.
    assert [cracked.centroid, section.cracking_moment()] == approx([53.8217, 27.0012e6], rel=1e-4)
    crept = section.properties(creep=2)
    assert crept.uncracked.bending_stiffness == approx(13.5145e12, rel=1e-4)
    assert [crept.cracked_sagging.centroid, crept.cracked_sagging.bending_stiffness] == approx(
        [83.8937, 6.47635e12], rel=1e-4
    )


TEE = {"tee": {"width": 5000, "height": 1200, "web": 400, "flange": 180}, "effective_width": "DIN"}


def test_k7_tee():
    model = fibrebeam.Model(spans=[16000], materials=SIA, parts=parts(TEE, (4950 * 5 / 7, 1145), (4950 * 2 / 7, 1085)))
    state = Section(model).resistance()
    assert state.effective_depth == approx(1128, abs=1)
    assert state.moment == approx(2398e6, abs=1e6)
    assert -state.parts["concrete"].force / (16.5 * 0.85 * state.compression_depth) == approx(4520, abs=10)
    assert resistance(rectangle(1000, 180), (393, 145)).moment == approx(23.9e6, abs=0.1e6)


def test_k7_design_forces():
    loads = [{"self_weight": True}, {"uniform": 0.35 * 32.7 + 1.35 * 5 + 1.5 * 15}]
    result = fibrebeam.run(
        fibrebeam.Model(spans=[16000], materials=linear(32000, tension="linear"), parts=parts(TEE), loads=loads)
    )
    assert result[0].spans[0].largest_moment == approx(2349e6, abs=1e6)
    assert result[0].reactions[0].vertical == approx(587e3, abs=1e3)


@pytest.mark.parametrize(
    ("creep", "load", "x", "stiffness", "deflection"), [(0, 15, 119.0, 1115, 11.5), (2, 37.7, 198.6, 1002, 32.1)]
)
def test_k8_cracked_tee(creep, load, x, stiffness, deflection):
    model = fibrebeam.Model(spans=[16000], materials=linear(32000), parts=parts(TEE, (4950, 1128)))
    cracked = Section(model).properties(creep=creep).cracked_sagging
    assert cracked.centroid == approx(x, abs=0.1)
    assert cracked.bending_stiffness == approx(stiffness * 1e12, abs=1e12)
    assert 5 * load * 16000**4 / (384 * cracked.bending_stiffness) == approx(deflection, abs=0.1)


def test_k9_square_about_an_axis_and_a_diagonal():
    state = resistance(rectangle(300, 300), (402, 53.3), (402, 246.7))
    assert [state.compression_depth, state.moment / 1e5] == approx([48, 405], abs=1)
    half, cover = 300 / 2**0.5, 53.3 * 2**0.5
    diamond = {"polygon": {"points": [[0, 0], [half, half], [0, 2 * half], [-half, half]]}}
    state = resistance(diamond, (201, cover), (402, half), (201, 2 * half - cover))
    assert [state.compression_depth, state.moment / 1e6] == approx([129.1, 46.2], abs=0.1)


@pytest.mark.parametrize(
    ("crushing", "rupture", "rotation"), [(0.003, 0.0225, 31.4), (0.02, 0.0225, 48.8), (0.02, 0.0325, 72.7)]
)
def test_k10_rotation_capacity(crushing, rupture, rotation):
    """He holds x at 181 mm for each limit, so the section here is one that has that x at the limit in question."""
    x, d = 181, 1100
    edge = min(crushing, rupture * x / (d - x))
    law = {"model": "parabola-rectangle", "strain_limit": crushing}
    materials = {"concrete": SIA["concrete"] | {"compression": law}, "steel": SIA["steel"] | {"strain_limit": rupture}}
    area = (1 - 0.002 / (3 * edge)) * 16.5 * 800 * x / 435
    state = resistance(rectangle(800, 1200), (area, d), materials=materials)
    assert state.cause == ("crushing" if crushing == 0.003 else "rupture")
    assert 2 * d * (state.curvature - 2.3e-6) * 1e3 == approx(rotation, abs=0.1)


@pytest.mark.parametrize(
    ("ratio", "printed_omega", "moment", "strain"), [(0.35, 0.298, 0.253, 5.6), (0.5, 0.425, 0.335, 3.0)]
)
def test_k11_ductility_limits(ratio, printed_omega, moment, strain):
    state = resistance(rectangle(300, 550), (printed_omega * 300 * 500 * 16.5 / 435, 500))
    assert state.compression_depth / 500 == approx(ratio, abs=0.001)
    assert state.moment / (300 * 500**2 * 16.5) == approx(moment, abs=0.001)
    assert state.parts["bars 1"].top_strain * 1e3 == approx(strain, abs=0.1)


@pytest.mark.parametrize(
    ("fck", "fcd", "fctm", "d", "printed_omega", "rho"),
    [
        (20, 13.5, 2.2, 800, 0.057, 0.0017),
        (20, 13.5, 2.2, 900, 0.045, 0.0014),
        (30, 20, 2.9, 800, 0.050, 0.0023),
        (30, 20, 2.9, 900, 0.040, 0.0018),
        (50, 28, 4.1, 800, 0.051, None),  # the printed ratios of C50/60 do not fit its fcd
        (50, 28, 4.1, 900, 0.040, None),
    ],
)
def test_k12_minimum_steel_carries_the_cracking_moment(fck, fcd, fctm, d, printed_omega, rho):
    materials = SIA | {"concrete": SIA["concrete"] | {"class": f"C{fck}", "fct": 1.3 * fctm}}
    cracking = Section({"materials": materials, "parts": parts(rectangle(1000, 1000))}).cracking_moment()
    brackets = [(printed_omega + step) * fcd / 435 for step in (-0.001, 0.001)], [rho - 1e-4, rho + 1e-4] if rho else []
    for ratios in filter(None, brackets):
        less, more = (resistance(rectangle(1000, 1000), (ratio * 1000 * d, d), materials=materials) for ratio in ratios)
        assert less.moment < cracking < more.moment


def test_din_parabola_rectangle():
    """DIN 1045-1 (65) to (67) for C30/37: fcd = 17; the block's fullness is 17/21 and its centre at 99/238 of x."""
    materials = SIA | {"concrete": {"law": "concrete", "class": "C30/37", "code": "DIN 1045-1", "values": "design"}}
    state = resistance(rectangle(300, 600), (2000, 550), materials=materials)
    concrete, x = state.parts["concrete"], state.compression_depth
    assert [concrete.top_stress, concrete.force / (300 * x * -17), concrete.resultant / x] == approx(
        [-17, 17 / 21, 99 / 238], rel=1e-4
    )


@pytest.mark.parametrize(("values", "stress"), [("mean", 26.4383), ("nonlinear", 19.7764)])
def test_din_curve_for_analysis_at_crushing(values, stress):
    """DIN 1045-1 (62) for C30/37 at 3.5 per mille, with fcm and with fcR, worked by hand."""
    materials = SIA | {"concrete": {"law": "concrete", "class": "C30/37", "code": "DIN 1045-1", "values": values}}
    end = Section({"materials": materials, "parts": parts(rectangle(300, 600), (2000, 550))}).moment_curvature().end
    assert [end.top_strain, end.parts["concrete"].top_stress] == approx([-0.0035, -stress], rel=2e-3)


def test_cracking_moment_of_jaccoud_and_favres_strip():
    """Strohbusch 2010, figure 7.7: about 9 kNm for the plain section with fctm."""
    materials = {"concrete": {"law": "concrete", "class": "C30/37", "fct": 2.9}}
    assert Section({"materials": materials, "parts": parts(rectangle(750, 160))}).cracking_moment() == approx(
        9e6, abs=0.5e6
    )


def test_transformed_section_of_franz_and_brenkers_beam():
    """Herzog 1970 prints 1.271e9 mm⁴ for n = 7.9, from a slide rule."""
    model = {"materials": linear(205000 / 7.9), "parts": parts(rectangle(200, 400), (1080, 365), external=True)}
    assert Section(model).properties().uncracked.inertia == approx(1.271e9, rel=0.012)
