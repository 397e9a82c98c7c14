"""Residuals of equilibrium and compatibility, and one Newton step towards zero for sections and structure together.

The unknowns are the displacements u, the element forces q, and the strains e of both states of every section. With
the symbols of `elements/beam.py`, the three residuals are

    nodes       r_u = P - a' q - (forces of springs)
    elements    r_q = sum(w b' e_mean) + misfit - a u
    sections    r_s = b q + s_p - s(e) - x

x is the force that smeared joints pass between the layers within an element; see `fem/interlayer.py`.
Each section is condensed out by de = f_s b dq + e_r, where e_r = f_s r_s. That leaves the mixed band system

    | K   a' | | du |   | r_u       |
    | a  -f  | | dq | = | r_q + v_r |

with K the tangent of the springs, f = sum(w b' f_s b) and v_r = sum(w b' e_r). Props are not linearised: the system is
solved for those that bear at its own solution.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES
from fibrebeam.elements.fibres import Fibres
from fibrebeam.elements.new_cracks import reseed
from fibrebeam.elements.sections import FLEXIBILITY, RESIDUAL, Response, Searches
from fibrebeam.elements.springs import SpringStep
from fibrebeam.fem.condensation import Condensed
from fibrebeam.fem.joints import JointTrial
from fibrebeam.fem.loads import LoadVector
from fibrebeam.fem.structure import Structure
from fibrebeam.fem.wide_cracks import Widening

SLIP_STRIDE = 2.0  # mm, tuned: the slip by which a joint with no stiffness may move in one iteration


class Iterate(NamedTuple):
    """A point on the way to equilibrium, or the difference of two."""

    unknowns: Array  # (unknown,): u and q
    strains: Array  # (state, station, n + 1): e
    factor: float  # on the load increment

    def plus(self, change: Iterate, share: float) -> Iterate:
        """This iterate plus a share of a change."""
        return Iterate(
            self.unknowns + share * change.unknowns,
            self.strains + share * change.strains,
            self.factor + share * change.factor,
        )

    def minus(self, other: Iterate) -> Iterate:
        """The change from another iterate to this one."""
        return self.plus(other, -1)

    def times(self, share: float) -> Iterate:
        """A share of this change."""
        return Iterate(share * self.unknowns, share * self.strains, share * self.factor)


class Step(NamedTuple):
    """All that stays fixed while equilibrium is sought in one step of load or time."""

    day: float  # at its end
    fibres: dict[Fibres, Any]
    joints: list[SpringStep]
    careful: bool  # fibres and springs that soften count as having no stiffness
    concentration: Array | None = None  # of wide cracks, where it is held to let an iteration end


class Trial(NamedTuple):
    """An iterate, with the answer of every fibre and spring to it, and the residuals that are left."""

    step: Step
    iterate: Iterate
    response: Response
    joints: list[JointTrial]
    spring_forces: Array  # (spring,): F of the springs to the ground; a prop with a negative one has lifted off
    internal: Array  # (unknown,): a' q and the springs' forces at the nodes, and a u - v in the elements
    residual: Array  # (unknown,): r_u and r_q
    section_residual: Array  # (state, station, n + 1): r_s
    seeded: bool  # whether some sections' response is borrowed, so that the trial is a guess and never a solution
    widening: Widening | None  # the response's mean strains include it

    @property
    def strains_by_zeta(self) -> Array:
        """The mean strains without what wide cracks add: (station, n + 1)."""
        return self.response.mean_strains - (self.widening.strains if self.widening else 0.0)


class Control(NamedTuple):
    """A weighted sum of the unknowns and the mean strains, which path following prescribes in place of the factor."""

    unknowns: Array  # (unknown,): the weights
    strains: Array  # (station, n + 1)

    def value(self, unknowns: Array, mean_strains: Array) -> float:
        """The sum for a state, or for a change of it."""
        return float(self.unknowns @ unknowns + np.vdot(self.strains, mean_strains))


class Constraint(NamedTuple):
    """The value that a control must have at the end of a step."""

    control: Control
    value: float


class Correction(NamedTuple):
    """One step of Newton's method."""

    change: Iterate
    section_forces: Array  # (station, n + 1): their change, ds
    joint_stiffness: list[Array]  # that was assumed


