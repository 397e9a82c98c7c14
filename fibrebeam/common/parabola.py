"""Values along a member, at three stations of each element: its start, its middle and its end.

Neighbouring elements each have a station at their common node, so a value can jump there. Within an element, the
three values define a parabola.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array

STATIONS_PER_ELEMENT = 3
MIDDLES = slice(1, None, STATIONS_PER_ELEMENT)  # picks the middle station of each element


def by_element(values: Array) -> Array:
    """View values of shape (..., station) as (..., element, 3)."""
    return values.reshape(*values.shape[:-1], -1, STATIONS_PER_ELEMENT)


def at_stations(values: Array) -> Array:
    """Repeat the value of each element at its three stations."""
    return np.repeat(values, STATIONS_PER_ELEMENT)


def element_of(stations: Array) -> Array:
    """The index of the element that each of these stations lies in."""
    return stations // STATIONS_PER_ELEMENT
