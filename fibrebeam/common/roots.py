"""Many scalar equations at once, each with a bracket that Newton's method cannot leave."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fibrebeam.common.arrays import Array

Rising = Callable[[Array], tuple[Array, Array | None]]


def find_roots(
    function: Rising,
    low: Array,
    high: Array,
    guess: Array,
    tolerance: Array | float,
    narrowest: float = 1e-14,
    steepest: float = np.inf,
) -> tuple[Array, Array]:
    """The roots of a rising function, and whether each was found. The last call of the function is at these points.

    The function returns its values and its slopes, or None for slopes from the last two points. An infinite value says
    only on which side the root lies. A search ends without a root when its bracket has shrunk to the share `narrowest`,
    or when even the `steepest` slope could not reach zero within it.
    """
    least, x = narrowest * (high - low), np.clip(guess, low, high)
    stride = before = high - low
    last_x = last_value = np.full_like(x, np.nan)
    while True:
        value, slope = function(x)
        found = np.abs(value) <= tolerance
        low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
        done = found | ~(high - low > np.maximum(least, 4 * np.spacing(np.abs(x))))
        done |= np.isfinite(value) & (np.abs(value) / steepest > high - low)
        if done.all():
            return x, found
        with np.errstate(all="ignore"):
            step = -value / ((value - last_value) / (x - last_x) if slope is None else slope)
        sound = (x + step > low) & (x + step < high) & (np.abs(step) <= 0.7 * before)
        step = np.where(sound, step, (low + high) / 2 - x)
        last_x, last_value, before, stride = x, value, stride, np.abs(step)
        x = np.where(done, x, x + step)
