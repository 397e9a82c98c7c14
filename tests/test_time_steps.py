"""A prism between two clamps, under laws that swing, step or start late, against the superposition integral."""

import numpy as np
import pytest
from members import block, reinforced, stages
from pytest import approx
from scipy.integrate import solve_ivp

import fibrebeam
from fibrebeam.model.model import member_of
from fibrebeam.solvers.law_days import law_days

E, PHI, TAU = 30000, 2.0, 100
KELVIN = {"kelvin": [{"phi": PHI, "tau": TAU}]}


def restrained(last_day, **laws):
    return fibrebeam.Model(
        spans=[1000],
        supports=["fixed", "fixed"],
        materials={"m": {"law": "elastic", "E": E, **laws}},
        parts=[block("prism", "m", 100, 100, cured=28)],
        stages=stages(held=28, end=last_day),
    )


def stress_of(model):
    return fibrebeam.run(model)[-1].axial[0] / 1e4


def superposed(shrinkage, last_day):
    """Of the relaxation function of one Kelvin unit, R = E (1 + phi exp(-(1 + phi) t / tau)) / (1 + phi)."""
    ages = np.linspace(28, last_day, 400_001)
    since = last_day - (ages[1:] + ages[:-1]) / 2
    return -np.diff(shrinkage(ages)) @ (E * (1 + PHI * np.exp(-(1 + PHI) * since / TAU)) / (1 + PHI))


@fibrebeam.law("shrinkage", "wet spell")
def wet_spell(age):
    return 1e-4 * ((age > 3000) & (age < 3010))


RAMP = [[0, 0], [3000, 0], [3200, -1e-4]]


@pytest.mark.parametrize(
    ("typed", "strain", "last_day"),
    [
        ({"strain": "1e-4 * sin(2 * pi * age / 365)"}, lambda age: 1e-4 * np.sin(2 * np.pi * age / 365), 3700),
        ({"strain": "1e-4 * sin(2 * pi * age)"}, lambda age: 1e-4 * np.sin(2 * np.pi * age), 38.25),
        ({"strain": "-5e-5 * (1 + sign(age - 3000))"}, lambda age: -1e-4 * (age > 3000), 3040),
        (
            {"strain": "-1e-4 * tanh(max(age - 3000, 0) / 30)"},
            lambda age: -1e-4 * np.tanh((age - 3000).clip(0) / 30),
            3070,
        ),
        ({"table": RAMP}, lambda age: np.interp(age, *np.transpose(RAMP)), 3230),
        ("wet spell", lambda age: 1e-4 * ((age > 3000) & (age < 3010)), 3020),
    ],
)
def test_shrinkage_is_followed(typed, strain, last_day):
    found = stress_of(restrained(last_day, creep=KELVIN, shrinkage=typed))
    assert found == approx(superposed(strain, last_day), abs=0.004 * E * 1e-4)


@fibrebeam.law("creep", "seasonal modulus")
def seasonal_modulus(t, t0, modulus):
    assert np.ptp(t0) == 0
    return 1 / (modulus * (1 + 0.5 * np.sin(2 * np.pi * t0 / 365))) + 0 * t


@pytest.mark.parametrize("creep", [{"compliance": "1 / (E * (1 + 0.5 * sin(2 * pi * t0 / 365)))"}, "seasonal modulus"])
def test_a_modulus_that_swings_is_followed(creep):
    """With no creep, the stress is the integral of E(t) times the steady rate of shrinkage."""
    omega = 2 * np.pi / 365
    expected = 1e-7 * E * (2000 - 28 + 0.5 * (np.cos(omega * 28) - np.cos(omega * 2000)) / omega)
    assert stress_of(restrained(2000, creep=creep, shrinkage={"strain": "-1e-7 * age"})) == approx(expected, rel=0.002)


def test_creep_that_no_chain_follows_at_a_later_age_warns():
    creep = {"compliance": "(1 + min(max(t0 - 100, 0), 1) * (1 - cos((t - t0) / 58))) / E"}
    result = fibrebeam.run(restrained(400, creep=creep, shrinkage={"strain": "-1e-7 * age"}))
    assert sum("has corners or swings" in warning for warning in result.warnings) == 1


@fibrebeam.law("material", "late relaxing")
class LateRelaxing:
    def __call__(self, strain):
        return 200000 * strain

    def relaxed(self, stress, lost, days):
        """A logistic growth to 100 MPa, by its rate at the start of the step."""
        return lost + days * (lost + 0.5) * (100 - lost) / 2e4


def test_a_users_relaxation_is_followed():
    strands = {"name": "strand", "material": "strand", "bars": {"area": 1, "depth": 250}, "prestress": 1000}
    materials = {"m": {"law": "elastic", "E": E}, "strand": {"law": "late relaxing"}}
    parts = [block("beam", "m", 300, 500), strands]
    model = fibrebeam.Model(spans=[8000], materials=materials, parts=parts, stages=stages(released=28, end=2028))
    lost = solve_ivp(lambda _, lost: (lost + 0.5) * (100 - lost) / 2e4, (0, 2000), [0], rtol=1e-8).y[0, -1]
    assert 1000 - fibrebeam.run(model)[-1].parts["strand"].top_stress[0] == approx(lost, rel=0.02)


def test_swings_beyond_all_steps_warn():
    result = fibrebeam.run(restrained(20000, creep=KELVIN, shrinkage={"strain": "1e-4 * sin(2 * pi * age)"}))
    assert any("swings too fast" in warning for warning in result.warnings)


def test_the_codes_laws_ask_for_no_steps():
    assert not len(law_days(member_of(reinforced(stages=stages(loaded=28, end=20000))), 7, 2.4))
