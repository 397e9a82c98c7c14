"""Several bodies of concrete in one section: a crack runs from one into the next, as if they had been cast as one."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.crack_geometry import SAME_DEPTH
from fibrebeam.elements.cracks import CrackTrial
from fibrebeam.elements.layout import HOLE


class _Neighbours(NamedTuple):
    """Two bodies, and the stations that they share: as indices into those of each."""

    source: ConcreteFibres
    target: ConcreteFibres
    in_source: Array
    in_target: Array
    ahead: Array  # (2, shared station): whether cracks from the source's top and bottom head for the target


class CrackReach:
    """The bodies that lie above or below each other. Of two side by side, neither reaches the other.

    Nor does the crack of a body with no bars, such as a plain topping that has shrunk: the concrete beyond it is then
    all that holds the section together, and cracks only under its own stress.
    """

    def __init__(self, bodies: list[ConcreteFibres], stations: int) -> None:
        self._stations = stations
        self._outer = {body: np.ones((2, len(body.layout.stations)), dtype=bool) for body in bodies}
        self._pairs = []
        for source, target in itertools.permutations(bodies, 2):
            of_both = source.layout.stations, target.layout.stations
            _, in_source, in_target = np.intersect1d(*of_both, assume_unique=True, return_indices=True)
            lower_by = target.extreme_levers()[:, in_target] - source.extreme_levers()[:, in_source]
            ahead = np.array([(lower_by > SAME_DEPTH).all(axis=0), (lower_by < -SAME_DEPTH).all(axis=0)])
            self._outer[target][:, in_target] &= ~ahead
            ahead &= np.isin(of_both[0][in_source], source.layout.station[source.layout.role == HOLE])
            if ahead.any():
                self._pairs.append(_Neighbours(source, target, in_source, in_target, ahead))

    def outer_stresses(self, edge_stresses: Mapping[ConcreteFibres, Array]) -> Mapping[ConcreteFibres, Array]:
        """For each body, the stress at the top and at the bottom of all the concrete, which tell the way it bends."""
        if len(edge_stresses) < 2:
            return edge_stresses
        of_section = np.full((2, self._stations), -np.inf)
        for body, stress in edge_stresses.items():
            stations = body.layout.stations
            of_section[:, stations] = np.maximum(of_section[:, stations], np.where(self._outer[body], stress, -np.inf))
        return {body: of_section[:, body.layout.stations] for body in edge_stresses}

    def extend(self, trials: dict[ConcreteFibres, CrackTrial]) -> dict[ConcreteFibres, CrackTrial]:
        """The same trials, in which each body is also `parted` from the face that another's crack heads for."""
        for source, target, in_source, in_target, ahead in self._pairs:
            reached = ahead & trials[source].cracked[:, in_source]
            if np.count_nonzero(reached):
                parted = trials[target].parted.copy()
                parted[:, in_target] |= reached
                trials[target] = trials[target]._replace(parted=parted)
        return trials
