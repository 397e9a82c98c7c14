"""Faults of [checks] and of the loads' roles that show only beside the rest of the model."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.common.errors import Problem, suggest
from fibrebeam.model.validation.draft import Draft

STIRRUP_OVERRUN = 1  # mm, by which stirrups may pass an end of the member; assumed


def load_role_faults(draft: Draft) -> Iterator[Problem]:
    """Keys of a variable load on a permanent one, and combination factors in the wrong order."""
    for number, load in enumerate(draft.model.loads):
        place = ("loads", number)
        if load.combination_factors is None:
            if "pattern" in load.model_fields_set:
                yield Problem((*place, "pattern"), "belongs to a variable load; give `variable`, or remove it")
            continue
        psi_0, psi_1, psi_2 = load.combination_factors
        if load.kind == "self_weight":
            yield Problem(place, "self-weight is permanent; remove `variable` and `psi`")
        elif psi_2 > min(psi_0, psi_1):
            yield Problem((*place, "psi"), "has psi_2 above another factor; write [psi_0, psi_1, psi_2]")


def criteria_faults(draft: Draft) -> Iterator[Problem]:
    """A stage for the partitions that is not there, and stirrups off the member."""
    criteria = draft.model.checks
    if criteria is None:
        return
    stages = draft.timeline.index
    if criteria.partitions is not None and criteria.partitions not in stages:
        cure = suggest(criteria.partitions, stages)
        yield Problem(("checks", "partitions"), f"there is no stage '{criteria.partitions}'; {cure}")
    for key, stirrup_sets in (("stirrups", criteria.stirrups), ("joint_steel", criteria.joint_steel)):
        for number, stirrups in enumerate(stirrup_sets):
            start = stirrups.from_ or 0
            end = draft.length if stirrups.to is None else stirrups.to
            if not -STIRRUP_OVERRUN < start < end < draft.length + STIRRUP_OVERRUN:
                yield Problem(
                    ("checks", key, number),
                    f"runs from {start:g} to {end:g} mm; keep `from` left of `to`, within 0 to {draft.length:g} mm",
                )
