"""What the analysis tells a law about its surroundings. A law asks for one by naming a parameter after it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fibrebeam.arrays import Array
from fibrebeam.standards import aci209, en1992_2004


@dataclass(frozen=True)
class Exposure:
    """The parameter `exposure`: how a part dries."""

    humidity: float = 50.0  # per cent
    temperature: float = 20.0
    notional_size: float = 200.0  # 2 A / u
    cured: float = 7.0  # the age at which drying starts

    def maturity(self, age: Array | float) -> Array | float:
        """The age at 20 degrees at which concrete is as mature as it is here."""
        return age * en1992_2004.maturity_rate(self.temperature)


@dataclass(frozen=True)
class ConcreteProperties:
    """The parameter `concrete`: 28-day values, or those of the current age for compression and tension laws.

    `fck`, `fcm` and `fctm` always stay those of 28 days, whichever `values` the analysis uses. Strains are magnitudes.
    """

    code: str
    cement: str  # S, N or R
    fck: float
    fcm: float
    fctm: float  # the mean axial tensile strength, or the typed `fct`
    fc: float  # the peak of the stress-strain curve in use: fcm, fck, fcd or fcR
    fct: float  # the axial tensile strength in use
    E: float
    tangent_modulus: float  # the slope of Sargin's curve at the origin
    peak_strain: float  # of Sargin's curve
    crushing_strain: float
    parabola: tuple[float, float, float]  # eps_c2, eps_cu2 and the exponent n
    bilinear: tuple[float, float]  # eps_c3 and eps_cu3
    block: tuple[float, float]  # the stress block's stress over fc, and its depth over that of the compression zone
    hardening: float  # s in beta_cc(t), or a / b of ACI 209; 0 for concrete that does not age
    modulus_exponent: float  # E(t) = E beta_cc(t) ^ this
    dry_density: float | None = None  # of lightweight concrete
    values: str = "mean"  # or characteristic, design or nonlinear

    def strength_ratio(self, age: Array | float) -> Array:
        """fcm(t) / fcm."""
        if self.code == "ACI 209" and self.hardening:
            return aci209.strength_ratio(age, half_time=self.hardening)
        if self.code == "EC2-2023":  # (B.2) holds up to the reference age only
            age = np.minimum(age, 28.0)
        return en1992_2004.beta_cc(age, s=self.hardening)

    def modulus(self, age: Array | float) -> Array:
        return self.E * self.strength_ratio(age) ** self.modulus_exponent

    def at(self, age: float, modulus: float | None = None) -> ConcreteProperties:
        """The properties at an age. A creep law may dictate the modulus."""
        ratio = float(self.strength_ratio(age))
        stiffer = ratio**self.modulus_exponent if modulus is None else modulus / self.E
        if self.values != "mean":
            # fck(t) = fcm(t) - 8 up to 28 days, and no gain after that: EN 1992-1-1 3.1.2 (5).
            compressive, ratio = min(max(1 - (1 - ratio) * self.fcm / self.fck, ratio / 4), 1), min(ratio, 1)
        else:
            compressive = ratio
        tensile = ratio**0.6 if self.code == "EC2-2023" else en1992_2004.fctm_ratio(beta_cc=ratio)
        return replace(
            self,
            fc=self.fc * compressive,
            fct=self.fct * tensile,
            E=self.E * stiffer,
            tangent_modulus=self.tangent_modulus * stiffer,
        )


@dataclass(frozen=True)
class Bar:
    """The parameter `bar` of a bond law."""

    diameter: float
    ribbed: bool = True


@dataclass(frozen=True)
class Tie:
    """The parameter `tie` of a tension-stiffening law: the bars at each face that can crack, as arrays.

    A face with no bars has `area` 0. `diameter` is NaN where the bars were given by their area alone.
    """

    area: Array
    diameter: Array
    modulus: Array
    cover: Array  # from the face to the bars' centre
    concrete_area: Array  # the effective tension area, EN 1992-1-1 7.3.2 (3)
    plain: Array  # the share of the area that is plain bars
    spacing: Array | float = 0.0  # of the outermost bars
    whole_area: Array | float = 0.0  # the effective tension area where the section is cracked through

    @property
    def ratio(self) -> Array:
        """The effective reinforcement ratio."""
        return self.area / np.maximum(self.concrete_area, 1e-9)
