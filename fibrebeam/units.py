"""Quantities as engineers type them, turned into N, mm, MPa, days and degrees Celsius.

The few units of structural engineering are tabled here because a general library takes longer to load than an
analysis takes to run, and misreads "6,5 m" and "kNm". The tests hold the table against pint.

The public names annotate the parameters of a law. Each takes a bare number, which is in the unit given below, or a text
with any unit of that dimension. The law receives a float in the unit below. A unit of another dimension is refused, and
so is a value that is not finite; the sign is not checked.

Attributes
----------
Area : type
    In mm2; typed like 1260 or "12.6 cm2".
BondStiffness : type
    Shear stress per slip, in MPa/mm; typed like 8 or "8 N/mm3".
Days : type
    A duration, age or day, in days; typed like 28 or "50 years". A year has 365.25 days and twelve months.
Force : type
    In N; typed like 40000 or "40 kN".
Length : type
    In mm; typed like 6000 or "6 m".
Number : type
    A ratio, strain or angle in rad; typed like 0.0035 or "3.5 ‰". "50 %" is 0.5.
Percentage : type
    In per cent; typed like 50 or "50 %", both of which are 50.
Stiffness : type
    Force per displacement, in N/mm; typed like 100000 or "100 kN/mm".
Stress : type
    A stress, strength or modulus, in MPa; typed like 30 or "4.35 ksi".
"""

from __future__ import annotations

import datetime
import math
import numbers
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field, WithJsonSchema

from fibrebeam.common.errors import suggest, warn
from fibrebeam.common.notation import LONGEST, date_fault, plain_signs, reads_either_way, split_quantity

# Public are the types that give a law's parameters their units.
__all__ = ["Area", "BondStiffness", "Days", "Force", "Length", "Number", "Percentage", "Stiffness", "Stress"]

GRAVITY = 9.81  # m/s2, between a density and a unit weight
DAYS_PER_YEAR = 365.25
LARGEST = 1e30  # of any quantity, in its bare unit


class Dimension(NamedTuple):
    """The powers of N, mm, day, K and kg in a unit. Mass is kept apart from force, so that kg is never a load."""

    force: int = 0
    length: int = 0
    time: int = 0
    temperature: int = 0
    mass: int = 0


_MOMENT = Dimension(force=1, length=1)
_UNIT_WEIGHT = Dimension(force=1, length=-3)

_STANDARD_GRAVITY = 9.80665  # m/s2, which defines kgf and lbf
_POUND = 4.4482216152605  # N
_KIP = 1e3 * _POUND
_INCH = 25.4  # mm
_FOOT = 12 * _INCH
_MM3_PER_M3 = 1e9
_ZERO_CELSIUS = 273.15  # K

# The size of each unit in N, mm, day, K and kg.
_SCALES: dict[Dimension, dict[str, float]] = {
    Dimension(): {
        "%": 1e-2, "percent": 1e-2, "‰": 1e-3, "permille": 1e-3, "microstrain": 1e-6, "µε": 1e-6, "ppm": 1e-6,
        "rad": 1, "mrad": 1e-3, "deg": math.pi / 180,
    },
    Dimension(force=1): {
        "N": 1, "daN": 10, "kN": 1e3, "MN": 1e6,
        "lbf": _POUND, "lb": _POUND, "lbs": _POUND, "k": _KIP, "kip": _KIP, "kips": _KIP,
        "kgf": _STANDARD_GRAVITY, "kp": _STANDARD_GRAVITY, "Mp": 9806.65, "tf": 9806.65,
    },
    Dimension(length=1): {
        "µm": 1e-3, "um": 1e-3, "mm": 1, "cm": 10, "dm": 100,
        "m": 1e3, "metre": 1e3, "metres": 1e3, "meter": 1e3, "meters": 1e3, "km": 1e6,
        "in": _INCH, "inch": _INCH, "inches": _INCH, '"': _INCH,
        "ft": _FOOT, "foot": _FOOT, "feet": _FOOT, "'": _FOOT, "yd": 3 * _FOOT,
    },
    Dimension(force=1, length=-2): {
        "Pa": 1e-6, "kPa": 1e-3, "MPa": 1, "GPa": 1e3,
        "psi": _POUND / _INCH**2, "ksi": _KIP / _INCH**2, "psf": _POUND / _FOOT**2, "ksf": _KIP / _FOOT**2,
    },
    Dimension(force=1, length=-1): {"plf": _POUND / _FOOT, "klf": _KIP / _FOOT},
    _UNIT_WEIGHT: {"pcf": _POUND / _FOOT**3, "kcf": _KIP / _FOOT**3},
    _MOMENT: {
        "Nmm": 1, "Nm": 1e3, "kNmm": 1e3, "kNcm": 1e4, "kNm": 1e6, "MNm": 1e9,
        "kft": _KIP * _FOOT, "kipft": _KIP * _FOOT,
    },
    Dimension(time=1): {
        "s": 1 / 86400, "min": 1 / 1440, "h": 1 / 24, "hr": 1 / 24, "hour": 1 / 24, "hours": 1 / 24,
        "d": 1, "day": 1, "days": 1, "week": 7, "weeks": 7,
        "month": DAYS_PER_YEAR / 12, "months": DAYS_PER_YEAR / 12,
        "a": DAYS_PER_YEAR, "y": DAYS_PER_YEAR, "yr": DAYS_PER_YEAR, "yrs": DAYS_PER_YEAR,
        "year": DAYS_PER_YEAR, "years": DAYS_PER_YEAR,
    },
    Dimension(temperature=1): {
        "K": 1, "kelvin": 1, "°C": 1, "degC": 1, "C": 1, "°F": 5 / 9, "degF": 5 / 9, "F": 5 / 9,
    },
    Dimension(mass=1): {"g": 1e-3, "kg": 1, "t": 1e3, "Mg": 1e3},
}  # fmt: skip
_UNITS = {name: (scale, dimension) for dimension, scales in _SCALES.items() for name, scale in scales.items()}


