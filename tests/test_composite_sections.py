"""Steel shapes, effective widths and shear deformation, against catalogues, printed values and closed forms."""

import numpy as np
import pytest
from pytest import approx

import fibrebeam
from fibrebeam import Model, ModelError
from fibrebeam.model.member.widths import hauf_widths
from fibrebeam.standards import en1992_2004, en1994

L, EC, EA = 6000.0, 30000.0, 210000.0
MATERIALS = {
    "concrete": {"law": "elastic", "E": EC, "density": "25 kN/m^3", "poisson": 0.2},
    "steel": {"law": "elastic", "E": EA, "density": 0, "poisson": 0.3},
}


def member(steel=None, concrete=None, **changes):
    shapes = {"steel": steel, "concrete": concrete}
    parts = [{"name": name, "material": name} | shape for name, shape in shapes.items() if shape]
    typed = {"spans": [L], "probes": {"mid": L / 2}, "materials": MATERIALS, "parts": parts, "loads": [{"uniform": 1}]}
    return Model(**typed | changes)


def stiffness(model):
    mid = fibrebeam.run(model)[-1].probes["mid"]
    return mid["moment"] / mid["curvature"]


def areas(model, *places):
    stage = fibrebeam.run(model)[-1]
    return {name: [part.area[stage.station(x)] for x in places or [0]] for name, part in stage.parts.items()}


@pytest.mark.parametrize(
    ("name", "area", "inertia"),  # cm2 and cm4, from the mills' tables; a channel bends about its weak axis
    [
        ("IPE 100", 10.3, 171),
        ("ipe300", 53.8, 8356),
        ("IPE 600", 156, 92080),
        ("HEA 200", 53.8, 3692),
        ("HE 300 B", 149.1, 25170),
        ("HEB-1000", 400, 644700),
        ("HEM 200", 131.3, 10640),
        ("UPE 200", 29.0, 187),
    ],
)
def test_rolled_sections(name, area, inertia):
    model = member({"rolled": {"name": name}})
    assert areas(model)["steel"] == approx([100 * area], rel=0.003)
    assert stiffness(model) == approx(EA * inertia * 1e4, rel=0.003)


def test_the_girder_of_haufs_example():
    model = member({"rolled": {"name": "UPE 360", "plate": {"width": 560, "thickness": 10}}})
    assert areas(model)["steel"] == approx([13390], rel=0.002)  # Hauf 2010, chapter 11
    assert stiffness(model) == approx(EA * 3219e4, rel=0.005)


def composite(*rectangles):
    """EI of rectangles of modulus, width, top and height."""
    E, width, top, height = np.array(rectangles, dtype=float).T
    weights, depth = E * width * height, top + height / 2
    return weights @ (height**2 / 12 + (depth - weights @ depth / weights.sum()) ** 2)


SLAB = {"rectangle": {"width": 800, "height": 300}}
WALLS = {"width": 200, "height": 150, "web": 8, "flange": 12, "top": 150}
PLATE = {"plate": {"width": 400, "thickness": 10}}


@pytest.mark.parametrize("filled", [True, False])
@pytest.mark.parametrize(("shape", "inside"), [("hat", 138), ("box", 126)])
def test_steel_displaces_concrete_and_is_filled_or_hollow(shape, inside, filled):
    model = member({shape: WALLS | PLATE | {"filled": filled}}, SLAB)
    pieces = [(EC, 800, 0, 300), (EA - EC, 200, 150, 150), (EC * filled - EA, 184, 162, inside), (EA, 400, 300, 10)]
    assert stiffness(model) == approx(composite(*pieces), rel=1e-6)
    weight = 25e-6 * (800 * 300 - 200 * 150 + 184 * inside * filled)
    assert fibrebeam.run(model.replace(loads=[{"self_weight": True}]))[-1].reactions[0].vertical == approx(
        weight * L / 2
    )


def test_an_asymmetric_i_partly_in_the_slab():
    shape = {"width": 190, "height": 280, "web": 10, "flange": 14, "bottom_width": 300, "bottom_flange": 20, "top": 40}
    pieces = [(EC, 800, 0, 300), (EA - EC, 190, 40, 14), (EA - EC, 10, 54, 246), (EA, 300, 300, 20)]
    assert stiffness(member({"i_section": shape}, SLAB)) == approx(composite(*pieces), rel=1e-6)


def test_a_filled_tube():
    model = member({"circle": {"diameter": 300, "wall": 10}}, {"circle": {"diameter": 300}})
    assert stiffness(model) == approx(np.pi / 64 * (EA * 300**4 - (EA - EC) * 280**4), rel=1e-4)


def test_ribs_across_the_member_only_weigh():
    slab = {"ribbed_slab": {"width": 3000, "height": 300, "topping": 80, "infill": 500, "solid": 0.25}}
    model = member(None, slab, loads=[{"self_weight": True}])
    assert stiffness(model) == approx(composite((EC, 3000, 0, 80), (EC, 500, 80, 220)), rel=1e-6)
    area = 3000 * 80 + (500 + 0.25 * 2500) * 220
    assert fibrebeam.run(model)[-1].reactions[0].vertical == approx(25e-6 * area * L / 2)


def test_hollow_cores():
    model = member(None, {"hollow_core": {"width": 1200, "height": 265, "cores": 5, "diameter": 185}})
    assert stiffness(model) == approx(EC * (1200 * 265**3 / 12 - 5 * np.pi * 185**4 / 64), rel=1e-4)


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        ({"rolled": {"name": "IPE 310"}}, "not a known rolled section; did you mean"),
        ({"rolled": {"name": "IPE 300", "filled": False}}, "only a channel"),
        ({"rolled": {"name": "UPE 300", "plate": {"width": 200, "thickness": 10}}}, "plate.width: does not reach"),
        ({"box": WALLS | {"web": 100}}, "does not fit"),
    ],
)
def test_impossible_shapes(shape, words):
    with pytest.raises(ModelError, match=words):
        member(shape)


