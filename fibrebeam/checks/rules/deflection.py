"""What the checks of deflection share: a span's greatest deflection, and its limit in mm."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.checks.codes.records import DeflectionLimit
from fibrebeam.checks.combinations.elastic import stations_in
from fibrebeam.checks.combinations.service import Service
from fibrebeam.checks.report import Check, at_most
from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import peak
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.member.widths import Bay
from fibrebeam.units import quantity


def allowed_deflection(rule: DeflectionLimit, bay: Bay) -> tuple[float, str]:
    """The limit for a span in mm, and in words."""
    if not rule.limit.startswith("L/"):
        return quantity(rule.limit, "length"), rule.limit
    divisor = float(rule.limit.removeprefix("L/"))
    if bay.cantilever:
        return rule.cantilever_factor * bay.length / divisor, f"{rule.cantilever_factor:g} {rule.limit}"
    return bay.length / divisor, rule.limit


def check_each_span(
    name: str, service: Service, deflections: Array, rule: DeflectionLimit, typed_limit: str | None
) -> Iterator[Check]:
    """Hold the greatest deflection of each span, upward or downward, against its limit.

    Parameters
    ----------
    name : str
        Of the check.
    service : Service
        It gives the spans and the stations.
    deflections : ndarray
        (state, station) in mm, downward positive.
    rule : DeflectionLimit
        The code's.
    typed_limit : str or None
        A limit under [checks], which takes the place of the code's.
    """
    if typed_limit:
        rule = rule._replace(clause="own limit", limit=typed_limit)
    for number, bay in enumerate(service.actions.member.bays, 1):
        in_span = stations_in(service.x, bay.start, bay.end)
        downward, downward_x = peak(service.x[in_span], deflections[:, in_span])
        upward, upward_x = peak(service.x[in_span], -deflections[:, in_span])
        rises = exceeds(upward, downward)
        size = abs(max(downward, upward))
        x = upward_x if rises else downward_x
        limit, limit_text = allowed_deflection(rule, bay)
        note = f"{limit_text}, {rule.combination}, x = {x / 1e3:.2f} m"
        if rises:
            note += ", upward"
        yield at_most(name, clause=rule.clause, where=f"span {number}", value=size, limit=limit, unit="mm", note=note)
