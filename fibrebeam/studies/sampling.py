"""Scatter: the distribution of a deflection, or of any output, instead of one number."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Unpack

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import greatest_first
from fibrebeam.model.reader.reader import ModelLike, as_model
from fibrebeam.studies import statistics
from fibrebeam.studies.deflection_curve import reading_days
from fibrebeam.studies.distributions import METHODS, read_scatter, standard_normal, values_at
from fibrebeam.studies.job import Job
from fibrebeam.studies.outputs import Limit, goes_to_failure, read_outputs
from fibrebeam.studies.questions import Outputs
from fibrebeam.studies.runner import Runner, Running
from fibrebeam.studies.statistics import PERCENTS
from fibrebeam.studies.study import StudyOfOutputs
from fibrebeam.studies.variants import followers


@dataclass(frozen=True)
class Chance:
    """The share of the samples that are beyond a limit, failed ones included.

    Attributes
    ----------
    output : str
        The name of the output that is held against the limit.
    limit : str
        As it was typed.
    chance : float
        The share, from 0 to 1.
    low, high : float
        Its 95 % confidence interval (Wilson 1927).
    beyond : int
        The number of samples beyond the limit.
    failed : int
        How many of those count because their run failed.
    """

    output: str
    limit: str
    chance: float
    low: float
    high: float
    beyond: int
    failed: int


@dataclass(frozen=True, eq=False, repr=False)
class Scatter(StudyOfOutputs):
    """The result of `scatter`, in which each run is a sample.

    A failed sample stays in every statistic, as infinitely bad from the day on which it failed.

    Attributes
    ----------
    model : Model
        The model as it was given.
    runs : list of Run
        Every analysis, failed or not, in the order in which it was asked for.
    moved : list of str
        The entries that followed a changed depth or span, such as "parts.bottom".
    limit : float, str or None
        The limit on the first output, as it was typed.
    """

    _shapes: list[str]
    limit: float | str | None

    def __getitem__(self, output: str) -> Array:
        """An output in each sample.

        Parameters
        ----------
        output : str
            One of `outputs`, such as "deflection".

        Returns
        -------
        ndarray
            (sample,), in N, mm, MPa and days; NaN where a run gave no value.

        Raises
        ------
        ModelError
            If the study has no such output.
        """
        return self._column("outputs", self._index_of(output))

    @property
    def _has_failed(self) -> Array:
        return np.array([run.status != "completed" for run in self.runs])

    @property
    def _input_values(self) -> Array:
        """(sample, input)."""
        return np.array([run.values for run in self.runs])

    def _with_failures(self, name: str | None) -> Array:
        """An output in each sample; infinite on its bad side where a failed run gave none."""
        index = self._index_of(name)
        output = self._outputs[index]
        values = self._column("outputs", index)
        low_is_bad = output.is_capacity or (not output.is_deflection and np.nansum(values) < 0)
        worst = -np.inf if low_is_bad else np.inf
        return np.where(np.isnan(values) & self._has_failed, worst, values)

    @property
    def distributions(self) -> dict[str, dict[str, Any]]:
        """For each input, the "shape" of its distribution and the 5, 50 and 95 % "fractiles" of its samples."""
        fractiles = statistics.fractiles(self._input_values, PERCENTS).T.tolist()
        rows = zip(self.inputs, self._shapes, fractiles, strict=True)
        return {path: {"shape": shape, "fractiles": values} for path, shape, values in rows}

    def fractiles(self, output: str | None = None, percents: Sequence[float] = PERCENTS) -> Array:
        """The values that so many per cent of the samples stay below.

        Parameters
        ----------
        output : str, optional
            One of `outputs`. The default is the first.
        percents : sequence of float
            From 0 to 100.

        Returns
        -------
        ndarray
            (percent,), in N, mm, MPa and days. Infinite where a fractile reaches the failed samples.
        """
        return statistics.fractiles(self._with_failures(output), percents)

    @property
    def days(self) -> Array:
        """The days of `band`. That of a stage comes twice: just before its changes, and just after."""
        days, _ = reading_days(self.model)
        return days

    @property
    def band_title(self) -> str:
        """Which deflection the band is of: that at the first output's probe or in its span, or else the largest."""
        output = self._outputs[0]
        since = "" if output.since is None else f" since {self.model.stages[output.since].name}"
        if not output.place:
            return f"largest deflection{since}"
        table, key = output.place
        return f"deflection at {key}{since}" if table == "probes" else f"deflection of span {int(key) + 1}{since}"

    def band(self, percents: Sequence[float] = PERCENTS) -> Array:
        """Fractiles of the deflection over time.

        Parameters
        ----------
        percents : sequence of float
            From 0 to 100.

        Returns
        -------
        ndarray
            (percent, day) on `days`, in mm, downward positive. Infinite where a fractile reaches the failed samples.
        """
        day_count = len(self.days)
        curves = np.array([run.numbers("curve", day_count) for run in self.runs])
        return statistics.fractiles(np.where(np.isnan(curves), np.inf, curves), percents)

    def by_stage(self) -> dict[str, Array]:
        """The band just after each stage, except a stage to failure.

        Returns
        -------
        dict of str to ndarray
            By the stage's name, the 5, 50 and 95 % values of the deflection in mm, downward positive.
        """
        names = [stage.name for stage in self.model.stages] or ["loaded"]
        band = self.band()
        _, stage_of_day = reading_days(self.model)
        stages, first_columns = np.unique(stage_of_day, return_index=True)
        return {names[stage]: band[:, column] for stage, column in zip(stages, first_columns, strict=True)}

    def chance(self, limit: float | str | None = None, output: str | None = None) -> Chance:
        """The chance that an output is beyond a limit in size; for a load factor, that it is below.

        Parameters
        ----------
        limit : float or str, optional
            A number in N, mm, MPa and days, or a text like "20 mm" or "L/250". The default is the study's `limit`.
        output : str, optional
            One of `outputs`. The default is the first.

        Returns
        -------
        Chance
            With its confidence interval. Failed samples count as beyond the limit.

        Raises
        ------
        ModelError
            If there is no limit, if it does not suit the output, or if the model gives no value for the output.
        """
        if limit is None:
            limit = self.limit
        if limit is None:
            raise ModelError("the study has no limit; give one, like 'L/250' or '20 mm'")
        index = self._index_of(output)
        bound = Limit.read(limit, self._outputs[index])
        values = self._column("outputs", index)
        failed = self._has_failed
        if np.isnan(values[~failed]).any():
            raise ModelError(f"the model gives no value for {bound.output.name}; hold another output against the limit")
        within = bound.holds(values, self._column("shares", index))
        beyond = int((failed | ~within).sum())
        low, high = statistics.wilson_interval(beyond, len(self.runs))
        return Chance(
            output=bound.output.name,
            limit=bound.text,
            chance=beyond / len(self.runs),
            low=low,
            high=high,
            beyond=beyond,
            failed=int(failed.sum()),
        )

    def importance(self, output: str | None = None) -> dict[str, float]:
        """Each input's share of the scatter: the square of its standardised rank regression coefficient.

        Parameters
        ----------
        output : str, optional
            One of `outputs`. The default is the first.

        Returns
        -------
        dict of str to float
            By path, the largest first; negative if the output falls as the input rises. NaN with too few samples.
        """
        coefficients = statistics.rank_regression(self._input_values, self._with_failures(output))
        shares = (coefficients * np.abs(coefficients)).tolist()
        return {self.inputs[index]: shares[index] for index in greatest_first([abs(share) for share in shares])}

    def _findings(self) -> dict[str, Any]:
        return {
            "percents": PERCENTS,
            "distributions": self.distributions,
            "fractiles": {name: self.fractiles(name) for name in self.outputs},
            "importance": {name: self.importance(name) for name in self.outputs},
            "chance": None if self.limit is None else asdict(self.chance()),
            "stages": self.by_stage(),
            "band_title": self.band_title,
            "days": self.days,
            "band": self.band(),
        }


