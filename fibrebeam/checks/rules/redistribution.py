"""Redistribution: whether a support's moment may be lowered without a check of its rotation."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.records import RatioLimit
from fibrebeam.checks.report import Check, Finding, NotChecked, at_least, at_most, worst
from fibrebeam.checks.rules.plastic_hinges import support_hinges

NAME = "redistribution"


def _row(ratio: RatioLimit, where: str) -> Check:
    """The check of one of the code's conditions."""
    compare = at_least if ratio.is_minimum else at_most
    clause = ratio.clause
    return compare(NAME, clause=clause, where=where, value=ratio.value, limit=ratio.limit, unit="", note=ratio.note)


def findings(analyses: Analyses) -> Iterator[Finding]:
    """A row for each support that sheds moment, unless the check of its rotation takes its place."""
    ultimate = analyses.ultimate
    bays = ultimate.sections.member.bays
    for place in support_hinges(ultimate, NAME):
        if isinstance(place, NotChecked):
            yield place
            continue
        end = place.support.end
        lengths = [bay.length for bay in bays[max(end - 1, 0) : end + 1]]
        ratios = ultimate.code.ductility.redistribution(ultimate.criteria, place.hinge, max(lengths) / min(lengths))
        yield from worst(_row(ratio, place.name) for ratio in ratios)
