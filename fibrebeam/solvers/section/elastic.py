"""The transformed section: linear materials, uncracked (state I) or cracked (state II)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import first_greatest, without_noise
from fibrebeam.results.section import ElasticProperties, SectionProperties

NO_STIFFNESS = 1e-9  # of the uncracked EI: a cracked section with less has only rounding left


class ElasticStiffness(NamedTuple):
    """The stiffness of a linear section, about its own centroid."""

    axial: float  # EA = sum(E A), in N
    centroid: float  # the depth d_c = sum(E A d) / EA, in mm
    bending: float  # EI = sum(E A (d - d_c)^2), in N mm2


@dataclass(frozen=True, eq=False)
class Transformed:
    """The fibres of a linear section. Every array is (fibre,).

    Attributes
    ----------
    owner, role : ndarray of int
        The index of each fibre's part or tendon, and its role in `elements/layout.py`.
    depth, area, modulus : ndarray
        In mm below the model's datum, mm2 and MPa.
    concrete : ndarray of bool
        Which fibres are concrete.
    outer : ndarray of bool
        Which lie in the outer strip of a slab with two widths. It bends about its own centroid, and takes no share of
        the section's axial force.
    """

    owner: Array
    role: Array
    depth: Array
    area: Array
    modulus: Array
    concrete: Array
    outer: Array

    def only(self, kept: Array) -> Transformed:
        """With each fibre's area times `kept`, which is a mask or a share."""
        return replace(self, area=self.area * kept)

    def crept(self, creep: Array | float) -> Transformed:
        """With the effective modulus E / (1 + creep) for concrete."""
        return replace(self, modulus=self.modulus / (1 + creep * self.concrete))

    def _stiffness_of(self, in_strip: Array) -> ElasticStiffness:
        """Of the fibres in a mask; all zero if they have no area."""
        fibre_stiffness = self.area * self.modulus * in_strip
        axial = float(fibre_stiffness.sum())
        if axial <= 0:
            return ElasticStiffness(axial=0.0, centroid=0.0, bending=0.0)
        centroid = float(fibre_stiffness @ self.depth) / axial
        bending = float(fibre_stiffness @ (self.depth - centroid) ** 2)
        return ElasticStiffness(axial=axial, centroid=centroid, bending=bending)

    @cached_property
    def _strips(self) -> tuple[ElasticStiffness, ElasticStiffness]:
        """The inner strip, which is all of an ordinary section, and the outer one."""
        return self._stiffness_of(~self.outer), self._stiffness_of(self.outer)

    @property
    def stiffness(self) -> ElasticStiffness:
        """EA and the centroid of the inner strip, with EI = EI_inner + EI_outer."""
        inner, outer = self._strips
        return inner._replace(bending=inner.bending + outer.bending)

    @property
    def lever(self) -> Array:
        """z = d - d_c of each fibre, in mm below the centroid of its strip."""
        inner, outer = self._strips
        return self.depth - np.where(self.outer, outer.centroid, inner.centroid)

    def strains(self, forces: Array, moment: float = 0.0) -> tuple[Array, float]:
        """kappa = (M + sum(F z)) / EI, and eps = kappa z + sum(F) / EA with the F and EA of each fibre's strip.

        `forces` are F, (fibre,) in N, which pull at the fibres. `moment` is M in N mm, sagging positive.
        Returns eps, (fibre,), and kappa in 1/mm.
        """
        lever = self.lever
        curvature = (moment + float(forces @ lever)) / self.stiffness.bending
        strains = curvature * lever
        for strip, in_strip in zip(self._strips, (~self.outer, self.outer), strict=True):
            axial_force = forces @ in_strip
            strains = strains + in_strip * axial_force / (strip.axial or 1.0)  # an empty strip has no EA
        return strains, curvature

    def cracked(self, hogging: bool = False) -> Transformed:
        """State II in pure bending: drop the concrete beyond the centroid, until the centroid stops moving.

        A strip of plain concrete then has no stiffness.
        """
        sign = -1 if hogging else 1
        kept = np.ones(len(self.area), dtype=bool)
        for in_strip in (~self.outer, self.outer):
            is_reinforced = (self.area * ~self.concrete) @ in_strip > 0
            if not is_reinforced:
                kept &= ~in_strip
        while True:
            section = self.only(kept)
            in_tension = self.concrete & kept & (section.lever * sign > 0)
            if not in_tension.any():
                return section
            kept = kept & ~in_tension


def properties_of(uncracked: Transformed, *, top: float, bottom: float) -> SectionProperties:
    """A = EA / E_ref and I = EI / E_ref in states I and II, of a section whose faces are at these depths in mm."""
    modulus = _reference_modulus(uncracked)

    def in_state(section: Transformed) -> ElasticProperties:
        stiffness = section.stiffness
        return ElasticProperties(
            area=stiffness.axial / modulus,
            centroid=float(without_noise(np.array(stiffness.centroid), bottom - top)),
            inertia=stiffness.bending / modulus,
            axial_stiffness=stiffness.axial,
            bending_stiffness=stiffness.bending,
        )

    def when_cracked(hogging: bool) -> ElasticProperties | None:
        cracked = in_state(uncracked.cracked(hogging))
        return cracked if cracked.bending_stiffness > NO_STIFFNESS * uncracked.stiffness.bending else None

    return SectionProperties(
        modulus=modulus,
        top=top,
        bottom=bottom,
        uncracked=in_state(uncracked),
        cracked_sagging=when_cracked(hogging=False),
        cracked_hogging=when_cracked(hogging=True),
    )


def _reference_modulus(section: Transformed) -> float:
    """E_ref: that of the largest concrete part, or of the largest part if there is no concrete."""
    area = section.area * section.concrete if section.concrete.any() else section.area
    largest = first_greatest(np.bincount(section.owner, area))
    return float(section.modulus[section.owner == largest][0])
