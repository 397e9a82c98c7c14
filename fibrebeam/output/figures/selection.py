"""Which stages and places a plot shows, when the user names them and when not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.model.member.member import Member
from fibrebeam.model.model import Model, member_of
from fibrebeam.output.figures import style
from fibrebeam.results import Result, StageResult, tables

StageKey = str | int
Stages = StageKey | Iterable[StageKey] | None
Item = TypeVar("Item")

LONGEST_NAME = 28  # characters of a user's name in a legend

# These choose the places of `critical_places`. All are tuned.
_NO_MOMENT = 1.0  # N mm; less is rounding noise
_MINOR_SHARE = 0.05  # of the largest moment; a smaller peak of the other sign is not shown
_NEARLY_LEVEL = 0.9  # of the peak moment
_FAR_MORE_CURVED = 1.5  # times the curvature under the peak moment


def member_in(model: Model | Result) -> Member:
    """The member of a model or of a result. Anything else, such as a file's name, is refused."""
    if isinstance(model, Result):
        return member_of(model.model)
    if isinstance(model, Model):
        return member_of(model)
    raise ModelError("a Model or a Result belongs here; read a model file with `fibrebeam.read_model`")


def few(items: Sequence[Item], most: int = len(style.COLOURS)) -> list[Item]:
    """At most so many items: the first, the last, and others evenly between."""
    count = min(most, len(items))
    indices = np.linspace(0, len(items) - 1, count).round().astype(int)
    return [items[index] for index in indices]


def stage_index(names: list[str], stage: StageKey) -> int:
    """The index from 0 of a stage that is given by its name, or by an index that may count from the end."""
    if isinstance(stage, str):
        if stage not in names:
            raise ModelError(f"there is no result for a stage '{stage}'; {suggest(stage, names)}")
        return names.index(stage)
    if not -len(names) <= stage < len(names):
        raise ModelError(f"there is no stage number {stage}; choose from 0 to {len(names) - 1}")
    return stage % len(names)


def select_stage(result: Result, key: StageKey) -> StageResult:
    """The result of one stage. Unlike `result[name]`, it gives a stage that was not carried: its label says so."""
    names = [stage.name for stage in result.stages]
    return result.stages[stage_index(names, key)]


def select_stages(result: Result, keys: Stages) -> list[StageResult]:
    """The results of these stages; for None, of as many as there are colours."""
    if keys is None:
        return few(result.stages)
    if isinstance(keys, str | int):
        keys = [keys]
    return [select_stage(result, key) for key in keys]


def stage_label(result: Result, stage: StageResult, longest: int = LONGEST_NAME) -> str:
    """A stage's name, cut to about `longest` characters, with "(peak)" or "(not carried)" where that applies."""
    state = tables.stage_state(result, stage)
    name = style.plot_text(stage.name, max(longest - len(state), 8))
    return f"{name} ({state})" if state else name


def stage_colours(result: Result, shown: list[StageResult]) -> list[str]:
    """The colour of each shown stage. Where there are colours enough, a stage has the same one in every plot."""
    order = result.stages if len(result.stages) <= len(style.COLOURS) else shown
    return [style.nth_colour(order.index(stage)) for stage in shown]


def critical_places(stage: StageResult) -> list[float]:
    """The x in mm of the largest sagging and the largest hogging moment, the larger first; with none, the middle.

    Where the moment is nearly level, a place that is far more curved, such as a plastic hinge, is taken instead.
    """
    largest = np.abs(stage.moment).max()
    if largest < _NO_MOMENT:
        middle = stage.station(stage.x[-1] / 2)
        return [float(stage.x[middle])]
    sagging_and_hogging = [stage.moment, -stage.moment]
    if exceeds(-stage.moment.min(), stage.moment.max()):
        sagging_and_hogging.reverse()
    return [
        float(stage.x[_critical_station(moment, stage.curvature)])
        for moment in sagging_and_hogging
        if exceeds(moment.max(), _MINOR_SHARE * largest)
    ]


def _critical_station(moment: Array, curvature: Array) -> int:
    """The middle one of the stations with the peak moment, or a far more curved one with nearly that moment."""
    peak = moment.max()
    plateau = np.flatnonzero(~exceeds(peak, moment))
    station = plateau[(len(plateau) - 1) // 2]
    curvature_near_peak = np.abs(curvature) * exceeds(moment, _NEARLY_LEVEL * peak)
    if curvature_near_peak.max() > _FAR_MORE_CURVED * curvature_near_peak[station]:
        return first_greatest(curvature_near_peak)
    return int(station)
