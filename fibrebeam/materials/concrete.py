"""Concrete: properties from a code, and a law each for compression, tension, creep and shrinkage."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from typing_extensions import TypedDict

from fibrebeam.errors import ModelError, Problem
from fibrebeam.materials import grades
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.registry import Recipe, law, read_recipe
from fibrebeam.reading import one_of, squeezed, unknown_keys
from fibrebeam.standards import din1045_1, en1992_2004
from fibrebeam.units import GRAVITY, Density, Number, Strength

Choice = Any  # a law's name, or a table with `model` and its parameters
# Where several codes share a creep law, it belongs to the first of them.
_CODE_OF_CREEP = {squeezed(code.creep): name for name, code in reversed(grades.CODES.items())}


class Factors(TypedDict, total=False):
    """Multipliers on a concrete's properties, typed or not. That on `fcm` also moves all that follows the strength."""

    fcm: Annotated[Number, Field(gt=0, le=10)]
    E: Annotated[Number, Field(gt=0, le=10)]
    fct: Annotated[Number, Field(gt=0, le=10)]
    creep: Annotated[Number, Field(ge=0, le=10)]
    shrinkage: Annotated[Number, Field(ge=0, le=10)]


FACTORS = ("fcm", "E", "fct", "creep", "shrinkage")


def _known_factors(typed: Any) -> Any:
    if isinstance(typed, Mapping) and (problems := unknown_keys(typed, FACTORS)):
        raise ModelError(problems)
    return typed


@dataclass(frozen=True)
class Behaviour:
    """The laws of a material that may crack, creep or shrink. An elastic material has no `properties`."""

    E: float
    properties: ConcreteProperties | None
    compression: Recipe
    tension: Recipe
    creep: Recipe
    shrinkage: Recipe
    size_effect: bool = False  # whether the tensile strength is raised in shallow members
    default_tension: bool = False  # whether the analysis may choose another tension law
    factors: Any = field(default_factory=dict)  # the typed Factors; `properties` has its share of them already

    @property
    def changes_with_time(self) -> bool:
        ages = self.properties is not None and self.properties.hardening > 0
        return ages or self.creep.law.name != "none" or self.shrinkage.law.name != "none"


def read_laws(typed: Mapping[str, Choice], defaults: Mapping[str, str]) -> dict[str, Recipe]:
    """The recipe of each kind: what was typed, or else the default."""
    recipes: dict[str, Recipe] = {}
    problems: list[Problem] = []
    for kind, default in defaults.items():
        try:
            own = typed.get(kind)
            recipes[kind] = read_recipe(kind, default if own is None else own, None if default == "none" else default)
        except ModelError as error:
            problems += error.inside(kind)
    if problems:
        raise ModelError(problems)
    return recipes


