"""A crack in one body of concrete reaches into the others of its section, as it would if they had been cast as one."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.crack_geometry import SAME_DEPTH
from fibrebeam.elements.cracks import CrackTrial


class _Neighbours(NamedTuple):
    """Two bodies, and the stations that they share: as indices into those of each."""

    source: ConcreteFibres
    target: ConcreteFibres
    in_source: Array
    in_target: Array
    near_face: Array  # (2, shared station): whether the top and the bottom of the target are turned to the source


class CrackReach:
    """The bodies that lie above or below each other.

    A body is cracked from the face that is turned to a cracked neighbour. Of two bodies side by side, neither is.
    """

    def __init__(self, bodies: list[ConcreteFibres]) -> None:
        self._pairs = []
        for source, target in itertools.permutations(bodies, 2):
            stations = source.layout.stations, target.layout.stations
            _, in_source, in_target = np.intersect1d(*stations, assume_unique=True, return_indices=True)
            lower_by = target.extreme_levers()[:, in_target] - source.extreme_levers()[:, in_source]
            near_face = np.array([(lower_by > SAME_DEPTH).all(axis=0), (lower_by < -SAME_DEPTH).all(axis=0)])
            if near_face.any():
                self._pairs.append(_Neighbours(source, target, in_source, in_target, near_face))

    def extend(self, trials: dict[ConcreteFibres, CrackTrial]) -> dict[ConcreteFibres, CrackTrial]:
        """The same trials, in which each body is also `parted` where another's crack reaches it."""
        for source, target, in_source, in_target, near_face in self._pairs:
            cracked = trials[source].cracked[:, in_source]
            trial = trials[target]
            parted = trial.parted.copy()
            running = trial.running.copy()
            parted[:, in_target] |= near_face & (cracked[0] | cracked[1])
            running[:, in_target] |= near_face & cracked
            trials[target] = trial._replace(parted=parted, running=running)
        return trials
