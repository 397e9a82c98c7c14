"""The exponential algorithm, and concrete fibres under a uniform stress. Concrete is cast on day 0."""

import itertools
from itertools import pairwise

import numpy as np
import pytest
from core_parts import EC, EXPOSURE, FIRST_DAY, concrete
from numpy.testing import assert_allclose

from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.creep import Creep, PendingStress, creep_step
from fibrebeam.materials.context import Exposure
from fibrebeam.materials.material import read_material
from fibrebeam.materials.time_effects import Compliance, Shrinkage

PHI = np.array([0.8, 1.5])
TAU = np.array([5.0, 200.0])
CHAIN = {"kelvin": [{"phi": phi, "tau": tau} for phi, tau in zip(PHI.tolist(), TAU.tolist(), strict=True)]}
ROUNDING = 1e-12
in_one_step_and_in_many = pytest.mark.parametrize("steps", [1, 17])
in_compression_and_in_tension = pytest.mark.parametrize("stress", [-6.0, 2.0])


def J(days):
    """The chain's strain after so many days under a unit stress."""
    return (1 + PHI @ (1 - np.exp(-days / TAU))) / EC


def J_of_ramp(days):
    """The same under a stress that has risen evenly to 1 over these days: the mean of J."""
    return (1 + PHI @ (1 - TAU / days * (1 - np.exp(-days / TAU)))) / EC


class Prism:
    """A group of fibres that all have one strain. Its days count from the first loading."""

    def __init__(self, **changes):
        self.fibres = ConcreteFibres(concrete(**changes), states=1)
        self.fibres.join(np.zeros(self.fibres.count), FIRST_DAY)
        self.day = 0.0
        self.strain = 0.0

    def _trial(self, day):
        step = self.fibres.begin(FIRST_DAY + self.day, FIRST_DAY + day)
        return self.fibres.update(step, np.full(self.fibres.count, self.strain))

    def strain_to(self, strain, day):
        """Take one step to a strain, and return the stress."""
        self.strain = strain
        trial = self._trial(day)
        self.fibres.commit(trial)
        self.day = day
        return trial.stress[0]

    def stress_to(self, stress, day):
        """Take one step to a stress, by Newton's method, and return the strain."""
        for _ in range(5):
            trial = self._trial(day)
            self.strain += (stress - trial.stress[0]) / trial.tangent[0]
        self.strain_to(self.strain, day)
        return self.strain

    def hold(self, stress, until, steps=1):
        """Apply a stress at once and keep it, and return the strain."""
        for day in np.linspace(self.day, until, steps + 1):
            self.stress_to(stress, day)
        return self.strain


def test_coefficients_of_a_step():
    """Closed form: the creep within a step is that of a ramp, and a step of no length has none."""
    compliance = Compliance(concrete(creep=CHAIN).material.behaviour, EXPOSURE, FIRST_DAY)
    step = creep_step(compliance, 30.0, 50.0)
    assert step.creeps
    assert_allclose(step.released_share, 1 - np.exp(-20 / TAU), ROUNDING)
    assert_allclose(1 / step.modulus + step.compliance, J_of_ramp(20), ROUNDING)
    assert_allclose(step.compliance + step.pending_compliance.sum(), PHI.sum() / EC, ROUNDING)

    at_once = creep_step(compliance, 30.0, 30.0)
    assert not at_once.creeps
    assert at_once.compliance == 0
    assert_allclose(at_once.pending_compliance, PHI / EC, ROUNDING)


def test_the_chain_remembers_each_fibre_apart():
    """Closed form: one fibre is loaded at once and one over 20 days; then both creep for 70 days more."""
    creep = Creep(concrete(creep=CHAIN).material.behaviour, [(0.0, EXPOSURE)], FIRST_DAY)
    creep.start(2)
    pending = PendingStress(np.array([1.0, 0.0]), PHI / EC)
    first = creep.step(30.0, 50.0)
    assert_allclose(creep.released(first, pending), [J(20) - J(0), 0], ROUNDING)

    creep.advance(first, pending, stress_change=np.array([0.0, 1.0]))
    after_ramp = (90 * J_of_ramp(90) - 70 * J_of_ramp(70)) / 20
    expected = [J(90) - J(20), after_ramp - J_of_ramp(20)]
    assert_allclose(creep.released(creep.step(50.0, 120.0), None), expected, ROUNDING)


@in_one_step_and_in_many
@in_compression_and_in_tension
def test_constant_stress_and_recovery(stress, steps):
    """Closed form: J, and after unloading the difference of two."""
    prism = Prism(creep=CHAIN)
    assert_allclose(prism.hold(stress, 100, steps), stress * J(100), ROUNDING)
    assert_allclose(prism.hold(0, 130, steps), stress * (J(130) - J(30)), ROUNDING)


@in_one_step_and_in_many
@in_compression_and_in_tension
def test_a_ramp_of_stress_is_exact(stress, steps):
    """Closed form: the integral of J."""
    prism = Prism(creep=CHAIN)
    for share in np.arange(1, steps + 1) / steps:
        prism.stress_to(share * stress, share * 100)
    assert_allclose(prism.strain, stress * J_of_ramp(100), ROUNDING)


