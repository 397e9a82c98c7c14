"""Many planes of strain in one section at once, and the forces that the member's fibres answer with."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.roots import find_roots
from fibrebeam.common.rounding import without_noise
from fibrebeam.elements.concrete import ConcreteFibres
from fibrebeam.elements.fibres import Fibres, LawFibres
from fibrebeam.elements.sections import Response
from fibrebeam.fem.fibre_layout import sections_of
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.solvers.section.cut import Cut
from fibrebeam.solvers.section.elastic import Transformed

TOLERANCE = 1e-12  # tuned: the axial force left over, as an elastic strain of the whole section
LARGEST_STRAIN = 1.0  # bounds every search, far beyond the limits of real materials
OUTER_SHORTENING = 0.02  # assumed: a shortening of the outer strip at which it is surely in compression
SMALL_STRAIN = 1e-4  # tuned: the least size of a strain, so that what `TOLERANCE` leaves is noise beside it


class Planes(NamedTuple):
    """Planes of strain eps(z) = eps_0 + kappa z, with their forces and tangents. Every array is (plane,)."""

    strain: Array  # eps_0, at the member's axis
    curvature: Array  # kappa, in 1/mm
    axial: Array  # N, in N
    moment: Array  # M, in N mm about the member's axis
    axial_stiffness: Array  # the tangent EA = dN / d eps_0, in N
    centroid: Array  # its lever z_c = ES / EA, in mm
    bending_stiffness: Array  # the tangent EI = dM / d kappa with no change of axial force, in N mm2
    zeta: Array  # the cracked share of a length with these strains in its uncracked state

    @classmethod
    def joined(cls, several: list[Planes]) -> Planes:
        """All of these planes, one after another."""
        return cls(*(np.concatenate(columns) for columns in zip(*several, strict=True)))

    def take(self, indices: Array | list[int]) -> Planes:
        """The planes at these indices."""
        return Planes(*(column[indices] for column in self))

    def where(self, mask: Array, other: Planes) -> Planes:
        """These planes where the mask holds, and the others elsewhere."""
        return Planes(*(np.where(mask, mine, theirs) for mine, theirs in zip(self, other, strict=True)))

    def strain_at_curvature(self, curvature: Array) -> Array:
        """eps_0 - z_c (kappa_new - kappa): on the tangent, the strain that keeps the axial force."""
        return self.strain - self.centroid * (curvature - self.curvature)


class FibreSection:
    """The member's fibres at one cut. All parts share a plane, as if no joint slipped, and are loaded from no stress.

    A grouted tendon is a fibre with a prestrain, and an unbonded one keeps its force.

    Parameters
    ----------
    cut : Cut
    tension, fineness
        As in `Cut.variant`.
    count : int
        The number of planes that `respond` takes at once.

    Attributes
    ----------
    groups, unbonded : list of Fibres
        The groups that strain with the section, and the tendons that do not.
    top, bottom, height : float
        The depths of the faces and their distance, in mm.
    face_levers : ndarray, (2,)
        z of the top and the bottom face, in mm.
    transformed : Transformed
        The fibres of `groups`, with linear materials.
    softens, is_plain_and_softens : bool
        Whether any concrete softens in tension; and whether nothing else that is bonded takes tension.
    tolerance : float
        The axial force that may be out of balance, in N.
    force_size : float
        A force in N beside which that is noise.
    tendon_forces : dict of int to float
        After all losses, in N, by the index of the owner.
    """

    def __init__(self, cut: Cut, tension: Mapping[str, str], fineness: int, count: int) -> None:
        self.cut = cut
        self.count = count
        self.member = cut.variant(tension, fineness)
        self._sections = sections_of(self.member, cut.stations(count))
        self._strains = np.zeros(self._sections.shape)  # (state, plane, n + 1): each layer's eps_0, and then kappa

        self._part_count = len(self.member.model.parts)  # the owners after the parts are tendons
        acting = [group for group in self._sections.groups if cut.stage in group.during]
        tendons = [group for group in acting if owner_of(group) >= self._part_count]
        self.unbonded = [group for group in tendons if not self._is_grouted(group)]
        self.groups = [group for group in acting if group not in self.unbonded]
        days = {group: self._day(group) for group in self.groups}
        self._sections.activate(self.groups, self._strains, max(days.values()))
        self._steps = {group: group.begin(day, day) for group, day in days.items()}

        laws = [group.spec.tension.law.flags if isinstance(group, ConcreteFibres) else None for group in self.groups]
        self.softens = any(law and law.softens for law in laws)
        self.is_plain_and_softens = self.softens and all(law and (law.softens or law.none) for law in laws)

        self.top, self.bottom = self.member.depth_range(self.member.section_at(cut.near), cut.stage)
        self.height = self.bottom - self.top
        self.face_levers = np.array([self.top, self.bottom]) - self.member.axis
        layers = np.flatnonzero(self._sections.present[0])
        outer = self.member.layers.outer
        self._inner_layers = layers[layers != outer]
        self._outer_layer = outer if outer in layers.tolist() else None

        self.transformed = self._transformed()
        self.tolerance = TOLERANCE * self.transformed.stiffness.axial
        self.force_size = SMALL_STRAIN * self.transformed.stiffness.axial
        self.tendon_forces = {owner_of(tendon): self._force_of(tendon) for tendon in tendons}
        self._prestress(tendons)

    def concrete_of(self, group: Fibres) -> ConcreteProperties | None:
        """The properties of a group at the age that is meant, if it is concrete."""
        return self._steps[group].laws.concrete if isinstance(group, ConcreteFibres) else None

    def in_first_plane(self, group: Fibres, values: Array) -> Array:
        """The part of a group's (plane * fibre,) that belongs to the first plane."""
        return values[: group.count // self.count]

    def _day(self, group: Fibres) -> float:
        """The day on which a group has the age that is meant. Only concrete ages."""
        return self.cut.day_of(group.spec.cast) if isinstance(group, ConcreteFibres) else 0.0

    def _is_grouted(self, tendon: Fibres) -> bool:
        stage = self.member.model.tendons[owner_of(tendon) - self._part_count].grouted
        return stage is not None and self.member.timeline.index[stage] <= self.cut.stage

    def _force_of(self, tendon: Fibres) -> float:
        """P(x) (1 - losses), with P after friction and draw-in."""
        cut = self.cut
        profile = self.member.tendon_profiles[owner_of(tendon) - self._part_count]
        at_transfer = float(profile.force(np.array([cut.x]), np.array([cut.near]))[0])
        return at_transfer * (1 - cut.losses)

    def _transformed(self) -> Transformed:
        """The fibres of one plane, group after group."""
        groups = self.groups
        layouts = [group.layout for group in groups]
        concretes = [self.concrete_of(group) for group in groups]
        moduli = [(concrete or group.material).E for group, concrete in zip(groups, concretes, strict=True)]
        fibre_counts = [group.count // self.count for group in groups]
        return Transformed(
            owner=self._joined([layout.owner for layout in layouts]),
            role=self._joined([layout.role for layout in layouts]),
            depth=self._joined([layout.depth for layout in layouts]),
            area=self._joined([layout.area for layout in layouts]),
            modulus=np.repeat(moduli, fibre_counts),
            concrete=np.repeat([concrete is not None for concrete in concretes], fibre_counts),
            outer=self._joined([layout.layer for layout in layouts]) == self._outer_layer,
        )

    def _joined(self, by_group: list[Array]) -> Array:
        """One array for each of `groups`, as (fibre,) in the first plane."""
        pairs = zip(self.groups, by_group, strict=True)
        return np.concatenate([self.in_first_plane(group, values) for group, values in pairs])

    def _prestress(self, tendons: list[Fibres]) -> None:
        """Give bonded steel its prestrain, and the linear section the same as forces at its fibres."""
        self._unbonded_forces = np.zeros(2)  # N = sum(P) and M = sum(P z)
        for tendon in self.unbonded:
            self._unbonded_forces += self.tendon_forces[owner_of(tendon)] * np.array([1, float(tendon.lever[0])])

        losses = self.cut.losses
        fibres = self.transformed
        bed_stress = [part.prestress or 0.0 for part in self.member.model.parts]
        bed_stress += [0.0] * len(self.member.tendon_profiles)
        self._prestress_forces = -(1 - losses) * np.array(bed_stress)[fibres.owner] * fibres.area  # (fibre,)

        steels = [group for group in self.groups if isinstance(group, LawFibres)]
        for steel in steels:
            if losses and steel.prestress.any():
                steel.shift(losses * steel.prestress / steel.material.E)
        grouted = [steel for steel in steels if steel in tendons]
        if grouted:
            self._bond(grouted)
        for steel in steels:
            self._steps[steel] = steel.begin(0.0, 0.0)

    def _bond(self, tendons: list[LawFibres]) -> None:
        """A tendon has its force P once the parts have the strain eps_c of the prestress alone, and is bonded there."""
        fibres = self.transformed
        indices = [int(np.argmax(fibres.owner == owner_of(tendon))) for tendon in tendons]
        self._prestress_forces[indices] = [-self.tendon_forces[owner_of(tendon)] for tendon in tendons]
        parts_alone = fibres.only(fibres.owner < self._part_count)
        strains, _ = self.elastic_strains(moment=0.0, axial=0.0, section=parts_alone)
        for tendon, fibre in zip(tendons, indices, strict=True):
            self._prestress_forces[fibre] += strains[fibre] * fibres.modulus[fibre] * fibres.area[fibre]
            stress = self.tendon_forces[owner_of(tendon)] / tendon.layout.area[0]
            (prestrain,) = tendon.curve.strain_at(np.array([stress]), modulus=tendon.material.E, largest=LARGEST_STRAIN)
            stress_free_strain = strains[fibre] - prestrain  # eps_c - eps_p
            tendon.shift(np.full_like(tendon.strain_at_joining, stress_free_strain))

    def elastic_strains(self, moment: float, axial: float, section: Transformed | None = None) -> tuple[Array, float]:
        """eps, (fibre,), and kappa in 1/mm with the prestress, if the materials were linear and nothing cracked.

        `moment` is in N mm about the member's axis, and `axial` in N. They act on `section`, by default `transformed`.
        """
        section = section or self.transformed
        stiffness = section.stiffness
        bonded_axial = axial - self._unbonded_forces[0]
        bonded_moment = moment - self._unbonded_forces[1]
        about_centroid = bonded_moment + bonded_axial * (self.member.axis - stiffness.centroid)
        strains, curvature = section.strains(self._prestress_forces, about_centroid)
        axial_strain = bonded_axial / stiffness.axial
        return strains + ~section.outer * axial_strain, curvature

    def respond(self, strain: Array, curvature: Array) -> Planes:
        """N = sum(sigma A) and M = sum(sigma A z), with their tangents, at eps_0 and kappa of shape (plane,)."""
        self._impose(strain, curvature)
        response = self._sections.respond(self._steps, self._strains)
        forces = response.forces[0]  # (plane, n + 1): each layer's axial force, and then the moment
        axial = np.add.reduce(forces[:, :-1], axis=1) + self._unbonded_forces[0]
        moment = forces[:, -1] + self._unbonded_forces[1]
        if not np.isfinite(axial @ moment):
            for group, trial in response.fibres.items():
                group.check_finite(trial)
        axial_stiffness, centroid, bending_stiffness = self._tangents(response)
        return Planes(
            strain=strain,
            curvature=curvature,
            axial=axial,
            moment=moment,
            axial_stiffness=axial_stiffness,
            centroid=centroid,
            bending_stiffness=bending_stiffness,
            zeta=response.zeta,
        )

    def strain_size(self, planes: Planes) -> Array:
        """The larger strain at a face, but at least `SMALL_STRAIN`: (plane,)."""
        at_faces = planes.strain + planes.curvature * self.face_levers[:, None]
        return np.maximum(np.abs(at_faces).max(axis=0), SMALL_STRAIN)

    def cleaned(self, planes: Planes) -> Planes:
        """The planes with exact zeros where a strain, a curvature or a force is only noise."""
        strain_size = self.strain_size(planes)
        return planes._replace(
            strain=without_noise(planes.strain, strain_size),
            curvature=without_noise(planes.curvature, strain_size / self.height),
            axial=without_noise(planes.axial, self.force_size),
            moment=without_noise(planes.moment, self.force_size * self.height),
        )

    def strains_and_stresses(self, plane: Planes) -> tuple[Array, Array]:
        """eps without any prestrain, and sigma in MPa, in the first plane: (fibre,), in the order of `transformed`."""
        self._impose(plane.strain, plane.curvature)
        strains = [self._sections.total_strain(group, self._strains) for group in self.groups]
        stresses = [
            group.update(self._steps[group], strain).stress for group, strain in zip(self.groups, strains, strict=True)
        ]
        strain_size = self.strain_size(plane)[0]
        stress_size = self.transformed.modulus * strain_size
        return without_noise(self._joined(strains), strain_size), without_noise(self._joined(stresses), stress_size)

    def _tangents(self, response: Response) -> tuple[Array, Array, Array]:
        """EA, z_c and EI of the layers as one: each adds EA_1 EA_2 / (EA_1 + EA_2) a^2 to EI, at a distance a."""
        first, *others = self._inner_layers
        axial = response.axial_stiffness[0, :, first]
        centroid = response.centroid[0, :, first]
        bending = response.bending_stiffness[0]
        for layer in others:
            layer_axial = response.axial_stiffness[0, :, layer]
            distance = response.centroid[0, :, layer] - centroid
            share = layer_axial / (axial + layer_axial)
            bending = bending + axial * share * distance**2
            centroid = centroid + share * distance
            axial = axial + layer_axial
        return axial, centroid, bending

    def _impose(self, strain: Array, curvature: Array) -> None:
        """Give every layer but the outer strip the same plane."""
        self._strains[..., self._inner_layers] = strain[:, None]
        self._strains[..., -1] = curvature
        if self._outer_layer is not None:
            self._balance_outer_strip(self._outer_layer, curvature)

    def _balance_outer_strip(self, layer: int, curvature: Array) -> None:
        """Give the outer strip the eps_0 at which it has no axial force."""

        def axial_force(strain: Array) -> tuple[Array, Array]:
            self._strains[..., layer] = strain
            response = self._sections.respond(self._steps, self._strains)
            return response.forces[0, :, layer], response.axial_stiffness[0, :, layer]

        neutral_at_faces = -curvature * self.face_levers[:, None]  # (2, plane): the eps_0 that leave a face unstrained
        low = neutral_at_faces.min(axis=0) - OUTER_SHORTENING
        high = neutral_at_faces.max(axis=0)
        find_roots(axial_force, low, high, guess=self._strains[0, :, layer], tolerance=self.tolerance)


def owner_of(group: Fibres) -> int:
    """The index in `Member.owners` of a group's first owner. A tendon's group has no other."""
    return group.layout.owners[0]
