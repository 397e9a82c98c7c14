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

from fibrebeam.arrays import Array
from fibrebeam.materials.context import ConcreteProperties, Tie
from fibrebeam.materials.registry import law
from fibrebeam.standards import en1992_2004, mc2010
from fibrebeam.units import POSITIVE, Number, Size, Stiffness

SUSTAINED_STRENGTH = 0.83  # of the short-term tensile strength in bending

Share = Annotated[Number, Field(ge=0, le=1)]


@law("tension", "linear")
def uncracked(ratio: Array, sustained: Array) -> Array:
    """Never cracks."""
    return np.zeros_like(ratio)


@law("tension", "none")
def cracked(ratio: Array, sustained: Array) -> Array:
    """Cracked from the start; the cracks close in compression."""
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
        return self.beta is not None

    def onset(self, sustained: Array) -> Array | float:
        return 1.0 if self.beta is not None else 1 - (1 - SUSTAINED_STRENGTH) * sustained

    def __call__(self, ratio: Array, sustained: Array) -> Array:
        return 1 - (self.onset(sustained) ** 2 if self.beta is None else self.beta) / ratio**2


@law("tension", "softening", source="Hillerborg 1976; Bazant and Oh 1983; fracture energy: Model Code 2010 (5.1-9)")
@dataclass
class Softening:
    """Each fibre cracks at the axial fct and softens exponentially; a crack's energy is spread over `band`."""

    concrete: ConcreteProperties
    fracture_energy: Annotated[Stiffness, POSITIVE] | None = None
    band: Size = 100.0

    def fibre_stress(self, strain: Array) -> tuple[Array, Array]:
        E, fct = self.concrete.E, self.concrete.fct
        energy = self.fracture_energy or mc2010.fracture_energy(fcm=self.concrete.fcm)
        decay = max(energy / (self.band * fct) - fct / (2 * E), 0.5 * fct / E)
        softened = fct * np.exp(-np.maximum(strain - fct / E, 0) / decay)
        whole = strain <= fct / E
        return np.where(whole, E * strain, softened), np.where(whole, E, -softened / decay)


@dataclass(frozen=True)
class OpenCrack:
    """The state at a crack in each face."""

    stress: Array  # that the bars have gained
    depth: Array  # of the crack, h - x
    evenness: Array  # the lesser tensile strain of the two faces over the greater; 0 unless it is cracked through


def crack_opening(
    built: object, crack: OpenCrack, sustained: Array, tie: Tie, concrete: ConcreteProperties
) -> tuple[Array, Array]:
    """Spacing and width of cracks.

    They come from the law's own `cracks(stress, sustained)` if it has one, and otherwise from EN 1992-1-1 7.3.4.
    """
    if hasattr(built, "cracks"):
        return built.cracks(crack.stress, sustained)
    effective = np.maximum(tie.concrete_area, tie.whole_area * (crack.evenness > 0))
    ratio = np.where(tie.area > 0, tie.area / np.maximum(effective, 1e-9), np.nan)
    sizes = {"cover": np.maximum(tie.cover - tie.diameter / 2, 0), "diameter": tie.diameter}
    spacing = np.maximum(
        en1992_2004.crack_spacing(ratio=ratio, plain=tie.plain, evenness=crack.evenness, **sizes),
        en1992_2004.far_crack_spacing(crack_depth=crack.depth, bar_spacing=np.asarray(tie.spacing), **sizes),
    )
    k_t = 0.6 - 0.2 * sustained
    return spacing, spacing * en1992_2004.crack_strain(
        crack.stress, fct=concrete.fct, ratio=ratio, Es=tie.modulus, Ec=concrete.E, k_t=k_t
    )
