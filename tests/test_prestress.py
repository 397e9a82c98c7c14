"""Pretensioning and post-tensioning, against closed forms."""

import numpy as np
import pytest
from members import CONCRETE, EI, block, elastic, stages
from pytest import approx

import fibrebeam

FORCE, AREA, LENGTH, EP = 1.2e6, 900, 30000, 195000
EA = 30000 * 300 * 500


def tendon(depths=(250, 420, 250), length=LENGTH, **more):
    profile = [{"from": 0, "to": length, "depths": depths}]
    return {"name": "cable", "material": "strand", "area": AREA, "force": FORCE, "profile": profile, **more}


def forces(**more):
    model = elastic(spans=[LENGTH / 2] * 2, tendons=[tendon(**more)])
    stage = fibrebeam.run(model)[0]
    return stage.x, stage.parts["cable"].force


DECAY = 0.2 * (8 * 170 / LENGTH**2 + 7e-6)  # of the force, per mm: mu (curvature + wobble)
FRICTION = {"friction": 0.2, "wobble": "0.007 rad/m"}


@pytest.mark.parametrize("jack", ["left", "right", "both"])
def test_friction(jack):
    x, found = forces(jack=jack, **FRICTION)
    distance = {"left": x, "right": LENGTH - x, "both": np.minimum(x, LENGTH - x)}[jack]
    assert found == approx(FORCE * np.exp(-DECAY * distance), rel=1e-5)


@pytest.mark.parametrize("jack", ["left", "both"])
def test_draw_in_against_friction(jack):
    """The area between the curve and its mirror image is P (1 - exp(-c l))^2 / c."""
    x, found = forces(draw_in=2, jack=jack, **FRICTION)
    reach = -np.log(1 - np.sqrt(2 * EP * AREA * DECAY / FORCE)) / DECAY
    distance = np.minimum(x, LENGTH - x) if jack == "both" else x
    assert 5000 < reach < LENGTH / 2
    assert found == approx(FORCE * np.exp(-DECAY * np.maximum(distance, 2 * reach - distance)), rel=1e-5)


def test_draw_in_without_friction_is_lost_along_the_whole_tendon():
    assert forces(draw_in=6)[1] == approx(FORCE - 6 / LENGTH * EP * AREA)


@pytest.mark.parametrize("jack", ["left then right", "right then left"])
def test_one_end_after_the_other_with_no_friction_draws_in_once(jack):
    assert forces(draw_in=6, jack=jack)[1] == approx(FORCE - 6 / LENGTH * EP * AREA)


def test_one_end_after_the_other_is_both_at_once_if_the_draw_in_is_short():
    found = forces(draw_in=2, jack="left then right", **FRICTION)[1]
    assert found == approx(forces(draw_in=2, jack="both", **FRICTION)[1], rel=1e-5)


def test_the_second_jack_undoes_a_draw_in_that_reached_its_end():
    """It then moves the whole tendon, so the force is P exp(-c s) at s from it, less one draw-in."""
    x, found = forces(draw_in=40, jack="left then right", **FRICTION)
    anchor_force = (FORCE * -np.expm1(-DECAY * LENGTH) - 40 * EP * AREA * DECAY) / np.expm1(DECAY * LENGTH)
    assert found == approx(anchor_force * np.exp(DECAY * (LENGTH - x)), rel=1e-5)


@pytest.mark.parametrize("friction", [0, 0.2])
def test_the_wobble_coefficient_of_aci_stands_beside_the_friction(friction):
    """P exp(-(K x + mu alpha))."""
    x, found = forces(friction=friction, wobble_coefficient="0.001 /ft")
    assert found == approx(FORCE * np.exp(-0.001 / 304.8 * x - friction * 8 * 170 / LENGTH**2 * x), rel=1e-5)


@pytest.mark.parametrize(
    ("wobble", "friction", "doubted"),
    [
        ("0.0002 /ft", 0.2, True),
        ("0.002 rad/ft", 0.07, True),
        ("0.0049 1/m", 0.2, True),
        (6.6e-7, 0.2, True),
        ("0.007 rad/m", 0, True),
        ("0.005 rad/m", 0.2, False),
        ("0.3 deg/m", 0.2, False),
        (7e-6, 0.2, False),
    ],
)
def test_a_wobble_that_may_be_the_coefficient_of_aci_is_warned_of(wobble, friction, doubted):
    warnings = fibrebeam.run(elastic(tendons=[tendon(length=8000, wobble=wobble, friction=friction)])).warnings
    assert any("`wobble_coefficient`" in warning for warning in warnings) == doubted


