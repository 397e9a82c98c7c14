"""What the checks of stress share: the greatest stress at the edges of a part."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.combinations.service import ServiceState
from fibrebeam.checks.design_sections import DesignSections
from fibrebeam.common.rounding import first_greatest

TENSION = 1
COMPRESSION = -1
EITHER = 0


class EdgeStress(NamedTuple):
    """The greatest stress of a part in one state."""

    size: float  # in MPa; 0 if it has no stress of the sign in question
    day: float
    note: str  # where and when


def edge_stresses(sections: DesignSections, part: str, states: list[ServiceState], sign: int) -> Iterator[EdgeStress]:
    """For each state that has the part, its greatest stress of a sign: TENSION, COMPRESSION or EITHER."""
    for state in states:
        if part not in state.result.parts:
            continue
        result = state.result.parts[part]
        at_edges = np.nan_to_num([result.top_stress, result.bottom_stress])
        signed = np.abs(at_edges) if sign == EITHER else sign * at_edges
        sizes = np.where(signed > 0, signed, 0.0).max(axis=0)
        if sizes.max() > 0:
            note = f"{sections.place(first_greatest(sizes))}, day {state.result.day:.0f}"
        else:
            note = "never in tension" if sign == TENSION else "never in compression"
        yield EdgeStress(size=sizes.max(), day=state.result.day, note=note)
