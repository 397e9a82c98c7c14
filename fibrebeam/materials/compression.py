"""Stress-strain curves of concrete in compression.

Each is called with strains of zero or less, and is the envelope only: the fibres unload and reload along its
initial slope. `strain_limit` is where the concrete crushes; beyond it the stress is held.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.arrays import Array
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.plasticity import through
from fibrebeam.materials.registry import law
from fibrebeam.standards import en1992_2004
from fibrebeam.units import NOT_NEGATIVE, Number, Positive, Stress

Strain = Annotated[Number, Field(gt=0, le=0.2)]  # a magnitude; the bound catches per mille typed without the sign


@law("compression", "linear", source="Hooke's law")
@dataclass
class Linear:
    """Never crushes. Creep is then linear too."""

    modulus: float

    linear = True

    def __call__(self, strain: Array) -> tuple[Array, float]:
        return self.modulus * strain, self.modulus


@law("compression", "sargin", source="Sargin 1971; EN 1992-1-1 (3.14); Model Code 2010 (5.1-26); DIN 1045-1 (62)")
@dataclass
class Sargin:
    """The curve for analysis: it leaves the origin with the tangent modulus and softens past its peak."""

    concrete: ConcreteProperties
    peak_strain: Strain | None = None
    strain_limit: Strain | None = None

    def __post_init__(self) -> None:
        concrete = self.concrete
        # The curve needs k > 1, which a low modulus or a great age would break.
        self.peak = max(self.peak_strain or concrete.peak_strain, 1.1 * concrete.fc / concrete.tangent_modulus)
        self.k = concrete.tangent_modulus * self.peak / concrete.fc
        half = (self.k / 2 + 1) / 2
        half_strength = self.peak * (half + (half**2 - 0.5) ** 0.5)  # Model Code 1990 (2.1-19)
        self.limit = min(self.strain_limit or max(concrete.crushing_strain, self.peak), half_strength)
        self.strain_limit, self.initial_slope = self.limit, concrete.tangent_modulus

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        k, fc = self.k, self.concrete.fc
        eta = np.maximum(strain, -self.limit) * (-1 / self.peak)
        below = 1 + (k - 2) * eta
        tangent = (k - eta * (1 + below)) * (fc / self.peak) / (below * below)
        tangent[strain < -self.limit] = 0
        return fc * eta * (eta - k) / below, tangent


@law("compression", "parabola-rectangle", source="EN 1992-1-1 (3.17) and (3.18); DIN 1045-1 (65) and (66)")
@dataclass
class ParabolaRectangle:
    """The curve for the design of sections. Its initial slope follows from fc, not from E."""

    concrete: ConcreteProperties
    peak_strain: Strain | None = None
    strain_limit: Strain | None = None
    exponent: Positive | None = None

    def __post_init__(self) -> None:
        peak, limit, n = self.concrete.parabola
        self.peak, self.n = self.peak_strain or peak, self.exponent or n
        self.strain_limit = self.strain_limit or limit
        if self.n < 1:
            raise ValueError("the exponent must be at least 1")
        self.initial_slope = self.concrete.fc * self.n / self.peak
        self.pivot_strain = self.peak

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        fc, rest = self.concrete.fc, np.maximum(1 + strain / self.peak, 0)
        slope = rest if self.n == 2 else np.where(rest > 0, rest ** (self.n - 1), 0)
        return fc * (slope * rest - 1), (fc * self.n / self.peak) * slope


@law("compression", "bilinear", source="EN 1992-1-1 figure 3.4; DIN 1045-1 figure 24")
@dataclass
class Bilinear:
    """Straight up to fc, and then level. Its slope follows from fc, not from E."""

    concrete: ConcreteProperties
    peak_strain: Strain | None = None
    strain_limit: Strain | None = None

    def __post_init__(self) -> None:
        knee, limit = self.concrete.bilinear
        self.peak, self.strain_limit = self.peak_strain or knee, self.strain_limit or limit
        self.initial_slope = self.concrete.fc / self.peak
        self.pivot_strain = self.peak

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        return self.initial_slope * np.maximum(strain, -self.peak), self.initial_slope * (strain > -self.peak)


@law("compression", "stress-block", source="EN 1992-1-1 (3.19) to (3.22); DIN 1045-1 figure 25; SIA 262")
@dataclass
class StressBlock:
    """For the strength of sections only: `stress_factor` times fc, over `depth_factor` of the compression zone.

    It is right only when the edge is at the strain limit. The block's step is spread over `ramp` of that limit, which
    leaves the force of a rectangle exact.
    """

    concrete: ConcreteProperties
    stress_factor: Annotated[Number, Field(ge=0.5, le=1)] | None = None
    depth_factor: Annotated[Number, Field(ge=0.5, le=0.95)] | None = None
    strain_limit: Strain | None = None
    ramp: Annotated[Number, Field(ge=0.001, le=1)] = 0.1

    def __post_init__(self) -> None:
        concrete = self.concrete
        self.strain_limit = limit = self.strain_limit or concrete.parabola[1]
        stress = (self.stress_factor or concrete.block[0]) * concrete.fc
        step = (1 - (self.depth_factor or concrete.block[1])) * limit
        half = min(self.ramp * limit / 2, step)
        # A trace of stiffness before the step keeps an unloaded section from being singular.
        toe = [(step - half, 1e-4 * stress * (1 - half / step))] if half < step else []
        self._curve, self.initial_slope = through([*toe, (step + half, stress)])
        self.pivot_strain = concrete.bilinear[0]

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        stress, tangent = self._curve(-strain)
        return -stress, tangent


def _unconfined_strength(concrete: ConcreteProperties) -> float:
    """The strength that a lateral pressure is measured against: never one with a partial factor."""
    return concrete.fc if concrete.values == "mean" else concrete.fck


@law("compression", "confined", source="EN 1992-1-1 3.1.9")
@dataclass
class Confined:
    """The parabola-rectangle of concrete under an effective lateral `pressure`, as from closed links."""

    concrete: ConcreteProperties
    pressure: Annotated[Stress, NOT_NEGATIVE]

    def __post_init__(self) -> None:
        concrete, plain = self.concrete, _unconfined_strength(self.concrete)
        if concrete.dry_density is not None:
            raise ValueError("it does not hold for lightweight concrete; choose another law")
        gain = en1992_2004.confined_strength(fc=plain, pressure=self.pressure) / plain
        self.peak = concrete.parabola[0] * gain**2  # (3.26)
        self.strain_limit = concrete.parabola[1] + 0.2 * self.pressure / plain  # (3.27)
        self._curve = ParabolaRectangle(replace(concrete, fc=gain * concrete.fc), self.peak, self.strain_limit)
        self.initial_slope = self._curve.initial_slope
        self.pivot_strain = self.peak

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        return self._curve(strain)


@law("compression", "mander", source="Mander, Priestley and Park 1988; default strain limit: EN 1992-1-1 (3.27)")
@dataclass
class Mander:
    """Confined concrete for analysis: it leaves the origin with the tangent modulus and softens slowly."""

    concrete: ConcreteProperties
    pressure: Annotated[Stress, NOT_NEGATIVE]
    strain_limit: Strain | None = None

    def __post_init__(self) -> None:
        concrete = self.concrete
        level = min(self.pressure / _unconfined_strength(concrete), 2.0)  # the formula falls again beyond that
        gain = 2.254 * (1 + 7.94 * level) ** 0.5 - 2 * level - 1.254
        self.strength, self.initial_slope = gain * concrete.fc, concrete.tangent_modulus
        self.peak = max(concrete.peak_strain * (1 + 5 * (gain - 1)), 1.1 * self.strength / self.initial_slope)
        self.r = self.initial_slope / (self.initial_slope - self.strength / self.peak)
        self.strain_limit = self.limit = self.strain_limit or concrete.crushing_strain + 0.2 * level

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        r, x = self.r, np.clip(-strain, 0, self.limit) / self.peak
        below = r - 1 + x**r
        tangent = (self.strength / self.peak * r * (r - 1)) * (r - below) / below**2
        return -self.strength * r * x / below, tangent * (strain >= -self.limit)
