"""Laws typed as a formula in the model file. Their variables and results are in N, mm, MPa and days."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import BeforeValidator

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.materials.concrete.compression import Strain
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.materials.expression import Expression
from fibrebeam.materials.registry import law
from fibrebeam.units import Positive, Size, Strength, bare

Constants = dict[str, Annotated[float, BeforeValidator(bare)]] | None
_SOURCE = "typed in the model"
_BESIDE_ZERO = 1e-13  # the strain, or slip in mm, at which the tangent at zero is read (tuned)


def _parsed(key: str, text: str, variables: tuple[str, ...], constants: Mapping[str, Any] | None) -> Expression:
    """The formula that was typed under `key`, which is the place of any error in it."""
    try:
        return Expression(text, variables, constants or {})
    except ValueError as error:
        raise ModelError.at((key,), str(error)) from None


class _CurveFormula:
    """A formula of one variable, with its exact tangent."""

    expression: Expression
    beside_zero: ClassVar[float] = -_BESIDE_ZERO  # on the side that the law is defined on

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """Values and tangent at a strain or slip."""
        return self.expression.with_tangent(x, self.beside_zero)


@law("material", "formula", source=_SOURCE)
@dataclass
class StressFormula(_CurveFormula):
    """`stress` as an expression in `strain`. It unloads along the same curve."""

    stress: str
    constants: Constants = None
    strain_limit: Positive | None = None

    def __post_init__(self) -> None:
        self.expression = _parsed("stress", self.stress, ("strain",), self.constants)


@law("compression", "formula", source=_SOURCE, implied_by="stress")
@dataclass
class CompressionFormula(_CurveFormula):
    """`stress` as an expression in `strain`, both negative. `fc` and `E` are those of the concrete at its age."""

    concrete: ConcreteProperties
    stress: str
    constants: Constants = None
    strain_limit: Strain | None = None
    initial_slope: Strength | None = None

    def __post_init__(self) -> None:
        self._crushing_strain = self.strain_limit or self.concrete.crushing_strain
        self.strain_limit = self._crushing_strain
        constants = {"fc": self.concrete.fc, "E": self.concrete.E, **(self.constants or {})}
        self.expression = _parsed("stress", self.stress, ("strain",), constants)

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """Stress and tangent in MPa at a strain. The stress is held beyond `strain_limit`."""
        stress, tangent = super().__call__(np.maximum(x, -self._crushing_strain))
        return stress, tangent * (x >= -self._crushing_strain)


@law("tension", "formula", source=_SOURCE, implied_by="zeta")
@dataclass
class TensionFormula:
    """`zeta` as an expression in `ratio`, the stress over the cracking stress, and `sustained`, its lasting share."""

    zeta: str
    constants: Constants = None

    def __post_init__(self) -> None:
        self.expression = _parsed("zeta", self.zeta, ("ratio", "sustained"), self.constants)

    def __call__(self, ratio: Array, sustained: Array) -> Array:
        """zeta, from 0 (uncracked) to 1."""
        return self.expression(ratio, sustained)


@law("connector", "formula", source=_SOURCE, implied_by="force")
@dataclass
class ConnectorFormula(_CurveFormula):
    """`force` as an expression in `slip`, for a slip of zero or more."""

    force: str
    constants: Constants = None
    slip_limit: Size | None = None

    beside_zero = _BESIDE_ZERO

    def __post_init__(self) -> None:
        self.expression = _parsed("force", self.force, ("slip",), self.constants)


@law("bond", "formula", source=_SOURCE, implied_by="stress")
@dataclass
class BondFormula(_CurveFormula):
    """`stress` as an expression in `slip`, for a slip of zero or more."""

    stress: str
    constants: Constants = None
    slip_limit: Size | None = None

    beside_zero = _BESIDE_ZERO

    def __post_init__(self) -> None:
        self.expression = _parsed("stress", self.stress, ("slip",), self.constants)


@law("creep", "formula", source=_SOURCE, implied_by="compliance")
@dataclass
class CreepFormula:
    """`compliance` as an expression in the ages `t` and `t0`. `E` is the material's modulus unless it is a constant."""

    modulus: float
    compliance: str
    constants: Constants = None

    def __post_init__(self) -> None:
        constants = {"E": self.modulus, **(self.constants or {})}
        self.expression = _parsed("compliance", self.compliance, ("t", "t0"), constants)

    def __call__(self, t: Array, t0: Array) -> Array:
        """J in 1/MPa, elastic part included."""
        return self.expression(t, t0)


@law("shrinkage", "formula", source=_SOURCE, implied_by="strain")
@dataclass
class ShrinkageFormula:
    """`strain` as an expression in `age`."""

    strain: str
    constants: Constants = None

    def __post_init__(self) -> None:
        self.expression = _parsed("strain", self.strain, ("age",), self.constants)

    def __call__(self, age: Array) -> Array:
        """The free strain, negative for shortening."""
        return self.expression(age)
