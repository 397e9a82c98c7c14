"""Many planes of strain in one section at once, and the forces that the member's fibres answer with."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.roots import find_roots
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.fibres import Fibres, LawFibres
from fibrebeam.fem.fibre_layout import sections_of
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.solvers.section.cut import Cut
from fibrebeam.solvers.section.elastic import Transformed

TOLERANCE = 1e-12  # the axial force left over, as an elastic strain of the whole section
LARGEST_STRAIN = 1.0


class Planes(NamedTuple):
    """The strain at the member's axis and the curvature of each plane, with its forces and tangents."""

    strain: Array
    curvature: Array
    axial: Array
    moment: Array
    axial_stiffness: Array
    centroid: Array  # the lever of the axial stiffness
    bending_stiffness: Array  # with no change of axial force
    zeta: Array

    def pick(self, chosen: Array | list[int]) -> Planes:
        return Planes(*(own[chosen] for own in self))

    def where(self, chosen: Array, other: Planes) -> Planes:
        return Planes(*(np.where(chosen, mine, theirs) for mine, theirs in zip(self, other, strict=True)))


class FibreSection:
    """All parts share one plane, as if no joint slipped, and each is loaded once, from no stress.

    A grouted tendon is a fibre with a prestrain, and an unbonded one keeps its force.
    """

    def __init__(self, cut: Cut, tension: Mapping[str, str], fineness: int, count: int) -> None:
        self.cut, self.count, self.member = cut, count, cut.variant(tension, fineness)
        self._sections = sections = sections_of(self.member, cut.stations(count))
        self._strains = np.zeros(sections.shape)
        acting = [group for group in sections.groups if cut.stage in group.during]
        tendons = [group for group in acting if group.layout.owners[0] >= len(self.member.model.parts)]
        self.unbonded = [group for group in tendons if not self._grouted(group)]
        self.groups = [group for group in acting if group not in self.unbonded]
        sections.activate(self.groups, self._strains, max(map(self._day, self.groups)))
        self._steps = {group: group.begin(self._day(group), self._day(group)) for group in self.groups}
        self.top, self.bottom = self.member.depth_range(self.member.section_at(cut.near), cut.stage)
        self.height = self.bottom - self.top
        present, outer = np.flatnonzero(sections.present[0]), self.member.layers.outer
        self._layers, self._outer = present[present != outer], outer if outer in present.tolist() else None
        self.transformed = self._transformed()
        self.tolerance = TOLERANCE * self.transformed.stiffness.axial
        self._prestress(tendons)

    def _day(self, group: Fibres) -> float:
        return self.cut.day_of(group.spec.cast) if isinstance(group, ConcreteFibres) else 0.0

    def concrete_of(self, group: Fibres) -> ConcreteProperties | None:
        """The properties of a group at the age that is meant, if it is concrete."""
        return self._steps[group].laws.concrete if isinstance(group, ConcreteFibres) else None

    def _grouted(self, group: Fibres) -> bool:
        stage = self.member.model.tendons[group.layout.owners[0] - len(self.member.model.parts)].grouted
        return stage is not None and self.member.timeline.index[stage] <= self.cut.stage

    def of_first(self, group: Fibres, values: Array) -> Array:
        """A group's values in the first plane."""
        return values[: group.count // self.count]

    def _transformed(self) -> Transformed:
        columns = []
        for group in self.groups:
            layout = group.layout
            own = [self.of_first(group, each) for each in (layout.owner, layout.role, layout.depth, layout.area)]
            concrete = self.concrete_of(group)
            modulus = np.full(len(own[0]), concrete.E if concrete else group.material.E)
            outer = self.of_first(group, layout.layer) == self._outer
            columns.append([*own, modulus, np.full(len(modulus), concrete is not None), outer])
        return Transformed(*(np.concatenate(column) for column in zip(*columns, strict=True)))

    def _prestress(self, tendons: list[Fibres]) -> None:
        """Give bonded steel its prestrain. `preload` holds the same as forces on the transformed section."""
        cut, member, elastic = self.cut, self.member, self.transformed
        parts, place = member.model.parts, (np.array([cut.x]), np.array([cut.near]))
        stress = np.array([part.prestress or 0.0 for part in parts] + [0.0] * len(member.tendon_profiles))
        self.tendon_forces = {
            own: float(member.tendon_profiles[own - len(parts)].force(*place)[0]) * (1 - cut.losses)
            for own in (group.layout.owners[0] for group in tendons)
        }
        levers = {group.layout.owners[0]: float(group.lever[0]) for group in tendons}
        self.held = np.zeros(2)  # the force and moment of the unbonded tendons
        for owner in (group.layout.owners[0] for group in self.unbonded):
            self.held += self.tendon_forces[owner] * np.array([1, levers[owner]])
        self.preload = -(1 - cut.losses) * stress[elastic.owner] * elastic.area
        for group in self.groups:
            if isinstance(group, LawFibres) and cut.losses and group.prestress.any():
                group.shift(cut.losses * group.prestress / group.material.E)
        # A tendon has its force once the section has shortened under the prestress alone.
        bonded = [group for group in self.groups if group in tendons and isinstance(group, LawFibres)]
        fibres = [int(np.argmax(elastic.owner == group.layout.owners[0])) for group in bonded]
        self.preload[fibres] = [-self.tendon_forces[group.layout.owners[0]] for group in bonded]
        untendoned = elastic.only(elastic.owner < len(parts))
        shortening = self.elastic_strains(0, 0, untendoned)[0] if bonded else np.zeros(0)
        for group, fibre in zip(bonded, fibres, strict=True):
            self.preload[fibre] += shortening[fibre] * elastic.modulus[fibre] * elastic.area[fibre]
            group.shift(
                np.full_like(group.strain_at_joining, shortening[fibre] - _strain_at(group, self.tendon_forces))
            )
        for group in self.groups:
            if isinstance(group, LawFibres):
                self._steps[group] = group.begin(0.0, 0.0)

    def elastic_strains(self, moment: float, axial: float, section: Transformed | None = None) -> tuple[Array, float]:
        """Each fibre's strain and the curvature, if the materials were linear and nothing cracked."""
        section = section or self.transformed
        stiffness, (axial, moment) = section.stiffness, np.array([axial, moment]) - self.held
        strains, curvature = section.strains(self.preload, moment + axial * (self.member.axis - stiffness.centroid))
        return strains + ~section.outer * (axial / stiffness.axial), curvature

    def _balance_outer_strip(self, curvature: Array) -> None:
        def unbalanced(strain: Array) -> tuple[Array, Array]:
            self._strains[..., self._outer] = strain
            response = self._sections.respond(self._steps, self._strains)
            return response.forces[0, :, self._outer], response.axial_stiffness[0, :, self._outer]

        ends = -curvature * (np.array([[self.top], [self.bottom]]) - self.member.axis)
        low, high = ends.min(axis=0) - 0.02, ends.max(axis=0)
        find_roots(unbalanced, low, high, self._strains[0, :, self._outer], self.tolerance)

    def _impose(self, strain: Array, curvature: Array) -> None:
        self._strains[..., self._layers] = strain[:, None]
        self._strains[..., -1] = curvature
        if self._outer is not None:
            self._balance_outer_strip(curvature)

    def respond(self, strain: Array, curvature: Array) -> Planes:
        self._impose(strain, curvature)
        response = self._sections.respond(self._steps, self._strains)
        forces, bending = response.forces[0], response.bending_stiffness[0]
        axial, moment = np.add.reduce(forces[:, :-1], axis=1) + self.held[0], forces[:, -1] + self.held[1]
        if not np.isfinite(axial @ moment):
            for group, trial in response.fibres.items():
                group.check_finite(trial)
        first, *others = self._layers
        stiffness, centroid = response.axial_stiffness[0, :, first], response.centroid[0, :, first]
        for layer in others:  # the parallel-axis theorem, on the tangents
            own, apart = response.axial_stiffness[0, :, layer], response.centroid[0, :, layer] - centroid
            share = own / (stiffness + own)
            bending, centroid = bending + stiffness * share * apart**2, centroid + share * apart
            stiffness = stiffness + own
        return Planes(strain, curvature, axial, moment, stiffness, centroid, bending, response.zeta)

    def fibres(self, plane: Planes) -> tuple[Array, Array]:
        """The strain and the stress of each fibre in the first plane, in the order of `transformed`."""
        self._impose(plane.strain, plane.curvature)
        strains = [self._sections.total_strain(group, self._strains) for group in self.groups]
        stresses = [
            group.update(self._steps[group], strain).stress for group, strain in zip(self.groups, strains, strict=True)
        ]
        return tuple(np.concatenate(list(map(self.of_first, self.groups, own))) for own in (strains, stresses))  # type: ignore[return-value]


def _strain_at(tendon: LawFibres, forces: Mapping[int, float]) -> float:
    """The strain at which a tendon has its force."""
    stress, one = forces[tendon.layout.owners[0]] / tendon.layout.area[0], np.ones(1)

    def excess(strain: Array) -> tuple[Array, Array]:
        value, tangent, _ = tendon.curve.update(strain, tendon.curve.initial_state(strain))
        return value - stress, tangent

    return float(find_roots(excess, 0 * one, LARGEST_STRAIN * one, stress / tendon.material.E * one, 1e-9)[0][0])
