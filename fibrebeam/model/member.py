"""A model worked out for analysis: places along x, segments, layers, bodies and the timeline."""

from __future__ import annotations

import bisect
import itertools
import math
from typing import TYPE_CHECKING

from fibrebeam.errors import ModelError
from fibrebeam.materials.material import Material
from fibrebeam.model import plausibility, references, stability
from fibrebeam.model.bodies import bodies_of
from fibrebeam.model.entries import Part, Support, Tendon
from fibrebeam.model.entry import Stretch
from fibrebeam.model.layers import Layers
from fibrebeam.model.references import SAME_PLACE
from fibrebeam.model.segments import TOUCH, CrossSection, segments_of
from fibrebeam.model.tendons import Course
from fibrebeam.model.timeline import Timeline
from fibrebeam.model.widths import Bay
from fibrebeam.standards import en1992_2004

if TYPE_CHECKING:
    from fibrebeam.model.schema import Model


class Member:
    """Raises ModelError if the model's tables do not fit together."""

    def __init__(self, model: Model, materials: dict[str, Material], warnings: list[str]) -> None:
        self.model, self.materials, self.warnings = model, materials, warnings
        self.owners: tuple[Part | Tendon, ...] = (*model.parts, *model.tendons)  # of fibres
        self.timeline = Timeline(model.stages)
        self.span_ends = [0.0, *itertools.accumulate(model.spans)]
        self.length = self.span_ends[-1]
        references.check(self)
        typed = model.supports or ((Support(kind="pin"),), *[(Support(kind="roller"),)] * len(model.spans))
        self.supports = [(x, support) for x, own in zip(self.span_ends, typed, strict=True) for support in own]
        self.places = list(self.span_ends)
        for x in sorted(x for _, x in references.positions(model)):
            self.place(x)
        self.bays = self._bays()
        self.layers = Layers(self)
        self.segments = segments_of(self)
        self.courses = [Course(tendon, materials[tendon.material].E) for tendon in model.tendons]
        self.joint_parents = [self._parent(layer) for layer in self.layers.of_joint]
        stability.check(self)
        plausibility.check(self)
        self.bodies = bodies_of(self)
        self.transfer_lengths = [self._transfer_length(index) for index in range(len(model.parts))]
        self.axis = self._centroid() if model.axis is None else model.axis

    def place(self, x: float) -> float:
        """The known place that x is a rounding error away from; otherwise x, which becomes one."""
        index = bisect.bisect(self.places, x)
        for known in self.places[max(index - 1, 0) : index + 1]:
            if abs(known - x) <= SAME_PLACE:
                return known
        self.places.insert(index, x)
        return x

    def extent(self, entry: Stretch) -> tuple[float, float]:
        """Where an entry starts and ends. Debonded lengths of strands do not count."""
        idle = entry.debonded if isinstance(entry, Part) else 0.0
        return self.place((entry.from_ or 0) + idle), self.place((self.length if entry.to is None else entry.to) - idle)

    def material_of(self, part: int) -> Material:
        return self.materials[self.model.parts[part].material]

    def cast(self, part: int) -> float:
        """The day from which a part's age counts."""
        return self.model.parts[part].cast or 0.0

    def _transfer_length(self, index: int) -> float:
        """The length over which a part's prestress builds up; 0 if none was asked for."""
        part = self.model.parts[index]
        if not isinstance(part.transfer_length, str):
            return part.transfer_length or 0.0
        assert part.bars and part.bars.diameter and part.prestress
        host = self.section_at(self.extent(part)[0]).host(part.bars.depth, self)
        behaviour = None if host is None else self.material_of(host).behaviour
        if host is None or behaviour is None or behaviour.properties is None:
            raise ModelError.at(
                ("parts", index, "transfer_length"), "the rule needs concrete around the strands; give a length"
            )
        at_release = behaviour.properties.at(max(self.timeline.first_day(part) - self.cast(host), 0.1))
        return en1992_2004.transmission_length(diameter=part.bars.diameter, stress=part.prestress, fctm=at_release.fct)

    def section_at(self, x: float) -> CrossSection:
        """The section at x, or just to its right where it changes."""
        index = bisect.bisect([segment.start for segment in self.segments], x) - 1
        return self.segments[max(index, 0)].section

    def acts(self, part: int, stage: int) -> bool:
        return stage in self.timeline.during(self.model.parts[part])

    def depth_range(self, section: CrossSection, stage: int | None = None) -> tuple[float, float]:
        """Top and bottom of the solid parts, in one stage or in all."""
        bounds = [shape.bounds for part, shape in section.gross.items() if stage is None or self.acts(part, stage)]
        return min(box[1] for box in bounds), max(box[3] for box in bounds)

    def _bays(self) -> list[Bay]:
        """The spans of the finished member."""
        last = len(self.timeline.stages) - 1
        bearing = {x: own for x, own in self.supports if own.bears and last in self.timeline.during(own)}
        hinged = {self.place(hinge.at) for hinge in self.model.hinges if last in self.timeline.during(hinge)}

        def continuous(x: float) -> bool:
            return x in bearing and x not in hinged and (bearing[x].clamps or 0 < x < self.length)

        return [
            Bay(start, end, (continuous(start), continuous(end)), (start not in bearing, end not in bearing))
            for start, end in itertools.pairwise(sorted({0.0, self.length, *bearing}))
        ]

    def _parent(self, layer: int) -> int:
        touching = set()
        for section in {segment.section for segment in self.segments}:
            touching |= {bar.host.layer for bar in section.bars if bar.layer == layer and bar.host}
            for solid in (solid for solid in section.solids if solid.layer == layer):
                touching |= {other.layer for other in section.solids if other.shape.distance(solid.shape) <= TOUCH}
        return self.layers.parent(layer, touching - {layer, self.layers.outer})

    def _centroid(self) -> float:
        """Of the uncracked section at x = 0 in the first stage, less its ducts."""
        section, terms = self.segments[0].section, []
        for solid in section.solids:
            if self.acts(solid.part, 0) and solid.layer != self.layers.outer:
                terms.append((self._modulus(solid.part) * solid.shape.area, solid.shape.centroid.y))
        for bar in section.bars:
            if self.acts(bar.part, 0) and bar.layer != self.layers.outer:
                displaced = self._modulus(bar.host.part) if bar.host and self.acts(bar.host.part, 0) else 0
                terms.append(((self._modulus(bar.part) - displaced) * bar.area, bar.depth))
        for tendon in self.model.tendons:
            first = min(tendon.profile, key=lambda piece: piece.from_)
            host = section.host(first.depths[0], self) if tendon.duct and first.from_ <= SAME_PLACE else None
            if tendon.duct and host is not None and self.acts(host, 0):
                terms.append((-self._modulus(host) * math.pi / 4 * tendon.duct**2, first.depths[0]))
        return sum(stiffness * depth for stiffness, depth in terms) / sum(stiffness for stiffness, _ in terms)

    def _modulus(self, part: int) -> float:
        """In the first stage."""
        material = self.material_of(part)
        if material.behaviour is None or material.behaviour.properties is None:
            return material.E
        return float(material.behaviour.properties.modulus(self.timeline.stages[0].day - self.cast(part)))
