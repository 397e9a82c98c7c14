"""A reinforced concrete span, reduced to the few numbers that the simple methods ask for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fibrebeam.checks.hand.beam import Beam
from fibrebeam.checks.hand.calculation import Calculation, reasons
from fibrebeam.checks.hand.report import NotApplicable
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import NOISE, exceeds, first_greatest
from fibrebeam.elements.layout import HOLE
from fibrebeam.materials.context import ConcreteProperties
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.member.segments import width_at
from fibrebeam.solvers.section.elastic import Transformed

SLAB = 2.5  # the least width over height of a solid section that counts as a strip of slab
NARROWEST_WEB = 0.9  # of the compressed face, in a section that counts as a rectangle; assumed
WIDEST_MEAN = 1.1  # likewise, for the mean width
EVEN_SPANS = 0.8  # the shorter of two neighbours over the longer, down to which they count as equal
SOFTEST_STEEL = 180000  # MPa; bars of a lower modulus are not the steel that the methods were made for; assumed
DEFAULT_PSI_2 = 0.3  # that of homes and offices, for a model with no variable load
WIDTH_SAMPLES = 40  # between the compressed face and the tension bars
LEAST_MOMENT = 1  # N mm; less counts as none


class AreaLoads(NamedTuple):
    """The uniform loads on a span in kN/m², and the greatest psi_2 of the member's variable loads."""

    live: float
    finishes: float
    psi_2: float


@dataclass(frozen=True, eq=False)
class Span:
    """A span and its critical section: that of the greatest sagging moment, or the root of a cantilever.

    Units are N, mm, MPa and days. Moments are magnitudes.
    """

    length: float
    system: str  # as `Beam.system` names it
    uneven: bool  # whether a span beside it is much shorter or longer
    section: Transformed  # uncracked
    hogging: bool  # whether the top face is in tension
    height: float
    d: float  # the effective depth
    width: float  # of the compressed face
    mean_width: float  # between that face and the tension bars
    web: float  # the least width there
    tension_area: float  # of the bars in the half that is in tension
    compression_area: float  # of those in the other half
    Es: float
    fy: float | None  # None for bars with no yield point
    concrete: ConcreteProperties  # the one that there is most of
    creep: float  # its final creep coefficient
    shrinkage: float  # its final shrinkage; shortening is negative
    t0: float  # its age at first loading
    humidity: float  # per cent
    lasting_moment: float  # quasi-permanent
    rare_moment: float
    design_moment: float  # of the ultimate state
    end_moments: float  # their sum over q L², hogging negative
    loads: AreaLoads
    unusual: list[str]  # what no simple method covers

    @property
    def rho(self) -> float:
        """The ratio of tension steel, on the mean width."""
        return self.tension_area / (self.mean_width * self.d)

    @property
    def rectangular(self) -> bool:
        """Whether the width hardly changes between the compressed face and the tension bars."""
        full_web = exceeds(self.web, NARROWEST_WEB * self.width)
        return bool(full_web and exceeds(WIDEST_MEAN * self.width, self.mean_width))

    @property
    def slab(self) -> bool:
        """Whether it is a strip of solid slab."""
        return self.rectangular and not exceeds(SLAB * self.height, self.width)

    @property
    def steel_stress(self) -> float:
        """The bars' stress in MPa in the cracked section, under the quasi-permanent moment and with no creep."""
        cracked = self.section.cracked(self.hogging).stiffness
        compressed_face = self.section.depth.max() if self.hogging else self.section.depth.min()
        neutral_axis = abs(cracked.centroid - compressed_face)
        return self.Es * self.lasting_moment * (self.d - neutral_axis) / cracked.bending


def plain_concrete(section: Transformed) -> Transformed:
    """The concrete of a section alone, with nothing taken out for the bars."""
    return section.only(section.concrete & (section.role != HOLE))


