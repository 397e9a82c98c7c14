"""Where the single bars of a layer are shown, in plots and solids."""

from __future__ import annotations

import numpy as np
import shapely

from fibrebeam.common.arrays import Array
from fibrebeam.common.notation import as_typed
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.member.segments import BarLayer, CrossSection
from fibrebeam.model.schema.shapes import Bars

# These steer only the drawing.
_MOST_BARS = 200  # in a layer
_ASSUMED_SPACING = 150  # mm, of bars that are given by their area alone
_MOST_ASSUMED_BARS = 20  # in each web
_SAME_LEVEL = 10  # mm; layers that are closer in depth are drawn side by side
_JUST_INSIDE = 0.01  # mm from a face


def _webs_around(layer: BarLayer) -> Array:
    """Rows of (left, right), from the left: where a layer's host is solid at its depth. Else 1 mm in the middle."""
    if layer.host is not None:
        left, top, right, bottom = layer.host.shape.bounds
        depth = min(max(layer.depth, top + _JUST_INSIDE), bottom - _JUST_INSIDE)
        cut = layer.host.shape.intersection(shapely.LineString([(left - 1, depth), (right + 1, depth)]))
        if cut.length > 0:
            bounds = [line.bounds for line in shapely.get_parts(cut) if line.length > 0]
            return np.array(sorted((start, end) for start, _, end, _ in bounds))
    return np.array([[-0.5, 0.5]])


def _bar_count(layer: BarLayer, bars: Bars, web_widths: Array) -> int:
    """How many bars are drawn. Without a diameter, each web gets the same number."""
    if bars.diameter:
        bar_area = np.pi / 4 * bars.diameter**2
        return int(np.clip(round(as_typed(layer.area / bar_area)), 1, _MOST_BARS))
    in_each_web = round(as_typed(web_widths.mean() / _ASSUMED_SPACING))
    return int(np.clip(in_each_web, 1, _MOST_ASSUMED_BARS)) * len(web_widths)


def bar_places(section: CrossSection, bar: BarLayer, bars: Bars) -> tuple[Array, float]:
    """The y of each bar of a layer as it is drawn, and the diameter that gives them the layer's area, in mm.

    `bars` is the layer as it was typed. Only its depth and area enter the analysis, so the bars are spread evenly over
    the solid that holds them.
    """
    webs = _webs_around(bar)
    widths = webs[:, 1] - webs[:, 0]
    count = _bar_count(bar, bars, widths)
    diameter = float(np.sqrt(4 * bar.area / count / np.pi))
    if bar.host is None:
        return (np.arange(count) - (count - 1) / 2) * 2 * diameter, diameter

    in_same_host = [layer for layer in section.bars if layer.host is bar.host]
    same_level = [layer for layer in in_same_host if exceeds(_SAME_LEVEL, abs(layer.depth - bar.depth))]
    shift = (same_level.index(bar) + 0.5) / len(same_level)  # of the spacing
    # Spread the bars over the webs pushed together, then find each bar's place from the right face of its web.
    along = (np.arange(count) + shift) / count * widths.sum()
    web_ends = np.cumsum(widths)
    web = exceeds(along[:, None], web_ends).sum(axis=1)
    return webs[web, 1] - (web_ends[web] - along), diameter
