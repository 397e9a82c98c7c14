"""The geometry that the width of a crack depends on (EN 1992-1-1 7.3), for the analysis and the checks alike.

Depths and lengths are in mm. An outline is given by its `edges`, as in `quadrature.py`.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array

TENSION_AREA_DEPTH = 2.5  # h_c,ef over h - d, 7.3.2 (3)
THINNEST_TENSION_AREA = 1.0  # mm, so that the steel ratio of bars at the very surface stays finite
NO_STRESS = 1e-6  # MPa: rounding, and no compression
SAME_DEPTH = 1e-3  # mm: fibres this near to each other lie at one depth
_NONE = 1e30  # the least of no values


def area_between(edges: Array, one: float, other: float) -> float:
    """The area in mm2 of an outline between two depths, in either order: the integral of y dz round it."""
    y0, z0, y1, z1 = edges[edges[:, 1] != edges[:, 3]].T
    start, end = np.minimum(np.maximum([z0, z1], min(one, other)), max(one, other))
    y_in_middle = y0 + (y1 - y0) * ((start + end) / 2 - z0) / (z1 - z0)
    return float(y_in_middle @ (end - start))


def effective_tension_area(edges: Array, *, at_bottom: bool, cover: float, deepest: float) -> float:
    """A_c,eff in mm2: the concrete within h_c,ef = 2.5 (h - d) of a face, figure 7.1.

    Parameters
    ----------
    edges : ndarray, (edge, 4)
    at_bottom : bool
        Which face.
    cover : float
        h - d, from the face to the centroid of the bars.
    deepest : float
        The code's bound on h_c,ef, such as (h - x) / 3 in bending and h / 2 in tension.
    """
    depth = max(min(TENSION_AREA_DEPTH * cover, deepest), THINNEST_TENSION_AREA)
    face = edges[:, 1].max() if at_bottom else edges[:, 1].min()
    return area_between(edges, face, face - depth if at_bottom else face + depth)


def equivalent_diameter(areas: Array, diameters: Array) -> float:
    """(7.12): sum(n d^2) / sum(n d), for layers of bars with these areas in mm2. NaN if a diameter is."""
    return float(areas.sum() / (areas / diameters).sum())


def bar_spacing(edges: Array, *, at_bottom: bool, areas: Array, depths: Array, diameters: Array) -> float:
    """The width at the outermost bars over their number; bars within one diameter of their depth count among them."""
    outermost = depths.max() if at_bottom else depths.min()
    further_in = np.abs(depths - outermost) > equivalent_diameter(areas, diameters)
    count = (areas / (np.pi / 4 * diameters**2))[~further_in].sum()
    width = area_between(edges, outermost - 0.5, outermost + 0.5)  # of a strip 1 mm deep
    return float(width / count)


def crack_depths(station: Array, depth: Array, stress: Array, count: int) -> Array:
    """The depth h - x of a crack from each face, to where the line through the first two compressed fibres is zero.

    Parameters
    ----------
    station, depth, stress : ndarray, (fibre,)
        Of all concrete fibres in the state at a crack, those at the edges included. Stress is in MPa.
    count : int
        The number of stations.

    Returns
    -------
    ndarray, (2, station)
        From the top and from the bottom; the whole height where nothing is compressed.
    """

    def least(values: Array, among: Array | slice = slice(None)) -> Array:
        of_station = np.full(count, _NONE)
        np.minimum.at(of_station, station[among], values[among])
        return of_station

    top = least(depth)
    bottom = -least(-depth)
    compressed = stress < -NO_STRESS
    depths = []
    for distance in (depth - top[station], bottom[station] - depth):
        first = least(distance, compressed)
        past_first = distance - first[station]
        second = least(distance, compressed & (past_first > SAME_DEPTH))
        first_stress = least(stress, compressed & (past_first <= SAME_DEPTH))
        second_stress = least(stress, compressed & (np.abs(distance - second[station]) <= SAME_DEPTH))
        last_open = np.maximum(-least(-distance, past_first < -SAME_DEPTH), 0)
        growing = second_stress < first_stress
        zero_stress = first + first_stress * (second - first) / np.where(growing, first_stress - second_stress, 1)
        tip = np.where(growing, np.maximum(zero_stress, last_open), (first + last_open) / 2)
        depths.append(np.where(first < _NONE, tip, bottom - top))
    return np.array(depths)
