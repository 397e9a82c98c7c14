"""The points along x at which something starts, ends or acts, and where the mesh therefore has nodes.

Places are in mm from the left end, in ascending order, and more than SAME_PLACE apart.
"""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Sequence

from fibrebeam.common.arrays import Array
from fibrebeam.model.schema.entries import Part
from fibrebeam.model.schema.entry import Stretch

SAME_PLACE = 0.05  # mm: points closer than this are one
HAIR = 1e-8  # mm: lengths that differ by less differ only by rounding

Places = tuple[float, ...]


def _place_near(places: Sequence[float], x: float) -> float | None:
    """The place within SAME_PLACE of x, if there is one; the left of two."""
    index = bisect.bisect(places, x)
    for place in places[max(index - 1, 0) : index + 1]:
        if abs(place - x) <= SAME_PLACE:
            return place
    return None


def snap(places: Places, x: float) -> float:
    """The place that x is a rounding error away from, or else x itself."""
    place = _place_near(places, x)
    return x if place is None else place


def with_points(places: Places, points: Iterable[float]) -> Places:
    """The places and these points. Of two that nearly coincide, the one that came first stays."""
    merged = list(places)
    for x in points:
        if _place_near(merged, x) is None:
            bisect.insort(merged, x)
    return tuple(merged)


def acting_ends(entry: Stretch, length: float) -> tuple[float, float]:
    """The x at which an entry starts and ends on a member of this length, less the debonded ends of strands."""
    debonded = entry.debonded if isinstance(entry, Part) else 0.0
    start = entry.from_ or 0
    end = length if entry.to is None else entry.to
    return start + debonded, end - debonded


def snapped_ends(places: Places, entry: Stretch, length: float) -> tuple[float, float]:
    """The places at which an entry starts and ends."""
    start, end = acting_ends(entry, length)
    return snap(places, start), snap(places, end)


def between(x: Array, start: float, end: float) -> Array:
    """A mask of the stations from `start` to `end`, with those on both ends. All are in mm."""
    return (x >= start - SAME_PLACE) & (x <= end + SAME_PLACE)
