"""Loading to failure and second-order effects."""

from pathlib import Path

import numpy as np
import pytest
import random_members
from members import CONCRETE, EI, block, elastic, refined, reinforced, stages
from pytest import approx

import fibrebeam

FAILURE = stages(failure=28)
PLAIN = CONCRETE | {"ageing": False, "creep": "none", "shrinkage": "none"}
DESIGN = PLAIN | {"compression": "parabola-rectangle", "fc": 30, "tension": "none"}
PLASTIC = {"law": "steel", "E": 200000, "fy": 500}
EULER = np.pi**2 * EI / 8000**2


def few_studs():
    stud = {"law": "connector", "table": [[0.3, 5e4], [1.5, 8.5e4], [6, 1e5]], "slip_limit": 6}
    parts = [
        block("slab", "concrete", 1500, 120),
        {"name": "girder", "material": "steel", "rolled": {"name": "IPE400", "top": 120}},
        {"name": "mesh", "material": "rebar", "bars": {"diameter": 10, "spacing": 150, "depth": 30}},
    ]
    materials = {"concrete": CONCRETE, "rebar": PLASTIC, "steel": {"law": "steel", "class": "S355"}, "stud": stud}
    joints = [{"name": "studs", "sliding": ["slab"], "material": "stud", "spacing": 600}]
    return reinforced(
        spans=[10000], materials=materials, parts=parts, joints=joints, stages=FAILURE, loads=[{"uniform": 10}]
    )


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (lambda: fibrebeam.read_model(Path(__file__).parent / "cases/speed/failure.toml"), "crushing"),
        (lambda: reinforced(bottom=7000, top=0, stages=FAILURE, loads=[{"uniform": 10}]), "crushing"),
        (lambda: reinforced(bottom=7000, top=0, stages=FAILURE, loads=[{"point": 1e5, "at": 2500}]), "crushing"),
        (
            lambda: reinforced(bottom=5000, top=3500, spans=[6000] * 2, stages=FAILURE, loads=[{"uniform": 10}]),
            "crushing",
        ),
        (few_studs, "connector failure"),
    ],
    ids=["two spans", "over-reinforced", "over-reinforced, point load", "brittle support", "too few studs"],
)
def test_the_peak_does_not_depend_on_the_mesh(model, cause):
    coarse, fine = (fibrebeam.run(variant).failure for variant in (model(), refined(model())))
    assert coarse.cause == fine.cause == cause
    assert coarse.peak == approx(fine.peak, rel=0.01)


def test_a_point_load_does_not_raise_the_strength_of_an_over_reinforced_section():
    """By hand, with the block 17/21 fc x acting at 99/238 x, and elastic bars."""
    x = max(np.roots([17 / 21 * 30 * 300, 7000 * 700, -7000 * 700 * 450]))
    moment = 17 / 21 * 30 * 300 * x * (450 - 99 / 238 * x)
    result = fibrebeam.run(reinforced(DESIGN, PLASTIC, 7000, 0, stages=FAILURE, loads=[{"point": 1e5, "at": 3000}]))
    assert result[0].load_factor * 1e5 * 1500 == approx(moment, rel=0.003)


@pytest.mark.parametrize("axial", [0, -400e3])
def test_events_come_in_order_at_their_hand_loads(axial):
    concrete = PLAIN | {"E": 30000, "fct": 3, "compression": "linear"}
    loads = [{"axial": axial, "at": 6000}, {"uniform": 10, "stage": "failure"}]
    failure = fibrebeam.run(reinforced(concrete, top=1257, stages=stages(pressed=28, failure=28), loads=loads)).failure
    extra = (200000 / 30000 - 1) * 2 * 1257
    cracking = (3 - axial / (150000 + extra)) * (EI / 30000 + extra * 200**2) / 250
    assert [event.kind for event in failure.events] == ["first crack", "first yield", "hinge", "peak", "rupture"]
    assert failure.events[0].load_factor * 45e6 == approx(cracking, rel=0.002)
    assert {event.x for event in failure.events} == {3000, None}
    assert np.all(np.diff([event.load_factor for event in failure.events]) >= 0)


def test_the_rotation_of_the_first_hinge_of_two_spans():
    """Between yield at the support and collapse it turns by (q - qy) L^3 / (12 EI), for a section with no web."""
    flanges = {"name": "girder", "material": "m", "i_section": {"width": 200, "height": 400, "web": 0.5, "flange": 5}}
    model = elastic(spans=[6000] * 2, materials={"m": PLASTIC}, parts=[flanges], stages=stages(loaded=28), loads=[])
    plastic = 500 * (1000 * 395 + 0.5 * 390**2 / 4)
    stiffness = 200000 * (200 * 400**3 - 199.5 * 390**3) / 12
    failure = fibrebeam.run(model.replace(stages=FAILURE, loads=[{"uniform": 10}])).failure
    assert failure.cause == "plastic mechanism"
    assert failure.peak * 10 == approx((6 + 4 * 2**0.5) * plastic / 6000**2, rel=0.005)
    hinges = [event for event in failure.events if event.kind == "hinge"]
    assert hinges[0].x == 6000
    assert hinges[0].load_factor * 10 == approx(8 * plastic / 6000**2, rel=0.04)
    assert sorted(round(event.x, -3) for event in hinges[1:]) in ([2000, 10000], [3000, 9000])
    support = next(hinge for hinge in failure.hinges if hinge.x == 6000)
    spans = sum(hinge.rotation * min(hinge.x, 12000 - hinge.x) / 6000 for hinge in failure.hinges if hinge.rotation > 0)
    elastic_turn = (failure.peak * 10 - 8 * plastic / 6000**2) * 6000**3 / 12 / stiffness
    assert -support.rotation == approx(elastic_turn + spans, rel=0.05)


