"""The extremes of each span."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import at_stations, element_peaks
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.fem.mesh import Mesh
from fibrebeam.model.member.widths import Bay
from fibrebeam.results import PartResult, SpanResult

YOUNG_ZETA = 0.1  # assumed: the concrete stress at a crack with less counts only where its zone is most cracked


class _Extremes(NamedTuple):
    """Of one quantity along a span, on the parabolas through the stations."""

    greatest: float
    least: float
    greatest_at: float
    least_at: float

    def largest_in_size(self) -> tuple[float, float]:
        """With its sign, and its place; the positive one of two that are equal."""
        return (self.least, self.least_at) if exceeds(-self.least, self.greatest) else (self.greatest, self.greatest_at)


def _extremes(x: Array, rows: Array) -> list[_Extremes]:
    """Of each row of (quantity, station). None is -0.0."""
    peaks, places = element_peaks(x, np.array([rows, -rows]))
    highest, lowest = peaks.max(axis=-1).tolist()
    return [
        _Extremes(
            greatest=highest[row] + 0.0,
            least=0.0 - lowest[row],
            greatest_at=float(places[0, row, first_greatest(peaks[0, row])]),
            least_at=float(places[1, row, first_greatest(peaks[1, row])]),
        )
        for row in range(len(rows))
    ]


def _edge_stresses(parts: dict[str, PartResult], kinds: tuple[str, ...], stations: Array) -> Array:
    """All those of the parts of some kinds, where these are present."""
    chosen = [part for part in parts.values() if part.kind in kinds]
    rows = [stress[stations] for part in chosen for stress in (part.top_stress, part.bottom_stress)]
    stresses = np.concatenate([np.zeros(0), *rows])
    return stresses[np.isfinite(stresses)]


def _without_young_flanks(zeta: Array) -> Array:
    """A mask of all stations but those at the flanks of a cracked zone, where cracks have only just formed.

    Concrete at a crack sheds stress by creep, quickly at first. Where cracking spreads with time, the highest stress
    would otherwise be that of whichever station happened to crack in the last step.
    """
    zone = np.cumsum(zeta == 0)
    highest = np.zeros(zone[-1] + 1)
    np.maximum.at(highest, zone, zeta)
    return (zeta == 0) | ~exceeds(np.minimum(highest[zone], YOUNG_ZETA), zeta)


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
    zeta: Array,
) -> SpanResult:
    """The extremes of one span, from values at all the member's stations."""
    stations = at_stations(mesh.within(bay.start, bay.end))
    x = mesh.stations.x[stations]
    of_deflection, of_sag, of_moment = _extremes(x, np.array([deflection, sag, moment])[:, stations])
    largest_deflection, deflection_at = of_deflection.largest_in_size()
    settled = np.flatnonzero(stations)[_without_young_flanks(zeta[stations])]
    widths = crack_width[stations]
    return SpanResult(
        start=bay.start,
        end=bay.end,
        cantilever=bay.cantilever,
        deflection=largest_deflection,
        deflection_at=deflection_at,
        sag=of_sag.largest_in_size()[0],
        largest_moment=of_moment.greatest,
        smallest_moment=of_moment.least,
        steel_stress=_extreme(_edge_stresses(parts, ("steel", "bars", "tendon"), stations)),
        concrete_stress=_extreme(np.minimum(_edge_stresses(parts, ("concrete", "solid"), settled), 0)),
        cracked_length=float(cracked_length[stations].sum()),
        crack_width=None if np.isnan(widths).any() else float(widths.max()),
    )