class _Expected(NamedTuple):
    """The dimension of a kind of quantity, and an example of it for messages and the JSON schema."""

    dimension: Dimension
    example: str


_KINDS = {
    "length": _Expected(Dimension(length=1), "6 m"),
    "area": _Expected(Dimension(length=2), "12.6 cm2"),
    "force": _Expected(Dimension(force=1), "40 kN"),
    "line load": _Expected(Dimension(force=1, length=-1), "12.5 kN/m"),
    "stiffness": _Expected(Dimension(force=1, length=-1), "100 kN/mm"),
    "moment": _Expected(Dimension(force=1, length=1), "20 kNm"),
    "rotational stiffness": _Expected(Dimension(force=1, length=1), "6 MNm/rad"),
    "stress": _Expected(Dimension(force=1, length=-2), "30 MPa"),
    "bond stiffness": _Expected(Dimension(force=1, length=-3), "8 MPa/mm"),
    "time": _Expected(Dimension(time=1), "50 years"),
    "number": _Expected(Dimension(), "0.5"),
    "percentage": _Expected(Dimension(), "50 %"),
    "quantity per length": _Expected(Dimension(length=-1), "0.005 rad/m"),
    "temperature": _Expected(Dimension(temperature=1), "20 °C"),
    "temperature change": _Expected(Dimension(temperature=1), "15 K"),
    "thermal expansion": _Expected(Dimension(temperature=-1), "1e-5 /K"),
    "density": _Expected(Dimension(length=-3, mass=1), "25 kN/m3"),
}

# Capitals may be typed as small letters and the other way round, except where that would be another unit.
_ANY_CASE = {name.casefold(): name for name in _UNITS if name not in ("MN", "MNm", "Nm", "Mp", "K", "k")}
_AMBIGUOUS = {
    **dict.fromkeys(("mN", "mn", "Mn"), "MN or kN"),
    **dict.fromkeys(("ton", "tons"), "tf (a tonne's weight), t (its mass) or kip"),
    "mPa": "MPa",
    "Mm": "mm or m",
    "mg": "Mg or kg",
}
_FACTOR = re.compile(r"([^\d^()/*-]+?)\.?(?:\^?(-?[1-4]))?")  # a name, and its power
_SMALL_UNITS = ("mm", "N", "MPa", "kg", "lb", "psi", "day")  # of which there are often thousands
_CURES = {  # by the kind that belongs here, and the kind that was typed
    ("line load", "stress"): "multiply a load per area by the width that it acts on",
    ("area", "length"): "for an area per width, multiply it by the width, or give `diameter` and `spacing`",
    ("moment", "force"): "write it like '20 kNm', and multiply a moment per width by the width",
}


