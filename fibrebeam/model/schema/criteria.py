"""What the code checks need to know, beyond the member itself."""

from __future__ import annotations

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from fibrebeam import units
from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import choice, one_of
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.schema.entry import Entry, Name, Share, onto
from fibrebeam.standards.en1990 import PSI
from fibrebeam.units import Days, Length, Number, Size, Strength

CHECKS = (
    "sag",
    "deflection after partitions",
    "precamber",
    "crack width",
    "decompression",
    "concrete stress",
    "steel stress",
    "minimum reinforcement",
    "bending",
    "ductility",
    "redistribution",
    "rotation capacity",
    "shear",
    "stirrups",
    "joint shear",
)
EXPOSURES = ("X0", "XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3", "XF1", "XF2", "XF3", "XF4")
CODES = ("EC2", "DIN", "SIA")

# Limits of deflection outside these are taken for mistakes; assumed.
SPAN_DIVISORS = (10, 1e5)
SMALLEST_LIMIT = 0.1  # mm
LEAST_BARE_DIVISOR = 100  # a bare 250 is more likely L/250 than 250 mm


def _read_deflection_limit(typed: Any) -> str:
    """A share of the span, as "L/250", or a length, as "20 mm"."""
    text = typed.replace(" ", "").upper() if isinstance(typed, str) else ""
    if text.startswith("L/"):
        divisor = units.quantity(text.removeprefix("L/"), "number")
        if not min(SPAN_DIVISORS) <= divisor <= max(SPAN_DIVISORS):
            raise ValueError(f"'{typed}' is no limit of deflection; write it like 'L/250'")
        return f"L/{divisor:g}"
    length = units.quantity(typed, "length")
    has_unit = isinstance(typed, str) and units.split_quantity(typed)[1]
    if length < SMALLEST_LIMIT or (not has_unit and length >= LEAST_BARE_DIVISOR):
        raise ValueError(f"{length:g} mm is no likely limit; write it like 'L/250', or like '20 mm' with its unit")
    return f"{length:.12g} mm"


def _listed(typed: Any) -> Any:
    """One table may stand for a list of one."""
    return typed if isinstance(typed, list | tuple) else [typed]


DeflectionLimit = Annotated[
    str,
    BeforeValidator(_read_deflection_limit),
    WithJsonSchema({"type": ["number", "string"], "examples": ["L/250", "20 mm"]}),
]
PartialFactor = Annotated[Number, Field(ge=1, le=3)]


class Stirrups(Entry):
    """`legs` bars every `spacing`, at `angle` degrees to the member's axis."""

    diameter: Annotated[Size, onto(2, 50), Field(ge=2, le=50)]
    spacing: Size
    legs: units.Positive = 2.0
    angle: Annotated[Number, Field(ge=45, le=90)] = 90.0
    fy: Annotated[Strength, onto(100, 1000), Field(ge=100, le=1000)] = 500.0
    from_: Length | None = Field(None, alias="from")
    to: Length | None = None

    def _check(self) -> None:
        if exceeds(self.diameter, self.spacing):
            raise ModelError.at(("spacing",), f"{self.spacing:g} mm is less than the bars' diameter; check its unit")

    @property
    def area_per_length(self) -> float:
        """A_sw / s of all the legs, in mm2/mm."""
        return self.legs * math.pi / 4 * self.diameter**2 / self.spacing


StirrupSets = Annotated[tuple[Stirrups, ...], BeforeValidator(_listed), Field(max_length=2000)]


class Criteria(Entry):
    """The table [checks]. A limit that is left out is the code's."""

    code: Annotated[str, one_of("code", *CODES)] = "EC2"
    deflection_code: Annotated[str, one_of("code", *CODES, "EN 13747")] | None = None
    design_life: Annotated[Days, Field(ge=0, le=1000 * units.DAYS_PER_YEAR)] = 50 * units.DAYS_PER_YEAR
    partitions: Name | None = None
    finishes: Annotated[str, one_of("kind of finishes", "brittle", "ductile", "roof")] = "brittle"
    sag_limit: DeflectionLimit | None = None
    partition_limit: DeflectionLimit | None = None
    exposure: Annotated[str, one_of("exposure class", *EXPOSURES)] = "XC3"
    crack_limit: Annotated[Size, onto(0.01, 2), Field(ge=0.01, le=2)] | None = None
    gamma_G: PartialFactor = 1.35
    gamma_Q: PartialFactor = 1.5
    gamma_c: PartialFactor = 1.5
    gamma_s: PartialFactor = 1.15
    alpha_cc: Annotated[Number, Field(ge=0.5, le=1)] | None = None
    redistribution: Annotated[Number, Field(ge=0.5, le=1)] = 1.0
    rotation_capacity: Annotated[Number, Field(gt=0, le=0.1)] | None = None
    stirrups: StirrupSets = ()
    joint_surface: Annotated[str, one_of("surface", "very smooth", "smooth", "rough", "indented")] = "smooth"
    joint_width: Size | None = None
    joint_steel: StirrupSets = ()
    skip: tuple[Annotated[str, BeforeValidator(lambda word: choice(word, CHECKS, "check"))], ...] = ()

    def _check(self) -> None:
        if self.partition_limit is not None and self.partitions is None:
            raise ModelError.at(("partition_limit",), "needs the stage in which they are fitted; give `partitions`")


class LoadRole(Entry):
    """The keys of a load that say how it enters the combinations. A load with none of them is permanent."""

    variable: Annotated[str, one_of("kind of variable load", *PSI)] | None = None
    psi: tuple[Share, Share, Share] | None = None
    pattern: bool = True

    @property
    def combination_factors(self) -> tuple[float, float, float] | None:
        """psi_0, psi_1 and psi_2; None for a permanent load."""
        return self.psi or (PSI[self.variable] if self.variable else None)
