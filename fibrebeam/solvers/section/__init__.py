"""A cross-section on its own, with the member's fibres and laws.

A plane of strain is eps(z) = eps_0 + kappa z, with the lever z in mm below the member's axis. Its forces are
N = sum(sigma A) in N and M = sum(sigma A z) in N mm. Tension and sagging are positive, and a `sign` is 1 for sagging
and -1 for hogging. Many planes are solved at once, as arrays of shape (plane,).
"""

from fibrebeam.solvers.section.section import Section

__all__ = ["Section"]
