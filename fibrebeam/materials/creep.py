"""Creep laws: the compliance J(t, t0), the strain at age t under a unit stress that has acted since age t0.

J(t0, t0) is the elastic compliance, so a creep law also decides how the modulus ages. A law may have
`nonlinear(stress_ratio)`, the factor on creep under a compressive stress of that share of the current strength.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field, with_config
from typing_extensions import TypedDict

from fibrebeam.arrays import Array
from fibrebeam.errors import warn
from fibrebeam.materials.context import ConcreteProperties, Exposure
from fibrebeam.materials.registry import law
from fibrebeam.standards import aci209, en1992_2004, en1992_2023, mc2010
from fibrebeam.units import NOT_NEGATIVE, POSITIVE, Days, Length, Number, Percentage

# The mix, as ACI 209 describes it.
Slump = Annotated[Length, Field(ge=0, le=300)]
FineAggregate = Annotated[Percentage, Field(ge=10, le=100)]  # of all aggregate, by weight
Air = Annotated[Percentage, Field(ge=0.5, le=20)]
ACI_TEMPERATURES = (5, 30)  # it is stated for 23 degrees, and is trusted as far as the Model Code is


def warn_outside_climate(name: str, exposure: Exposure, temperatures: tuple[float, float], driest: float = 40) -> None:
    if exposure.humidity < driest:
        warn(
            f"{name} creep and shrinkage hold for {driest:g} to 100 % humidity, and are used at {exposure.humidity:g} %"
        )
    if not temperatures[0] <= exposure.temperature <= temperatures[1]:
        warn(
            f"{name} creep and shrinkage hold for {temperatures[0]:g} to {temperatures[1]:g} °C, "
            f"and are used at {exposure.temperature:g} °C"
        )


def _lightweight_factor(concrete: ConcreteProperties) -> float:
    """On the creep coefficient: EN 1992-1-1 11.3.3 (1), Model Code 2010 5.1.9.4.3 and DIN 1045-1 9.1.4 agree."""
    if concrete.dry_density is None:
        return 1.0
    return en1992_2004.eta_E(dry_density=concrete.dry_density) * (1.3 if concrete.fck <= 16 else 1.0)


def _of_mean_strength(stress_ratio: Array, concrete: ConcreteProperties) -> Array:
    """Creep follows the real strength, also where the analysis works with a lowered one."""
    return stress_ratio if concrete.values == "mean" else stress_ratio * (concrete.fc / concrete.fcm)


@law("creep", "none")
def no_creep(
    t: Array, t0: Array, modulus: float, concrete: ConcreteProperties | None = None, exposure: Exposure | None = None
) -> Array:
    """Elastic only."""
    if concrete is None or exposure is None:
        return np.full_like(t, 1 / modulus)
    return np.zeros_like(t) + 1 / concrete.modulus(exposure.maturity(t0))


@dataclass
class _CodeCreep:
    """J = 1 / E(t0) + phi(t, t0) / (the tangent modulus at 28 days), as the European codes have it."""

    concrete: ConcreteProperties
    exposure: Exposure

    climate: ClassVar[tuple[str, tuple[float, float], float]]  # the law's name, its temperatures and its least humidity

    def __post_init__(self) -> None:
        warn_outside_climate(self.climate[0], self.exposure, *self.climate[1:])
        self.reference_modulus = self.concrete.tangent_modulus

    def coefficient(self, duration: Array, age: Array) -> Array:
        """phi after a time under load, for the adjusted age at loading."""
        raise NotImplementedError

    def __call__(self, t: Array, t0: Array) -> Array:
        concrete, mature = self.concrete, self.exposure.maturity(t0)
        phi = self.coefficient(t - t0, en1992_2004.adjusted_age(mature, cement=concrete.cement))
        return 1 / concrete.modulus(mature) + phi * (_lightweight_factor(concrete) / self.reference_modulus)

    def nonlinear(self, stress_ratio: Array) -> Array:
        return mc2010.nonlinear_creep_factor(_of_mean_strength(stress_ratio, self.concrete))


@law("creep", "EC2", source="EN 1992-1-1:2004 annex B and (3.7)")
class Ec2Creep(_CodeCreep):
    """J = 1 / Ecm(t0) + phi(t, t0) / (1.05 Ecm)."""

    climate = ("EC2", (-40, 40), 40)
    capped = True

    def coefficient(self, duration: Array, age: Array) -> Array:
        fcm, humidity, h0 = self.concrete.fcm, self.exposure.humidity, self.exposure.notional_size
        phi_0 = en1992_2004.phi_0(age, fcm=fcm, humidity=humidity, h0=h0, capped=self.capped)
        return phi_0 * en1992_2004.beta_c(duration, fcm=fcm, humidity=humidity, h0=h0, capped=self.capped)

    def nonlinear(self, stress_ratio: Array) -> Array:
        concrete = self.concrete
        k_sigma = _of_mean_strength(stress_ratio, concrete) * concrete.fcm / max(concrete.fck, 12)
        return en1992_2004.nonlinear_creep_factor(k_sigma)


@law("creep", "Heft 525", source="DAfStb Heft 525 for DIN 1045-1, after Strohbusch 2010; nonlinear: EN 1992-1-1 (3.7)")
class Heft525Creep(Ec2Creep):
    """J = 1 / Ecm(t0) + phi(t, t0) / Ec0m. phi is that of EC2, but its factors on strength may exceed 1."""

    climate = ("Heft 525", (10, 30), 40)
    capped = False


@law("creep", "MC2010", source="fib Model Code 2010, 5.1.9.4.3")
class Mc2010Creep(_CodeCreep):
    """J = 1 / Eci(t0) + (basic + drying creep coefficient) / Eci."""

    climate = ("MC2010", (5, 30), 40)

    def coefficient(self, duration: Array, age: Array) -> Array:
        fcm, humidity, h0 = self.concrete.fcm, self.exposure.humidity, self.exposure.notional_size
        return mc2010.phi_bc(duration, age, fcm=fcm) + mc2010.phi_dc(duration, age, fcm=fcm, humidity=humidity, h0=h0)


@law("creep", "EC2-2023", source="EN 1992-1-1:2023, 5.1.5 and B.5")
class Ec2023Creep(Mc2010Creep):
    """J = 1 / Ecm(t0) + phi(t, t0) / (alpha_c Ecm), with the creep coefficient of the Model Code 2010."""

    climate = ("EC2-2023", (5, 30), 20)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.reference_modulus = en1992_2023.alpha_c(fcm=self.concrete.fcm) * self.concrete.E


@law("creep", "ACI 209", source="ACI 209R-92, for moist curing")
@dataclass
class AciCreep:
    """J = (1 + phi(t, t0)) / Ecm(t0). What is not given of the mix is taken as standard. Creep stays linear."""

    concrete: ConcreteProperties
    exposure: Exposure
    slump: Slump | None = None
    fine_aggregate: FineAggregate | None = None
    air: Air | None = None

    def __post_init__(self) -> None:
        warn_outside_climate("ACI 209", self.exposure, ACI_TEMPERATURES)

    def __call__(self, t: Array, t0: Array) -> Array:
        exposure = self.exposure
        phi = aci209.ultimate_creep(t0, humidity=exposure.humidity, volume_to_surface=exposure.notional_size / 2)
        phi = phi * aci209.creep_of_mix(slump=self.slump, fine_aggregate=self.fine_aggregate, air=self.air)
        return (1 + phi * aci209.creep_growth(t - t0)) / self.concrete.modulus(exposure.maturity(t0))


@with_config({"extra": "forbid"})
class KelvinUnit(TypedDict):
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
        return sorted({unit["tau"] for unit in self.kelvin})

    def __call__(self, t: Array, t0: Array) -> Array:
        return (1 - np.sum([unit["phi"] * np.expm1((t0 - t) / unit["tau"]) for unit in self.kelvin], 0)) / self.modulus


@law("creep", "table", source="measured or typed values", implied_by="table")
@dataclass
class CreepTable:
    """Points of [days under load, creep coefficient], linear between them. It does not age."""

    modulus: float
    table: Annotated[list[tuple[Days, Number]], Field(min_length=1, max_length=10000)]

    def __post_init__(self) -> None:
        days, phi = np.array(self.table).T
        if days[0] > 0:
            days, phi = np.r_[0, days], np.r_[0, phi]
        if days[0] < 0 or phi[0] != 0 or (np.diff(days) <= 0).any() or (np.diff(phi) < 0).any():
            raise ValueError("the days under load must rise from 0, and the creep coefficient with them")
        self.days, self.phi = days, phi

    def __call__(self, t: Array, t0: Array) -> Array:
        return (1 + np.interp(t - t0, self.days, self.phi)) / self.modulus
