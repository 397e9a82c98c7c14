"""A model with other values, in which what belongs to a changed depth or span has moved with it.

Depths and shifts are in mm, downward positive. `member` is that of the unchanged model, and `typed` the changed model
as it would be typed.
"""

from __future__ import annotations

import copy
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fibrebeam.common.errors import Place
from fibrebeam.common.rounding import first_least
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.model import Model, member_of
from fibrebeam.studies.paths import Value, Variable

# Keys that say the same thing: to set one takes the others out.
_RIVAL_KEYS = {"materials": ("class", "fcm"), "parts": ("area", "count", "spacing")}
_KEYS_OF_X = ("from", "to", "at", "x", "positions")
_LEAST_MOVE = 1e-9  # mm; less is rounding
_DEPTHS_PER_PIECE = 3  # of a tendon's profile: at its start, middle and end
_ROWS_SEARCHED = 8  # about, for the names of what moves along

_Move = tuple[Place, float]  # a number of the model, and its new value


class _Growth(NamedTuple):
    """A part, from x = `start` to `end`, whose soffit moves down by `change` while its top stays."""

    part: int
    top: float
    bottom: float
    change: float
    start: float
    end: float
    holds_steel: bool

    def shift(self, top: float, bottom: float, *, is_steel: bool) -> float:
        """How far something between these depths moves: steel keeps its distance from the nearer face."""
        if top >= self.bottom - SAME_PLACE:
            return self.change
        below_middle = (top + bottom - self.top - self.bottom) / 2
        if not (is_steel and self.holds_steel) or below_middle < -SAME_PLACE:
            return 0.0
        return self.change if below_middle > SAME_PLACE else self.change / 2

    def axis_shift(self, depth: float) -> float:
        """How far an axis at this depth moves, which keeps its share of the part's height."""
        return self.change * np.clip((depth - self.top) / (self.bottom - self.top), 0, 1)


def _set(typed: dict[str, Any], place: Place, value: Value, default_tables: Mapping[Place, Any]) -> None:
    """Type a value at its place, and with it the tables on the way that were left to their defaults."""
    table: Any = typed
    for level, step in enumerate(place[:-1], 1):
        if isinstance(table, dict) and not table.get(step):
            table[step] = copy.deepcopy(default_tables.get(place[:level], {}))
        if isinstance(table[step], tuple):
            table[step] = list(table[step])
        table = table[step]
    rivals = _RIVAL_KEYS.get(str(place[0]), ())
    is_key_of_material = place[0] == "materials" and len(place) == 3
    if place[-1] in rivals and (place[-2] == "bars" or is_key_of_material):
        for rival in rivals:
            table.pop(rival, None)
    table[place[-1]] = value


def _top_and_bottom(model: Model, index: int) -> tuple[float, float]:
    """The depths between which a part lies."""
    part = model.parts[index]
    if part.shape is None:
        assert part.bars is not None
        return part.bars.depth, part.bars.depth
    _, top, _, bottom = part.shape.outline().bounds
    return top, bottom


def _shape_key(model: Model, index: int) -> str:
    """The key under which a part's shape is typed, such as "rectangle"."""
    part = model.parts[index]
    return next(key for key in part.model_fields_set if getattr(part, key) is part.shape)


def _growths(member: Member, typed: dict[str, Any]) -> Iterator[_Growth]:
    """The parts whose height has changed."""
    for index, part in enumerate(member.model.parts):
        if part.shape is None:
            continue
        typed_shape = typed["parts"][index][_shape_key(member.model, index)]
        if typed_shape == part.shape.to_dict():
            continue
        top, bottom = _top_and_bottom(member.model, index)
        try:
            _, new_top, _, new_bottom = type(part.shape)(**typed_shape).outline().bounds
        except ValueError:
            continue  # the model refuses it, and says where
        change = (new_bottom - new_top) - (bottom - top)
        if abs(change) > _LEAST_MOVE:
            start, end = member.extent(part)
            holds_steel = not member.material_of(index).is_metal
            yield _Growth(
                part=index, top=top, bottom=bottom, change=change, start=start, end=end, holds_steel=holds_steel
            )


def _common_shift(growths: list[_Growth], shifts: list[float], start: float, end: float) -> float:
    """The shift that holds over a whole stretch. A deeper haunch does not take the bars of the whole span with it."""
    growth_ends = (x for growth in growths for x in (growth.start, growth.end))
    inner_ends = (x for x in growth_ends if start + SAME_PLACE < x < end - SAME_PLACE)
    totals = []
    for left, right in itertools.pairwise(sorted({start, end, *inner_ends})):
        middle = (left + right) / 2
        acting = (shift for growth, shift in zip(growths, shifts, strict=True) if growth.start <= middle <= growth.end)
        totals.append(sum(acting))
    least = totals[first_least(np.abs(totals))] if totals else 0.0
    return least if abs(least) > _LEAST_MOVE else 0.0


