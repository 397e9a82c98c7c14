"""Members whose analysis ends normally with a number that may be wrong: each is warned of, and no ordinary one is."""

import numpy as np
import pytest
from members import CONCRETE, EI, REBAR, bars, block, elastic, stages
from pytest import approx

import fibrebeam
from fibrebeam.model.model import member_of

MATERIALS = {
    "concrete": CONCRETE,
    "rebar": REBAR,
    "steel": {"law": "steel", "class": "S355"},
    "strip": {"law": "elastic", "E": 165000},
    "stud": {"law": "stud", "diameter": 19},
}


def warnings_of(word, parts, **changes):
    model = fibrebeam.Model(spans=[6000], materials=MATERIALS, parts=parts, **changes)
    return [warning for warning in member_of(model).warnings if word in warning]


def concrete(name, width, height, top=0, **more):
    return block(name, "concrete", width, height, top, **more)


def girder(name="girder", top=0, **more):
    return {"name": name, "material": "steel", "rolled": {"name": "IPE 300", "top": top}, **more}


HOLE = {"from": 1000, "to": 1600}
STUDS = [{"name": "studs", "sliding": ["slab"], "material": "stud", "spacing": 200}]
LATER = {"stages": stages(first=28, second=56)}
BESIDE_HOLE = [concrete("left", 300, 600, to=1000), concrete("right", 300, 600, from_=1600)]
AROUND_HOLE = [concrete("upper", 300, 250, **HOLE), concrete("lower", 300, 250, 350, **HOLE)]
TEES = [block("upper", "steel", 150, 40, 130, **HOLE), block("lower", "steel", 150, 40, 390, **HOLE)]
PLANK = [concrete("plank", 1000, 50, 150), concrete("topping", 1000, 150, stage="second", cast=30)]
OPENINGS = {
    "a duct through concrete": ([*BESIDE_HOLE, *AROUND_HOLE], {}),
    "cut later": ([*BESIDE_HOLE, *AROUND_HOLE, concrete("core", 300, 100, 250, until="second", **HOLE)], LATER),
    "under studs": (
        [concrete("slab", 2000, 130), girder("left", 130, to=1000), girder("right", 130, from_=1600), *TEES],
        {"joints": STUDS},
    ),
    "two chords": ([block("upper", "steel", 100, 20), block("lower", "steel", 100, 20, 400)], {}),
}
ORDINARY = {
    "decking": ([concrete("slab", 2000, 60), girder(top=140)], {}),
    "deep decking on studs": ([concrete("slab", 2000, 70), girder(top=295)], {"joints": STUDS}),
    "solid ends": ([concrete("slab", 2000, 60), concrete("end", 2000, 80, 60, to=300), girder(top=140)], {}),
    "a haunch": ([concrete("slab", 2000, 200), concrete("beam", 400, 700, 275)], {}),
    "glue": ([concrete("slab", 1000, 160), block("strip", "strip", 100, 1.2, 163, from_=500, to=5500)], {}),
    "lattice bars": ([*PLANK, {"name": "chord", "material": "rebar", "bars": {"area": 200, "depth": 30}}], LATER),
    "lattice strip": ([*PLANK, block("chord", "steel", 80, 4, 30)], LATER),
    "round chord": ([PLANK[0], {"name": "chord", "material": "rebar", "circle": {"diameter": 16}}], {}),
    "cores": (
        [
            {
                "name": "unit",
                "material": "concrete",
                "hollow_core": {"width": 1200, "height": 265, "cores": 5, "diameter": 185},
            }
        ],
        {},
    ),
}


@pytest.mark.parametrize("name", [*OPENINGS, *ORDINARY])
def test_openings_are_warned_of(name):
    parts, changes = (OPENINGS | ORDINARY)[name]
    assert len(warnings_of("an opening", parts, **changes)) == (name in OPENINGS)


def polygon(name, points, **more):
    return {"name": name, "material": "concrete", "polygon": {"points": points}, **more}


