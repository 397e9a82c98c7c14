"""Generations of cracks: those that were open when a part joined, and those that form afterwards.

A part that joins a cracked length is free of stress both at the cracks and between them. A crack that forms later
therefore starts from the uncracked state, and must not inherit the opening of the earlier ones. So each generation has
a state of its own, which is the uncracked one until the generation begins. The first `zeta` that a station had when
the part joined stays with the earlier cracks, and only what it gains afterwards goes to the new ones.

Arrays are (generation, station). The first generation comes last, as its state is the one that is reported.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.layout import ConcreteGroupSpec, GroupSpec


def generations_needed(specs: Sequence[GroupSpec], stations: int) -> int:
    """0 if nothing cracks by zeta; else 1, and one more for each stage in which a part joins such concrete."""
    first_cracking = np.full(stations, np.inf)  # the stage from which each station can crack
    for spec in specs:
        if isinstance(spec, ConcreteGroupSpec) and spec.tension.law.flags.uses_zeta:
            np.minimum.at(first_cracking, spec.layout.stations, spec.during.start)
    if np.isinf(first_cracking).all():
        return 0
    joinings = np.zeros(stations, dtype=int)
    for stage in {spec.during.start for spec in specs}:
        joined = np.zeros(stations, dtype=bool)
        for spec in specs:
            joined[spec.layout.stations] |= spec.during.start == stage
        joinings += joined & (stage > first_cracking)
    return 1 + int(joinings.max())


class Generations:
    """The range of zeta that belongs to each generation of cracks.

    Attributes
    ----------
    begun : ndarray of bool, (generation, station)
    """

    def __init__(self, count: int, stations: int) -> None:
        # Row i is the zeta at which generation i ends, and row i + 1 that at which it starts.
        self._bounds = np.full((count + 1, stations), np.inf)
        self._bounds[-1] = 0
        self.begun = np.isfinite(self._bounds[1:])

    def begin(self, stations: Array, zeta: Array) -> None:
        """Start the next generation at the stations of a mask, from the zeta that they have."""
        waiting = np.count_nonzero(~self.begun, axis=0)
        stations = np.flatnonzero(stations & (waiting > 0))
        self._bounds[waiting[stations], stations] = zeta[stations]
        self.begun = np.isfinite(self._bounds[1:])

    def shares(self, zeta: Array) -> Array:
        """The part of zeta that each generation has."""
        if len(self.begun) == 1:
            return zeta[None]
        reached = np.minimum(zeta, self._bounds)
        return reached[:-1] - reached[1:]

    def of_growing(self, zeta: Array, values: Array) -> Array:
        """From values of (generation, station, ...), those of the generation that gains as zeta grows."""
        if len(self.begun) == 1:
            return values[0]
        return values[(self._bounds[1:] <= zeta).argmax(axis=0), np.arange(len(zeta))]
