"""Ranking and grouping values that may be equal in theory, in the same way on every processor."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds

SAME_LENGTH = 1e-6  # mm: two places or depths that differ by less are one
GUARD_DIGITS = 4  # beyond those that `rounded` keeps; any further ones are noise


def ranks(values: Array) -> Array:
    """0 for the greatest value and all that tie with it, 1 for the next, and so on."""
    order = np.argsort(-values)
    descending = values[order]
    rank = np.zeros(len(values), dtype=int)
    rank[order[1:]] = np.cumsum(exceeds(descending[:-1], descending[1:]))
    return rank


def rounded(values: Array | float, digits: int) -> Array:
    """To so many decimals. A value that lies halfway but for noise goes to the even neighbour, and 0 has no sign."""
    return np.round(np.round(values, digits + GUARD_DIGITS), digits) + 0.0


def snapped(value: float, marks: Array) -> float:
    """The mark that a place or depth lies on but for noise, or else the value itself."""
    nearest = float(marks[np.abs(marks - value).argmin()])
    return nearest if abs(nearest - value) < SAME_LENGTH else value
