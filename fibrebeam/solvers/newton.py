"""Finding one state of equilibrium by Newton's method with a line search, and keeping the one accepted last."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.elements.new_cracks import next_turn, searches_in_turns, share_that_keeps_cracks
from fibrebeam.elements.sections import Searches, SectionsState
from fibrebeam.fem.equations import Constraint, Correction, Equations, Iterate, Step, Trial
from fibrebeam.fem.loads import LoadVector
from fibrebeam.fem.sizes import Sizes
from fibrebeam.fem.structure import Structure
from fibrebeam.solvers.convergence import TOLERANCE, Errors, MemberSize, Yardstick, is_hopeless, stalls

# All of these are tuned, and steer only the iteration.
ITERATIONS = 30
CAREFUL_ITERATIONS = 80
DESCENT_ITERATIONS = 600  # with no zeta, each careful step lowers the energy, if slowly
STALLED_SHARES = (0.5, 0.3, 0.7)  # of a correction, in turn: uneven, so as to break a cycle
NEARLY_SOLVED = 0.01  # an error
DIVERGED_STRAIN = 100
ENOUGH_SLOPE = 0.5  # a line search ends where the energy's slope is within this share of that at its start
LINE_SEARCH_STEPS = 8
LEAST_CUT, MOST_CUT = 0.1, 0.9  # of its bracket, by one of them


class Solution(NamedTuple):
    """A trial that is in equilibrium, with what it was measured against and its larger error."""

    trial: Trial
    size: MemberSize
    error: float
    effort: int  # the most iterations that one set of cracks took


class Snapshot(NamedTuple):
    """A committed state, to which the solver can return as long as no time passes."""

    trial: Trial
    sections: SectionsState
    states: list[Any]  # of the fibres and springs
    weights: Array
    misfit: Array
    size: MemberSize


class Solver:
    """A structure with its committed state.

    Attributes
    ----------
    day : float
    iterate : Iterate
    trial : Trial
        The committed ones; there is a trial once a stage is configured.
    iterations : int
        So far, those of rejected steps included.
    worst_error : float
        Of all solutions that were ever committed, as those past a peak stay in its curve.
    fault : ModelError or None
        Names a law that returned NaN in the last attempt.
    hinge_rotation : ndarray, (station,)
        The rotation that the raised weights of plastic hinges have added.
    """

    trial: Trial

    def __init__(self, structure: Structure, day: float) -> None:
        self.structure = structure
        self.equations = Equations(structure)
        self.day = day
        self.iterate = Iterate(np.zeros(structure.band.size), np.zeros(structure.sections.shape), 0.0)
        self.iterations = 0
        self.worst_error = 0.0
        self.fault: ModelError | None = None
        self.hinge_rotation = np.zeros(structure.sections.count)
        self._size = MemberSize(0.0, 0.0)
        self._configured = False

    @property
    def loads(self) -> LoadVector:
        """The loads of the committed state."""
        return self.equations.loads(self.iterate.factor)

    @property
    def sizes(self) -> Sizes:
        """The size of each kind of result, from the committed states so far."""
        size = self._yardstick.size(self.trial, self._size)
        return Sizes.of(self.structure, moment=size.moment, curvature=size.curvature)

    def configure(self, stage: int, *, loaded: bool = True, stressing: bool = True) -> None:
        """Set up a stage, as `Structure.configure` does, under whatever loads hold the member in its present state.

        A prop, support or part that goes thus leaves its force behind as a load, which the stage's increment takes off.
        """
        structure = self.structure
        equations = self.equations
        unknowns, strains, _ = self.iterate
        before = self.loads if self._configured else None
        heat = before.heat if before and before.heat.size else None
        structure.configure(stage, self.day, unknowns, strains, heat, loaded=loaded, stressing=stressing)
        self._yardstick = Yardstick(structure)
        self._configured = True

        # With no forces applied, the residuals are minus the forces that hold the member.
        no_loads, _ = structure.loads_alone([])
        levels = structure.supports.springs.level_before
        unforced = (before or no_loads)._replace(nodal=no_loads.nodal, sections=no_loads.sections, levels=levels)
        equations.set_loads(unforced, no_loads)
        equations.weights = structure.beams.weights[:, None]
        self.iterate = Iterate(unknowns, strains, 0.0)
        trial = self.at_rest()

        equations.misfit = self._misfit(trial, committed=self.trial if before else None)
        equations.set_loads(self._holding_loads(trial, unforced), no_loads)
        self.trial = trial

    def _misfit(self, trial: Trial, committed: Trial | None) -> Array:
        """a u - sum(w b' e), with the mean strains that were committed, whatever zeta the new stage gives."""
        band = self.structure.band
        misfit = np.zeros(band.size)
        misfit[band.force] = trial.internal[band.force]
        if committed is not None:
            drift = trial.strains_by_zeta - committed.strains_by_zeta
            misfit[band.force] += self.structure.beams.deformations(self.equations.weights * drift)
        return misfit

    def _holding_loads(self, trial: Trial, unforced: LoadVector) -> LoadVector:
        """Those under which a trial without forces has no residual: P = a' q + springs, and s_p = s(e) - b q."""
        nodal = trial.internal.copy()
        nodal[self.structure.band.force] = 0
        nodal = np.where(self.structure.held, trial.iterate.unknowns, nodal)
        return unforced._replace(nodal=nodal, sections=-trial.section_residual[-1])

    def set_load_increment(self, end: LoadVector) -> None:
        """Let the factor run from 0 at the present loads to 1 at these."""
        start = self.loads
        self.equations.set_loads(start, end.plus(start, -1))
        self.iterate = self.iterate._replace(factor=0.0)
        self.trial = self.trial._replace(iterate=self.iterate)

    def begin(self, day: float, careful: bool = False) -> Step:
        """Prepare a step from the committed state to a day."""
        return self.equations.begin(self.day, day, careful)

    def at_rest(self) -> Trial:
        """The committed state as the start of a step of load: with the laws of this very day, and no creep."""
        return self.equations.evaluate(self.begin(self.day), self.iterate)

    def guess_at(self, factor: float) -> Iterate:
        """The committed iterate at another factor. It expands freely with any heat, so as not to seem cracked by it."""
        unknowns, strains, committed = self.iterate
        heat = self.equations.increment.heat
        if heat.size:
            sections = self.structure.sections
            expansion = next(iter(sections.cracking or sections.active)).expansion
            strains = strains + (factor - committed) * expansion * heat[:, [0] * sections.layers + [1]]
        return Iterate(unknowns, strains, factor)

    def solve(
        self,
        guess: Iterate,
        day: float | None = None,
        constraint: Constraint | None = None,
        careful: bool = False,
    ) -> Solution | None:
        """Find equilibrium near a guess. Nothing is committed.

        Parameters
        ----------
        guess : Iterate
            Its factor is kept, unless there is a constraint.
        day : float, optional
            The end of a step of time.
        constraint : Constraint, optional
        careful : bool
            Give softening fibres no stiffness, and let cracks form in turns, the most stressed first. This finds the
            stable state on the far side of a snap.

        Returns
        -------
        Solution or None
            None if the iteration failed.
        """
        equations = self.equations
        sections = self.structure.sections
        self.fault = None
        step = self.begin(self.day if day is None else day, careful)
        trial = equations.evaluate(step, guess, searches_in_turns(sections) if careful else None, seed=True)
        if not np.isfinite(trial.section_residual.sum() + trial.residual.sum()):
            self._note_faulty_law(trial)
            return None

        descends = careful and sections.states == 1
        remaining = ITERATIONS
        if careful:
            remaining = DESCENT_ITERATIONS if descends else CAREFUL_ITERATIONS
        errors: list[Errors] = []
        effort = 0
        while remaining > 0:
            remaining -= 1
            self.iterations += 1
            if trial.widening and stalls(errors) and max(errors[-1]) < NEARLY_SOLVED:
                # The tangent leaves out how wide cracks share their length, which is by now as good as known.
                trial = trial._replace(step=trial.step._replace(concentration=trial.widening.concentration))
            correction = equations.correction(trial, constraint)
            if correction is None:
                self._note_faulty_law(trial)
                return None

            searches = trial.response.searches
            share = share_that_keeps_cracks(sections, trial.response, correction.change.strains)
            if not descends and stalls(errors):  # it swings between cracked and uncracked
                searches = {group: search._replace(frozen=True) for group, search in searches.items()}
                share = min(STALLED_SHARES[len(errors) % len(STALLED_SHARES)], share)
            trial = self._line_search(trial, correction, searches, min(1.0, share))

            size = self._yardstick.size(trial, self._size)
            errors.append(self._yardstick.errors(trial, size))
            if not (np.isfinite(sum(errors[-1])) and size.curvature * self.structure.height < DIVERGED_STRAIN):
                self._note_faulty_law(trial)
                return None

            effort = max(effort, len(errors))
            error = max(errors[-1])
            converged = error <= TOLERANCE and not trial.seeded
            more_cracks = converged and (next_turn(sections, trial.response) or sections.run_through(trial.response))
            if more_cracks:
                trial = equations.evaluate(step, trial.iterate, more_cracks)
                remaining = max(remaining, ITERATIONS)
                errors = []
            elif converged:
                self.fault = None
                return Solution(trial, size, float(error), effort)
            elif not careful and is_hopeless(errors):
                return None
        return None

    def _line_search(self, start: Trial, correction: Correction, searches: Searches, most: float) -> Trial:
        """Take the share `most` of a correction; or less, by regula falsi, if it far overshoots the least energy."""
        equations = self.equations

        def at(share: float, searches: Searches) -> tuple[Trial, float]:
            trial = equations.evaluate(start.step, start.iterate.plus(correction.change, share), searches, seed=True)
            return trial, equations.energy_slope(start, correction, trial, share)

        high = most
        trial, high_slope = at(high, searches)
        if high_slope <= 0:
            return trial
        if not np.isfinite(high_slope):
            self._note_faulty_law(trial)
        low = 0.0
        low_slope = equations.energy_slope(start, correction, start, low)
        enough = -ENOUGH_SLOPE * low_slope
        if enough <= 0 or high_slope <= enough:
            return trial
        for _ in range(LINE_SEARCH_STEPS):
            cut = low_slope / (low_slope - high_slope) if np.isfinite(high_slope) else LEAST_CUT
            share = low + (high - low) * min(max(cut, LEAST_CUT), MOST_CUT)
            trial, slope = at(share, trial.response.searches)
            if abs(slope) <= enough:
                break
            if slope < 0:
                low, low_slope = share, slope
                high_slope /= 2  # the Illinois rule, so that the far end does not stay put
            else:
                high, high_slope = share, slope
        return trial

    def _note_faulty_law(self, trial: Trial) -> None:
        """Keep the name of a law that returned NaN, in case smaller steps fare no better."""
        try:
            for group, fibres in trial.response.fibres.items():
                group.check_finite(fibres)
            for joint, joint_trial in zip(self.structure.joints, trial.joints, strict=True):
                joint.springs.check_finite(joint_trial.springs)
        except ModelError as fault:
            self.fault = fault

    def commit(self, solution: Solution) -> None:
        """Accept any solution that was found since the last commit."""
        trial = solution.trial
        self.structure.sections.commit(trial.iterate.strains, trial.response)
        for joint, joint_trial in zip(self.structure.joints, trial.joints, strict=True):
            joint.springs.commit(joint_trial.springs)
        self.trial = trial
        self.iterate = trial.iterate
        self.day = trial.step.day
        self._size = solution.size
        self.worst_error = max(self.worst_error, solution.error)

    def save(self) -> Snapshot:
        """The committed state."""
        states = [holder.state for holder in self.structure.with_state]
        equations = self.equations
        sections = self.structure.sections
        return Snapshot(self.trial, sections.state, states, equations.weights, equations.misfit, self._size)

    def restore(self, snapshot: Snapshot) -> None:
        """Return to a state that was saved on this day of this stage."""
        self.trial = snapshot.trial
        self.iterate = snapshot.trial.iterate
        self.structure.sections.state = snapshot.sections
        for holder, state in zip(self.structure.with_state, snapshot.states, strict=True):
            holder.state = state
        self.equations.weights = snapshot.weights
        self.equations.misfit = snapshot.misfit
        self._size = snapshot.size
