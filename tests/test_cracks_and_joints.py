"""Where cracks meet a late part, a joint or the mesh."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from members import CONCRETE, REBAR, bars, block, refined, reinforced, stages
from pytest import approx

import fibrebeam
from fibrebeam import Model

EXAMPLES = Path(__file__).parents[1] / "examples"
TIMELESS = {"creep": "none", "shrinkage": "none", "ageing": False}
LINEAR = {"law": "concrete", "fcm": 38, "E": 30000, "fct": 3, "compression": "linear"} | TIMELESS
ELASTIC_BARS = {"law": "elastic", "E": 200000}


def test_a_symmetric_slab_has_the_same_stresses_in_both_spans_and_on_any_mesh():
    slab = fibrebeam.read_model(EXAMPLES / "two-span-slab.toml")
    left, right = fibrebeam.run(slab)[-1].spans
    fine = fibrebeam.run(refined(slab))[-1].spans[0]
    for name in ("concrete_stress", "steel_stress", "cracked_length", "deflection"):
        assert getattr(left, name) == approx(getattr(right, name), rel=0.002)
    assert left.concrete_stress == approx(fine.concrete_stress, rel=0.01)
    assert left.cracked_length == approx(fine.cracked_length, rel=0.05)  # the spans only just crack


def test_the_cracked_length_of_a_beam_that_only_just_cracks():
    """The parabola of moments passes the cracking moment over L sqrt(1 - M_cr / M)."""
    model = reinforced(LINEAR, ELASTIC_BARS, loads=[{"uniform": 10}])
    inertia = 300 * 500**3 / 12 + 2 * 1257 * (200000 / 30000 - 1) * 200**2
    load = 1.02 * 8 * (3 * inertia / 250) / 6000**2
    span = fibrebeam.run(model.replace(loads=[{"uniform": load}]))[-1].spans[0]
    assert span.cracked_length == approx(6000 * (1 - 1 / 1.02) ** 0.5, rel=0.01)


def topped_plank(before, after, topping_stage="topped"):
    """Under constant moments in N mm, before and after its topping joins."""
    loads = [
        {"moment": sign * moment, "at": at, "stage": stage}
        for stage, moment in (("alone", before), ("loaded", after))
        for sign, at in ((1, 0), (-1, 4000))
    ]
    parts = [block("plank", "old", 1000, 60, top=140), block("topping", "new", 1000, 140, cast=0, stage=topping_stage)]
    return Model(
        spans=[4000],
        materials={"old": LINEAR, "new": LINEAR, "rebar": ELASTIC_BARS},
        parts=[*parts, bars("bars", 800, 175)],
        stages=stages(alone=28, topped=28, loaded=28),
        loads=loads,
    )


def test_cracks_that_form_after_a_topping_do_not_inherit_the_opening_of_earlier_ones():
    """Continuity: a plank that had only just cracked bends on as one that had only just not."""
    inertia = 1000 * 60**3 / 12 + 800 * (200000 / 30000 - 1) * 5**2 / (1 + 800 * 17 / 3 / 60000)
    centroid = 30 + 5 * (800 * 17 / 3) / (60000 + 800 * 17 / 3)
    cracking = 3 * inertia / (60 - centroid)
    whole, cracked = (fibrebeam.run(topped_plank(share * cracking, 40e6)) for share in (0.999, 1.001))
    assert whole["alone"].zeta.max() == 0 < cracked["alone"].zeta.min()
    assert np.abs(cracked[-1].deflection).max() == approx(np.abs(whole[-1].deflection).max(), rel=0.005)
    assert np.abs(cracked["topped"].parts["topping"].top_stress).max() < 0.001


def test_a_crack_reaches_into_another_concrete_as_into_its_own():
    """Two like concretes, one on the other, against one."""
    both = topped_plank(1e6, 24e6, topping_stage="alone")
    one = both.replace(parts=[block("slab", "old", 1000, 200), both.parts[2]])
    assert fibrebeam.run(both)[-1].deflection == approx(fibrebeam.run(one)[-1].deflection, rel=0.005)


def slab_of_two_layers(concrete, stiffness, load):
    return Model(
        spans=[7000],
        materials={"concrete": concrete, "rebar": REBAR, "joint": {"law": "connector", "stiffness": 100 * stiffness}},
        parts=[block("upper", "concrete", 1000, 230), block("lower", "concrete", 1000, 50, 230), bars("b", 1450, 250)],
        joints=[{"name": "joint", "sliding": ["upper"], "material": "joint", "spacing": 100}],
        loads=[{"uniform": load}],
    )


@pytest.mark.parametrize("stiffness", [1e5, 1e6, 1e8])
@pytest.mark.parametrize("load", [2, 12], ids=["uncracked", "cracked in the middle"])
def test_a_nearly_rigid_joint_slips_by_its_shear_flow_over_its_stiffness(stiffness, load):
    """At the uncracked end: V S / (I k) of the transformed section, times 1 - 2 / (alpha L) (Newmark et al. 1951)."""
    steel = 1450 * (200000 / 30000 - 1)
    upper, lower = 230e3, 50e3 + steel
    lower_depth = (50e3 * 255 + steel * 250) / lower
    unjoined = 1000 * (230**3 + 50**3) / 12 + 50e3 * steel / lower * 5**2
    in_series = upper * lower / (upper + lower)
    inertia = unjoined + in_series * (lower_depth - 115) ** 2
    alpha = (stiffness / 30000 * inertia / (in_series * unjoined)) ** 0.5
    shear_flow = load * (3500 - 1 / alpha) * in_series * (lower_depth - 115) / inertia
    slip = fibrebeam.run(slab_of_two_layers(LINEAR, stiffness, load))[-1].joints["joint"].slip
    assert abs(slip[0]) == approx(shear_flow / stiffness, rel=0.01)


@pytest.mark.parametrize("single", [False, True], ids=["smeared", "single connectors"])
@pytest.mark.parametrize("load", [9, 10, 14])
def test_a_nearly_rigid_joint_cracks_and_bends_as_none(load, single):
    jointed = slab_of_two_layers(CONCRETE, 1e6, load)
    if single:
        joint = {"name": "joint", "sliding": ["upper"], "material": "joint", "positions": list(range(50, 7000, 100))}
        jointed = jointed.replace(joints=[joint])
    sags = [fibrebeam.run(model)[-1].spans[0].deflection for model in (jointed, jointed.replace(joints=[]))]
    assert sags[0] == approx(sags[1], rel=0.01)


def test_the_bars_of_a_slab_on_studs_against_single_cracks_and_single_studs():
    """The same slim floor with no zeta: lengths that carry tension alternate with lengths that carry none."""
    concrete = LINEAR | {"E": 33000}
    girder = {"name": "girder", "material": "steel", "rolled": {"name": "HEB 200", "top": 85}}
    studs = {"name": "studs", "sliding": ["girder"], "material": "stud", "count": 2}
    materials = {
        "steel": {"law": "elastic", "E": 210000},
        "rebar": ELASTIC_BARS,
        "stud": {"law": "stud", "diameter": 19},
    }
    smeared = Model(
        spans=[6000],
        materials=materials | {"concrete": concrete | {"fct": 3.8}},
        parts=[block("slab", "concrete", 1500, 285), girder, bars("bars", 785, 250)],
        joints=[studs | {"spacing": 150}],
        loads=[{"uniform": 26}],
    )
    stage = fibrebeam.run(smeared)[-1]
    middles = np.arange(200, 6000, 200)
    halves = 100 * np.interp(middles, stage.x, stage.zeta)
    bounds = [0, *np.column_stack([middles - halves, middles + halves])[halves > 5].ravel().round(), 6000]
    lengths = [
        block(f"slab {number}", "cracked" if number % 2 else "whole", 1500, 285, **{"from": start, "to": end})
        for number, (start, end) in enumerate(pairwise(bounds))
    ]
    single = smeared.replace(
        materials=materials | {"whole": concrete | {"tension": "linear"}, "cracked": concrete | {"tension": "none"}},
        parts=[*lengths, *smeared.parts[1:]],
        joints=[studs | {"positions": list(range(75, 6000, 150))}],
    )
    stresses = [
        np.max(fibrebeam.run(model)[-1].parts["bars"].top_stress)
        for model in (smeared, single, smeared.replace(joints=[]))
    ]
    assert stresses[0] == approx(stresses[1], rel=0.05)
    assert stresses[1] > 1.6 * stresses[2]


@pytest.mark.parametrize("bottom", [200, 260])
def test_a_crack_that_opens_alone_turns_as_far_on_any_mesh(bottom):
    """The bars are weaker than the uncracked beam, or barely stronger. The clamp's hinge decides the peak."""
    loads = [{"point": 1000, "at": 3000}]
    model = reinforced(bottom=bottom, top=200, supports=["fixed", "roller"], stages=stages(failure=28), loads=loads)
    coarse, fine = (fibrebeam.run(each).failure for each in (model, refined(model, 3)))
    assert coarse.cause == fine.cause
    assert coarse.peak == approx(fine.peak, rel=0.01)
    assert coarse.deflection[-1] == approx(fine.deflection[-1], rel=0.15)


