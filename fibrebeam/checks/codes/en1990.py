"""The combinations of EN 1990."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fibrebeam.checks.codes.interface import CombinationRules
from fibrebeam.checks.codes.records import RARE, LoadFactors
from fibrebeam.common.arrays import Array
from fibrebeam.model.schema.criteria import Criteria

if TYPE_CHECKING:
    from fibrebeam.checks.combinations.actions import Actions


class EN1990Combinations(CombinationRules):
    """Each variable action leads in turn."""

    def ultimate(self, actions: Actions) -> list[LoadFactors]:
        """(6.10). All permanent forces take gamma_G, or all take 1. Imposed deformations take 1 for gamma_Q."""
        criteria = actions.criteria
        psi_0 = actions.psi[:, 0]
        gamma_Q = np.array([1.0 if load.imposed else criteria.gamma_Q for load in actions.pattern_loads])
        variable = [gamma_Q * np.where(leads, 1, psi_0) for leads in actions.leaders()]
        return [
            LoadFactors(permanent=gamma_G, variable=variable, construction=criteria.gamma_Q)
            for gamma_G in (criteria.gamma_G, 1.0)
        ]

    def lasting(self, actions: Actions) -> Array:
        """psi_2, of the quasi-permanent combination."""
        return actions.psi[:, 2]

    def peaks(self, actions: Actions, combination: str) -> list[Array]:
        """(6.14) for the rare combination, and (6.15) for the frequent one."""
        psi_0, psi_1, psi_2 = actions.psi.T
        leading: Array = np.ones_like(psi_0) if combination == RARE else psi_1
        accompanying: Array = psi_0 if combination == RARE else psi_2
        return [np.where(leads, leading, accompanying) for leads in actions.leaders()]

    def describe(self, criteria: Criteria) -> str:
        """gamma_G and gamma_Q."""
        return f"{criteria.gamma_G:g} or 1 on all permanent loads, {criteria.gamma_Q:g} on variable ones"
