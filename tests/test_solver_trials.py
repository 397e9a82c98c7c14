"""Trials as values in the solver, and its Newton step, on a cracked two-span member with a joint."""

import numpy as np
import pytest
from core_parts import numbers_in
from members import CONCRETE, REBAR, bars, block
from numpy.testing import assert_allclose, assert_array_equal

import fibrebeam
from fibrebeam.fem.equations import Constraint, Control
from fibrebeam.fem.joints import JointSprings
from fibrebeam.fem.structure import Structure
from fibrebeam.model.model import member_of
from fibrebeam.solvers.newton import Solver

DAY = 28.0
STUD = {"law": "connector", "table": [[0, 0], [0.02, 20e3], [0.2, 60e3], [6, 120e3]]}
MODEL = {
    "spans": [5000, 4000],
    "materials": {"concrete": CONCRETE, "rebar": REBAR, "stud": STUD},
    "parts": [
        block("slab", "concrete", 600, 120),
        block("web", "concrete", 300, 380, top=120),
        bars("top", 1200, 50),
        bars("bottom", 1200, 450),
    ],
    "joints": [{"name": "studs", "sliding": ["slab", "top"], "material": "stud", "spacing": 200}],
    "loads": [{"uniform": 60}],
}


def at_factor(solver, factor, day=None):
    return solver.solve(solver.iterate._replace(factor=factor), day)


def cracked_solver():
    """At half its load, where it has cracked and its joint has left the first branch of its law."""
    member = member_of(fibrebeam.Model(**MODEL))
    solver = Solver(Structure(member), DAY)
    solver.configure(0)
    solver.set_load_increment(solver.structure.all_actions(list(member.model.loads))[0])
    for factor in (0.25, 0.5):
        solver.commit(at_factor(solver, factor))
    assert solver.trial.response.zeta.max() > 0.3
    assert np.max(solver.structure.joints[0].springs.state.largest_slip) > 0.02
    return solver


def state_of(solver):
    structure = solver.structure
    states = [holder.state for holder in structure.with_state]
    return numbers_in([solver.day, solver.iterate, solver.trial.residual, structure.sections.state, states])


def go_on(solver):
    """The state after a further step of load and one of time."""
    solver.commit(at_factor(solver, 0.7))
    solver.commit(at_factor(solver, 0.7, solver.day + 2))
    return state_of(solver)


@pytest.mark.parametrize("day", [DAY, DAY + 1], ids=["load", "time"])
def test_an_earlier_solution_can_be_committed_after_later_ones_were_rejected(day):
    """Invariant: the state and the next steps are, bit for bit, those of a solver that tried nothing else."""
    direct = cracked_solver()
    direct.commit(at_factor(direct, 0.6, day))

    distracted = cracked_solver()
    early = at_factor(distracted, 0.6, day)
    assert at_factor(distracted, 0.9) is not None
    assert at_factor(distracted, 0.5, DAY + 30) is not None
    with np.errstate(all="ignore"):
        assert at_factor(distracted, 50.0) is None
    distracted.commit(early)
    assert_array_equal(state_of(distracted), state_of(direct))
    assert_array_equal(go_on(distracted), go_on(direct))


def test_restore_takes_back_committed_steps():
    """Invariant: the state and the next steps are, bit for bit, those of a solver that never took them."""
    solver = cracked_solver()
    before = state_of(solver)
    snapshot = solver.save()
    for factor in (0.8, 1.0):
        solver.commit(at_factor(solver, factor))
    solver.equations.reweigh(2 * solver.structure.beams.weights, solver.trial.response.mean_strains)
    solver.restore(snapshot)
    assert_array_equal(state_of(solver), before)
    assert_array_equal(go_on(solver), go_on(cracked_solver()))


def test_restore_takes_back_what_errors_are_measured_against():
    """Invariant: a solution has the error that it would have had without the steps that were taken back."""
    solver = cracked_solver()
    before = at_factor(solver, 0.6).error
    snapshot = solver.save()
    for factor in (0.8, 1.0):
        solver.commit(at_factor(solver, factor))
    solver.restore(snapshot)
    assert at_factor(solver, 0.6).error == before


@pytest.mark.parametrize("constrained", [False, True], ids=["fixed factor", "prescribed deflection and curvature"])
@pytest.mark.parametrize("day", [DAY, DAY + 1], ids=["load", "time"])
def test_the_correction_is_newton_s(day, constrained, monkeypatch):
    """Central differences: along the correction, each residual r falls at the rate r, and a control meets its value.

    The mean slope of the slip over metres would not fit the band, so the tangent leaves it out. Here it is held.
    """
    monkeypatch.setattr(JointSprings, "slope_that_cracks", lambda joint, slope, unknowns: (0 * slope, 0.0))
    solver = cracked_solver()
    equations = solver.equations
    band = solver.structure.band
    solved = at_factor(solver, 0.6, day).trial
    assert solved.response.zeta_gradient.any()
    assert solver.structure.interlayer is not None
    random = np.random.default_rng(1)
    unknowns, strains = (values * random.normal(1, 1e-3, values.shape) for values in solved.iterate[:2])
    trial = equations.evaluate(solved.step, solved.iterate._replace(unknowns=unknowns, strains=strains))

    control = Control(np.zeros(band.size), np.zeros(strains.shape[1:]))
    control.unknowns[band.deflection[band.nodes // 4]] = 1
    control.strains[solved.response.zeta.argmax(), -1] = -1e6

    def value(trial):
        return control.value(trial.iterate.unknowns, trial.response.mean_strains)

    change = equations.correction(trial, Constraint(control, value(trial) + 0.01) if constrained else None).change
    share = 1e-3
    above, below = (equations.evaluate(trial.step, trial.iterate.plus(change, h)) for h in (share, -share))
    for name, residual_of in {
        "axial forces at nodes": lambda trial: trial.residual[band.displacement[:, :-2]],
        "transverse forces at nodes": lambda trial: trial.residual[band.deflection],
        "moments at nodes": lambda trial: trial.residual[band.rotation],
        "elongations of elements": lambda trial: trial.residual[band.force[:, :-2]],
        "rotations of elements": lambda trial: trial.residual[band.force[:, -2:]],
        "axial forces of sections": lambda trial: trial.section_residual[..., :-1],
        "moments of sections": lambda trial: trial.section_residual[..., -1],
    }.items():
        rate = (residual_of(above) - residual_of(below)) / (2 * share)
        assert_allclose(rate, -residual_of(trial), rtol=0, atol=1e-5 * np.abs(residual_of(trial)).max(), err_msg=name)
    if constrained:
        assert_allclose((value(above) - value(below)) / (2 * share), 0.01, 1e-5)
    else:
        assert change.factor == 0
