"""Keeping rounding from deciding anything.

A moment that is zero in theory comes out as 3e-14, and two peaks that are equal differ in their last bits, differently
on each processor. So a value counts as zero beside the size of its kind, and of equal values the first is taken.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from fibrebeam.common.arrays import Array

# Rounding can also send an iteration another way, and its result then differs by about the square of its tolerance.
NOISE = 1e-7  # of the size of its kind: a smaller value is rounding
TIE = 1e-6  # of their size: values that differ by less are equal
SAME_LENGTH = 1e-6  # mm: two places or depths that differ by less are one
GUARD_DIGITS = 4  # beyond those that `rounded` keeps; any further ones are noise


def without_noise(values: Array, size: Array | float) -> Array:
    """The values, with exactly +0.0 for those that are only rounding beside a size of their kind. NaN stays."""
    return np.where(np.abs(values) <= NOISE * size, 0.0, values)


def first_greatest(values: Array | Sequence[float]) -> int:
    """The flat index of the greatest value; of those that tie with it, the first."""
    values = np.asarray(values)
    index = int(values.argmax())
    greatest = values.item(index)
    if not math.isfinite(greatest):
        return index
    return int((values >= greatest - TIE * abs(greatest)).argmax())


def first_least(values: Array | Sequence[float]) -> int:
    """The same for the least value."""
    return first_greatest(-np.asarray(values))


def exceeds(value: Array | float, limit: Array | float) -> Array:
    """Whether a value is above a limit by more than rounding, as a share of that limit."""
    return np.greater(value, limit + TIE * np.abs(limit))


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


def size_of(*arrays: Array | float) -> float:
    """The largest size among the finite values of some arrays; 0 if there are none."""
    return max(float(np.abs(values).max(initial=0, where=np.isfinite(values))) for values in arrays)


def change(later: Array, earlier: Array | float) -> Array:
    """The later values less the earlier ones; exactly 0 where they differ only by rounding."""
    return without_noise(later - earlier, size_of(later, earlier))


def largest_in_size(values: Array | Sequence[float]) -> float:
    """With its sign; the positive one of two that are equal, as in a span's extremes. NaN if any value is."""
    greatest = float(np.max(values))
    least = float(np.min(values))
    return least if exceeds(-least, greatest) else greatest


def greatest_first(values: Sequence[float]) -> list[int]:
    """The indices of the values from the greatest down. Those that tie keep their order."""
    return np.argsort(ranks(np.array(values, dtype=float)), kind="stable").tolist()
