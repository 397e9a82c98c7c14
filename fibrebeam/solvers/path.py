"""Following the equilibrium path through cracking, yielding and the peak, under control of a displacement.

Sizes of steps and lengths of the path are values of the control, which is 1 in the first step. The gain of a step is
its rise of load as a share of the rise to the peak, over its size as a share of the path: 1 while all is linear, 0 on a
plateau, and negative as the load falls.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn
from fibrebeam.common.rounding import first_greatest
from fibrebeam.fem.equations import Control, Iterate, Trial
from fibrebeam.fem.structure import Structure
from fibrebeam.results import Failure
from fibrebeam.solvers.controls import advance_of, along_tangent, first_step, strain_constraint
from fibrebeam.solvers.diagnosis import WELL_STRAINED, diagnose
from fibrebeam.solvers.endings import Ending, limit_reached
from fibrebeam.solvers.event_ratios import AT_LIMIT, EventRatios, event_ratios
from fibrebeam.solvers.events import PathRecord
from fibrebeam.solvers.hinges import HINGE_FROM, Hinges
from fibrebeam.solvers.newton import Snapshot, Solution, Solver
from fibrebeam.solvers.step_sizes import next_size, share_before_events

# What ends a path. These are assumed.
LARGE_DEFLECTION = 0.1  # of the span: a deflection beyond which beam theory says nothing
PLATEAU = 0.003  # the gain below which the load has stopped rising
FLAT = 0.03  # the same, where no further step can be taken
FLAT_AT_LARGE = 0.2  # and the same at a large deflection
NEARING = 0.05  # a limit that comes nearer at this rate, over the path so far, will end the plateau itself
FALLEN = 0.8  # of the peak load
FAR_PAST_PEAK = 10  # times the path to the peak
MOST_STEPS = 600

# When a step is too long. These are tuned. Drops are shares of the peak load, and sizes are shares of the path so far.
DROP_AT_PEAK, DROP_PAST_PEAK = 0.004, 0.1
SAME_BRANCH = 1.01  # of the load: a step that overruns a limit at a higher one is on some far branch
REVERSING_SIZE = 0.08  # of a step in which a crack closes and the far face opens
SNAP_SIZE = 0.004  # so small a step is taken even if the load drops
EARLY_SNAP_SIZE, FAR_FROM_LIMITS = 0.03, 0.3  # the same for a cracked member below this utilisation
SMALL_SIZE = 0.05
CAREFUL_SIZE = 0.3  # so small a step that fails is at once tried carefully, while nothing is near its limit
SMALLEST_SIZE = 2e-4
RETRY_FAILED, RETRY_DROPPED, RETRY_UNSTABLE = 0.35, 0.4, 0.5  # the share of such a step that is tried next
RETRY_SHORT, LAST_STRIDE = 0.5, 0.008  # the same for one that ends a hinge too soon, from so far below its limit
LEAST_ROOM = 0.25  # of the strain that was left: a step that leaves less is taken as ending its hinge

EASY_ITERATIONS = 8
FIRST_STEP_MISS = 2  # a first step that moves the control this many times more or less than it should has closed a gap
_NO_RISE = 1e-300


class _Peak(NamedTuple):
    """The state with the highest load so far."""

    snapshot: Snapshot
    plastic_rotation: Array
    travelled: float

    @property
    def factor(self) -> float:
        return self.snapshot.trial.iterate.factor


class _NextStep(NamedTuple):
    """A step to be tried: its guess is `direction` times size / direction_size."""

    direction: Iterate
    direction_size: float
    size: float


def _large_deflections(structure: Structure) -> Array:
    """At each node, in mm. A cantilever counts as half a span."""
    bays = structure.member.bays
    spans = np.array([bay.length * (1 + bay.cantilever) for bay in bays])
    bay_of_node = np.searchsorted([bay.end for bay in bays], structure.mesh.nodes)
    return LARGE_DEFLECTION * spans[np.minimum(bay_of_node, len(bays) - 1)]


class PathFollower:
    """Follows the path from the solver's committed state.

    Parameters
    ----------
    solver : Solver
    target : float
        The factor at which to stop; infinite for the member's end.
    """

    def __init__(self, solver: Solver, target: float) -> None:
        self.solver = solver
        self.target = target
        self.structure = structure = solver.structure
        self.refine = structure.member.model.analysis.refine
        self.ratios = self.earlier_ratios = event_ratios(structure, solver.at_rest())
        self.record = PathRecord(structure, solver.trial, self.ratios)
        self.hinges = Hinges(structure, solver.trial, solver.hinge_rotation)
        self.peak = _Peak(solver.save(), self.hinges.plastic_rotation, 0.0)
        self.control: Control | None = None
        self.first_factor = solver.iterate.factor
        self.travelled = 0.0
        self._large = _large_deflections(structure)
        # Of the last step that was accepted:
        self.strain_change = np.zeros_like(solver.trial.response.mean_strains)
        self.gain = 1.0
        self.level_steps = 0  # in a row
        # Of the attempts since then:
        self.crack_ahead = False  # one that lets the load drop, and that only a careful step passes
        self.unstable = False
        self.overrun: Ending | None = None

    def follow(self) -> tuple[Ending, Failure] | None:
        """None if the target was reached. Otherwise what ended the path, and its record; the solver is at the peak."""
        solver = self.solver
        ending = self._take_steps()
        if ending is None:
            solver.equations.reweigh(self.structure.beams.weights, solver.trial.response.mean_strains)
            solver.hinge_rotation = self.hinges.added_rotation
            return None
        failure = self.record.failure(ending, self.peak.plastic_rotation, solver.sizes)
        solver.restore(self.peak.snapshot)
        return ending, failure

    def _take_steps(self) -> Ending | None:
        solver = self.solver
        first = first_step(solver, self.target)
        if first is None:
            if self.target == np.inf and solver.fault is None and not solver.equations.increment.sections.any():
                return Ending("no load on the spans", physical=False)
            return diagnose(solver)
        direction, self.control = first
        step = _NextStep(direction, 1.0, 1.0)
        failures = 0
        for _ in range(MOST_STEPS * self.refine):
            solution = self._attempt(step, failures)
            if solution is None:
                share = RETRY_UNSTABLE if self.unstable else RETRY_FAILED
                failures += 1
            else:
                ratios = event_ratios(self.structure, solution.trial)
                share = self._acceptable_share(solution.trial, ratios, step.size)
                snaps = step.size < self._snap_size() and ratios.utilisation <= 1 + AT_LIMIT
                snaps = snaps or self._is_passing_drop(solution.trial, ratios, step.size)
                if self._snaps_past_limit(solution.trial, ratios, step.size):
                    return limit_reached(self.structure, ratios)
                if share == 1 or snaps:
                    change = self._accept(solution, ratios, step.size)
                    if solver.iterate.factor >= self.target:
                        return None
                    ending = self._ending(step.size)
                    if ending:
                        return ending
                    easy = solution.effort <= EASY_ITERATIONS and not solution.trial.step.careful
                    step = self._next_step(change, step.size, snapped=share < 1, easy=easy)
                    failures = 0
                    continue
            if step.size < SMALLEST_SIZE * max(self.travelled, SMALL_SIZE):
                break
            step = step._replace(size=step.size * share)
        ending = diagnose(solver, unstable=self.unstable, flat=abs(self.gain) < FLAT)
        return ending if ending.physical else self.overrun or ending

    def _to_target(self, direction: Iterate) -> Iterate:
        start = self.solver.iterate
        return start.plus(direction, (self.target - start.factor) / direction.factor)._replace(factor=self.target)

    def _attempt(self, step: _NextStep, failures: int) -> Solution | None:
        """A stable solution for a step. After failures it is also sought carefully, and under strain control."""
        solver = self.solver
        times = step.size / step.direction_size
        guess = solver.iterate.plus(step.direction, times)
        constraint = None
        if guess.factor >= self.target:
            guess = self._to_target(step.direction)
        elif self.control is not None and self.travelled:
            constraint = advance_of(solver, self.control, step.size)

        solution = None if self.crack_ahead else solver.solve(guess, constraint=constraint)
        only_cracks = self.structure.sections.states > 1 and self.ratios.utilisation < HINGE_FROM
        share_of_path = step.size / max(self.travelled, step.size)
        small = share_of_path < CAREFUL_SIZE if only_cracks else failures and share_of_path < SMALL_SIZE
        if solution is None and (small or failures > 1 or self.crack_ahead):
            solution = solver.solve(guess, constraint=constraint, careful=True)
            falls = solution is not None and solution.trial.iterate.factor < solver.iterate.factor
            self.crack_ahead = only_cracks and (falls or (self.crack_ahead and solution is not None))
        if solution is None and failures and constraint is not None:
            solution = solver.solve(guess, constraint=strain_constraint(solver, times * self.strain_change))
        if solution is not None and solution.trial.iterate.factor > self.target:
            guess = self._to_target(solution.trial.iterate.minus(solver.iterate))
            solution = solver.solve(guess) or solver.solve(guess, careful=True)
        self.unstable = solution is not None and not solver.equations.is_stable(solution.trial)
        return None if self.unstable else solution

    def _acceptable_share(self, trial: Trial, ratios: EventRatios, size: float) -> float:
        """The share of this step that should have been taken; 1 if all of it is acceptable."""
        factor = self.solver.iterate.factor
        if ratios.utilisation > 1 + AT_LIMIT and trial.iterate.factor < SAME_BRANCH * factor:
            self.overrun = limit_reached(self.structure, ratios)
        share = share_before_events(self.ratios, ratios, self.record.cracked)
        if share < 1:
            return share
        room_before = 1 - self.ratios.strain.ratio.max()
        room = 1 - ratios.strain.ratio.max()
        uses_up = room_before > LAST_STRIDE and room < max(AT_LIMIT, LEAST_ROOM * room_before)
        if uses_up and self.hinges.falls_short(trial, ratios.strain.ratio):
            return RETRY_SHORT
        allowed_drop = DROP_AT_PEAK / self.refine if factor >= self.peak.factor else DROP_PAST_PEAK
        if factor - trial.iterate.factor > self.peak.factor * allowed_drop:
            return RETRY_DROPPED
        if size > REVERSING_SIZE * self.travelled and self.structure.sections.reverses(trial.response):
            return RETRY_DROPPED
        return 1.0

    def _is_passing_drop(self, trial: Trial, ratios: EventRatios, size: float) -> bool:
        """Whether a cracked member's load drops with no steel yielding and no joint softening: it will rise again."""
        before = self.solver.trial
        if trial.iterate.factor >= before.iterate.factor or size > CAREFUL_SIZE * self.travelled:
            return False
        sound = ratios.utilisation < FAR_FROM_LIMITS and ratios.yielding.ratio.max() < 1 and trial.widening is None
        sound = sound and all(joint.stiffness.min() >= 0 for joint in trial.joints)
        return bool(sound and self.record.cracked and not self.structure.sections.reverses(trial.response))

    def _snaps_past_limit(self, trial: Trial, ratios: EventRatios, size: float) -> bool:
        """Whether the least step beyond a well strained state lets the load fall and a section run past its limit."""
        falls = trial.iterate.factor < (1 - DROP_AT_PEAK) * self.solver.iterate.factor
        overruns = ratios.utilisation > 1 + AT_LIMIT and self.ratios.utilisation > HINGE_FROM
        return falls and overruns and size < SNAP_SIZE * self.travelled

    def _snap_size(self) -> float:
        """A step this small is taken even if the load drops. Drops far from any limit need not be placed closely."""
        early = self.record.cracked and self.ratios.utilisation < FAR_FROM_LIMITS
        return (EARLY_SNAP_SIZE if early else SNAP_SIZE) * self.travelled

    def _accept(self, solution: Solution, ratios: EventRatios, size: float) -> Iterate:
        """Commit and record a step, and return its change."""
        solver = self.solver
        before = solver.trial
        trial = solution.trial
        solver.commit(solution)
        self.earlier_ratios = self.ratios
        self.ratios = ratios
        self.overrun = None
        self.crack_ahead &= size < SMALL_SIZE * self.travelled and trial.iterate.factor > before.iterate.factor
        self.travelled += size
        self.strain_change = trial.response.mean_strains - before.response.mean_strains
        self.record.add(trial, ratios)
        self.hinges.record(before, trial, ratios.yielding.ratio > 1)
        if trial.iterate.factor >= self.peak.factor:
            self.peak = _Peak(solver.save(), self.hinges.plastic_rotation, self.travelled)
        rise_to_peak = max(self.peak.factor - self.first_factor, _NO_RISE)
        self.gain = (trial.iterate.factor - before.iterate.factor) / rise_to_peak * self.travelled / size
        if self.hinges.reweigh(ratios.strain.ratio, ratios.strain.ratio - self.earlier_ratios.strain.ratio):
            solver.equations.reweigh(self.hinges.weights, trial.response.mean_strains)
        return trial.iterate.minus(before.iterate)

    def _ending(self, size: float) -> Ending | None:
        """Whether the state that was just accepted is the member's last."""
        solver = self.solver
        structure = self.structure
        ratios = self.ratios
        if ratios.utilisation >= 1 - AT_LIMIT:
            return limit_reached(structure, ratios)

        fallen = solver.iterate.factor < FALLEN * self.peak.factor
        if fallen and self._will_not_recover(size):
            return diagnose(solver, fallen=True)

        self.level_steps = self.level_steps + 1 if self._is_level(size) else 0
        plateau = self.level_steps >= 2 and self.control is not None
        share_of_large = np.abs(solver.iterate.unknowns[structure.band.deflection]) / self._large
        large = share_of_large.max() > 1
        if plateau or (large and self.gain < FLAT_AT_LARGE):
            if not self.record.yielded.any():
                return diagnose(solver, flat=True, fallen=fallen)
            station = first_greatest(np.abs(self.strain_change[:, -1]))
            return Ending("plastic mechanism", structure.mesh.stations.x[station])
        if large and self.target == np.inf:
            warn("the load was still rising when the deflection passed a tenth of the span, so it is not a true peak")
            return Ending("large deflection", structure.mesh.nodes[first_greatest(share_of_large)])
        return None

    def _will_not_recover(self, size: float) -> bool:
        """A load that falls as a crack opens may rise again, and past its first peak; but not if strains grow on."""
        still_falling = self.gain < 0 and size > self._snap_size()
        straining = self.ratios.strain.ratio.max() > max(WELL_STRAINED, self.earlier_ratios.strain.ratio.max())
        return still_falling and (straining or self.travelled > FAR_PAST_PEAK * self.peak.travelled)

    def _is_level(self, size: float) -> bool:
        """Whether a step that was long enough to tell has neither raised the load nor brought a limit nearer."""
        nearing = (self.ratios.utilisation - self.earlier_ratios.utilisation) * self.travelled > NEARING * size
        return abs(self.gain) < PLATEAU and not nearing and size > SMALL_SIZE * self.travelled / self.refine

    def _next_step(self, change: Iterate, size: float, snapped: bool, easy: bool) -> _NextStep:
        """After a step of this change and size was accepted."""
        solver = self.solver
        control = self.control
        if control and self.travelled == size:
            moved = control.value(change.unknowns, self.strain_change) / size
            if not 1 / FIRST_STEP_MISS < moved < FIRST_STEP_MISS:
                # It closed a gap, such as a crack from shrinkage: measure the path from here.
                direction, self.control = first_step(solver, self.target) or (change, control)
                self.travelled = 1.0
                return _NextStep(direction, 1.0, 1.0)
        if control and snapped:  # the jump onto a new branch says nothing about its direction
            direction = along_tangent(solver, control, size) or change
            return _NextStep(direction, size, max(size, SMALL_SIZE * self.travelled))
        following = next_size(
            self.earlier_ratios,
            self.ratios,
            self.record,
            size=size,
            travelled=self.travelled,
            easy=easy,
            refine=self.refine,
        )
        return _NextStep(change, size, following)
