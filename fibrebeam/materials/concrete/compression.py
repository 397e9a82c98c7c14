"""Stress-strain curves of concrete in compression.

Each is called with strains of zero or less, and returns the stress (negative) and the tangent in MPa. It is the
envelope only: the fibres unload and reload along its initial slope. `strain_limit` is where the concrete crushes;
beyond it the stress is held. Parameters, and the strains and stresses in the equations below, are magnitudes.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.polyline import Polyline
from fibrebeam.materials.registry import law
from fibrebeam.standards import en1992_2004
from fibrebeam.units import NOT_NEGATIVE, Number, Positive, Stress

Strain = Annotated[Number, Field(gt=0, le=0.2)]  # a magnitude; the bound catches per mille typed without the sign

# The least ratio of the initial modulus to the secant modulus at the peak (assumed). The curves for analysis need more
# than 1, which a low modulus or a great age would break.
_LEAST_PLASTICITY_NUMBER = 1.1
_TOE_STRESS = 1e-4  # of a stress block's stress, before its step: keeps an unloaded section from being singular (tuned)
_MANDER_HIGHEST_PRESSURE = 2.0  # over the strength: the formula for the gain falls again beyond about that


@law("compression", "linear", source="Hooke's law")
@dataclass
class Linear:
    """Never crushes. Creep is then linear too.

    Notes
    -----
    stress = E strain, with the material's modulus in MPa.
    """

    modulus: float

    linear = True

    def __call__(self, strain: Array) -> tuple[Array, float]:
        """Stress and tangent in MPa."""
        return self.modulus * strain, self.modulus


@law("compression", "sargin", source="Sargin 1971; EN 1992-1-1 (3.14); Model Code 2010 (5.1-26); DIN 1045-1 (62)")
@dataclass
class Sargin:
    """The curve for analysis: it leaves the origin with the tangent modulus and softens past its peak.

    Notes
    -----
    stress = fc (k eta - eta^2) / (1 + (k - 2) eta), where eta = strain / eps_c1 and k = tangent modulus eps_c1 / fc.
    eps_c1 is `peak_strain`. The curve ends at `strain_limit`, and at the latest where it has fallen to fc / 2.
    """

    concrete: ConcreteProperties
    peak_strain: Strain | None = None
    strain_limit: Strain | None = None

    def __post_init__(self) -> None:
        concrete = self.concrete
        self.initial_slope = concrete.tangent_modulus
        least_peak_strain = _LEAST_PLASTICITY_NUMBER * concrete.fc / concrete.tangent_modulus
        self.eps_c1 = max(self.peak_strain or concrete.peak_strain, least_peak_strain)
        self.k = concrete.tangent_modulus * self.eps_c1 / concrete.fc

        # The stress is fc / 2 at the roots of eta^2 - 2 mean_root eta + 1 / 2: Model Code 1990 (2.1-19).
        mean_root = (self.k / 2 + 1) / 2
        half_strength_strain = self.eps_c1 * (mean_root + (mean_root**2 - 0.5) ** 0.5)
        crushing_strain = self.strain_limit or max(concrete.crushing_strain, self.eps_c1)
        self.eps_cu1 = min(crushing_strain, half_strength_strain)
        self.strain_limit = self.eps_cu1

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa."""
        k = self.k
        fc = self.concrete.fc
        eta = np.maximum(strain, -self.eps_cu1) * (-1 / self.eps_c1)
        denominator = 1 + (k - 2) * eta
        stress = fc * eta * (eta - k) / denominator
        tangent = (k - eta * (1 + denominator)) * (fc / self.eps_c1) / (denominator * denominator)
        tangent[strain < -self.eps_cu1] = 0
        return stress, tangent


