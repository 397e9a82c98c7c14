"""The geometry that the width of a crack depends on (EN 1992-1-1 7.3), for the analysis and the checks alike.

Depths and lengths are in mm. An outline is given by its `edges`, as in `quadrature.py`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array

TENSION_AREA_DEPTH = 2.5  # h_c,ef over h - d, 7.3.2 (3)
THINNEST_TENSION_AREA = 1.0  # mm, so that the steel ratio of bars at the very surface stays finite
CENTRAL = 0.1  # of the height, assumed: bars this near to mid-depth belong to both faces
NO_STRESS = 1e-6  # MPa: rounding, and no compression
SAME_DEPTH = 1e-3  # mm: fibres this near to each other lie at one depth
_NONE = 1e30  # the least of no values


def area_between(edges: Array, one: Array | float, other: Array | float) -> Array:
    """The area in mm2 of an outline between two depths, in either order: the integral of y dz round it."""
    y0, z0, y1, z1 = edges[edges[:, 1] != edges[:, 3]].T
    upper = np.minimum(one, other)[..., None]
    lower = np.maximum(one, other)[..., None]
    start = np.minimum(np.maximum(z0, upper), lower)
    end = np.minimum(np.maximum(z1, upper), lower)
    y_in_middle = y0 + (y1 - y0) * ((start + end) / 2 - z0) / (z1 - z0)
    return np.vecdot(y_in_middle, end - start)


def effective_tension_area(edges: Array, *, at_bottom: bool, cover: Array | float, deepest: Array | float) -> Array:
    """A_c,eff in mm2: the concrete within h_c,ef = 2.5 (h - d) of a face, figure 7.1.

    Parameters
    ----------
    edges : ndarray, (edge, 4)
    at_bottom : bool
        Which face.
    cover : float or ndarray
        h - d, from the face to the centroid of the bars.
    deepest : float or ndarray
        The code's bound on h_c,ef, such as (h - x) / 3 in bending and h / 2 in tension.
    """
    depth = np.maximum(np.minimum(TENSION_AREA_DEPTH * cover, deepest), THINNEST_TENSION_AREA)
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


class ControllingBars(NamedTuple):
    """The bars that control a crack, taken together."""

    weights: Array  # (layer,): the share of `area` that each layer gives
    area: float  # mm2
    diameter: float  # the equivalent one
    cover: float  # h - d, to their centroid
    clear_cover: float  # c, to the surface of the outermost
    spacing: float  # of the outermost


@dataclass(frozen=True)
class FaceBars:
    """The layers of bonded bars in an outline, as seen from one face. There is at least one; arrays are (layer,)."""

    edges: Array
    at_bottom: bool
    areas: Array
    depths: Array
    diameters: Array  # NaN where unknown

    @cached_property
    def height(self) -> float:
        """Of the outline."""
        return float(np.ptp(self.edges[:, 1]))

    @cached_property
    def distances(self) -> Array:
        """From the face to each layer."""
        return self.edges[:, 1].max() - self.depths if self.at_bottom else self.depths - self.edges[:, 1].min()

    @cached_property
    def central(self) -> Array:
        """Which layers lie around mid-depth."""
        return np.abs(self.distances - self.height / 2) <= CENTRAL * self.height + SAME_DEPTH

    @cached_property
    def near(self) -> Array:
        """Which layers lie there, or nearer to the face."""
        return self.central | (self.distances < self.height / 2)

    @cached_property
    def _in_tension_area(self) -> Array:
        """The outermost layer, and each further one that lies within 2.5 (h - d) of those before it."""
        within = np.zeros(len(self.areas), dtype=bool)
        for layer in np.argsort(self.distances):
            cover = np.average(self.distances[within], weights=self.areas[within]) if within.any() else np.inf
            within[layer] = self.distances[layer] <= TENSION_AREA_DEPTH * cover + SAME_DEPTH
        return within

    def shares(self, crack_depth: Array, through: Array) -> Array:
        """The share of each layer that controls a crack from this face.

        Bars count in the nearer half of the outline, and beyond it if the crack stretches them at least half as much
        as the outermost. In a crack that runs through, the two faces share the central bars.

        Parameters
        ----------
        crack_depth : ndarray, (station,)
            h - x.
        through : ndarray of bool, (station,)
            Whether the crack runs through under tension.

        Returns
        -------
        ndarray, (station, layer)
            1, 0.5 or 0. All are 0 where the face has no bars near it, and the crack reaches none.
        """
        outermost = self.distances.min()
        reach = np.maximum((outermost + crack_depth[:, None]) / 2, self.height / 2)
        counts = self.distances <= reach + SAME_DEPTH
        if self.near.any():
            counts = np.where(through[:, None], self.near, counts | (self.distances <= outermost + SAME_DEPTH))
        return (counts & self._in_tension_area) * np.where(through[:, None] & self.central, 0.5, 1.0)

    def controlling(self, shares: Array) -> ControllingBars:
        """The layers with these shares, (layer,), of which not all are 0."""
        counts = shares > 0
        areas = self.areas * shares
        weights = areas / areas.sum()
        diameters = self.diameters[counts]
        return ControllingBars(
            weights=weights,
            area=float(areas.sum()),
            diameter=equivalent_diameter(areas[counts], diameters),
            cover=float(weights @ self.distances),
            clear_cover=float(np.maximum((self.distances[counts] - diameters / 2).min(), 0)),
            spacing=bar_spacing(
                self.edges,
                at_bottom=self.at_bottom,
                areas=self.areas[counts],
                depths=self.depths[counts],
                diameters=diameters,
            ),
        )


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
