"""Values along a member, at three stations of each element: its start, its middle and its end.

Neighbouring elements each have a station at their common node, so a value can jump there. Within an element, the
three values define a parabola.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import SAME_LENGTH, first_greatest, without_noise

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


def element_lengths(x: Array) -> Array:
    """The length of each element, from the x of all stations."""
    start, _, end = by_element(x).T
    return end - start


def middle_of(station: int) -> int:
    """The middle station of the element that a station lies in."""
    return station - station % STATIONS_PER_ELEMENT + 1


def stations_around(x: Array, start: float, end: float) -> slice:
    """The stations of the elements that reach to or into a length."""
    first, last = element_of(np.searchsorted(x, [start, end]))
    return slice(STATIONS_PER_ELEMENT * first, STATIONS_PER_ELEMENT * (last + 1))


def _coefficients(values: Array) -> tuple[Array, Array, Array]:
    """Of middle + slope xi + bend xi^2 / 2, with xi from -1 to 1 along each element: each is (..., element)."""
    values = by_element(values)
    start, middle, end = values[..., 0], values[..., 1], values[..., 2]
    return middle, (end - start) / 2, start - 2 * middle + end


def along_elements(values: Array, pieces: int) -> Array:
    """Each element's parabola at the ends of so many equal pieces: (..., station) to (..., element, pieces + 1)."""
    middle, slope, bend = (coefficient[..., None] for coefficient in _coefficients(values))
    return _value(middle, slope, bend, np.linspace(-1, 1, pieces + 1))


def _value(middle: Array, slope: Array, bend: Array, xi: Array) -> Array:
    return middle + xi * (slope + xi * bend / 2)


def values_at(x: Array, values: Array, places: Array, near: Array | None = None) -> Array:
    """The values at any places, on the parabolas.

    Parameters
    ----------
    x, values : ndarray, (station,)
    places : ndarray
        Of any shape, which the result has too.
    near : ndarray, optional
        An x beside each place, which chooses the element at a node. By default it is the one to the right.
    """
    start, middle, end = by_element(x).T
    element = np.clip(np.searchsorted(start, places if near is None else near, "right") - 1, 0, len(start) - 1)
    xi = (places - middle[element]) / (end[element] - middle[element])
    at_middle, slope, bend = _coefficients(values)
    return _value(at_middle[element], slope[element], bend[element], xi)


def peak(x: Array, values: Array, between: tuple[float, float] | None = None) -> tuple[float, float]:
    """The greatest value on the parabolas, and its place; the first, where several are equal.

    Parameters
    ----------
    x : ndarray, (station,)
    values : ndarray, (..., station)
        The peak is that of all rows.
    between : (float, float), optional
        Only the length between these places counts; where one is a node, not the element beyond it.
    """
    peaks, places = element_peaks(x, values, between)
    return float(peaks.max()), float(places.flat[first_greatest(peaks)])


def element_peaks(x: Array, values: Array, between: tuple[float, float] | None = None) -> tuple[Array, Array]:
    """The same for each element of each row: both are (..., element). Outside `between`, a peak is -inf."""
    start, middle, end = by_element(x).T
    half_length = end - middle
    at_middle, slope, bend = _coefficients(values)
    slope, bend = without_noise(np.array([slope, bend]), np.abs(at_middle))
    first, last = -1.0, 1.0  # the range of xi
    if between is not None:
        first, last = np.clip((np.array(between)[:, None] - middle) / half_length, -1, 1)
    arched = bend < 0
    vertex = np.minimum(np.maximum(-slope / np.where(arched, bend, -1), first), last)
    higher_end = np.where(slope + bend * (first + last) / 2 > 0, last, first)
    xi = np.where(arched, vertex, higher_end)
    peaks = _value(at_middle, slope, bend, xi)
    if between is not None:
        peaks = np.where((end > between[0] + SAME_LENGTH) & (start < between[1] - SAME_LENGTH), peaks, -np.inf)
    return peaks, middle + xi * half_length
