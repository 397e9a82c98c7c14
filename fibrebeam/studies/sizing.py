"""Sizing: the first of some values with which a member meets its checks, and span/depth charts made that way."""

from __future__ import annotations

import itertools
import math
from collections.abc import Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from fibrebeam.checks import CHECKS
from fibrebeam.common.errors import ModelError
from fibrebeam.common.reading import choice
from fibrebeam.common.rounding import exceeds, first_greatest, first_least
from fibrebeam.model.model import Model, member_of
from fibrebeam.model.reader.reader import ModelLike, as_model
from fibrebeam.studies.job import Job, Run, json_ready
from fibrebeam.studies.paths import Value, find_variables
from fibrebeam.studies.questions import Checks
from fibrebeam.studies.runner import Runner, Running
from fibrebeam.studies.study import Study
from fibrebeam.studies.values import Values, read_grid, read_values, words_in
from fibrebeam.studies.variants import followers, variant

SCAN_VALUES = 9  # tried over the whole range before any bisection; tuned
SCAN_BATCH = 2  # of them at a time, so that the scan stops soon after the first that passes
SIZING_STEPS = 40  # at least, in a range that names no step
Search = Generator[list[int], list[Run], dict[int, Run]]


def _passed(run: Run) -> bool:
    return run.status == "completed" and run.found["passed"][0]


def _utilisation(run: Run) -> float:
    """The greatest of all checks; beyond any other where the run has none."""
    [utilisation] = run.numbers("utilisation", 1)
    return float(np.nan_to_num(utilisation, nan=math.inf))


def _obstacle(run: Run) -> str:
    """The governing check of a run, or why it has none."""
    if "governing" in run.found:
        return run.found["governing"][0]
    return "no check applies" if run.status == "completed" else run.status


def _first_passing(tried: Mapping[int, Run]) -> int | None:
    return min((index for index, run in tried.items() if _passed(run)), default=None)


def _least_utilised(tried: Mapping[int, Run]) -> int:
    """The index of the best value so far; of equals, the one that was tried first."""
    return list(tried)[first_least([_utilisation(run) for run in tried.values()])]


