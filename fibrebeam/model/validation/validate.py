"""The order in which a model is checked.

First come the faults that show in the tables themselves, as many as can be found. A model without any is laid out,
and its geometry is then checked for mechanisms and for what is implausible.
"""

from __future__ import annotations

import itertools

from fibrebeam.common.errors import MOST_PROBLEMS, ModelError
from fibrebeam.model.member.geometry import Geometry
from fibrebeam.model.validation import measured_faults
from fibrebeam.model.validation.chronology import history_faults, stage_faults
from fibrebeam.model.validation.criteria_faults import criteria_faults, load_role_faults
from fibrebeam.model.validation.draft import Draft
from fibrebeam.model.validation.joint_faults import joint_faults
from fibrebeam.model.validation.limits import too_large
from fibrebeam.model.validation.mechanisms import check_stability
from fibrebeam.model.validation.plausibility import check_plausibility
from fibrebeam.model.validation.references import name_faults, position_faults, span_faults
from fibrebeam.model.validation.unit_errors import impossible_numbers

# Each looks only at what those before it have left sound.
_FINDERS = (span_faults, name_faults, position_faults, stage_faults, history_faults, joint_faults, impossible_numbers)


def examine(draft: Draft) -> None:
    """Note in a draft each fault that is no mere consequence of one already noted. Some keys may be faulty."""
    for find in _FINDERS:
        draft.note(list(itertools.islice(find(draft), MOST_PROBLEMS + 1)))
        if len(draft.problems) > MOST_PROBLEMS:  # some are not noted, so nothing is known to be sound
            return


def check_tables(draft: Draft) -> None:
    """Raise a ModelError if tables that are each valid do not fit together, or ask for too much work."""
    examine(draft)
    history_is_sound = all(draft.sound(table) for table in ("spans", "stages", "loads"))
    if history_is_sound and len(draft.problems) <= MOST_PROBLEMS:
        draft.note([*measured_faults.faults(draft), *load_role_faults(draft), *criteria_faults(draft)])
    if not draft.problems:
        draft.note(too_large(draft))
    if draft.problems:
        raise ModelError(draft.problems)


def check_geometry(geometry: Geometry) -> None:
    """Raise a ModelError if the member cannot stand or cannot be meant, and warn of what is unusual."""
    check_stability(geometry)
    check_plausibility(geometry)
