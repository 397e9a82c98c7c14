"""Plastic hinges: their length, which the mesh must not decide, and their rotation."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import first_greatest
from fibrebeam.elements.beam import lengths_within, station_bounds
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.structure import Structure

# All of these are assumed.
HINGE_LENGTH = 1.0  # of the member's depth
HINGE_FROM = 0.6  # of a strain limit
MOST_STRAINED = 1.001  # a hinge's section has no neighbour that is strained more than this times as much
LEADING = 0.9  # sections with this share of its strain share the hinge, as any of them may take the lead
LEAST_TO_COME = 0.005  # of the limit: the strain that is taken as still to come, even at the limit
SHORTFALL = 0.03  # of its rotation: a hinge that lacks more is not yet let to reach its limit
LEAST_EXTRA, MOST_EXTRA = 0.01, 50  # of the hinge's length: bounds on the weight that a section gains


def _elastic_flexibility(trial: Trial) -> Array:
    """The mean curvature for a unit moment, at constant zeta."""
    return trial.response.mean_of(1 / np.abs(trial.response.bending_stiffness))


class Hinges:
    """Past `HINGE_FROM`, the most strained section stands for a hinge as long as the member is deep.

    Its weight w in the element's integral is raised so that, when it reaches its limit, the mean curvature over that
    length is its own. The strength is then the section's own, and the rotation does not depend on the mesh.

    Attributes
    ----------
    weights : ndarray, (station,)
        For the next step, in mm.
    added_rotation : ndarray, (station,)
        The rotation that raised weights have added so far, also in earlier stages.
    plastic_rotation : ndarray, (station,)
        Along this path.
    """

    def __init__(self, structure: Structure, trial: Trial, added_rotation: Array) -> None:
        self._x = structure.mesh.stations.x
        self._length = HINGE_LENGTH * structure.sections.height
        self._natural_weights = structure.beams.weights
        self._bounds = station_bounds(self._natural_weights)
        self._flexibility_before_yield = _elastic_flexibility(trial)
        self.weights = self._natural_weights
        self.added_rotation = added_rotation
        self.plastic_rotation = np.zeros(len(self._x))

    def record(self, before: Trial, now: Trial, yielding: Array) -> None:
        """Take in a step that was committed, at whose end these stations are `yielding`."""
        self._curvature = now.response.mean_curvature
        self._curvature_rise = self._curvature - before.response.mean_curvature
        self._own_curvature = now.strains_by_zeta[:, -1]
        self._own_curvature_rise = self._own_curvature - before.strains_by_zeta[:, -1]
        self.added_rotation = self.added_rotation + (self.weights - self._natural_weights) * self._curvature_rise
        moment_rise = now.response.forces[-1, :, -1] - before.response.forces[-1, :, -1]
        plastic_curvature = self._curvature_rise - self._flexibility_before_yield * moment_rise
        self.plastic_rotation = self.plastic_rotation + self.weights * plastic_curvature * yielding
        self._flexibility_before_yield = np.where(yielding, self._flexibility_before_yield, _elastic_flexibility(now))

    def falls_short(self, trial: Trial, strain_ratio: Array) -> bool:
        """Whether a trial leaves its hinge short of a part of its rotation."""
        station = first_greatest(strain_ratio)
        window = lengths_within(self._bounds, self._x[station], self._length[station] / 2)
        extra_weights = (self.weights - self._natural_weights)[window > 0]
        if not extra_weights.any():
            return False
        curvature = trial.response.mean_curvature
        added = self.added_rotation[window > 0].sum() + extra_weights @ (curvature - self._curvature)[window > 0]
        due = window.sum() * trial.strains_by_zeta[station, -1]
        return bool((due - window @ curvature - added) * due > SHORTFALL * due**2)

    def reweigh(self, strain_ratio: Array, rise: Array) -> bool:
        """Set the weights for the next step, from the strain ratios and their last rise. True if they have changed."""
        before = self.weights
        self.weights = self._natural_weights
        candidates = np.where((strain_ratio >= HINGE_FROM) & (rise > 0), strain_ratio, 0)
        while candidates.any():
            station = first_greatest(candidates)
            candidates[np.abs(self._x - self._x[station]) <= self._length[station]] = 0
            extra = self._extra_weights(station, strain_ratio, rise[station])
            if extra is not None:
                self.weights = self.weights + extra
        return self.weights is not before

    def _extra_weights(self, station: int, strain_ratio: Array, rise: float) -> Array | None:
        """For a hinge at a station, with all curvatures going on as in the last step; None if it needs none."""
        window = lengths_within(self._bounds, self._x[station], self._length[station] / 2)
        inside = window > 0
        length = window.sum()
        at_hinge = strain_ratio[station]
        bends_further = self._curvature_rise[station] * self._curvature[station] > 0
        if strain_ratio[inside].max() > at_hinge * MOST_STRAINED or not bends_further:
            return None
        steps_to_come = max(1 - at_hinge, LEAST_TO_COME) / rise
        curvature_to_come = self._curvature_rise * steps_to_come
        own_at_limit = self._own_curvature[station] + self._own_curvature_rise[station] * steps_to_come
        at_limit = self._curvature + curvature_to_come
        missing_rotation = length * own_at_limit - window @ at_limit - self.added_rotation[inside].sum()
        leading = inside & (strain_ratio > LEADING * at_hinge) & (curvature_to_come * curvature_to_come[station] > 0)
        extra = min(missing_rotation / curvature_to_come[leading].sum(), MOST_EXTRA * length)
        return extra * leading if extra > LEAST_EXTRA * length else None
