"""The transformed section: linear materials, whole or cracked."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array


class Stiffness(NamedTuple):
    axial: float
    centroid: float  # a depth
    bending: float


@dataclass(frozen=True, eq=False)
class Transformed:
    """Arrays over the fibres. The `outer` strip of a slab with two widths bends, but takes no axial force."""

    owner: Array
    role: Array
    depth: Array
    area: Array
    modulus: Array
    concrete: Array
    outer: Array

    def only(self, kept: Array) -> Transformed:
        return replace(self, area=self.area * kept)

    def crept(self, creep: Array | float) -> Transformed:
        """With the effective modulus E / (1 + creep) for concrete."""
        return replace(self, modulus=self.modulus / (1 + creep * self.concrete))

    def _strip(self, chosen: Array) -> Stiffness:
        weights = self.area * self.modulus * chosen
        if (axial := float(weights.sum())) <= 0:
            return Stiffness(0.0, 0.0, 0.0)
        centroid = float(weights @ self.depth) / axial
        return Stiffness(axial, centroid, float(weights @ (self.depth - centroid) ** 2))

    @cached_property
    def _strips(self) -> tuple[Stiffness, Stiffness]:
        return self._strip(~self.outer), self._strip(self.outer)

    @property
    def stiffness(self) -> Stiffness:
        inner, outer = self._strips
        return inner._replace(bending=inner.bending + outer.bending)

    @property
    def lever(self) -> Array:
        """Of each fibre, below the centroid of its strip."""
        return self.depth - np.where(self.outer, self._strips[1].centroid, self._strips[0].centroid)

    def strains(self, forces: Array, moment: float = 0.0) -> tuple[Array, float]:
        """The strain of each fibre and the curvature, under forces that pull at the fibres and a pure moment."""
        curvature = (moment + float(forces @ self.lever)) / self.stiffness.bending
        strains = curvature * self.lever
        for strip, chosen in zip(self._strips, (~self.outer, self.outer), strict=True):
            strains = strains + chosen * (forces @ chosen) / (strip.axial or 1.0)
        return strains, curvature

    def cracked(self, hogging: bool = False) -> Transformed:
        """Without the concrete in tension under pure bending. A strip of plain concrete then has no stiffness."""
        kept = np.ones(len(self.area), dtype=bool)
        for strip in (~self.outer, self.outer):
            if not (self.area * ~self.concrete) @ strip > 0:
                kept &= ~strip
        while True:
            section = self.only(kept)
            pulled = self.concrete & kept & (section.lever * (-1 if hogging else 1) > 0)
            if not pulled.any():
                return section
            kept = kept & ~pulled
