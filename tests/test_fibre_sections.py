"""Fibre sections and the springs of a joint, on arrays and laws alone."""

import numpy as np
import pytest
from core_parts import AXIS, EC, ES, FCT, FIRST_DAY, FY, HEIGHT, WIDTH, bars, concrete, numbers_in, section
from numpy.testing import assert_allclose, assert_array_equal

from fibrebeam.elements.quadrature import graded_cuts
from fibrebeam.elements.springs import SlipSprings
from fibrebeam.materials.curves import Curve
from fibrebeam.materials.material import read_material

ROUNDING = 1e-12

# The transformed section of a rectangle with one layer of bars: I is uncracked, and II is cracked in pure bending.
AS = 1500.0
D = 450.0
STEEL_AS_CONCRETE = ES / EC * AS
AREA_I = WIDTH * HEIGHT + STEEL_AS_CONCRETE
X_I = (WIDTH * HEIGHT**2 / 2 + STEEL_AS_CONCRETE * D) / AREA_I
I_I = WIDTH * HEIGHT**3 / 12 + WIDTH * HEIGHT * (X_I - HEIGHT / 2) ** 2 + STEEL_AS_CONCRETE * (D - X_I) ** 2
X_II = STEEL_AS_CONCRETE / WIDTH * (np.sqrt(1 + 2 * WIDTH * D / STEEL_AS_CONCRETE) - 1)
I_II = WIDTH * X_II**3 / 3 + STEEL_AS_CONCRETE * (D - X_II) ** 2
M_CR = FCT * I_I / (HEIGHT - X_I)


def plane(curvature, neutral_axis):
    """The strain at the axis, and the curvature."""
    return np.array([curvature * (AXIS - neutral_axis), curvature])


def bent(moment):
    """The strains of both states of the transformed section under a moment."""
    return np.array([[plane(moment / (EC * I_I), X_I)], [plane(moment / (EC * I_II), X_II)]])


def linear_section(tension="EC2", **changes):
    """A cut at the neutral axis makes the quadrature exact in the cracked state too."""
    return section(concrete(cuts=[X_II], tension=tension, **changes), bars(AS, D))


NONLINEAR = {"cuts": graded_cuts(0, HEIGHT, 10), "tension": "EC2", "compression": "sargin"}
CREEPING = {"creep": {"kelvin": [{"phi": 2, "tau": 30}]}}


def nonlinear_section(**changes):
    return section(concrete(**NONLINEAR | changes), bars(AS, D))


def respond(sections, strains, start=0.0, end=0.0):
    """In a step between two days, counted from the first."""
    return sections.respond(sections.begin(FIRST_DAY + start, FIRST_DAY + end), strains)


def accept(sections, strains, start=0.0, end=0.0):
    response = respond(sections, strains, start, end)
    sections.commit(strains, response)
    return response


def state_of(sections):
    return numbers_in([sections.state, *(group.state for group in sections.groups)])


def assert_pure_bending(forces, moment):
    assert_allclose(forces[..., 0] * HEIGHT, 0, atol=ROUNDING * moment)
    assert_allclose(forces[..., 1], moment, ROUNDING)


def test_the_uncracked_section():
    """Against the transformed section. Its tangent is raised by a floor of 1e-9."""
    sections = linear_section()
    response = respond(sections, bent(0.9 * M_CR)[[0, 0]])
    assert_pure_bending(response.forces, 0.9 * M_CR)
    assert response.zeta == 0
    assert_allclose(response.axial_stiffness, EC * AREA_I, 2e-9)
    assert_allclose(response.centroid, X_I - AXIS, ROUNDING)
    assert_allclose(response.bending_stiffness, EC * I_I, 2e-9)

    squeezed = respond(sections, np.full(sections.shape, [-1e-4, 0]))
    assert_allclose(squeezed.forces[0, 0], -1e-4 * EC * AREA_I * np.array([1, X_I - AXIS]), ROUNDING)


@pytest.mark.parametrize("beta", [1.0, 0.5])
@pytest.mark.parametrize("moment", [1.01 * M_CR, 3 * M_CR], ids=["just cracked", "well cracked"])
def test_the_cracked_section(moment, beta):
    """Against the transformed section, with zeta from EN 1992-1-1 (7.19) and the mean strains from (7.18)."""
    strains = bent(moment)
    response = respond(linear_section({"model": "EC2", "beta": beta}), strains)
    zeta = 1 - beta * (M_CR / moment) ** 2
    assert_pure_bending(response.forces, moment)
    assert_allclose(response.centroid[1], X_II - AXIS, 1e-8)
    assert_allclose(response.bending_stiffness[1], EC * I_II, 1e-8)
    assert_allclose(response.zeta, zeta, ROUNDING)
    assert_allclose(response.mean_strains, zeta * strains[1] + (1 - zeta) * strains[0], ROUNDING)


