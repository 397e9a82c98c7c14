"""Load-slip laws of shear connectors: the force on one connector at a slip of zero or more.

A joint mirrors the curve for negative slip and unloads along its steepest slope. `slip_limit` is where the connector
fails. A law with `per_area = True` gives a stress, which acts on the joint's `width`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from fibrebeam.arrays import Array
from fibrebeam.errors import ModelError, warn
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.registry import law
from fibrebeam.reading import one_of
from fibrebeam.standards import en1992_2004, en1994
from fibrebeam.units import (
    NOT_NEGATIVE,
    POSITIVE,
    BondStiffness,
    Force,
    Length,
    Number,
    Size,
    Stiffness,
    Strength,
    Stress,
)

INCH = 25.4


class Polyline:
    """Straight lines from the origin through points, and level after the last."""

    def __init__(self, points: list[tuple[float, float]]) -> None:
        self.x, self.y = np.array(points if points[0][0] == 0 else [(0.0, 0.0), *points]).T
        if len(self.x) < 2 or self.y[0] != 0 or (np.diff(self.x) <= 0).any() or self.y.max() <= 0 or self.y.min() < 0:
            raise ValueError("the table must rise from [0, 0], with slips in increasing order and no negative value")
        self.slopes = np.append(np.diff(self.y) / np.diff(self.x), 0.0)

    def __call__(self, x: Array) -> tuple[Array, Array]:
        return np.interp(x, self.x, self.y), self.slopes[np.maximum(np.searchsorted(self.x, x, "right") - 1, 0)]


@law("connector", "linear", source="linear spring", implied_by="stiffness")
@dataclass
class LinearConnector:
    """Elastic, with no strength."""

    stiffness: Annotated[Stiffness, POSITIVE]

    linear = True

    def __call__(self, slip: Array) -> tuple[Array, float]:
        return self.stiffness * slip, self.stiffness


class Tabled:
    """What the laws share that are a table of slips."""

    table: list[tuple[float, float]]

    def __post_init__(self) -> None:
        self.line = Polyline(self.table)
        self.slip_range = float(self.line.x[-1])

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        return self.line(slip)


@law("connector", "table", source="measured or typed values", implied_by="table")
@dataclass
class ConnectorTable(Tabled):
    """Points of [slip, force], linear between them. The force of the last holds on, up to any `slip_limit`."""

    table: Annotated[list[tuple[Length, Force]], Field(min_length=1, max_length=10000)]
    slip_limit: Size | None = None


@law("connector", "stud", source="Ollgaard, Slutter and Fisher 1971; strength and slip capacity: EN 1994-1-1 6.6")
@dataclass
class HeadedStud:
    """force = strength (1 - exp(-0.709 slip))^0.4. It starts and unloads along the slope `stiffness`.

    `strength` defaults to the characteristic resistance; it is multiplied by `reduction` (for decking) and divided by
    `partial_factor`. The stiffness defaults to 3.15 times the result per mm, the slope of Ollgaard's reloading curve.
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
        self.peak = (self.strength or self._resistance()) * self.reduction / self.partial_factor
        if self.peak < 1000:
            warn(f'a stud carries only {self.peak:g} N; a bare force is in newtons, so write it like "90 kN"')
        self.slope = self.stiffness or 80 / INCH * self.peak
        if self.slope * self.slip_limit < self.peak:
            warn(f'a stud of {self.slope:g} N/mm fails before it has its strength; write `stiffness` like "100 kN/mm"')

    def _resistance(self) -> float:
        diameter, concrete = self.diameter, self.concrete
        if diameter is None:
            raise ModelError.at(("diameter",), "this key is missing; give the studs' diameter, or their `strength`")
        if concrete is None:
            raise ModelError.at(("strength",), "no concrete lies at the joint to derive the strength from; give it")
        height = self.height or 4 * diameter
        if not 16 <= diameter <= 25 or height < 3 * diameter:
            warn("EN 1994-1-1 gives the strength of studs of 16 to 25 mm that are at least 3 diameters high")
        elif height < 4 * diameter:
            warn("studs less than 4 diameters high are not ductile by EN 1994-1-1; check their `slip_limit`")
        Ecm = en1992_2004.Ecm(fcm=concrete.fcm) * ((concrete.dry_density or 2200) / 2200) ** 2
        return min(
            en1994.shank_resistance(diameter=diameter, fu=self.fu),
            en1994.bearing_resistance(diameter=diameter, height=height, fck=concrete.fck, Ecm=Ecm),
        )

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        rate = 18 / INCH
        grown = np.maximum(-np.expm1(-rate * slip), 1e-30)
        curve, line = self.peak * grown**0.4, self.slope * slip
        return np.minimum(curve, line), np.where(line <= curve, self.slope, 0.4 * rate * curve * (1 - grown) / grown)


