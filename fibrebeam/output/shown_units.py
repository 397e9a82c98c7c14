"""The units and digits in which measured quantities are shown."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.rounding import NOISE
from fibrebeam.common.wording import number
from fibrebeam.model.schema.measured import AXES, QUANTITIES

_MOST_DECIMALS = 6
_SHOWN_UNITS = {
    "length": (1.0, "mm"),
    "force": (1e-3, "kN"),
    "moment": (1e-6, "kNm"),
    "stress": (1.0, "MPa"),
    "quantity per length": (1e6, "1/km"),
}


def value_unit(quantity: str) -> tuple[float, str]:
    """The factor from bare units to those in which a measured quantity is shown, and their name."""
    ratio_unit = (1e3, "mrad" if quantity == "rotation" else "mm/m")
    return _SHOWN_UNITS.get(QUANTITIES[quantity], ratio_unit)


def axis_unit(against: str) -> tuple[float, str]:
    """The same for what the readings were taken against. Days, stages and load factors have no unit."""
    return _SHOWN_UNITS.get(AXES[against] or "", (1.0, ""))


def power_of_ten(size: float) -> int:
    """That of the first digit of a positive number. One that only rounding keeps below 100 has that of 100."""
    return math.floor(math.log10(size) + NOISE)


def figure(value: float | None, digits: int = 4) -> str:
    """With so many significant digits, and no exponent; a dash for what is no finite number."""
    if value is None or not np.isfinite(value):
        return "-"
    value = round(value, _MOST_DECIMALS)  # what is left of a zero shows as one
    power = power_of_ten(abs(value) or 1)
    decimals = min(max(digits - 1 - power, 0), _MOST_DECIMALS)
    return number(value, decimals)
