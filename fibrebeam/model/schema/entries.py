"""The tables of a model: parts, supports, loads and the rest.

All quantities are in N, mm, MPa and days. `descriptions.py` says what each key means.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, Field, WithJsonSchema

from fibrebeam import units
from fibrebeam.common.errors import ModelError, warn
from fibrebeam.common.reading import choice, one_of
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.schema import shapes
from fibrebeam.model.schema.criteria import LoadRole
from fibrebeam.model.schema.entry import Distance, Entry, Name, Share, Staged, Stretch, onto
from fibrebeam.model.schema.meshed import Meshed
from fibrebeam.model.schema.width_rules import WIDTH_RULES
from fibrebeam.units import NOT_NEGATIVE, POSITIVE, Days, Length, Size

LOADS = ("self_weight", "uniform", "linear", "point", "moment", "axial", "settlement", "temperature")
POINT_LOADS = ("point", "moment", "axial", "settlement")  # those that act at one x
FACES = ("top", "bottom", "sides")
LAST_DAY = 1000 * units.DAYS_PER_YEAR
MOST_REFINE = 64
MOST_WOBBLE = 1e-4  # rad/mm, ten times that of a poor duct; assumed
LEAST_WOBBLE = 3e-6  # rad/mm, assumed: EN 1992-1-1 5.10.5.2 (3) gives 0.005 to 0.01 rad/m, and ACI's K is mostly less
JACKS = ("left", "right", "both", "left then right", "right then left")

Day = Annotated[Days, Field(ge=-LAST_DAY, le=LAST_DAY)]
Spring = Annotated[units.Stiffness, POSITIVE]


def _rule_or_size(what: str, rules: tuple[str, ...]) -> tuple[Any, ...]:
    """The annotations of a key that takes a length or the name of a rule."""

    def read(typed: object) -> str | float:
        if isinstance(typed, str) and typed.strip()[:1].isalpha():
            return choice(typed, rules, what)
        size = units.quantity(typed, "length")
        if size <= 0:
            raise ValueError(f"must be a length greater than 0, or one of {', '.join(rules)}")
        return size

    return BeforeValidator(read), WithJsonSchema({"type": ["number", "string"], "examples": list(rules)})


class Part(Stretch):
    """A piece of the cross-section: a name, a material and one shape."""

    name: Name
    material: Name

    # One key for each shape. `SHAPES` is read from these.
    rectangle: shapes.Rectangle | None = None
    tee: shapes.Tee | None = None
    i_section: shapes.ISection | None = None
    circle: shapes.Circle | None = None
    polygon: shapes.Polygon | None = None
    rolled: shapes.Rolled | None = None
    hat: shapes.Hat | None = None
    box: shapes.Box | None = None
    ribbed_slab: shapes.RibbedSlab | None = None
    hollow_core: shapes.HollowCore | None = None
    mesh: Meshed | None = None
    bars: shapes.Bars | None = None

    # Of solids.
    effective_width: Annotated[str | float, *_rule_or_size("width rule", tuple(WIDTH_RULES))] | None = None
    cast: Day | None = None
    cured: Annotated[Days, POSITIVE] = 7.0
    notional_size: Size | None = None
    drying: tuple[Annotated[str, one_of("face", *FACES)], ...] = FACES

    # Of pretensioned bars.
    prestress: units.Strength | None = None
    transfer_length: Annotated[str | float, *_rule_or_size("transfer rule", ("EC2",))] | None = None
    debonded: Distance = 0.0

    def _check(self) -> None:
        kind = self._one_of(SHAPES, "shape")
        of_solids = ("effective_width", "cured", "notional_size", "drying", "cast")
        of_bars = ("prestress", "transfer_length", "debonded")
        meaningless = of_solids if kind == "bars" else of_bars
        for key in meaningless:
            if key in self.model_fields_set and getattr(self, key) is not None:
                raise ModelError.at((key,), f"has no meaning for {kind}; remove it")
        if self.transfer_length is not None and self.prestress is None:
            raise ModelError.at(("transfer_length",), "belongs to pretensioned bars; give `prestress`, or remove it")
        if self.transfer_length == "EC2" and self.bars and self.bars.diameter is None:
            raise ModelError.at(("transfer_length",), "the rule needs the strands' diameter; give it under `bars`")

    @property
    def shape(self) -> shapes.Shape | None:
        """The solid shape; None for bars."""
        key = self.shape_key
        return None if key == "bars" else getattr(self, key)

    @property
    def shape_key(self) -> str:
        """The one of `SHAPES` that is given."""
        return next((key for key in SHAPES if getattr(self, key) is not None), "bars")


def _holds_a_shape(annotation: object) -> bool:
    return any(isinstance(kind, type) and issubclass(kind, shapes.Shape | shapes.Bars) for kind in get_args(annotation))


SHAPES = tuple(key for key, field in Part.model_fields.items() if _holds_a_shape(field.annotation))


class Support(Staged):
    """`guided` is a clamp that slides along x. `spring` replaces the rigid bearing."""

    kind: Annotated[str, one_of("kind of support", "pin", "roller", "fixed", "guided", "free")]
    spring: Spring | None = None
    rotational_spring: Annotated[units.RotationalStiffness, NOT_NEGATIVE] | None = None

    def _check(self) -> None:
        if self.rotational_spring is not None and self.clamps:
            raise ModelError.at(("rotational_spring",), f'a {self.kind} support cannot rotate; use "pin" or "roller"')

    @property
    def bears(self) -> bool:
        """Whether it holds the member vertically, rigidly or on a spring."""
        return self.kind != "free" or self.spring is not None

    @property
    def clamps(self) -> bool:
        """Whether it holds the rotation rigidly."""
        return self.kind in ("fixed", "guided")

    @property
    def anchors(self) -> bool:
        """Whether it holds the member along x."""
        return self.kind in ("pin", "fixed")


def _read_support(typed: Any) -> Support:
    """From a word or a table."""
    if isinstance(typed, Support):
        return typed
    if isinstance(typed, Mapping):
        return Support(**typed)
    if not isinstance(typed, str):
        raise ModelError('must be a word like "pin", or a table like { kind = "roller", spring = "50 kN/mm" }')
    try:
        return Support(kind=typed)
    except ModelError as error:
        raise ModelError(error.problems[0].message) from None  # nobody typed the key `kind`


def _read_support_history(typed: Any) -> list[Support]:
    """From one support, or a list of those that follow each other through the stages."""
    if not isinstance(typed, list | tuple):
        return [_read_support(typed)]
    if not typed:
        raise ValueError('is an empty list; write "free" where there is no support')
    supports = []
    for number, entry in enumerate(typed):
        try:
            supports.append(_read_support(entry))
        except ModelError as error:
            raise ModelError(error.inside(number)) from None
    return supports


SupportHistory = Annotated[tuple[Support, ...], BeforeValidator(_read_support_history)]


class Prop(Staged):
    """A vertical support that lifts off rather than pulls. `lift` jacks it up as it is set."""

    at: Length
    spring: Spring | None = None
    lift: Length = 0.0


class Hinge(Staged):
    """A moment release; at `until` it is locked at the rotation it then has."""

    at: Length


class Stage(Entry):
    """A day on which something changes or results are wanted. `to_failure` scales its forces up to the peak."""

    name: Name
    day: Day
    to_failure: bool = False


class TemperatureProfile(Entry):
    """A change of temperature in K, linear between the top and the bottom face. Warming is positive."""

    top: units.TemperatureChange
    bottom: units.TemperatureChange


class Load(Stretch, LoadRole):
    """One load. Downward, clockwise and along +x are positive."""

    name: Name | None = None
    self_weight: bool | None = None
    uniform: units.LineLoad | None = None
    linear: tuple[units.LineLoad, units.LineLoad] | None = None
    point: units.Force | None = None
    moment: units.Moment | None = None
    axial: units.Force | None = None
    settlement: Length | None = None
    temperature: TemperatureProfile | None = None
    at: Length | None = None

    def _check(self) -> None:
        kind = self.kind
        if kind in POINT_LOADS:
            if self.at is None:
                raise ModelError.at(("at",), f"this key is missing; say at which x the {kind} acts")
            if self.from_ is not None or self.to is not None:
                raise ModelError(f"`{kind}` acts at one x; remove `from` and `to`")
        elif self.at is not None:
            raise ModelError.at(("at",), f"`{kind}` acts over a length; use `from` and `to`")

    @property
    def kind(self) -> str:
        """The one of `LOADS` that is given. A lone `self_weight = false` is a self-weight that does not act."""
        if self.self_weight is False and all(getattr(self, key) is None for key in LOADS[1:]):
            return "self_weight"
        return self._one_of(LOADS, "load")


class Parabola(Entry):
    """A length of tendon, through three depths: at its start, middle and end."""

    from_: Length = Field(alias="from")
    to: Length
    depths: tuple[Length, Length, Length]


def _doubt_wobble(typed: object) -> object:
    """Warn of an angle that looks like ACI's K: one with no angle in its unit, one per foot, or a very small one."""
    angle = units.quantity(typed, "quantity per length")
    has_unit = isinstance(typed, str) and re.search("[a-z]", typed.lower().replace("e-", ""))
    in_other_unit = has_unit and (
        not re.search("rad|deg|°", str(typed).lower()) or re.search("ft|in", str(typed).lower())
    )
    if angle > 0 and (in_other_unit or exceeds(LEAST_WOBBLE, angle)):
        warn(
            f"wobble = {typed!r} is read as an angle of {1e3 * angle:.3g} rad/m, which `friction` multiplies; "
            "if it is ACI's K, which stands alone, give it as `wobble_coefficient`"
        )
    return angle


