"""Loads as nodal forces P, and as the forces s_p that they cause in the sections of simply supported elements."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES, at_stations, element_of
from fibrebeam.fem.band import Band
from fibrebeam.fem.mesh import Mesh
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import CrossSection
from fibrebeam.model.schema.entries import Load
from fibrebeam.units import GRAVITY

CUBIC_METRES_IN_A_CUBIC_MM = 1e-9


class LoadVector(NamedTuple):
    """All that drives the member. A stage goes from one such vector to another in a straight line.

    Attributes
    ----------
    nodal : ndarray, (unknown,)
        Forces P in N and N mm; or, for an unknown that is held, its value.
    sections : ndarray, (station, n + 1)
        Section forces s_p on top of the elements' own: from line loads, and from tendons.
    line : ndarray, (element, 2)
        The line load at both ends of each element, in N/mm, downward positive.
    levels : ndarray, (spring,)
        The displacement at which each prop, and each spring of a support, is free of force.
    heat : ndarray, (station, 2)
        The change of temperature at the axis in K, and its gradient in K/mm. Empty if the model has no such load.
    """

    nodal: Array
    sections: Array
    line: Array
    levels: Array
    heat: Array

    def plus(self, other: LoadVector, factor: float) -> LoadVector:
        """This vector plus a factor times another."""
        return LoadVector(
            nodal=self.nodal + factor * other.nodal,
            sections=self.sections + factor * other.sections,
            line=self.line + factor * other.line,
            levels=self.levels + factor * other.levels if self.levels.size else self.levels,
            heat=self.heat + factor * other.heat if self.heat.size else self.heat,
        )


def line_moments(line: Array, lengths: Array) -> Array:
    """The moment in the middle of each simply supported element, (p_start + p_end) L^2 / 16, in N mm."""
    return line.sum(axis=1) * lengths**2 / 16


def line_shears(line: Array, lengths: Array) -> Array:
    """The shear force at the stations of each simply supported element, in N: (element, 3).

    It is (2 p_start + p_end) L / 6 at the start, (p_end - p_start) L / 24 in the middle, and -(p_start + 2 p_end) L / 6
    at the end.
    """
    return line @ np.array([[8.0, -1.0, -4.0], [4.0, 1.0, -8.0]]) * lengths[:, None] / 24


def _weighs(member: Member, index: int, stage: int, day: float) -> bool:
    """A later part weighs from its casting day, so a wet topping does before it carries."""
    part = member.model.parts[index]
    during = member.timeline.during(part)
    return stage in during or (stage < during.start and part.cast is not None and day >= part.cast)


def self_weight(member: Member, section: CrossSection, stage: int, day: float) -> float:
    """In N/mm. Concrete's density includes its bars, unless their own material has a typed density."""

    def density(part: int) -> float:
        return (member.material_of(part).density or 0) if _weighs(member, part, stage, day) else 0

    mass = 0.0
    for part, outline in section.net.items():
        shape = member.model.parts[part].shape
        assert shape is not None
        mass += density(part) * (outline.area + shape.extra_area())
    for bar in section.bars:
        counted_apart = bar.host is None or "density" in member.material_of(bar.part).typed
        if counted_apart and _weighs(member, bar.part, stage, day):
            displaced = density(bar.host.part) if bar.host else 0
            mass += (density(bar.part) - displaced) * bar.area
    return mass * GRAVITY * CUBIC_METRES_IN_A_CUBIC_MM


def _heat(member: Member, mesh: Mesh, load: Load) -> Array:
    """Linear over the height that the member has when the load starts, or when it is built."""
    assert load.temperature is not None
    heat = np.zeros((len(mesh.stations.x), 2))
    for section, stations in mesh.stations.alike.items():
        first_built = min(member.timeline.during(member.model.parts[part]).start for part in section.gross)
        top, bottom = member.depth_range(section, max(member.timeline.during(load).start, first_built))
        gradient = (load.temperature.bottom - load.temperature.top) / (bottom - top)
        at_axis = load.temperature.top + gradient * (member.axis - top)
        heat[stations] = at_axis, gradient
    return heat * at_stations(mesh.within(*member.extent(load)))[:, None]


def _line_load(member: Member, mesh: Mesh, load: Load, stage: int, day: float) -> Array:
    """At both ends of each element."""
    extent = member.extent(load)
    ends = np.array([mesh.nodes[:-1], mesh.nodes[1:]]).T
    uniform = load.uniform or 0
    line = np.array(np.interp(ends, extent, load.linear or (uniform, uniform)))
    if load.self_weight:
        for section, stations in mesh.stations.alike.items():
            is_built = member.is_built(section, stage)  # until then, its formwork carries it
            line[element_of(stations)] = self_weight(member, section, stage, day) if is_built else 0
    return line * mesh.within(*extent)[:, None]


def load_vector(member: Member, mesh: Mesh, band: Band, loads: Iterable[Load], stage: int, day: float) -> LoadVector:
    """The vector of some loads on a day of a stage, with nothing held and no springs. Settlements add nothing here."""
    stations = len(mesh.stations.x)
    heated = any(load.temperature for load in member.model.loads)
    nodal = np.zeros(band.size)
    line = np.zeros((len(mesh.lengths), 2))
    heat = np.zeros((stations if heated else 0, 2))
    for load in loads:
        if load.at is not None:
            node = mesh.node(load.at)
            nodal[band.deflection[node]] += load.point or 0
            nodal[band.rotation[node]] += load.moment or 0
            nodal[band.displacement[node, 0]] += load.axial or 0
        elif load.temperature is not None:
            heat += _heat(member, mesh, load)
        else:
            line += _line_load(member, mesh, load, stage, day)
    shears = line_shears(line, mesh.lengths)
    nodal[band.deflection[:-1]] += shears[:, 0]
    nodal[band.deflection[1:]] -= shears[:, -1]
    sections = np.zeros((stations, member.layers.count + 1))
    sections[MIDDLES, -1] = line_moments(line, mesh.lengths)
    return LoadVector(nodal, sections, line, np.zeros(0), heat)
