"""The extremes of each span."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import at_stations, peak
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.fem.mesh import Mesh
from fibrebeam.model.member.widths import Bay
from fibrebeam.results import PartResult, SpanResult


def _largest_in_size(x: Array, values: Array) -> tuple[float, float]:
    """With its sign, and its place; the positive one of two that are equal."""
    down, down_at = peak(x, values)
    up, up_at = peak(x, -values)
    return (-up, up_at) if exceeds(up, down) else (down + 0.0, down_at)


def _edge_stresses(parts: dict[str, PartResult], kinds: tuple[str, ...], stations: Array) -> Array:
    """All those of the parts of some kinds, where these are present."""
    chosen = [part for part in parts.values() if part.kind in kinds]
    rows = [stress[stations] for part in chosen for stress in (part.top_stress, part.bottom_stress)]
    stresses = np.concatenate([np.zeros(0), *rows])
    return stresses[np.isfinite(stresses)]


def _extreme(stresses: Array) -> float | None:
    return float(stresses[first_greatest(np.abs(stresses))]) if stresses.size else None


def span_result(
    bay: Bay,
    mesh: Mesh,
    parts: dict[str, PartResult],
    *,
    deflection: Array,
    sag: Array,
    moment: Array,
    cracked_length: Array,
    crack_width: Array,
) -> SpanResult:
    """The extremes of one span, from values at all the member's stations."""
    stations = at_stations(mesh.within(bay.start, bay.end))
    x = mesh.stations.x[stations]
    largest_deflection, deflection_at = _largest_in_size(x, deflection[stations])
    widths = crack_width[stations]
    return SpanResult(
        start=bay.start,
        end=bay.end,
        cantilever=bay.cantilever,
        deflection=largest_deflection,
        deflection_at=deflection_at,
        sag=_largest_in_size(x, sag[stations])[0],
        largest_moment=peak(x, moment[stations])[0] + 0.0,  # never -0.0
        smallest_moment=0.0 - peak(x, -moment[stations])[0],
        steel_stress=_extreme(_edge_stresses(parts, ("steel", "bars", "tendon"), stations)),
        concrete_stress=_extreme(np.minimum(_edge_stresses(parts, ("concrete", "solid"), stations), 0)),
        cracked_length=float(cracked_length[stations].sum()),
        crack_width=None if np.isnan(widths).any() else float(widths.max()),
    )
