"""The planes of strain that a section can take. Each limit is a straight line: eps_0 + kappa z = eps_lim."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.fibres import LawFibres
from fibrebeam.materials.curves import Curve
from fibrebeam.solvers.section.planes import FibreSection, Planes

CRUSHING = "crushing"
RUPTURE = "rupture"
DEBONDING = "debonding"
YIELD = "first yield"
NO_LIMIT = "no strain limit"

AT_THE_FACE = 1e-6  # mm: an edge that is closer to a face of the section differs from it by rounding


class StrainLimit(NamedTuple):
    """The strain that may not be passed at one depth."""

    lever: float  # z, in mm below the member's axis
    strain: float  # eps_lim: positive for a limit in tension, negative in compression
    cause: str
    part: str | None
    side: int = 0  # 1 if it does not hold in hogging, -1 if not in sagging


class StrainLimits:
    """All limits of a section.

    Parameters
    ----------
    section : FibreSection
    largest : float
        No face is strained beyond this, whatever its material.
    yielding : bool
        The yield strains are limits too.

    Attributes
    ----------
    all : list of StrainLimit
    largest_curvature : float
        That with the strain `largest` at both faces, in 1/mm.
    """

    def __init__(self, section: FibreSection, largest: float, yielding: bool = False) -> None:
        self.all = [*_of_materials(section, yielding), *_of_faces(section, largest)]
        # These are (limit, 1), against planes of (plane,).
        self._levers = np.array([[limit.lever] for limit in self.all])
        self._strains = np.array([[limit.strain] for limit in self.all])
        self._sides = np.array([[limit.side] for limit in self.all])
        self._in_tension = self._strains[:, 0] > 0
        self._middle_lever = (section.top + section.bottom) / 2 - section.member.axis
        self._half_height = section.height / 2
        self.largest_curvature = largest / self._half_height

    def usage(self, strain: Array, curvature: Array) -> Array:
        """(eps_0 + kappa z) / eps_lim, as (limit, plane). It is 0 where a limit does not hold."""
        holds = self._sides * curvature >= 0
        return (strain + curvature * self._levers) / self._strains * holds

    def unlimited(self, planes: Planes) -> Array:
        """Which planes are nearer to a limit that is no material's than to any other: (plane,)."""
        usage = self.usage(planes.strain, planes.curvature)
        governing = np.argmax(~exceeds(usage.max(axis=0), usage), axis=0)  # of equals the first, a material's
        return np.array([limit.cause == NO_LIMIT for limit in self.all])[governing]

    def strain_range(self, curvature: Array) -> tuple[Array, Array]:
        """The least and the greatest eps_0 = eps_lim - kappa z that pass no limit, each (plane,)."""
        holds = self._sides * curvature >= 0  # only limits in compression have a side
        bounds = np.where(holds, self._strains - curvature * self._levers, -np.inf)
        return bounds[~self._in_tension].max(axis=0), bounds[self._in_tension].min(axis=0)

    def at_limit(self, angle: Array) -> tuple[Array, Array]:
        """eps_0 and kappa of the planes eps = cos(angle) + sin(angle) (z - z_mid) / (h / 2), scaled to the first limit.

        That is pure tension at an angle of 0, then sagging, and pure compression at pi. Negative angles give hogging.
        """
        curvature = np.sin(angle) / self._half_height
        strain = np.cos(angle) - curvature * self._middle_lever
        scale = 1 / self.usage(strain, curvature).max(axis=0)
        return strain * scale, curvature * scale


def _of_faces(section: FibreSection, largest: float) -> Iterator[StrainLimit]:
    """The bounds that close the range of planes where no material does."""
    for lever in section.face_levers:
        for strain in (-largest, largest):
            yield StrainLimit(lever=lever, strain=strain, cause=NO_LIMIT, part=None)


def _of_materials(section: FibreSection, yielding: bool) -> Iterator[StrainLimit]:
    """The limits at the upper and the lower edge of each part and bonded tendon, without the outer strip."""
    for group in section.groups:
        owners = section.in_first_plane(group, group.layout.owner)
        levers = section.in_first_plane(group, group.lever)
        inner = section.in_first_plane(group, group.layout.layer) != section.member.layers.outer
        for owner in group.layout.owners:
            part = section.member.owners[owner].name
            fibres = np.flatnonzero((owners == owner) & inner)
            edges = np.array([levers[fibres].min(), levers[fibres].max()])
            if isinstance(group, ConcreteFibres):
                yield from _of_concrete(section, group, part, edges)
            elif isinstance(group, LawFibres):
                yield from _of_law(group, group.state.stress_free_strain[fibres[0]], part, edges, yielding)


def _of_concrete(section: FibreSection, group: ConcreteFibres, part: str, edges: Array) -> Iterator[StrainLimit]:
    """-eps_cu at each edge; and -eps_c at the pivot of EN 1992-1-1 6.1 (5), (1 - eps_c / eps_cu) h from a face."""
    concrete = section.concrete_of(group)
    if concrete is None:
        return
    traits = Curve(group.behaviour.compression, concrete=concrete, modulus=concrete.E).traits
    crushing_strain = traits.strain_limit
    if crushing_strain is None:
        return
    for edge in edges:
        yield StrainLimit(lever=edge, strain=-crushing_strain, cause=CRUSHING, part=part)

    pivot_strain = traits.pivot_strain
    if pivot_strain is not None and pivot_strain < crushing_strain:
        faces = section.face_levers
        for edge, near_face, far_face in zip(edges, faces, faces[::-1], strict=True):
            if abs(edge - near_face) < AT_THE_FACE:
                pivot = edge + (1 - pivot_strain / crushing_strain) * (far_face - edge)
                side = 1 if near_face < far_face else -1
                yield StrainLimit(lever=pivot, strain=-pivot_strain, cause=CRUSHING, part=part, side=side)


def _of_law(
    group: LawFibres, stress_free_strain: float, part: str, edges: Array, yielding: bool
) -> Iterator[StrainLimit]:
    """The law's limits, counted from its stress-free strain. One that the prestrain has already passed is left out."""
    traits = group.curve.traits
    limits = [(1, traits.strain_limit, RUPTURE), (-1, traits.compression_limit or traits.strain_limit, CRUSHING)]
    limits.append((1, group.debonding_strain, DEBONDING))
    if yielding:
        limits += [(1, traits.yield_strain, YIELD), (-1, traits.yield_strain, YIELD)]
    for sign, magnitude, cause in limits:
        if magnitude and 0 < sign * stress_free_strain + magnitude < np.inf:
            for edge in edges:
                yield StrainLimit(lever=edge, strain=stress_free_strain + sign * magnitude, cause=cause, part=part)
