"""The name, the place and the part of what ends a member."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.rounding import first_greatest
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.fibres import Fibres, LawFibres
from fibrebeam.fem.structure import Structure
from fibrebeam.solvers.event_ratios import EventRatios


class Ending(NamedTuple):
    """Why a member could go no further. `physical` is false if the iteration failed for no known cause."""

    cause: str
    x: float | None = None
    part: str | None = None
    physical: bool = True

    def __str__(self) -> str:
        preposition = "in" if self.cause.startswith("cracking") else "of"
        part = f" {preposition} '{self.part}'" if self.part else ""
        place = "" if self.x is None else f" at x = {self.x:.0f} mm"
        return self.cause + part + place


def part_at(structure: Structure, group: Fibres, station: int) -> str:
    """The name of the part of a group that has the largest committed stress at a station."""
    fibres = np.flatnonzero(group.layout.station == station)
    stress = group.at_crack(group.state.stress)[fibres]
    owner = group.layout.owner[fibres[first_greatest(np.abs(stress))]]
    return structure.member.owners[owner].name


def strain_limit_reached(structure: Structure, ratios: EventRatios) -> Ending:
    """The failure of the fibres that are nearest to their strain limit."""
    station = first_greatest(ratios.strain.ratio)
    group = structure.sections.active[ratios.strain.group[station]]
    cause = "crushing" if isinstance(group, ConcreteFibres) else "rupture"
    if isinstance(group, LawFibres) and group.debonding_strain:
        stress = group.at_crack(group.state.stress)[group.layout.station == station]
        cause = "debonding" if stress.max() >= -stress.min() else cause
    return Ending(cause, structure.mesh.stations.x[station], part_at(structure, group, station))


def limit_reached(structure: Structure, ratios: EventRatios) -> Ending:
    """The same, or that of a joint if it is nearer to its slip limit."""
    if ratios.slip.max(initial=0) > ratios.strain.ratio.max():
        number, node = np.unravel_index(first_greatest(ratios.slip), ratios.slip.shape)
        joint = structure.joints[number]
        return Ending(joint.failure, structure.mesh.nodes[node], joint.joint.name)
    return strain_limit_reached(structure, ratios)
