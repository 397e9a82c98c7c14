"""Springs between the member and the ground: those of supports, and props, which push but never pull.

The force of each is F = k (u - level), against the displacement u of its node. A prop gives max(F, 0).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from fibrebeam.common.arrays import Array

# All of these are tuned, and steer only the iteration.
TOUCHING = 1e-3  # N: a prop lifts off once it would pull with more than this, and bears again once it pushes so much
LIFTED = 1e-14  # the share of its stiffness that one that has lifted off keeps, so that a loose member is not singular
BISECTIONS = 40
CONTACT_TRIES = 12  # to find the props that bear, at one stiffness
SOFTENINGS = (1.0, *np.logspace(-10, 0, 11))  # the shares of their stiffness that props have, in turn

Solution = TypeVar("Solution")


class _Contact(NamedTuple):
    """A state of a linear member on its springs, in the search for the props that bear."""

    linear_forces: Array  # F
    balancing: Array  # the forces with which the springs would hold the member in that state


@dataclass(frozen=True, eq=False)
class GroundSprings:
    """Those of one stage. All arrays are (spring,).

    Attributes
    ----------
    unknowns : ndarray of int
        The deflection or the rotation that each resists.
    stiffness : ndarray
        k, in N/mm or N mm/rad.
    is_prop : ndarray of bool
    level_before, level : ndarray
        The displacement at which each is free of force, at the start of the stage's changes and at their end.
    """

    unknowns: Array
    stiffness: Array
    is_prop: Array
    level_before: Array
    level: Array

    def linear_forces(self, unknowns: Array, levels: Array) -> Array:
        """F, as if props could pull; or its change, for a change of both arguments."""
        return self.stiffness * (unknowns[self.unknowns] - levels)

    def carried(self, linear_forces: Array) -> Array:
        """The forces that act."""
        return np.where(self.is_prop, np.maximum(linear_forces, 0), linear_forces)

    def bearing(self, linear_forces: Array) -> Array:
        """Which are in contact."""
        return ~self.is_prop | (linear_forces >= -TOUCHING)

    def tangent(self, shares: Array) -> Array:
        """The stiffness for the matrix, where each acts with a share of its own."""
        return self.stiffness * np.maximum(shares, LIFTED)

    def solve_with_contact(
        self, linear_forces: Array, solve: Callable[[Array], tuple[Solution, Array] | None]
    ) -> Solution | None:
        """Solve a linear member on these springs, such that no prop pulls and none is passed through.

        Props that would pull are left out, and those that are passed through are put in, until none changes. On close
        and stiff props, the edge of a length that lifts moves by only one prop each time. So if a few tries do not
        serve, the props are made soft, which spreads their forces, and then stiffened again by steps.

        Parameters
        ----------
        linear_forces : ndarray, (spring,)
            F at the start.
        solve : callable
            From the share of its stiffness with which each spring acts, to a solution and its F; None if singular.

        Returns
        -------
        The last solution, even if its props have not settled; or None.
        """
        bearing = self.bearing(linear_forces)
        state: _Contact | None = None
        for softening in SOFTENINGS:
            for _ in range(CONTACT_TRIES):
                shares = np.where(self.is_prop, softening * bearing, 1.0)
                solved = solve(shares)
                if solved is None:
                    return None
                solution, forces = solved
                found = _Contact(forces, shares * forces)
                settled = np.where(bearing, forces >= -TOUCHING, forces <= TOUCHING)[self.is_prop].all()
                state = found if settled or state is None else self._least_energy(state, found, softening)
                if settled:
                    break
                bearing = state.linear_forces > 0
            if settled and softening == 1:
                break
        return solution

    def _least_energy(self, start: _Contact, end: _Contact, softening: float) -> _Contact:
        """The state with the least energy on the line between two, by bisection. This keeps the search from cycling.

        The energy's slope is the work of the props' forces, less those that would balance the member.
        """
        change = _Contact(end.linear_forces - start.linear_forces, end.balancing - start.balancing)
        movement = self.is_prop * change.linear_forces / np.where(self.stiffness > 0, self.stiffness, 1)

        def at(share: float) -> _Contact:
            return _Contact(
                start.linear_forces + share * change.linear_forces, start.balancing + share * change.balancing
            )

        def rises(share: float) -> bool:
            state = at(share)
            return bool((softening * np.maximum(state.linear_forces, 0) - state.balancing) @ movement > 0)

        if rises(0) or not rises(1):  # past a peak, the member has no least energy
            return end
        low = 0.0
        high = 1.0
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            if rises(middle):
                high = middle
            else:
                low = middle
        return at(high)