@law("material", "concrete", source="fib Model Code 2010, unless `code` names another")
@dataclass
class Concrete:
    """Concrete that cracks, ages, creeps and shrinks. Give `class` or `fcm`; all else has a default.

    `code` is MC2010, EC2, EC2-2023, DIN 1045-1, SIA 262 or ACI 209, and `cement` is S, N or R.
    `values` chooses the strength: mean (the default), characteristic, design, or that of DIN 1045-1's safety format for
    nonlinear analysis. A lightweight class, such as LC30/33, needs its `dry_density`.
    """

    class_: str | None = None
    fcm: Strength | None = None
    code: grades.CodeName | None = None
    cement: Annotated[str, one_of("cement class", "S", "N", "R")] = "N"
    values: grades.Values = "mean"
    gamma: grades.PartialFactor | None = None
    alpha_cc: Annotated[Number, Field(ge=0.5, le=1)] | None = None
    dry_density: Annotated[Density, Field(ge=800, le=2200)] | None = None
    E: Strength | None = None
    fc: Strength | None = None
    fct: Strength | None = None
    ageing: bool = True
    compression: Choice = None
    tension: Choice = None
    creep: Choice = None
    shrinkage: Choice = None
    factors: Annotated[Factors, BeforeValidator(_known_factors)] | None = None

    density = 25e3 / GRAVITY  # reinforced concrete, EN 1991-1-1 table A.1
    expansion = 1e-5
    poisson = 0.2

    def __post_init__(self) -> None:
        code = grades.CODES[self.code or self._implied_code()]
        mean = code.concrete(self._fck(), self.cement, self.dry_density)
        properties = self._with_typed_values(self._with_chosen_strengths(mean, code))
        factors = self.factors or {}
        if factors:
            properties = self._with_factors(properties, mean, code, factors)
        if self.dry_density is not None:
            self.density, self.expansion = self.dry_density + 150, 8e-6  # EN 1992-1-1 table 11.1 and 11.3.2 (2)
        compression = "parabola-rectangle" if self.values == "design" else "sargin"
        defaults = {"compression": compression, "tension": "EC2", "creep": code.creep, "shrinkage": code.shrinkage}
        self.behaviour = Behaviour(
            properties.E,
            properties,
            **read_laws(vars(self), defaults),
            size_effect=self.fct is None,
            default_tension=self.tension is None,
            factors=factors,
        )

    def _fck(self) -> float:
        if self.class_ is None and self.fcm is None:
            raise ModelError('concrete needs its strength; give class = "C30/37", or fcm')
        if self.class_ is not None and self.fcm is not None:
            raise ModelError.at(("fcm",), "class and fcm both give the strength; keep one of them")
        if self.fcm is not None:
            if not 8.5 <= self.fcm <= 250:
                raise ModelError.at(("fcm",), f"{self.fcm:g} MPa is no strength of concrete; give 8.5 to 250 MPa")
            return self.fcm - 8
        try:
            fck, lightweight = grades.read_class(str(self.class_))
        except ValueError as error:
            raise ModelError.at(("class",), str(error)) from None
        if lightweight and self.dry_density is None:
            raise ModelError.at(("dry_density",), "this key is missing; lightweight concrete needs it, in kg/m³")
        if not lightweight and self.dry_density is not None:
            raise ModelError.at(("dry_density",), "is for lightweight classes like LC30/33; for weight give `density`")
        return fck

    def _implied_code(self) -> str:
        """A creep law is tied to its code's modulus, so naming one chooses the code."""
        named = self.creep.get("model") if isinstance(self.creep, Mapping) else self.creep
        if isinstance(named, Recipe):
            named = named.law.name
        return _CODE_OF_CREEP.get(squeezed(str(named)), grades.DEFAULT_CODE)

    def _with_chosen_strengths(self, mean: ConcreteProperties, code: grades.Code) -> ConcreteProperties:
        if self.gamma is not None and self.values != "design":
            raise ModelError.at(("gamma",), 'acts on design values only; add values = "design", or remove it')
        if self.alpha_cc is not None and self.values not in ("design", "nonlinear"):
            raise ModelError.at(("alpha_cc",), 'acts on design and nonlinear values only; add values = "design"')
        if self.values == "mean":
            return mean
        if self.fc is not None:
            raise ModelError.at(("fc",), f'fc and values = "{self.values}" both set the peak stress; keep one of them')
        fc, fct, light = mean.fck, en1992_2004.fctk_05(fctm=mean.fctm), mean.dry_density is not None
        if self.values == "design":
            gamma = self.gamma or 1.5
            fc, fct = code.fcd(fck=fc, alpha_cc=self.alpha_cc or code.alpha_cc[light], gamma=gamma), fct / gamma
            fct /= din1045_1.brittleness_factor(fck=mean.fck) if mean.code == "DIN 1045-1" else 1
        elif self.values == "nonlinear":
            alpha_cc = self.alpha_cc or grades.CODES["DIN 1045-1"].alpha_cc[light]
            fc, fct = din1045_1.fcR(fck=fc, alpha_cc=alpha_cc), mean.fctm
        return replace(mean, values=self.values, fc=fc, fct=fct)

    def _with_typed_values(self, found: ConcreteProperties) -> ConcreteProperties:
        E = self.E or found.E
        return replace(
            found,
            E=E,
            tangent_modulus=found.tangent_modulus * E / found.E,
            fc=self.fc or found.fc,
            fct=self.fct or found.fct,
            fctm=self.fct or found.fctm,
            hardening=found.hardening if self.ageing else 0.0,
        )

    def _with_factors(
        self, found: ConcreteProperties, mean: ConcreteProperties, code: grades.Code, factors: Factors
    ) -> ConcreteProperties:
        """Typed values follow a factor on the strength in the proportion that the code's own values do."""
        fck = mean.fck + (factors.get("fcm", 1.0) - 1) * mean.fcm
        if not 8.5 <= fck + 8 <= 250:
            raise ModelError.at(("factors", "fcm"), f"makes the strength {fck + 8:.3g} MPa; keep it 8.5 to 250 MPa")
        before = self._with_chosen_strengths(mean, code)
        after = self._with_chosen_strengths(code.concrete(fck, self.cement, self.dry_density), code)
        stiffer = factors.get("E", 1.0) * found.E / before.E
        stronger = factors.get("fct", 1.0) * after.fctm / before.fctm
        return replace(
            after,
            E=after.E * stiffer,
            tangent_modulus=after.tangent_modulus * stiffer,
            fc=after.fc * (found.fc / before.fc),
            fct=found.fct * stronger,
            fctm=found.fctm * stronger,
            hardening=after.hardening if self.ageing else 0.0,
        )
