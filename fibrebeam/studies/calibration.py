"""Calibration: fit some numbers of a model to its early measurements, and forecast the rest.

A few readings cannot tell creep from shrinkage, or the modulus from the tensile strength. So each number keeps the
distribution that it had before the readings, and the fit is the most likely set of values given both.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, suggest
from fibrebeam.common.notation import as_typed
from fibrebeam.model.member.member import Member
from fibrebeam.model.model import Model, member_of
from fibrebeam.model.reader.reader import ModelLike, as_model, located
from fibrebeam.model.schema.measured import QUANTITIES
from fibrebeam.prediction import Reading, readings_of
from fibrebeam.studies import statistics
from fibrebeam.studies.distributions import Distribution, read_priors, standard_normal, values_at
from fibrebeam.studies.fitting import Fit
from fibrebeam.studies.job import Job, Run, json_ready
from fibrebeam.studies.outputs import Limit, goes_to_failure, read_outputs
from fibrebeam.studies.questions import Outputs, Readings
from fibrebeam.studies.runner import Runner, Running
from fibrebeam.studies.sampling import Scatter
from fibrebeam.studies.study import Study
from fibrebeam.studies.variants import followers, variant
from fibrebeam.units import quantity

SMALL_READING = 0.25  # of the largest in its series: no reading is taken to be more exact than one of this size
SUSPECT_MOVE = 3.0  # standard deviations by which the fit moves a number; assumed
SUSPECT_MISFIT = 2  # times the error of a reading; assumed
LEAST_ERROR = 1e-4  # of a reading
_LOW_AND_HIGH = (5, 95)  # per cent
_FORECAST_KEYS = ("runs", "failed", "percents", "fractiles", "chance", "stages", "band_title", "days", "band")


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Study):
    """The result of `calibrate`.

    Attributes
    ----------
    model : Model
        The model as it was given.
    runs : list of Run
        Every analysis, failed or not, in the order in which it was asked for.
    moved : list of str
        The entries that followed a changed depth or span, such as "parts.bottom".
    values : dict of str to float
        The most likely value of each fitted number, by its path, in N, mm, MPa and days.
    fitted : Model
        The model with those values.
    forecast : Scatter
        Samples of the scatter that the readings leave.
    misfit : float
        The root mean square of the fitted readings' relative errors.
    """

    values: dict[str, float]
    fitted: Model
    forecast: Scatter
    misfit: float
    _run_before: Run
    _fitted_run: Run
    _points: list[Reading]
    _used: Array  # for each point, whether it was fitted

    @property
    def parameters(self) -> dict[str, dict[str, float]]:
        """For each path: its value "before" and as "fitted", and the 5 and 95 % values "low" and "high"."""
        samples = np.array([run.values for run in self.forecast.runs])
        low, high = statistics.fractiles(samples, _LOW_AND_HIGH)
        return {
            path: {
                "before": float(self._run_before.values[index]),
                "fitted": float(self._fitted_run.values[index]),
                "low": float(low[index]),
                "high": float(high[index]),
            }
            for index, path in enumerate(self.inputs)
        }

    def table(self) -> list[dict[str, Any]]:
        """One row a reading.

        Returns
        -------
        list of dict
            Its "series", "quantity", "against" and "at"; whether the fit "used" it; and its value as "measured",
            "before" the fit, "fitted", and at 5 and 95 % ("low", "high"), in N, mm, MPa and days. None where there is
            no value.
        """
        count = len(self._points)
        samples = np.array([run.numbers("points", count) for run in self.forecast.runs])
        worst = np.array([math.copysign(math.inf, point.measured) for point in self._points])
        low, high = statistics.fractiles(np.where(np.isnan(samples), worst, samples), _LOW_AND_HIGH)
        before = self._run_before.numbers("points", count)
        fitted = self._fitted_run.numbers("points", count)
        rows = [
            {
                "series": _series_name(point),
                "quantity": point.entry.quantity,
                "against": point.entry.against,
                "at": point.at,
                "used": self._used[index],
                "measured": point.measured,
                "before": before[index],
                "fitted": fitted[index],
                "low": low[index],
                "high": high[index],
            }
            for index, point in enumerate(self._points)
        ]
        return json_ready(rows)

    @property
    def kinds(self) -> dict[str, str | None]:
        """The kind of quantity of each fitted number and each measured quantity, such as "length"."""
        return super().kinds | {point.entry.quantity: QUANTITIES[point.entry.quantity] for point in self._points}

    def readings_on_band(self) -> list[tuple[float, float, bool]]:
        """The readings of the very deflection that the forecast's band shows.

        Returns
        -------
        list of (float, float, bool)
            The day, the deflection in mm, downward positive, and whether the reading was fitted.
        """
        timeline = member_of(self.model).timeline
        output = self.forecast._outputs[0]
        readings = []
        for (entry, at, measured), used in zip(self._points, self._used, strict=True):
            if entry.quantity != "deflection" or entry.under_load:
                continue
            probe = entry.probe or next(iter(self.model.probes))
            since = timeline.index.get(entry.since or "")
            if output.place == ("probes", probe) and output.since == since:
                day = at if entry.against == "day" else timeline.stages[timeline.index[at]].day
                readings.append((day, measured, bool(used)))
        return readings

    def _findings(self) -> dict[str, Any]:
        forecast = {key: value for key, value in self.forecast.to_dict().items() if key in _FORECAST_KEYS}
        return {"parameters": self.parameters, "misfit": self.misfit, "forecast": forecast}


class _Forecast(Scatter):
    """The scatter that is left after a fit."""

    def importance(self, output: str | None = None) -> dict[str, float]:
        """Empty: the readings tie the inputs to each other, so that none has a separate share."""
        return {}


def _series_name(point: Reading) -> str:
    entry = point.entry
    return entry.name or " ".join(word for word in (entry.quantity, entry.part, entry.joint, entry.probe) if word)


def _time_of_reading(member: Member, point: Reading) -> tuple[float, float]:
    """Its day and its stage's index, which order it in time. A reading by day is before any stage of that day."""
    if point.entry.against == "day":
        return as_typed(point.at), -1
    stage = point.entry.loading_stage(member) if point.entry.under_load else member.timeline.index[point.at]
    return member.timeline.stages[stage].day, stage


