"""Where a law's zeta jumps as cracks form: a steep ramp in its place, and a front that lies between two stations.

With a true jump no equilibrium may exist, and a continuous beam would swing between cracked and uncracked.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import by_element

RAMP = 0.002  # assumed: the jump is spread over this share of the tensile strength
_LEVEL = 1e-6  # of the ramp: with a smaller rise along a piece, the mean over it is taken as its first value


def cracked_share_at_point(cracking_ratio: Array) -> Array:
    """0 where the stress is below that at which cracks form, rising linearly to 1 at `RAMP` above it."""
    return np.clip((cracking_ratio - 1) / RAMP, 0, 1)


def cracked_share_of_length(cracking_ratio: Array) -> Array:
    """The mean of that share over the length that each station stands for, with the ratio linear between stations.

    An element falls into four pieces, each from a station to the bound of its length, at L / 6 or 5 L / 6.
    Both arrays are (..., station).
    """
    on_ramp = (by_element(cracking_ratio) - 1) / RAMP
    at_station = on_ramp[..., [0, 1, 1, 2]]
    at_bound = (2 * on_ramp[..., [0, 0, 2, 2]] + on_ramp[..., 1:2]) / 3
    rise = at_bound - at_station
    level = np.abs(rise) < _LEVEL
    of_piece = (_ramp_integral(at_bound) - _ramp_integral(at_station)) / np.where(level, 1, rise)
    of_piece = np.where(level, np.clip(at_station, 0, 1), of_piece)
    of_middle = (of_piece[..., 1] + of_piece[..., 2]) / 2
    return np.stack([of_piece[..., 0], of_middle, of_piece[..., 3]], -1).reshape(cracking_ratio.shape)


def _ramp_integral(value: Array) -> Array:
    """The integral of clip(t, 0, 1) up to a value."""
    inside = np.clip(value, 0, 1)
    return inside * inside / 2 + np.maximum(value - 1, 0)