class _Change(NamedTuple):
    """One solution of the band system."""

    unknowns: Array
    forces: Array  # of the sections, ds
    driving: Array  # the same with the change of K d_m, on which the sections' strains follow
    factor: float


def _factor_change(trial: Trial, constraint: Constraint, of_mean: Array, fixed: _Change, unit: _Change) -> float:
    """(value - control after the `fixed` change) / (its change for a `unit` factor); Batoz and Dhatt 1979."""
    control = constraint.control
    through_sections = np.vecdot(control.strains[:, None], of_mean.mT)
    by_force = through_sections[FLEXIBILITY]  # d control / ds
    at_fixed_factor = control.value(trial.iterate.unknowns + fixed.unknowns, trial.response.mean_strains)
    at_fixed_factor += np.vdot(by_force, fixed.driving) + through_sections[RESIDUAL].sum()
    by_factor = control.unknowns @ unit.unknowns + np.vdot(by_force, unit.driving)
    return float((constraint.value - at_fixed_factor) / by_factor)


class Equations:
    """The equations of a structure under the loads ``start + factor * increment``.

    Attributes
    ----------
    start, increment : LoadVector
    weights : ndarray, (station, 1)
        The lengths w in mm: the elements' own, unless a plastic hinge has raised them.
    misfit : ndarray, (unknown,)
        The deformation that the elements have beside that of their strains, from earlier stages and hinges.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.weights = structure.beams.weights[:, None]
        self.misfit = np.zeros(structure.band.size)

    def set_loads(self, start: LoadVector, increment: LoadVector) -> None:
        """Set the loads at a factor of 0, and their growth with it."""
        self.start = start
        self.increment = increment
        self._last_factor = 0.0
        self._last_loads = start

    def loads(self, factor: float) -> LoadVector:
        """The loads at a factor."""
        if factor != self._last_factor:
            self._last_factor = factor
            self._last_loads = self.start.plus(self.increment, factor)
        return self._last_loads

    def reweigh(self, weights: Array, mean_strains: Array) -> None:
        """From these mean strains on, let each station stand for another length, with no jump in v."""
        lost = self.structure.beams.deformations((self.weights - weights[:, None]) * mean_strains)
        self.weights = weights[:, None]
        self.misfit = self.misfit.copy()
        self.structure.band.forces(self.misfit)[...] += lost

    def begin(self, start: float, end: float, careful: bool = False) -> Step:
        """Prepare a step between two days."""
        structure = self.structure
        fibres = structure.sections.begin(start, end)
        joints = [joint.springs.begin(start, end) for joint in structure.joints]
        return Step(end, fibres, joints, careful)

    def evaluate(self, step: Step, iterate: Iterate, searches: Searches | None = None, seed: bool = False) -> Trial:
        """The three residuals at an iterate. Nothing is changed.

        Parameters
        ----------
        step, iterate
        searches : mapping, optional
            What the cracks of the last iterate have handed on.
        seed : bool
            Let cracks that have just formed borrow a better state; see `reseed`.
        """
        structure = self.structure
        band = structure.band
        sections = structure.sections
        loads = self.loads(iterate.factor)
        unknowns = iterate.unknowns

        section_forces = structure.beams.section_forces(band.forces(unknowns)) + loads.sections
        heat = loads.heat if loads.heat.size else None
        slipless = structure.interlayer.slipless(iterate.strains, unknowns) if structure.interlayer else None
        response = sections.respond(
            step.fibres, iterate.strains, searches, heat, step.careful, slipless, section_forces
        )
        structure.flanges.add_to(response)
        seeded = reseed(sections, iterate.strains, response) if seed and sections.states > 1 else None
        if seeded is not None:
            iterate = iterate._replace(strains=seeded)
        widening = structure.wide_cracks.widening(response, step.concentration)
        if widening:
            response = response._replace(mean_strains=response.mean_strains + widening.strains)

        internal = structure.linear_forces(unknowns)
        band.forces(internal)[...] -= structure.beams.deformations(self.weights * response.mean_strains)
        if structure.second_order:
            section_forces[MIDDLES, -1] += structure.second_order.middle_moments(unknowns, response.mean_curvature)
            structure.second_order.add_forces(unknowns, internal)

        section_residual = section_forces - response.forces
        if structure.interlayer:
            section_residual -= structure.interlayer.forces(iterate.strains, response)

        joints = []
        for joint, spring_step in zip(structure.joints, step.joints, strict=True):
            joints.append(joint.update(spring_step, unknowns))
            internal[joint.sliding] += joints[-1].force
            internal[joint.fixed] -= joints[-1].force

        spring_forces = loads.levels
        if spring_forces.size:
            springs = structure.supports.springs
            spring_forces = springs.linear_forces(unknowns, loads.levels)
            np.add.at(internal, springs.unknowns, springs.carried(spring_forces))

        residual = loads.nodal - np.where(structure.held, unknowns, internal - self.misfit)
        is_guess = seeded is not None
        return Trial(
            step, iterate, response, joints, spring_forces, internal, residual, section_residual, is_guess, widening
        )

    def _tangent(self, trial: Trial, flexibility: Array, positive: bool) -> tuple[Array, list[Array]]:
        """The band matrix for an element flexibility f, less the ground springs; and each joint's stiffness in it."""
        structure = self.structure
        matrix = structure.matrix.copy()
        matrix[structure.flexibility_entries] -= flexibility
        joint_stiffness = [
            joint.add_stiffness(matrix, joint_trial, np.abs(trial.residual[joint.sliding]) / SLIP_STRIDE, positive)
            for joint, joint_trial in zip(structure.joints, trial.joints, strict=True)
        ]
        if structure.second_order:
            structure.second_order.add_stiffness(trial.iterate.unknowns, matrix)
        return matrix, joint_stiffness

    def _on_ground_springs(self, matrix: Array, shares: Array) -> Array:
        """A copy of a band matrix, with a share of the stiffness of each spring to the ground."""
        springs = self.structure.supports.springs
        matrix = matrix.copy()
        np.add.at(matrix, self.structure.band.entry(springs.unknowns, springs.unknowns), springs.tangent(shares))
        return matrix

    def _condensed(self, trial: Trial, response: Response, residual: Array) -> Condensed:
        return Condensed(self.structure, self.weights, trial.iterate.strains, response, residual, trial.widening)

    def correction(self, trial: Trial, constraint: Constraint | None = None) -> Correction | None:
        """Solve the band system, at a fixed factor or under a constraint. None if it is singular."""
        structure = self.structure
        band = structure.band
        beams = structure.beams
        condensed = self._condensed(trial, trial.response, trial.section_residual)
        of_mean = condensed.of_mean
        of_elements = condensed.of_elements
        matrix, joint_stiffness = self._tangent(trial, of_elements[FLEXIBILITY], trial.step.careful)

        acts = ~band.forces(structure.held)
        right_sides = np.array([trial.residual] if constraint is None else [trial.residual, self.increment.nodal])
        band.forces(right_sides[0])[...] += of_elements[RESIDUAL] * acts
        if constraint is not None:
            of_increment = condensed.driving(self.increment.sections)
            strains_of_increment = np.vecdot(of_mean[FLEXIBILITY], of_increment[:, None])
            band.forces(right_sides[1])[...] += beams.deformations(self.weights * strains_of_increment) * acts

        def solve(matrix: Array, right_sides: Array) -> _Change | None:
            solutions = band.solve(matrix, right_sides)
            if solutions is None:
                return None
            forces = beams.section_forces(band.forces(solutions[0]))
            fixed = _Change(solutions[0], forces, condensed.driving(forces, with_residual=True), 0.0)
            if constraint is None:
                return fixed
            forces = beams.section_forces(band.forces(solutions[1])) + self.increment.sections
            unit = _Change(solutions[1], forces, condensed.driving(forces), 1.0)
            factor = _factor_change(trial, constraint, of_mean, fixed, unit)
            return _Change(
                unknowns=fixed.unknowns + factor * unit.unknowns,
                forces=fixed.forces + factor * unit.forces,
                driving=fixed.driving + factor * unit.driving,
                factor=factor,
            )

        change = self._solve_on_ground_springs(trial, matrix, right_sides, solve)
        if change is None:
            return None
        strains = condensed.strains(change.driving)
        return Correction(Iterate(change.unknowns, strains, change.factor), change.forces, joint_stiffness)

    def _solve_on_ground_springs(
        self, trial: Trial, matrix: Array, right_sides: Array, solve: Callable[[Array, Array], _Change | None]
    ) -> _Change | None:
        """Add the springs to the ground to a band system, and `solve` it for the props that then bear."""
        forces = trial.spring_forces
        if not forces.size:
            return solve(matrix, right_sides)
        springs = self.structure.supports.springs
        free = ~self.structure.held[springs.unknowns]

        def with_shares(shares: Array) -> tuple[_Change, Array] | None:
            unbalanced = springs.carried(forces) - shares * forces  # r_u holds the first, and is to hold the second
            of_unit_factor = shares * springs.stiffness * self.increment.levels
            sides = right_sides.copy()
            for side, added in zip(sides, (unbalanced, of_unit_factor), strict=False):
                np.add.at(side, springs.unknowns, added * free)
            change = solve(self._on_ground_springs(matrix, shares), sides)
            if change is None:
                return None
            return change, forces + springs.linear_forces(change.unknowns, change.factor * self.increment.levels)

        return springs.solve_with_contact(forces, with_shares)

    def energy_slope(self, start: Trial, correction: Correction, trial: Trial, share: float) -> float:
        """The slope of the energy along a correction, in N mm: negative until the correction overshoots.

        It is the work that the sections and joints do on the correction beyond what their tangents foretold.
        `trial` lies at a `share` of the way from `start`.
        """
        unbalanced = trial.section_residual
        if share < 1:
            unbalanced = unbalanced + (1 - share) * correction.section_forces
        work = np.vecdot(unbalanced, correction.change.strains)
        shares = start.response.shares
        at_cracks = np.add.reduce(shares * work[-len(shares) :])
        if start.widening:
            at_cracks += start.widening.added_share * work[-1]
        slope = -(work[0] + at_cracks * (trial.response.zeta > 0.0)) @ self.weights[:, 0]
        joints = zip(self.structure.joints, start.joints, trial.joints, correction.joint_stiffness, strict=True)
        for joint, before, now, stiffness in joints:
            slip = joint.difference(correction.change.unknowns)
            slope += (now.force - before.force - stiffness * slip) @ slip
        return float(slope)

    def may_buckle(self, trial: Trial) -> bool:
        """Whether the analysis is of second order, and the member is compressed."""
        second_order = self.structure.second_order
        return second_order is not None and second_order.is_compressed(trial.iterate.unknowns)

    def is_stable(self, trial: Trial) -> bool:
        """Whether a second-order state is one that the member would stay in, its sections taken as not softening."""
        structure = self.structure
        if structure.second_order is None or not self.may_buckle(trial):
            return True
        response = trial.response._replace(
            axial_stiffness=np.abs(trial.response.axial_stiffness),
            bending_stiffness=np.abs(trial.response.bending_stiffness),
            zeta_gradient=0 * trial.response.zeta_gradient,
        )
        condensed = self._condensed(trial, response, 0 * trial.section_residual)
        matrix, _ = self._tangent(trial, condensed.of_elements[FLEXIBILITY], positive=True)
        matrix = self._on_ground_springs(matrix, structure.supports.springs.bearing(trial.spring_forces))
        return structure.second_order.is_stable(matrix, structure.held)