def _read_by(model: Model, points: list[Reading], until: float | str | None) -> Array:
    """For each point, whether it was read up to a day, or up to a stage and in it."""
    if until is None:
        return np.ones(len(points), dtype=bool)
    member = member_of(model)
    stage_indices = member.timeline.index
    last_time: tuple[float, float]
    if isinstance(until, str) and until in stage_indices:
        stage = stage_indices[until]
        last_time = (member.timeline.stages[stage].day, stage)
    else:
        try:
            last_time = (as_typed(quantity(until, "time")), math.inf)
        except ValueError:
            raise ModelError(f"'{until}' is neither a day nor a stage; {suggest(until, stage_indices)}") from None
    return np.array([_time_of_reading(member, point) <= last_time for point in points])


def _error_scales(points: list[Reading]) -> Array:
    """What the error of each reading is a share of."""
    largest_in_series: dict[int, float] = {}
    for point in points:
        series = id(point.entry)
        largest_in_series[series] = max(largest_in_series.get(series, 0.0), abs(point.measured))
    if not all(largest_in_series.values()):
        raise ModelError("a measured series holds only zeros up to then, which cannot be fitted; use later readings")
    return np.array([max(abs(point.measured), SMALL_READING * largest_in_series[id(point.entry)]) for point in points])


def _read_error(typed: float | str) -> float:
    try:
        error = quantity(typed, "number")
    except ValueError:
        error = math.nan
    if LEAST_ERROR <= error <= 1:
        return error
    raise ModelError(f"'{typed}' is no error of a reading; give a share of it from 0.01 % to 100 %, like 0.05 or '5 %'")


def _default_output(model: Model, points: list[Reading]) -> str:
    """The deflection where it was measured."""
    if goes_to_failure(model):
        return "load_factor"
    entry = next((point.entry for point in points if point.entry.quantity == "deflection"), None)
    if entry is None:
        return "deflection"
    last_stage = member_of(model).timeline.stages[-1].name
    since = "" if entry.since in (None, last_stage) else f"@{entry.since}..{last_stage}"
    return f"probes.{entry.probe or next(iter(model.probes))}.deflection{since}"


def _fit_readings(
    runner: Runner, priors: list[Distribution], points: list[Reading], used: Array, scales: Array, error: float
) -> Fit:
    """The fit to the points that are `used`, with their `scales`. Its first run is that of the priors' medians."""
    measured = np.array([point.measured for point in points])[used]

    def relative_errors(z: Array) -> Array:
        """(row, reading), for standard normal variables as (row, variable)."""
        runs = runner(values_at(priors, z))
        computed = np.array([run.numbers("points", len(points)) for run in runs])
        return (computed[:, used] - measured) / scales

    try:
        return Fit(relative_errors, len(priors), error)
    except ArithmeticError:
        cause = next((run.message for run in runner.runs if run.message), "the model gives no value for one")
        raise ModelError(f"no values that were tried reach all the readings: {cause}") from None