def _factor(text: str) -> tuple[float, Dimension]:
    """Scale and dimension of one unit with its power, such as mm2."""
    match = _FACTOR.fullmatch(text)
    name = match[1] if match else text
    if name in _AMBIGUOUS:
        raise ValueError(f"the unit '{name}' is ambiguous; write {_AMBIGUOUS[name]}")
    if name not in _UNITS:
        name = _ANY_CASE.get(name.casefold(), name)
    if not match or name not in _UNITS:
        raise ValueError(f"'{text}' is not a known unit; {suggest(text, _UNITS)}")
    power = int(match[2] or 1)
    scale, dimension = _UNITS[name]
    if power != 1 and dimension == _MOMENT:
        raise ValueError(f"the unit '{text}' is ambiguous; part the force from the length, like 'kN m2' or 'kN/m2'")
    return scale**power, Dimension(*(power * exponent for exponent in dimension))


def _in_symbols(unit: str) -> str:
    """A unit with "sq in" as in2, "per" as a slash, and a blank between its factors."""
    text = re.sub(r"\b(sq|cu)\.? ?(\w+)", lambda match: match[2] + ("2" if match[1] == "sq" else "3"), unit)
    text = re.sub(r"\bper (?!cent|mille)", "/", text).replace("per ", "per").replace("° ", "°")
    return re.sub(r"(?<=[a-zA-Z])[-.](?=[a-zA-Z])|\*", " ", text)


def _signed_factors(unit: str) -> Iterator[tuple[str, int]]:
    """Each factor of a unit, with 1 if it multiplies and -1 if it divides."""
    numerator, *denominators = (side.strip() for side in _in_symbols(unit).split("/"))
    if not (numerator == "1" and denominators):
        yield from ((factor, 1) for factor in _unbracketed(numerator).split())
    for denominator in denominators:
        content = _unbracketed(denominator)
        factors = content.split()
        if not factors:
            raise ValueError("a unit is missing after '/'")
        if len(factors) > 1 and content == denominator:
            raise ValueError(
                f"the unit '{unit}' is ambiguous: '{factors[-1]}' may multiply or divide; "
                "put all that divides in brackets, and all that multiplies before the slash"
            )
        yield from ((factor, -1) for factor in factors)


def _unbracketed(text: str) -> str:
    return text[1:-1] if text.startswith("(") and text.endswith(")") else text


@lru_cache(maxsize=256)
def _unit(typed: str) -> tuple[float, Dimension]:
    """Scale and dimension of a unit such as kN*m/rad or 1/(m K)."""
    scale = 1.0
    powers = list(Dimension())
    for factor, sign in _signed_factors(typed):
        factor_scale, dimension = _factor(factor)
        scale *= factor_scale**sign
        powers = [power + sign * exponent for power, exponent in zip(powers, dimension, strict=True)]
    return scale, Dimension(*powers)


def is_unit(text: str) -> bool:
    """Whether a text reads as a unit, of any dimension. An empty one does."""
    try:
        _unit(plain_signs(text[:LONGEST]))
    except ValueError:
        return False
    return True


def converted(number: float, unit: str, kind: str) -> float:
    """A number in some unit, in the bare unit of its kind; see `quantity`. With an empty unit it stays as it is."""
    value = _in_bare_unit(number, plain_signs(unit[:LONGEST]), kind, typed=f"{number:g} {unit}")
    return quantity(value, kind)


def _in_bare_unit(number: float, unit: str, kind: str, typed: str) -> float:
    """The conversion itself, of a unit in plain signs. Messages quote `typed`."""
    if not unit:
        return number
    scale, dimension = _unit(unit)
    if kind == "density" and dimension == _UNIT_WEIGHT:
        in_pounds = unit.casefold().startswith(("lb/", "lbs/", "lb ", "pcf"))
        gravity = _STANDARD_GRAVITY if in_pounds else GRAVITY  # so that a pound of weight is a pound of mass
        return number * scale * _MM3_PER_M3 / gravity
    if dimension != _KINDS[kind].dimension:
        raise ValueError(_wrong_dimension(typed, dimension, kind))
    if kind == "temperature":
        return _celsius(number, unit, scale)
    if kind == "density":
        return number * scale * _MM3_PER_M3
    if kind == "percentage":
        return number * scale * 100
    return number * scale


def _celsius(number: float, unit: str, scale: float) -> float:
    """A temperature, unlike a change of one, counts from the zero of its scale."""
    lower_case = unit.replace(" ", "").casefold()
    name = _ANY_CASE.get(lower_case, lower_case)
    if name in ("k", "kelvin"):
        return number - _ZERO_CELSIUS
    freezing_point = 32 if name.endswith("F") else 0
    return (number - freezing_point) * scale


