"""Where and when each thing of a model is: its places along x, bays, layers and segments."""

from __future__ import annotations

import bisect
import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fibrebeam.materials.material import Material
from fibrebeam.model.member.inventory import named_positions
from fibrebeam.model.member.layers import Layers
from fibrebeam.model.member.places import HAIR, Places, acting_ends, snap, snapped_ends, with_points
from fibrebeam.model.member.segments import (
    TOUCH,
    CrossSection,
    SectionBuilder,
    Segment,
    depth_range_of,
    unbroken_lengths,
)
from fibrebeam.model.member.tendons import TendonProfile
from fibrebeam.model.member.timeline import Timeline
from fibrebeam.model.member.widths import Bay
from fibrebeam.model.schema.entries import Hinge, Part, Support, Tendon
from fibrebeam.model.schema.entry import Stretch

if TYPE_CHECKING:
    from fibrebeam.model.model import Model


@dataclass(frozen=True, eq=False, repr=False)
class Geometry:
    """A model laid out in space and time. It may yet be a mechanism; one that is known to stand becomes a `Member`.

    x runs from the left end and depths down from the datum, in mm. Parts, tendons, joints and stages go by their index.

    Attributes
    ----------
    model : Model
        What the user gave.
    materials : dict of str to Material
        By name.
    owners : tuple of Part and Tendon
        All that has fibres: the parts, and then the tendons.
    timeline : Timeline
        The stages.
    span_ends : list of float
        The x of the ends of the typed spans, from 0 to `length`.
    length : float
        Of the whole member.
    supports : list of (float, Support)
        Each support of any stage, with its x.
    places : tuple of float
        Every x at which something starts, ends or acts, in ascending order.
    bays : list of Bay
        The spans and cantilevers of the finished member.
    layers : Layers
        What moves together along x.
    segments : list of Segment
        The lengths of unchanging section, from left to right.
    tendon_profiles : list of TendonProfile
        The depth and force of each tendon along x.
    joint_parents : list of int
        The layer on which each joint's sliding layer slips.
    """

    model: Model
    materials: dict[str, Material]
    owners: tuple[Part | Tendon, ...]
    timeline: Timeline
    span_ends: list[float]
    length: float
    supports: list[tuple[float, Support]]
    places: Places
    bays: list[Bay]
    layers: Layers
    segments: list[Segment]
    tendon_profiles: list[TendonProfile]
    joint_parents: list[int]

    def place(self, x: float) -> float:
        """The one of `places` that x is a rounding error away from, or else x itself."""
        return snap(self.places, x)

    def extent(self, entry: Stretch) -> tuple[float, float]:
        """The x at which an entry starts and ends. Debonded lengths of strands do not count."""
        return snapped_ends(self.places, entry, self.length)

    def material_of(self, part: int) -> Material:
        """The material of the part with this index."""
        return self.materials[self.model.parts[part].material]

    def casting_day(self, part: int) -> float:
        """The day from which a part's age counts."""
        return self.model.parts[part].cast or 0.0

    def acts(self, part: int, stage: int) -> bool:
        """Whether a part belongs to the member in a stage."""
        return stage in self.timeline.during(self.model.parts[part])

    def is_built(self, section: CrossSection, stage: int) -> bool:
        """Whether a section has a solid part in a stage. Bars alone do not make a member."""
        return any(self.acts(part, stage) for part in section.gross)

    def built_lengths(self, stage: int) -> list[tuple[float, float]]:
        """The x at which each unbroken length of the member starts and ends, in a stage."""
        return unbroken_lengths(segment for segment in self.segments if self.is_built(segment.section, stage))

    def section_at(self, x: float) -> CrossSection:
        """The section at x, or just to its right where it changes."""
        index = bisect.bisect(self.segments, x + HAIR, key=lambda segment: segment.start) - 1
        return self.segments[max(index, 0)].section

    def depth_range(self, section: CrossSection, stage: int | None = None) -> tuple[float, float]:
        """The depths of the top and the bottom of the solid parts, in one stage or in all."""
        return depth_range_of(shape for part, shape in section.gross.items() if stage is None or self.acts(part, stage))