def _fit_warnings(paths: list[str], fit: Fit, error: float) -> list[str]:
    warnings = [
        f"the fit moves {path} by {abs(z):.1f} standard deviations; look for another cause, such as a load or a support"
        for path, z in zip(paths, fit.z, strict=True)
        if abs(z) > SUSPECT_MOVE
    ]
    if fit.misfit > SUSPECT_MISFIT * error:
        warnings.append(
            f"the fit misses the readings by {fit.misfit:.0%}, where {error:.0%} was expected, so the band is widened; "
            "check the readings and the model, or fit other numbers"
        )
    if not fit.settled:
        warnings.append("the fit did not settle; fit fewer numbers, or give them narrower distributions")
    return warnings


def calibrate(
    model: ModelLike,
    fit: str | Iterable[str] | Mapping[str, str | None] | None = None,
    *,
    until: float | str | None = None,
    error: float | str = 0.05,
    samples: int = 200,
    seed: int = 0,
    outputs: str | Iterable[str] | None = None,
    limit: float | str | None = None,
    follow: bool = True,
    **running: Unpack[Running],
) -> Calibration:
    """Fit numbers of a model to its early [[measured]] points, and forecast the rest.

    Parameters
    ----------
    model : Model, mapping or path
        The model, its tables, or its file.
    fit : str, iterable of str, or mapping, optional
        The paths to fit, or for each its distribution before the readings, as in `scatter`. The default is the five
        factors of each concrete.
    until : float or str, optional
        The last day, or the name of the last stage, whose readings are fitted. The default is all readings.
    error : float or str
        The standard deviation of a reading as a share of it, like 0.05 or "5 %".
    samples : int
        The number of runs of the forecast, from 2 up.
    seed : int
        From 0 up. The same seed gives the same samples.
    outputs : str or iterable of str, optional
        What to forecast. The default is the deflection where it was measured or, with a stage to failure,
        "load_factor".
    limit : float or str, optional
        On the first output: a number in N, mm, MPa and days, or a text like "20 mm" or "L/250".
    follow : bool
        Move bars, tendons and parts with a changed depth, and every x with a changed span.
    **running : keywords
        `workers`, the number of processes (default: all cores); `scheduler`, the address of a Dask scheduler;
        `journal`, a file or folder to write each run to and to resume from; `progress`, whether to show it.

    Returns
    -------
    Calibration
        Its warnings say if the fit misses the readings or moves a number suspiciously far.

    Raises
    ------
    ModelError
        If there is no reading to fit, if no run reaches all of them, or if the model, an argument or the journal is
        refused.
    """
    model = as_model(model)
    with located(model):
        points = readings_of(model)
    used = _read_by(model, points, until)
    if not used.any():
        cause = f"no reading is as early as {until}; give a later `until`" if points else "add them under [[measured]]"
        raise ModelError(f"there are no measurements to fit: {cause}")
    error = _read_error(error)
    unknowns = read_priors(model, [fit] if isinstance(fit, str) else fit)
    variables = [variable for variable, _ in unknowns]
    priors = [prior for _, prior in unknowns]
    wanted = read_outputs(model, outputs, [_default_output(model, points)])
    if limit is not None:
        Limit.read(limit, wanted[0])  # to refuse a bad one before any run
    draws = standard_normal(samples, len(variables), seed)
    scales = _error_scales([point for point, is_used in zip(points, used, strict=True) if is_used])

    question = Readings(points=points, outputs=Outputs(wanted, curve=True))
    job = Job(model=model, variables=variables, follow=follow, question=question)
    plan = {"priors": priors, "used": used.tolist(), "error": error, "samples": int(samples), "seed": int(seed)}
    with Runner(job, running, plan=plan) as runner:
        best = _fit_readings(runner, priors, points, used, scales, error)
        fitted_run, *forecast_runs = runner(values_at(priors, np.vstack([best.z, best.samples(draws)])))

    moved = followers(model, variables, [fitted_run.values], follow)
    paths = [variable.path for variable in variables]
    forecast = _Forecast(
        model=model,
        runs=forecast_runs,
        moved=moved,
        limit=limit,
        _variables=variables,
        _outputs=wanted,
        _shapes=["fitted"] * len(variables),
        _study_warnings=runner.warnings,
    )
    return Calibration(
        model=model,
        runs=runner.runs,
        moved=moved,
        values={path: float(value) for path, value in zip(paths, fitted_run.values, strict=True)},
        fitted=variant(model, variables, fitted_run.values, follow),
        forecast=forecast,
        misfit=best.misfit,
        _variables=variables,
        _study_warnings=runner.warnings + _fit_warnings(paths, best, error),
        _run_before=runner.runs[0],
        _fitted_run=fitted_run,
        _points=points,
        _used=used,
    )