class Tendon(Staged):
    """A post-tensioned tendon, stressed in its `stage` from the end or ends that `jack` names."""

    name: Name
    material: Name
    area: Annotated[units.Area, POSITIVE]
    force: Annotated[units.Force, POSITIVE]
    profile: Annotated[tuple[Parabola, ...], Field(min_length=1, max_length=2000)]
    friction: Share = 0.0
    wobble: Annotated[units.PerLength, NOT_NEGATIVE, BeforeValidator(_doubt_wobble)] = 0.0
    draw_in: Distance = 0.0
    jack: Annotated[str, one_of("end", *JACKS)] = "left"
    duct: Size | None = None
    grouted: Name | None = None
    wobble_coefficient: Annotated[units.PerLength, NOT_NEGATIVE] = 0.0

    def _check(self) -> None:
        if exceeds(self.wobble, MOST_WOBBLE):
            raise ModelError.at(
                ("wobble",),
                f'a bare {self.wobble:g} is radians per millimetre, far beyond any duct; write "{self.wobble:g} rad/m"',
            )
        if exceeds(self.wobble_coefficient, MOST_WOBBLE):
            raise ModelError.at(
                ("wobble_coefficient",),
                f'{self.wobble_coefficient:g} per millimetre is far beyond any duct; write it like "0.0002 /ft"',
            )
        if self.wobble and self.wobble_coefficient:
            raise ModelError.at(
                ("wobble_coefficient",), "stands for `friction` times `wobble`; remove `wobble` or this"
            )
        if self.wobble and not self.friction:
            warn(
                f"the `wobble` of '{self.name}' does nothing, as it is an angle and there is no `friction`; "
                "give that, or ACI's K as `wobble_coefficient`"
            )


