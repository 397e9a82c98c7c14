"""The shape that a member has with no stress, as a deflection in mm, downward positive."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import first_greatest
from fibrebeam.model.member.member import Member


def precamber(member: Member, x: Array) -> Array:
    """A parabola in each span that has one; on a cantilever, with its vertex at the support."""
    deflection = np.zeros_like(x)
    ends = member.span_ends
    for start, end, rise in zip(ends, ends[1:], member.model.precamber or (), strict=False):
        bay = next(bay for bay in member.bays if bay.end >= end)
        within = (x >= start) & (x <= end)
        along = (x[within] - start) / (end - start)
        from_root = 1 - along if bay.free[0] else along
        deflection[within] -= rise * (from_root**2 if bay.cantilever else 4 * along * (1 - along))
    return deflection


def bow(member: Member, x: Array) -> Array:
    """The imperfection: a half sine in each span, or a quarter on a cantilever.

    It is downward and full in the longest span, alternates from there, and is in proportion to each span's length.
    """
    deflection = np.zeros_like(x)
    amplitude = member.model.analysis.bow
    if not amplitude:
        return deflection
    lengths = [bay.length for bay in member.bays]
    longest = first_greatest(lengths)
    for number, bay in enumerate(member.bays):
        within = (x >= bay.start) & (x <= bay.end)
        along = (x[within] - bay.start) / bay.length
        from_root = 1 - along if bay.free[0] else along
        shape = 1 - np.cos(np.pi / 2 * from_root) if bay.cantilever else np.sin(np.pi * along)
        deflection[within] = (-1) ** (number + longest) * amplitude * bay.length / lengths[longest] * shape
    return deflection
