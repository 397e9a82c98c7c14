"""Reinforcing, structural and prestressing steel."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import one_of
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.concrete.grades import CodeName, PartialFactor, Values
from fibrebeam.materials.plasticity import Plasticity
from fibrebeam.materials.registry import law
from fibrebeam.materials.steel.backbones import plateau, proof_strain, ramberg_osgood
from fibrebeam.materials.steel.grades import BAR_MODULUS, DUCTILITY, Grade, grade
from fibrebeam.standards import din1045_1, en1992_2004, sia262
from fibrebeam.units import Number, Percentage, Positive, Size, Strength

MEAN_OVER_CHARACTERISTIC = 1.1  # EN 1992-2 5.7
_GAMMA_S = 1.15  # of bars and tendons, EN 1992-1-1 table 2.1N
_GAMMA_M0 = 1.0  # of structural steel, EN 1993-1-1 6.1
_DESIGN_STRAIN_SHARE = 0.9  # eps_ud / eps_uk: EN 1992-1-1:2004 3.2.7 (2) and Model Code 2010 7.2.3.2
_HIGHEST_RELAXING_STRESS = 0.9  # of the strength (assumed): the time exponent 0.75 (1 - mu) vanishes at 1
_THOUSAND_HOURS_A_DAY = 0.024


@law("material", "steel", source="EN 1992-1-1 3.2.7, 3.3.2, 3.3.6 and annex C; EN 1993-1-1 3.2")
@dataclass
class Steel:
    """Bilinear with kinematic hardening, up to rupture at `strain_limit`. With `fy` alone it is perfectly plastic.

    `curve` may also be "plateau" (up to `plateau_strain`) or "ramberg-osgood" (with an optional `exponent`).
    `values` turns the class's strengths, or the typed ones, into design values or those of DIN 1045-1's format for
    nonlinear analysis. `relaxation` is the class of EN 1992-1-1 (1, 2 or 3), or 0 for none.

    Notes
    -----
    stress = E (strain - plastic strain), held between the two lines H strain +- fy (1 - H / E). The hardening modulus
    H leads from fy to ft at the strain limit. `E`, `fy` and `ft` are in MPa, `thickness` is in mm, and `rho_1000` is
    the relaxation after 1000 hours in per cent. The law is alike in tension, which is positive, and in compression.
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
        self.modulus = nominal.E
        self.strength = factor * nominal.fy
        self.expansion = nominal.expansion
        self.yield_strain = self.strength / self.modulus
        self.strain_limit = self._strain_limit()
        if self.strain_limit is not None and not exceeds(self.strain_limit, self.yield_strain):
            raise ModelError.at(("strain_limit",), f"leaves no yielding with {self.values} values; raise it")
        if self.relaxation is None:
            self.relaxation = nominal.relaxation
        self.hardening = self._hardening_modulus(factor)  # asks whether ft was typed, so it comes first
        self.ft = None if nominal.ft is None else factor * nominal.ft

        self._check_keys_of_curve()
        self._plasticity: Plasticity | None = None  # takes the place of the bilinear curve
        if self.curve != "bilinear" and self.values != "design":  # the codes' design curves are all bilinear
            factored = nominal._replace(fy=self.strength, ft=self.ft)
            if self.curve == "plateau":
                backbone = plateau(factored, self.plateau_strain)
            else:
                backbone = ramberg_osgood(factored, self.exponent)
                self.yield_strain += proof_strain(factored)
            self._plasticity = Plasticity(tension=backbone, compression=backbone)

    def _nominal(self) -> Grade:
        """The class's values, with the typed ones in their place."""
        if self.class_ is None and self.fy is None:
            raise ModelError('steel needs its strength; give class = "B500B", or fy')
        tabled = grade(self.class_, self.thickness) if self.class_ else Grade(kind="", E=BAR_MODULUS, fy=self.fy or 0)
        if self.thickness is not None and (tabled.kind != "structural" or self.fy is not None):
            raise ModelError.at(("thickness",), "only lowers the fy of a structural class such as S355; remove it")

        swiss_bars = self.code == "SIA 262" and tabled.kind not in ("structural", "prestressing")
        E = self.E or (sia262.STEEL_MODULUS if swiss_bars else tabled.E)
        fy = self.fy or tabled.fy
        ft = self.ft
        if ft is None and tabled.ft is not None:
            ft = tabled.ft * fy / tabled.fy  # the class's ratio holds for a typed fy too
        if ft is not None and exceeds(fy, ft):
            raise ModelError.at(("ft",), f"is below the yield strength of {fy:g} MPa; raise it")
        if ft is not None and not exceeds(ft, fy):
            ft = fy  # no hardening, rather than that of a last bit

        strain_limit = self.strain_limit or tabled.strain_limit
        if strain_limit is None and ft is not None and ft > fy:
            strain_limit = DUCTILITY["B"].strain_limit  # assumed, as hardening needs an end
        if strain_limit is not None and not (exceeds(strain_limit, (ft or fy) / E) and strain_limit < 1):
            raise ModelError.at(("strain_limit",), 'must lie between the elastic strain and 1; write it like "5 %"')
        return tabled._replace(E=E, fy=fy, ft=ft, strain_limit=strain_limit)

    def _strength_factor(self) -> float:
        """What turns nominal strengths into those that `values` asks for."""
        if self.values == "design":
            default_gamma = _GAMMA_M0 if self.nominal.kind == "structural" else _GAMMA_S
            return 1 / (self.gamma or default_gamma)
        if self.gamma is not None:
            raise ModelError.at(("gamma",), 'acts on design values only; add values = "design", or remove it')
        if self.values == "nonlinear":
            return din1045_1.fyR(fyk=1.0)
        from_class = self.fy is None and self.ft is None  # typed strengths count as mean ones already
        return MEAN_OVER_CHARACTERISTIC if self.values == "mean" and from_class else 1.0

    def _strain_limit(self) -> float | None:
        """The strain at rupture, which the codes lower for the design of bars and tendons."""
        kind = self.nominal.kind
        eps_uk = self.nominal.strain_limit
        if self.values in ("mean", "characteristic") or kind == "structural":
            return eps_uk
        if self.values == "nonlinear" or self.code == "DIN 1045-1":
            return min(eps_uk or np.inf, din1045_1.STEEL_STRAIN_LIMIT)
        if self.code == "SIA 262" and kind and self.strain_limit is None:
            return sia262.STEEL_STRAIN_LIMIT[kind]
        if eps_uk is None:
            return None
        if self.code == "EC2-2023":
            return eps_uk * self._strength_factor()  # EN 1992-1-1:2023 5.2.4 (2)
        return eps_uk * _DESIGN_STRAIN_SHARE

    def _hardening_modulus(self, factor: float) -> float:
        """H in MPa, for nominal strengths times `factor`."""
        nominal = self.nominal
        # Design values take the level branch of EN 1992-1-1 figure 3.8, unless a typed ft asks for the rising one.
        level_branch = self.values == "design" and self.ft is None
        if level_branch or nominal.ft is None or nominal.strain_limit is None:
            return 0.0
        return factor * (nominal.ft - nominal.fy) / (nominal.strain_limit - self.yield_strain)

    def _check_keys_of_curve(self) -> None:
        """Refuse a key that the chosen curve would ignore."""
        for key, value, curve in (
            ("plateau_strain", self.plateau_strain, "plateau"),
            ("exponent", self.exponent, "ramberg-osgood"),
        ):
            if value is not None and self.curve != curve:
                raise ModelError.at((key,), f'belongs to another curve; add curve = "{curve}", or remove it')

    def initial_state(self, strain: Array) -> Array:
        """No plastic strain."""
        return np.zeros_like(strain) if self._plasticity is None else self._plasticity.initial_state(strain)

    def update(self, strain: Array, plastic: Array) -> tuple[Array, Array, Array]:
        """Stress and tangent in MPa, and the new plastic strain."""
        if self._plasticity is not None:
            return self._plasticity.update(strain, plastic)
        E = self.modulus
        trial_stress = E * (strain - plastic)
        # The two yield lines lie `half_width` above and below H strain.
        centre = self.hardening * strain
        half_width = self.strength - self.hardening * self.yield_strain
        stress = np.minimum(np.maximum(trial_stress, centre - half_width), centre + half_width)
        tangent = np.where(stress == trial_stress, E, self.hardening)
        return stress, tangent, plastic + (trial_stress - stress) / E

    def relaxed(self, stress: Array, lost: Array, days: float) -> Array:
        """The stress lost by relaxation after so many more days, by the equivalent time of EN 1992-1-1 annex D.

        loss = loss_1000 (t / 1000 hours)^(0.75 (1 - mu)), (3.28) to (3.30), where mu is the initial stress over the
        strength. The equivalent time is the t at which that gives the loss so far.

        Parameters
        ----------
        stress : array
            The present stress in MPa, tension positive.
        lost : array
            The loss by relaxation so far, in MPa, positive.
        days : float
            The length of the time step.

        Returns
        -------
        array
            The whole loss at the end of the step, in MPa.
        """
        if not self.relaxation:
            return lost
        initial_stress = np.maximum(stress + lost, 1e-6)
        mu = np.minimum(initial_stress / (self.nominal.ft or self.nominal.fy), _HIGHEST_RELAXING_STRESS)
        share_1000 = en1992_2004.relaxation_loss(1000, mu, relaxation_class=self.relaxation, rho_1000=self.rho_1000)
        loss_1000 = initial_stress * share_1000
        exponent = 0.75 * (1 - mu)
        equivalent_time = (lost / loss_1000) ** (1 / exponent)  # in thousands of hours
        time = equivalent_time + _THOUSAND_HOURS_A_DAY * days
        return np.maximum(loss_1000 * time**exponent, lost)
