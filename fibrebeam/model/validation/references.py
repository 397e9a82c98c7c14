"""Faults in what the tables of a model refer to: counts, names and places that do not exist."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from fibrebeam.common.errors import Place, Problem, suggest
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.schema.entries import Parabola, Part
from fibrebeam.model.schema.entry import Stretch
from fibrebeam.model.validation.draft import Draft

# These bounds are in mm, and assumed.
SHORTEST_SPAN = 1
LONGEST_SPAN = 1e7
SPAN_IN_METRES = 20  # a member whose spans are all shorter was typed in metres
TENDON_STEP = 1  # in depth, from the end of one parabola to the start of the next
BAR_TOLERANCE = 0.1  # by which a bar's centre may lie outside the section


def span_faults(draft: Draft) -> Iterator[Problem]:
    """Spans of no likely length, and lists of supports or precambers that do not match them."""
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
    in_metres = max(model.spans) < SPAN_IN_METRES
    for number, span in enumerate(model.spans):
        if in_metres or not SHORTEST_SPAN <= span <= LONGEST_SPAN:
            cure = f'write metres like "{span:g} m"' if span < SPAN_IN_METRES else "check its unit"
            yield Problem(("spans", number), f"a span of {span:g} mm is no member's; a bare number is in mm, so {cure}")


def name_faults(draft: Draft) -> Iterator[Problem]:
    """Names that are given twice, and stages, parts and materials that are named but not there."""
    for tables in (("parts", "tendons"), ("joints",), ("stages",)):
        yield from _repeated_names(draft, tables)
    stages = draft.timeline.index
    parts = dict.fromkeys(part.name for part in draft.model.parts)
    stages_known = draft.names_known("stages")
    parts_known = draft.names_known("parts")
    for place, entry in draft.entries:
        fields = vars(entry)
        for key in ("stage", "until", "grouted"):
            name = fields.get(key)
            if stages_known and name is not None and name not in stages:
                cure = suggest(name, stages) if draft.model.stages else "add it under [[stages]]"
                yield Problem((*place, key), f"there is no stage '{name}'; {cure}")
        for name in fields.get("sliding") or ():
            if parts_known and name not in parts:
                yield Problem((*place, "sliding"), f"there is no part '{name}'; {suggest(name, parts)}")
        if fields.get("material") is not None:
            is_bar = place[0] == "tendons" or bool(fields.get("bars"))
            yield from _material_faults(draft, (*place, "material"), fields["material"], is_bar)


def _repeated_names(draft: Draft, tables: tuple[str, ...]) -> Iterator[Problem]:
    """Within tables that share their names."""
    seen = set()
    for table in tables:
        for number, entry in enumerate(getattr(draft.model, table)):
            if entry.name and entry.name in seen:
                yield Problem((table, number, "name"), f"'{entry.name}' is used twice; give each its own name")
            seen.add(entry.name)


def _material_faults(draft: Draft, place: Place, name: str, is_bar: bool) -> Iterator[Problem]:
    """The material that is named at a place is not there, or is not of the kind for it."""
    material = draft.materials.get(name)
    typed_names = draft.model.materials
    of_joint = place[0] == "joints"
    if material is None:
        if typed_names and name not in typed_names:  # or else it is faulty, which is known
            yield Problem(place, f"there is no material '{name}'; {suggest(name, typed_names)}")
    elif material.is_joint != of_joint:
        wanted = "a connector or bond law" if of_joint else "a stress-strain law"
        yield Problem(place, f"'{name}' is the wrong kind of material; name one with {wanted}")
    elif material.behaviour and is_bar:
        yield Problem(place, f"'{name}' cracks, creeps or shrinks, which bars and tendons cannot; name their steel")


def position_faults(draft: Draft) -> Iterator[Problem]:
    """An x off the member, an entry of no length, and a tendon whose parabolas do not join."""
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
        yield from _profile_faults(("tendons", number, "profile"), tendon.profile or ())


def _profile_faults(place: Place, profile: tuple[Parabola, ...]) -> Iterator[Problem]:
    """Parabolas of no length, and gaps or steps between them."""
    parabolas = sorted(profile, key=lambda parabola: parabola.from_)
    if any(parabola.to - parabola.from_ <= 2 * SAME_PLACE for parabola in parabolas):
        yield Problem(place, "has a piece of no length; each `to` must lie to the right of its `from`")
    for left, right in itertools.pairwise(parabolas):
        gap = abs(left.to - right.from_)
        step = abs(left.depths[-1] - right.depths[0])
        if gap > SAME_PLACE or exceeds(step, TENDON_STEP):
            yield Problem(place, f"breaks at x = {left.to:g} mm; start each piece at the x and depth of the last")


def stray_bars(draft: Draft) -> Iterator[Problem]:
    """Bars above or below every solid. Building the sections finds them too, but stops at the first fault."""
    parts = draft.model.parts
    if not all(part.bars or part.shape for part in parts):
        return
    bounds = [part.shape.outline().bounds for part in parts if part.shape]
    top = min((top for _, top, _, _ in bounds), default=-math.inf)
    bottom = max((bottom for _, _, _, bottom in bounds), default=math.inf)
    for number, part in enumerate(parts):
        place = ("parts", number, "bars", "depth")
        if part.bars is None or part.bars.external or not draft.sound(*place):
            continue
        if not top - BAR_TOLERANCE <= part.bars.depth <= bottom + BAR_TOLERANCE:
            yield Problem(
                place,
                f"bars at a depth of {part.bars.depth:g} mm lie outside the concrete (the section runs from {top:g} "
                f"to {bottom:g}); correct the depth, or give them by area or count with external = true",
            )
