"""Numbers that look as if they were typed in another unit.

What cannot be meant is refused. What is only unusual, such as a soft material or a small test beam, gets a warning.
All ranges are in bare units, and are assumed: wide enough for real members, and too narrow for the common mistakes.
They move no result.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from fibrebeam.common.errors import Place, Problem
from fibrebeam.common.notation import as_typed
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.materials.material import Material
from fibrebeam.model.member.geometry import Geometry
from fibrebeam.model.member.inventory import named_positions
from fibrebeam.model.member.places import HAIR, SAME_PLACE
from fibrebeam.model.schema.entries import Load, Part
from fibrebeam.model.schema.shapes import Bars
from fibrebeam.model.validation.draft import Draft
from fibrebeam.model.validation.references import SPAN_IN_METRES
from fibrebeam.units import DAYS_PER_YEAR

Range = tuple[float, float]  # the least and the greatest magnitude


class _Unit(NamedTuple):
    """The bare unit of a sort of number, and an example of how to type it in the unit that was probably meant."""

    bare: str
    example: str


_LENGTH = _Unit("mm", '"0.25 m" or "25 cm"')
_SPAN = _Unit("mm", '"6 m"')
_DIAMETER = _Unit("mm", '"1.2 cm" or "0.5 in"')
_AREA = _Unit("mm²", '"12.6 cm2"')
_MODULUS = _Unit("MPa", '"30 GPa" or "29000 ksi"')
_STEEL_STRENGTH = _Unit("MPa", '"50 kN/cm2" or "60 ksi"')
_COMPRESSIVE_STRENGTH = _Unit("MPa", '"3 kN/cm2"')
_TENSILE_STRENGTH = _Unit("MPa", '"420 psi"')
_PRESTRESS = _Unit("MPa", '"190 ksi"')
_DENSITY = _Unit("kg/m³", '"25 kN/m3" or "150 pcf"')
_EXPANSION = _Unit("per kelvin", "1e-5")
_FORCE = _Unit("N", '"40 kN"')
_TENDON_FORCE = _Unit("N", '"1500 kN"')
_MOMENT = _Unit("N mm", '"20 kNm"')
_SPRING = _Unit("N/mm", '"100 kN/mm"')
_ROTATIONAL_SPRING = _Unit("N mm/rad", '"6 MNm/rad"')
_TEMPERATURE = _Unit("°C", '"68 °F"')
_TEMPERATURE_CHANGE = _Unit("K", '"30 °F"')

FELT_STRAIN = 5e-6  # about a hundredth of that under a service load
LIKELY_LOADS = {"point": 1e3, "axial": 1e4, "moment": 1e6}  # N and N mm: larger ones were not meant in kN
SHORT_TERM = 120  # days: a stage that is called long-term lies later
LONGEST_LIFE = 300 * DAYS_PER_YEAR
_LONG_TIME = re.compile(r"(\d+)[ _-]*(?:years?|yrs?|y|a|jahren?|ans|months?|weeks?)\b|years|long[ _-]?term", re.I)


def _outside(place: Place, value: float | None, bounds: Range, unit: _Unit, verdict: str) -> Iterator[Problem]:
    """A problem if the magnitude of a value is not in its range. Zero is the same in every unit."""
    low, high = bounds
    if value and (exceeds(low, abs(value)) or exceeds(abs(value), high)):
        size = "small" if abs(value) < low else "large"
        cure = f"if another unit is meant, write it like {unit.example}"
        yield Problem(place, f"{value:g} {unit.bare} is {verdict} {size}; {cure}")


def _impossible(place: Place, value: float | None, possible: Range, unit: _Unit) -> Iterator[Problem]:
    return _outside(place, value, possible, unit, "impossibly")


def _unusual(place: Place, value: float | None, usual: Range, unit: _Unit) -> Iterator[Problem]:
    return _outside(place, value, usual, unit, "unusually")


def _at_least(low: float) -> Range:
    return low, math.inf


def _parameter(material: Material, key: str) -> float | None:
    """A number that was typed for a material's law."""
    value = material.spec.values.get(key)
    return value if isinstance(value, int | float) else None


# What is refused


def impossible_numbers(draft: Draft) -> Iterator[Problem]:
    """The properties of materials and the sizes of parts that no member has."""
    for name, material in draft.materials.items():
        yield from _impossible_material(("materials", name), material)
    for number, part in enumerate(draft.model.parts):
        is_concrete = part.material in draft.materials and draft.materials[part.material].is_concrete
        yield from _impossible_part(("parts", number), part, is_concrete)


