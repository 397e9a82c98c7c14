"""A model's measurements beside its prediction."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from fibrebeam.analysis import run
from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds, first_greatest, largest_in_size
from fibrebeam.model.member.member import Member
from fibrebeam.model.model import member_of
from fibrebeam.model.reader.reader import located
from fibrebeam.model.schema.measured import Measurement
from fibrebeam.prediction import Reading, predict, readings_of
from fibrebeam.results import Result
from fibrebeam.verification.statistics import Statistics, finite, ratio_of, unit_doubt

# These shape the drawn curve only, and are tuned.
CURVE_POINTS = 40
LEAST_POINTS_PER_STAGE = 8
BELOW_PEAK = 0.999  # the share of the peak load up to which a stage can still be carried
FIRST_SHARE = 1e-4  # of the time from one stage to the next, for the first point after it
LAST_SHARE = 1 - 1e-6  # and for the last, just before the next stage's changes
SAME_GAUGE = 1e-3  # of the member's length: a probe so near the path to failure's place shares its deflection


@dataclass(frozen=True, eq=False)
class Comparison:
    """One entry of [[measured]] beside what the model predicts for it.

    Values are in N, mm and MPa, and count from the entry's `since`. Signs are the model's: deflection downward and
    tension are positive. Arrays have one value for each reading, in the order of the entry or its file.

    Attributes
    ----------
    result : Result
        The analysis of the model as it was given.
    entry : Measurement
        The entry, with its `quantity`, `probe`, `against`, `peak` and `tolerance`.
    at : list of str or float
        Where each reading was taken: stage names, days, loads in N or load factors, as `entry.against` says.
    measured : ndarray
        The readings.
    computed : ndarray
        Their prediction. NaN where the member did not get so far, and where `falling` is set.
    falling : ndarray of bool
        The readings on a test's falling branch: after its highest load, and larger than the reading there.
    ultimate : Result or None
        The analysis to failure, if the entry has a `peak` or its stage goes to failure.
    """

    result: Result
    entry: Measurement
    at: list[Any]
    measured: Array
    computed: Array
    falling: Array
    ultimate: Result | None

    @property
    def _member(self) -> Member:
        return member_of(self.result.model)

    @property
    def title(self) -> str:
        """A heading for tables and plots, like "deflection at midspan, since 'gauges set'"."""
        entry = self.entry
        if not self.at:
            return entry.name or "peak load"
        title = entry.quantity.replace("_", " ")
        if entry.part or entry.joint:
            title += f" of {entry.part or entry.joint}"
        title += f" at {entry.probe or next(iter(self.result.model.probes))}"
        if entry.since:
            title += f", since '{entry.since}'"
        return f"{entry.name}: {title}" if entry.name else title

    @property
    def ratio(self) -> Array:
        """Computed over measured, for each reading; NaN where nothing was computed or the reading is 0."""
        return ratio_of(self.computed, self.measured)

    @property
    def computed_peak(self) -> float | None:
        """The highest load of `ultimate`, in N or as a load factor like `at`; None unless that was completed."""
        if self.ultimate is None or self.ultimate.status != "completed":
            return None
        return self.ultimate.stages[-1].load_factor * self.entry.unit_load(self._member)

    @property
    def ending(self) -> str | None:
        """What ended `ultimate`: a cause like "crushing", or the message of an analysis that stopped short."""
        if self.ultimate is None:
            return None
        if self.ultimate.message:
            return self.ultimate.message
        return self.ultimate.failure.cause if self.ultimate.failure else None

    @property
    def peak_ratio(self) -> float | None:
        """The computed over the measured peak load; None if either is missing."""
        if self.entry.peak is None or self.computed_peak is None:
            return None
        return self.computed_peak / float(self.entry.peak)

    @property
    def statistics(self) -> Statistics:
        """The mean and the scatter of `ratio`. The peak load is not counted."""
        return Statistics.of(self.ratio)

    @property
    def missed(self) -> Array:
        """Which readings lie outside the entry's `tolerance`, or were not reached.

        None do if it has no tolerance. Readings of 0 and those on the falling branch are not judged.
        """
        if self.entry.tolerance is None:
            return np.zeros(len(self.measured), dtype=bool)
        judged = (self.measured != 0) & ~self.falling
        return judged & (np.isnan(self.ratio) | exceeds(np.abs(self.ratio - 1), self.entry.tolerance))

    @property
    def peak_missed(self) -> bool:
        """Whether the entry has a `peak` and a `tolerance`, and the computed peak is missing or lies outside it."""
        if self.entry.tolerance is None or self.entry.peak is None:
            return False
        return self.peak_ratio is None or bool(exceeds(abs(self.peak_ratio - 1), self.entry.tolerance))

    @property
    def passed(self) -> bool:
        """Whether neither a reading nor the peak misses. An entry without a `tolerance` always passes."""
        return not (self.missed.any() or self.peak_missed)

    @property
    def warnings(self) -> list[str]:
        """A doubt about the units, if most readings or the peak lie more than five times from their prediction."""
        return [*unit_doubt(self.ratio, self.title), *unit_doubt([self.peak_ratio or np.nan], "peak load")]

    def curve(self) -> tuple[list[Any], Array]:
        """The prediction as a line to draw through the readings.

        Against days or loads, this runs the model again.

        Returns
        -------
        at : list of str or float
            Stage names, days, loads in N or load factors, like the attribute. Loads may fall again after the peak.
        values : ndarray
            The computed quantity at each, like `computed`; NaN where the member did not get so far.
        """
        if not self.at or self.entry.against == "stage":
            return self.at, self.computed
        places = self._curve_loads() if self.entry.under_load else self._curve_days()
        points = [Reading(entry=self.entry, at=place, measured=np.nan) for place in places]
        values = predict(self.result.model, points, self.result)
        return self._with_failure_path(places, values)

    def _curve_loads(self) -> list[Any]:
        """From 0 to the computed peak, or else to the highest reading; closer together near the top."""
        highest = self.computed_peak or largest_in_size(self.at)
        shares = np.sin(np.linspace(0, np.pi / 2, CURVE_POINTS))
        return list(BELOW_PEAK * highest * shares)

    def _curve_days(self) -> list[Any]:
        """Up to the last reading, evenly spaced in the logarithm of the time since each stage."""
        timeline = self._member.timeline
        first_stage = timeline.index[self.entry.since] if self.entry.since else 0
        last_day = max(self.at)
        starts = [stage.day for stage in timeline.stages[first_stage:] if stage.day < last_day] or self.at[:1]
        ends = [*starts[1:], last_day]
        shares = np.geomspace(FIRST_SHARE, LAST_SHARE, max(CURVE_POINTS // len(starts), LEAST_POINTS_PER_STAGE))
        days = (start + share * (end - start) for start, end in zip(starts, ends, strict=True) for share in shares)
        return sorted({*days, *starts, last_day})

    def _with_failure_path(self, places: list[Any], values: Array) -> tuple[list[Any], Array]:
        """Rising loads cannot show a plateau or a falling branch, but the path to failure holds one deflection."""
        entry = self.entry
        member = self._member
        failure = self.ultimate.failure if self.ultimate else None
        if failure is None or self.computed_peak is None or entry.quantity != "deflection":
            return places, values
        if abs(failure.x - entry.x(member)) > SAME_GAUGE * member.length:
            return places, values
        path_deflections = failure.deflection - failure.deflection[0] + values[0]  # from the gauge's zero
        reached = np.isfinite(values)
        beyond = np.abs(path_deflections) > np.abs(values[reached]).max(initial=0)
        path_loads = failure.load_factor[beyond] * entry.unit_load(member)
        loads = [*np.array(places)[reached], *path_loads]
        deflections = np.concatenate([values[reached], path_deflections[beyond]])
        return loads, deflections

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain data for JSON, with None in place of NaN.

        Returns
        -------
        dict
            "title", "quantity", "against", "passed", "statistics", and "points", each with its "at", "measured",
            "computed" and "ratio". If the entry has a `peak`, also "peak", with "measured", "computed", "ratio" and
            "ending".
        """
        readings = zip(self.at, self.measured, self.computed, self.ratio, strict=True)
        data: dict[str, Any] = {
            "title": self.title,
            "quantity": self.entry.quantity,
            "against": self.entry.against,
            "passed": self.passed,
            "points": [
                {"at": at, "measured": float(measured), "computed": finite(computed), "ratio": finite(ratio)}
                for at, measured, computed, ratio in readings
            ],
            "statistics": self.statistics.to_dict(),
        }
        if self.entry.peak is not None:
            data["peak"] = {
                "measured": self.entry.peak,
                "computed": self.computed_peak,
                "ratio": self.peak_ratio,
                "ending": self.ending,
            }
        return data