def _beside_least_utilisation(tried: Mapping[int, Run]) -> list[int]:
    """The middles of the gaps on both sides of the best value so far."""
    best = _least_utilised(tried)
    if not math.isfinite(_utilisation(tried[best])):
        return []
    gaps = itertools.pairwise(sorted(tried))
    return [(left + right) // 2 for left, right in gaps if best in (left, right) and right - left > 1]


def _search(count: int) -> Search:
    """Asks for runs by their index among the values, and returns all that it got.

    More is not always better (a deeper slab needs more minimum steel), so a coarse scan comes before the bisection.
    If none of the scan passes, the search closes in on the least utilisation, where a narrow window may lie.
    """
    tried: dict[int, Run] = {}
    scan = sorted({round(position) for position in np.linspace(0, count - 1, SCAN_VALUES)})
    while True:
        passing = _first_passing(tried)
        if passing is not None:
            failing = max((index for index in tried if index < passing), default=-1)
            indices = [(failing + passing) // 2] if passing - failing > 1 else []
        elif scan:
            indices = scan[:SCAN_BATCH]
            del scan[:SCAN_BATCH]
        else:
            indices = _beside_least_utilisation(tried)
        if not indices:
            return tried
        runs = yield indices
        tried.update(zip(indices, runs, strict=True))


def _search_all(runner: Runner, grid: Sequence[Sequence[Value]], candidates: list[Value]) -> list[dict[int, Run]]:
    """The runs of a search at each point of the grid. They go in step, so that their runs can be done side by side."""
    searches = [_search(len(candidates)) for _ in grid]
    requests = {point: next(search) for point, search in enumerate(searches)}
    finished = {}
    while requests:
        rows = [[*grid[point], candidates[index]] for point, indices in requests.items() for index in indices]
        runs = iter(runner(rows))
        for point, indices in list(requests.items()):
            try:
                requests[point] = searches[point].send([next(runs) for _ in indices])
            except StopIteration as end:
                finished[point] = end.value
                del requests[point]
    return [finished[point] for point in range(len(grid))]


@dataclass(frozen=True)
class Size:
    """The answer of a sizing for one point of its grid.

    Attributes
    ----------
    at : dict of str to float or str
        The point of the grid, by path, in N, mm, MPa and days. It is empty if there is no grid.
    value : float, str or None
        The first value that meets the checks, in N, mm, MPa and days; None if none does.
    utilisation : float or None
        The greatest of all checks at the answer or, with no answer, at the best value that was tried.
    governing : str or None
        The check that the value before the answer fails or, with no answer, that the best value fails.
    note : str
        Why there is no answer, or why a value before it may do too; otherwise empty.
    model : Model or None
        The model with the answer in it.
    """

    at: dict[str, Value]
    value: Value | None
    utilisation: float | None
    governing: str | None
    note: str
    model: Model | None

    @property
    def span_to_depth(self) -> float | None:
        """The longest span over the effective depth at its middle; with no bars in tension, over the whole depth."""
        if self.model is None:
            return None
        member = member_of(self.model)
        longest = member.bays[first_greatest([bay.length for bay in member.bays])]
        section = member.section_at((longest.start + longest.end) / 2)
        top, bottom = member.depth_range(section)
        bar_depths = [bar.depth for bar in section.bars]
        if longest.cantilever and bar_depths:
            return longest.length / (bottom - min(bar_depths))
        lowest_bars = max(bar_depths, default=top)
        tension_depth = lowest_bars if exceeds(lowest_bars - top, (bottom - top) / 2) else bottom
        return longest.length / (tension_depth - top)


@dataclass(frozen=True, eq=False, repr=False)
class Sizing(Study):
    """The result of `size`.

    Attributes
    ----------
    model : Model
        The model as it was given.
    runs : list of Run
        Every analysis, failed or not, in the order in which it was asked for.
    moved : list of str
        The entries that followed a changed depth or span, such as "parts.bottom".
    sizes : list of Size
        One answer for each point of the grid, and so just one if there is no grid.
    """

    sizes: list[Size]

    @property
    def value(self) -> Value | None:
        """The answer of a sizing with no grid, in N, mm, MPa and days; None if no value meets the checks."""
        if len(self.sizes) > 1:
            raise ModelError("this sizing has an answer for each point of its grid; read them from `sizes`")
        return self.sizes[0].value

    @property
    def not_checked(self) -> list[str]:
        """What the answers were not checked for, and why."""
        runs = [run for run in self.runs if _passed(run)] or self.runs
        return list(dict.fromkeys(text for run in runs for text in run.found.get("not_checked", ())))

    def table(self) -> list[dict[str, Any]]:
        """One row for each point of the grid.

        Returns
        -------
        list of dict
            The point and the answer by their paths, in N, mm, MPa and days, and "span/depth", "utilisation",
            "governing" and "note". None where there is no value.
        """
        return [
            {
                **answer.at,
                self.inputs[-1]: answer.value,
                "span/depth": answer.span_to_depth,
                "utilisation": answer.utilisation,
                "governing": answer.governing,
                "note": answer.note,
            }
            for answer in self.sizes
        ]

    def _findings(self) -> dict[str, Any]:
        return {"not_checked": self.not_checked}


def _note_on(run_before: Run | None) -> str:
    """Why the value before the answer may meet the checks too, if it may."""
    if run_before is None:
        return "the first value meets the checks, so one before it may too"
    if run_before.status not in ("completed", "capacity-reached"):
        return f"the value before gave no answer: {run_before.message}"
    return ""


def _answer(job: Job, tried: dict[int, Run]) -> Size:
    """What the runs of one search come to."""
    passing = _first_passing(tried)
    run = tried[_least_utilised(tried) if passing is None else passing]
    at = {variable.path: value for variable, value in zip(job.variables[:-1], run.values[:-1], strict=True)}
    utilisation = json_ready(_utilisation(run))
    if passing is None:
        note = "no value that was tried meets the checks"
        return Size(at=at, value=None, utilisation=utilisation, governing=_obstacle(run), note=note, model=None)
    run_before = tried.get(passing - 1)
    return Size(
        at=at,
        value=run.values[-1],
        utilisation=utilisation,
        governing=None if run_before is None else _obstacle(run_before),
        note=_note_on(run_before),
        model=variant(job.model, job.variables, run.values, job.follow),
    )


def _read_checks(only: str | Iterable[str] | None) -> Checks:
    if isinstance(only, str):
        only = [only]
    try:
        names = tuple(choice(name, CHECKS, "check") for name in only or ())
    except ValueError as error:
        raise ModelError(str(error)) from None
    return Checks(only=names or None)


def size(
    model: ModelLike,
    path: str,
    values: Values,
    *,
    over: Mapping[str, Values] | None = None,
    only: str | Iterable[str] | None = None,
    follow: bool = True,
    **running: Unpack[Running],
) -> Sizing:
    """Find the first of some values with which a model meets its checks.

    Parameters
    ----------
    model : Model, mapping or path
        The model, its tables, or its file.
    path : str
        What is sized, such as "parts.slab.rectangle.height".
    values : str, float or iterable
        A list, or a range like "160:320:10". Bare numbers are in N, mm, MPa and days. Let them fall to find the
        widest spacing or the longest span.
    over : mapping of str to values, optional
        A grid, as in `sweep`, at every point of which the search is repeated.
    only : str or iterable of str, optional
        The names of the checks that count. The default is all.
    follow : bool
        Move bars, tendons and parts with a changed depth, and every x with a changed span.
    **running : keywords
        `workers`, the number of processes (default: all cores); `scheduler`, the address of a Dask scheduler;
        `journal`, a file or folder to write each run to and to resume from; `progress`, whether to show it.

    Returns
    -------
    Sizing
        Its answer is None where no value that was tried meets the checks.

    Raises
    ------
    ModelError
        If the model, a path, a value, a check's name or the journal is refused.
    """
    model = as_model(model)
    over = over or {}
    variables = find_variables(model, [*over, path])
    *grid_variables, sized = variables
    axes = read_grid(grid_variables, over)
    candidates = read_values(sized, values, SIZING_STEPS)
    job = Job(model=model, variables=variables, follow=follow, question=_read_checks(only))
    plan = {"axes": axes, "candidates": candidates}
    with Runner(job, running, plan=plan, words=words_in([*axes, candidates])) as runner:
        searches = _search_all(runner, list(itertools.product(*axes)), candidates)
    return Sizing(
        model=model,
        runs=runner.runs,
        moved=followers(model, variables, [run.values for run in runner.runs], follow),
        sizes=[_answer(job, tried) for tried in searches],
        _variables=variables,
        _study_warnings=runner.warnings,
    )
