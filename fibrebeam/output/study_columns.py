"""The units and names in which a study's columns are shown."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from fibrebeam.common.wording import number, printable
from fibrebeam.output.shown_units import power_of_ten
from fibrebeam.studies.study import Study

READING_VALUES = ("measured", "before", "fitted", "low", "high")  # the keys of a calibration's table that are values
_MOST_DECIMALS = 8
_METRES = (1e-3, "m")
_UNITS = {  # for each kind of quantity, the factor from bare units, and the unit that it gives
    "length": (1.0, "mm"),
    "area": (1.0, "mm²"),
    "force": (1e-3, "kN"),
    "line load": (1.0, "kN/m"),
    "stiffness": (1e-3, "kN/mm"),
    "moment": (1e-6, "kNm"),
    "rotational stiffness": (1e-6, "kNm/rad"),
    "stress": (1.0, "MPa"),
    "bond stiffness": (1.0, "MPa/mm"),
    "time": (1.0, "days"),
    "percentage": (1.0, "%"),
    "quantity per length": (1e6, "1/km"),
    "temperature": (1.0, "°C"),
    "temperature change": (1.0, "K"),
    "thermal expansion": (1.0, "1/K"),
    "density": (1.0, "kg/m³"),
}


class Column(NamedTuple):
    """How an input or an output of a study is shown.

    Attributes
    ----------
    key : str
        Its key in the rows of `study.table()`.
    name : str
        The short name that a reader sees.
    scale : float
        The factor from bare units to `unit`.
    unit : str
        Empty for a text or a plain number.
    """

    key: str
    name: str
    scale: float = 1.0
    unit: str = ""

    @property
    def label(self) -> str:
        """The name, and in brackets any unit."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def exact(self, value: Any) -> str:
        """A value that the user gave, to six digits."""
        if value is None:
            return "-"
        if isinstance(value, str):
            return printable(value)
        return f"{value * self.scale:.6g}"

    def rounded(self, values: Iterable[float | None]) -> list[str]:
        """Computed values, all with the same decimals. Infinity stands for failed samples.

        The largest gets three digits, or four if another is smaller by two powers of ten.
        """
        scaled = [math.nan if value is None else value * self.scale for value in values]
        powers = [power_of_ten(abs(value)) for value in scaled if value and math.isfinite(value)] or [1]
        digits = 4 if max(powers) - min(powers) >= 2 else 3
        decimals = min(max(digits - 1 - max(powers), 0), _MOST_DECIMALS)
        return ["failed" if math.isinf(value) else number(value, decimals) for value in scaled]


def column(study: Study, key: str) -> Column:
    """The column of an input or an output. Lengths along the member are in metres."""
    first_step = key.partition(".")[0]
    is_span = first_step.partition("[")[0] == "spans" and key in study.inputs
    if is_span or "cracked_length" in key:
        scale, unit = _METRES
    else:
        scale, unit = _UNITS.get(study.kinds.get(key) or "", (1.0, ""))
    return Column(key=key, name=printable(_short_name(key)), scale=scale, unit=unit)


def _short_name(key: str) -> str:
    """A path without its table and its shape: parts.slab.rectangle.height is slab.height."""
    table, *steps = key.split(".")
    if len(steps) < 2 or table not in ("parts", "materials", "probes") or "+" in key:
        return key
    if table == "parts" and len(steps) > 2:
        del steps[1]
    return ".".join(steps)