class _Surface(NamedTuple):
    adhesion: float  # c
    friction: float  # mu
    strut: float  # nu, of DIN 1045-1 table 13; for a very smooth joint, that of a smooth one


_SURFACES = {  # EN 1992-1-1 6.2.5 (2)
    "very smooth": _Surface(0.025, 0.5, 0.2),
    "smooth": _Surface(0.2, 0.6, 0.2),
    "rough": _Surface(0.4, 0.7, 0.5),
    "indented": _Surface(0.5, 0.9, 0.7),
}
ADHESION_SLIP = 0.05  # mm, at which the adhesion breaks
CLAMPING_SLIP = 0.5  # mm, at which the steel across the joint has yielded
TIGHT_RATIO = 0.0005  # with so much steel across it, a joint stays tight enough to keep its interlock


@law("connector", "interface", source="strength: EN 1992-1-1 (6.25) or DIN 1045-1 (84) to (86); slips: assumed")
@dataclass
class Interface:
    """Concrete cast against concrete: adhesion, friction under `pressure`, and the `ratio` of steel across the joint.

    The codes give the strength only, here with the fct and fc that the analysis uses. The slips are assumed:
    adhesion and friction are reached at 0.05 mm, or along `stiffness`. Over the next 0.45 mm the steel comes to act,
    and the adhesion is lost unless there is 0.05 % of steel.
    """

    concrete: ConcreteProperties
    surface: Annotated[str, one_of("surface", *_SURFACES)]
    code: Annotated[str, one_of("code", "EC2", "DIN")] = "EC2"
    pressure: Annotated[Stress, NOT_NEGATIVE] = 0.0
    ratio: Annotated[Number, Field(ge=0, le=0.05)] = 0.0
    fy: Strength = 500.0
    angle: Annotated[Number, Field(ge=45, le=90)] = 90.0  # degrees
    stiffness: Annotated[BondStiffness, POSITIVE] | None = None
    slip_limit: Size | None = None

    per_area = True

    def __post_init__(self) -> None:
        concrete, (c, mu, nu), angle = self.concrete, _SURFACES[self.surface], np.radians(self.angle)
        din = self.code == "DIN"
        adhesion = 0.0 if din and self.surface == "very smooth" else c * concrete.fct
        friction = mu * min(self.pressure, 0.6 * concrete.fc)
        clamping = self.ratio * self.fy * ((1.2 if din else 1) * mu * np.sin(angle) + np.cos(angle))
        strut = 0.5 * (nu if din else 0.6 * (1 - concrete.fck / 250)) * concrete.fc
        first = min(adhesion + friction, strut)
        last = min(adhesion * min(self.ratio / TIGHT_RATIO, 1) + friction + clamping, strut)
        if first == last == 0:
            raise ModelError.at(("surface",), "a very smooth joint has no adhesion; give `pressure` or `ratio`")
        breaks = first / self.stiffness if self.stiffness and first else ADHESION_SLIP
        points = [(breaks, first), (breaks + CLAMPING_SLIP - ADHESION_SLIP, last)]
        self.line = Polyline(points if first else points[1:])

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        return self.line(slip)