@law("compression", "parabola-rectangle", source="EN 1992-1-1 (3.17) and (3.18); DIN 1045-1 (65) and (66)")
@dataclass
class ParabolaRectangle:
    """The curve for the design of sections. Its initial slope follows from fc, not from E.

    Notes
    -----
    stress = fc (1 - (1 - strain / eps_c2)^n) up to eps_c2, and fc beyond. eps_c2 is `peak_strain` and n is `exponent`.
    """

    concrete: ConcreteProperties
    peak_strain: Strain | None = None
    strain_limit: Strain | None = None
    exponent: Positive | None = None

    def __post_init__(self) -> None:
        eps_c2, eps_cu2, n = self.concrete.parabola
        self.eps_c2 = self.peak_strain or eps_c2
        self.strain_limit = self.strain_limit or eps_cu2
        self.n = self.exponent or n
        if self.n < 1:
            raise ValueError("the exponent must be at least 1")
        self.initial_slope = self.concrete.fc * self.n / self.eps_c2
        self.pivot_strain = self.eps_c2

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa."""
        to_peak = np.maximum(1 + strain / self.eps_c2, 0)  # the share of eps_c2 that is still to go
        slope_ratio = to_peak if self.n == 2 else np.where(to_peak > 0, to_peak ** (self.n - 1), 0)
        return self.concrete.fc * (slope_ratio * to_peak - 1), self.initial_slope * slope_ratio


@law("compression", "bilinear", source="EN 1992-1-1 figure 3.4; DIN 1045-1 figure 24")
@dataclass
class Bilinear:
    """Straight up to fc, and then level. Its slope follows from fc, not from E.

    Notes
    -----
    stress = fc min(strain / eps_c3, 1), where eps_c3 is `peak_strain`.
    """

    concrete: ConcreteProperties
    peak_strain: Strain | None = None
    strain_limit: Strain | None = None

    def __post_init__(self) -> None:
        eps_c3, eps_cu3 = self.concrete.bilinear
        self.eps_c3 = self.peak_strain or eps_c3
        self.strain_limit = self.strain_limit or eps_cu3
        self.initial_slope = self.concrete.fc / self.eps_c3
        self.pivot_strain = self.eps_c3

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa."""
        stress = self.initial_slope * np.maximum(strain, -self.eps_c3)
        tangent = self.initial_slope * (strain > -self.eps_c3)
        return stress, tangent


