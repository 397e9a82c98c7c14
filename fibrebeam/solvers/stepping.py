"""Bringing on a stage's loads, and letting time pass. Constants are tuned, unless they say otherwise."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.fem.equations import Iterate, Trial
from fibrebeam.results import Failure
from fibrebeam.solvers.diagnosis import diagnose
from fibrebeam.solvers.endings import Ending, limit_reached
from fibrebeam.solvers.event_ratios import AT_LIMIT, event_ratios, utilisation
from fibrebeam.solvers.hinges import HINGE_FROM
from fibrebeam.solvers.newton import Solver
from fibrebeam.solvers.path import PathFollower

SHORTEST_REVERSAL = 0.05  # of a stage's loads: a step in which a crack closes and the far face opens is halved to this
SHORTEST_SHIFT, SHIFTING_ZETA = 0.3, 0.2  # the same for one in which a new crack of a cracked member gains this zeta

FIRST_STEP = 0.1  # days: sets the length of the first time step after a change
GROWTH = 2.4  # from one time step to the next, for the codes' creep, which spreads over many decades
SHORT_GROWTH = 1.3  # for any other, which may be over within one
LIKE_LAST_STEP = (0.5, 1.5 * GROWTH)  # within these ratios of their lengths, a step's guess is the last one's change
CAREFUL_AFTER = 1  # failures in a row
MOST_CUTS = 1000
SHORTEST_STEP = 1e-4  # of the time that has passed, or of a day
NO_STRENGTH_TO_SPARE = 0.75  # of a limit, assumed

MOMENT_GROWTH = 0.08  # the most by which second-order moments may grow in one time step
RUNAWAY = 2.0  # assumed: those that grow faster than this power of time will not stop
LEAST_ECCENTRICITY = 1e-4  # of the height: the moments count as at least those of the axial force at this lever

_ROUNDING = 1e-6  # of a utilisation, or of a count of steps
_ALL_BUT = 1 - 1e-9  # a sum of steps that is meant to be 1


def apply_load_steps(solver: Solver, steps: int) -> tuple[Ending, Failure] | None:
    """Raise the factor to 1: in so many plain steps, or along the path once anything comes near its limit.

    Returns None if the member carries the loads, and otherwise what ended it.
    """
    structure = solver.structure
    size = 1 / steps
    allowed = max(HINGE_FROM, utilisation(structure, solver.trial)) + _ROUNDING
    while solver.iterate.factor < 1:
        factor = solver.iterate.factor + size
        solution = solver.solve(solver.guess_at(1.0 if factor > _ALL_BUT else factor))
        if (
            solution is None
            or utilisation(structure, solution.trial) > allowed
            or not solver.equations.is_stable(solution.trial)
        ):
            return PathFollower(solver, 1.0).follow()
        reverses = size > SHORTEST_REVERSAL and structure.sections.reverses(solution.trial.response)
        if reverses or (size > SHORTEST_SHIFT and _shifts_moments(solver.trial, solution.trial)):
            size /= 2
        else:
            solver.commit(solution)
    return None


def _shifts_moments(before: Trial, after: Trial) -> bool:
    """Whether a cracked member has cracked so much further that other cracks may have grown and then been relieved."""
    zeta = before.response.zeta
    gain = after.response.zeta - zeta
    return bool(zeta.any() and gain[zeta == 0].max(initial=0) > SHIFTING_ZETA)


def time_grid(start: float, end: float, *, since: float, first: float, growth: float) -> list[float]:
    """The days on which steps end, evenly spaced in log(t - since + first), and growing by at most `growth`."""
    low = np.log(start - since + first)
    high = np.log(end - since + first)
    count = max(int(np.ceil((high - low) / np.log(growth) - _ROUNDING)), 1)
    between = since - first + np.exp(np.linspace(low, high, count + 1)[1:-1])
    return [*between.tolist(), end]


def with_days(start: float, days: list[float], more: Array) -> list[float]:
    """The days on which steps from `start` end, with those of `more` that lie between them by more than rounding."""
    inside = more[(more > start) & (more < days[-1])]
    if not len(inside):
        return days
    bounds = np.array([start, *days])
    after = np.searchsorted(bounds, inside)
    apart = np.minimum(inside - bounds[after - 1], bounds[after] - inside) > _ROUNDING
    return sorted([*days, *inside[apart].tolist()])


def advance_time(solver: Solver, days: Iterable[float], on_step: Callable[[], None]) -> Ending | None:
    """Step through the days under constant loads, calling `on_step` after each. A step that fails is halved.

    Returns None if the last day was reached, and otherwise what ended the member.
    """
    structure = solver.structure
    first_day = solver.day
    ahead = list(days)[::-1]  # the next day is last
    last_change: Iterate | None = None
    last_length = 0.0
    power_of_time = 0.0  # the highest with which second-order moments have grown
    cuts = failures = 0
    while ahead:
        day = ahead[-1]
        length = day - solver.day
        if length <= 0:
            ahead.pop()
            continue
        start = guess = solver.iterate
        if last_change is not None and LIKE_LAST_STEP[0] < length / last_length < LIKE_LAST_STEP[1]:
            guess = start.plus(last_change, 1.0)
        solution = solver.solve(guess, day)
        if solution is None and failures >= CAREFUL_AFTER:
            solution = solver.solve(start, day, careful=True)
        failures = failures + 1 if solution is None else 0

        unstable = solution is not None and not solver.equations.is_stable(solution.trial)
        overrun = solution is not None and utilisation(structure, solution.trial) > 1 + AT_LIMIT
        can_cut = cuts < MOST_CUTS and length > SHORTEST_STEP * max(day - first_day, 1)
        if solution is not None and not unstable and not overrun:
            growth = _second_order_growth(solver, solution.trial)
            if growth <= MOMENT_GROWTH / structure.member.model.analysis.refine or not can_cut:
                last_change = solution.trial.iterate.minus(start)
                last_length = length
                power_of_time = max(power_of_time, growth * (day - first_day) / length)
                solver.commit(solution)
                ahead.pop()
                on_step()
                continue
        if not can_cut:
            beyond_limit = solution.trial if solution and overrun else None
            return _ending_in_time(solver, beyond_limit, unstable or power_of_time > RUNAWAY)
        cuts += 1
        ahead.append(solver.day + length / 2)
    return None


def _ending_in_time(solver: Solver, beyond_limit: Trial | None, unstable: bool) -> Ending:
    """What the committed state shows; or else the limit that the last trial overran."""
    structure = solver.structure
    spent = utilisation(structure, solver.at_rest()) > NO_STRENGTH_TO_SPARE
    ending = diagnose(solver, unstable=unstable, flat=spent)
    if ending.physical or beyond_limit is None:
        return ending
    return limit_reached(structure, event_ratios(structure, beyond_limit))


def _second_order_growth(solver: Solver, trial: Trial) -> float:
    """By what share a step has raised the moments of a member that may buckle."""
    if not solver.equations.may_buckle(trial):
        return 0.0
    forces = trial.response.forces[0]
    moment_before = solver.trial.response.forces[0, :, -1]
    least_moment = LEAST_ECCENTRICITY * solver.structure.height * np.abs(forces[:, :-1].sum(axis=1)).max()
    return float(np.abs(forces[:, -1] - moment_before).max() / max(np.abs(moment_before).max(), least_moment))
