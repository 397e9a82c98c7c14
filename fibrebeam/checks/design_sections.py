"""The cross-sections along a member as the codes' formulas need them: concrete, tension steel and effective depth."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from fibrebeam.checks.combinations.actions import Actions
from fibrebeam.checks.combinations.elastic import stations_in
from fibrebeam.checks.outline import BOTTOM, TOP, Outline
from fibrebeam.checks.strengths import DesignConcrete, TrialAreas, design_concrete, steel_grade
from fibrebeam.common import parabola
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import SAME_LENGTH, first_least, rounded
from fibrebeam.materials.steel.grades import Grade
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.segments import CrossSection
from fibrebeam.model.member.widths import Bay

TOWARDS_MIDDLE = 1e-3  # of the way to its element's middle: enough to put a station on its side of a jump
DEPTH_DIGITS = 3  # depths are rounded, so that stations that are alike share a section, and level faces tie
UNION_GRID = 1e-4  # mm, to which concrete parts are snapped so that those that touch merge


@dataclass(frozen=True)
class SteelLayer:
    """A layer of bars or a tendon, in mm and MPa."""

    name: str
    area: float
    depth: float
    grade: Grade | None  # None if it is not of steel
    modulus: float
    prestressed: bool
    bonded: bool = True
    diameter: float | None = None
    plain: bool = False  # without ribs
    duct: float = 0.0  # its diameter


def centroid_of(steel: Sequence[SteelLayer]) -> float:
    """The depth of the centroid of some layers."""
    return sum(layer.area * layer.depth for layer in steel) / sum(layer.area for layer in steel)


@dataclass(frozen=True, eq=False)
class DesignSection:
    """The section at a station in one stage. Stations that are alike share one."""

    geometry: CrossSection  # with the parts of all stages
    outline: Outline | None  # None without concrete
    concretes: dict[int, DesignConcrete]  # by part
    other_solids: tuple[int, ...]  # the parts that are neither concrete nor bars
    steel: tuple[SteelLayer, ...]

    @cached_property
    def weakest(self) -> DesignConcrete:
        """The concrete with the least fck."""
        concretes = list(self.concretes.values())
        return concretes[first_least([concrete.fck for concrete in concretes])]

    @property
    def is_built(self) -> bool:
        """Whether it has a solid part yet."""
        return bool(self.concretes or self.other_solids)

    @property
    def prestressed(self) -> bool:
        """Whether any steel is."""
        return any(layer.prestressed for layer in self.steel)

    def part_at(self, face: int) -> int:
        """The concrete part that forms a face."""

        def reach(part: int) -> float:
            _, top, _, bottom = self.geometry.gross[part].bounds
            return float(rounded(bottom if face == BOTTOM else -top, DEPTH_DIGITS))

        return max(self.concretes, key=reach)

    def concrete_at(self, face: int) -> DesignConcrete:
        """The concrete of that part."""
        return self.concretes[self.part_at(face)]

    def tension_steel(self, face: int) -> list[SteelLayer]:
        """What lies in the half of the concrete's depth that is nearer to a face. The middle belongs to both."""
        assert self.outline is not None
        middle = (self.outline.top + self.outline.bottom) / 2
        return [layer for layer in self.steel if face * (layer.depth - middle) >= -SAME_LENGTH]

    def effective_depth(self, face: int) -> float | None:
        """d, to the centroid of the tension steel, if any; unbonded tendons count only where there is no other."""
        assert self.outline is not None
        steel = self.tension_steel(face)
        if not steel:
            return None
        bonded = [layer for layer in steel if layer.bonded]
        return min(abs(centroid_of(bonded or steel) - self.outline.edge(-face)), self.outline.height)

    def with_areas(self, areas: TrialAreas | None) -> DesignSection:
        """The section with trial areas for some of its layers of bars.

        Raises ValueError for a name that is not that of unstressed bars here, or an area that is not positive.
        """
        if not areas:
            return self
        # Bars given by their spacing may lie in several strips of a slab; a trial area stands for all of them.
        bars = {layer.name: layer for layer in self.steel if not layer.prestressed}
        for name, area in areas.items():
            if name not in bars:
                raise ValueError(f"the section has no unstressed bars '{name}'")
            if not 0 < area < math.inf:
                raise ValueError(f"the trial area of '{name}' must be positive")
        kept = [layer for layer in self.steel if layer.name not in areas]
        return replace(self, steel=(*kept, *(replace(bars[name], area=area) for name, area in areas.items())))


class SpanStations(NamedTuple):
    """A span, and the indices of its stations."""

    name: str
    bay: Bay
    stations: Array


class Zone(NamedTuple):
    """A length of one face that gets a row in the report, and the indices of its stations."""

    name: str
    face: int
    stations: Array


def inside_elements(x: Array) -> Array:
    """The stations, three to an element, each moved a little towards its element's middle."""
    return x + TOWARDS_MIDDLE * (parabola.at_stations(x[parabola.MIDDLES]) - x)


