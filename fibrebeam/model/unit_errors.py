"""Numbers that look as if they were typed in another unit.

What cannot be meant is refused. What is only unusual, such as a soft material or a small test beam, gets a warning.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from fibrebeam.errors import Place, Problem
from fibrebeam.model.draft import Draft
from fibrebeam.units import DAYS_PER_YEAR

if TYPE_CHECKING:
    from fibrebeam.materials.material import Material
    from fibrebeam.model.entries import Part
    from fibrebeam.model.geometry import Geometry

# The bare unit of each sort of number, and how to type it in the unit that was probably meant.
_LENGTH, _AREA = ("mm", '"0.25 m" or "25 cm"'), ("mm²", '"12.6 cm2"')
_MODULUS, _STRENGTH = ("MPa", '"30 GPa" or "29000 ksi"'), ("MPa", '"50 kN/cm2" or "60 ksi"')
_DENSITY, _EXPANSION = ("kg/m³", '"25 kN/m3" or "150 pcf"'), ("per kelvin", "1e-5")
_FORCE, _MOMENT, _SPRING = ("N", '"40 kN"'), ("N mm", '"20 kNm"'), ("N/mm", '"100 kN/mm"')
_DEGREES = ("°C", '"68 °F"')

_SIZES = ("width", "height", "web", "flange", "topping", "diameter", "wall")
_LONG_TIME = re.compile(r"(\d+)[ _-]*(?:years?|yrs?|y|a|jahren?|ans|months?|weeks?)\b|years|long[ _-]?term", re.I)


def _outside(
    place: Place, value: float | None, low: float, high: float, sort: tuple[str, str], verdict: str = "unusually"
) -> list[Problem]:
    """A problem if the size of a value is not in its range. Zero is the same in every unit."""
    if not value or low <= abs(value) <= high:
        return []
    unit, example = sort
    size = f"{verdict} {'small' if abs(value) < low else 'large'}"
    return [Problem(place, f"{value:g} {unit} is {size}; if another unit is meant, write it like {example}")]


def _beyond(place: Place, value: float | None, low: float, high: float, sort: tuple[str, str]) -> list[Problem]:
    return _outside(place, value, low, high, sort, "impossibly")


def _typed(material: Material, key: str) -> float | None:
    value = material.recipe.values.get(key)
    return value if isinstance(value, int | float) else None


def impossible(draft: Draft) -> Iterator[Problem]:
    place: Place
    for name, material in draft.materials.items():
        place, E = ("materials", name), _typed(material, "E")
        is_steel = material.recipe.law.name == "steel"
        if material.is_concrete:
            yield from _beyond((*place, "E"), E, 500, 5e5, _MODULUS)
        else:
            softest = min(5 * (_typed(material, "fy") or 500), 1000) if is_steel else 1e-3
            yield from _beyond((*place, "E"), E, softest, 1e15, _MODULUS)
        lightest = 100 if material.is_concrete or material.is_metal else 0.5
        yield from _beyond((*place, "density"), material.typed.get("density"), lightest, 1e6, _DENSITY)
        yield from _beyond((*place, "expansion"), material.typed.get("expansion"), 0, 1e-3, _EXPANSION)
    for number, part in enumerate(draft.model.parts):
        place = ("parts", number)
        if part.bars:
            yield from _beyond((*place, "bars", "diameter"), part.bars.diameter, 0.1, 1000, _LENGTH)
        elif (shape := part.shape) is not None:
            is_concrete = part.material in draft.materials and draft.materials[part.material].is_concrete
            for key, size in _sizes(part):
                smallest = 1 if is_concrete and key[-1] == "height" else 0.01
                yield from _beyond((*place, *key), size, smallest, 1e6, _LENGTH)
            yield from _beyond((*place, part.shape_key, "top"), vars(shape).get("top"), 0, 1e6, _LENGTH)
            yield from _beyond((*place, "notional_size"), part.notional_size, 1, math.inf, _LENGTH)


def _sizes(part: Part) -> Iterator[tuple[tuple[str, str], float]]:
    shape, kind = vars(part.shape), part.shape_key
    yield from (((kind, key), shape[key]) for key in _SIZES if shape.get(key))


def unlikely(member: Geometry) -> Iterator[Problem]:
    used = {own.material for own in member.owners}
    of_bars = {own.material for own in member.owners if getattr(own, "bars", True)}
    for name, material in member.materials.items():
        if name in used:
            yield from _material(("materials", name), material, name in of_bars)
    yield from _parts(member)
    yield from _tendons(member)
    yield from _joints(member)
    yield from _places(member)
    yield from _actions(member)
    yield from _days(member)


def _material(place: Place, material: Material, of_bars: bool) -> Iterator[Problem]:
    moduli, densities, expansion = (30000 if of_bars else 1000, 1e6), (200, 20000), 2.5e-4
    if material.behaviour and (concrete := material.behaviour.properties):
        moduli, densities, expansion = (6000, 80000), (600, 6000), 3e-5
        mean = concrete.fck + 8
        yield from _outside((*place, "fc"), _typed(material, "fc"), 0.2 * mean, 3 * mean, ("MPa", '"3 kN/cm2"'))
        yield from _outside((*place, "fct"), _typed(material, "fct"), 0.015 * mean, 0.3 * mean, ("MPa", '"420 psi"'))
    elif material.recipe.law.name == "steel":
        moduli, densities, expansion = (40000, 3e5), (2000, 20000), 3e-5
    yield from _outside((*place, "E"), _typed(material, "E"), *moduli, _MODULUS)
    yield from _outside((*place, "fy"), _typed(material, "fy"), 130, 2500, _STRENGTH)
    if of_bars:
        yield from _outside((*place, "ft"), _typed(material, "ft"), 200, 7000, _STRENGTH)
    yield from _outside((*place, "density"), material.typed.get("density"), *densities, _DENSITY)
    yield from _outside((*place, "expansion"), material.typed.get("expansion"), 0, expansion, _EXPANSION)


def _parts(member: Geometry) -> Iterator[Problem]:
    for number, part in enumerate(member.model.parts):
        place, material = ("parts", number), member.material_of(number)
        if part.bars:
            yield from _bars(member, number)
        else:
            for key, size in _sizes(part):
                slender = material.is_concrete or (key[-1] == "width" and not material.is_metal)
                yield from _outside((*place, *key), size, 10 if slender else 0.7, 50000, _LENGTH)
        for name in ("effective_width", "notional_size", "transfer_length", "debonded"):
            if isinstance(length := getattr(part, name), float):
                yield from _outside((*place, name), length, 20, math.inf, _LENGTH)
        yield from _outside((*place, "prestress"), part.prestress, 200, math.inf, ("MPa", '"190 ksi"'))


def _bars(member: Geometry, number: int) -> Iterator[Problem]:
    part, place = member.model.parts[number], ("parts", number, "bars")
    bars, section = part.bars, member.section_at(sum(member.extent(part)) / 2)
    assert bars is not None
    yield from _outside((*place, "diameter"), bars.diameter, 2.9, 80, ("mm", '"1.2 cm" or "0.5 in"'))
    yield from _outside((*place, "spacing"), bars.spacing, max(26, 1.5 * (bars.diameter or 0)), 3000, _LENGTH)
    if bars.area is not None and bars.area < 50:
        solid = sum(shape.area for shape in section.gross.values())
        yield from _outside((*place, "area"), bars.area, 5e-4 * solid, math.inf, _AREA)
    if not bars.external:
        top, bottom = member.depth_range(section)
        cover = min(bars.depth - top, bottom - bars.depth)
        if cover < max((bars.diameter or 0) / 2, min(6, 0.03 * (bottom - top))):
            cure = 'a bare depth is in mm, so write metres like "0.03 m"'
            yield Problem(
                (*place, "depth"), f"the bars' centre lies {cover:.3g} mm from the face, with no cover; {cure}"
            )


def _tendons(member: Geometry) -> Iterator[Problem]:
    for number, tendon in enumerate(member.model.tendons):
        place = ("tendons", number)
        yield from _outside((*place, "force"), tendon.force, 100 * tendon.area, 3000 * tendon.area, ("N", '"1500 kN"'))
        yield from _outside((*place, "draw_in"), tendon.draw_in, 0.7, 50, _LENGTH)
        yield from _outside((*place, "duct"), tendon.duct, math.sqrt(4 * tendon.area / math.pi), 500, _LENGTH)
        top, bottom = member.depth_range(member.section_at(tendon.profile[0].from_))
        deepest = max(abs(depth) for piece in tendon.profile for depth in piece.depths)
        if min(abs(top), abs(bottom)) < 5:  # otherwise the datum may lie at the tendon
            yield from _outside((*place, "profile"), deepest, min(5, 0.03 * (bottom - top)), math.inf, _LENGTH)


def _joints(member: Geometry) -> Iterator[Problem]:
    for number, joint in enumerate(member.model.joints):
        material, place = member.materials[joint.material], ("materials", joint.material)
        yield from _outside(("joints", number, "width"), joint.width, 5, math.inf, _LENGTH)
        if joint.spacing == 1 or not (joint.spacing or joint.positions):  # 1 gives a stiffness per length
            continue
        yield from _outside(("joints", number, "spacing"), joint.spacing, 20, math.inf, _LENGTH)
        yield from _outside((*place, "stiffness"), _typed(material, "stiffness"), 1000, math.inf, _SPRING)
        if isinstance(table := material.recipe.values.get("table"), list) and material.recipe.law.name == "table":
            yield from _outside((*place, "table"), max(point[1] for point in table), 1000, math.inf, _FORCE)


def _places(member: Geometry) -> Iterator[Problem]:
    model = member.model
    for number, span in enumerate(model.spans):
        yield from _outside(("spans", number), span, 100 if span == max(model.spans) else 20, 3e5, ("mm", '"6 m"'))
    if_metres = min(member.length / 1000, 20) * (1 + 1e-9)
    for place, x in Draft(model, {}).positions:
        if 0.05 < x <= if_metres:
            yield Problem(place, f'x = {x:g} mm is at the very end of the member; if metres are meant, write "{x:g} m"')
    small: list[tuple[Place, float]] = [(("precamber", n), own) for n, own in enumerate(model.precamber or ())]
    small += [(("props", number, "lift"), prop.lift) for number, prop in enumerate(model.props)]
    for place, size in (*small, (("analysis", "bow"), model.analysis.bow)):
        yield from _outside(place, size, 0.1, max(model.spans) / 10, _LENGTH)
    if model.axis is not None:
        top, bottom = member.depth_range(member.segments[0].section)
        if not 2 * top - bottom <= model.axis <= 2 * bottom - top or 0 < model.axis - top < 1:
            yield Problem(("axis",), f"a depth of {model.axis:g} mm is unusual in a section from {top:g} to {bottom:g}")


def _actions(member: Geometry) -> Iterator[Problem]:
    model, timeline = member.model, member.timeline
    yield from _outside(("environment", "temperature"), model.environment.temperature, 0, 50, _DEGREES)
    for number, load in enumerate(model.loads):
        place: Place = ("loads", number)
        yield from _outside((*place, "settlement"), load.settlement, 0.1, max(model.spans) / 10, _LENGTH)
        if load.temperature:
            change = max(load.temperature.top, load.temperature.bottom, key=abs)
            yield from _outside((*place, "temperature"), change, 0, 150, ("K", '"30 °F"'))
        if load.at is None or timeline.stages[timeline.during(load).start].to_failure:  # any load will do to be scaled
            continue
        for key, usual, sort in (("point", 1e3, _FORCE), ("axial", 1e4, _FORCE), ("moment", 1e6, _MOMENT)):
            if (size := getattr(load, key)) and abs(size) < usual:
                yield from _outside((*place, key), size, _least_felt(member, load.at)[key], math.inf, sort)
    for number, history in enumerate(model.supports or ()):
        for spring in (own.rotational_spring for own in history if own.rotational_spring):
            least = min(_least_felt(member, member.span_ends[number])["moment"], 1e7)
            place = ("supports", number, "rotational_spring")
            yield from _outside(place, spring, 10 * least, math.inf, ("N mm/rad", '"6 MNm/rad"'))


def _least_felt(member: Geometry, x: float) -> dict[str, float]:
    """Roughly the loads that strain the member by a hundredth of what a service load does."""
    section = member.section_at(x)
    top, bottom = member.depth_range(section)
    force = 5e-6 * sum(member.material_of(part).E * shape.area for part, shape in section.gross.items())
    moment = force * (bottom - top) / 6
    return {"axial": force / 2, "moment": moment, "point": 4 * moment / max(bay.length for bay in member.bays)}


def _days(member: Geometry) -> Iterator[Problem]:
    for number, stage in enumerate(member.model.stages):
        place, named = ("stages", number, "day"), _LONG_TIME.search(stage.name)
        if named and (float(named[1]) == stage.day if named[1] else stage.day <= 120):
            yield Problem(place, f"'{stage.name}' is on day {stage.day:g}; a bare number is in days, so add its unit")
        elif abs(stage.day) > 300 * DAYS_PER_YEAR:
            yield Problem(place, f"lies {stage.day / DAYS_PER_YEAR:.0f} years on; check its unit")