def test_both_kinds_of_wobble_are_refused():
    with pytest.raises(fibrebeam.ModelError, match=r"wobble_coefficient.*remove"):
        forces(wobble_coefficient="0.001 /m", **FRICTION)


def test_a_kink_takes_its_friction_at_once():
    profile = [
        {"from": 0, "to": 4000, "depths": [100, 250, 400]},
        {"from": 4000, "to": 8000, "depths": [400, 250, 100]},
    ]
    stage = fibrebeam.run(elastic(tendons=[tendon(friction=0.2) | {"profile": profile}]))[0]
    assert stage.at(3990)["parts"]["cable"]["force"] == approx(FORCE)
    assert stage.at(4000)["parts"]["cable"]["force"] == approx(FORCE * np.exp(-0.2 * 2 * np.arctan(300 / 4000)))


@pytest.mark.parametrize("grouted", [None, "loaded"])
def test_a_later_load_strains_a_grouted_tendon_locally_and_an_unbonded_one_on_average(grouted):
    cable = tendon((400, 400, 400), 8000, grouted=grouted)
    model = elastic(tendons=[cable], stages=stages(stressed=1, loaded=2), loads=[{"uniform": 20, "stage": "loaded"}])
    stage = fibrebeam.run(model)["loaded"]
    moment = 20 * stage.x * (8000 - stage.x) / 2 if grouted else 20 * 8000**2 / 12
    gain = moment * 150 / EI / (1 / (EP * AREA) + 1 / EA + 150**2 / EI)
    assert stage.parts["cable"].force - FORCE == approx(gain, rel=1e-4, abs=0.1)


def test_a_second_tendon_shortens_the_first():
    cables = [tendon((250,) * 3, 8000), tendon((250,) * 3, 8000, stage="second") | {"name": "other"}]
    stage = fibrebeam.run(elastic(tendons=cables, stages=stages(first=1, second=2)))[-1]
    assert stage.parts["other"].force == approx(FORCE)
    assert stage.parts["cable"].force == approx(FORCE * (1 - EP * AREA / (EA + EP * AREA)), rel=1e-5)


def test_a_duct_displaces_concrete():
    stage = fibrebeam.run(elastic(tendons=[tendon((250,) * 3, 8000, duct=100)]))[0]
    assert stage.parts["beam"].top_stress == approx(-FORCE / (150000 - np.pi * 50**2))


def test_relaxation_at_constant_strain():
    """EN 1992-1-1 (3.29), in a block too stiff to shorten."""
    materials = {"m": {"law": "elastic", "E": 30000}, "strand": {"law": "steel", "class": "Y1860"}}
    cable = tendon((250,) * 3, 8000) | {"area": 1, "force": 1400}
    result = fibrebeam.run(
        elastic(materials=materials, tendons=[cable], stages=stages(a=0, b=1000 / 24, c=500000 / 24))
    )
    mu = 1400 / 1860
    losses = [1400 * 0.66e-5 * 2.5 * np.exp(9.1 * mu) * (hours / 1000) ** (0.75 * (1 - mu)) for hours in (1e3, 5e5)]
    assert [1400 - stage.parts["cable"].top_stress[4] for stage in result.stages[1:]] == approx(losses, rel=1e-3)


def strands(**more):
    return {"name": "strands", "material": "strand", "bars": {"area": AREA, "diameter": 12.5, "depth": 250},
            "prestress": 1300, **more}  # fmt: skip


def test_debonded_and_transfer_lengths():
    stage = fibrebeam.run(elastic(parts=[block("beam", "m", 300, 500), strands(debonded=1000, transfer_length=800)]))[0]
    concrete = EA - 30000 * AREA
    full = 1300 * AREA * concrete / (concrete + EP * AREA)
    assert "strands" not in stage.at(900)["parts"]
    assert stage.at(4000)["parts"]["strands"]["force"] == approx(full)
    assert stage.at(1400)["parts"]["strands"]["force"] == approx(full / 2, rel=0.025)
    assert stage.at(6600)["parts"]["beam"]["force"] == approx(-full / 2, rel=0.025)


def test_the_transfer_length_of_the_code():
    """(8.16) with fctm = 2.896 at 28 days: 0.19 * 12.5 * 1300 / (3.2 * 0.7 * 2.896 / 1.5) = 714 mm."""
    materials = {"m": CONCRETE, "strand": {"law": "steel", "class": "Y1860"}}
    model = elastic(materials=materials, parts=[block("beam", "m", 300, 500), strands(transfer_length="EC2")])
    stage = fibrebeam.run(model)[0]
    force = stage.parts["strands"].force
    assert stage.x[np.argmax(force > 0.9999 * force.max())] == approx(714, abs=1)