def lay_out(model: Model, materials: dict[str, Material]) -> Geometry:
    """The geometry of a model whose names and places are sound. Raises ModelError if its parts do not fit together."""
    timeline = Timeline.of(model.stages)
    span_ends = [0.0, *itertools.accumulate(model.spans)]
    length = span_ends[-1]
    supports = _supports(model, span_ends)
    layers = Layers.of(model)

    # Of points that nearly coincide the first stays, so those that were typed come before those that follow from them.
    places = with_points(tuple(span_ends), sorted(x for _, x in named_positions(model)))
    bays = _bays(supports, model.hinges, timeline, places, length)
    section_changes = _section_changes(model.parts, bays, length)
    places = with_points(places, section_changes)

    builder = SectionBuilder(
        parts=model.parts,
        materials=[materials[part.material] for part in model.parts],
        timeline=timeline,
        layers=layers,
        bays=bays,
    )
    segments = builder.segments(
        cuts=sorted({0.0, length, *(snap(places, x) for x in section_changes)}),
        extents=[snapped_ends(places, part, length) for part in model.parts],
    )
    return Geometry(
        model=model,
        materials=materials,
        owners=(*model.parts, *model.tendons),
        timeline=timeline,
        span_ends=span_ends,
        length=length,
        supports=supports,
        places=places,
        bays=bays,
        layers=layers,
        segments=segments,
        tendon_profiles=[TendonProfile(tendon, materials[tendon.material].E) for tendon in model.tendons],
        joint_parents=[_parent_layer(layer, layers, segments) for layer in layers.of_joint],
    )


def _supports(model: Model, span_ends: list[float]) -> list[tuple[float, Support]]:
    """Each support with its x. Where none is typed, there is a pin and then rollers."""
    histories = model.supports
    if not histories:
        pin = (Support(kind="pin"),)
        roller = (Support(kind="roller"),)
        histories = (pin, *[roller] * len(model.spans))
    return [(x, support) for x, history in zip(span_ends, histories, strict=True) for support in history]


def _bays(
    supports: list[tuple[float, Support]], hinges: tuple[Hinge, ...], timeline: Timeline, places: Places, length: float
) -> list[Bay]:
    """The spans between the supports that bear in the last stage."""
    last = len(timeline.stages) - 1
    bearing = {x: support for x, support in supports if support.bears and last in timeline.during(support)}
    hinged = {snap(places, hinge.at) for hinge in hinges if last in timeline.during(hinge)}

    def is_continuous(x: float) -> bool:
        return x in bearing and x not in hinged and (bearing[x].clamps or 0 < x < length)

    return [
        Bay(
            start=start,
            end=end,
            continuous=(is_continuous(start), is_continuous(end)),
            free=(start not in bearing, end not in bearing),
        )
        for start, end in itertools.pairwise(sorted({0.0, length, *bearing}))
    ]


def _section_changes(parts: tuple[Part, ...], bays: list[Bay], length: float) -> list[float]:
    """The x at which a part starts or ends, and those at which a rule changes an effective width."""
    changes = [x for part in parts for x in acting_ends(part, length)]
    if any(isinstance(part.effective_width, str) for part in parts):
        changes += [x for bay in bays for x in (bay.start, *bay.hogging_limits())]
    return changes


def _parent_layer(layer: int, layers: Layers, segments: list[Segment]) -> int:
    """The layer that a sliding layer slips on, from what it touches anywhere along the member."""
    touching = set()
    for section in {segment.section for segment in segments}:
        touching |= {bar.host.layer for bar in section.bars if bar.layer == layer and bar.host}
        for solid in section.solids:
            if solid.layer == layer:
                touching |= {other.layer for other in section.solids if other.shape.distance(solid.shape) <= TOUCH}
    return layers.parent(layer, touching - {layer, layers.outer})
