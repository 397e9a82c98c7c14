"""Integration over the depth of any outline.

An outline is given by its `edges`: rows of (y0, z0, y1, z1) in mm, with z the depth, running so that the integral of
y dz is the area.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)  # exact for y z^3 along a straight edge
LEDGE_WIDTH = 0.1  # tuned: a level edge longer than this share of the width gets a cut of its own
EMPTY_AREA = 1e-9  # of the outline's area: a strip with less is a gap
EMPTY_DEPTH = 1e-6  # of its depth: a thinner strip is rounding
LEAST_VARIANCE = 1e-18  # mm2: keeps rounding from making a strip's spread negative


def strip_moments(edges: Array, cuts: Array) -> Array:
    """The moments of area of each strip between two cuts, by Green's theorem: the integrals of y z^k dz round it.

    Parameters
    ----------
    edges : ndarray, (edge, 4)
    cuts : ndarray, (strip + 1,)
        Depths in mm, rising.

    Returns
    -------
    ndarray, (4, strip)
        Of the orders k = 0 (the area) to 3, with z counted from the strip's middle.
    """
    sloping = edges[:, 1] != edges[:, 3]
    y0, z0, y1, z1 = edges[sloping].T
    top = cuts[:-1, None]
    bottom = cuts[1:, None]
    # From here on, arrays are (strip, edge) or (strip, edge, Gauss point).
    start = np.clip(z0, top, bottom)
    end = np.clip(z1, top, bottom)
    z = ((start + end)[..., None] + (end - start)[..., None] * _GAUSS_POINTS) / 2
    slope = (y1 - y0) / (z1 - z0)
    y = (y0 - y0.mean())[:, None] + slope[:, None] * (z - z0[:, None])
    area = y * (end - start)[..., None] * (_GAUSS_WEIGHTS / 2)
    lever = z - ((top + bottom) / 2)[..., None]
    return np.array([(area * lever**order).sum(axis=(1, 2)) for order in range(4)])


def graded_cuts(top: float, bottom: float, strips: int) -> Array:
    """Depths in cosine spacing, so that strips are thin at the faces, where compression zones and yielding are."""
    return top + (bottom - top) * (1 - np.cos(np.linspace(0, np.pi, strips + 1))) / 2


def _with_ledges(edges: Array, cuts: Array) -> Array:
    """The cuts within an outline, with its top and bottom and the depths at which its width jumps."""
    top = edges[:, 1].min()
    bottom = edges[:, 1].max()
    level = edges[np.abs(edges[:, 1] - edges[:, 3]) <= EMPTY_DEPTH * (bottom - top)]
    wide = exceeds(np.abs(level[:, 2] - level[:, 0]), LEDGE_WIDTH * np.ptp(edges[:, 0]))
    ledges = level[wide, 1] if len(cuts) else []
    return np.unique(np.clip(np.concatenate([[top, bottom], cuts, ledges]), top, bottom))


def fibres_of(edges: Array, cuts: Array) -> tuple[Array, Array]:
    """Two Gauss points for each strip, with the strip's width as the weight function.

    They match its moments of area up to order 3, so an elastic section is exact for any outline, even in one strip.

    Parameters
    ----------
    edges : ndarray, (edge, 4)
    cuts : ndarray
        Depths in mm between strips. With none, the outline is one strip.

    Returns
    -------
    depth, area : ndarray, (fibre,)
        In mm and mm2.
    """
    cuts = _with_ledges(edges, cuts)
    moments = strip_moments(edges, cuts)
    solid = (moments[0] > EMPTY_AREA * moments[0].sum()) & (np.diff(cuts) > EMPTY_DEPTH * (cuts[-1] - cuts[0]))
    area = moments[0, solid]
    mean, second, third = moments[1:, solid] / area
    variance = np.maximum(second - mean**2, LEAST_VARIANCE)
    skew = (third - 3 * mean * second + 2 * mean**3) / (2 * variance)
    centroid = ((cuts[:-1] + cuts[1:]) / 2)[solid] + mean
    # The points are the roots of the orthogonal polynomial z^2 - 2 skew z - variance, about the centroid.
    root = np.sqrt(skew**2 + variance)
    upper_share = (1 + skew / root) / 2
    depths = np.array([centroid + skew - root, centroid + skew + root])
    areas = np.array([area * upper_share, area * (1 - upper_share)])
    return depths.T.ravel(), areas.T.ravel()