def plank_on_an_interface(**interface):
    """Two spans of plank on props, made continuous by a topping that shrinks more than the plank does."""
    late = {"stage": "hardened"}
    materials = {"precast": {"law": "concrete", "class": "C45/55", "cement": "R"}, "concrete": CONCRETE, "rebar": REBAR}
    return Model(
        spans=[5400, 5400],
        environment={"humidity": 50},
        materials=materials | {"joint": {"law": "interface", "surface": "rough", "ratio": 0.002} | interface},
        stages=stages(laid=20, poured=30, hardened=34, struck=51, later=5000),
        parts=[
            block("plank", "precast", 1000, 50, top=170, cured=2),
            block("topping", "concrete", 1000, 170, cast=30, **late),
            bars("bottom", 600, 190),
            bars("top", 700, 30, **late, **{"from": 3600, "to": 7200}),
        ],
        joints=[{"name": "joint", "sliding": ["topping"], "material": "joint"} | late],
        props=[{"at": at, "until": "struck"} for at in (1800, 3600, 7200, 9000)],
        hinges=[{"at": 5400, "until": "hardened"}],
        loads=[{"self_weight": True}, {"uniform": 4, "stage": "struck"}],
    )


def test_a_plank_on_an_interface_is_symmetric_converged_and_nearly_rigid():
    model = plank_on_an_interface()
    coarse, fine, rigid = (
        np.array([[span.deflection for span in stage.spans] for stage in fibrebeam.run(each).stages[-2:]])
        for each in (model, refined(model, 2), model.replace(joints=[]))
    )
    assert coarse[:, 0] == approx(coarse[:, 1], rel=0.002)
    assert coarse == approx(fine, rel=0.02)
    assert coarse == approx(rigid, rel=0.04)