class DesignSections:
    """The sections of the design model at the stations of a mesh.

    Attributes
    ----------
    member : Member
        That of the design model.
    x : ndarray
        The stations in mm, three to an element.
    near : ndarray
        The same, each on the side that counts where things jump.
    """

    def __init__(self, design: Member, actions: Actions, x: Array) -> None:
        self.member = design
        self.actions = actions
        self.x = x
        self.near = inside_elements(x)
        starts = [segment.start for segment in design.segments]
        self._geometries = [design.segments[index - 1].section for index in np.searchsorted(starts, self.near)]
        self._outlines: dict[object, Outline] = {}
        self._sections: dict[object, DesignSection] = {}

    def at_stations(self, stage: int | None = None, day: float = math.inf) -> list[DesignSection]:
        """The section at each station; by default that of the finished member, with mature concrete."""
        member = self.member
        if stage is None:
            stage = len(member.timeline.stages) - 1
        acting = frozenset(part for part in range(len(member.model.parts)) if member.acts(part, stage))
        concretes = {
            part: design_concrete(member, self.actions, part, day)
            for part in acting
            if member.material_of(part).is_concrete
        }
        strengths = tuple(concretes.values())
        sections = []
        for geometry, tendons in zip(self._geometries, self._tendons(stage), strict=True):
            key = (geometry, acting, strengths, tendons)
            if key not in self._sections:
                self._sections[key] = self._section(geometry, acting, concretes, tendons)
            sections.append(self._sections[key])
        return sections

    def _tendons(self, stage: int) -> list[tuple[SteelLayer, ...]]:
        """The tendons at each station."""
        timeline = self.member.timeline
        at_stations: list[tuple[SteelLayer, ...]] = [()] * len(self.x)
        for profile in self.member.tendon_profiles:
            tendon = profile.tendon
            if stage not in timeline.during(tendon):
                continue
            material = self.member.materials[tendon.material]
            grade = steel_grade(material)
            bonded = tendon.grouted is not None and timeline.index[tendon.grouted] <= stage
            depths = rounded(profile.depth(self.x, self.near), DEPTH_DIGITS)
            for station in np.flatnonzero((self.near > profile.start) & (self.near < profile.end)):
                layer = SteelLayer(
                    name=tendon.name,
                    area=tendon.area,
                    depth=depths[station],
                    grade=grade,
                    modulus=material.E,
                    prestressed=True,
                    bonded=bonded,
                    duct=tendon.duct or 0,
                )
                at_stations[station] += (layer,)
        return at_stations

    def _section(
        self,
        geometry: CrossSection,
        acting: frozenset[int],
        concretes: dict[int, DesignConcrete],
        tendons: tuple[SteelLayer, ...],
    ) -> DesignSection:
        """What there is of the acting parts in a cross-section."""
        solids = [solid for solid in geometry.solids if solid.part in acting]
        concrete_solids = [solid for solid in solids if solid.part in concretes]
        if concrete_solids and (geometry, acting) not in self._outlines:
            shape = shapely.union_all([solid.shape for solid in concrete_solids], grid_size=UNION_GRID)
            whole = shapely.union_all([geometry.net[solid.part] for solid in concrete_solids], grid_size=UNION_GRID)
            self._outlines[geometry, acting] = Outline(shape, whole)
        bars = [self._bar_layer(bar.part, bar.area, bar.depth) for bar in geometry.bars if bar.part in acting]
        return DesignSection(
            geometry=geometry,
            outline=self._outlines.get((geometry, acting)),
            concretes={solid.part: concretes[solid.part] for solid in concrete_solids},
            other_solids=tuple(solid.part for solid in solids if solid.part not in concretes),
            steel=(*bars, *tendons),
        )

    def _bar_layer(self, index: int, area: float, depth: float) -> SteelLayer:
        """The bars of a part."""
        part = self.member.model.parts[index]
        material = self.member.material_of(index)
        assert part.bars is not None
        return SteelLayer(
            name=part.name,
            area=area,
            depth=depth,
            grade=steel_grade(material),
            modulus=material.E,
            prestressed=bool(part.prestress),
            diameter=part.bars.diameter,
            plain=part.bars.surface == "plain",
        )

    def spans(self) -> Iterator[SpanStations]:
        """Each span from the left, with its stations."""
        for number, bay in enumerate(self.member.bays, 1):
            stations = np.flatnonzero(stations_in(self.x, bay.start, bay.end))
            yield SpanStations(name=f"span {number}", bay=bay, stations=stations)

    def zones(self) -> list[Zone]:
        """From the left: the bottom of each span, and the top around each support that takes a moment."""
        zones: dict[tuple[str, int], Array] = {}

        def add_top(end: int, stations: Array) -> None:
            key = (support_name(self.member, end), TOP)
            zones[key] = np.concatenate([zones[key], stations]) if key in zones else stations

        for number, (name, bay, stations) in enumerate(self.spans()):
            left_continuous, right_continuous = bay.continuous
            right_half = self.near[stations] > (bay.start + bay.end) / 2 + SAME_LENGTH
            if left_continuous:
                add_top(number, stations[~right_half] if right_continuous else stations)
            zones[name, BOTTOM] = stations
            if right_continuous:
                add_top(number + 1, stations[right_half] if left_continuous else stations)
            if not left_continuous and not right_continuous:
                zones[f"{name}, top", TOP] = stations
        return [Zone(name=name, face=face, stations=stations) for (name, face), stations in zones.items()]

    def place(self, station: int) -> str:
        """A station's place, for a note."""
        return f"x = {self.x[station] / 1e3:.2f} m"


def support_name(member: Member, end: int) -> str:
    """Of the support at the start of a span, or after the last. Supports count from the left, and free ends do not."""
    return f"support {end + 1 - member.bays[0].free[0]}"
