"""Faults in the order of time: of the stages themselves, and of what happens in them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from fibrebeam.common.errors import Problem
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.schema.entries import Load
from fibrebeam.model.validation.draft import Draft

HARDENING_TIME = 0.1  # days, before concrete that ages carries anything; assumed


def stage_faults(draft: Draft) -> Iterator[Problem]:
    """Stages whose days go back, or that follow failure."""
    for number, (before, stage) in enumerate(itertools.pairwise(draft.timeline.stages), 1):
        if None not in (stage.day, before.day) and stage.day < before.day:
            yield Problem(
                ("stages", number, "day"),
                f"'{stage.name}' on day {stage.day:g} is out of order after '{before.name}' on day {before.day:g}; "
                'list the stages in the order of time, and write years like "50 years"',
            )
        if before.to_failure:
            yield Problem(("stages", number - 1, "to_failure"), "nothing can follow failure; make this the last stage")


def history_faults(draft: Draft) -> Iterator[Problem]:
    """Entries that act in no stage or in an impossible one. Looked for only where the stages are sound."""
    if draft.sound("stages") and draft.names_known("stages"):
        yield from _never_acting(draft)
        yield from _supports_at_once(draft)
        yield from _carrying_too_soon(draft)
        yield from _grouted_too_soon(draft)
        yield from _nothing_to_scale(draft)


def _never_acting(draft: Draft) -> Iterator[Problem]:
    for place, entry in draft.entries:
        if draft.sound(*place) and not draft.timeline.during(entry):
            yield Problem(
                (*place, "until"),
                f"'{entry.until}' is not after the stage in which this starts, so it would never act; "
                "name a later stage",
            )


def _supports_at_once(draft: Draft) -> Iterator[Problem]:
    for number, history in enumerate(draft.model.supports or ()):
        if not draft.sound("supports"):
            return
        periods = sorted(map(draft.timeline.during, history), key=lambda stages: stages.start)
        if any(earlier.stop > later.start for earlier, later in itertools.pairwise(periods)):
            yield Problem(("supports", number), "two supports act here at once; end the first with `until`")


def _carrying_too_soon(draft: Draft) -> Iterator[Problem]:
    """Parts that join the member before they are cast and have hardened."""
    for number, part in enumerate(draft.model.parts):
        material = draft.materials.get(part.material)
        if material is None or not draft.sound("parts", number):
            continue
        place = ("parts", number, "cast")
        first_day = draft.timeline.first_day(part)
        joins_later = draft.timeline.during(part).start > 0
        cast = part.cast or 0
        concrete = material.behaviour.properties if material.behaviour else None
        hardening_time = HARDENING_TIME if concrete and concrete.hardening else 0
        has_an_age = material.behaviour is not None or part.cast is not None
        if material.is_concrete and joins_later and part.cast is None:
            yield Problem(place, f"'{part.name}' is concrete that joins later; give its cast day")
        elif has_an_age and exceeds(hardening_time, first_day - cast):
            yield Problem(
                place,
                f"'{part.name}' would carry from day {first_day:g}, but it is cast on day {cast:g}; "
                "let it join in a stage after it has hardened",
            )


def _grouted_too_soon(draft: Draft) -> Iterator[Problem]:
    timeline = draft.timeline
    for number, tendon in enumerate(draft.model.tendons):
        if not tendon.grouted or not draft.sound("tendons", number):
            continue
        if timeline.index[tendon.grouted] < timeline.during(tendon).start:
            yield Problem(("tendons", number, "grouted"), "is before the tendon is stressed; name a later stage")


def _nothing_to_scale(draft: Draft) -> Iterator[Problem]:
    """A stage that loads to failure needs a force that starts in it."""
    timeline = draft.timeline
    last = len(timeline.stages) - 1
    loads_are_sound = draft.sound("loads") and draft.sound("load")  # the second is a misspelt [[load]]
    if not timeline.stages[last].to_failure or not loads_are_sound:
        return
    if not any(_is_a_force(load) for load in draft.model.loads if timeline.during(load).start == last):
        yield Problem(
            ("stages", last, "to_failure"),
            "no force starts in this stage, so there is nothing to scale; "
            f'give a load stage = "{timeline.stages[last].name}"',
        )


def _is_a_force(load: Load) -> bool:
    """Whether a load is neither zero nor an imposed deformation."""
    return any((load.self_weight, load.uniform, load.point, load.moment, load.axial, *(load.linear or ())))
