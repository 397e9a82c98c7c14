"""The planes of strain that a section can take. Each limit is a straight line in strain and curvature."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.fibres import LawFibres
from fibrebeam.materials.curves import Curve
from fibrebeam.solvers.section.planes import FibreSection

NO_LIMIT = "no strain limit"
YIELD = "first yield"
BLOCK = "stress-block"


class StrainLimit(NamedTuple):
    lever: float
    strain: float  # positive for a limit in tension
    cause: str
    part: str | None
    side: int = 0  # 1 if it does not hold in hogging, -1 if not in sagging


def _of_concrete(section: FibreSection, group: ConcreteFibres, part: str, edges: Array) -> Iterator[StrainLimit]:
    concrete = section.concrete_of(group)
    if concrete is None:
        return
    traits = Curve(group.behaviour.compression, concrete=concrete, modulus=concrete.E).traits
    if (limit := traits.strain_limit) is None:
        return
    yield from (StrainLimit(lever, -limit, "crushing", part) for lever in edges)
    if (mean := traits.pivot_strain) is not None and mean < limit:
        faces = np.array([section.top, section.bottom]) - section.member.axis
        for edge, near, far in zip(edges, faces, faces[::-1], strict=True):
            if abs(edge - near) < 1e-6:
                yield StrainLimit(
                    edge + (1 - mean / limit) * (far - edge), -mean, "crushing", part, 1 if near < far else -1
                )


def _limits(section: FibreSection, largest: float, yielding: bool) -> Iterator[StrainLimit]:
    for group in section.groups:
        owners, levers = (section.of_first(group, own) for own in (group.layout.owner, group.lever))
        inner = section.of_first(group, group.layout.layer) != section.member.layers.outer
        for owner in group.layout.owners:
            own, part = np.flatnonzero((owners == owner) & inner), section.member.owners[owner].name
            edges = np.array([levers[own].min(), levers[own].max()])
            if isinstance(group, ConcreteFibres):
                yield from _of_concrete(section, group, part, edges)
            elif isinstance(group, LawFibres):
                origin, limit = group.state.stress_free_strain[own[0]], group.curve.traits.strain_limit
                limits = [(1, limit, "rupture"), (-1, group.curve.traits.compression_limit or limit, "crushing")]
                limits += [(sign, group.curve.traits.yield_strain, YIELD) for sign in (1, -1) if yielding]
                for sign, strain, cause in limits:
                    if strain and 0 < sign * origin + strain < np.inf:
                        yield from (StrainLimit(lever, origin + sign * strain, cause, part) for lever in edges)
    for depth in (section.top, section.bottom):
        yield from (StrainLimit(depth - section.member.axis, sign * largest, NO_LIMIT, None) for sign in (-1, 1))


class StrainLimits:
    """No face is strained beyond `largest`. With `yielding`, the yield strains are limits too."""

    def __init__(self, section: FibreSection, largest: float, yielding: bool = False) -> None:
        self.all = list(_limits(section, largest, yielding))
        self._levers, self._strains = np.array([limit[:2] for limit in self.all]).T[:, :, None]
        self._sides = np.array([[limit.side] for limit in self.all])
        self._pulls = self._strains[:, 0] > 0
        self._middle, self._half = (section.top + section.bottom) / 2 - section.member.axis, section.height / 2
        self.largest_curvature = largest / self._half

    def usage(self, strain: Array, curvature: Array) -> Array:
        """The share of each limit that each plane has reached."""
        return (strain + curvature * self._levers) / self._strains * (self._sides * curvature >= 0)

    def strain_range(self, curvature: Array) -> tuple[Array, Array]:
        bounds = np.where(self._sides * curvature >= 0, self._strains - curvature * self._levers, -np.inf)
        return bounds[~self._pulls].max(axis=0), bounds[self._pulls].min(axis=0)

    def at_limit(self, angle: Array) -> tuple[Array, Array]:
        """Planes that just reach a limit: pure tension at an angle of 0, then sagging, and pure compression at pi."""
        curvature = np.sin(angle) / self._half
        strain = np.cos(angle) - curvature * self._middle
        scale = 1 / self.usage(strain, curvature).max(axis=0)
        return strain * scale, curvature * scale
