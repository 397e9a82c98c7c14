"""What a model predicts for the points under its [[measured]].

A reading between two stages, or part of the way up to a stage's load, gets a stage of its own in a copy of the model.
So every quantity is computed at its probe, where and when it was read.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fibrebeam.analysis import run
from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, Place
from fibrebeam.common.notation import as_typed
from fibrebeam.common.rounding import TIE, change
from fibrebeam.common.wording import tidied
from fibrebeam.model.member.member import Member
from fibrebeam.model.member.places import SAME_PLACE
from fibrebeam.model.model import Model, member_of
from fibrebeam.model.schema import measured
from fibrebeam.model.schema.entries import Load
from fibrebeam.model.schema.measured import Measurement
from fibrebeam.model.validation import measured_faults
from fibrebeam.model.validation.limits import MOST
from fibrebeam.results import Result
from fibrebeam.spreadsheets import read_table

FEW_READINGS = 60  # that each get a stage; of more, those that lie close together are interpolated
TIME_BIN = 0.15  # close together: in the logarithm of the time since the last change (tuned)
LOAD_BIN = 0.02  # and as a share of the highest load (tuned)
TIME_SCALE = 0.01  # days after a change, within which bins are even in time and not in its logarithm (tuned)
CHANGE_GAP = 100  # between two changes on the scale of the bins: more than the logarithm of any time
MOST_LISTED = 20  # faults of a file


class Reading(NamedTuple):
    """One reading of an entry of [[measured]].

    Attributes
    ----------
    entry : Measurement
        Says which quantity was read, and at which probe.
    at : str or float
        A stage's name, a day, a load in N or a load factor, as `entry.against` says.
    measured : float
        The value that was read, in N, mm and MPa, with the model's signs.
    """

    entry: Measurement
    at: Any
    measured: float


def readings_of(model: Model) -> list[Reading]:
    """Every reading under [[measured]], in order, with those from files. Raises ModelError for a faulty entry."""
    member = member_of(model)
    if problems := list(measured_faults.faults(member)):
        raise ModelError(problems)
    points = []
    for number, entry in enumerate(model.measured):
        _refuse_tiny_loads(entry, member, ("measured", number))
        readings = _readings_in_file(entry, entry.file, member) if entry.file else entry.points
        points += [Reading(entry=entry, at=at, measured=float(value)) for at, value in readings or ()]
    return points


def _refuse_tiny_loads(entry: Measurement, member: Member, place: Place) -> None:
    """Those typed in the model. It opens all the same, as its analysis does not need them."""
    if entry.against != "load":
        return
    loads = {"points": [at for at, _ in entry.points or ()], "peak": [entry.peak] if entry.peak else []}
    for key, typed in loads.items():
        if typed and (cause := measured_faults.bare_axis_fault(entry, list(map(float, typed)), member)):
            raise ModelError.at((*place, key), cause)


def _readings_in_file(entry: Measurement, path: str, member: Member) -> list[tuple[Any, float]]:
    """Pairs of `at` and value. Rows with no reading are left out, as a gauge is not always read."""
    axis_column, value_column = entry.columns or (entry.against, entry.quantity)
    axis_kind = measured.AXES[entry.against]
    value_kind = measured.QUANTITIES[entry.quantity]
    table = read_table(path, required=[axis_column, value_column])
    stage_names = {tidied(name): name for name in member.timeline.index}  # as the cells of a table are
    rows = [row for row in table if row.has(value_column)]
    readings: list[tuple[Any, float]] = []
    problems = []
    for row in rows:
        try:
            text = row.text(axis_column)
            at = stage_names.get(text, text) if axis_kind is None else row.number(axis_column, axis_kind)
            if cause := measured_faults.point_fault(entry, at, member):
                raise row.error(axis_column, cause)
            readings.append((at, row.number(value_column, value_kind)))
        except ModelError as error:
            problems += error.problems
    if problems:
        raise ModelError(problems[:MOST_LISTED], table.source)
    if not 0 < len(readings) <= measured.MOST_POINTS:
        message = f"has {len(readings)} readings of '{value_column}'; give 1 to {measured.MOST_POINTS}"
        raise ModelError(message, table.source)
    is_bare = axis_kind is not None and all(row.is_bare(axis_column, axis_kind) for row in rows)
    if is_bare and (cause := measured_faults.bare_axis_fault(entry, [at for at, _ in readings], member)):
        raise rows[0].error(axis_column, cause)
    return readings


def predict(model: Model, points: Sequence[Reading], result: Result | None = None) -> Array:
    """The computed value of each point.

    Parameters
    ----------
    model : Model
        It is run once for the points against stages and days, and once for each stage in which a load rose.
    points : sequence of Reading
        Their `measured` is not used.
    result : Result, optional
        The result of `model`. It saves the first of those runs if no point lies between two stages.

    Returns
    -------
    Array
        (point,), in N, mm and MPa, counted from the entry's `since`. NaN where the member did not get so far.
    """
    member = member_of(model)
    by_loading_stage: dict[int | None, list[int]] = {}  # None holds the points against stages and days
    for index, point in enumerate(points):
        stage = point.entry.loading_stage(member) if point.entry.under_load else None
        by_loading_stage.setdefault(stage, []).append(index)

    computed = np.full(len(points), np.nan)
    for stage, indices in by_loading_stage.items():
        group = [points[index] for index in indices]
        if stage is None:
            computed[indices] = _predict_in_time(member, group, result)
        else:
            computed[indices] = _predict_under_load(member, group, stage)
    return computed


def _gauge_value(result: Result, stage: str, entry: Measurement, x: float) -> float:
    """The entry's quantity at x after a stage; NaN if that was not reached, or its part or joint is not there."""
    try:
        state = result[stage]
    except ModelError:
        return np.nan
    if entry.quantity == "reaction":
        return sum(reaction.vertical for reaction in state.reactions if abs(reaction.at - x) <= SAME_PLACE)
    holder: Any = state
    if entry.part is not None:
        holder = state.parts.get(entry.part)
    elif entry.quantity == "slip":
        holder = state.joints.get(entry.joint or result.model.joints[0].name)
    if holder is None:
        return np.nan
    along_member = getattr(holder, entry.quantity)
    return float(along_member[state.station(x)])