def _part_moves(member: Member, index: int, growths: list[_Growth]) -> Iterator[_Move]:
    """A part moves as a whole, with the growth of the others."""
    part = member.model.parts[index]
    top, bottom = _top_and_bottom(member.model, index)
    is_steel = part.bars is not None or member.material_of(index).is_metal
    shifts = [0.0 if growth.part == index else growth.shift(top, bottom, is_steel=is_steel) for growth in growths]
    shift = _common_shift(growths, shifts, *member.extent(part))
    if not shift:
        return
    if part.bars is not None:
        yield ("parts", index, "bars", "depth"), top + shift
    elif part.polygon is not None:
        for point, (_, depth) in enumerate(part.polygon.points):
            yield ("parts", index, "polygon", "points", point, 1), depth + shift
        for hole, ring in enumerate(part.polygon.holes):
            for point, (_, depth) in enumerate(ring):
                yield ("parts", index, "polygon", "holes", hole, point, 1), depth + shift
    else:
        shape_top = getattr(part.shape, "top", None)
        if shape_top is not None:
            yield ("parts", index, _shape_key(member.model, index), "top"), shape_top + shift


def _tendon_moves(model: Model, index: int, growths: list[_Growth]) -> Iterator[_Move]:
    """A tendon's highest and lowest points keep their cover, and those between move in proportion."""
    profile = model.tendons[index].profile
    depths = [depth for piece in profile for depth in piece.depths]
    outer_depths = (min(depths), max(depths))
    outer_shifts = []
    for depth in outer_depths:
        shifts = [growth.shift(depth, depth, is_steel=True) for growth in growths]
        outer_shifts.append(_common_shift(growths, shifts, profile[0].from_, profile[-1].to))
    for number, depth in enumerate(depths):
        shift = float(np.interp(depth, outer_depths, outer_shifts))
        if abs(shift) > _LEAST_MOVE:
            piece_index, point = divmod(number, _DEPTHS_PER_PIECE)
            yield ("tendons", index, "profile", piece_index, "depths", point), depth + shift


def _follow_depth(member: Member, typed: dict[str, Any]) -> Iterator[_Move]:
    """The parts, the tendons and a typed axis follow the parts that grow."""
    model = member.model
    growths = list(_growths(member, typed))
    if not growths:
        return
    for index in range(len(model.parts)):
        yield from _part_moves(member, index, growths)
    for index in range(len(model.tendons)):
        yield from _tendon_moves(model, index, growths)
    if model.axis is not None:
        shifts = [growth.axis_shift(model.axis) for growth in growths]
        shift = _common_shift(growths, shifts, 0, member.length)
        if shift:
            yield ("axis",), model.axis + float(shift)


def _positions(typed: Any, place: Place) -> Iterator[tuple[Place, float]]:
    """Every x in a table, with its place."""
    if isinstance(typed, dict | list):
        entries = typed.items() if isinstance(typed, dict) else enumerate(typed)
        for step, entry in entries:
            yield from _positions(entry, (*place, step))
    elif isinstance(typed, float):
        is_listed_position = place[-2:-1] == ("positions",)
        if place[0] == "probes" or place[-1] in _KEYS_OF_X or is_listed_position:
            yield place, typed


def _follow_spans(member: Member, typed: dict[str, Any]) -> Iterator[_Move]:
    """Every x keeps its share of the span that it lies in."""
    if typed["spans"] == list(member.model.spans):
        return
    new_span_ends = [0.0, *itertools.accumulate(typed["spans"])]
    for key in sorted(typed.keys() - {"materials"}):
        for place, x in _positions(typed[key], (key,)):
            new_x = float(np.interp(x, member.span_ends, new_span_ends))
            if abs(new_x - x) > _LEAST_MOVE:
                yield place, new_x


def _typed_variant(
    model: Model, variables: Sequence[Variable], values: Sequence[Value], follow: bool
) -> tuple[dict[str, Any], list[Place]]:
    """The model as it would be typed with these values, and the places that moved along with them."""
    typed = model.to_dict()
    for variable, value in zip(variables, values, strict=True):
        for place in variable.places:
            _set(typed, place, value, variable.default_tables)
    if not follow:
        return typed, []
    member = member_of(model)
    varied = {place for variable in variables for place in variable.places}
    moves = itertools.chain(_follow_depth(member, typed), _follow_spans(member, typed))
    moved = {place: number for place, number in moves if place not in varied}
    for place, number in moved.items():
        _set(typed, place, number, {})
    return typed, list(moved)


def variant(model: Model, variables: Sequence[Variable], values: Sequence[Value], follow: bool) -> Model:
    """The model with one value, in bare units, for each variable. Raises ModelError if that is no valid model."""
    typed, _ = _typed_variant(model, variables, values, follow)
    return Model.from_dict(typed)


def _entry_name(model: Model, place: Place) -> str:
    """The path of the entry that holds a place: by its name, or else its number or key."""
    if len(place) == 1:
        return str(place[0])
    table, key = place[:2]
    entry = getattr(model, str(table))[key]
    number_or_key = key + 1 if isinstance(key, int) else key
    return f"{table}.{getattr(entry, 'name', None) or number_or_key}"


def followers(model: Model, variables: Sequence[Variable], rows: Sequence[Sequence[Value]], follow: bool) -> list[str]:
    """The names of what moves along in any of a few runs, for the user to see."""
    stride = max(len(rows) // _ROWS_SEARCHED, 1)
    names = []
    for values in rows[::stride]:
        _, moved = _typed_variant(model, variables, values, follow)
        names += [_entry_name(model, place) for place in moved]
    return list(dict.fromkeys(names))


def path_that_keeps_size_effect(model: Model, variable: Variable) -> str | None:
    """The path to use instead, if the variable would type an `fct` that the model leaves to its default."""
    for place in variable.places:
        if place[0] == "materials" and place[2:] == ("fct",) and "fct" not in model.materials[str(place[1])]:
            return f"materials.{place[1]}.factors.fct"
    return None
