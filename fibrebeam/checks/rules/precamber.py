"""Precamber: the rise that is built into a span."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.report import Finding, at_most
from fibrebeam.checks.rules.deflection import allowed_deflection

NAME = "precamber"


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each span that has one."""
    actions = analyses.actions
    member = actions.member
    for end, rise in zip(member.span_ends[1:], actions.model.precamber or (), strict=False):
        if not rise:
            continue
        number, bay = next((number, bay) for number, bay in enumerate(member.bays, 1) if bay.end >= end)
        rule = actions.deflection_rules.precamber()
        limit, note = allowed_deflection(rule, bay)
        where = f"span {number}"
        yield at_most(NAME, clause=rule.clause, where=where, value=abs(rise), limit=limit, unit="mm", note=note)
