"""Checks that a model's names, places and days refer to things that exist, in a possible order."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from fibrebeam.errors import Place, Problem, suggest
from fibrebeam.model.draft import Draft
from fibrebeam.model.entries import Part
from fibrebeam.model.entry import Stretch

if TYPE_CHECKING:
    pass

SAME_PLACE = 0.05  # mm: points closer than this are one


def _counts(draft: Draft) -> Iterator[Problem]:
    model = draft.model
    if not draft.sound("spans"):
        return
    spans = len(model.spans)
    if model.supports is not None and len(model.supports) != spans + 1:
        yield Problem(
            ("supports",),
            f"has {len(model.supports)} entries, but {spans} span(s) need {spans + 1}; "
            'write "free" for the end of an overhang',
        )
    if model.precamber is not None and len(model.precamber) != spans:
        yield Problem(("precamber",), f"has {len(model.precamber)} entries; give one for each of the {spans} span(s)")
    for number, span in enumerate(model.spans):
        if not 1 <= span <= 1e7 or max(model.spans) < 20:
            cure = f'write metres like "{span:g} m"' if span < 20 else "check its unit"
            yield Problem(("spans", number), f"a span of {span:g} mm is no member's; a bare number is in mm, so {cure}")


def _all_named(draft: Draft, table: str) -> bool:
    """Whether the names in a table are all known, so that one that is not among them is a fault."""
    entries = getattr(draft.model, table)
    return all(entry.name for entry in entries) if entries else draft.sound(table) and draft.sound(table[:-1])


def _names(draft: Draft) -> Iterator[Problem]:
    model, stages = draft.model, draft.timeline.index
    for tables in (("parts", "tendons"), ("joints",), ("stages",)):
        seen = set()
        for table in tables:
            for number, entry in enumerate(getattr(model, table)):
                if entry.name and entry.name in seen:
                    yield Problem((table, number, "name"), f"'{entry.name}' is used twice; give each its own name")
                seen.add(entry.name)
    parts = dict.fromkeys(part.name for part in model.parts)
    stages_known, parts_known = _all_named(draft, "stages"), _all_named(draft, "parts")
    for place, entry in draft.entries:
        keys = vars(entry)
        for key in ("stage", "until", "grouted"):
            if stages_known and (name := keys.get(key)) is not None and name not in stages:
                cure = suggest(name, stages) if model.stages else "add it under [[stages]]"
                yield Problem((*place, key), f"there is no stage '{name}'; {cure}")
        for name in keys.get("sliding") or ():
            if parts_known and name not in parts:
                yield Problem((*place, "sliding"), f"there is no part '{name}'; {suggest(name, parts)}")
        if (name := keys.get("material")) is not None:
            yield from _material(draft, (*place, "material"), name, place[0] == "tendons" or bool(keys.get("bars")))


def _material(draft: Draft, place: Place, name: str, is_bar: bool) -> Iterator[Problem]:
    material, names = draft.materials.get(name), draft.model.materials
    if material is None:
        if names and name not in names:
            yield Problem(place, f"there is no material '{name}'; {suggest(name, names)}")
    elif material.is_joint != (place[0] == "joints"):
        wanted = "a connector or bond law" if place[0] == "joints" else "a stress-strain law"
        yield Problem(place, f"'{name}' is the wrong kind of material; name one with {wanted}")
    elif material.behaviour and is_bar:
        yield Problem(place, f"'{name}' cracks, creeps or shrinks, which bars and tendons cannot; name their steel")


def _places(draft: Draft) -> Iterator[Problem]:
    length = draft.length
    if not draft.sound("spans"):
        return
    for place, x in draft.positions:
        if not -SAME_PLACE <= x <= length + SAME_PLACE:
            yield Problem(place, f"x = {x:g} mm is off the member, which runs from 0 to {length:g} mm; move it")
    for place, entry in draft.entries:
        if isinstance(entry, Stretch) and draft.sound(*place, "to"):
            start, end = draft.extent(entry)
            if end - start <= 2 * SAME_PLACE:
                yield Problem(place, f"runs from {start:g} to {end:g} mm; `to` must lie to the right of `from`")
            elif isinstance(entry, Part) and end - start <= 2 * (entry.debonded + SAME_PLACE):
                yield Problem((*place, "debonded"), "from both ends leaves no bonded length; shorten it")
    for number, tendon in enumerate(draft.model.tendons):
        pieces, place = sorted(tendon.profile or (), key=lambda piece: piece.from_), ("tendons", number, "profile")
        if any(piece.to - piece.from_ <= 2 * SAME_PLACE for piece in pieces):
            yield Problem(place, "has a piece of no length; each `to` must lie to the right of its `from`")
        for one, other in itertools.pairwise(pieces):
            if abs(one.to - other.from_) > SAME_PLACE or abs(one.depths[2] - other.depths[0]) > 1:
                yield Problem(place, f"breaks at x = {one.to:g} mm; start each piece at the x and depth of the last")


def _order(draft: Draft) -> Iterator[Problem]:
    for number, (before, stage) in enumerate(itertools.pairwise(draft.timeline.stages), 1):
        if None not in (stage.day, before.day) and stage.day < before.day:
            yield Problem(
                ("stages", number, "day"),
                f"'{stage.name}' on day {stage.day:g} is out of order after '{before.name}' on day {before.day:g}; "
                'list the stages in the order of time, and write years like "50 years"',
            )
        if before.to_failure:
            yield Problem(("stages", number - 1, "to_failure"), "nothing can follow failure; make this the last stage")


def _history(draft: Draft) -> Iterator[Problem]:
    model, timeline = draft.model, draft.timeline
    if not (draft.sound("stages") and _all_named(draft, "stages")):
        return
    for place, entry in draft.entries:
        if draft.sound(*place) and not timeline.during(entry):
            yield Problem(
                (*place, "until"),
                f"'{entry.until}' is not after the stage in which this starts, so it "
                "would never act; name a later stage",
            )
    for number, history in enumerate(model.supports or ()):
        turns = sorted(map(timeline.during, history), key=lambda own: own.start) if draft.sound("supports") else []
        if any(one.stop > other.start for one, other in itertools.pairwise(turns)):
            yield Problem(("supports", number), "two supports act here at once; end the first with `until`")
    yield from _casting(draft)
    for number, tendon in enumerate(model.tendons):
        grouted = tendon.grouted if draft.sound("tendons", number) else None
        if grouted and timeline.index[grouted] < timeline.during(tendon).start:
            yield Problem(("tendons", number, "grouted"), "is before the tendon is stressed; name a later stage")
    if timeline.stages[-1].to_failure and draft.sound("loads") and draft.sound("load"):
        starting = [load for load in model.loads if timeline.during(load).start == len(timeline.stages) - 1]
        if not any(
            own.self_weight or own.uniform or own.point or own.moment or own.axial or any(own.linear or ())
            for own in starting
        ):
            yield Problem(
                ("stages", len(timeline.stages) - 1, "to_failure"),
                "no force starts in this stage, so "
                f'there is nothing to scale; give a load stage = "{timeline.stages[-1].name}"',
            )


def _casting(draft: Draft) -> Iterator[Problem]:
    for number, part in enumerate(draft.model.parts):
        if not draft.sound("parts", number) or (material := draft.materials.get(part.material)) is None:
            continue
        joins, concrete = draft.timeline.first_day(part), material.behaviour and material.behaviour.properties
        hardening = 0.1 if concrete and concrete.hardening else 0  # days, before concrete that ages carries anything
        if material.is_concrete and draft.timeline.during(part).start and part.cast is None:
            yield Problem(("parts", number, "cast"), f"'{part.name}' is concrete that joins later; give its cast day")
        elif (material.behaviour or part.cast is not None) and joins < (part.cast or 0) + hardening:
            yield Problem(
                ("parts", number, "cast"),
                f"'{part.name}' would carry from day {joins:g}, but it is cast "
                f"on day {part.cast or 0:g}; let it join in a stage after it has hardened",
            )


def _joints(draft: Draft) -> Iterator[Problem]:
    for number, joint in enumerate(draft.model.joints):
        place = ("joints", number)
        if not draft.sound(*place) or joint.material not in draft.materials:
            continue
        law = draft.materials[joint.material].recipe.law
        given = [key for key in ("spacing", "positions", "width") if getattr(joint, key) is not None]
        if law.kind == "bond":
            sides = [[p for p in draft.model.parts if (p.name in joint.sliding) == slides] for slides in (True, False)]
            has_bars = any(side and all(part.bars and part.bars.diameter for part in side) for side in sides)
            if given or "count" in joint.model_fields_set:
                yield Problem((*place, (given or ["count"])[0]), "bond acts on the bars' perimeter; remove this key")
            if draft.sound("parts") and not has_bars:
                cure = "one side must be only bars with a `diameter`"
                yield Problem((*place, "sliding"), f"bond needs the bars' perimeter; {cure}")
        elif getattr(law.maker, "per_area", False):
            if given not in ([], ["width"]):
                yield Problem((*place, given[0]), f"the law '{law.name}' acts on an area; give `width` or nothing")
        elif given not in (["spacing"], ["positions"]):
            yield Problem(place, "connectors need exactly one of `spacing` and `positions`; give one")
        start, end = draft.extent(joint)
        if draft.sound("spans") and any(not start - SAME_PLACE <= x <= end + SAME_PLACE for x in joint.positions or ()):
            yield Problem((*place, "positions"), "a connector lies outside `from` and `to`; move it, or remove those")


def stray_bars(draft: Draft) -> Iterator[Problem]:
    """Bars above or below every solid. Building the sections finds them too, but stops at the first fault."""
    parts = draft.model.parts
    if not all(part.bars or part.shape for part in parts):
        return
    bounds = [shape.outline().bounds for part in parts if (shape := part.shape)]
    top, bottom = min((box[1] for box in bounds), default=-math.inf), max((box[3] for box in bounds), default=math.inf)
    for number, part in enumerate(parts):
        bars, place = part.bars, ("parts", number, "bars", "depth")
        if bars and not bars.external and draft.sound(*place) and not top - 0.1 <= bars.depth <= bottom + 0.1:
            yield Problem(
                place,
                f"bars at a depth of {bars.depth:g} mm lie outside the concrete (the section runs from {top:g} "
                f"to {bottom:g}); correct the depth, or give them by area or count with external = true",
            )
