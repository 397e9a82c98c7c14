"""Many scalar equations at once, each with a bracket that Newton's method cannot leave."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fibrebeam.common.arrays import Array

Rising = Callable[[Array], tuple[Array, Array | None]]

NARROWEST_BRACKET = 1e-14  # of the first bracket: near the precision of a float
FEWEST_FLOATS = 4  # a bracket that holds no more floats than this is not worth halving
STEP_DECAY = 0.7  # tuned: a step longer than this share of the last but one shows that Newton's method has stalled


def find_roots(
    function: Rising,
    low: Array,
    high: Array,
    guess: Array,
    tolerance: Array | float,
    narrowest: float = NARROWEST_BRACKET,
    steepest: float = np.inf,
) -> tuple[Array, Array]:
    """Solve f(x) = 0 for a rising f by Newton's step x - f / f', or by bisection where that strays or stalls.

    Parameters
    ----------
    function : callable
        ``function(x)`` returns f and f', each (equation,). With None for f', the secant of the last two points is used.
        An infinite f says only on which side the root lies.
    low, high : ndarray, (equation,)
        The bracket of each root.
    guess : ndarray, (equation,)
        The first x, which is moved into the bracket.
    tolerance : ndarray or float
        The largest |f| at a root.
    narrowest : float
        A search gives up when its bracket has shrunk to this share of the first.
    steepest : float
        It also gives up when even this slope could not bring f to zero within the bracket.

    Returns
    -------
    x : ndarray, (equation,)
        Where each search ended. The last call of `function` was at these points.
    converged : ndarray of bool, (equation,)
        Which of them are roots.
    """
    least_width = narrowest * (high - low)
    x = np.clip(guess, low, high)
    last_step = step_before_last = high - low
    last_x = last_value = np.full_like(x, np.nan)
    while True:
        value, slope = function(x)
        converged = np.abs(value) <= tolerance
        below_root = value < 0
        low = np.where(below_root, x, low)
        high = np.where(below_root, high, x)

        width = high - low
        has_room = width > np.maximum(least_width, FEWEST_FLOATS * np.spacing(np.abs(x)))
        out_of_reach = np.isfinite(value) & (np.abs(value) / steepest > width)
        done = converged | ~has_room | out_of_reach
        if done.all():
            return x, converged

        with np.errstate(all="ignore"):
            if slope is None:
                slope = (value - last_value) / (x - last_x)
            newton_step = -value / slope
        newton_x = x + newton_step
        in_bracket = (newton_x > low) & (newton_x < high)
        shrinks = np.abs(newton_step) <= STEP_DECAY * step_before_last
        step = np.where(in_bracket & shrinks, newton_step, (low + high) / 2 - x)

        last_x = x
        last_value = value
        step_before_last = last_step
        last_step = np.abs(step)
        x = np.where(done, x, x + step)
