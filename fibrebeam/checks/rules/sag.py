"""Sag: the deflection from the chord of the supports, less the precamber."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.combinations.service import Service
from fibrebeam.checks.report import Finding
from fibrebeam.checks.rules.deflection import check_each_span
from fibrebeam.common.arrays import Array

NAME = "sag"


def demand(service: Service, combination: str) -> Array:
    """The sag of the finished member: (state, station) in mm, downward positive."""
    return np.array([result.sag for result in service.results(combination)])


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each span."""
    service = analyses.service
    rule = analyses.actions.deflection_rules.sag()
    sags = demand(service, rule.combination)
    yield from check_each_span(NAME, service, sags, rule, analyses.actions.criteria.sag_limit)