def test_an_interface_that_has_given_way_leaves_two_slabs_that_crack_on_their_own():
    """It keeps no shear, so it bends at least as two loose slabs do, and at most as these do with no tension."""
    broken = {"law": "interface", "surface": "very smooth"}
    parts = [block("upper", "concrete", 1000, 100), block("lower", "concrete", 1000, 100, top=100)]
    model = Model(
        spans=[4000],
        materials={
            "concrete": LINEAR,
            "rebar": ELASTIC_BARS,
            "broken": broken,
            "none": {"law": "connector", "stiffness": 1},
        },
        parts=[*parts, bars("first", 600, 80), bars("second", 600, 180)],
        joints=[{"name": "joint", "sliding": ["upper"], "material": "broken"}],
        loads=[{"uniform": 12}],
    )
    free = model.replace(joints=[{"name": "joint", "sliding": ["upper"], "material": "none", "spacing": 100}])
    cracked = free.replace(materials=free.materials | {"concrete": LINEAR | {"tension": "none"}})
    least, sag, most = (fibrebeam.run(each)[-1].spans[0].deflection for each in (free, model, cracked))
    assert least < sag < most


def test_a_slab_with_no_top_bars_carries_a_little_hogging_over_its_old_cracks():
    """Shrinkage keeps the cracked face in tension, but the top is whole: the slab does not turn into a hinge."""
    sagging = {"uniform": 14, "stage": "loaded", "until": "lifted"}
    model = Model(
        spans=[4000],
        materials={"concrete": CONCRETE, "rebar": REBAR},
        environment={"humidity": 50},
        parts=[block("slab", "concrete", 1000, 180), bars("bottom", 1200, 155)],
        stages=stages(loaded=3000, lifted=3000),
        loads=[sagging, {"uniform": -1.5, "stage": "lifted"}],
    )
    result = fibrebeam.run(model)
    assert result["loaded"].zeta.max() > 0.5
    assert result.status == "completed"
    assert not result["lifted"].parts["slab"].top_cracked.any()
    assert result["lifted"].parts["bottom"].top_stress.max() < 20