def _entries_by_id(points: list[Reading]) -> dict[int, Measurement]:
    """By identity, as the hash of an entry would go through all its points."""
    return {id(point.entry): point.entry for point in points}


def _gauge_values(result: Result, stages: list[str], points: list[Reading]) -> dict[int, Array]:
    """The values after the stages, counted from `since`, by the identity of each entry that the points belong to."""
    member = member_of(result.model)
    values = {}
    for entry_id, entry in _entries_by_id(points).items():
        x = entry.x(member)
        zero = _gauge_value(result, entry.since, entry, x) if entry.since else 0.0
        values[entry_id] = change(np.array([_gauge_value(result, stage, entry, x) for stage in stages]), zero)
    return values


def _interpolated(at: float, levels: Array, values: Array) -> float:
    """Linear between rising levels, and exact at a level even if the next one has no value."""
    above = int(np.searchsorted(levels, at))
    if levels[above] == at:
        return float(values[above])
    return float(np.interp(at, levels, values))


def _thinned(levels: Array, position: Array, bin_width: float, room: int) -> Array:
    """Of many rising levels, the first and last in each bin of their `position`. Bins widen until `room` is enough."""
    kept = np.ones(len(levels), dtype=bool)
    limit = min(FEW_READINGS, room)
    while kept.sum() > max(limit, 2):
        bin_changes = np.diff(np.floor(position / bin_width + TIE)) != 0  # the edge of a bin belongs to the next
        first_in_bin = np.append(True, bin_changes)
        last_in_bin = np.append(bin_changes, True)
        kept = first_in_bin | last_in_bin
        bin_width = 2 * bin_width
        limit = room
    return levels[kept]


def _reading_days(member: Member, points: list[Reading]) -> list[float]:
    """The days that need a stage of their own."""
    stage_days = [stage.day for stage in member.timeline.stages]
    casting_days = [part.cast for part in member.model.parts if part.cast is not None]
    change_days = np.unique([*stage_days, *casting_days])
    days = np.setdiff1d([as_typed(point.at) for point in points if point.entry.against == "day"], stage_days)
    last_change = np.searchsorted(change_days, days, "right") - 1
    elapsed = days - change_days[last_change]
    position = CHANGE_GAP * last_change + np.log1p(elapsed / TIME_SCALE)  # no bin reaches across a change
    return _thinned(days, position, TIME_BIN, room=MOST["stages"] - len(stage_days)).tolist()


