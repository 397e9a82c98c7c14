"""Shrinkage laws: the free strain at an age in days, negative for shortening.

The functions of `standards` give shortening as positive, and each law here turns the sign as it returns.
A law may list `corners`, the ages at which its curve has a kink, so that time steps end there.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn
from fibrebeam.materials.concrete.climate import (
    ACI_CLIMATE,
    EC2_2023_CLIMATE,
    HEFT_525_CLIMATE,
    MC2010_CLIMATE,
    Air,
    FineAggregate,
    Slump,
)
from fibrebeam.materials.context import ConcreteProperties, Exposure
from fibrebeam.materials.registry import law
from fibrebeam.standards import aci209, en1992_2004, en1992_2023, mc2010
from fibrebeam.units import Days, Density, Number


@law("shrinkage", "none")
def no_shrinkage(age: Array) -> Array:
    """No shrinkage."""
    return np.zeros_like(age)


def _lightweight_factor(concrete: ConcreteProperties) -> float:
    """eta_3 of EN 1992-1-1 11.3.3 (2), Model Code 2010 5.1.9.4.4 and DIN 1045-1 9.1.4."""
    if concrete.dry_density is None:
        return 1.0
    return 1.5 if concrete.fck <= 16 else 1.2


def _days_of_drying(age: Array, exposure: Exposure) -> Array:
    return np.maximum(age - exposure.cured, 0)


def _drying(formula: Callable[..., Array], age: Array, concrete: ConcreteProperties, exposure: Exposure) -> Array:
    """Drying shrinkage by a code's `formula`, shortening positive."""
    days = _days_of_drying(age, exposure)
    return formula(
        days, fcm=concrete.fcm, humidity=exposure.humidity, h0=exposure.notional_size, cement=concrete.cement
    )


def _basic_and_drying(
    drying_formula: Callable[..., Array], age: Array, concrete: ConcreteProperties, exposure: Exposure
) -> Array:
    """eta_3 (eps_cbs + eps_cds) with the basic shrinkage of the Model Code 2010, shortening positive."""
    basic = mc2010.eps_cbs(age, fcm=concrete.fcm, cement=concrete.cement)
    drying = _drying(drying_formula, age, concrete, exposure)
    return _lightweight_factor(concrete) * (basic + drying)


@law("shrinkage", "EC2", source="EN 1992-1-1:2004, 3.1.4 (6) and annex B.2")
def ec2_shrinkage(age: Array, concrete: ConcreteProperties, exposure: Exposure) -> Array:
    """Autogenous shrinkage from casting, and drying shrinkage from the end of curing.

    Notes
    -----
    strain = -(eps_ca + eta_3 eps_cd), where eta_3 is 1 but for lightweight concrete.
    """
    drying = _lightweight_factor(concrete) * _drying(en1992_2004.eps_cd, age, concrete, exposure)
    autogenous = en1992_2004.eps_ca(age, fck=concrete.fck)
    return -(autogenous + drying)


@law("shrinkage", "MC2010", source="fib Model Code 2010, 5.1.9.4.4")
def mc2010_shrinkage(age: Array, concrete: ConcreteProperties, exposure: Exposure) -> Array:
    """Basic shrinkage from casting, and drying shrinkage from the end of curing.

    Notes
    -----
    strain = -eta_3 (eps_cbs + eps_cds), where eta_3 is 1 but for lightweight concrete.
    """
    MC2010_CLIMATE.warn_outside(exposure)
    return -_basic_and_drying(mc2010.eps_cds, age, concrete, exposure)


@law("shrinkage", "Heft 525", source="DAfStb Heft 525 for DIN 1045-1, after Strohbusch 2010")
def heft525_shrinkage(age: Array, concrete: ConcreteProperties, exposure: Exposure) -> Array:
    """The formulas that the Model Code 2010 has too."""
    HEFT_525_CLIMATE.warn_outside(exposure)
    return -_basic_and_drying(mc2010.eps_cds, age, concrete, exposure)


@law("shrinkage", "EC2-2023", source="EN 1992-1-1:2023, B.6")
def ec2_2023_shrinkage(age: Array, concrete: ConcreteProperties, exposure: Exposure) -> Array:
    """Basic shrinkage from casting, and drying towards the humidity of the air from the end of curing.

    Notes
    -----
    strain = -eta_3 (eps_cbs + eps_cds), as in the Model Code 2010 but for the effect of humidity on eps_cds.
    """
    EC2_2023_CLIMATE.warn_outside(exposure)
    return -_basic_and_drying(en1992_2023.eps_cds, age, concrete, exposure)


@law("shrinkage", "ACI 209", source="ACI 209R-92, for moist curing")
def aci_shrinkage(
    age: Array,
    exposure: Exposure,
    slump: Slump | None = None,
    fine_aggregate: FineAggregate | None = None,
    cement_content: Annotated[Density, Field(ge=100, le=1000)] | None = None,
    air: Air | None = None,
) -> Array:
    """All shrinkage starts at the end of curing. What is not given of the mix is taken as standard.

    Notes
    -----
    strain = -(ultimate shrinkage) (its growth with the days of drying). `slump` is in mm and `cement_content` in
    kg/m3; `fine_aggregate` and `air` are in per cent.
    """
    ACI_CLIMATE.warn_outside(exposure)
    mix = aci209.shrinkage_of_mix(slump=slump, fine_aggregate=fine_aggregate, cement_content=cement_content, air=air)
    ultimate = aci209.ultimate_shrinkage(
        cured=exposure.cured, humidity=exposure.humidity, volume_to_surface=exposure.notional_size / 2, mix=mix
    )
    return -ultimate * aci209.shrinkage_growth(_days_of_drying(age, exposure))


@law("shrinkage", "table", source="measured or typed values", implied_by="table")
@dataclass
class ShrinkageTable:
    """Points of [age, strain], linear between them and constant outside them."""

    table: Annotated[list[tuple[Days, Number]], Field(min_length=1, max_length=2000)]

    def __post_init__(self) -> None:
        self.corners, self.strains = np.array(self.table).T
        if (np.diff(self.corners) <= 0).any():
            raise ValueError("the ages must rise from each point to the next")
        if np.abs(self.strains).max() > 0.01:
            raise ValueError('a strain is beyond 1 %; write it like -0.0005 or "-0.5 ‰"')
        if self.strains[-1] > self.strains[0]:
            warn("the shrinkage table ends in swelling; shrinkage strain is negative")

    def __call__(self, age: Array) -> Array:
        """The free strain at an age in days."""
        return np.interp(age, self.corners, self.strains)
