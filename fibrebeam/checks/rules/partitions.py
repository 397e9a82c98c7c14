"""The deflection that partitions feel: all that follows the permanent loads of the stage in which they are fitted."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.combinations.service import Service
from fibrebeam.checks.report import Finding, NotChecked
from fibrebeam.checks.rules.deflection import check_each_span
from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import warn

NAME = "deflection after partitions"


def demand(service: Service, combination: str) -> Array:
    """The sag gained since the partitions were fitted: (state, station) in mm, downward positive."""
    states = service.under(combination)
    return np.array([state.sag_after_partitions for state in states if state.at_partitions is not None])


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each span."""
    service = analyses.service
    actions = analyses.actions
    criteria = actions.criteria
    if criteria.partitions is None:
        yield NotChecked(NAME, "give `partitions` under [checks]: the stage in which they are fitted")
        return
    fitted = actions.member.timeline.index[criteria.partitions]
    if any(load.stage < fitted for load in actions.pattern_loads):
        warn(
            "a variable load starts before the partitions are fitted, so they feel neither its cracks nor its "
            "first deflection; give it a later `stage` unless that is meant"
        )
    rule = actions.deflection_rules.after_partitions(criteria.finishes)
    yield from check_each_span(NAME, service, demand(service, rule.combination), rule, criteria.partition_limit)
