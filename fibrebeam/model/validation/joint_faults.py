"""Faults in the keys of a joint, which depend on the kind of its law."""

from __future__ import annotations

from collections.abc import Iterator

from fibrebeam.common.errors import Place, Problem
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.schema.entries import Joint
from fibrebeam.model.validation.draft import Draft


def joint_faults(draft: Draft) -> Iterator[Problem]:
    """Bond takes no amount, a law for an area at most a `width`, and connectors a `spacing` or `positions`."""
    for number, joint in enumerate(draft.model.joints):
        place = ("joints", number)
        if not draft.sound(*place) or joint.material not in draft.materials:
            continue
        law = draft.materials[joint.material].spec.law
        given = [key for key in ("spacing", "positions", "width") if getattr(joint, key) is not None]
        if law.kind == "bond":
            yield from _bond_faults(draft, place, joint, given)
        elif law.flags.per_area:
            if given not in ([], ["width"]):
                yield Problem((*place, given[0]), f"the law '{law.name}' acts on an area; give `width` or nothing")
        elif given not in (["spacing"], ["positions"]):
            yield Problem(place, "connectors need exactly one of `spacing` and `positions`; give one")
        start, end = draft.extent(joint)
        all_within = all(start - SAME_PLACE <= x <= end + SAME_PLACE for x in joint.positions or ())
        if draft.sound("spans") and not all_within:
            yield Problem((*place, "positions"), "a connector lies outside `from` and `to`; move it, or remove those")


def _bond_faults(draft: Draft, place: Place, joint: Joint, given: list[str]) -> Iterator[Problem]:
    """Bond acts on the perimeter of bars, which must be all that lies on one side of the joint."""
    if given or "count" in joint.model_fields_set:
        key = given[0] if given else "count"
        yield Problem((*place, key), "bond acts on the bars' perimeter; remove this key")
    sliding = [part for part in draft.model.parts if part.name in joint.sliding]
    rest = [part for part in draft.model.parts if part.name not in joint.sliding]
    has_perimeter = any(side and all(part.bars and part.bars.diameter for part in side) for side in (sliding, rest))
    if draft.sound("parts") and not has_perimeter:
        yield Problem(
            (*place, "sliding"), "bond needs the bars' perimeter; one side must be only bars with a `diameter`"
        )
