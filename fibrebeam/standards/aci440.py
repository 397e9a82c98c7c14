"""ACI 440.2R-17, on FRP that is bonded to the outside of concrete, in its SI form. Units: mm and MPa."""

from __future__ import annotations

import math


def debonding_strain(*, fc: float, stiffness: float, rupture_strain: float) -> float:
    """ACI 440.2R-17 (10.1.1): eps_fd = 0.41 sqrt(f'c / (n E_f t_f)) <= 0.9 eps_fu, for debonding at a flexural crack.

    Parameters
    ----------
    fc : float
        f'c, the concrete's compressive strength, in MPa.
    stiffness : float
        n E_f t_f: the modulus of the FRP times the thickness of all its plies, in N/mm.
    rupture_strain : float
        eps_fu, of the FRP.
    """
    return min(0.41 * math.sqrt(fc / stiffness), 0.9 * rupture_strain)
