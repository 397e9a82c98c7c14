"""Invariant: disturbing a model in its last bits changes no crack, event, place, warning or sign of its analysis."""

from pathlib import Path

import numpy as np
import pytest
from last_bits import changes, rounding_effects
from random_members import random_member

import fibrebeam

CASES = Path(__file__).parent / "cases"
MATERIALS = {"concrete": {"law": "concrete", "class": "C30/37"}, "rebar": {"law": "steel", "class": "B500B"}}
PARTS = [
    {"name": "beam", "material": "concrete", "rectangle": {"width": 300, "height": 500}},
    {"name": "bottom", "material": "rebar", "bars": {"diameter": 20, "count": 4, "depth": 450}},
    {"name": "top", "material": "rebar", "bars": {"diameter": 20, "count": 4, "depth": 50}},
]


def to_failure(spans, loads, **keys):
    stages = [{"name": "built", "day": 28}, {"name": "test", "day": 28, "to_failure": True}]
    loads = [{"self_weight": True}, *(load | {"stage": "test"} for load in loads)]
    return fibrebeam.Model(spans=spans, materials=MATERIALS, parts=PARTS, stages=stages, loads=loads, **keys)


def topped(cast):
    topping = {"name": "topping", "material": "concrete", "rectangle": {"width": 300, "height": 100, "top": -100}}
    return fibrebeam.Model(
        spans=[5000],
        materials=MATERIALS,
        parts=[*PARTS, topping | {"cast": cast, "stage": "hardened"}],
        stages=[{"name": "poured", "day": 28.3}, {"name": "hardened", "day": 35}],
        loads=[{"self_weight": True}],
    )


BOWED = {"second_order": True, "bow": 10}
MEMBERS = {
    "mirrored hinges": lambda: to_failure([6000, 6000], [{"uniform": 1}]),
    "a constant moment": lambda: to_failure([6000], [{"point": 1000, "at": x} for x in (2000, 4000)]),
    "a tie": lambda: to_failure([3000], [{"axial": 1000, "at": 3000}]),
    "equal bowed spans": lambda: to_failure([5000] * 2, [{"uniform": 1}, {"axial": -2e4, "at": 1e4}], analysis=BOWED),
    "a load at the very end": lambda: to_failure([3000], [{"point": 1000, "at": 3000}], supports=["fixed", "free"]),
    "a topping cast on a stage's day": lambda: topped(28.3),
    "a shrinkage table with a stage's day": lambda: CASES / "slip" / "slab-creeps-and-shrinks.toml",
    "studs that rest on their curve": lambda: random_member(0),
}


@pytest.mark.parametrize("name", MEMBERS)
def test_the_last_bits_decide_nothing(name):
    assert rounding_effects(MEMBERS[name](), "run", seeds=2) == []


def test_what_statics_makes_zero_is_zero():
    stage = fibrebeam.run(to_failure([6000, 6000], [{"uniform": 1}]))["built"]
    zeros = [*stage.moment[[0, -1]], *stage.axial, *stage.parts["top"].moment, stage.at(6000)["rotation"]]
    zeros += [reaction.horizontal for reaction in stage.reactions]
    assert not np.any(zeros)
    assert not np.signbit(zeros).any()


def test_a_topping_weighs_from_the_day_that_was_meant():
    """Statics: both parts weigh 25 kN/m3."""
    model = topped(np.nextafter(28.3, 29))
    assert model.parts[-1].cast > 28.3  # the model keeps what was typed
    poured = fibrebeam.run(model)["poured"]
    assert sum(reaction.vertical for reaction in poured.reactions) == pytest.approx(25e-6 * 300 * 600 * 5000, rel=1e-3)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"moment": [5.0, 0.0]}, {"moment": [5.0, 3e-14]}),
        ({"moment": [5.0, 0.0]}, {"moment": [5.0, -0.0]}),
        (["span 1, bottom"], ["span 1, bottom", "span 1, top"]),
        ("0.19 mm at 2.33 m", "0.19 mm at 9.67 m"),
        ("M = 0.0", "M = -0.0"),
        ({"cracked": False}, {"cracked": True}),
    ],
)
def test_the_comparison_sees_a_sign_a_row_a_place_and_a_crack(one, other):
    assert len(list(changes(one, other))) == 1
