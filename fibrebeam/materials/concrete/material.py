"""Concrete: properties from a code, and a law each for compression, tension, creep and shrinkage."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from typing_extensions import TypedDict

from fibrebeam.common.errors import ModelError
from fibrebeam.common.notation import as_typed
from fibrebeam.common.reading import one_of, squeezed, unknown_keys
from fibrebeam.materials.behaviour import Behaviour, Choice, read_laws
from fibrebeam.materials.concrete import grades
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.registry import law
from fibrebeam.materials.specification import LawSpec
from fibrebeam.standards import din1045_1, en1992_2004
from fibrebeam.units import GRAVITY, Density, Number, Strength

# What is taken for a mean strength of concrete, in MPa.
_LEAST_FCM = 8.5
_GREATEST_FCM = 250
_FCM_RANGE = f"{_LEAST_FCM} to {_GREATEST_FCM} MPa"
_GAMMA_C = 1.5  # EN 1992-1-1 table 2.1N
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
    """Refuse a key that is none of `FACTORS`."""
    problems = unknown_keys(typed, FACTORS) if isinstance(typed, Mapping) else []
    if problems:
        raise ModelError(problems)
    return typed


@law("material", "concrete", source="fib Model Code 2010, unless `code` names another")
@dataclass
class Concrete:
    """Concrete that cracks, ages, creeps and shrinks. Give `class` or `fcm`; all else has a default.

    `code` is MC2010, EC2, EC2-2023, DIN 1045-1, SIA 262 or ACI 209, and `cement` is S, N or R.
    `values` chooses the strength: mean (the default), characteristic, design, or that of DIN 1045-1's safety format for
    nonlinear analysis. A lightweight class, such as LC30/33, needs its `dry_density`.

    Notes
    -----
    This is no curve, but yields a `behaviour`. Its properties are found in four steps: the code's mean values, the
    strengths that `values` asks for, the typed `E`, `fc` and `fct` (in MPa, positive), and last the `factors`.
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
            self.density = self.dry_density + 150  # reinforced, EN 1992-1-1 table 11.1
            self.expansion = 8e-6  # EN 1992-1-1 11.3.2 (2)
        default_laws = {
            "compression": "parabola-rectangle" if self.values == "design" else "sargin",
            "tension": "EC2",
            "creep": code.creep,
            "shrinkage": code.shrinkage,
        }
        self.behaviour = Behaviour(
            E=properties.E,
            properties=properties,
            **read_laws(vars(self), default_laws),
            size_effect=self.fct is None,
            factors=factors,
        )

    def _fck(self) -> float:
        """From the class, or from the typed mean strength."""
        if self.class_ is None and self.fcm is None:
            raise ModelError('concrete needs its strength; give class = "C30/37", or fcm')
        if self.class_ is not None and self.fcm is not None:
            raise ModelError.at(("fcm",), "class and fcm both give the strength; keep one of them")
        if self.fcm is not None:
            if not _LEAST_FCM <= as_typed(self.fcm) <= _GREATEST_FCM:
                raise ModelError.at(("fcm",), f"{self.fcm:g} MPa is no strength of concrete; give {_FCM_RANGE}")
            return as_typed(self.fcm - grades.MEAN_MARGIN)  # the codes change their formulas at round strengths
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
        if isinstance(named, LawSpec):
            named = named.law.name
        return _CODE_OF_CREEP.get(squeezed(str(named)), grades.DEFAULT_CODE)

    def _with_chosen_strengths(self, mean: ConcreteProperties, code: grades.ConcreteCode) -> ConcreteProperties:
        """The mean properties, with the fc and fct that `values` asks for."""
        if self.gamma is not None and self.values != "design":
            raise ModelError.at(("gamma",), 'acts on design values only; add values = "design", or remove it')
        if self.alpha_cc is not None and self.values not in ("design", "nonlinear"):
            raise ModelError.at(("alpha_cc",), 'acts on design and nonlinear values only; add values = "design"')
        if self.values == "mean":
            return mean
        if self.fc is not None:
            raise ModelError.at(("fc",), f'fc and values = "{self.values}" both set the peak stress; keep one of them')

        lightweight = mean.dry_density is not None
        fctk = en1992_2004.fctk_05(fctm=mean.fctm)
        if self.values == "design":
            gamma = self.gamma or _GAMMA_C
            alpha_cc = self.alpha_cc or code.default_alpha_cc(lightweight=lightweight)
            fc = code.fcd(fck=mean.fck, alpha_cc=alpha_cc, gamma=gamma)
            fct = fctk / gamma
            if mean.code == "DIN 1045-1":
                fct /= din1045_1.brittleness_factor(fck=mean.fck)
        elif self.values == "nonlinear":
            alpha_cc = self.alpha_cc or grades.CODES["DIN 1045-1"].default_alpha_cc(lightweight=lightweight)
            fc = din1045_1.fcR(fck=mean.fck, alpha_cc=alpha_cc)
            fct = mean.fctm
        else:
            fc = mean.fck
            fct = fctk
        return replace(mean, values=self.values, fc=fc, fct=fct)

    def _with_typed_values(self, by_code: ConcreteProperties) -> ConcreteProperties:
        """The code's properties, with the typed ones in their place."""
        E = self.E or by_code.E
        return replace(
            by_code,
            E=E,
            tangent_modulus=by_code.tangent_modulus * E / by_code.E,
            fc=self.fc or by_code.fc,
            fct=self.fct or by_code.fct,
            fctm=self.fct or by_code.fctm,
            hardening=by_code.hardening if self.ageing else 0.0,
        )

    def _with_factors(
        self, typed: ConcreteProperties, mean: ConcreteProperties, code: grades.ConcreteCode, factors: Factors
    ) -> ConcreteProperties:
        """Typed values follow a factor on the strength in the proportion that the code's own values do."""
        fck = as_typed(mean.fck + (factors.get("fcm", 1.0) - 1) * mean.fcm)
        fcm = fck + grades.MEAN_MARGIN
        if not _LEAST_FCM <= fcm <= _GREATEST_FCM:
            raise ModelError.at(("factors", "fcm"), f"makes the strength {fcm:.3g} MPa; keep it {_FCM_RANGE}")
        before = self._with_chosen_strengths(mean, code)
        after = self._with_chosen_strengths(code.concrete(fck, self.cement, self.dry_density), code)
        modulus_factor = factors.get("E", 1.0) * typed.E / before.E
        tensile_factor = factors.get("fct", 1.0) * after.fctm / before.fctm
        return replace(
            after,
            E=after.E * modulus_factor,
            tangent_modulus=after.tangent_modulus * modulus_factor,
            fc=after.fc * (typed.fc / before.fc),
            fct=typed.fct * tensile_factor,
            fctm=typed.fctm * tensile_factor,
            hardening=after.hardening if self.ageing else 0.0,
        )
