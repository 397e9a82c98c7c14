"""The spacing and the width of cracks, from the state at a crack."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.materials.context import ConcreteProperties, Tie
from fibrebeam.materials.traits import TensionTraits, traits_of
from fibrebeam.standards import en1992_2004

# k_t of EN 1992-1-1 (7.9): 0.6 for a short-term stress, and 0.2 less for a sustained one.
_K_T_SHORT_TERM = 0.6
_K_T_LOSS = 0.2


@dataclass(frozen=True)
class OpenCrack:
    """The state at a crack in each face, as arrays (face, station).

    Attributes
    ----------
    stress : array
        That the bars have gained, in MPa.
    depth : array
        Of the crack, h - x, in mm.
    evenness : array
        The lesser tensile strain of the two faces over the greater; 0 unless the section is cracked through.
    """

    stress: Array
    depth: Array
    evenness: Array


def crack_opening(
    built: object, crack: OpenCrack, sustained: Array, tie: Tie, concrete: ConcreteProperties
) -> tuple[Array, Array]:
    """Spacing and width of cracks: the law's own `cracks(stress, sustained)`, or else EN 1992-1-1 7.3.4.

    Parameters
    ----------
    built : object
        The built tension law.
    crack : OpenCrack
        The state at a crack.
    sustained : array
        The share of the stress that has acted for weeks, (face, station).
    tie : Tie
        The bars at each face.
    concrete : ConcreteProperties
        At its current age.

    Returns
    -------
    spacing, width : array
        In mm, (face, station); NaN where a face has no bars.
    """
    cracks_by_law = traits_of(TensionTraits, built).cracks
    if cracks_by_law is not None:
        return cracks_by_law(crack.stress, sustained)

    cracked_through = crack.evenness > 0
    effective_area = np.maximum(tie.concrete_area, tie.whole_area * cracked_through)
    rho_eff = np.where(tie.area > 0, tie.area / np.maximum(effective_area, 1e-9), np.nan)
    spacing = en1992_2004.largest_crack_spacing(
        cover=np.maximum(tie.cover - tie.diameter / 2, 0),
        diameter=tie.diameter,
        ratio=rho_eff,
        plain=tie.plain,
        evenness=crack.evenness,
        crack_depth=crack.depth,
        bar_spacing=np.asarray(tie.spacing),
    )

    k_t = _K_T_SHORT_TERM - _K_T_LOSS * sustained
    strain_difference = en1992_2004.crack_strain(
        crack.stress, fct=concrete.fct, ratio=rho_eff, Es=tie.modulus, Ec=concrete.E, k_t=k_t
    )
    return spacing, spacing * strain_difference
