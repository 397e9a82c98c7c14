"""Multipliers on concrete, against the closed forms of an uncracked beam and the formulas of EN 1992-1-1 table 3.1."""

import pytest

import fibrebeam
from fibrebeam.model.model import member_of


def beam(loads=({"uniform": 10},), bars=(), **concrete):
    return fibrebeam.Model(
        spans=[6000],
        materials={
            "concrete": {"law": "concrete", "class": "C30/37", **concrete},
            "rebar": {"law": "steel", "fy": 500},
        },
        parts=[{"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": 400}}, *bars],
        stages=[{"name": "loaded", "day": 28}, {"name": "end", "day": 10000}],
        loads=list(loads),
    )


def final(model):
    return fibrebeam.run(model)[-1].spans[0].deflection


BARS = [{"name": "bars", "material": "rebar", "bars": {"area": 1000, "depth": 360}}]
LINEAR = {"compression": "linear", "tension": "linear", "ageing": False, "E": 30000}


def test_factors_of_one_change_nothing():
    ones = dict.fromkeys(("fcm", "E", "fct", "creep", "shrinkage"), 1)
    assert final(beam(bars=BARS, factors=ones)) == pytest.approx(final(beam(bars=BARS)), rel=1e-9)


def test_modulus_and_creep():
    creep = {"kelvin": [{"phi": 2, "tau": 100}]}
    model = beam(**LINEAR, creep=creep, shrinkage="none", factors={"E": 1.1, "creep": 1.2})
    assert final(model) == pytest.approx(5 * 10 * 6000**4 / (384 * 33000 * 1.6e9) * (1 + 2.4), rel=1e-3)


def test_warping_is_proportional_to_shrinkage():
    plain, scaled = (final(beam((), BARS, **LINEAR, factors={"shrinkage": factor})) for factor in (1, 0.6))
    assert plain > 1
    assert scaled == pytest.approx(0.6 * plain, rel=1e-4)


@pytest.mark.parametrize(
    ("typed", "E", "fct"), [({}, 22000 * 3.8**0.3, 0.3 * 30 ** (2 / 3)), ({"E": 3e4, "fct": 2}, 3e4, 2)]
)
def test_strength_takes_modulus_and_tensile_strength_along(typed, E, fct):
    model = beam(code="EC2", factors={"fcm": 48 / 38, "fct": 0.8}, **typed)
    behaviour = member_of(model).materials["concrete"].behaviour
    found = behaviour.properties
    assert (found.fc, found.E, found.fct) == pytest.approx((48, E * (48 / 38) ** 0.3, 0.8 * fct * (40 / 30) ** (2 / 3)))
    assert behaviour.size_effect == (not typed)


@pytest.mark.parametrize("factors", [{"fcm": 0.1}, {"E": 0}, {"creep": 120}, {"crep": 1}])
def test_bad_factors_are_refused(factors):
    with pytest.raises(fibrebeam.ModelError, match=r"materials\.concrete\.factors\."):
        beam(factors=factors)
