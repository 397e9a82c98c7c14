"""Cracks that open past the yield of their steel, or that have none: they need a length, which zeta does not give.

Where a section is no stronger cracked than uncracked, one crack opens alone, with a zeta near zero and at one station.
It could then hardly turn, and its bars would seem to break at once. So with o the opening strain at a face, and o_y
that at which the steel has yielded, the part of the opening beyond o_y counts with a further share

    lambda = (LEAST_SHARE - zeta) (o - o_y) / mean(o - o_y)

where zeta is below LEAST_SHARE. The mean is over a length of the member's depth. So many cracks that open alike have
that share of their length, and a single one has that share of the depth, on any mesh. The mean strains gain
lambda (1 - o_y / o) (e_II - e_I).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.beam import station_bounds
from fibrebeam.elements.fibres import LawFibres
from fibrebeam.elements.sections import Response, Sections

# All of these are assumed.
LEAST_SHARE = 0.5
SHORTEST_LENGTH = 200.0  # mm: the mean is over the member's depth, and at least over this
PAST_YIELD = 1.5  # times the yield strain of the steel, less its prestrain: o_y, as a face opens more than its bars
LEAST_OPENING = 0.003  # and o_y is never less


class Widening(NamedTuple):
    """What wide cracks add to the mean strains. Arrays are (station, ...)."""

    strains: Array
    added_share: Array  # lambda
    concentration: Array  # (o - o_y) / mean(o - o_y), where zeta is below LEAST_SHARE
    beyond_yield: Array  # 1 - o_y / o
    gradient: Array  # of that, by e_II - e_I


def _yield_openings(sections: Sections, tendons: list[LawFibres]) -> Array:
    """o_y at each station; infinite where there is reinforcement that never yields."""
    openings = np.full(sections.count, LEAST_OPENING)
    for group in sections.active:
        if isinstance(group, LawFibres) and group not in tendons:
            yield_strain = group.curve.traits.yield_strain or np.inf
            to_yield = yield_strain - group.at_crack(group.prestress) / group.material.E
            np.maximum.at(openings, group.layout.station, PAST_YIELD * to_yield)
    return openings


class WideCracks:
    """The faces of the concrete in one stage.

    Parameters
    ----------
    sections : Sections
    x, weights : ndarray, (station,)
        The place of each station, and the length that it stands for, in mm.
    tendons : list of LawFibres
        These hold no crack together, or are close to their yield.
    """

    def __init__(self, sections: Sections, x: Array, weights: Array, tendons: list[LawFibres]) -> None:
        self._sections = sections
        self._weights = weights
        self._bounds = station_bounds(weights)
        self._length = np.maximum(sections.height, SHORTEST_LENGTH)
        self._window = x + np.array([[-0.5], [0.5]]) * self._length
        self._yield_opening = _yield_openings(sections, tendons)
        # Each face's strain is the product of one of these with the section's strains.
        of_bodies = np.zeros((len(sections.cracking), 2, sections.count, sections.layers + 1))
        for faces, group in zip(of_bodies, sections.cracking, strict=True):
            faces[:, group.layout.stations, group.spec.layer] = 1
            faces[:, group.layout.stations, -1] = group.extreme_levers()
        self._faces = of_bodies.reshape(-1, *sections.shape[1:])

    def widening(self, response: Response, concentration: Array | None) -> Widening | None:
        """None if no crack lacks any length. A `concentration` that is given is held."""
        of_faces = np.vecdot(self._faces, response.opening)
        opening = of_faces.max(axis=0, initial=0.0)
        wide = opening > self._yield_opening
        lacking = wide & (response.zeta < LEAST_SHARE)
        if not np.count_nonzero(lacking):
            return None
        opening = np.where(wide, opening, 1.0)
        excess = np.where(wide, opening - self._yield_opening, 0.0)
        if concentration is None:
            up_to_start, up_to_end = np.interp(self._window, self._bounds, station_bounds(self._weights * excess))
            concentration = excess / np.where(wide, (up_to_end - up_to_start) / self._length, 1.0)
        concentration = concentration * lacking
        added_share = (LEAST_SHARE - response.zeta) * concentration
        beyond_yield = excess / opening
        widest_face = self._faces[of_faces.argmax(axis=0), np.arange(len(opening))]
        return Widening(
            strains=(added_share * beyond_yield)[:, None] * response.opening,
            added_share=added_share,
            concentration=concentration,
            beyond_yield=beyond_yield,
            gradient=((1 - beyond_yield) / opening)[:, None] * widest_face,
        )

    def flexibility(self, widening: Widening, response: Response, of_states: Array) -> Array:
        """What they add to the mean flexibility of `Sections.linearise`, with the concentration held."""
        of_opening = self._sections.generations.of_growing(response.zeta, of_states[1:]) - of_states[0]
        added_share = widening.added_share[:, None]
        beyond_yield = widening.beyond_yield[:, None]
        zeta_by_force = np.vecdot(response.zeta_gradient[:, None], of_states[0].mT)
        beyond_by_force = np.vecdot(widening.gradient[:, None], of_opening.mT)
        share_by_force = added_share * beyond_by_force - widening.concentration[:, None] * beyond_yield * zeta_by_force
        at_constant_share = (added_share * beyond_yield)[..., None] * of_opening
        return at_constant_share + response.opening[:, :, None] * share_by_force[:, None, :]
