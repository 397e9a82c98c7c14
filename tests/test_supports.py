"""Springs, props and what holds a member along x, against closed forms and the conditions of contact."""

import numpy as np
import pytest
from members import EI, elastic, reinforced, stages
from pytest import approx

import fibrebeam
from fibrebeam import ModelError

L, Q = 8000, 10
UNIFORM = {"uniform": Q}
STIFFNESSES = [1e-6, 1e3, 1e8, 1e12, 1e20]


@pytest.mark.parametrize("as_prop", [False, True])
@pytest.mark.parametrize("spring", STIFFNESSES)
def test_a_spring_of_any_stiffness_settles(spring, as_prop):
    """Force method: R = (5 q L^4 / 384 EI - s) / (L^3 / 48 EI + 1 / k)."""
    middle = "free" if as_prop else {"kind": "roller", "spring": spring}
    model = elastic(
        spans=[L / 2] * 2,
        supports=["pin", middle, "roller"],
        props=[{"at": L / 2, "spring": spring}] * as_prop,
        loads=[UNIFORM, {"settlement": 2, "at": L / 2}],
    )
    reactions = [reaction.vertical for reaction in fibrebeam.run(model)[0].reactions]
    assert reactions[1] == approx((5 * Q * L**4 / 384 / EI - 2) / (L**3 / 48 / EI + 1 / spring), rel=1e-6, abs=0.01)
    assert sum(reactions) == approx(Q * L)


@pytest.mark.parametrize("spring", [1e6 * stiffness for stiffness in STIFFNESSES])
def test_a_rotational_spring_of_any_stiffness_takes_the_later_load(spring):
    """Force method: M = -(q L^3 / 24 EI) / (L / 3 EI + 1 / k)."""
    left = [{"kind": "pin", "until": "held"}, {"kind": "pin", "rotational_spring": spring, "stage": "held"}]
    loads = [{"uniform": 30}, UNIFORM | {"stage": "held"}]
    stage = fibrebeam.run(elastic(supports=[left, "roller"], stages=stages(set=1, held=2), loads=loads))[-1]
    moment = -Q * L**3 / 24 / EI / (L / 3 / EI + 1 / spring)
    assert (stage.moment[0], stage.reactions[0].moment) == approx((moment, moment), rel=1e-6, abs=100)


def test_a_stiff_spring_that_settles_ends_an_overload_as_a_rigid_support_does():
    def carried(middle):
        loads = [{"uniform": 150}, {"settlement": 10, "at": 6000}]
        result = fibrebeam.run(reinforced(spans=[6000] * 2, supports=["pin", middle, "roller"], loads=loads))
        assert result.status == "capacity-reached"
        return result.stages[-1].load_factor

    assert carried({"kind": "roller", "spring": 1e18}) == approx(carried("roller"), rel=0.01)


def changed(before, after, loads=(UNIFORM,)):
    right = [before | {"until": "after"}, after | {"stage": "after"}]
    return fibrebeam.run(elastic(supports=["pin", right], stages=stages(before=1, after=2), loads=loads)).stages


SPRUNG = {"kind": "roller", "spring": 5000}
RESTRAINED = {"kind": "roller", "rotational_spring": 2e10}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (SPRUNG, SPRUNG | {"kind": "fixed"}),
        (SPRUNG, SPRUNG | RESTRAINED),
        (RESTRAINED, RESTRAINED | {"kind": "pin"}),
        (SPRUNG | RESTRAINED, SPRUNG | RESTRAINED | {"kind": "free"}),
    ],
)
def test_nothing_moves_when_a_support_changes_and_keeps_its_spring(before, after):
    first, second = changed(before, after, [UNIFORM, {"settlement": 3, "at": L}])
    assert second.deflection == approx(first.deflection)
    assert second.moment == approx(first.moment)


@pytest.mark.parametrize("spring", [5000, 4000])
def test_a_bearing_that_is_exchanged_starts_with_no_force(spring):
    _, second = changed(SPRUNG, SPRUNG | {"spring": spring})
    assert second.deflection[-1] == approx(Q * L / 2 * (1 / 5000 + 1 / spring))


