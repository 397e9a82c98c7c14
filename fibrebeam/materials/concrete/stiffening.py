"""Tension stiffening in closed form, beyond the default law. `tension.py` says how a law is called.

A model that lowers the bars' mean strain by beta times the jump that cracking causes has zeta = 1 - beta / ratio.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fibrebeam.common.arrays import Array
from fibrebeam.common.reading import one_of
from fibrebeam.materials.concrete.tension import Ec2Stiffening, Share
from fibrebeam.materials.context import ConcreteProperties, Tie
from fibrebeam.materials.registry import law
from fibrebeam.units import Number

SpacingShare = Annotated[Number, Field(ge=0.5, le=1)]  # of the largest crack spacing
STABILISED = 1.3  # times the cracking load: the last crack has formed
_HIGHEST_STEEL_RATIO = 0.5  # assumed: a tie is never more steel than concrete
# beta of Heft 525: 0.4 for a short-term stress, and 0.15 less for a sustained one.
_BETA_SHORT_TERM = 0.4
_BETA_LOSS = 0.15
_NOAKOWSKI_BETA = {"stabilised": 0.42, "first": 0.56}


class Stiffening:
    """The base of laws that crack when the default law does, so that they differ only in what happens after."""

    _cracking = Ec2Stiffening()

    @property
    def hardens_under_load(self) -> bool:
        """Whether the strength gained after loading counts."""
        return self._cracking.hardens_under_load

    def onset(self, sustained: Array) -> Array | float:
        """The ratio of stress to short-term strength at which cracks form."""
        return self._cracking.onset(sustained)

    def _zeta_as_cracks_form(self, ratio: Array, sustained: Array, beta: Array | float) -> Array:
        """zeta, which leaves zero at the onset and reaches 1 - beta / ratio once the pattern is stabilised."""
        onset = self.onset(sustained)
        still_to_form = np.clip((STABILISED - ratio / onset) / (STABILISED - 1), 0, 1)
        return 1 - (beta + (onset - beta) * still_to_form) / ratio


def steel_ratio(tie: Tie) -> Array:
    """rho, the bars' share of the tie's area; NaN where there are none."""
    return np.where(tie.area > 0, np.minimum(tie.ratio, _HIGHEST_STEEL_RATIO), np.nan)


def cracking_stress(rho: Any, Es: Any, concrete: ConcreteProperties) -> Any:
    """sigma_sr = fct (1 / rho - 1 + Es / Ec) in MPa: the stress in the bars of a tie, just after it cracks."""
    return concrete.fct * (1 / rho - 1 + Es / concrete.E)


@law("tension", "MC90", source="CEB-FIP Model Code 1990 3.2.3")
@law("tension", "Heft 525", source="DAfStb Heft 525, as given by Strohbusch 2010 (7.38) and (7.40)")
@dataclass
class Heft525Stiffening(Stiffening):
    """zeta = 1 - beta / ratio, where beta falls from 0.4 to 0.25 as the stress becomes sustained, unless it is typed.

    The trilinear form gets there from zero while cracks form, up to a ratio of 1.3; the bilinear one jumps at cracking.
    """

    form: Annotated[str, one_of("form", "trilinear", "bilinear")] = "trilinear"
    beta: Share | None = None

    def __post_init__(self) -> None:
        self._cracking = Ec2Stiffening(beta=self.beta)

    def __call__(self, ratio: Array, sustained: Array) -> Array:
        """zeta, for a ratio at or above the onset."""
        beta = _BETA_SHORT_TERM - _BETA_LOSS * sustained if self.beta is None else self.beta
        if self.form == "trilinear":
            return self._zeta_as_cracks_form(ratio, sustained, beta)
        return 1 - beta / ratio


@law("tension", "Noakowski", source="Noakowski's mean strains at cracking, from Strohbusch 2010 (5.95) to (5.98)")
@dataclass
class NoakowskiStiffening(Stiffening):
    """At the cracking load zeta is 0.58 for a stabilised `pattern`, and 0.44 for the first cracks.

    Above it the concrete keeps the force that it then had. Nothing is lost with time.

    Notes
    -----
    zeta = 1 - beta / ratio, with a beta of 0.42 or 0.56.
    """

    pattern: Annotated[str, one_of("crack pattern", "stabilised", "first")] = "stabilised"

    def __call__(self, ratio: Array, sustained: Array) -> Array:
        """zeta, for a ratio at or above the onset."""
        return 1 - _NOAKOWSKI_BETA[self.pattern] / ratio


@law("tension", "chord", source="tension chord model: Marti, Alvarez, Kaufmann and Sigrist 1998")
@dataclass
class TensionChord(Stiffening):
    """A constant bond of 2 fct between cracks, which lie at `spacing_share` (lambda) of their largest spacing.

    Notes
    -----
    zeta = 1 - lambda / (2 ratio). The largest spacing is s_r0 = diameter (1 / rho - 1) / 4, and the width of a crack
    is lambda s_r0 (sigma_s - lambda sigma_sr / 2) / Es.
    """

    concrete: ConcreteProperties
    tie: Tie | None = None
    spacing_share: SpacingShare = 1.0

    def __call__(self, ratio: Array, sustained: Array) -> Array:
        """zeta, for a ratio at or above the onset."""
        return 1 - self.spacing_share / (2 * ratio)

    def cracks(self, stress: Array, sustained: Array) -> tuple[Array, Array]:
        """Spacing and width of cracks in mm, at the bars' stress at a crack in MPa. Arrays are (face, station)."""
        assert self.tie is not None
        rho = steel_ratio(self.tie)
        Es = self.tie.modulus
        largest_spacing = self.tie.diameter / 4 * (1 / rho - 1)
        sigma_sr = cracking_stress(rho, Es, self.concrete)
        slipping_share = np.clip(stress / sigma_sr, 0, self.spacing_share)  # under a low stress, less than lambda
        width = slipping_share * largest_spacing * (stress - slipping_share * sigma_sr / 2) / Es
        return self.spacing_share * largest_spacing, width