def _impossible_material(place: Place, material: Material) -> Iterator[Problem]:
    moduli: Range = (1e-3, 1e15)
    if material.is_concrete:
        moduli = (500, 5e5)
    elif material.spec.law.flags.steel:
        yield_strength = _parameter(material, "fy") or 500
        moduli = (min(5 * yield_strength, 1000), 1e15)
    lightest = 100 if material.is_concrete or material.is_metal else 0.5
    yield from _impossible((*place, "E"), _parameter(material, "E"), moduli, _MODULUS)
    yield from _impossible((*place, "density"), material.typed.get("density"), (lightest, 1e6), _DENSITY)
    yield from _impossible((*place, "expansion"), material.typed.get("expansion"), (0, 1e-3), _EXPANSION)


def _impossible_part(place: Place, part: Part, is_concrete: bool) -> Iterator[Problem]:
    if part.bars:
        yield from _impossible((*place, "bars", "diameter"), part.bars.diameter, (0.1, 1000), _LENGTH)
    elif part.shape is not None:
        for key, size in part.shape.main_sizes().items():
            smallest = 1 if is_concrete and key == "height" else 0.01
            yield from _impossible((*place, part.shape_key, key), size, (smallest, 1e6), _LENGTH)
        yield from _impossible((*place, part.shape_key, "top"), vars(part.shape).get("top"), (0, 1e6), _LENGTH)
        yield from _impossible((*place, "notional_size"), part.notional_size, _at_least(1), _LENGTH)


# What gets a warning


def unlikely_numbers(geometry: Geometry) -> Iterator[Problem]:
    """The numbers that are unusual as typed, and would be usual in another unit."""
    for find in (_materials, _parts, _tendons, _joints, _spans, _offsets, _loads, _rotational_springs, _days):
        yield from find(geometry)


def _materials(geometry: Geometry) -> Iterator[Problem]:
    model = geometry.model
    of_solids = {part.material for part in model.parts if not part.bars}
    of_bars = {part.material for part in model.parts if part.bars} | {tendon.material for tendon in model.tendons}
    for name, material in geometry.materials.items():
        if name in of_solids or name in of_bars:
            yield from _material(("materials", name), material, name in of_bars)


def _material(place: Place, material: Material, of_bars: bool) -> Iterator[Problem]:
    concrete = material.behaviour.properties if material.behaviour else None
    if concrete:
        fcm = concrete.fck + 8
        compressive = (0.2 * fcm, 3 * fcm)
        tensile = (0.015 * fcm, 0.3 * fcm)
        yield from _unusual((*place, "fc"), _parameter(material, "fc"), compressive, _COMPRESSIVE_STRENGTH)
        yield from _unusual((*place, "fct"), _parameter(material, "fct"), tensile, _TENSILE_STRENGTH)
        moduli: Range = (6000, 80000)
        densities = (600, 6000)
        expansions = (0, 3e-5)
    elif material.spec.law.flags.steel:
        moduli = (40000, 3e5)
        densities = (2000, 20000)
        expansions = (0, 3e-5)
    else:
        moduli = (30000 if of_bars else 1000, 1e6)
        densities = (200, 20000)
        expansions = (0, 2.5e-4)
    yield from _unusual((*place, "E"), _parameter(material, "E"), moduli, _MODULUS)
    yield from _unusual((*place, "fy"), _parameter(material, "fy"), (130, 2500), _STEEL_STRENGTH)
    if of_bars:
        yield from _unusual((*place, "ft"), _parameter(material, "ft"), (200, 7000), _STEEL_STRENGTH)
    yield from _unusual((*place, "density"), material.typed.get("density"), densities, _DENSITY)
    yield from _unusual((*place, "expansion"), material.typed.get("expansion"), expansions, _EXPANSION)


def _parts(geometry: Geometry) -> Iterator[Problem]:
    for number, part in enumerate(geometry.model.parts):
        place = ("parts", number)
        material = geometry.material_of(number)
        if part.bars:
            yield from _bars(geometry, (*place, "bars"), part.bars, x=sum(geometry.extent(part)) / 2)
        elif part.shape is not None:
            for key, size in part.shape.main_sizes().items():
                is_bulky = material.is_concrete or (key == "width" and not material.is_metal)
                smallest = 10 if is_bulky else 0.7
                yield from _unusual((*place, part.shape_key, key), size, (smallest, 50000), _LENGTH)
        for key in ("effective_width", "notional_size", "transfer_length", "debonded"):
            length = getattr(part, key)
            if isinstance(length, float):
                yield from _unusual((*place, key), length, _at_least(20), _LENGTH)
        yield from _unusual((*place, "prestress"), part.prestress, _at_least(200), _PRESTRESS)


