"""Concrete in tension.

A tension-stiffening law gives zeta, the share of a length that deforms like the section at a crack. It is called with
`ratio`, the edge stress of the uncracked section over the tensile strength, and `sustained`, the share of that stress
that has acted for weeks (0 to 1). Both are arrays whose last two axes match those of the `tie`. Cracks form at a
ratio of 1, or at `onset(sustained)` if the law has that method; the law is never asked for a lower ratio. With
`hardens_under_load = False`, each part of the stress is held against the strength of the age at which it came on.

A law with the method `fibre_stress(strain)` works on each fibre instead, and no zeta is used.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.registry import law
from fibrebeam.standards import mc2010
from fibrebeam.units import POSITIVE, Number, Size, Stiffness

SUSTAINED_STRENGTH = 0.83  # of the short-term tensile strength in bending
_LEAST_DECAY = 0.5  # of the cracking strain (assumed): so wide a band would otherwise snap back

Share = Annotated[Number, Field(ge=0, le=1)]


@law("tension", "linear")
def uncracked(ratio: Array, sustained: Array) -> Array:
    """Never cracks.

    Notes
    -----
    zeta = 0.
    """
    return np.zeros_like(ratio)


@law("tension", "none")
def cracked(ratio: Array, sustained: Array) -> Array:
    """Cracked from the start; the cracks close in compression.

    Notes
    -----
    zeta = 1.
    """
    return np.ones_like(ratio)


@law("tension", "EC2", source="EN 1992-1-1 (7.19); strength under sustained bending: Strohbusch 2010, section 4.1")
@dataclass
class Ec2Stiffening:
    """zeta = 1 - beta / ratio^2.

    A typed beta holds at all times, and cracks form at a ratio of 1. Otherwise the tensile strength falls to 83 % as
    the stress becomes sustained, so that beta falls from 1 to 0.69, and cracks form where zeta leaves zero.
    """

    beta: Share | None = None

    @property
    def hardens_under_load(self) -> bool:
        """Whether the strength gained after loading counts, as it does with a typed beta."""
        return self.beta is not None

    def onset(self, sustained: Array) -> Array | float:
        """The ratio of stress to short-term strength at which cracks form."""
        if self.beta is not None:
            return 1.0
        return 1 - (1 - SUSTAINED_STRENGTH) * sustained

    def __call__(self, ratio: Array, sustained: Array) -> Array:
        """zeta, for a ratio at or above the onset."""
        beta = self.onset(sustained) ** 2 if self.beta is None else self.beta
        return 1 - beta / ratio**2


@law("tension", "softening", source="Hillerborg 1976; Bazant and Oh 1983; fracture energy: Model Code 2010 (5.1-9)")
@dataclass
class Softening:
    """Each fibre cracks at the axial fct and softens exponentially; a crack's energy is spread over `band`.

    Notes
    -----
    stress = E strain up to fct, and fct exp(-(strain - fct / E) / decay) beyond. The decay strain makes the area under
    the whole curve `fracture_energy` (in N/mm) over `band` (in mm).
    """

    concrete: ConcreteProperties
    fracture_energy: Annotated[Stiffness, POSITIVE] | None = None
    band: Size = 100.0

    def fibre_stress(self, strain: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa on first loading, at a strain of zero or more."""
        E = self.concrete.E
        fct = self.concrete.fct
        cracking_strain = fct / E
        energy = self.fracture_energy or mc2010.fracture_energy(fcm=self.concrete.fcm)
        decay = max(energy / (self.band * fct) - fct / (2 * E), _LEAST_DECAY * fct / E)
        softened = fct * np.exp(-np.maximum(strain - cracking_strain, 0) / decay)
        is_elastic = strain <= cracking_strain
        return np.where(is_elastic, E * strain, softened), np.where(is_elastic, E, -softened / decay)
