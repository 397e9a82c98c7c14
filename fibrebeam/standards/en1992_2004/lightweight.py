"""EN 1992-1-1:2004, section 11: lightweight concrete. The oven-dry density is in kg/m³."""

from __future__ import annotations


def eta_1(*, dry_density: float) -> float:
    """EN 1992-1-1:2004 (11.1): eta_1 = 0.4 + 0.6 rho / 2200, on the tensile strength and the ultimate strains."""
    return 0.4 + 0.6 * dry_density / 2200


def eta_E(*, dry_density: float) -> float:
    """EN 1992-1-1:2004 (11.2): eta_E = (rho / 2200)^2, on the modulus and the creep coefficient."""
    return (dry_density / 2200) ** 2