def _reading_stage_name(number: int, member: Member) -> str:
    """A name that none of the model's stages has."""
    name = f"reading {number}"
    while name in member.timeline.index:
        name += "'"
    return name


def _predict_in_time(member: Member, points: list[Reading], result: Result | None) -> list[float]:
    """For points against stages and days. A reading on a stage's day is taken after all of that day's changes."""
    added_days = _reading_days(member, points)
    stages = [stage.to_dict() for stage in member.timeline.stages]
    stages += [{"name": _reading_stage_name(number, member), "day": day} for number, day in enumerate(added_days)]
    stages.sort(key=lambda stage: stage["day"])
    if added_days:
        result = run(member.model.replace(stages=stages, measured=[], checks=None))
    elif result is None:
        result = run(member.model)

    names = [stage["name"] for stage in stages]
    values = _gauge_values(result, names, points)
    last_stage_by_day = {stage["day"]: index for index, stage in enumerate(stages)}
    days = np.array(list(last_stage_by_day))
    last_stages = list(last_stage_by_day.values())
    computed = []
    for point in points:
        stage_values = values[id(point.entry)]
        if point.entry.against == "day":
            computed.append(_interpolated(as_typed(point.at), days, stage_values[last_stages]))
        else:
            computed.append(stage_values[names.index(point.at)])
    return computed


def _load_levels(member: Member, factors: list[float], rising_loads: list[Load]) -> Array:
    """The load factors that get a stage, rising from 0: as many as the limits on stages and loads leave room for."""
    positive = np.unique([factor for factor in factors if factor > 0])
    room_for_stages = MOST["stages"] - len(member.timeline.stages)
    room_for_loads = (MOST["loads"] - len(member.model.loads)) // len(rising_loads)
    share_of_highest = positive / positive.max(initial=1e-300)  # there may be none
    return np.append(0.0, _thinned(positive, share_of_highest, LOAD_BIN, room=min(room_for_stages, room_for_loads)))


def _load_increment(load: Load, factor: float, stage: str) -> dict[str, Any]:
    """The table of a load that is `factor` times as large, and starts in `stage`."""
    typed = load.to_dict()
    magnitude = (factor * np.array(typed[load.kind])).tolist()
    return typed | {load.kind: magnitude, "stage": stage, "name": None}


def _loaded_in_steps(
    member: Member, stage_index: int, rising_loads: list[Load], levels: Array
) -> tuple[Model, list[str]]:
    """A copy of the model in which a stage's loads rise level by level, and the name of each level's stage."""
    stages = [stage.to_dict() for stage in member.timeline.stages]
    loading = stages[stage_index]
    names = [loading["name"], *(_reading_stage_name(number, member) for number in range(1, len(levels)))]
    stages[stage_index : stage_index + 1] = [{"name": name, "day": loading["day"]} for name in names]

    rising_ids = {id(load) for load in rising_loads}
    loads = [load.to_dict() for load in member.model.loads if id(load) not in rising_ids]
    for name, step in zip(names[1:], np.diff(levels), strict=True):
        loads += [_load_increment(load, step, name) for load in rising_loads]
    return member.model.replace(stages=stages, loads=loads, measured=[], checks=None), names


def _predict_under_load(member: Member, points: list[Reading], stage_index: int) -> list[float]:
    """The stage's other changes come first. Then its forces rise in steps, each a stage on the same day."""
    rising_loads = points[0].entry.applied(member)
    unit_loads = {entry_id: entry.unit_load(member) for entry_id, entry in _entries_by_id(points).items()}
    factors = [as_typed(point.at) / unit_loads[id(point.entry)] for point in points]
    levels = _load_levels(member, factors, rising_loads)
    model, names = _loaded_in_steps(member, stage_index, rising_loads, levels)
    values = _gauge_values(run(model), names, points)
    return [
        _interpolated(factor, levels, values[id(point.entry)]) if factor >= 0 else np.nan
        for point, factor in zip(points, factors, strict=True)
    ]