def test_the_size_factor_raises_the_strength_in_bending_but_not_in_tension():
    """Closed form: (7.19) with 1.3 fct in bending, and with fct under a uniform strain."""
    sections = linear_section(size_factor=1.3)
    assert_allclose(respond(sections, bent(2 * M_CR)).zeta, 1 - (1.3 / 2) ** 2, ROUNDING)
    assert_allclose(respond(sections, np.full(sections.shape, [2 * FCT / EC, 0])).zeta, 1 - 1 / 2**2, ROUNDING)


def assert_flexibility(sections, strains, days=0.0):
    """Central differences: strains that move by f_s ds change the forces by ds, and the mean strains by their f_s ds.

    Zeta's slope is itself a forward difference over 1e-6, which limits the mean strains to about that. Returns the
    response, for the caller to see that it is the case that was meant.
    """
    response = respond(sections, strains, end=days)
    as_moment = np.array([HEIGHT] * sections.layers + [1.0])
    size = 1e-6 * M_CR
    residual = np.broadcast_to(size / as_moment, sections.shape)
    of_states, of_mean = sections.linearise(strains, response, residual)
    # A change of each force in turn, and then the residual, which has the last column.
    changes = np.vstack([np.diag(size / as_moment), size / as_moment])
    columns = np.diag([*size / as_moment, 1.0])
    for force_change, column in zip(changes, columns, strict=True):
        strain_change = of_states @ column
        above = respond(sections, strains + strain_change, end=days)
        below = respond(sections, strains - strain_change, end=days)
        resisted = (above.forces - below.forces) / 2
        assert_allclose((resisted - force_change) * as_moment, 0, atol=1e-6 * size)
        mean_change = (above.mean_strains - below.mean_strains) / 2 / as_moment
        assert_allclose(of_mean @ column / as_moment, mean_change, rtol=0, atol=3e-6 * np.abs(mean_change).max())
    return response


@pytest.mark.parametrize("tension", ["EC2", "softening"], ids=["two states", "one state"])
def test_flexibility_before_cracking(tension):
    """Finite differences."""
    sections = nonlinear_section(tension=tension)
    assert assert_flexibility(sections, bent(0.6 * M_CR)[[0] * sections.states]).zeta == 0


@pytest.mark.parametrize("sign", [1, -1], ids=["sagging", "hogging"])
def test_flexibility_as_zeta_grows(sign):
    """Finite differences."""
    sections = section(concrete(**NONLINEAR), bars(AS, D), bars(AS, HEIGHT - D))
    strains = np.array([[plane(sign * 6e-7, 250)], [plane(sign * 2e-6, 250 - sign * 110)]])
    assert assert_flexibility(sections, strains).zeta_gradient.all()


def test_flexibility_on_unloading():
    """Finite differences, with zeta held and the concrete on its initial slope."""
    sections = nonlinear_section()
    accept(sections, bent(3 * M_CR))
    assert not assert_flexibility(sections, bent(2 * M_CR)).zeta_gradient.any()


@pytest.mark.parametrize("neutral_axis", [150, 300], ids=["axial tension", "axial compression"])
def test_flexibility_with_a_size_factor(neutral_axis):
    """Finite differences."""
    strains = np.array([[plane(1e-6, neutral_axis)], [plane(4e-6, neutral_axis - 80)]])
    assert assert_flexibility(nonlinear_section(size_factor=1.3), strains).zeta_gradient.all()


def test_flexibility_with_steel_past_yield():
    """Finite differences."""
    strains = np.array([bent(5 * M_CR)[0], [plane(1.5e-5, 90)]])
    assert 1.5e-5 * (D - 90) > 2 * FY / ES
    assert_flexibility(nonlinear_section(), strains)


@pytest.mark.parametrize("governing", [0, 1])
def test_flexibility_of_two_layers(governing):
    """Finite differences. Both bodies crack, and the larger zeta governs."""
    upper = concrete(0, 150, **NONLINEAR)
    lower = concrete(150, HEIGHT, layer=1, **NONLINEAR)
    sections = section(upper, bars(400, 120), lower, bars(AS, D, layer=1))
    uncracked = [[3.5e-4, -4e-4, 2e-6], [2.4e-4, -3e-4, 2e-6]][governing]
    strains = np.array([[uncracked], [[7e-4, -2e-4, 5e-6]]])
    response = assert_flexibility(sections, strains)
    assert np.flatnonzero(response.zeta_gradient[0]).tolist() == [governing, 2]


@pytest.mark.parametrize("creep", [CREEPING, {"creep": "MC2010", "shrinkage": "MC2010"}], ids=["chain", "code"])
def test_flexibility_in_a_step_of_creep(creep):
    """Finite differences, as zeta grows with the stress and with the share of it that has lasted."""
    sections = nonlinear_section(**creep)
    accept(sections, bent(3 * M_CR))
    assert assert_flexibility(sections, bent(3 * M_CR) * 2.2, days=20).zeta_gradient.all()


