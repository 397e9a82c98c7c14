"""How long the steps along a path may be, judged by how near they come to cracking, yielding and the limits.

Sizes and the path so far are values of the control, which is 1 in the first step. All the constants are tuned; they
decide where the points of a curve lie, and `refine` shows how little else.
"""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.solvers.event_ratios import AT_LIMIT, EventRatios
from fibrebeam.solvers.events import PathRecord
from fibrebeam.solvers.hinges import HINGE_FROM

# Shares of the path so far.
GROWTH = 0.6  # the longest step
AFTER_FIRST_YIELD = 0.15  # the step that follows it: strains now gather at one place, faster than the last step tells
LEAST_TO_EVENT = 0.02  # the shortest step that aims at the first crack or the first yield
LEAST_TO_HINGE = 0.1  # and at a further hinge

SHORTEST_GROWTH = 0.5  # of the first step: the longest step is never less
EASY_GROWTH = 3  # of the last step, if that converged quickly
STRETCH_TO_CRACK, STRETCH_TO_YIELD = 6, 1.5  # times the longest step, to land on these; before cracking all is linear

# Values of the ratios that reach 1 at an event.
JUST_PAST = 1.003  # where a step should land at the first crack and the first yield
WELL_PAST = 1.05  # and at a further hinge; at the first crack, more is too far
WELL_BEFORE = 0.9  # unless the step started beyond this
STRAIN_STEP = 0.15  # the most that a step should use of a strain or slip limit
NEAR_LIMIT, LAST_STOP = 0.95, 0.965  # from below the first, stop at the second: a hinge is put right one step late
HINGE_TOO_FAR, HINGE_LANDING = 0.26, 0.05  # past HINGE_FROM, in the step that passes it

SHORTEST_RETRY, LONGEST_RETRY = 0.3, 0.95  # of a step that ran past an event
SHORTEST_RETRY_AT_LIMIT = 0.05


def share_before_events(old: EventRatios, new: EventRatios, cracked: bool) -> float:
    """The share of a step that should have been taken so as not to run past an event; 1 if it ran past none."""
    if new.utilisation > 1 + AT_LIMIT:
        share = (1 - old.utilisation) / (new.utilisation - old.utilisation)
        return min(max(share, SHORTEST_RETRY_AT_LIMIT), LONGEST_RETRY)

    before = old.strain.ratio
    now = new.strain.ratio
    jumped = (before < HINGE_FROM) & (now > HINGE_FROM + HINGE_TOO_FAR)
    if jumped.any():
        shares = (HINGE_FROM + HINGE_LANDING - before[jumped]) / (now - before)[jumped]
        return float(max(shares.min(), SHORTEST_RETRY))

    before = old.cracking.ratio
    now = new.cracking.ratio
    if not cracked and now.max() > WELL_PAST and before[now.argmax()] < WELL_BEFORE:
        shares = ((JUST_PAST - before) / (now - before))[now > 1]
        return float(np.clip(shares.min(), SHORTEST_RETRY, LONGEST_RETRY))
    return 1.0


def _steps_to(goal: Array | float, before: Array, now: Array) -> float:
    """After how many steps like the last one the first ratio would reach its goal."""
    rising = now > before
    return float(((goal - now)[rising] / (now - before)[rising]).min(initial=np.inf))


def next_size(
    old: EventRatios, new: EventRatios, record: PathRecord, *, size: float, travelled: float, easy: bool, refine: int
) -> float:
    """The size of the next step: longer if the last was `easy`, but landing near cracking, yielding and the limits.

    The last step had this `size`, and led from the `old` ratios to the `new`; `travelled` is the path so far.
    """
    longest = max(GROWTH * travelled, SHORTEST_GROWTH) / refine
    longest = min(longest, size * (EASY_GROWTH if easy else 1))

    yielded = record.yielded.any()
    steps_to_crack = np.inf if record.cracked else _steps_to(JUST_PAST, old.cracking.ratio, new.cracking.ratio)
    steps_to_yield = np.inf if yielded else _steps_to(JUST_PAST, old.yielding.ratio, new.yielding.ratio)
    to_event = size * min(steps_to_crack, steps_to_yield)
    if to_event < (STRETCH_TO_YIELD if record.cracked else STRETCH_TO_CRACK) * longest:
        longest = max(to_event, LEAST_TO_EVENT * travelled)

    if yielded:  # a hinge that is well under way at the end of a step makes that step slow to converge
        elsewhere = np.where(record.near_hinges(), 0, new.yielding.ratio)
        to_hinge = size * _steps_to(WELL_PAST, old.yielding.ratio, elsewhere)
        longest = min(longest, max(to_hinge, LEAST_TO_HINGE * travelled))
    if old.yielding.ratio.max() < 1 < new.yielding.ratio.max():
        longest = min(longest, AFTER_FIRST_YIELD * travelled)

    for before, now in ((old.strain.ratio, new.strain.ratio), (old.slip, new.slip)):
        to_stop = np.where(now < NEAR_LIMIT, LAST_STOP - now, 1 - now)
        stride = np.minimum(STRAIN_STEP / refine**0.5, to_stop)
        longest = min(longest, size * _steps_to(now + stride, before, now))
    return longest