def _bars(geometry: Geometry, place: Place, bars: Bars, x: float) -> Iterator[Problem]:
    """Hold bars against the section at x."""
    section = geometry.section_at(x)
    diameter = bars.diameter or 0
    closest = max(26, 1.5 * diameter)
    yield from _unusual((*place, "diameter"), diameter, (2.9, 80), _DIAMETER)
    yield from _unusual((*place, "spacing"), bars.spacing, (closest, 3000), _LENGTH)
    if bars.area is not None and exceeds(50, bars.area):
        solid_area = sum(shape.area for shape in section.gross.values())
        yield from _unusual((*place, "area"), bars.area, _at_least(5e-4 * solid_area), _AREA)
    if not bars.external:
        top, bottom = geometry.depth_range(section)
        from_face = min(bars.depth - top, bottom - bars.depth)
        if abs(from_face) < HAIR:
            from_face = 0.0
        least_cover = min(6, 0.03 * (bottom - top))
        if exceeds(max(diameter / 2, least_cover), from_face):
            yield Problem(
                (*place, "depth"),
                f"the bars' centre lies {from_face:.3g} mm from the face, with no cover; "
                'a bare depth is in mm, so write metres like "0.03 m"',
            )


def _tendons(geometry: Geometry) -> Iterator[Problem]:
    for number, tendon in enumerate(geometry.model.tendons):
        place = ("tendons", number)
        forces = (100 * tendon.area, 3000 * tendon.area)
        steel_diameter = math.sqrt(4 * tendon.area / math.pi)
        yield from _unusual((*place, "force"), tendon.force, forces, _TENDON_FORCE)
        yield from _unusual((*place, "draw_in"), tendon.draw_in, (0.7, 50), _LENGTH)
        yield from _unusual((*place, "duct"), tendon.duct, (steel_diameter, 500), _LENGTH)
        top, bottom = geometry.depth_range(geometry.section_at(tendon.profile[0].from_))
        datum_is_at_a_face = exceeds(5, min(abs(top), abs(bottom)))  # otherwise it may lie at the tendon
        if datum_is_at_a_face:
            deepest = max(abs(depth) for parabola in tendon.profile for depth in parabola.depths)
            least_cover = min(5, 0.03 * (bottom - top))
            yield from _unusual((*place, "profile"), deepest, _at_least(least_cover), _LENGTH)


def _joints(geometry: Geometry) -> Iterator[Problem]:
    for number, joint in enumerate(geometry.model.joints):
        yield from _unusual(("joints", number, "width"), joint.width, _at_least(5), _LENGTH)
        is_per_length = as_typed(joint.spacing or 0) == 1  # a spacing of 1 gives a stiffness per length
        if is_per_length or not (joint.spacing or joint.positions):
            continue
        material = geometry.materials[joint.material]
        place = ("materials", joint.material)
        yield from _unusual(("joints", number, "spacing"), joint.spacing, _at_least(20), _LENGTH)
        yield from _unusual((*place, "stiffness"), _parameter(material, "stiffness"), _at_least(1000), _SPRING)
        table = material.spec.values.get("table")
        if material.spec.law.flags.table and isinstance(table, list):
            yield from _unusual((*place, "table"), max(force for _, force in table), _at_least(1000), _FORCE)


def _spans(geometry: Geometry) -> Iterator[Problem]:
    """The spans, and each x that would lie on the member if it were in metres."""
    model = geometry.model
    for number, span in enumerate(model.spans):
        shortest = 20 if exceeds(max(model.spans), span) else 100
        yield from _unusual(("spans", number), span, (shortest, 3e5), _SPAN)
    length_in_metres = min(geometry.length / 1000, SPAN_IN_METRES)
    for place, x in named_positions(model):
        if x > SAME_PLACE and not exceeds(x, length_in_metres):
            yield Problem(place, f'x = {x:g} mm is at the very end of the member; if metres are meant, write "{x:g} m"')