def test_relaxation_converges_at_second_order():
    """Closed form for one unit: sigma / sigma_0 = (1 + phi exp(-(1 + phi) t / tau)) / (1 + phi)."""
    exact = (1 + 2 * np.exp(-3 * 20 / 30)) / 3
    errors = []
    for steps in (8, 16, 32):
        prism = Prism(creep={"kelvin": [{"phi": 2, "tau": 30}]})
        stresses = [prism.strain_to(-2e-4, day) for day in np.linspace(0, 20, steps + 1)]
        errors.append(stresses[-1] / stresses[0] - exact)
    assert_allclose([coarse / fine for coarse, fine in pairwise(errors)], 4, rtol=0.005)
    assert abs(errors[-1]) < 1e-4


def test_several_load_steps_on_one_day_creep_as_their_sum():
    """Closed form, by superposition. A step that is taken back, by putting back the state, leaves no creep."""
    prism = Prism(creep=CHAIN)
    for stress in (-2, -9, 1, -4):
        prism.stress_to(stress, 0)
    prism.stress_to(-4, 10)
    prism.stress_to(-5, 10)
    state = prism.fibres.state
    prism.stress_to(-11, 10)
    prism.fibres.state = state
    prism.stress_to(-7, 10)
    assert_allclose(prism.stress_to(-7, 60), -4 * J(60) - 3 * J(50), ROUNDING)


@pytest.mark.parametrize("law", ["EC2", "EC2-2023", "MC2010", "ACI 209"])
def test_an_ageing_law_of_a_code(law):
    """Against the law's J(t, t0), superposed for two ages at loading, within the 0.4 % to which a chain is fitted."""
    prism = Prism(creep=law, ageing=True, E=None)
    behaviour = prism.fibres.behaviour
    J_of_law = behaviour.creep.build(concrete=behaviour.properties, modulus=behaviour.E, exposure=EXPOSURE)

    def creep_of(stress, loaded, day):
        return stress * J_of_law(np.array([FIRST_DAY + day]), np.array([FIRST_DAY + loaded]))[0]

    for day in (1, 10, 100):
        assert_allclose(prism.hold(-4, day), creep_of(-4, 0, day), 0.004)
    for day in (101, 1000, 20000):
        assert_allclose(prism.hold(-7, day), creep_of(-4, 0, day) + creep_of(-3, 100, day), 0.004)


def test_a_curved_stress_strain_law_leaves_the_creep_as_it_is():
    """Closed form: the curve's strain and the chain's creep add, once the next step has made good what one assumed."""
    at_once = Prism(compression="sargin").stress_to(-12, 0)
    prism = Prism(compression="sargin", creep=CHAIN)
    prism.stress_to(-12, 20)
    after_ramp = (90 * J_of_ramp(90) - 70 * J_of_ramp(70)) / 20
    assert_allclose(prism.hold(-12, 90, 3), at_once - 12 * (after_ramp - J(0)), ROUNDING)


SHRINKAGE = {"table": [[0, 0], [1000, -5e-4]]}
SHRINKAGE_RATE = -5e-7  # each day


def test_free_shrinkage_counts_from_the_day_of_joining():
    """Closed form: an even rate, with no stress and so no creep."""
    assert_allclose(Prism(creep=CHAIN, shrinkage=SHRINKAGE).hold(0, 100, 3), 100 * SHRINKAGE_RATE, ROUNDING)


def test_restrained_shrinkage_pulls():
    """Closed form: -E eps_sh without creep; with one unit, the integral of its relaxation function."""
    elastic = -EC * 20 * SHRINKAGE_RATE
    assert_allclose(Prism(shrinkage=SHRINKAGE).strain_to(0, 20), elastic, ROUNDING)
    prism = Prism(creep={"kelvin": [{"phi": 2, "tau": 30}]}, shrinkage=SHRINKAGE)
    stresses = [prism.strain_to(0, day) for day in np.linspace(0, 20, 65)]
    assert_allclose(stresses[-1], elastic * (2 - np.exp(-2)) / 3, 1e-4)


@in_compression_and_in_tension
def test_ageing_holds_the_stress_and_stiffens_only_what_is_added(stress):
    """Invariant: with no creep, a held strain keeps its stress. The later modulus is that of the concrete's code."""
    prism = Prism(ageing=True)
    strain = prism.stress_to(stress, 0)
    assert_allclose([prism.strain_to(strain, day) for day in (10, 1000)], stress, ROUNDING)
    modulus = prism.fibres.behaviour.properties.modulus(EXPOSURE.maturity(FIRST_DAY + 1000))
    assert modulus > 1.05 * EC
    assert_allclose(prism.stress_to(stress / 2, 1000), strain - stress / 2 / modulus, ROUNDING)


def test_foreseeing_ages_changes_no_value():
    """Invariant, for a part that is covered on the way."""
    behaviour = read_material({"law": "concrete", "class": "C30/37"}).behaviour
    exposures = [(0.0, Exposure(notional_size=100)), (60.0, Exposure(notional_size=300))]
    ages = [28.0, 30.0, 60.0, 100.0, 1000.0]

    def values(foreseen):
        creep = Creep(behaviour, exposures, 28.0)
        shrinkage = Shrinkage(behaviour, exposures)
        if foreseen:
            creep.foresee(ages)
            shrinkage.foresee(ages)
        return [*(creep.step(*step).compliance for step in itertools.pairwise(ages)), *map(shrinkage, ages)]

    assert values(True) == pytest.approx(values(False), rel=1e-10, abs=0)
