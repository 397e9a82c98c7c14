"""Bond-slip laws: the shear stress on a bar's perimeter in MPa, and its tangent, at a slip in mm of zero or more.

A law may have `creep(days)`, the factor phi by which slip grows under a stress that lasts so long.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn
from fibrebeam.common.reading import one_of
from fibrebeam.materials.context import Bar, ConcreteProperties
from fibrebeam.materials.polyline import SlipTable, slip_polyline
from fibrebeam.materials.registry import law
from fibrebeam.units import POSITIVE, BondStiffness, Length, Number, Size, Strength, Stress

Condition = Annotated[str, one_of("bond condition", "good", "moderate")]
RIB_SPACING = 0.7  # in diameters: assumed for the clear distance between ribs
_RIBBED_ALPHA = 0.4  # the exponent of both Model Codes for ribbed bars
_SHORTEST_FALL = 0.2  # of s1 (assumed): close ribs would otherwise put s3 before s2
_STRAND_SLIP = 0.02  # mm, assumed: the slip at which a strand has its full bond


@law("bond", "linear", source="linear spring", implied_by="stiffness")
@dataclass
class LinearBond:
    """Elastic, with no strength.

    Notes
    -----
    stress = `stiffness` slip, with the stiffness in MPa/mm.
    """

    stiffness: Annotated[BondStiffness, POSITIVE]

    linear = True

    def __call__(self, slip: Array) -> tuple[Array, float]:
        """Stress in MPa and tangent in MPa/mm."""
        return self.stiffness * slip, self.stiffness


@law("bond", "table", source="measured or typed values", implied_by="table")
@dataclass
class BondTable(SlipTable):
    """Points of [slip, stress], linear between them. The stress of the last holds on, up to any `slip_limit`."""

    table: Annotated[list[tuple[Length, Stress]], Field(min_length=1, max_length=10000)]
    slip_limit: Size | None = None


def bond_creep(days: float) -> float:
    """phi = (1 + 10 hours)^0.08 - 1; Strohbusch 2010 (4.29) prints 1.5 after a year and 2.3 after thirty."""
    return (1 + 240 * days) ** 0.08 - 1


@dataclass(frozen=True, kw_only=True)
class _BondCurve:
    """The curve of the Model Codes, in their symbols, with stresses in MPa and slips in mm.

    It rises as tau_max (s / s1)^alpha, is level up to s2, falls straight to `residual` times tau_max at s3, and stays
    there. With the defaults it is level from s1 on.
    """

    tau_max: float
    alpha: float
    s1: float
    s2: float = 0.0
    s3: float = 0.0
    residual: float = 1.0

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        """Stress in MPa and tangent in MPa/mm."""
        rising_stress = self.tau_max * np.clip(slip / self.s1, 0, 1) ** self.alpha
        rising_slope = np.where(slip < self.s1, self.alpha * rising_stress / np.maximum(slip, 1e-30), 0)

        fall_start = max(self.s2, self.s1)
        fall_length = max(self.s3 - fall_start, _SHORTEST_FALL * self.s1)
        fall_slope = self.tau_max * (1 - self.residual) / fall_length
        into_fall = slip - fall_start
        falling = (into_fall > 0) & (into_fall < fall_length)

        stress = rising_stress - fall_slope * np.clip(into_fall, 0, fall_length)
        return stress, rising_slope - fall_slope * falling


class _PowerBond:
    """What the laws share that rise with a power of the slip. `creeps = false` turns bond creep off."""

    curve: _BondCurve
    creeps: bool

    def creep(self, days: float) -> float:
        """The creep coefficient of the slip after so many days under load."""
        return bond_creep(days) if self.creeps else 0.0

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        """Stress in MPa and tangent in MPa/mm."""
        return self.curve(slip)


def _plain_bar(*, strength: float, good: bool) -> _BondCurve:
    """Hot-rolled plain bars: Model Code 1990 table 3.1.2, Model Code 2010 table 6.1-2."""
    factor = 0.3 if good else 0.15
    return _BondCurve(tau_max=factor * strength**0.5, alpha=0.5, s1=0.1)


def _expect_ribs(name: str, bar: Bar | None) -> None:
    """Warn if the law of that name is used for a bar without ribs."""
    if bar is not None and not bar.ribbed:
        warn(f"the bond law '{name}' is for ribbed bars and overrates others; 'MC2010' and 'strand' cover those")


@law("bond", "power", source="typed values", implied_by="exponent")
@dataclass
class TypedPower(_PowerBond):
    """stress = strength (slip / peak_slip)^exponent, and constant beyond `peak_slip`."""

    strength: Strength
    exponent: Annotated[Number, Field(gt=0, le=1)]
    peak_slip: Size = 1.0
    creeps: bool = True

    def __post_init__(self) -> None:
        self.curve = _BondCurve(tau_max=self.strength, alpha=self.exponent, s1=self.peak_slip)


@law("bond", "MC90", source="CEB-FIP Model Code 1990 3.1.1")
@dataclass
class ModelCode1990(_PowerBond):
    """Ribbed bars pull out of concrete with `confinement = "full"` and split it with "none". Also for plain bars.

    Notes
    -----
    The curve is `_BondCurve`. In good bond tau_max is 2.5 sqrt(fck) for pull-out and 2.0 sqrt(fck) for splitting, in
    MPa; in moderate bond it is half of that. `rib_spacing` is the clear distance between ribs, in mm.
    """

    concrete: ConcreteProperties
    bar: Bar
    condition: Condition = "good"
    confinement: Annotated[str, one_of("confinement", "full", "none")] = "full"
    rib_spacing: Size | None = None
    creeps: bool = True

    def __post_init__(self) -> None:
        good = self.condition == "good"
        unit_stress = self.concrete.fck**0.5 * (1 if good else 0.5)
        if not self.bar.ribbed:
            self.curve = _plain_bar(strength=self.concrete.fck, good=good)
        elif self.confinement == "full":
            s3 = self.rib_spacing or RIB_SPACING * self.bar.diameter
            self.curve = _BondCurve(tau_max=2.5 * unit_stress, alpha=_RIBBED_ALPHA, s1=1.0, s2=3.0, s3=s3, residual=0.4)
        else:
            s3 = 1.0 if good else 2.5
            self.curve = _BondCurve(tau_max=2.0 * unit_stress, alpha=_RIBBED_ALPHA, s1=0.6, s3=s3, residual=0.15)


# The splitting strength of the Model Code 2010 over (fcm / 25)^0.25, in MPa, by confinement and bond condition.
_SPLITTING = {
    "stirrups": {"good": 8.0, "moderate": 5.5},
    "none": {"good": 7.0, "moderate": 5.0},
}


@law("bond", "MC2010", source="fib Model Code 2010 6.1.1")
@dataclass
class ModelCode2010(_PowerBond):
    """Ribbed bars pull out with `confinement = "full"`, and split the cover with "stirrups" or "none".

    Plain bars have the values of hot-rolled ones.

    Notes
    -----
    The curve is `_BondCurve`. For pull-out tau_max is 2.5 sqrt(fcm) in good bond and 1.25 sqrt(fcm) in moderate bond,
    in MPa. A bar that splits the cover follows the same rise, up to the splitting strength. `rib_spacing` is the clear
    distance between ribs, in mm.
    """

    concrete: ConcreteProperties
    bar: Bar
    condition: Condition = "good"
    confinement: Annotated[str, one_of("confinement", "full", "stirrups", "none")] = "full"
    rib_spacing: Size | None = None
    creeps: bool = True

    def __post_init__(self) -> None:
        if not self.bar.ribbed:
            self.curve = _plain_bar(strength=self.concrete.fcm, good=self.condition == "good")
        elif self.confinement == "full":
            self.curve = self._pull_out()
        else:
            self.curve = self._splitting()

    def _pull_out(self) -> _BondCurve:
        """The curve of a ribbed bar that shears the concrete between its ribs."""
        good = self.condition == "good"
        tau_max = (2.5 if good else 1.25) * self.concrete.fcm**0.5
        s1 = 1.0 if good else 1.8
        rib_spacing = self.rib_spacing or RIB_SPACING * self.bar.diameter
        return _BondCurve(tau_max=tau_max, alpha=_RIBBED_ALPHA, s1=s1, s2=2 * s1, s3=rib_spacing, residual=0.4)

    def _splitting(self) -> _BondCurve:
        """The curve of a ribbed bar that splits its cover first."""
        pull_out = self._pull_out()
        factor = _SPLITTING[self.confinement][self.condition]
        tau_split = min(factor * (self.concrete.fcm / 25) ** 0.25, pull_out.tau_max)
        s1 = pull_out.s1 * (tau_split / pull_out.tau_max) ** (1 / _RIBBED_ALPHA)
        if self.confinement == "stirrups":
            return _BondCurve(tau_max=tau_split, alpha=_RIBBED_ALPHA, s1=s1, s3=0.5 * pull_out.s3, residual=0.4)
        return _BondCurve(tau_max=tau_split, alpha=_RIBBED_ALPHA, s1=s1, s3=1.2 * s1, residual=0.0)


@law("bond", "Kreller", source="Kreller, as given by Strohbusch 2010 (4.32) and (4.33)")
@dataclass
class Kreller(_PowerBond):
    """Ribbed bars in good bond, whose strength grows with the clear `cover` and with close `stirrups`.

    Notes
    -----
    The curve is `_BondCurve`, with tau_max = (0.36 cover / diameter + 1.28) sqrt(fck) in MPa, or 2.0 in place of 1.28
    with stirrups, and alpha = 0.003 fck + 0.1625.
    """

    concrete: ConcreteProperties
    bar: Bar
    cover: Size
    stirrups: bool = False
    creeps: bool = True

    def __post_init__(self) -> None:
        _expect_ribs("Kreller", self.bar)
        fck = self.concrete.fck
        without_cover = 2.0 if self.stirrups else 1.28
        tau_max = (0.36 * self.cover / self.bar.diameter + without_cover) * fck**0.5
        alpha = 0.003 * fck + 0.1625
        self.curve = _BondCurve(tau_max=tau_max, alpha=alpha, s1=0.25, s2=0.35, s3=1.0, residual=0.15)


@dataclass
class _ServiceBond(_PowerBond):
    """A power law that was fitted to the slips at cracks. It is held constant beyond 1 mm."""

    concrete: ConcreteProperties
    bar: Bar | None = None
    creeps: bool = True

    slip_range = 1.0


@law("bond", "Koenig-Tue", source="Koenig and Tue, as given by Strohbusch 2010 (4.34)")
@dataclass
class KoenigTue(_ServiceBond):
    """stress = 0.37 fcm slip^0.3 for ribbed bars in service, and constant beyond 1 mm."""

    def __post_init__(self) -> None:
        _expect_ribs("Koenig-Tue", self.bar)
        self.curve = _BondCurve(tau_max=0.37 * self.concrete.fcm, alpha=0.3, s1=self.slip_range)


@law("bond", "Noakowski", source="Noakowski, as given by Strohbusch 2010 (4.35)")
@dataclass
class NoakowskiBond(_ServiceBond):
    """stress = 0.95 fcm^(2/3) slip^0.12 for ribbed bars in service, and constant beyond 1 mm."""

    def __post_init__(self) -> None:
        _expect_ribs("Noakowski", self.bar)
        self.curve = _BondCurve(tau_max=0.95 * self.concrete.fcm ** (2 / 3), alpha=0.12, s1=self.slip_range)


@law("bond", "strand", source="EN 1992-1-1 (8.15)")
@dataclass
class StrandBond:
    """The constant bond that transfers the prestress of strands, taken as reached at 0.02 mm.

    It is 3.2 times 0.7 fct / 1.5, which gives the code's mean transmission length. `sudden` release lowers it by 1.25.

    Notes
    -----
    stress = f_bpt / alpha_1, where f_bpt = eta_p1 eta_1 fctd in MPa.
    """

    concrete: ConcreteProperties
    condition: Condition = "good"
    sudden: bool = False

    def __post_init__(self) -> None:
        eta_p1 = 3.2
        eta_1 = 1 if self.condition == "good" else 0.7
        alpha_1 = 1.25 if self.sudden else 1
        f_bpt = eta_p1 * eta_1 * 0.7 * self.concrete.fct / 1.5
        self._curve = slip_polyline([(_STRAND_SLIP, f_bpt / alpha_1)])

    def __call__(self, slip: Array) -> tuple[Array, Array]:
        """Stress in MPa and tangent in MPa/mm."""
        return self._curve(slip)