@pytest.mark.parametrize(
    ("span", "width", "printed"),  # m; Hauf 2010, table 6.2, figure 6.44 and section 11.1
    [
        (4.5, 2.5, (1.69, 2.41)),
        (4.8, 2.5, (1.76, 2.42)),
        (5.1, 2.5, (1.82, 2.43)),
        (5.4, 2.5, (1.88, 2.44)),
        (5.7, 2.5, (1.93, 2.45)),
        (6.0, 3.0, (2.16, 2.91)),
        (6.0, 4.5, (2.44, 4.15)),
        (6.0, 6.0, (2.48, 5.10)),
        (6.0, 7.5, (2.49, 5.76)),
        (6.0, 9.0, (2.49, 6.17)),
        (6.0, 5.0, (2.46, 4.50)),
        (5.1, 5.0, (2.11,)),  # his bending width of 4.02 is the one value that the series misses, with 4.29
    ],
)
def test_haufs_printed_widths(span, width, printed):
    assert hauf_widths(width, span)[: len(printed)] == approx(printed, abs=0.015)


@pytest.mark.parametrize(
    ("rule", "printed"),
    [(en1994.effective_width, (0.63, 0.25, 0.13)), (en1992_2004.effective_width, (0.70, 0.40, 0.20))],
)
def test_printed_code_widths(rule, printed):
    """Hauf 2010, table 4.1."""
    shares = [rule(width=2 * side, web=0, l0=1) / (2 * side) for side in (0.2, 0.5, 1.0)]
    assert shares == approx(printed, abs=0.0051)


GIRDER = {"rectangle": {"width": 20, "height": 300, "top": 200}}


@pytest.mark.parametrize(
    ("rule", "widths"),  # end span, support, inner span, beside the cantilever, cantilever
    [
        ("EC4", [0.85 * L / 4, 0.5 * L / 4, 0.7 * L / 4, 1000, 1000]),  # Hauf 2010 prints 1.28 and 0.75 m
        ("EC2", [1000 + 0.2 * 0.85 * L, 0.4 * 0.3 * L, 0.4 * 0.7 * L, 0.4 * 2900, 0.4 * 2900]),
        ("DIN", [1000 + 0.2 * 0.85 * L, 0.4 * 0.3 * L, 0.4 * 0.7 * L, 0.4 * 3000, 0.4 * 3000]),
    ],
)
def test_widths_along_a_continuous_member(rule, widths):
    slab = {"rectangle": {"width": 5000, "height": 200}, "effective_width": rule}
    model = member(GIRDER, slab, spans=[L, L, 2000], supports=["pin", "roller", "roller", "free"])
    assert np.array(areas(model, 2000, 5900, 9000, 11900, 13000)["concrete"]) / 200 == approx(widths)


def test_two_widths_give_haufs_second_moment():
    """Hauf 2010 (8.1): the membrane width acts in the force couple, the bending width in the slab's own bending."""
    model = member(GIRDER, {"rectangle": {"width": 5000, "height": 200}, "effective_width": "Hauf"})
    slab, couple = EC * 4505 * 200**3 / 12, 250**2 / (1 / (EC * 2458 * 200) + 1 / (EA * 6000))
    total = EA * 20 * 300**3 / 12 + slab + couple
    assert stiffness(model) == approx(total, rel=5e-4)
    stage = fibrebeam.run(model)[-1]
    shares = {name: row[stage.station(L / 2)] / (L**2 / 8) for name, row in stage.moment_shares().items()}
    assert [shares["slab"], shares["couple"]] == approx([slab / total, couple / total], rel=1e-3)


SHEAR = {"analysis": {"shear_deformation": True}}
DEEP = {"rectangle": {"width": 200, "height": 1500}}
BENDING, SHEARING = EC * 200 * 1500**3 / 12, 5 / 6 * EC / 2.4 * 200 * 1500


def test_timoshenko_beam():
    stage = fibrebeam.run(member(None, DEEP, **SHEAR))[-1]
    x = stage.x
    expected = x * (L**3 - 2 * L * x**2 + x**3) / (24 * BENDING) + x * (L - x) / (2 * SHEARING)
    assert stage.deflection == approx(expected, rel=1e-3, abs=1e-9)


def test_shear_deformation_relieves_a_clamp():
    stage = fibrebeam.run(member(None, DEEP, supports=["fixed", "roller"], **SHEAR))[-1]
    assert stage.moment[0] == approx(-(L**2) / 8 / (1 + 3 * BENDING / (SHEARING * L**2)), rel=1e-3)


@pytest.mark.parametrize(
    ("shape", "area", "tolerance"),
    [
        ({"circle": {"diameter": 400}}, 0.9 * np.pi * 200**2, 0.005),
        ({"i_section": {"width": 300, "height": 1000, "web": 10, "flange": 20}}, 10 * 980, 0.02),  # the web alone
    ],
)
def test_shear_areas(shape, area, tolerance):
    load = {"loads": [{"point": 1e5, "at": L / 2}]}
    with_shear, without = (fibrebeam.run(member(shape, **load, **keys))[-1].deflection.max() for keys in (SHEAR, {}))
    assert with_shear - without == approx(1e5 * L / 4 / (EA / 2.6 * area), rel=tolerance)
