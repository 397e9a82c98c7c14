"""Invariants of seeded random members in service, from the generator of the benchmark."""

from functools import cache

import numpy as np
import pytest
from members import refined
from pytest import approx
from random_members import random_member

import fibrebeam

WITH_LATE_CONCRETE = (1, 3, 4, 6)
SEEDS = (0, 11, 14, 19, *WITH_LATE_CONCRETE)


@cache
def in_service(seed):
    typed = random_member(seed).to_dict()
    typed["stages"][-1] = {"name": "later", "day": 5000}
    typed["loads"] = [load for load in typed["loads"] if load.get("stage") != "failure"]
    return fibrebeam.Model.from_dict(typed)


def sags(model):
    result = fibrebeam.run(model)
    assert result.status == "completed", result.message
    places = np.linspace(0, sum(model.spans), 25)
    return np.array([[result[name].at(x)["deflection"] for x in places] for name in ("in use", "later")])


@cache
def reference(seed):
    return sags(in_service(seed))


def assert_same_sags(seed, model, share):
    assert sags(model) == approx(reference(seed), abs=share * np.abs(reference(seed)).max())


@pytest.mark.parametrize("seed", SEEDS)
def test_refining_moves_no_deflection_by_two_per_cent(seed):
    assert_same_sags(seed, refined(in_service(seed), 2), 0.02)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stage_in_which_nothing_happens_changes_nothing(seed):
    model = in_service(seed)
    idle = {"name": "idle", "day": 1000}
    assert_same_sags(seed, model.replace(stages=[*model.stages[:-1], idle, model.stages[-1]]), 0.01)


@pytest.mark.parametrize("seed", WITH_LATE_CONCRETE)
def test_no_reaction_moves_as_concrete_joins(seed):
    model = in_service(seed)
    built, hardened, *later = model.stages
    assert any(part.stage == hardened.name and not part.bars for part in model.parts)
    result = fibrebeam.run(model.replace(stages=[built, {"name": "before", "day": hardened.day}, hardened, *later]))
    before, after = ([reaction.vertical for reaction in result[name].reactions] for name in ("before", "hardened"))
    assert after == approx(before, abs=0.01 * max(before))
