"""The shape of the concrete in a cross-section. Depths are in mm, downward positive."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from fibrebeam.common.rounding import snapped
from fibrebeam.elements.quadrature import strip_moments
from fibrebeam.model.member.bodies import edges_of
from fibrebeam.model.member.segments import width_at

# Each face is the sign of the moment that puts it in tension.
BOTTOM = 1
TOP = -1
FACES = (BOTTOM, TOP)
BESIDE_CORNER = 0.02  # mm: widths are taken this far above and below a corner, since they may jump there


class AreaMoments(NamedTuple):
    """Of a strip of an outline, about the centroid of the whole."""

    area: float  # mm²
    first: float  # mm³, positive below the centroid
    second: float  # mm⁴


class Outline:
    """The working concrete of a section in one stage. Moments of area are those of the plain concrete.

    An axial force spreads over the `whole` concrete, with what lies beyond the effective widths.
    """

    def __init__(self, shape: BaseGeometry, whole: BaseGeometry | None = None) -> None:
        self.shape = shape
        self.whole = shape if whole is None else whole
        self.area = shape.area
        self.centroid = shape.centroid.y
        _, self.top, _, self.bottom = shape.bounds
        self.height = self.bottom - self.top
        self.edges = edges_of(shape)
        self._corners = np.unique(self.edges[:, 1])  # their depths
        self._narrowest: dict[tuple[float, float], float] = {}

    def edge(self, face: int) -> float:
        """The depth of a face."""
        return self.bottom if face == BOTTOM else self.top

    def moments(self, start: float, end: float) -> AreaMoments:
        """Of the strip between two depths, in either order."""
        area, first, second, _ = strip_moments(self.edges, np.sort([start, end]))[:, 0]  # about its middle
        lever = (start + end) / 2 - self.centroid
        return AreaMoments(area=area, first=first + lever * area, second=second + 2 * lever * first + lever**2 * area)

    @cached_property
    def inertia(self) -> float:
        """I about the centroid, in mm⁴."""
        return self.moments(self.top, self.bottom).second

    def modulus(self, face: int) -> float:
        """The section modulus W of a face, in mm³."""
        return self.inertia / abs(self.edge(face) - self.centroid)

    def width(self, depth: float) -> float:
        """The sum of all widths at a depth."""
        return width_at(self.shape, snapped(depth, self._corners))

    def narrowest(self, start: float, end: float) -> float:
        """The least width between two depths, in either order."""
        bounds = (min(start, end), max(start, end))
        if bounds not in self._narrowest:
            corners = self._corners
            upper, lower = (snapped(depth, corners) for depth in bounds)
            depths = np.concatenate([corners - BESIDE_CORNER, corners + BESIDE_CORNER, [upper, lower]])
            depths = np.clip(depths, upper, lower)[:, None]
            depths = np.clip(depths, self.top + BESIDE_CORNER, self.bottom - BESIDE_CORNER)
            not_level = self.edges[:, 1] != self.edges[:, 3]
            y0, z0, y1, z1 = self.edges[not_level].T
            direction = ((z0 <= depths) != (z1 <= depths)) * np.sign(z1 - z0)  # 0 for an edge that is not crossed
            crossing = y0 + (y1 - y0) * (depths - z0) / (z1 - z0)
            widths = (direction * crossing).sum(axis=1)
            self._narrowest[bounds] = float(max(widths.min(), 0))
        return self._narrowest[bounds]
