"""Reinforcing, structural and prestressing steel."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.arrays import Array
from fibrebeam.errors import ModelError
from fibrebeam.materials.grades import CodeName, PartialFactor, Values
from fibrebeam.materials.plasticity import Plasticity
from fibrebeam.materials.registry import law
from fibrebeam.materials.steel_curves import plateau, proof_strain, ramberg_osgood
from fibrebeam.materials.steel_grades import DUCTILITY, Grade, grade
from fibrebeam.reading import one_of
from fibrebeam.standards import din1045_1, en1992_2004, sia262
from fibrebeam.units import Number, Percentage, Positive, Size, Strength

MEAN_OVER_CHARACTERISTIC = 1.1  # EN 1992-2 5.7


@law("material", "steel", source="EN 1992-1-1 3.2.7, 3.3.2, 3.3.6 and annex C; EN 1993-1-1 3.2")
@dataclass
class Steel:
    """Bilinear with kinematic hardening, up to rupture at `strain_limit`. With `fy` alone it is perfectly plastic.

    `curve` may also be "plateau" (up to `plateau_strain`) or "ramberg-osgood" (with an optional `exponent`).
    `values` turns the class's strengths, or the typed ones, into design values or those of DIN 1045-1's format for
    nonlinear analysis. `relaxation` is the class of EN 1992-1-1 (1, 2 or 3), or 0 for none.
    """

    class_: str | None = None
    E: Strength | None = None
    fy: Strength | None = None
    ft: Strength | None = None
    strain_limit: Positive | None = None
    curve: Annotated[str, one_of("curve of steel", "bilinear", "plateau", "ramberg-osgood")] = "bilinear"
    plateau_strain: Positive | None = None
    exponent: Annotated[Number, Field(gt=1, le=1000)] | None = None
    values: Values = "characteristic"
    code: CodeName = "EC2"
    gamma: PartialFactor | None = None
    thickness: Size | None = None
    relaxation: Annotated[int, Field(ge=0, le=3)] | None = None
    rho_1000: Annotated[Percentage, Field(gt=0, le=20)] | None = None

    density = 7850.0
    poisson = 0.3

    def __post_init__(self) -> None:
        self.nominal = nominal = self._nominal()
        factor = self._strength_factor()
        self.stiffness, self.strength, self.expansion = nominal.E, factor * nominal.fy, nominal.expansion
        self.yield_strain, self.strain_limit = self.strength / self.stiffness, self._strain_limit()
        self.relaxation = nominal.relaxation if self.relaxation is None else self.relaxation
        if self.strain_limit is not None and self.strain_limit <= self.yield_strain:
            raise ModelError.at(("strain_limit",), f"leaves no yielding with {self.values} values; raise it")
        self.hardening = 0.0
        # Design values take the level branch of EN 1992-1-1 figure 3.8, unless a typed ft asks for the rising one.
        if nominal.ft is not None and nominal.strain_limit is not None and (self.values != "design" or self.ft):
            self.hardening = factor * (nominal.ft - nominal.fy) / (nominal.strain_limit - self.yield_strain)
        self._plasticity = self._curved(factor)
        self.ft = nominal.ft and factor * nominal.ft

    def _curved(self, factor: float) -> Plasticity | None:
        """What takes the place of the bilinear curve. The codes' design curves are all bilinear."""
        for key, curve in (("plateau_strain", "plateau"), ("exponent", "ramberg-osgood")):
            if getattr(self, key) is not None and self.curve != curve:
                raise ModelError.at((key,), f'belongs to another curve; add curve = "{curve}", or remove it')
        if self.curve == "bilinear" or self.values == "design":
            return None
        steel = self.nominal._replace(fy=self.strength, ft=self.nominal.ft and factor * self.nominal.ft)
        if self.curve == "plateau":
            envelope = plateau(steel, self.plateau_strain)
        else:
            envelope = ramberg_osgood(steel, self.exponent)
            self.yield_strain += proof_strain(steel)
        return Plasticity(envelope, envelope)

    def _nominal(self) -> Grade:
        """The class's values, with the typed ones in their place."""
        if self.class_ is None and self.fy is None:
            raise ModelError('steel needs its strength; give class = "B500B", or fy')
        found = grade(self.class_, self.thickness) if self.class_ else Grade("", 200000, self.fy or 0)
        if self.thickness is not None and (found.kind != "structural" or self.fy is not None):
            raise ModelError.at(("thickness",), "only lowers the fy of a structural class such as S355; remove it")
        swiss_bars = self.code == "SIA 262" and found.kind not in ("structural", "prestressing")
        E, fy = self.E or (sia262.STEEL_MODULUS if swiss_bars else found.E), self.fy or found.fy
        ft, limit = self.ft or (found.ft and found.ft * fy / found.fy), self.strain_limit or found.strain_limit
        if ft is not None and ft < fy:
            raise ModelError.at(("ft",), f"is below the yield strength of {fy:g} MPa; raise it")
        if limit is None and ft is not None and ft > fy:
            limit = DUCTILITY["B"][1]
        if limit is not None and not (ft or fy) / E < limit < 1:
            raise ModelError.at(("strain_limit",), 'must lie between the elastic strain and 1; write it like "5 %"')
        return found._replace(E=E, fy=fy, ft=ft, strain_limit=limit)

    def _strength_factor(self) -> float:
        if self.values == "design":
            return 1 / (self.gamma or (1.0 if self.nominal.kind == "structural" else 1.15))
        if self.gamma is not None:
            raise ModelError.at(("gamma",), 'acts on design values only; add values = "design", or remove it')
        if self.values == "nonlinear":
            return din1045_1.fyR(fyk=1.0)
        return MEAN_OVER_CHARACTERISTIC if self.values == "mean" and self.fy is None and self.ft is None else 1.0

    def _strain_limit(self) -> float | None:
        kind, limit = self.nominal.kind, self.nominal.strain_limit
        if self.values in ("mean", "characteristic") or kind == "structural":
            return limit
        if self.values == "nonlinear" or self.code == "DIN 1045-1":
            return min(limit or 1, din1045_1.STEEL_STRAIN_LIMIT)
        if self.code == "SIA 262" and kind and self.strain_limit is None:
            return sia262.STEEL_STRAIN_LIMIT[kind]
        # EN 1992-1-1:2023 5.2.4 (2); the 2004 edition's 3.2.7 (2) and the Model Code's 7.2.3.2.
        return limit and limit * (self._strength_factor() if self.code == "EC2-2023" else 0.9)

    def initial_state(self, strain: Array) -> Array:
        return np.zeros_like(strain) if self._plasticity is None else self._plasticity.initial_state(strain)

    def update(self, strain: Array, plastic: Array) -> tuple[Array, Array, Array]:
        if self._plasticity is not None:
            return self._plasticity.update(strain, plastic)
        E, reach = self.stiffness, self.strength - self.hardening * self.yield_strain
        trial, centre = E * (strain - plastic), self.hardening * strain
        stress = np.minimum(np.maximum(trial, centre - reach), centre + reach)
        return stress, np.where(stress == trial, E, self.hardening), plastic + (trial - stress) / E

    def relaxed(self, stress: Array, lost: Array, days: float) -> Array:
        """The stress lost by relaxation after so many more days, by the equivalent time of EN 1992-1-1 annex D."""
        if not self.relaxation:
            return lost
        initial = np.maximum(stress + lost, 1e-6)
        mu = np.minimum(initial / (self.nominal.ft or self.nominal.fy), 0.9)
        at_1000 = initial * en1992_2004.relaxation_loss(
            1000, mu, relaxation_class=self.relaxation, rho_1000=self.rho_1000
        )
        power = 0.75 * (1 - mu)
        return np.maximum(at_1000 * ((lost / at_1000) ** (1 / power) + 0.024 * days) ** power, lost)
