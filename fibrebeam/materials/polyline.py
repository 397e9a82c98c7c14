"""Curves of straight lines through points."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibrebeam.common.arrays import Array

Points = Sequence[tuple[float, float]]


def _from_origin(points: Points) -> Array:
    """The points as (coordinate, point), with the origin first unless they start at x = 0 themselves."""
    return np.array(points if points[0][0] == 0 else [(0.0, 0.0), *points]).T


class Polyline:
    """Straight lines from the origin through points (x, y) in rising order of x, and level after the last.

    Attributes
    ----------
    x, y : array
        The points, the origin included.
    slopes : array
        dy / dx to the right of each point.
    """

    def __init__(self, points: Points) -> None:
        self.x, self.y = _from_origin(points)
        self.slopes = np.append(np.diff(self.y) / np.diff(self.x), 0.0)

    @property
    def steepest_slope(self) -> float:
        """The largest dy / dx; 0 if the curve never rises."""
        return float(self.slopes.max())

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """y and dy / dx, for an x of zero or more."""
        segment = np.searchsorted(self.x[1:], x, "right")
        return np.interp(x, self.x, self.y), self.slopes[segment]


def slip_polyline(points: Points) -> Polyline:
    """The curve of a joint through points (slip, force or stress). Raises ValueError if they make none."""
    slips, values = _from_origin(points)
    in_order = len(slips) >= 2 and not (np.diff(slips) <= 0).any()
    if not in_order or values[0] != 0 or values.max() <= 0 or values.min() < 0:
        raise ValueError("the table must rise from [0, 0], with slips in increasing order and no negative value")
    return Polyline(points)


class SlipTable:
    """The base of the connector law and the bond law that are typed as a `table` of points."""

    table: list[tuple[float, float]]

    def __post_init__(self) -> None:
        self._curve = slip_polyline(self.table)
        self.slip_range = float(self._curve.x[-1])

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        """Force in N or stress in MPa, and its tangent, at a slip in mm."""
        return self._curve(slip)