def _wrong_dimension(typed: str, dimension: Dimension, kind: str) -> str:
    """The message for a quantity of `dimension` where one of `kind` belongs."""
    expected = _KINDS[kind]
    typed_kind = next((name for name in _KINDS if _KINDS[name].dimension == dimension), "")
    cause = f"'{typed}' is {_with_article(typed_kind)}, but" if typed_kind else f"'{typed}' has the wrong unit:"
    cure = _CURES.get((kind, typed_kind), f"write it like '{expected.example}'")
    if dimension.mass and expected.dimension.force:
        cure += ", or kgf and tf for the weight of kg and t"
    return f"{cause} {_with_article(kind)} belongs here; {cure}"


def _read(typed: str, kind: str) -> float:
    """A text in the bare unit of its kind, with a warning if its point may have been meant to mark thousands."""
    number, unit = split_quantity(typed)
    digits = plain_signs(typed).removesuffix(unit).strip(" +-")
    if unit.startswith(_SMALL_UNITS) and reads_either_way(digits):
        warn(f"'{typed}' is read as {number:g} {unit}; if {1000 * number:g} {unit} is meant, leave the point out")
    return _in_bare_unit(number, unit, kind, typed)


def _with_article(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"


def quantity(value: object, kind: str) -> float:
    """What a user typed for a quantity, in the bare unit of its kind.

    Parameters
    ----------
    value : float or str
        A bare number, which stays as it is, or a text like "6,5 m".
    kind : str
        "length", "force", "stress", "time" or another key of `_KINDS`.

    Returns
    -------
    float
        In N, mm, MPa, days, rad and K. A temperature is in degrees Celsius, a density in kg/m3 and a percentage in %.

    Raises
    ------
    ValueError
        If the value is no finite number, or its unit is unknown, ambiguous or of another dimension.
    """
    if isinstance(value, str):
        value = _read(value, kind)
    if isinstance(value, datetime.date | datetime.time):
        raise ValueError(date_fault(value))
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        example = _KINDS[kind].example
        raise ValueError(f"{_with_article(kind)} belongs here; write a number, or a text like '{example}'")
    if not -LARGEST < value < LARGEST:  # type: ignore[operator]
        example = _KINDS[kind].example
        raise ValueError(f"the value is not a finite number of sensible size; write it like '{example}'")
    return float(value)


def bare(value: object) -> float:
    """A quantity of any dimension, in N, mm and days."""
    if isinstance(value, str):
        number, unit = split_quantity(value)
        scale, _ = _unit(unit)
        value = number * scale
    return quantity(value, "number")


class Kind:
    """Marks an annotated float with its kind of quantity, for listings and studies."""

    def __init__(self, name: str) -> None:
        self.name = name


def _reads(kind: str) -> tuple[Any, ...]:
    """The annotations that make pydantic read a float as `quantity` does."""
    return (
        Kind(kind),
        BeforeValidator(lambda value: quantity(value, kind)),
        WithJsonSchema({"type": ["number", "string"], "examples": [_KINDS[kind].example]}),
    )


Length = Annotated[float, *_reads("length")]
Area = Annotated[float, *_reads("area")]
Force = Annotated[float, *_reads("force")]
LineLoad = Annotated[float, *_reads("line load")]
Stiffness = Annotated[float, *_reads("stiffness")]
Moment = Annotated[float, *_reads("moment")]
RotationalStiffness = Annotated[float, *_reads("rotational stiffness")]
Stress = Annotated[float, *_reads("stress")]
BondStiffness = Annotated[float, *_reads("bond stiffness")]
Days = Annotated[float, *_reads("time")]
Number = Annotated[float, *_reads("number")]
Percentage = Annotated[float, *_reads("percentage")]
PerLength = Annotated[float, *_reads("quantity per length")]
Temperature = Annotated[float, *_reads("temperature")]
TemperatureChange = Annotated[float, *_reads("temperature change")]
Expansion = Annotated[float, *_reads("thermal expansion")]
Density = Annotated[float, *_reads("density")]

POSITIVE = Field(gt=0)
NOT_NEGATIVE = Field(ge=0)
Size = Annotated[Length, POSITIVE]
Strength = Annotated[Stress, POSITIVE]
Positive = Annotated[Number, POSITIVE]