UPSTAND = [[600, -800], [750, -800], [750, 0], [600, 0]]
BALCONY = [[-750, 0], [600, 0], *UPSTAND[:2], [750, 200], [-750, 200]]


@pytest.mark.parametrize(
    ("parts", "changes"),
    [
        ([polygon("balcony", BALCONY)], {}),
        ([concrete("slab", 1500, 200), polygon("upstand", UPSTAND, stage="second", cast=30)], LATER),
    ],
)
def test_an_unsymmetric_section_is_warned_of_with_its_factor(parts, changes):
    """By parallel axes, for two rectangles whose centroids lie 675 and 500 mm apart."""
    reduced_area = 1 / (1 / (1500 * 200) + 1 / (150 * 800))
    vertical = (1500 * 200**3 + 150 * 800**3) / 12 + reduced_area * 500**2
    sideways = (200 * 1500**3 + 800 * 150**3) / 12 + reduced_area * 675**2
    product = reduced_area * 500 * 675
    (warning,) = warnings_of("unsymmetric", parts, **changes)
    assert f"{1 / (1 - product**2 / vertical / sideways):.2f} times" in warning
    assert f"sideways by {product / sideways:.2f}" in warning


def test_sections_that_bend_in_their_plane_are_not():
    mirrored = [[-y, depth] for y, depth in UPSTAND]
    trough = [concrete("slab", 1500, 200), polygon("one", UPSTAND), polygon("other", mirrored)]
    channel = [[0, 0], [300, 0], [300, 80], [80, 80], [80, 420], [300, 420], [300, 500], [0, 500]]
    assert not warnings_of("unsymmetric", trough)
    assert not warnings_of("unsymmetric", [polygon("channel", channel), bars("bars", 500, 460)])


def site_load(until, *more):
    parts = [block("plank", "m", 300, 300, 200), block("topping", "m", 300, 200, stage="hard", cast=10)]
    loads = [{"uniform": 2, "until": until}, *more]
    result = fibrebeam.run(elastic(parts=parts, stages=stages(wet=10, cleared=20, hard=20, after=20), loads=loads))
    return result[-1].at(4000)["deflection"], [warning for warning in result.warnings if "locked in" in warning]


def test_a_site_load_that_ends_as_the_slab_hardens_is_warned_of_and_the_cure_works():
    locked_in = 5 * 2 * 8000**4 / 384 / EI * (1 / 0.6**3 - 1)
    deflection, (warning,) = site_load("hard")
    assert deflection == approx(locked_in)
    assert warning.startswith("loads[1].until") and "'topping'" in warning
    assert site_load("cleared") == (approx(0, abs=1e-9), [])
    assert site_load("after") == (approx(locked_in), [])


def test_a_load_that_is_only_renamed_as_the_slab_hardens_is_not():
    assert not site_load("hard", {"uniform": 2, "stage": "hard", "name": "finishes"})[1]


def filled(filling):
    unit = {"name": "unit", "material": "m", "hollow_core": {"width": 1200, "height": 265, "cores": 4, "diameter": 185}}
    return elastic(parts=[unit, filling | {"name": "filling", "material": "m"}], loads=[{"uniform": 10}])


def ring(diameter, corners):
    angles = np.arange(corners) * 2 * np.pi / corners
    return {"polygon": {"points": np.c_[150 + diameter / 2 * np.cos(angles), 132.5 + diameter / 2 * np.sin(angles)]}}


@pytest.mark.parametrize("corners", [24, 36, 200])
def test_a_core_is_filled_by_a_polygon_on_its_circle(corners):
    inertia = 1200 * 265**3 / 12 - 3 * np.pi * 185**4 / 64
    span = fibrebeam.run(filled(ring(185, corners)))[0].spans[0]
    assert span.deflection == approx(5 * 10 * 8000**4 / 384 / 30000 / inertia, rel=1e-3)


def test_a_filling_that_is_too_large_overlaps():
    with pytest.raises(fibrebeam.ModelError, match="overlaps"):
        filled(ring(186, 200))
