"""The spacing and the width of cracks, from the state at a crack."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.materials.context import ConcreteProperties, Tie
from fibrebeam.materials.traits import TensionTraits, traits_of
from fibrebeam.standards import en1992_2004

# k_t of EN 1992-1-1 (7.9): 0.6 for a short-term stress, and 0.2 less for a sustained one.
_K_T_SHORT_TERM = 0.6
_K_T_LOSS = 0.2


class OpenCrack(NamedTuple):
    """The state at a crack in each face, as arrays (face, station)."""

    stress: Array  # MPa, that the bars have gained
    peak_stress: Array  # the same, but no less than the yield stress once they have yielded
    plastic_strain: Array  # of the bars
    cover: Array  # mm, to the surface of the outermost bars
    depth: Array  # mm, h - x
    evenness: Array  # the lesser tensile strain of the two faces over the greater; 0 unless it is cracked through


def crack_opening(
    built: object, crack: OpenCrack, sustained: Array, tie: Tie, concrete: ConcreteProperties
) -> tuple[Array, Array]:
    """Spacing and width of cracks: the law's own `cracks(stress, sustained)`, or else EN 1992-1-1 7.3.4.

    Both hold for elastic bars. Their plastic strain is taken to act over the whole spacing, which is an upper bound:
    w = w_elastic(sigma_s) + s_r eps_plastic. Bars in compression close that again by sigma_s / Es.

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
    tension = np.maximum(crack.stress, 0)
    cracks_by_law = traits_of(TensionTraits, built).cracks
    if cracks_by_law is None:
        spacing, elastic_width = _by_en1992(tension, crack, sustained, tie, concrete)
    else:
        spacing, elastic_width = cracks_by_law(tension, sustained)
        if (crack.peak_stress > tension).any():
            spacing, _ = cracks_by_law(np.maximum(crack.peak_stress, 0), sustained)
    lasting_strain = crack.plastic_strain + np.minimum(crack.stress, 0) / tie.modulus
    return spacing, np.maximum(np.where(tension > 0, elastic_width, 0) + spacing * lasting_strain, 0)


def _by_en1992(
    stress: Array, crack: OpenCrack, sustained: Array, tie: Tie, concrete: ConcreteProperties
) -> tuple[Array, Array]:
    """s_r,max and w_k of (7.8), in mm."""
    rho_eff = np.where(tie.area > 0, tie.ratio, np.nan)
    spacing = en1992_2004.largest_crack_spacing(
        cover=crack.cover,
        diameter=tie.diameter,
        ratio=rho_eff,
        plain=tie.plain,
        evenness=crack.evenness,
        crack_depth=crack.depth,
        bar_spacing=np.asarray(tie.spacing),
    )

    k_t = _K_T_SHORT_TERM - _K_T_LOSS * sustained
    strain_difference = en1992_2004.crack_strain(
        stress, fct=concrete.fct, ratio=rho_eff, Es=tie.modulus, Ec=concrete.E, k_t=k_t
    )
    return spacing, spacing * strain_difference
