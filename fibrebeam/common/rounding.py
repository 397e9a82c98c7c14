"""Keeping rounding from deciding anything.

A moment that is zero in theory comes out as 3e-14, and two peaks that are equal differ in their last bits, differently
on each processor. So a value counts as zero beside the size of its kind, and of equal values the first is taken.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibrebeam.common.arrays import Array

# Rounding can also send an iteration another way, and its result then differs by about the square of its tolerance.
NOISE = 1e-7  # of the size of its kind: a smaller value is rounding
TIE = 1e-6  # of their size: values that differ by less are equal


def without_noise(values: Array, size: Array | float) -> Array:
    """The values, with exactly +0.0 for those that are only rounding beside a size of their kind. NaN stays."""
    return np.where(np.abs(values) <= NOISE * size, 0.0, values)


def first_greatest(values: Array | Sequence[float]) -> int:
    """The flat index of the greatest value; of those that tie with it, the first."""
    values = np.asarray(values)
    index = int(values.argmax())
    greatest = values.flat[index]
    if not np.isfinite(greatest):
        return index
    return int(np.argmax(values >= greatest - TIE * abs(greatest)))


def first_least(values: Array | Sequence[float]) -> int:
    """The same for the least value."""
    return first_greatest(-np.asarray(values))


def exceeds(value: Array | float, limit: Array | float) -> Array:
    """Whether a value is above a limit by more than rounding, as a share of that limit."""
    return np.greater(value, limit + TIE * np.abs(limit))