class Joint(Stretch):
    """Lets the `sliding` parts slip on the rest. Bars slide with the part that they lie in."""

    name: Name
    sliding: Annotated[tuple[Name, ...], Field(min_length=1)]
    material: Name
    spacing: Size | None = None
    positions: Annotated[tuple[Length, ...], Field(min_length=1, max_length=5000)] | None = None
    count: units.Positive = 1.0
    width: Size | None = None


class Environment(Entry):
    """The climate: the relative humidity in per cent, and the mean temperature in °C."""

    humidity: Annotated[units.Percentage, onto(100), Field(le=100)] = 50.0
    temperature: Annotated[units.Temperature, onto(-60, 100), Field(ge=-60, le=100)] = 20.0

    def _check(self) -> None:
        if self.humidity <= 1:
            raise ModelError.at(
                ("humidity",),
                f"is in per cent, and {self.humidity:g} % is no real climate; write 50 for half saturation",
            )


class Analysis(Entry):
    """`bow` is the initial deflection at the middle of the longest span, for second-order analysis."""

    second_order: bool = False
    shear_deformation: bool = False
    bow: Length = 0.0
    refine: Annotated[int, Field(ge=1, le=MOST_REFINE)] = 1

    def _check(self) -> None:
        if self.bow and not self.second_order:
            raise ModelError.at(("bow",), "acts only in a second-order analysis; add second_order = true")
