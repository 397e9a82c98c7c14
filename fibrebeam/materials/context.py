"""What the analysis tells a law about its surroundings. A law asks for one by naming a parameter after it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.standards import aci209, en1992_2004

_LEAST_YOUNG_STRENGTH = 0.25  # of fck beta_cc(t): assumed, as fcm(t) - 8 MPa is negative in very young concrete
_TENSILE_EXPONENT_2023 = 0.6  # fct(t) = fct beta_cc(t) ^ this, in EN 1992-1-1:2023


@dataclass(frozen=True)
class Exposure:
    """How a part dries: the parameter `exposure` of a creep or shrinkage law.

    Attributes
    ----------
    humidity : float
        Relative humidity of the air, in per cent.
    temperature : float
        In degrees Celsius.
    notional_size : float
        h0 = 2 A / u in mm, where u is the perimeter that dries.
    cured : float
        The age in days at which drying starts.
    """

    humidity: float = 50.0
    temperature: float = 20.0
    notional_size: float = 200.0
    cured: float = 7.0

    def maturity(self, age: Array | float) -> Array | float:
        """The age at 20 degrees at which concrete is as mature as it is here, EN 1992-1-1 (B.10).

        Parameters
        ----------
        age : float or array
            Days since casting, at `temperature`.

        Returns
        -------
        float or array
            Days at 20 degrees.
        """
        return age * en1992_2004.maturity_rate(self.temperature)


@dataclass(frozen=True)
class ConcreteProperties:
    """The parameter `concrete` of a law: 28-day values, or those of the current age for compression and tension laws.

    `fck`, `fcm` and `fctm` always stay those of 28 days, whichever `values` the analysis uses. Strengths and strains
    are magnitudes.

    Attributes
    ----------
    code : str
        The standard that gave what was not typed: MC2010, EC2, EC2-2023, DIN 1045-1, SIA 262 or ACI 209.
    cement : str
        The class of cement: S, N or R.
    fck, fcm : float
        The characteristic and the mean cylinder strength, in MPa.
    fctm : float
        The mean axial tensile strength in MPa, or the typed `fct`.
    fc : float
        The peak of the stress-strain curve in use, in MPa: fcm, fck, fcd or fcR.
    fct : float
        The axial tensile strength in use, in MPa.
    E : float
        The modulus of elasticity, in MPa.
    tangent_modulus : float
        The slope of Sargin's curve at the origin, in MPa.
    peak_strain, crushing_strain : float
        Where Sargin's curve has its peak, and where it ends.
    parabola : tuple of float
        eps_c2, eps_cu2 and the exponent n of the parabola-rectangle.
    bilinear : tuple of float
        eps_c3 and eps_cu3 of the bilinear curve.
    block : tuple of float
        The stress block's stress over fc, and its depth over that of the compression zone.
    hardening : float
        s in beta_cc(t), or a / b of ACI 209 in days; 0 for concrete that does not age.
    modulus_exponent : float
        E(t) = E beta_cc(t) ^ this.
    dry_density : float or None
        Of lightweight concrete, in kg/m3.
    values : str
        Which strengths `fc` and `fct` are: "mean", "characteristic", "design" or "nonlinear".
    """

    code: str
    cement: str
    fck: float
    fcm: float
    fctm: float
    fc: float
    fct: float
    E: float
    tangent_modulus: float
    peak_strain: float
    crushing_strain: float
    parabola: tuple[float, float, float]
    bilinear: tuple[float, float]
    block: tuple[float, float]
    hardening: float
    modulus_exponent: float
    dry_density: float | None = None
    values: str = "mean"

    def strength_ratio(self, age: Array | float) -> Array:
        """The growth of strength with age: EN 1992-1-1 (3.2), or the hyperbola of ACI 209.

        Parameters
        ----------
        age : float or array
            In days at 20 degrees.

        Returns
        -------
        array
            beta_cc(t) = fcm(t) / fcm.
        """
        if self.code == "ACI 209" and self.hardening:
            return aci209.strength_ratio(age, half_time=self.hardening)
        if self.code == "EC2-2023":  # (B.2) holds up to the reference age only
            age = np.minimum(age, 28.0)
        return en1992_2004.beta_cc(age, s=self.hardening)

    def modulus(self, age: Array | float) -> Array:
        """The modulus of elasticity at an age.

        Parameters
        ----------
        age : float or array
            In days at 20 degrees.

        Returns
        -------
        array
            E(t) = E beta_cc(t) ^ `modulus_exponent`, in MPa.
        """
        return self.E * self.strength_ratio(age) ** self.modulus_exponent

    def at(self, age: float, modulus: float | None = None) -> ConcreteProperties:
        """The properties at an age, from those at 28 days.

        Parameters
        ----------
        age : float
            In days at 20 degrees.
        modulus : float, optional
            E at that age in MPa, where a creep law dictates it.

        Returns
        -------
        ConcreteProperties
            With `fc`, `fct`, `E` and `tangent_modulus` changed. Only mean strengths grow after 28 days.
        """
        beta_cc = float(self.strength_ratio(age))
        modulus_ratio = beta_cc**self.modulus_exponent if modulus is None else modulus / self.E
        if self.values == "mean":
            compressive_ratio = beta_cc
            tensile_ratio = self._tensile_ratio(beta_cc)
        else:
            # fck(t) = fcm(t) - 8 up to 28 days, and no gain after that: EN 1992-1-1 3.1.2 (5).
            fck_ratio = 1 - (1 - beta_cc) * self.fcm / self.fck
            compressive_ratio = min(max(fck_ratio, _LEAST_YOUNG_STRENGTH * beta_cc), 1)
            tensile_ratio = self._tensile_ratio(min(beta_cc, 1))
        return replace(
            self,
            fc=self.fc * compressive_ratio,
            fct=self.fct * tensile_ratio,
            E=self.E * modulus_ratio,
            tangent_modulus=self.tangent_modulus * modulus_ratio,
        )

    def _tensile_ratio(self, beta_cc: float) -> float:
        """fct(t) / fct."""
        if self.code == "EC2-2023":
            return beta_cc**_TENSILE_EXPONENT_2023
        return en1992_2004.fctm_ratio(beta_cc=beta_cc)


@dataclass(frozen=True)
class Bar:
    """The parameter `bar` of a bond law.

    Attributes
    ----------
    diameter : float
        In mm.
    ribbed : bool
        False for any other surface, such as that of plain bars.
    """

    diameter: float
    ribbed: bool = True


@dataclass(frozen=True)
class Tie:
    """The parameter `tie` of a tension-stiffening law: the bars at each face that can crack.

    The arrays are (face, station), with the top face first.

    Attributes
    ----------
    area : array
        Of the bars, in mm2; 0 for a face with none.
    diameter : array
        In mm; NaN where the bars were given by their area alone.
    modulus : array
        Of the bars, in MPa.
    cover : array
        From the face to the bars' centre, in mm.
    concrete_area : array
        The effective tension area of EN 1992-1-1 7.3.2 (3), in mm2.
    plain : array
        The share of `area` that is plain bars.
    spacing : array or float
        Of the outermost bars, in mm.
    whole_area : array or float
        The effective tension area where the section is cracked through, in mm2.
    """

    area: Array
    diameter: Array
    modulus: Array
    cover: Array
    concrete_area: Array
    plain: Array
    spacing: Array | float = 0.0
    whole_area: Array | float = 0.0

    @property
    def ratio(self) -> Array:
        """The effective reinforcement ratio, `area` over `concrete_area`."""
        return self.area / np.maximum(self.concrete_area, 1e-9)