@law("compression", "stress-block", source="EN 1992-1-1 (3.19) to (3.22); DIN 1045-1 figure 25; SIA 262")
@dataclass
class StressBlock:
    """For the strength of sections only: `stress_factor` times fc, over `depth_factor` of the compression zone.

    It is right only when the edge is at the strain limit. The block's step is spread over `ramp` of that limit, which
    leaves the force of a rectangle exact.

    Notes
    -----
    stress = eta fc where strain > (1 - lambda) eps_cu, and zero below. eta is `stress_factor`, lambda is
    `depth_factor` and eps_cu is `strain_limit`.
    """

    concrete: ConcreteProperties
    stress_factor: Annotated[Number, Field(ge=0.5, le=1)] | None = None
    depth_factor: Annotated[Number, Field(ge=0.5, le=0.95)] | None = None
    strain_limit: Strain | None = None
    ramp: Annotated[Number, Field(ge=0.001, le=1)] = 0.1

    def __post_init__(self) -> None:
        concrete = self.concrete
        _, eps_cu2, _ = concrete.parabola
        eps_c3, _ = concrete.bilinear
        stress_factor, depth_factor = concrete.block
        self.strain_limit = self.strain_limit or eps_cu2
        self.pivot_strain = eps_c3

        block_stress = (self.stress_factor or stress_factor) * concrete.fc
        step_strain = (1 - (self.depth_factor or depth_factor)) * self.strain_limit
        half_ramp = min(self.ramp * self.strain_limit / 2, step_strain)
        points = [(step_strain + half_ramp, block_stress)]
        if half_ramp < step_strain:
            toe_stress = _TOE_STRESS * block_stress * (1 - half_ramp / step_strain)
            points.insert(0, (step_strain - half_ramp, toe_stress))
        self._curve = Polyline(points)
        self.initial_slope = self._curve.steepest_slope

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa."""
        stress, tangent = self._curve(-strain)
        return -stress, tangent


def _unconfined_strength(concrete: ConcreteProperties) -> float:
    """The strength that a lateral pressure is measured against: never one with a partial factor."""
    return concrete.fc if concrete.values == "mean" else concrete.fck


@law("compression", "confined", source="EN 1992-1-1 3.1.9")
@dataclass
class Confined:
    """The parabola-rectangle of concrete under an effective lateral `pressure`, as from closed links.

    Notes
    -----
    fc grows by the gain of (3.24) and (3.25), eps_c2 by the square of that gain (3.26), and eps_cu2 by
    0.2 pressure / fck (3.27). The pressure is in MPa, positive.
    """

    concrete: ConcreteProperties
    pressure: Annotated[Stress, NOT_NEGATIVE]

    def __post_init__(self) -> None:
        concrete = self.concrete
        if concrete.dry_density is not None:
            raise ValueError("it does not hold for lightweight concrete; choose another law")
        unconfined = _unconfined_strength(concrete)
        gain = en1992_2004.confined_strength(fc=unconfined, pressure=self.pressure) / unconfined
        eps_c2, eps_cu2, _ = concrete.parabola
        self._curve = ParabolaRectangle(
            concrete=replace(concrete, fc=gain * concrete.fc),
            peak_strain=eps_c2 * gain**2,  # (3.26)
            strain_limit=eps_cu2 + 0.2 * self.pressure / unconfined,  # (3.27)
        )
        self.strain_limit = self._curve.strain_limit
        self.initial_slope = self._curve.initial_slope
        self.pivot_strain = self._curve.pivot_strain

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa."""
        return self._curve(strain)


@law("compression", "mander", source="Mander, Priestley and Park 1988; default strain limit: EN 1992-1-1 (3.27)")
@dataclass
class Mander:
    """Confined concrete for analysis: it leaves the origin with the tangent modulus and softens slowly.

    Notes
    -----
    stress = fcc r x / (r - 1 + x^r), where x = strain / eps_cc and r = Ec / (Ec - fcc / eps_cc).
    With p the lateral `pressure` (in MPa, positive) over the unconfined strength,
    fcc / fc = 2.254 sqrt(1 + 7.94 p) - 2 p - 1.254 and eps_cc = eps_c1 (1 + 5 (fcc / fc - 1)).
    """

    concrete: ConcreteProperties
    pressure: Annotated[Stress, NOT_NEGATIVE]
    strain_limit: Strain | None = None

    def __post_init__(self) -> None:
        concrete = self.concrete
        Ec = concrete.tangent_modulus
        p = min(self.pressure / _unconfined_strength(concrete), _MANDER_HIGHEST_PRESSURE)
        gain = 2.254 * (1 + 7.94 * p) ** 0.5 - 2 * p - 1.254
        self.fcc = gain * concrete.fc
        least_peak_strain = _LEAST_PLASTICITY_NUMBER * self.fcc / Ec
        self.eps_cc = max(concrete.peak_strain * (1 + 5 * (gain - 1)), least_peak_strain)
        self.r = Ec / (Ec - self.fcc / self.eps_cc)
        self.eps_cu = self.strain_limit or concrete.crushing_strain + 0.2 * p  # (3.27)
        self.strain_limit = self.eps_cu
        self.initial_slope = Ec

    def __call__(self, strain: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa."""
        r = self.r
        x = np.clip(-strain, 0, self.eps_cu) / self.eps_cc
        denominator = r - 1 + x**r
        stress = -self.fcc * r * x / denominator
        tangent = (self.fcc / self.eps_cc * r * (r - 1)) * (r - denominator) / denominator**2
        return stress, tangent * (strain >= -self.eps_cu)
