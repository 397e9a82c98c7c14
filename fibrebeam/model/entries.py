"""The tables of a model: parts, supports, loads and the rest."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from fibrebeam import units
from fibrebeam.errors import ModelError
from fibrebeam.model import shapes
from fibrebeam.model.criteria import LoadRole
from fibrebeam.model.entry import Entry, Name, Staged, Stretch
from fibrebeam.model.limits import MOST_REFINE
from fibrebeam.model.meshed import Meshed
from fibrebeam.model.width_rules import WIDTH_RULES
from fibrebeam.reading import choice, one_of
from fibrebeam.units import NOT_NEGATIVE, POSITIVE, Days, Length, Number, Size

SHAPES = (
    "rectangle",
    "tee",
    "i_section",
    "circle",
    "polygon",
    "rolled",
    "hat",
    "box",
    "ribbed_slab",
    "hollow_core",
    "mesh",
    "bars",
)
LOADS = ("self_weight", "uniform", "linear", "point", "moment", "axial", "settlement", "temperature")
FACES = ("top", "bottom", "sides")
LAST_DAY = 1000 * units.DAYS_PER_YEAR

Day = Annotated[Days, Field(ge=-LAST_DAY, le=LAST_DAY)]
Distance = Annotated[Length, NOT_NEGATIVE]
Spring = Annotated[units.Stiffness, POSITIVE]


def _rule_or_size(what: str, rules: tuple[str, ...]) -> tuple[Any, ...]:
    def read(typed: object) -> str | float:
        if isinstance(typed, str) and typed.strip()[:1].isalpha():
            return choice(typed, rules, what)
        if (size := units.quantity(typed, "length")) <= 0:
            raise ValueError(f"must be a length greater than 0, or one of {', '.join(rules)}")
        return size

    return BeforeValidator(read), WithJsonSchema({"type": ["number", "string"], "examples": list(rules)})


class Part(Stretch):
    """A piece of the cross-section: a name, a material and one shape."""

    name: Name
    material: Name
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
    effective_width: Annotated[str | float, *_rule_or_size("width rule", tuple(WIDTH_RULES))] | None = None
    cast: Day | None = None
    cured: Annotated[Days, POSITIVE] = 7.0
    notional_size: Size | None = None
    drying: tuple[Annotated[str, one_of("face", *FACES)], ...] = FACES
    prestress: units.Strength | None = None
    transfer_length: Annotated[str | float, *_rule_or_size("transfer rule", ("EC2",))] | None = None
    debonded: Distance = 0.0

    def _check(self) -> None:
        kind = self._one_of(SHAPES, "shape")
        of_solids = ("effective_width", "cured", "notional_size", "drying", "cast")
        for key in of_solids if kind == "bars" else ("prestress", "transfer_length", "debonded"):
            if key in self.model_fields_set and getattr(self, key) is not None:
                raise ModelError.at((key,), f"has no meaning for {kind}; remove it")
        if self.transfer_length is not None and self.prestress is None:
            raise ModelError.at(("transfer_length",), "belongs to pretensioned bars; give `prestress`, or remove it")
        if self.transfer_length == "EC2" and self.bars and self.bars.diameter is None:
            raise ModelError.at(("transfer_length",), "the rule needs the strands' diameter; give it under `bars`")

    @property
    def shape(self) -> shapes.Shape | None:
        """The solid shape; None for bars."""
        return None if self.shape_key == "bars" else getattr(self, self.shape_key)

    @property
    def shape_key(self) -> str:
        return next((key for key in SHAPES if getattr(self, key) is not None), "bars")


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
        return self.kind != "free" or self.spring is not None

    @property
    def clamps(self) -> bool:
        return self.kind in ("fixed", "guided")

    @property
    def anchors(self) -> bool:
        """Whether it holds the member along x."""
        return self.kind in ("pin", "fixed")


class Prop(Staged):
    """A vertical support that lifts off rather than pulls. `lift` jacks it up as it is set."""

    at: Length
    spring: Spring | None = None
    lift: Length = 0.0


class Hinge(Staged):
    """A moment release; at `until` it is locked at the rotation it then has."""

    at: Length


class Stage(Entry):
    name: Name
    day: Day
    to_failure: bool = False


class TemperatureProfile(Entry):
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
        if kind in ("point", "moment", "axial", "settlement"):
            if self.at is None:
                raise ModelError.at(("at",), f"this key is missing; say at which x the {kind} acts")
            if self.from_ is not None or self.to is not None:
                raise ModelError(f"`{kind}` acts at one x; remove `from` and `to`")
        elif self.at is not None:
            raise ModelError.at(("at",), f"`{kind}` acts over a length; use `from` and `to`")

    @property
    def kind(self) -> str:
        if self.self_weight is False and all(getattr(self, key) is None for key in LOADS[1:]):
            return "self_weight"
        return self._one_of(LOADS, "load")


class Parabola(Entry):
    """A length of tendon, through three depths: at its start, middle and end."""

    from_: Length = Field(alias="from")
    to: Length
    depths: tuple[Length, Length, Length]


class Tendon(Staged):
    """A post-tensioned tendon, stressed in its `stage` from the end or ends that `jack` names."""

    name: Name
    material: Name
    area: Annotated[units.Area, POSITIVE]
    force: Annotated[units.Force, POSITIVE]
    profile: Annotated[tuple[Parabola, ...], Field(min_length=1, max_length=2000)]
    friction: Annotated[Number, Field(ge=0, le=1)] = 0.0
    wobble: Annotated[units.PerLength, NOT_NEGATIVE] = 0.0
    draw_in: Distance = 0.0
    jack: Annotated[str, one_of("end", "left", "right", "both")] = "left"
    duct: Size | None = None
    grouted: Name | None = None

    def _check(self) -> None:
        if self.wobble > 1e-4:
            raise ModelError.at(
                ("wobble",),
                f'a bare {self.wobble:g} is radians per millimetre, far beyond any duct; write "{self.wobble:g} rad/m"',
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
    humidity: Annotated[units.Percentage, Field(le=100)] = 50.0
    temperature: Annotated[units.Temperature, Field(ge=-60, le=100)] = 20.0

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
