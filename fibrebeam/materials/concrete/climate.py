"""What the creep and shrinkage laws of a code share: the climate that they hold for, and the mix of ACI 209."""

from __future__ import annotations

from typing import Annotated, NamedTuple

from pydantic import Field

from fibrebeam.common.errors import warn
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.context import Exposure
from fibrebeam.units import Length, Percentage

# The mix, as ACI 209 describes it.
Slump = Annotated[Length, Field(ge=0, le=300)]
FineAggregate = Annotated[Percentage, Field(ge=10, le=100)]  # of all aggregate, by weight
Air = Annotated[Percentage, Field(ge=0.5, le=20)]


class Climate(NamedTuple):
    """The range of a code's laws: temperatures in degrees Celsius, and the least relative humidity in per cent."""

    name: str
    coldest: float
    warmest: float
    driest: float = 40

    def warn_outside(self, exposure: Exposure) -> None:
        """Warn if the laws are used beyond their range."""
        laws = f"{self.name} creep and shrinkage"
        if exceeds(self.driest, exposure.humidity):
            warn(f"{laws} hold for {self.driest:g} to 100 % humidity, and are used at {exposure.humidity:g} %")
        if exceeds(self.coldest, exposure.temperature) or exceeds(exposure.temperature, self.warmest):
            warn(
                f"{laws} hold for {self.coldest:g} to {self.warmest:g} °C, and are used at {exposure.temperature:g} °C"
            )


EC2_CLIMATE = Climate("EC2", coldest=-40, warmest=40)
EC2_2023_CLIMATE = Climate("EC2-2023", coldest=5, warmest=30, driest=20)
HEFT_525_CLIMATE = Climate("Heft 525", coldest=10, warmest=30)
MC2010_CLIMATE = Climate("MC2010", coldest=5, warmest=30)
ACI_CLIMATE = Climate("ACI 209", coldest=5, warmest=30)  # stated for 23 degrees; trusted as far as the Model Code is