def jacked(middle, **prop):
    props = [{"at": L / 2, "lift": 5, "stage": "jacked"} | prop]
    history = stages(set=1, jacked=2)
    model = elastic(spans=[L / 2] * 2, supports=["pin", middle, "roller"], props=props, stages=history, loads=[UNIFORM])
    return fibrebeam.run(model)[-1]


@pytest.mark.parametrize(
    ("middle", "prop"), [("roller", {}), ("roller", {"spring": 1e20}), ({"kind": "roller", "spring": 1e20}, {})]
)
def test_a_rigid_jack_at_a_rigid_support_is_refused(middle, prop):
    with pytest.raises(ModelError, match=r"props\[1\].lift.*`until`"):
        jacked(middle, **prop)


def test_a_jack_takes_over_from_a_bearing_that_goes():
    stage = jacked({"kind": "roller", "until": "jacked"})
    assert stage.reactions[1].vertical == approx(5 * Q * L / 8 + 48 * EI * 5 / L**3)


def test_a_jack_on_a_spring_relieves_a_bearing_that_stays():
    _, bearing, jack, _ = jacked("roller", spring=2000).reactions
    assert (bearing.vertical, jack.vertical) == approx((5 * Q * L / 8 - 10000, 10000))


def props_under(length, count, **more):
    return [{"at": length * (number + 1) / (count + 1), **more} for number in range(count)]


@pytest.mark.parametrize("count", [100, 400])
def test_a_beam_is_lifted_from_close_rigid_props(count):
    """A heavy beam on rigid ground: a force F lifts a length l = 3 F / 2 q, by q l^4 / 1152 EI."""
    loads = [UNIFORM, {"point": -50000, "at": 6000}]
    result = fibrebeam.run(elastic(spans=[12000], props=props_under(12000, count), loads=loads))
    assert result[0].deflection.min() == approx(-Q * 7500**4 / 1152 / EI, rel=2e-3)
    assert result.numerics["iterations"] < 4


@pytest.mark.parametrize(("bottom", "top"), [(1257, 0), (500, 3000)])
def test_a_beam_that_warps_on_a_hundred_rigid_props(bottom, top):
    """No prop pulls, none is passed through, and none bears across a gap."""
    history = {"stages": stages(laid=14, later=1000), "loads": [{"self_weight": True}]}
    result = fibrebeam.run(reinforced(spans=[12000], bottom=bottom, top=top, props=props_under(12000, 100), **history))
    assert result.status == "completed"
    for stage in result.stages:
        places, forces = np.array([(reaction.at, reaction.vertical) for reaction in stage.reactions]).T
        gaps = -np.interp(places, stage.x, stage.deflection)
        assert forces.sum() == approx(25e-6 * 300 * 500 * 12000)
        assert forces[1:-1].min() == 0 and gaps.min() > -1e-4
        assert gaps[forces > 0].max() < 1e-6


def test_a_ground_beam_of_concrete_shrinks_freely_on_its_springs():
    props = [{"at": x, "spring": 50000} for x in range(0, 10001, 500)]
    loads = [{"self_weight": True}, {"point": 2e5, "at": 5000}]
    typed = {"spans": [10000], "props": props, "loads": loads, "stages": stages(loaded=28, later=1000), "top": 0}
    stage = fibrebeam.run(reinforced(supports=["free", "free"], **typed))["later"]
    assert sum(reaction.vertical for reaction in stage.reactions) == approx(237500)
    assert stage.deflection == approx(stage.deflection[::-1], abs=1e-3)
    assert not stage.axial.any()


def test_a_member_on_rollers_alone_is_the_pinned_one():
    history = {"stages": stages(loaded=28, later=1000), "loads": [{"uniform": 30}]}
    rolling, pinned = (
        fibrebeam.run(reinforced(supports=[left, "roller"], **history))[-1] for left in ("roller", "pin")
    )
    assert rolling.deflection == approx(pinned.deflection)
    assert [reaction.horizontal for reaction in rolling.reactions] == [0, 0]


def test_a_member_on_rollers_alone_takes_no_axial_load():
    with pytest.raises(ModelError, match="nothing holds 'beam' along x"):
        elastic(supports=["roller", "roller"], loads=[{"axial": 1e5, "at": L}])
