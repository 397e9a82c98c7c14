"""Changes and extremes of results, in which rounding makes no sign and no order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds, first_greatest, without_noise
from fibrebeam.model.member.places import SAME_PLACE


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
    remaining = list(range(len(values)))
    order = []
    while remaining:
        order.append(remaining.pop(first_greatest([values[index] for index in remaining])))
    return order


def between(x: Array, start: float, end: float) -> Array:
    """A mask of the stations from `start` to `end`, with those on both ends. All are in mm."""
    return (x >= start - SAME_PLACE) & (x <= end + SAME_PLACE)
