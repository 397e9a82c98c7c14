"""Which faces of a body of concrete have cracked, and the share zeta that acts like the section at a crack."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fibrebeam.arrays import Array
from fibrebeam.elements.layout import BOTTOM, TOP, Layout, Stations, body_range
from fibrebeam.errors import ModelError
from fibrebeam.materials.context import ConcreteProperties, Tie
from fibrebeam.materials.curves import evaluate
from fibrebeam.materials.registry import Recipe, blame
from fibrebeam.materials.tension import Ec2Stiffening
from fibrebeam.model.member import Member
from fibrebeam.standards.en1992_2004 import flexural_factor

SUSTAINING = 10.0  # days: the time constant with which a stress comes to count as sustained
RAMP = 0.002  # a jump of zeta at cracking is spread over this share of the tensile strength
CLOSING = 0.2  # a crack is closed when the far face has this share of the tensile strength more tension
ONE_CRACK = 1e-3  # the zeta of a crack that has unloaded the concrete around it
_SHIFT = 1e-6  # of the ratio, for the slope of zeta
_SHIFTS = np.array([0.0, _SHIFT])[:, None, None]


class CrackState(NamedTuple):
    zeta: Array  # (2, stations): the top face and the bottom face
    split: Array  # cracked, if only because another body's crack has run into this one
    open: Array
    sustained: Array  # the part of the stress ratio that has lasted
    ratio: Array
    stress: Array  # that gave this ratio
    reach: Array  # the most that the stress has been of the cracking stress


class Cracks:
    def __init__(
        self, member: Member, stations: Stations, layout: Layout, recipe: Recipe, tie: Tie | None, size_effect: bool
    ) -> None:
        self.recipe, self.tie, self.stations = recipe, tie, layout.stations
        site = np.searchsorted(layout.stations, layout.station)
        count = len(layout.stations)
        self.edges = np.array([_outermost(layout, site, role, sign) for role, sign in ((TOP, 1), (BOTTOM, -1))])
        depths = layout.depth[self.edges]
        centroid = np.bincount(site, layout.area * layout.depth) / np.bincount(site, layout.area)
        self._half = site + count * (layout.depth > centroid[site])
        self.levers, self._centroid = depths - member.axis, centroid - member.axis
        self._share = (centroid - depths[0]) / (depths[1] - depths[0])
        self._size = np.ones(len(stations.x))
        for section, own in stations.alike.items() if size_effect else ():
            if present := [part for part in np.unique(layout.owner).tolist() if part in section.gross]:
                self._size[own] = flexural_factor(np.ptp(body_range(member, section, present[0])))
        self._size, self._size_effect = self._size[layout.stations], size_effect
        # Stations come three to an element unless a section is analysed on its own.
        self._in_elements = count % 3 == 0 and bool(np.ptp(stations.x) > 0)
        self._concrete: ConcreteProperties | None = None
        self.sticky = False
        self._jumps: bool | None = None  # whether zeta jumps as cracks form
        self.tension_limit: Array | None = None  # of each fibre at a crack
        zeros = np.zeros((2, count))
        self._reversed, self.open = zeros, zeros == 0
        self.state = CrackState(zeros, zeros > 0, zeros == 0, zeros, zeros, zeros, zeros)

    def begin(self, concrete: ConcreteProperties, days: float) -> None:
        state = self.state
        if concrete is not self._concrete:
            self._concrete, self.law = concrete, self.recipe.build(concrete=concrete, tie=self.tie)
            self._onset = getattr(self.law, "onset", lambda sustained: 1.0)
            self._strength = concrete.fct * self._size
            if self._jumps is None:
                sustained = np.arange(2.0)[:, None, None] + np.zeros_like(state.zeta)
                with blame(self.recipe.law):
                    onset = self._onset(sustained) + 0 * sustained
                self._jumps = bool(evaluate(self.recipe.law, self.law, onset, sustained).max() > 1e-9)
        # Concrete that is already in tension profits from further hardening only for the stress that is added.
        self._young = None
        if concrete.hardening and getattr(self.law, "hardens_under_load", True) is False:
            self._young = np.maximum(state.ratio * self._strength / np.maximum(state.stress, 1e-9) - 1, 0)
        self._kept = np.exp(-days / SUSTAINING)
        self._least, self._split, self.frozen = state.zeta, state.split, False

    def _cracking_stress(self, stress: Array, crushed: Array | float = 0.0) -> Array:
        """Only the bending part of the stress profits from the size effect."""
        if not self._size_effect:
            return stress
        line = stress + crushed  # plastic strain at a compressed edge must not bend the line through the two edges
        self._pulled = np.maximum(line[0] + self._share * (line[1] - line[0]), 0)
        return stress + (self._size - 1) * self._pulled

    def update(self, stress: Array, crushed: Array) -> Array | None:
        """From the edge stresses of the uncracked state: the share of tension that each fibre at a crack carries."""
        state = self.state
        self._stress = own = self._cracking_stress(stress, crushed)
        if self._young is not None:
            own = own + self._young * np.minimum(own, state.stress)
        self.ratio = own / self._strength
        ratios = np.maximum(self.ratio, 1e-9) + _SHIFTS
        lasting = self._kept * state.sustained + (1 - self._kept) * ratios if self._kept < 1 else state.sustained
        sustained = np.minimum(lasting / ratios, 1)
        with blame(self.recipe.law):
            onset = self._onset(sustained)
        reach = ratios / onset
        self._reach, self._lasting = reach, (sustained, ratios)
        zeta, self.slope = self._least, None
        if np.count_nonzero(beyond := reach > 1):
            fresh = self._zeta_of(np.maximum(ratios, onset), sustained)
            fresh = fresh * (self._cracked_share(reach) if self._jumps else beyond)
            self.slope = (fresh[1] - fresh[0]) * (fresh[0] > zeta - 1e-12) * (1 / _SHIFT)
            zeta = np.maximum(zeta, fresh[0])
            if self.sticky:
                self._least = np.maximum(zeta if self.frozen else self._least, ONE_CRACK * (self.reach > 1))
                zeta = np.maximum(zeta, self._least)
        self.zeta, self.split = zeta, (zeta > 0) | self._split
        if self.frozen:
            self._split = self.split
        reversal = (stress[::-1] - stress) / (CLOSING * self._strength)
        self.open = (reversal < 1) | self.open if self.frozen else reversal < 1
        self.acting = zeta * (self.open | state.open)
        self.tension_limit = None
        if not np.count_nonzero(self.split):
            return None
        # Behind a crack, the far half carries tension only as the bending reverses.
        if not self.frozen:
            self._reversed = np.minimum(np.maximum(reversal[::-1], 0), 1)
        carried = np.where(self.split[::-1], self._reversed, 1.0)
        carried[self.split] = 0
        behind = self.split[::-1] & (carried > 0)
        if np.count_nonzero(behind):
            # That half may have gaped for years, and must not be pulled shut with more than its strength.
            self.tension_limit = np.where(behind, carried * self._strength, np.inf).take(self._half)
        return carried.take(self._half)

    def _zeta_of(self, ratio: Array, sustained: Array) -> Array:
        if isinstance(self.law, Ec2Stiffening):  # the default, which needs no guard, in every iteration of most runs
            return self.law(ratio, sustained)
        zeta = evaluate(self.recipe.law, self.law, ratio, sustained)
        if zeta.max() > 1 + 1e-9:
            raise ModelError(f"the tension law '{self.recipe.law.name}' returned a zeta above 1; it is a share")
        return np.maximum(zeta, 0)

    @property
    def reach(self) -> Array:
        """The trial stress over that at which cracks form."""
        return np.where(self.ratio > 0, self._reach[0], self.ratio)

    def _cracked_share(self, reach: Array) -> Array:
        """The cracked share of the length that each station stands for, so that a front between two is felt."""
        if not self._in_elements:
            return np.clip((reach - 1) / RAMP, 0, 1)
        at = (reach.reshape(*reach.shape[:-1], -1, 3) - 1) / RAMP
        own, boundary = at[..., [0, 1, 1, 2]], (2 * at[..., [0, 0, 2, 2]] + at[..., 1:2]) / 3
        rise = boundary - own
        level = np.abs(rise) < 1e-6
        share = (_ramp_integral(boundary) - _ramp_integral(own)) / np.where(level, 1, rise)
        share = np.where(level, np.clip(own, 0, 1), share)
        return np.stack([share[..., 0], (share[..., 1] + share[..., 2]) / 2, share[..., 3]], -1).reshape(reach.shape)

    def gradient(self, modulus: float) -> tuple[Array, Array, Array]:
        """The acting zeta at each station, and its derivatives by the uncracked axial strain and curvature."""
        bottom = self.acting[1] >= self.acting[0]
        zeta = np.where(bottom, self.acting[1], self.acting[0])
        if self.slope is None:
            return zeta, np.zeros_like(zeta), np.zeros_like(zeta)
        slope = self.slope * modulus / self._strength
        slope, lever = np.where(bottom, slope[1], slope[0]), np.where(bottom, self.levers[1], self.levers[0])
        if not self._size_effect:
            return zeta, slope, slope * lever
        extra = (self._size - 1) * (self._pulled > 0)
        return zeta, slope * (1 + extra), slope * (lever + extra * self._centroid)

    def run_through(self, stress: Array) -> bool:
        """Let a crack run on, from another body or through this one, where the stress at it exceeds the strength."""
        beyond = self._cracking_stress(stress) > 1.02 * self._strength
        reached = beyond & ~self.split & (~self.split[::-1] | ((stress[::-1] > 0) & (self._reversed > 0)))
        self._split = self._split | reached
        return bool(reached.any())

    def widen(self, site: int, zeta: float) -> None:
        """Give the crack at one of the stations at least this zeta, which may exceed 1 if the station is short."""
        self._least = self._least.copy()
        self._least[self.acting[:, site].argmax(), site] = zeta

    def reverses(self) -> bool:
        """Whether this trial closes a crack and opens one on the far face, which needs smaller steps."""
        closes = self.state.open & ~self.open & (self.state.zeta > 0)
        return bool((closes & (self.zeta[::-1] > 0) & (self.ratio[::-1] > 0.7)).any())

    def commit(self) -> None:
        sustained, ratio = (own[0] for own in self._lasting)
        reach = np.maximum(self.reach, self.state.reach)
        self.state = CrackState(self.zeta, self.split, self.open, sustained * ratio, self.ratio, self._stress, reach)


def _ramp_integral(value: Array) -> Array:
    inside = np.clip(value, 0, 1)
    return inside * inside / 2 + np.maximum(value - 1, 0)


def _outermost(layout: Layout, site: Array, role: int, sign: int) -> Array:
    """The index of the edge fibre of each station."""
    candidates = np.flatnonzero(layout.role == role)
    ordered = candidates[np.lexsort((sign * layout.depth[candidates], site[candidates]))]
    return ordered[np.diff(site[ordered], prepend=-1) > 0]
