"""The moments of the linear analysis, through the periods in which the member is built."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fibrebeam.checks.combinations.elastic import LinearAnalysis
from fibrebeam.checks.hand.beam import Beam
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import first_greatest, without_noise
from fibrebeam.model.member.member import Member


def periods_of(member: Member) -> list[int]:
    """The last stage of each period. A new period begins whenever a part joins the member."""
    joining = sorted({member.timeline.during(part).start for part in member.model.parts} - {0})
    return [stage - 1 for stage in (*joining, len(member.timeline.stages))]


@dataclass(frozen=True, eq=False)
class Moments:
    """The linear moments under one pattern of the variable loads, in N mm, sagging positive.

    Arrays are (span, point), unless said otherwise.

    Attributes
    ----------
    lasting : array
        At the end of each period, (period, span, point). The last is the quasi-permanent moment.
    rare : array
        Under the rare combination.
    history : list of (int, array)
        The period and the moment of each state on the way, which may have left cracks.
    curvature : array
        Under the quasi-permanent combination, in 1/mm.
    greatest, least : array
        The envelope of the ultimate state, over all patterns.
    """

    lasting: Array
    rare: Array
    history: list[tuple[int, Array]]
    curvature: Array
    greatest: Array
    least: Array

    @classmethod
    def of(cls, beam: Beam, elastic: LinearAnalysis, pattern: Array) -> Moments:
        """Combine the linear analysis' moments. `pattern` is 1 for each variable load on a span that acts, else 0."""
        actions = elastic.actions
        finished = len(elastic.instants) - 1
        permanent, of_permanent_forces = elastic.permanent("moment", finished)
        variable = elastic.pattern_effects("moment")
        psi_0, _, psi_2 = actions.psi.T
        leading_in_turn = [np.where(leads, 1, psi_0) for leads in actions.leaders()] or [psi_0]

        quasi_permanent = without_noise(permanent + (pattern * psi_2) @ variable, np.abs(permanent).max())
        variable_curvature = (pattern * psi_2) @ elastic.pattern_effects("curvature")
        curvature = elastic.permanent("curvature", finished)[0] + variable_curvature
        rare_cases = np.array([permanent + (pattern * factors) @ variable for factors in leading_in_turn])
        rare = np.array([cases[first_greatest(np.abs(cases))] for cases in rare_cases.T])

        def ultimate(sign: int) -> Array:
            unfavourable = np.maximum(sign * variable, 0)
            worst = np.max([factors @ unfavourable for factors in leading_in_turn], axis=0)
            return actions.criteria.gamma_G * of_permanent_forces + sign * actions.criteria.gamma_Q * worst

        at_period_ends, history = _through_the_stages(beam, elastic)
        return cls(
            lasting=np.array([*at_period_ends[:-1], beam.sample(elastic.x, quasi_permanent)]),
            rare=beam.sample(elastic.x, rare),
            history=history,
            curvature=beam.sample(elastic.x, curvature),
            greatest=beam.sample(elastic.x, ultimate(1)),
            least=beam.sample(elastic.x, ultimate(-1)),
        )


def _through_the_stages(beam: Beam, elastic: LinearAnalysis) -> tuple[list[Array], list[tuple[int, Array]]]:
    """The permanent moment at the end of each period, and `Moments.history`, which has the construction loads too."""
    actions = elastic.actions
    periods = periods_of(beam.member)
    latest_of_period = {}
    history = []
    for number, instant in enumerate(elastic.instants):
        period = int(np.searchsorted(periods, instant.stage))
        moment, _ = elastic.permanent("moment", number)
        latest_of_period[period] = beam.sample(elastic.x, moment)
        if actions.passing and instant.stage < actions.finished:
            moment = moment + elastic.variable("moment", number)
        history.append((period, beam.sample(elastic.x, moment)))
    return list(latest_of_period.values()), history
