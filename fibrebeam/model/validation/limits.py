"""How large a model may be. Each limit lies far above real use, and is checked before any heavy work starts."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from fibrebeam.common.errors import Problem
from fibrebeam.model.validation.draft import Draft

LARGEST_MODEL = 2_000_000  # bytes
MOST = {  # entries
    "spans": 500,
    "probes": 2000,
    "materials": 500,
    "parts": 2000,
    "tendons": 50,
    "joints": 500,
    "props": 2000,
    "hinges": 1000,
    "stages": 1000,
    "loads": 5000,
    "measured": 200,
}
MOST_SOLIDS = 200  # solid parts in one cross-section
MOST_PIECES = 50_000  # parts, counted once in each length of unchanging section
MOST_FIBRES = 5_000_000
MOST_STEPS = 20_000
MOST_WORK = 1_000_000_000  # fibres times steps

# The estimates follow the default mesh, layers and time steps only roughly, which is enough for a limit.
_ELEMENTS_IN_A_SPAN = 12
_ELEMENTS_WITH_SLIP = 36
_STATIONS_IN_AN_ELEMENT = 3
_FIBRES_OF_BARS = 2  # the steel, and the hole that it makes
_FIBRES_OF_A_LINEAR_SOLID = 4
_FIBRES_AT_THE_FACES = 2
_FIBRES_IN_A_SOLID = 20
_FIRST_STEP = 0.1  # days after a change
_STEP_GROWTH = 2.4  # from one time step to the next
_STEPS_TO_FAILURE = 50

_limited: ContextVar[bool] = ContextVar("limited", default=True)


@contextmanager
def lifted_limits() -> Iterator[None]:
    """For the variants that fibrebeam makes of a model that it has accepted: nobody typed their loads and stages."""
    token = _limited.set(False)
    try:
        yield
    finally:
        _limited.reset(token)


def overlong_tables(typed: Mapping[str, Any]) -> Iterator[Problem]:
    """The tables with too many entries, among the keys of a model that is not yet read."""
    if not _limited.get():
        return
    for key, most in MOST.items():
        entries = typed.get(key)
        if isinstance(entries, list | dict) and len(entries) > most:
            yield Problem((key,), f"has {len(entries)} entries, beyond the limit of {most}; give fewer")


def too_large(draft: Draft) -> Iterator[Problem]:
    """The first limit that a model passes, if any. It must have no other fault."""
    if not _limited.get():
        return
    solids = _most_solids_in_a_section(draft)
    if solids > MOST_SOLIDS:
        yield Problem(("parts",), f"{solids} solids share a section, beyond the limit of {MOST_SOLIDS}; merge some")
        return
    pieces = _pieces(draft)
    if pieces > MOST_PIECES:
        cause = f"their ends cut each other into {pieces:,} pieces, beyond the limit of {MOST_PIECES:,}"
        yield Problem(("parts",), f"{cause}; let them start and stop at fewer places")
        return
    fibres = _estimated_fibres(draft)
    steps = _estimated_steps(draft)
    is_refined = draft.model.analysis.refine > 1
    for size, limit, what, key in (
        (fibres, MOST_FIBRES, "fibres", "spans"),
        (steps, MOST_STEPS, "steps", "stages"),
        (fibres * steps, MOST_WORK, "fibres times steps", "stages"),
    ):
        if size > limit:
            rounded = float(f"{size:.2g}")
            cure = "lower `refine`, or model" if is_refined else "model"
            yield Problem(
                ("analysis", "refine") if is_refined else (key,),
                f"the analysis would need about {rounded:,.0f} {what}, beyond the limit of {limit:,}; "
                f"{cure} fewer spans, parts or stages",
            )
            return


def _most_solids_in_a_section(draft: Draft) -> int:
    extents = [draft.extent(part) for part in draft.model.parts if part.bars is None]
    changes = sorted(change for start, end in extents for change in ((start, 1), (end, -1)))
    return max(itertools.accumulate(count for _, count in changes), default=0)


def _pieces(draft: Draft) -> int:
    """Into how many lengths the ends of the parts cut all the parts."""
    extents = [draft.extent(part) for part in draft.model.parts]
    cuts = sorted({x for extent in extents for x in extent})
    return sum(bisect.bisect(cuts, end) - bisect.bisect(cuts, start) for start, end in extents)


def _estimated_fibres(draft: Draft) -> float:
    """In the whole member."""
    model = draft.model
    refine = model.analysis.refine
    has_smeared_joint = any(joint.positions is None for joint in model.joints)
    per_span = _ELEMENTS_WITH_SLIP if has_smeared_joint else _ELEMENTS_IN_A_SPAN
    spans = len(model.spans) + len(model.props) / 2
    named_points = len({x for _, x in draft.positions})
    elements = max(per_span * spans * refine, named_points)
    in_mean_section = float(_FIBRES_OF_BARS * len(model.tendons))
    for part in model.parts:
        if part.bars:
            fibres = _FIBRES_OF_BARS
        elif draft.materials[part.material].is_linear:
            fibres = _FIBRES_OF_A_LINEAR_SOLID
        else:
            fibres = _FIBRES_AT_THE_FACES + _FIBRES_IN_A_SOLID * refine
        start, end = draft.extent(part)
        in_mean_section += fibres * (end - start) / draft.length
    return _STATIONS_IN_AN_ELEMENT * elements * in_mean_section


def _estimated_steps(draft: Draft) -> float:
    """Of load and of time. Time steps grow geometrically from the last stage in which something changed."""
    model = draft.model
    stages = draft.timeline.stages
    changing = {name for _, entry in draft.entries for name in (entry.stage, entry.until)}
    time_matters = any(material.behaviour for material in draft.materials.values()) or model.tendons or model.joints
    steps = 0.0
    last_change = stages[0].day
    for stage, following in itertools.pairwise([*stages, stages[-1]]):
        if stage.name in changing:
            last_change = stage.day
        time_steps = 0.0
        if time_matters:
            growth = (following.day - last_change + _FIRST_STEP) / (stage.day - last_change + _FIRST_STEP)
            time_steps = math.log(growth, _STEP_GROWTH)
        if last_change == stage.day:
            time_steps += 1
        load_steps = _STEPS_TO_FAILURE if stage.to_failure else 0
        steps += 1 + model.analysis.refine * (time_steps + load_steps)
    return steps