def test_flexibility_as_the_stress_falls_in_concrete_that_hardens():
    """Finite differences. Zeta still grows, as the stress becomes sustained."""
    sections = linear_section(ageing=True)
    accept(sections, bent(2 * M_CR))
    assert_flexibility(sections, bent(1.94 * M_CR), days=300)


@pytest.mark.parametrize("days", [0.0, 20.0], ids=["load", "time"])
def test_other_trials_leave_no_trace(days):
    """Invariant: a trial that is committed after others gives, bit for bit, the state of committing it at once."""
    direct = nonlinear_section(**CREEPING)
    distracted = nonlinear_section(**CREEPING)
    for sections in (direct, distracted):
        accept(sections, bent(1.5 * M_CR))
    strains = bent(4 * M_CR)
    accept(direct, strains, end=days)

    before = state_of(distracted)
    early = respond(distracted, strains, end=days)
    for moment, end in ((12 * M_CR, days), (-3 * M_CR, days), (2 * M_CR, 500.0)):  # yielding, reversed, and later
        other = respond(distracted, bent(moment), end=end)
        distracted.linearise(bent(moment), other, other.forces)
    assert_array_equal(state_of(distracted), before)
    assert_array_equal(respond(distracted, strains, end=days).forces, early.forces)

    distracted.commit(strains, early)
    assert_array_equal(state_of(distracted), state_of(direct))
    later = [respond(sections, 1.5 * strains, days, 100.0).forces for sections in (direct, distracted)]
    assert_array_equal(*later)  # which shows the memory of creep


def test_zeta_never_falls():
    """Closed form: (7.19) for the largest moment so far."""
    moments = M_CR * np.random.default_rng(1).uniform(0.1, 1, 30) * np.linspace(1, 4, 30)
    sections = linear_section({"model": "EC2", "beta": 1})
    zetas = [accept(sections, bent(moment)).zeta[0] for moment in moments]
    largest = np.maximum.accumulate(np.maximum(moments, M_CR))
    assert_allclose(zetas, 1 - (M_CR / largest) ** 2, ROUNDING)


def test_a_crack_that_closes_leaves_the_mean_strains_as_they_are():
    """Invariant: zeta stops acting once the bending has reversed, with no jump, and acts again as the crack opens."""
    sections = linear_section()
    zeta = accept(sections, bent(2 * M_CR)).zeta
    closing = accept(sections, bent(-0.5 * M_CR))
    closed = respond(sections, bent(-0.5 * M_CR))
    assert closing.zeta == zeta
    assert closed.zeta == 0
    assert_allclose(closed.mean_strains, closing.mean_strains, ROUNDING)
    assert respond(sections, bent(0.5 * M_CR)).zeta == zeta


def springs_of(entry, count):
    return SlipSprings("joint", Curve(read_material(entry).spec), count)


def slide(springs, slip, start=0.0, end=0.0):
    trial = springs.update(springs.begin(start, end), np.array(slip))
    springs.commit(trial)
    return trial


def test_springs_load_along_their_curve_and_unload_along_its_steepest_slope():
    """By hand, for 100 kN/mm up to 0.5 mm and 10 kN/mm beyond. The second spring mirrors the first."""
    springs = springs_of({"law": "connector", "table": [[0, 0], [0.5, 50e3], [5.5, 100e3]]}, 2)
    for slip, force, tangent in (
        (0.2, 20e3, 100e3),
        (2.5, 70e3, 10e3),
        (2.0, 20e3, 100e3),  # unloading
        (2.4, 60e3, 100e3),  # reloading
        (3.5, 80e3, 10e3),  # on the curve again
        (1.0, -80e3, 0),  # sliding back, at the force of the largest slip
        (-4.5, -90e3, 10e3),  # and beyond that slip
    ):
        springs.update(springs.begin(0, 0), np.array([5.0, 5.0]))  # a trial that is not accepted
        trial = slide(springs, [slip, -slip])
        assert_allclose(trial.force, [force, -force], 1e-10)
        assert_allclose(trial.tangent, tangent, 1e-7)


@pytest.mark.parametrize("steps", [1, 10])
def test_springs_creep_by_a_clock_that_starts_with_their_load(steps):
    """Closed form: a force stays as it is if the slip grows by 1 + phi = (1 + 10 hours)^0.08 since it came on.

    The second spring is loaded 100 days after the first. The springs interpolate phi in a table, to within 1e-4.
    """
    springs = springs_of({"law": "bond", "strength": 10, "exponent": 0.4}, 2)
    day = 0.0
    for loaded, slip in (([0], [0.1, 0.0]), ([0, 1], [0.1, 0.1])):
        for end in np.linspace(day, day + 100, steps + 1):
            stretch = (1 + 240 * np.maximum(end - np.array([0, 100]), 0)) ** 0.08
            trial = slide(springs, slip * stretch, day, end)
            day = end
            assert_allclose(trial.force[loaded], 10 * 0.1**0.4, 0.4 * 1e-4)
    assert_allclose(trial.tangent, 0.4 * trial.force / (slip * stretch), 1e-6)