@pytest.mark.parametrize("bottom", [0, 60])
def test_a_beam_with_too_little_steel_fails_as_it_cracks(bottom):
    model = reinforced(PLAIN | {"fct": 3, "compression": "linear"}, bottom=bottom or 1, top=0, loads=[{"uniform": 20}])
    result = fibrebeam.run(model.replace(parts=model.parts[: 1 + bool(bottom)]))
    assert result.status == "capacity-reached"
    assert result.stages[-1].load_factor * 90e6 == approx(3 * 300 * 500**2 / 6, rel=0.01)
    with pytest.raises(fibrebeam.ModelError, match="was not carried"):
        result["loaded"]


def test_an_overloaded_stage_keeps_the_stages_before_it():
    loads = [{"uniform": 20}, {"uniform": 90, "stage": "more"}]
    result = fibrebeam.run(reinforced(DESIGN, PLASTIC, top=0, stages=stages(some=28, more=29, never=30), loads=loads))
    assert [stage.name for stage in result.stages] == ["some", "more"]
    assert 20 + 90 * result.stages[1].load_factor == approx(57.8383, rel=0.004)
    assert sum(reaction.vertical for reaction in result.stages[1].reactions) == approx(
        (20 + 90 * result.stages[1].load_factor) * 6000
    )


@pytest.mark.parametrize("share", [0.5, 0.9])
def test_a_bow_is_amplified(share):
    model = elastic(analysis={"second_order": True, "bow": 10}, loads=[{"axial": -share * EULER, "at": 8000}])
    middle = fibrebeam.run(model)[0].at(4000)
    assert middle["deflection"] == approx(10 * share / (1 - share), rel=0.002)
    assert middle["moment"] == approx(share * EULER * 10 / (1 - share), rel=0.002)


def test_a_straight_column_buckles_at_eulers_load():
    result = fibrebeam.run(elastic(analysis={"second_order": True}, loads=[{"axial": -5 * EULER, "at": 8000}]))
    assert (result.status, result.failure.cause) == ("capacity-reached", "buckling")
    assert result.stages[0].load_factor * 5 == approx(1, rel=0.01)


def creeping_column(share, day):
    materials = {"m": {"law": "elastic", "E": 30000, "creep": {"kelvin": [{"phi": 2, "tau": 100}]}}}
    return fibrebeam.run(
        elastic(
            materials=materials,
            analysis={"second_order": True, "bow": 1},
            stages=stages(a=28, b=28 + day),
            loads=[{"axial": -share * EULER, "at": 8000}],
        )
    )


@pytest.mark.parametrize(("share", "day"), [(0.25, 5000), (0.5, 200)])
def test_creep_of_a_bowed_column(share, day):
    """Above Euler's load for E / (1 + phi) the bow grows exponentially, and below it settles."""
    rate, first, limit = (3 * share - 1) / (1 - share) / 100, 1 / (1 - share), 1 / (1 - 3 * share)
    found = 1 + creeping_column(share, day)["b"].at(4000)["deflection"]
    assert found == approx(limit + (first - limit) * np.exp(rate * day), rel=0.01)


def test_creep_buckling_is_a_named_end():
    loads = [{"axial": -2.4e6, "at": 12000}]
    model = reinforced(
        spans=[12000], analysis={"second_order": True, "bow": 60}, stages=stages(a=28, b=18000), loads=loads
    )
    result = fibrebeam.run(model)
    assert result.status == "capacity-reached"
    assert "buckling" in result.message or "crushing" in result.message
    assert 28 < result.stages[-1].day < 18000
    assert fibrebeam.run(refined(model, 2)).stages[-1].day == approx(result.stages[-1].day, rel=0.15)


@pytest.mark.parametrize("seed", [0, 3, 11, 12, 13, 20, 24, 25, 36, 42])
def test_random_members_reach_a_named_end_in_equilibrium(seed):
    result = fibrebeam.run(random_members.random_member(seed))
    assert result.status == "completed"
    assert random_members.imbalance(result) < 1e-3


def test_connectors_with_slack_act_only_once_it_is_taken_up():
    def deflection(table, load):
        materials = {"m": {"law": "elastic", "E": 30000}, "bolt": {"law": "connector", "table": table}}
        parts = [block("upper", "m", 300, 250), block("lower", "m", 300, 250, 250)]
        joints = [{"name": "bolts", "sliding": ["upper"], "material": "bolt", "positions": [0, 8000]}]
        result = fibrebeam.run(elastic(materials=materials, parts=parts, joints=joints, loads=[{"uniform": load}]))
        return result[0].spans[0].deflection

    slack, separate = [[1, 0], [11, 1e7]], 5 * 8000**4 / 384 / (EI / 4)
    assert deflection(slack, 2) == approx(2 * separate)
    closing = 1 / (250 * 8000**3 / 24 / (EI / 4))  # the load at which the ends have slipped by 1 mm
    assert deflection(slack, 10) == approx(closing * separate + deflection([[10, 1e7]], 10 - closing), rel=1e-3)
