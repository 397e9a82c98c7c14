"""The plane figures that shapes are drawn from, in (y, depth) and mm. Depth runs downward."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

Point = tuple[float, float]

DISC_SIDES = 64  # tuned
FILLET_POINTS = 17  # on a quarter of a circle, so as fine as a disc


def rectangle(*, width: float, height: float, top: float) -> BaseGeometry:
    """A rectangle that is centred on y = 0, with its upper edge at the depth `top`."""
    return shapely.box(-width / 2, top, width / 2, top + height)


def mirrored(right_side: list[Point]) -> BaseGeometry:
    """The symmetric outline with these points down its right side."""
    left_side = [(-y, depth) for y, depth in reversed(right_side)]
    return shapely.Polygon(right_side + left_side)


def disc(*, diameter: float, depth: float, y: float = 0) -> BaseGeometry:
    """A regular polygon about (y, depth) that has the circle's area."""
    sector = 2 * np.pi / DISC_SIDES
    angles = (np.arange(DISC_SIDES) + 0.5) * sector
    radius = diameter / 2 * np.sqrt(sector / np.sin(sector))
    return shapely.Polygon(np.c_[y + radius * np.sin(angles), depth + radius * np.cos(angles)])


def fillet(corner: Point, radius: float, *, right: bool, below: bool) -> list[Point]:
    """The arc that rounds the corner between a flange and a web, from the flange to the web.

    `right` and `below` say on which sides of the corner it lies. With no radius it is the corner alone.
    """
    y, depth = corner
    across = radius if right else -radius
    down = radius if below else -radius
    angles = np.linspace(0, np.pi / 2, FILLET_POINTS if radius else 1)
    return [(y + across * (1 - np.sin(angle)), depth + down * (1 - np.cos(angle))) for angle in angles]
