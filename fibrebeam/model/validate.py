"""The order in which a model is checked.

First come the faults that show in the tables themselves, as many as can be found. A model without any is laid out,
and its geometry is then checked for mechanisms and for what is implausible.
"""

from __future__ import annotations

import itertools

from fibrebeam.errors import MOST_PROBLEMS, ModelError
from fibrebeam.model import criteria, limits, measured, plausibility, references, stability, unit_errors
from fibrebeam.model.draft import Draft
from fibrebeam.model.geometry import Geometry

# Each looks only at what those before it have left sound.
_FINDERS = (
    references._counts,
    references._names,
    references._places,
    references._order,
    references._history,
    references._joints,
    unit_errors.impossible,
)


def examine(draft: Draft) -> None:
    """Note in a draft each fault that is no mere consequence of one already noted, though some keys be faulty."""
    for find in _FINDERS:
        draft.note(list(itertools.islice(find(draft), MOST_PROBLEMS + 1)))
        if len(draft.problems) > MOST_PROBLEMS:  # some are not noted, so nothing is known to be sound
            return


def check_tables(draft: Draft) -> None:
    """Raise a ModelError if tables that are each valid do not fit together, or ask for too much work."""
    examine(draft)
    history_is_sound = all(draft.sound(table) for table in ("spans", "stages", "loads"))
    if history_is_sound and len(draft.problems) <= MOST_PROBLEMS:
        draft.note([*measured.faults(draft), *criteria.criteria_problems(draft)])
    if not draft.problems:
        draft.note(limits.too_large(draft))
    if draft.problems:
        raise ModelError(draft.problems)


def check_geometry(geometry: Geometry) -> None:
    """Raise a ModelError if the member cannot stand or cannot be meant, and warn of what is unusual."""
    stability.check(geometry)
    plausibility.check(geometry)