def scatter(
    model: ModelLike,
    vary: Mapping[str, str] | None = None,
    *,
    samples: int = 500,
    seed: int = 0,
    method: str = METHODS[0],
    defaults: bool = True,
    outputs: str | Iterable[str] | None = None,
    limit: float | str | None = None,
    follow: bool = True,
    **running: Unpack[Running],
) -> Scatter:
    """Analyse random samples of a model.

    Parameters
    ----------
    model : Model, mapping or path
        The model, its tables, or its file.
    vary : mapping of str to str, optional
        For each path a distribution, such as "normal(sd=5 mm)", "lognormal(cov=20 %)", "uniform(40, 70)" or "fixed".
        It takes the place of the default for the same property.
    samples : int
        The number of runs, from 2 up.
    seed : int
        From 0 up. The same seed gives the same samples.
    method : str
        "latin-hypercube" or "sobol".
    defaults : bool
        Let the strength, modulus, tensile strength, creep and shrinkage of each concrete scatter too.
    outputs : str or iterable of str, optional
        What to read from each run. The default is "deflection" or, with a stage to failure, "load_factor".
    limit : float or str, optional
        On the first output: a number in N, mm, MPa and days, or a text like "20 mm" or "L/250".
    follow : bool
        Move bars, tendons and parts with a changed depth, and every x with a changed span.
    **running : keywords
        `workers`, the number of processes (default: all cores); `scheduler`, the address of a Dask scheduler;
        `journal`, a file or folder to write each run to and to resume from; `progress`, whether to show it.

    Returns
    -------
    Scatter
        With a run for each sample, failed or not.

    Raises
    ------
    ModelError
        If nothing scatters, or if the model, an argument or the journal is refused.
    """
    model = as_model(model)
    scattered = read_scatter(model, vary or {}, defaults)
    if not scattered:
        raise ModelError("nothing in the model scatters; give a path and its distribution, like 'lognormal(cov=0.1)'")
    variables = [variable for variable, _ in scattered]
    distributions = [distribution for _, distribution in scattered]
    wanted = read_outputs(model, outputs, ["load_factor" if goes_to_failure(model) else "deflection"])
    if limit is not None:
        Limit.read(limit, wanted[0])  # to refuse a bad one before any run
    rows = values_at(distributions, standard_normal(samples, len(variables), seed, method))
    job = Job(model=model, variables=variables, follow=follow, question=Outputs(wanted, curve=True))
    plan = {"distributions": distributions, "samples": int(samples), "seed": int(seed), "method": method}
    with Runner(job, running, plan=plan, total=samples) as runner:
        runs = runner(rows)
    return Scatter(
        model=model,
        runs=runs,
        moved=followers(model, variables, rows, follow),
        limit=limit,
        _variables=variables,
        _outputs=wanted,
        _shapes=[distribution.shape for distribution in distributions],
        _study_warnings=runner.warnings,
    )