def _falling_branch(entry: Measurement, at: list[Any], measured: Array) -> Array:
    """Which readings follow the highest load and have moved further than it."""
    if not entry.under_load or not at:
        return np.zeros(len(at), dtype=bool)
    peak_index = first_greatest(np.abs(at))
    after_peak = np.arange(len(at)) > peak_index
    return after_peak & exceeds(np.abs(measured), abs(measured[peak_index]))


def _run_to_failure(result: Result, entry: Measurement) -> Result | None:
    """The result itself if the entry's stage goes to failure, a new run if it has a `peak`, or else None."""
    member = member_of(result.model)
    if entry.under_load and member.timeline.stages[entry.loading_stage(member)].to_failure:
        return result
    if entry.peak is None:
        return None
    *earlier, last = (stage.to_dict() for stage in member.timeline.stages)
    return run(result.model.replace(stages=[*earlier, last | {"to_failure": True}], measured=[]))


def compare(result: Result) -> list[Comparison]:
    """Hold a model against its measurements, as `fibrebeam verify FILE` does.

    The model is run again for readings between stages or part of the way up to a load, and for a peak load.

    Parameters
    ----------
    result : Result
        Of a model with entries under [[measured]].

    Returns
    -------
    list of Comparison
        One for each entry, in their order; empty if there is none.

    Raises
    ------
    ModelError
        If an entry does not fit the model, or its file cannot be read.
    """
    model = result.model
    with located(model):
        points = readings_of(model)
        computed = predict(model, points, result)

    comparisons = []
    for entry in model.measured:
        indices = [index for index, point in enumerate(points) if point.entry is entry]
        at = [points[index].at for index in indices]
        measured = np.array([points[index].measured for index in indices])
        falling = _falling_branch(entry, at, measured)
        comparison = Comparison(
            result=result,
            entry=entry,
            at=at,
            measured=measured,
            computed=np.where(falling, np.nan, computed[indices]),
            falling=falling,
            ultimate=_run_to_failure(result, entry),
        )
        comparisons.append(comparison)
    return comparisons
