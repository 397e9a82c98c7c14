"""Bars and strips of fibre-reinforced polymer."""

from __future__ import annotations

from dataclasses import dataclass

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import exceeds
from fibrebeam.materials.registry import law
from fibrebeam.units import Positive, Strength

_LARGEST_RUPTURE_STRAIN = 0.1  # a larger one means that E was typed in GPa


@law("material", "frp", source="linear to rupture, as in ACI 440.1R and EN 1992-1-1:2023 annex R")
@dataclass
class Frp:
    """Linear until it breaks at `ft`, with no yielding. It is alike in compression, and neither creeps nor relaxes.

    Glued to the outside of concrete it debonds sooner: at the strain of ACI 440.2R, or at a typed `debonding_strain`.

    Notes
    -----
    stress = E strain, with `E` and `ft` in MPa, up to a strain of ft / E.
    """

    E: Strength
    ft: Strength
    debonding_strain: Positive | None = None

    def __post_init__(self) -> None:
        self.strain_limit = self.ft / self.E
        if exceeds(self.strain_limit, _LARGEST_RUPTURE_STRAIN):
            raise ModelError.at(("E",), f'gives a strain of {self.strain_limit:.0%} at rupture; write it like "45 GPa"')
        if exceeds(self.debonding_strain or 0, _LARGEST_RUPTURE_STRAIN):
            raise ModelError.at(("debonding_strain",), 'is a plain strain, and beyond any FRP; write it like "0.8 %"')

    def __call__(self, strain: Array) -> tuple[Array, float]:
        """Stress and tangent in MPa, tension positive."""
        return self.E * strain, self.E
