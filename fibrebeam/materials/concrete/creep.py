"""Creep laws: the compliance J(t, t0), the strain at age t under a unit stress that has acted since age t0.

J is in 1/MPa and positive, and ages are in days since casting. J(t0, t0) is the elastic compliance, so a creep law also
decides how the modulus ages. A law may have `nonlinear(stress_ratio)`, the factor on creep under a compressive stress
of that share of the current strength.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field, with_config
from typing_extensions import TypedDict

from fibrebeam.common.arrays import Array
from fibrebeam.materials.concrete.climate import (
    ACI_CLIMATE,
    EC2_2023_CLIMATE,
    EC2_CLIMATE,
    HEFT_525_CLIMATE,
    MC2010_CLIMATE,
    Air,
    Climate,
    FineAggregate,
    Slump,
)
from fibrebeam.materials.context import ConcreteProperties, Exposure
from fibrebeam.materials.registry import law
from fibrebeam.standards import aci209, en1992_2004, en1992_2023, mc2010
from fibrebeam.units import NOT_NEGATIVE, POSITIVE, Days, Number

_WEAKEST_FCK = 12  # MPa, of the lowest class of EN 1992-1-1: keeps stress / fck bounded in a weaker concrete


def _lightweight_factor(concrete: ConcreteProperties) -> float:
    """On the creep coefficient: EN 1992-1-1 11.3.3 (1), Model Code 2010 5.1.9.4.3 and DIN 1045-1 9.1.4 agree."""
    if concrete.dry_density is None:
        return 1.0
    eta_2 = 1.3 if concrete.fck <= 16 else 1.0
    return en1992_2004.eta_E(dry_density=concrete.dry_density) * eta_2


def _ratio_to_mean_strength(stress_ratio: Array, concrete: ConcreteProperties) -> Array:
    """Creep follows the real strength, also where the analysis works with a lowered one."""
    return stress_ratio if concrete.values == "mean" else stress_ratio * (concrete.fc / concrete.fcm)


@law("creep", "none")
def no_creep(
    t: Array, t0: Array, modulus: float, concrete: ConcreteProperties | None = None, exposure: Exposure | None = None
) -> Array:
    """Elastic only.

    Notes
    -----
    J = 1 / E(t0), in 1/MPa. Only the modulus of a concrete ages.
    """
    if concrete is None or exposure is None:
        return np.full_like(t, 1 / modulus)
    return np.zeros_like(t) + 1 / concrete.modulus(exposure.maturity(t0))


@dataclass
class _CodeCreep:
    """J = 1 / E(t0) + phi(t, t0) / (the tangent modulus at 28 days), as the European codes have it."""

    concrete: ConcreteProperties
    exposure: Exposure

    climate: ClassVar[Climate]

    def __post_init__(self) -> None:
        self.climate.warn_outside(self.exposure)
        self.reference_modulus = self.concrete.tangent_modulus

    def coefficient(self, duration: Array, age: Array) -> Array:
        """phi after so many days under load, for an age at loading that is adjusted for temperature and cement."""
        raise NotImplementedError

    def __call__(self, t: Array, t0: Array) -> Array:
        """J in 1/MPa."""
        concrete = self.concrete
        maturity = self.exposure.maturity(t0)
        adjusted_age = en1992_2004.adjusted_age(maturity, cement=concrete.cement)
        phi = self.coefficient(t - t0, adjusted_age)
        return 1 / concrete.modulus(maturity) + phi * (_lightweight_factor(concrete) / self.reference_modulus)

    def nonlinear(self, stress_ratio: Array) -> Array:
        """The factor on creep under a compressive stress of that share of fc(t): Model Code 2010 (5.1-74)."""
        return mc2010.nonlinear_creep_factor(_ratio_to_mean_strength(stress_ratio, self.concrete))


@law("creep", "EC2", source="EN 1992-1-1:2004 annex B and (3.7)")
class Ec2Creep(_CodeCreep):
    """J = 1 / Ecm(t0) + phi(t, t0) / (1.05 Ecm)."""

    climate = EC2_CLIMATE
    capped = True  # whether the factors on strength of (B.8c) are held at 1

    def coefficient(self, duration: Array, age: Array) -> Array:
        """phi = phi_0 beta_c (B.1), after so many days under load and for the adjusted age at loading."""
        fcm = self.concrete.fcm
        humidity = self.exposure.humidity
        h0 = self.exposure.notional_size
        phi_0 = en1992_2004.phi_0(age, fcm=fcm, humidity=humidity, h0=h0, capped=self.capped)
        beta_c = en1992_2004.beta_c(duration, fcm=fcm, humidity=humidity, h0=h0, capped=self.capped)
        return phi_0 * beta_c

    def nonlinear(self, stress_ratio: Array) -> Array:
        """The factor on creep under a compressive stress of that share of fc(t): (3.7), which measures it by fck."""
        concrete = self.concrete
        k_sigma = _ratio_to_mean_strength(stress_ratio, concrete) * concrete.fcm / max(concrete.fck, _WEAKEST_FCK)
        return en1992_2004.nonlinear_creep_factor(k_sigma)


@law("creep", "Heft 525", source="DAfStb Heft 525 for DIN 1045-1, after Strohbusch 2010; nonlinear: EN 1992-1-1 (3.7)")
class Heft525Creep(Ec2Creep):
    """J = 1 / Ecm(t0) + phi(t, t0) / Ec0m. phi is that of EC2, but its factors on strength may exceed 1."""

    climate = HEFT_525_CLIMATE
    capped = False


@law("creep", "MC2010", source="fib Model Code 2010, 5.1.9.4.3")
class Mc2010Creep(_CodeCreep):
    """J = 1 / Eci(t0) + (basic + drying creep coefficient) / Eci."""

    climate = MC2010_CLIMATE

    def coefficient(self, duration: Array, age: Array) -> Array:
        """phi = phi_bc + phi_dc, after so many days under load and for the adjusted age at loading."""
        fcm = self.concrete.fcm
        basic = mc2010.phi_bc(duration, age, fcm=fcm)
        drying = mc2010.phi_dc(duration, age, fcm=fcm, humidity=self.exposure.humidity, h0=self.exposure.notional_size)
        return basic + drying


@law("creep", "EC2-2023", source="EN 1992-1-1:2023, 5.1.5 and B.5")
class Ec2023Creep(Mc2010Creep):
    """J = 1 / Ecm(t0) + phi(t, t0) / (alpha_c Ecm), with the creep coefficient of the Model Code 2010."""

    climate = EC2_2023_CLIMATE

    def __post_init__(self) -> None:
        super().__post_init__()
        self.reference_modulus = en1992_2023.alpha_c(fcm=self.concrete.fcm) * self.concrete.E


@law("creep", "ACI 209", source="ACI 209R-92, for moist curing")
@dataclass
class AciCreep:
    """J = (1 + phi(t, t0)) / Ecm(t0). What is not given of the mix is taken as standard. Creep stays linear.

    Notes
    -----
    phi is the ultimate creep coefficient, times the factors of the mix, times its growth with t - t0. `slump` is in
    mm; `fine_aggregate` and `air` are in per cent.
    """

    concrete: ConcreteProperties
    exposure: Exposure
    slump: Slump | None = None
    fine_aggregate: FineAggregate | None = None
    air: Air | None = None

    def __post_init__(self) -> None:
        ACI_CLIMATE.warn_outside(self.exposure)

    def __call__(self, t: Array, t0: Array) -> Array:
        """J in 1/MPa."""
        exposure = self.exposure
        ultimate = aci209.ultimate_creep(t0, humidity=exposure.humidity, volume_to_surface=exposure.notional_size / 2)
        mix = aci209.creep_of_mix(slump=self.slump, fine_aggregate=self.fine_aggregate, air=self.air)
        phi = ultimate * mix * aci209.creep_growth(t - t0)
        return (1 + phi) / self.concrete.modulus(exposure.maturity(t0))


# One unit of a chain: its final creep coefficient, and its retardation time in days.
@with_config({"extra": "forbid"})
class KelvinUnit(TypedDict):  # noqa: D101 (a docstring would be printed in the JSON schema)
    phi: Annotated[Number, NOT_NEGATIVE]
    tau: Annotated[Days, POSITIVE]


@law("creep", "kelvin", source="Kelvin chain", implied_by="kelvin")
@dataclass
class Kelvin:
    """J = (1 + sum of phi (1 - exp(-(t - t0) / tau))) / E. It does not age."""

    modulus: float
    kelvin: Annotated[list[KelvinUnit], Field(min_length=1, max_length=50)]

    @property
    def retardation_times(self) -> list[float]:
        """The units' tau in days, in rising order and each once."""
        return sorted({unit["tau"] for unit in self.kelvin})

    def __call__(self, t: Array, t0: Array) -> Array:
        """J in 1/MPa."""
        phi = -np.sum([unit["phi"] * np.expm1((t0 - t) / unit["tau"]) for unit in self.kelvin], axis=0)
        return (1 + phi) / self.modulus


@law("creep", "table", source="measured or typed values", implied_by="table")
@dataclass
class CreepTable:
    """Points of [days under load, creep coefficient], linear between them. It does not age.

    Notes
    -----
    J = (1 + phi(t - t0)) / E. phi starts from [0, 0], and is constant after the last point.
    """

    modulus: float
    table: Annotated[list[tuple[Days, Number]], Field(min_length=1, max_length=10000)]

    def __post_init__(self) -> None:
        first_day = self.table[0][0]
        points = [(0.0, 0.0), *self.table] if first_day > 0 else self.table
        self.days, self.phi = np.array(points).T
        if first_day < 0 or self.phi[0] != 0 or (np.diff(self.days) <= 0).any() or (np.diff(self.phi) < 0).any():
            raise ValueError("the days under load must rise from 0, and the creep coefficient with them")

    def __call__(self, t: Array, t0: Array) -> Array:
        """J in 1/MPa."""
        return (1 + np.interp(t - t0, self.days, self.phi)) / self.modulus
