"""Load-slip laws of shear connectors: the force in N on one connector, at a slip in mm of zero or more.

A joint mirrors the curve for negative slip and unloads along its steepest slope. `slip_limit` is where the connector
fails. A law with `per_area = True` gives a stress, which acts on the joint's `width`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, warn
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.polyline import SlipTable
from fibrebeam.materials.registry import law
from fibrebeam.standards import en1992_2004, en1994
from fibrebeam.units import POSITIVE, Force, Length, Number, Size, Stiffness, Strength

# The curve of Ollgaard, Slutter and Fisher 1971, which they give in inches.
_INCH = 25.4
_STUD_RATE = 18 / _INCH  # 1/mm
_STUD_EXPONENT = 0.4
_STUD_RELOADING_SLOPE = 80 / _INCH  # strengths per mm
_WEAKEST_STUD = 1000  # N: less suggests a force typed in kN


@law("connector", "linear", source="linear spring", implied_by="stiffness")
@dataclass
class LinearConnector:
    """Elastic, with no strength.

    Notes
    -----
    force = `stiffness` slip, with the stiffness in N/mm.
    """

    stiffness: Annotated[Stiffness, POSITIVE]

    linear = True

    def __call__(self, slip: Array) -> tuple[Array, float]:
        """Force in N and tangent in N/mm."""
        return self.stiffness * slip, self.stiffness


@law("connector", "table", source="measured or typed values", implied_by="table")
@dataclass
class ConnectorTable(SlipTable):
    """Points of [slip, force], linear between them. The force of the last holds on, up to any `slip_limit`."""

    table: Annotated[list[tuple[Length, Force]], Field(min_length=1, max_length=10000)]
    slip_limit: Size | None = None


@law("connector", "stud", source="Ollgaard, Slutter and Fisher 1971; strength and slip capacity: EN 1994-1-1 6.6")
@dataclass
class HeadedStud:
    """force = strength (1 - exp(-0.709 slip))^0.4. It starts and unloads along the slope `stiffness`.

    `strength` defaults to the characteristic resistance; it is multiplied by `reduction` (for decking) and divided by
    `partial_factor`. The stiffness defaults to 3.15 times the result per mm, the slope of Ollgaard's reloading curve.

    Notes
    -----
    The curve is vertical at zero, so the force is the lesser of it and stiffness times slip. `diameter` and `height`
    are in mm, `fu` is in MPa, `strength` in N and `stiffness` in N/mm.
    """

    concrete: ConcreteProperties | None = None
    diameter: Size | None = None
    height: Size | None = None
    fu: Strength = 450.0
    reduction: Annotated[Number, Field(gt=0, le=1)] = 1.0
    partial_factor: Annotated[Number, Field(ge=1, le=3)] = 1.0
    strength: Annotated[Force, POSITIVE] | None = None
    stiffness: Annotated[Stiffness, POSITIVE] | None = None
    slip_limit: Size = 6.0  # that of a ductile connector, 6.6.1.1 (5)

    def __post_init__(self) -> None:
        strength = self.strength or self._characteristic_resistance()
        self.peak_force = strength * self.reduction / self.partial_factor
        if exceeds(_WEAKEST_STUD, self.peak_force):
            warn(f'a stud carries only {self.peak_force:g} N; a bare force is in newtons, so write it like "90 kN"')
        self.slope = self.stiffness or _STUD_RELOADING_SLOPE * self.peak_force
        if exceeds(self.peak_force, self.slope * self.slip_limit):
            warn(f'a stud of {self.slope:g} N/mm fails before it has its strength; write `stiffness` like "100 kN/mm"')

    def _characteristic_resistance(self) -> float:
        """The lesser of the shank's and the concrete's, in N: EN 1994-1-1 (6.18) and (6.19)."""
        diameter = self.diameter
        concrete = self.concrete
        if diameter is None:
            raise ModelError.at(("diameter",), "this key is missing; give the studs' diameter, or their `strength`")
        if concrete is None:
            raise ModelError.at(("strength",), "no concrete lies at the joint to derive the strength from; give it")
        height = self.height or 4 * diameter
        if exceeds(16, diameter) or exceeds(diameter, 25) or exceeds(3 * diameter, height):
            warn("EN 1994-1-1 gives the strength of studs of 16 to 25 mm that are at least 3 diameters high")
        elif exceeds(4 * diameter, height):
            warn("studs less than 4 diameters high are not ductile by EN 1994-1-1; check their `slip_limit`")

        Ecm = en1992_2004.Ecm(fcm=concrete.fcm)
        if concrete.dry_density is not None:
            Ecm *= en1992_2004.eta_E(dry_density=concrete.dry_density)
        shank = en1994.shank_resistance(diameter=diameter, fu=self.fu)
        bearing = en1994.bearing_resistance(diameter=diameter, height=height, fck=concrete.fck, Ecm=Ecm)
        return min(shank, bearing)

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        """Force in N and tangent in N/mm."""
        growth = np.maximum(-np.expm1(-_STUD_RATE * slip), 1e-30)  # 1 - exp(-rate slip)
        on_curve = self.peak_force * growth**_STUD_EXPONENT
        curve_slope = _STUD_EXPONENT * _STUD_RATE * on_curve * (1 - growth) / growth
        on_line = self.slope * slip
        return np.minimum(on_curve, on_line), np.where(on_line <= on_curve, self.slope, curve_slope)