def _usual_deflections(geometry: Geometry) -> Range:
    return 0.1, max(geometry.model.spans) / 10


def _offsets(geometry: Geometry) -> Iterator[Problem]:
    """Precambers, the lifts of props, the bow, and the depth of the axis."""
    model = geometry.model
    deflections = _usual_deflections(geometry)
    for number, precamber in enumerate(model.precamber or ()):
        yield from _unusual(("precamber", number), precamber, deflections, _LENGTH)
    for number, prop in enumerate(model.props):
        yield from _unusual(("props", number, "lift"), prop.lift, deflections, _LENGTH)
    yield from _unusual(("analysis", "bow"), model.analysis.bow, deflections, _LENGTH)
    if model.axis is not None:
        top, bottom = geometry.depth_range(geometry.segments[0].section)
        is_far_outside = exceeds(abs(model.axis - (top + bottom) / 2), 1.5 * (bottom - top))
        is_in_metres = HAIR < model.axis - top < 1 - HAIR
        if is_far_outside or is_in_metres:
            yield Problem(("axis",), f"a depth of {model.axis:g} mm is unusual in a section from {top:g} to {bottom:g}")


def _loads(geometry: Geometry) -> Iterator[Problem]:
    """The climate's temperature, imposed deformations, and loads at a point."""
    model = geometry.model
    deflections = _usual_deflections(geometry)
    yield from _unusual(("environment", "temperature"), model.environment.temperature, (0, 50), _TEMPERATURE)
    for number, load in enumerate(model.loads):
        place = ("loads", number)
        yield from _unusual((*place, "settlement"), load.settlement, deflections, _LENGTH)
        if load.temperature:
            changes = (load.temperature.top, load.temperature.bottom)
            change = changes[first_greatest([abs(change) for change in changes])]
            yield from _unusual((*place, "temperature"), change, (0, 150), _TEMPERATURE_CHANGE)
        yield from _point_load(geometry, place, load)


def _point_load(geometry: Geometry, place: Place, load: Load) -> Iterator[Problem]:
    """A load that the member would not feel. Any will do to be scaled up to failure."""
    timeline = geometry.timeline
    if load.at is None or timeline.stages[timeline.during(load).start].to_failure:
        return
    for key, likely in LIKELY_LOADS.items():
        size = getattr(load, key)
        if size and exceeds(likely, abs(size)):
            least = least_felt(geometry, load.at)[key]
            yield from _unusual((*place, key), size, _at_least(least), _MOMENT if key == "moment" else _FORCE)


def _rotational_springs(geometry: Geometry) -> Iterator[Problem]:
    """A spring that must turn by more than 0.1 rad for the member to feel its moment."""
    for number, history in enumerate(geometry.model.supports or ()):
        for support in history:
            if support.rotational_spring:
                moment = min(least_felt(geometry, geometry.span_ends[number])["moment"], 1e7)
                place = ("supports", number, "rotational_spring")
                yield from _unusual(place, support.rotational_spring, _at_least(10 * moment), _ROTATIONAL_SPRING)


def least_felt(geometry: Geometry, x: float) -> dict[str, float]:
    """Roughly the load of each kind, in N or N mm, that strains the section at x by FELT_STRAIN."""
    section = geometry.section_at(x)
    top, bottom = geometry.depth_range(section)
    axial_stiffness = sum(geometry.material_of(part).E * shape.area for part, shape in section.gross.items())
    force = FELT_STRAIN * axial_stiffness
    moment = force * (bottom - top) / 6
    longest_span = max(bay.length for bay in geometry.bays)
    return {"axial": force / 2, "moment": moment, "point": 4 * moment / longest_span}


def _days(geometry: Geometry) -> Iterator[Problem]:
    for number, stage in enumerate(geometry.model.stages):
        place = ("stages", number, "day")
        if _name_means_longer(stage.name, stage.day):
            yield Problem(place, f"'{stage.name}' is on day {stage.day:g}; a bare number is in days, so add its unit")
        elif abs(stage.day) > LONGEST_LIFE:
            yield Problem(place, f"lies {stage.day / DAYS_PER_YEAR:.0f} years on; check its unit")


def _name_means_longer(name: str, day: float) -> bool:
    """Like "50 years" on day 50, or "long term" on an early day."""
    long_time = _LONG_TIME.search(name)
    if long_time is None:
        return False
    count = long_time[1]
    return float(count) == day if count else day <= SHORT_TERM
