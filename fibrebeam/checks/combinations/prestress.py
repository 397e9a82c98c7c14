"""The prestress that the service analysis leaves for the ultimate state."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fibrebeam.checks.design_sections import DesignSections, inside_elements
from fibrebeam.checks.outline import Outline
from fibrebeam.common.arrays import Array
from fibrebeam.common.parabola import MIDDLES, at_stations
from fibrebeam.common.rounding import without_noise
from fibrebeam.results import StageResult

GREATEST_LOSS = 0.99  # a section must keep some of its prestress
SLOPE_STEP = 0.01  # mm, over which a tendon's slope is taken


@dataclass(frozen=True, eq=False)
class Prestress:
    """The sum over all prestressed steel, after losses. Arrays are (station,), in N and mm."""

    force: Array  # the tension in the steel
    moment: Array  # of that force, about the depth 0
    shear: Array  # what inclined tendons carry
    losses: Array  # the share of the initial force that is lost

    @classmethod
    def none(cls, stations: int) -> Prestress:
        """That of a member without prestress."""
        return cls(*np.zeros((4, stations)))

    @classmethod
    def least_of(cls, sections: DesignSections, results: list[StageResult]) -> Prestress:
        """From the least force that any of these states gives each tendon, and never more than it was given."""
        member = sections.member
        profiles = {profile.tendon.name: profile for profile in member.tendon_profiles}
        strand_stresses = {part.name: part.prestress for part in member.model.parts if part.prestress}
        force, moment, shear, initial_force = np.zeros((4, len(sections.x)))
        for name in (*profiles, *strand_stresses):
            if name not in results[0].parts:
                continue
            part = results[0].parts[name]
            least_force = np.min([result.parts[name].force for result in results], axis=0)
            area = _resampled(part.area, results[0].x, sections)
            if name in profiles:
                profile = profiles[name]
                given = profile.force(sections.x, sections.near) * (area > 0)
                depth = profile.depth(sections.x, sections.near)
                middles = at_stations(sections.x[MIDDLES])
                inward = np.where(middles >= sections.x, SLOPE_STEP, -SLOPE_STEP)
                slope = (profile.depth(sections.x + inward, sections.near) - depth) / inward
            else:
                given = area * strand_stresses[name]
                depth = _resampled(part.centroid, results[0].x, sections)
                slope = np.zeros_like(sections.x)
            remaining = np.clip(_resampled(least_force, results[0].x, sections), 0, given)
            force += remaining
            moment += remaining * depth
            shear += remaining * slope
            initial_force += given
        losses = np.clip(1 - force / np.maximum(initial_force, 1e-9), 0, GREATEST_LOSS) * (initial_force > 0)
        return cls(force=force, moment=moment, shear=without_noise(shear, force), losses=without_noise(losses, 1))

    @property
    def usual_loss(self) -> float:
        """The median of the losses over the prestressed length."""
        return float(np.median(self.losses[self.force > 0])) if self.force.any() else 0.0

    def decompression_moment(self, station: int, outline: Outline, face: int) -> float:
        """The size of the moment that brings the stress at a face back to zero: P W / A + P e."""
        force = self.force[station]
        centric = force * outline.modulus(face) / outline.whole.area
        return centric + face * self.primary_moment(station, outline)

    def primary_moment(self, station: int, outline: Outline) -> float:
        """P e about the centroid of the whole concrete, positive for steel below it."""
        return self.moment[station] - self.force[station] * outline.whole.centroid.y


def _resampled(values: Array, x: Array, sections: DesignSections) -> Array:
    """Values at the stations x of a service analysis, at those of the sections; 0 where the steel is absent."""
    values = np.nan_to_num(values)
    return without_noise(np.interp(sections.near, inside_elements(x), values), np.abs(values).max())
