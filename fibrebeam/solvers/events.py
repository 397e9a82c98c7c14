"""The record of a path: its load-deflection curve, and its events, each placed between two points of that curve."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import TIE, first_greatest, without_noise
from fibrebeam.elements.sections import LargestRatio
from fibrebeam.fem.equations import Trial
from fibrebeam.fem.recovery import deflections
from fibrebeam.fem.sizes import Sizes
from fibrebeam.fem.structure import Structure
from fibrebeam.results import Event, Failure, PlasticHinge
from fibrebeam.solvers.endings import Ending, part_at
from fibrebeam.solvers.event_ratios import EventRatios

HINGE_STIFFNESS = 0.25  # assumed: a section that has yielded is a hinge below this share of its stiffness before
NEAR_HINGE = 2  # tuned: times the member's height
_TINY = 1e-12  # keeps a quotient of ratios finite


class _Event(NamedTuple):
    when: float  # counted in points of the curve
    kind: str
    x: float | None
    part: str | None


def _later(event: _Event, other: _Event) -> int:
    """1, -1, or 0 for events at the same time, which stay in the order in which they were noted."""
    return int(event.when > other.when + TIE) - int(event.when < other.when - TIE)


def zones(marked: Array) -> list[slice]:
    """The unbroken runs of marked stations."""
    padded = np.concatenate([[False], marked, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return [slice(start, end) for start, end in edges.reshape(-1, 2).tolist()]


class PathRecord:
    """All that happens along a path, from its first trial on.

    Attributes
    ----------
    cracked : bool
        Whether the member has cracked anywhere.
    yielded : ndarray of bool, (station,)
    """

    def __init__(self, structure: Structure, trial: Trial, ratios: EventRatios) -> None:
        self.structure = structure
        self.x = structure.mesh.stations.x
        self.cracked = bool(trial.response.zeta.any() or ratios.cracking.ratio.max() > 1)
        self.yielded = ratios.yielding.ratio > 1
        self._hinged = np.zeros(len(self.x), dtype=bool)
        self._stiffness_before_yield = trial.response.bending_stiffness[-1]
        self._events: list[_Event] = []
        # At each point of the curve:
        self._factors: list[float] = []
        self._nodal_deflections: list[Array] = []
        self._curvatures: list[Array] = []
        # At its last two points:
        self._ratios: list[EventRatios] = []
        self._moments: list[Array] = []
        self._add_point(trial, ratios)

    def _add_point(self, trial: Trial, ratios: EventRatios) -> None:
        self._factors.append(trial.iterate.factor)
        self._nodal_deflections.append(trial.iterate.unknowns[self.structure.band.deflection])
        self._curvatures.append(trial.response.mean_curvature)
        self._ratios = [*self._ratios[-1:], ratios]
        self._moments = [*self._moments[-1:], trial.response.forces[-1, :, -1]]

    def _share_at_crossing(self, known: list[Array], now: Array, factor: float) -> Array:
        """How far into the new step each station's ratio passed 1; infinite where it has not.

        `known` has the ratios at the last points. As the event itself speeds a ratio up, its earlier rate counts too.
        """
        last = known[-1]
        share = (1 - last) / np.maximum(now - last, _TINY)
        if len(known) > 1 and factor > self._factors[-1] > self._factors[-2]:
            rate = (last - known[-2]) / (self._factors[-1] - self._factors[-2])
            rise = rate * (factor - self._factors[-1])
            share = np.maximum(share, np.where(rise > 0, (1 - last) / np.maximum(rise, _TINY), 0))
        return np.where(now > 1, np.clip(share, 0, 1), np.inf)

    def _share_at_knee(self, trial: Trial) -> Array:
        """How far into the new step each station's moment would, at its earlier rate, have come to where it is."""
        if len(self._factors) < 2:
            return np.ones(len(self.x))
        earlier, last = self._moments
        earlier_rate = (last - earlier) / (self._factors[-1] - self._factors[-2])
        rate = (trial.response.forces[-1, :, -1] - last) / (trial.iterate.factor - self._factors[-1])
        return np.clip(np.nan_to_num(rate / earlier_rate, nan=1), 0, 1)

    def _note_first(self, kind: str, share: Array, ratio: LargestRatio, zone: slice = slice(0, None)) -> None:
        """Note an event at the station of a zone with the least share of the new step; of those, the most strained."""
        earliest = share[zone] <= share[zone].min() + TIE
        station = zone.start + first_greatest(np.where(earliest, ratio.ratio[zone], -np.inf))
        when = len(self._factors) - 1 + share[station]
        group = self.structure.sections.active[ratio.group[station]]
        self._events.append(_Event(when, kind, self.x[station], part_at(self.structure, group, station)))

    def add(self, trial: Trial, ratios: EventRatios) -> None:
        """Take in a step that was committed."""
        if not self.cracked and ratios.cracking.ratio.max() > 1:
            self.cracked = True
            known = [point.cracking.ratio for point in self._ratios]
            share = self._share_at_crossing(known, ratios.cracking.ratio, trial.iterate.factor)
            self._note_first("first crack", share, ratios.cracking)
        if ratios.yielding.ratio.max() > 1:
            self._note_yielding(trial, ratios.yielding)
        stiffness = trial.response.bending_stiffness[-1]
        self._stiffness_before_yield = np.where(self.yielded, self._stiffness_before_yield, stiffness)
        self._add_point(trial, ratios)

    def _note_yielding(self, trial: Trial, yielding: LargestRatio) -> None:
        """The first yield, and one hinge for each yielded zone."""
        known = [point.yielding.ratio for point in self._ratios]
        share = self._share_at_crossing(known, yielding.ratio, trial.iterate.factor)
        if not self.yielded.any():
            self._note_first("first yield", share, yielding)
        yields = yielding.ratio > 1
        self.yielded = self.yielded | yields
        hinged = yields & (trial.response.bending_stiffness[-1] < HINGE_STIFFNESS * self._stiffness_before_yield)
        for zone in zones(self.yielded):
            if hinged[zone].any() and not self._hinged[zone].any():
                share_at_hinge = np.where(known[-1] > 1, self._share_at_knee(trial), share)
                self._note_first("hinge", np.where(hinged, share_at_hinge, np.inf), yielding, zone)
        self._hinged |= hinged

    def near_hinges(self) -> Array:
        """Which stations lie near one that has yielded."""
        places = self.x[self.yielded]
        distance = NEAR_HINGE * self.structure.height
        return np.searchsorted(places, self.x + distance) > np.searchsorted(places, self.x - distance)

    def failure(self, ending: Ending, plastic_rotation: Array, sizes: Sizes) -> Failure:
        """The path as a result, given the plastic rotation of each station at the peak."""
        structure = self.structure
        factors = np.array(self._factors)
        points = np.arange(len(factors))
        peak = int(factors.argmax())
        shapes = deflections(structure, np.array(self._nodal_deflections), np.array(self._curvatures))
        shapes = without_noise(shapes, sizes.deflection)
        growth = np.abs(shapes[peak] - shapes[0])
        station = first_greatest(growth)
        deflection = shapes[:, station]

        end = _Event(points[-1], ending.cause, ending.x, ending.part)
        in_order = sorted([*self._events, _Event(peak, "peak", None, None), end], key=functools.cmp_to_key(_later))
        events = [
            Event(
                kind=event.kind,
                x=None if event.x is None else float(event.x),
                part=event.part,
                load_factor=float(np.interp(event.when, points, factors)),
                deflection=float(np.interp(event.when, points, deflection)),
            )
            for event in in_order
        ]
        plastic_curvature = np.abs(plastic_rotation / structure.beams.weights)
        hinges = [
            PlasticHinge(
                float(self.x[zone][first_greatest(plastic_curvature[zone])]), float(plastic_rotation[zone].sum())
            )
            for zone in zones(self.yielded)
            if plastic_rotation[zone].any()
        ]
        return Failure(
            stage=structure.member.timeline.stages[structure.stage].name,
            cause=ending.cause,
            peak=float(factors[peak]),
            x=float(self.x[station]),
            load_factor=factors,
            deflection=deflection,
            events=events,
            hinges=hinges,
        )
