"""The share of a prestress that a flange takes beyond its effective width.

An effective width is for bending. The axial force P of tendons and strands spreads over the whole section, so the
overhangs, which have no fibres, add a force at their own centroid:

    N = -P (EA of the overhangs / EA of the whole) max(1 - eps_crack / RELEASE_STRAIN, 0)

The stresses are then -P / A of the whole, plus those of the moment about its centroid on the effective section.
eps_crack is the strain by which a crack through the flange has opened: such a crack takes the force away.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.fibres import Fibres
from fibrebeam.elements.layout import INSIDE
from fibrebeam.elements.sections import Response, Sections
from fibrebeam.fem.stations import Stations
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import NEGLIGIBLE_AREA

RELEASE_STRAIN = 0.001  # assumed: less than any steel needs to yield, so a bending strength is the effective section's


class _Overhangs(NamedTuple):
    """What lies beyond the effective width of one part. Arrays are (station,)."""

    part: int
    group: Fibres  # that holds the rest of the part
    stiffness: Array  # EA in N
    depth: Array  # of the centroid, in mm
    nearest_fibre: Array  # of the group, to that depth


class _Prestress(NamedTuple):
    """A tendon, or a part of pretensioned bars. Arrays are (its fibre,), which is one at each of its stations."""

    group: Fibres
    fibres: Array
    stations: Array
    initial_force: Array  # in N; what the steel gains beyond it is the work of bending, and does not spread


class OverhangForce(NamedTuple):
    """The force in the overhangs of a part."""

    part: int
    depth: Array  # (station,): at which it acts, in mm
    force: Array  # (state, station): in N, tension positive
    stiffness: Array  # (state, station): d force / d strain, in N


def _overhangs(member: Member, stations: Stations, sections: Sections) -> Iterator[_Overhangs]:
    for part, entry in enumerate(member.model.parts):
        if entry.effective_width is None:
            continue
        group = next(group for group in sections.groups if part in group.layout.owners)
        layout = group.layout
        layer = member.layers.of_part[part]
        area, depth = np.zeros((2, sections.count))
        for section, alike in stations.alike.items():
            for solid in section.solids:
                if solid.part == part and solid.layer == layer:
                    whole = section.net[part]
                    beyond = whole.area - solid.shape.area
                    if beyond > NEGLIGIBLE_AREA * whole.area:
                        area[alike] = beyond
                        depth[alike] = (
                            whole.area * whole.centroid.y - solid.shape.area * solid.shape.centroid.y
                        ) / beyond
        inside = np.flatnonzero((layout.owner == part) & (layout.role == INSIDE) & (layout.layer == layer))
        distance = np.abs(layout.depth[inside] - depth[layout.station[inside]])
        by_distance = inside[np.argsort(distance, kind="stable")]
        with_part, first = np.unique(layout.station[by_distance], return_index=True)
        nearest = np.zeros(sections.count, dtype=np.intp)
        nearest[with_part] = by_distance[first]
        if area.any():
            yield _Overhangs(part, group, group.material.E * area, depth, nearest)


def _prestresses(member: Member, stations: Stations, sections: Sections) -> Iterator[_Prestress]:
    parts = member.model.parts
    for group in sections.groups:
        layout = group.layout
        for owner in layout.owners:
            fibres = np.flatnonzero(layout.owner == owner)
            at = layout.station[fibres]
            if owner >= len(parts):
                force = member.tendon_profiles[owner - len(parts)].force(stations.x[at], stations.near[at])
                yield _Prestress(group, fibres, at, force)
            elif in_bed := parts[owner].prestress:
                yield _Prestress(group, fibres, at, in_bed * layout.area[fibres])


class Flanges:
    """The overhangs of a member's flanges under its prestress. Without either, it adds nothing."""

    def __init__(self, member: Member, stations: Stations, sections: Sections) -> None:
        self.member = member
        self.sections = sections
        self._prestresses = list(_prestresses(member, stations, sections))
        self._overhangs = list(_overhangs(member, stations, sections)) if self._prestresses else []
        self._shares: dict[tuple[int, int], Array] = {}  # by part and number of the prestress: (station,)
        self._shared: set[int] = set()

    def configure(self) -> None:
        """Share each new prestress among the parts that act. A part that joins later gets none of it."""
        active = self.sections.active
        acting = [overhangs for overhangs in self._overhangs if overhangs.group in active]
        for number, prestress in enumerate(self._prestresses if self._overhangs else ()):
            if prestress.group in active and number not in self._shared:
                self._shared.add(number)
                whole = self._effective_stiffness() + sum(overhangs.stiffness for overhangs in acting)
                for overhangs in acting:
                    self._shares[overhangs.part, number] = overhangs.stiffness / np.where(whole > 0, whole, 1)

    def _effective_stiffness(self) -> Array:
        """EA in N of the fibres that resist the prestress."""
        stiffness = np.zeros(self.sections.count)
        for group in self.sections.active:
            layout = group.layout
            resists = layout.layer != self.member.layers.outer
            for prestress in self._prestresses:
                if prestress.group is group:
                    resists[prestress.fibres] = False
            stiffness += np.bincount(layout.station, group.material.E * layout.area * resists, len(stiffness))
        return stiffness

    def forces(self, response: Response) -> Iterator[OverhangForce]:
        """Those of each part that acts. They follow the losses of the prestress."""
        for overhangs in self._overhangs:
            if overhangs.group not in response.fibres:
                continue
            uncracked = np.zeros(self.sections.count)
            for number, (group, fibres, stations, initial_force) in enumerate(self._prestresses):
                if (overhangs.part, number) in self._shares and group in response.fibres:
                    tension = response.fibres[group].stress[fibres] * group.layout.area[fibres]
                    share = self._shares[overhangs.part, number][stations]
                    np.subtract.at(uncracked, stations, share * np.clip(tension, 0, initial_force))
            crack_strain, slope = _crack_strain(overhangs, response)
            kept = np.maximum(1 - crack_strain / RELEASE_STRAIN, 0)
            stiffness = -uncracked * (kept > 0) * slope / RELEASE_STRAIN
            yield OverhangForce(overhangs.part, overhangs.depth, uncracked * kept, stiffness)

    def add_to(self, response: Response) -> None:
        """Add the forces to a response that was just made, and their stiffness by the theorem of parallel axes."""
        for part, depth, force, added in self.forces(response):
            layer = self.member.layers.of_part[part]
            lever = depth - self.member.axis
            response.forces[..., layer] += force
            response.forces[..., -1] += force * lever
            EA = response.axial_stiffness[..., layer]
            centroid = response.centroid[..., layer]
            share = added / (EA + added)
            response.bending_stiffness[...] += EA * share * (lever - centroid) ** 2
            centroid += share * (lever - centroid)
            EA += added


def _crack_strain(overhangs: _Overhangs, response: Response) -> tuple[Array, Array]:
    """The strain beyond that of the stress, at the overhangs' depth; and its slope: (state, station)."""
    group = overhangs.group
    if not isinstance(group, ConcreteFibres):
        return np.zeros((group.states, 1)), np.zeros((group.states, 1))
    trial = response.fibres[group]
    strain, stress, tangent = (
        values.reshape(group.states, -1)[:, overhangs.nearest_fibre]
        for values in (trial.free_strain, trial.stress, trial.tangent)
    )
    modulus = trial.step.tension_modulus
    return np.maximum(strain - stress / modulus, 0) * (strain > 0), (1 - tangent / modulus) * (strain > 0)
