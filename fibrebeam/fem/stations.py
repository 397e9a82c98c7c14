"""The places along a member at which sections are integrated, and the cross-section that each has."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import CrossSection


@dataclass(frozen=True)
class Stations:
    """The sections of a member.

    Attributes
    ----------
    x : ndarray, (station,)
        In mm.
    near : ndarray, (station,)
        An x beside each, on the side that counts where the cross-section or a tendon's force jumps.
    sections : list of CrossSection
    """

    x: Array
    near: Array
    sections: list[CrossSection]

    @classmethod
    def of(cls, member: Member, x: Array, near: Array) -> Stations:
        """The stations of a member at these places."""
        segments = np.searchsorted([segment.start for segment in member.segments], near, "right") - 1
        return cls(x, near, [member.segments[segment].section for segment in segments.tolist()])

    @cached_property
    def alike(self) -> dict[CrossSection, Array]:
        """The stations of each cross-section."""
        stations = defaultdict(list)
        for station, section in enumerate(self.sections):
            stations[section].append(station)
        return {section: np.array(indices) for section, indices in stations.items()}

    @cached_property
    def kinds(self) -> Array:
        """A number for each station, equal for those of one cross-section."""
        kinds = np.empty(len(self.x), dtype=np.intp)
        for kind, stations in enumerate(self.alike.values()):
            kinds[stations] = kind
        return kinds
