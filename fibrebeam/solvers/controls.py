"""What is prescribed along a path in place of the load, and the directions in which a path sets out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import NOISE
from fibrebeam.fem.equations import Constraint, Control, Iterate
from fibrebeam.solvers.newton import Solver

# All of these are tuned.
FIRST_STRAIN = 4e-5  # the largest in the first step
LEAST_STEPS = 4  # to a target
LEAST_LOAD_WORK = 0.3  # of the sections' work: if the loads do less, imposed strains drive the member
_PROBE = 1e-4  # the rise of the factor from which the tangent is taken
_NO_STRAIN = 1e-14  # under the whole increment: it does not strain the member


class _Tangent(NamedTuple):
    """The changes for a unit rise of the factor, at constant zeta."""

    change: Iterate
    mean_strains: Array
    section_forces: Array


def _tangent(solver: Solver) -> _Tangent | None:
    """The difference of two corrections, which is free of the residual that the committed state has left."""
    equations = solver.equations
    step = solver.begin(solver.day, careful=True)
    # A committed fibre rests on the kink between loading and unloading, where rounding would choose its tangent.
    off_the_kinks = solver.iterate._replace(strains=solver.iterate.strains * (1 + NOISE))
    loaded_further = off_the_kinks._replace(factor=solver.iterate.factor + _PROBE)
    here = equations.correction(equations.evaluate(step, off_the_kinks))
    further = equations.correction(equations.evaluate(step, loaded_further))
    if here is None or further is None:
        return None
    change = further.change.minus(here.change).times(1 / _PROBE)._replace(factor=1.0)
    mean_strains = solver.trial.response.mean_of(change.strains)
    section_forces = (further.section_forces - here.section_forces) / _PROBE + equations.increment.sections
    return _Tangent(change, mean_strains, section_forces)


def first_step(solver: Solver, target: float) -> tuple[Iterate, Control | None] | None:
    """A small step along the tangent towards a target factor, and the control for the path from there.

    The control is the displacement that the loads work on, P' u + sum(w s_p' e), scaled to be 1 in that step. Where
    settlements do most of the work, or temperatures change, it is None, and the factor is prescribed. The whole is
    None if there is no tangent.
    """
    tangent = _tangent(solver)
    if tangent is None:
        return None
    structure = solver.structure
    increment = solver.equations.increment
    strains = np.abs(tangent.change.strains[0])
    edge_strain = (strains[:, :-1].max(axis=1) + strains[:, -1] * structure.sections.height / 2).max()
    if not _NO_STRAIN < edge_strain < np.inf:
        return None
    rise = min(FIRST_STRAIN / edge_strain, (target - solver.iterate.factor) / LEAST_STEPS)

    weights = structure.beams.weights[:, None]
    loads = Control(np.where(structure.held, 0, increment.nodal), weights * increment.sections)
    work_of_loads = loads.value(tangent.change.unknowns, tangent.mean_strains)
    work_of_sections = abs(np.vdot(weights * tangent.section_forces, tangent.change.strains[0]))
    least_work = 0 if target == np.inf else LEAST_LOAD_WORK * work_of_sections
    if work_of_loads <= least_work or increment.heat.any():
        return tangent.change.times(rise), None
    unit = rise * work_of_loads
    return tangent.change.times(rise), Control(loads.unknowns / unit, loads.strains / unit)


def along_tangent(solver: Solver, control: Control, size: float) -> Iterate | None:
    """The step along the tangent that raises a control by `size`."""
    tangent = _tangent(solver)
    if tangent is None:
        return None
    return tangent.change.times(size / control.value(tangent.change.unknowns, tangent.mean_strains))


def advance_of(solver: Solver, control: Control, size: float) -> Constraint:
    """The constraint that a control rises by `size` from the committed state."""
    return Constraint(control, control.value(solver.iterate.unknowns, solver.trial.response.mean_strains) + size)


def strain_constraint(solver: Solver, change: Array) -> Constraint:
    """Prescribe a change of the mean strains, (station, n + 1), where it is largest: this follows a snap-back."""
    as_strain_squared = np.ones_like(change)
    as_strain_squared[:, -1] = solver.structure.sections.height**2
    size = (change**2 * as_strain_squared).sum(axis=1, keepdims=True)
    control = Control(np.zeros(solver.structure.band.size), change * as_strain_squared * (size / size.max()) ** 2)
    return Constraint(control, control.value(solver.iterate.unknowns, solver.trial.response.mean_strains + change))
