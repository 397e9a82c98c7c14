"""The deflection over time of each sample, on days that all samples share, whatever their time steps."""

from __future__ import annotations

import math

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import change, largest_in_size, size_of, without_noise
from fibrebeam.model.member.places import between
from fibrebeam.model.model import Model, member_of
from fibrebeam.results import Result
from fibrebeam.studies.outputs import Output

FIRST_READING = 0.1  # days after a stage, about; it is also the origin of the logarithm of time
READINGS = 24  # between two stages
_ROUNDING = 1e-9  # of the last day that an analysis reached
_JUMP_DURATION = 1e-12  # in the logarithm of time: a jump has two steps on one day, but a cubic needs rising times


def reading_days(model: Model) -> tuple[Array, Array]:
    """The days of the curve, and the index of the stage that each is in. A stage to failure is left out.

    A stage is read on its day, just after its changes, and on days that grow geometrically up to the next stage.
    """
    stages = member_of(model).timeline.stages
    days: list[float] = []
    stage_indices: list[int] = []
    for index, stage in enumerate(stages):
        if stage.to_failure:
            continue
        next_day = stages[index + 1].day if index + 1 < len(stages) else stage.day
        duration = next_day - stage.day
        stage_days = [stage.day]
        if duration > 0:
            elapsed = np.geomspace(FIRST_READING, FIRST_READING + duration, READINGS + 1)[1:-1] - FIRST_READING
            stage_days += [*(stage.day + elapsed), next_day]
        days += stage_days
        stage_indices += [index] * len(stage_days)
    return np.array(days), np.array(stage_indices, dtype=int)


def _step_deflections(result: Result, output: Output) -> Array:
    """The deflection of the output's curve in each step of the analysis."""
    history = result.history
    origin = 0 if output.since is None else result.stages[output.since].deflection
    lines = change(history.deflection, origin)  # (step, x)
    if output.place:
        table, key = output.place
        if table == "probes":
            x = result.model.probes[str(key)]
            return without_noise(np.array([np.interp(x, history.x, line) for line in lines]), size_of(lines))
        bay = member_of(result.model).bays[int(key)]
        lines = lines[:, between(history.x, bay.start, bay.end)]
    return np.array([largest_in_size(line) for line in lines])


def _between_steps(days: Array, step_days: Array, deflections: Array) -> Array:
    """A monotone cubic in the logarithm of the days since a stage; NaN after the last step."""
    reached = days <= step_days[-1] * (1 + _ROUNDING)
    if len(step_days) == 1:
        return np.where(reached, deflections[0], np.nan)
    from scipy.interpolate import PchipInterpolator

    log_times = np.log(step_days + FIRST_READING) + _JUMP_DURATION * np.arange(len(step_days))
    cubic = PchipInterpolator(log_times, deflections)
    interpolated = without_noise(cubic(np.log(days + FIRST_READING)), size_of(deflections))
    return np.where(reached, interpolated, np.nan)


def deflection_curve(result: Result, model: Model, output: Output) -> Array:
    """The deflection at the output's probe or in its span, or else the largest in size, over time.

    Parameters
    ----------
    result : Result
        Of a variant of `model`.
    model : Model
        The study's model, which gives the reading days.
    output : Output
        Gives the place, and the stage that the deflection counts from.

    Returns
    -------
    ndarray
        (reading day,) in mm, downward positive; NaN from where the member was not carried.
    """
    days, stage_indices = reading_days(model)
    history = result.history
    stages = member_of(result.model).timeline.stages
    counted = stage_indices >= (output.since or 0)
    curve = np.where(counted, np.nan, 0)
    step_deflections = None
    for index in np.unique(stage_indices[counted]).tolist():
        at_stage = Output(name="", kind="length", steps=(*output.place, "deflection"), stage=index, since=output.since)
        first_deflection, _ = at_stage.read(result)
        if math.isnan(first_deflection):
            break
        if step_deflections is None:  # not before the loop, as the stage that they count from may not be carried
            step_deflections = _step_deflections(result, output)
        in_stage = stage_indices == index
        elapsed = days[in_stage] - days[in_stage][0]
        if elapsed[-1] > 0:  # the study may have moved the stages
            elapsed *= (stages[index + 1].day - stages[index].day) / elapsed[-1]
        later_steps = (history.stages == index) & (history.days > stages[index].day)
        step_days = np.r_[0, history.days[later_steps] - stages[index].day]
        curve[in_stage] = _between_steps(elapsed, step_days, np.r_[first_deflection, step_deflections[later_steps]])
    return curve
