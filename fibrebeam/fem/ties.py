"""The bars that cross the cracks at each face of a body of concrete, and the concrete that works with them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.elements.crack_geometry import (
    SAME_DEPTH,
    ControllingBars,
    FaceBars,
    area_between,
    effective_tension_area,
)
from fibrebeam.elements.layout import Layout
from fibrebeam.fem.stations import Stations
from fibrebeam.materials.context import Tie
from fibrebeam.model.member.bodies import edges_of
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import BarLayer, CrossSection

TOP_FACE, BOTTOM_FACE = FACES = range(2)
LEAST_COVER = 1e-3  # of the height: keeps the cover of bars at the very surface above zero
FAR_SHARE = 0.1  # of the height, assumed: the compression zone is taken as wide as this part at the far face


class FaceTie(NamedTuple):
    """The fields of `Tie` at one face. The defaults are those of a face with no bars."""

    area: float = 0.0
    diameter: float = np.nan
    modulus: float = 200000.0
    cover: float = 0.0
    concrete_area: Array | float = 0.0
    plain: float = 0.0
    spacing: float = 0.0
    whole_area: Array | float = 0.0


def bonded_bars(member: Member, section: CrossSection, concretes: Iterable[int]) -> list[BarLayer]:
    """The bars that lie in these parts and are held by perfect bond or by a bond joint, in any stage."""
    sides = zip(member.model.joints, member.layers.of_joint, member.joint_parents, strict=True)
    bonds = [set(layers) for joint, *layers in sides if member.materials[joint.material].spec.law.kind == "bond"]
    inside = [(bar, {bar.layer, bar.host.layer}) for bar in section.bars if bar.host and bar.host.part in concretes]
    return [bar for bar, layers in inside if len(layers) == 1 or layers in bonds]


def joining_stage(member: Member, part: int) -> int:
    """The index of the first stage in which a part acts."""
    return member.timeline.during(member.model.parts[part]).start


@dataclass(frozen=True)
class Face:
    """The top or the bottom of some concrete parts of a cross-section, with the bars that may control its cracks."""

    member: Member
    section: CrossSection
    concretes: tuple[int, ...]
    side: int  # TOP_FACE or BOTTOM_FACE
    bars: tuple[BarLayer, ...] = ()

    def reach(self, part: int) -> float:
        """How far a solid part extends towards this side, in mm: the depth of its bottom, or minus that of its top."""
        _, top, _, bottom = self.section.gross[part].bounds
        return bottom if self.side == BOTTOM_FACE else -top

    @cached_property
    def part(self) -> int:
        """The concrete part that forms the face; of level ones, the first."""
        furthest = max(map(self.reach, self.concretes))
        return min(part for part in self.concretes if self.reach(part) > furthest - SAME_DEPTH)

    @cached_property
    def edges(self) -> Array:
        """Of the working concrete."""
        return np.vstack([edges_of(solid.shape) for solid in self.section.solids if solid.part in self.concretes])

    @cached_property
    def layers(self) -> FaceBars:
        """The geometry of the bars, if there are any."""
        typed = [self.member.model.parts[bar.part].bars for bar in self.bars]
        return FaceBars(
            edges=self.edges,
            at_bottom=self.side == BOTTOM_FACE,
            areas=np.array([bar.area for bar in self.bars]),
            depths=np.array([bar.depth for bar in self.bars]),
            diameters=np.array([entry and (entry.diameter or np.nan) for entry in typed]),
        )

    @cached_property
    def moduli(self) -> Array:
        """Of the bars, in MPa."""
        return np.array([self.member.material_of(bar.part).E for bar in self.bars])

    def elastic_crack_depth(self, bars: ControllingBars) -> float:
        """h - x in mm of a rectangle in pure bending: x = d (sqrt((n rho)^2 + 2 n rho) - n rho)."""
        height = self.layers.height
        top = self.edges[:, 1].min()
        far_depth = FAR_SHARE * height
        far_start = top if self.side == BOTTOM_FACE else top + height - far_depth
        width = area_between(self.edges, far_start, far_start + far_depth) / far_depth
        effective_depth = max(height - bars.cover, LEAST_COVER * height)
        n = bars.weights @ self.moduli / self.member.material_of(self.part).E
        n_rho = n * bars.area / (width * effective_depth)
        return float(height - effective_depth * (np.sqrt(n_rho**2 + 2 * n_rho) - n_rho))

    def tie(self, bars: ControllingBars, deepest: Array | float) -> FaceTie:
        """The tie of some of its bars, whose effective tension area is at most so many mm deep."""
        height = self.layers.height
        at_bottom = self.side == BOTTOM_FACE
        cover = max(bars.cover, LEAST_COVER * height)
        typed = [self.member.model.parts[bar.part].bars for bar in self.bars]
        return FaceTie(
            area=bars.area,
            diameter=bars.diameter,
            modulus=float(bars.weights @ self.moduli),
            cover=cover,
            concrete_area=effective_tension_area(self.edges, at_bottom=at_bottom, cover=cover, deepest=deepest),
            plain=float(bars.weights @ [bool(entry and entry.surface != "ribbed") for entry in typed]),
            spacing=bars.spacing,
            whole_area=effective_tension_area(self.edges, at_bottom=at_bottom, cover=cover, deepest=height / 2),
        )


def _tie_in_bending(member: Member, section: CrossSection, concretes: tuple[int, ...], side: int) -> FaceTie:
    """Before any crack is known. Of the bars near the face the first to act count, so that none acts before its day."""
    bars = bonded_bars(member, section, concretes)
    face = Face(member, section, concretes, side, tuple(bars))
    if not bars or not face.layers.near.any():
        return FaceTie()
    near = [bar for bar, is_near in zip(bars, face.layers.near, strict=True) if is_near]
    first_stage = max(min(joining_stage(member, bar.part) for bar in near), joining_stage(member, face.part))
    first_bars = tuple(bar for bar in near if joining_stage(member, bar.part) <= first_stage)
    face = Face(member, section, concretes, side, first_bars)
    shares = face.layers.shares(crack_depth=np.array([face.layers.height]), through=np.array([False]))
    controlling = face.layers.controlling(shares[0])
    return face.tie(controlling, deepest=face.elastic_crack_depth(controlling) / 3)


def ties_of(member: Member, stations: Stations, layout: Layout) -> Tie:
    """The ties of a group of concrete fibres, as arrays of (2, station of the group): the top face, then the bottom."""
    values = np.zeros((len(FaceTie._fields), len(FACES), len(stations.x)))
    for section, alike in stations.alike.items():
        concretes = tuple(part for part in layout.owners if part in section.gross)
        if concretes:
            ties = [_tie_in_bending(member, section, concretes, side) for side in FACES]
            values[:, :, alike] = np.array(ties).T[:, :, None]
    return Tie(*values[:, :, layout.stations])
