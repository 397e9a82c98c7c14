"""One run of a study: the job that turns a row of values into an analysis, and what is kept of the answer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from fibrebeam.common.errors import ModelError
from fibrebeam.model.model import Model
from fibrebeam.studies.paths import Value, Variable
from fibrebeam.studies.variants import variant

_LOST = "the process that ran it ended abruptly, more than once"  # journals are read by these words


@dataclass(frozen=True)
class Run:
    """One analysis of a study.

    Attributes
    ----------
    values : list of float or str
        Its inputs, in the order of the study's `inputs`, in N, mm, MPa and days.
    status : str
        "completed", "capacity-reached", "not-converged", "refused" (the values make no valid model) or "crashed"
        (a fault in a law or in the program).
    message : str
        Why it failed, if it did.
    warnings : list of str
        Those of its analysis.
    found : dict of str to list
        What was read from its result, such as the numbers under "outputs". None stands for a missing number.
    """

    values: list[Value]
    status: str
    message: str = ""
    warnings: list[str] = field(default_factory=list)
    found: dict[str, list[Any]] = field(default_factory=dict)

    def numbers(self, key: str, count: int) -> list[float]:
        """One of the lists in `found`, ready for arithmetic.

        Parameters
        ----------
        key : str
            The name of the list, such as "outputs".
        count : int
            How many numbers to return if the run has no such list.

        Returns
        -------
        list of float
            In N, mm, MPa and days; NaN for each that the run did not give.
        """
        return [math.nan if number is None else number for number in self.found.get(key, [None] * count)]


def json_ready(value: Any) -> Any:
    """A value as JSON holds it: arrays and tuples become lists, and a number that is not finite becomes None."""
    if isinstance(value, dict):
        return {key: json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return json_ready(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def lost_run(values: list[Value]) -> Run:
    """The run that took its process with it, or was killed with it."""
    return Run(values=values, status="crashed", message=_LOST)


def was_lost(run: Run) -> bool:
    """Whether it is such a run."""
    return run.status == "crashed" and run.message == _LOST


class Question(Protocol):
    """What a study wants to know of each variant of its model."""

    def __call__(self, base: Model, model: Model, values: list[Value]) -> Run:
        """Analyse `model`, which is the variant of `base` with these values."""

    def identity(self) -> dict[str, Any]:
        """What the user asked, as plain data. It enters a journal's fingerprint, so its form must never change."""

    def kinds(self) -> dict[str, list[str]]:
        """For each list of numbers in `Run.found`, their kinds of quantity; just one if all have the same."""


@dataclass(frozen=True)
class Job:
    """All that a worker needs to turn a row of values into a run."""

    model: Model
    variables: Sequence[Variable]
    follow: bool
    question: Question

    def __call__(self, values: list[Value]) -> Run:
        """The run with one value for each variable. A failure is returned as its status, and not raised."""
        try:
            model = variant(self.model, self.variables, values, self.follow)
            return self.question(self.model, model, values)
        except ModelError as error:
            return Run(values=values, status="refused", message="; ".join(str(error).splitlines()))
        except Exception as error:  # one bad sample must not cost the rest
            return Run(values=values, status="crashed", message=f"{type(error).__name__}: {error}")