def span_of(calculation: Calculation, number: int) -> Span:
    """The span of this number. One with no moment, or with no bars in tension, raises `NotApplicable`."""
    member = calculation.member
    beam = calculation.beam
    moments = calculation.moments
    bay = beam.bays[number]

    lasting = moments.lasting[-1, number]
    point = beam.root(number) if bay.cantilever else first_greatest(lasting)
    x = float(beam.near[number, point])
    hogging = bool(lasting[point] < 0)
    design_moment = -moments.least[number, point] if hogging else moments.greatest[number].max()
    if (hogging and not bay.cantilever) or min(abs(lasting[point]), design_moment) < LEAST_MOMENT:
        raise NotApplicable("the span has no sagging moment under the lasting load")

    section = calculation.curvatures.section_at(number, point)
    top, bottom = member.depth_range(member.section_at(x))
    height = bottom - top
    from_compressed_face = bottom - section.depth if hogging else section.depth - top
    tension_bars = ~section.concrete & ~exceeds(height / 2, from_compressed_face)
    tension_area = float(section.area @ tension_bars)
    if not tension_area > 0:
        raise NotApplicable("no bars lie in the tension zone")
    d = float((section.area * from_compressed_face) @ tension_bars) / tension_area
    offsets = (np.arange(WIDTH_SAMPLES) + 0.5) / WIDTH_SAMPLES * d
    widths = _concrete_widths(member, x, depths=bottom - offsets if hogging else top + offsets)

    largest_bar = first_greatest(section.area * tension_bars)
    steel = member.material_of(int(section.owner[largest_bar]))
    grade = steel.curve.traits.nominal if steel.curve else None
    main_part = first_greatest(np.bincount(section.owner, section.area * section.concrete))
    behaviour = member.material_of(main_part).behaviour
    assert behaviour and behaviour.properties
    concretes = {member.model.parts[part].material for part in np.unique(section.owner[section.concrete])}

    return Span(
        length=bay.length,
        system=beam.system(number),
        uneven=_has_uneven_neighbour(beam, number),
        section=section,
        hogging=hogging,
        height=height,
        d=d,
        width=float(widths[0]),
        mean_width=float(widths.mean()),
        web=float(widths.min()),
        tension_area=tension_area,
        compression_area=float(section.area @ (~section.concrete & ~tension_bars)),
        Es=steel.E,
        fy=grade.fy if grade else None,
        concrete=behaviour.properties,
        creep=float(calculation.ageing.creep[-1, main_part]),
        shrinkage=float(calculation.ageing.shrinkage[-1, main_part]),
        t0=float(calculation.ageing.t0[main_part]),
        humidity=member.model.environment.humidity,
        lasting_moment=abs(float(lasting[point])),
        rare_moment=abs(float(moments.rare[number, point])),
        design_moment=float(design_moment),
        end_moments=_relative_end_moments(lasting),
        loads=_area_loads(member, x),
        unusual=reasons(
            (calculation.is_unpropped(number), "unpropped"),
            (len(concretes) > 1, "several concretes"),
            (behaviour.properties.dry_density, "lightweight concrete"),
            (exceeds(SOFTEST_STEEL, steel.E), "bars softer than steel"),
        ),
    )


def _concrete_widths(member: Member, x: float, depths: Array) -> Array:
    """The summed width of all concrete at each of these depths."""
    shapes = [solid.shape for solid in member.section_at(x).solids if member.material_of(solid.part).is_concrete]
    return np.array([sum(width_at(shape, depth) for shape in shapes) for depth in depths])


def _has_uneven_neighbour(beam: Beam, number: int) -> bool:
    """Whether a span beside this one is much shorter or longer. Cantilevers do not count, on either side."""
    bay = beam.bays[number]
    if bay.cantilever:
        return False
    lengths = [other.length for other in beam.bays[max(number - 1, 0) : number + 2] if not other.cantilever]
    return any(exceeds(EVEN_SPANS * max(length, bay.length), min(length, bay.length)) for length in lengths)


def _relative_end_moments(moments: Array) -> float:
    """The sum of a span's end moments over q L², where q L² / 8 is the rise of the moment line above its chord."""
    end_moments = moments[0] + moments[-1]
    rise = moments[len(moments) // 2] - end_moments / 2
    return float(end_moments / (8 * rise)) if rise > NOISE * np.abs(moments).max() else 0.0


def _area_loads(member: Member, x: float) -> AreaLoads:
    """From the uniform loads at x that stay. Permanent ones are finishes only where self-weight is a separate load."""
    loads = member.model.loads
    staying = []
    for load in loads:
        if load.uniform and load.until is None:
            start, end = member.extent(load)
            if start - SAME_PLACE <= x <= end + SAME_PLACE:
                staying.append(load)
    live = sum(load.uniform or 0 for load in staying if load.combination_factors)
    permanent = sum(load.uniform or 0 for load in staying if not load.combination_factors)
    finishes = permanent if any(load.self_weight for load in loads) else 0
    psi_2 = max((load.combination_factors[2] for load in loads if load.combination_factors), default=DEFAULT_PSI_2)
    whole_width = max(shape.bounds[2] - shape.bounds[0] for shape in member.section_at(x).gross.values())
    return AreaLoads(live=1e3 * live / whole_width, finishes=1e3 * finishes / whole_width, psi_2=psi_2)
