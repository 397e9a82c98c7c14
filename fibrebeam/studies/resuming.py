"""Whether a study may use the runs of its journal, which another version of fibrebeam may have computed."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

import fibrebeam
from fibrebeam.common.errors import ModelError
from fibrebeam.studies.job import Job, Run
from fibrebeam.studies.journal import Journal
from fibrebeam.studies.paths import Value

# Assumed: more than the rounding in which two machines differ, and less than any change that matters.
RELATIVE_TOLERANCE = 1e-5
ABSOLUTE_TOLERANCE = 1e-12
# A journal may hold rounding noise in place of a zero. Assumed: up to so much of each kind, in N, mm and MPa.
_LARGEST_NOISE = {
    "length": 1e-4,
    "force": 0.1,
    "moment": 100.0,
    "stress": 1e-4,
    "quantity per length": 1e-12,
    "number": 1e-8,
}
_REMARKS = "not_checked"  # the key of texts in a run, which any release may reword or add to
_GOVERNING = "governing"  # the key of a check's name; it may be either of two that tie, so only the utilisation counts


def _agree(first: Any, second: Any) -> bool:
    """Whether two numbers, or lists or tables of them, are equal but for rounding."""
    if isinstance(first, dict):
        return first.keys() == second.keys() and all(_agree(first[key], second[key]) for key in first)
    if isinstance(first, list):
        return len(first) == len(second) and all(map(_agree, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return bool(np.isclose(first, second, rtol=RELATIVE_TOLERANCE, atol=ABSOLUTE_TOLERANCE))
    return first == second


def _runs_by_version(journal: Journal) -> dict[str, list[Run]]:
    """Those that did not crash, in the order in which the study asks for them."""
    runs: dict[str, list[Run]] = {}
    for index in sorted(journal.runs):
        if journal.runs[index].status != "crashed":
            runs.setdefault(journal.versions[index], []).append(journal.runs[index])
    return runs


def _version_refusal(journal: Journal, version: str, difference: str) -> ModelError:
    return ModelError(
        f"holds runs of fibrebeam {version}, which computed differently from this version, {fibrebeam.__version__}: "
        f"{difference}. The two are not mixed, and the file is left as it is; to compute every run with this version, "
        f"name another journal or move this one away; to go on with its runs, use fibrebeam {version}",
        str(journal.path),
    )


def kept_runs(journal: Journal, rows: Mapping[int, list[Value]]) -> dict[int, Run]:
    """The journal's runs for these rows of values, by their number. Raises ModelError if one has other values.

    A run that crashed is not kept, as the cause may have been the machine. If it then ends well, a search may take
    another way from there on, and the runs of its old way are passed over.
    """
    runs = {}
    for index in sorted(rows.keys() & journal.runs.keys()):
        run = journal.runs[index]
        if _agree(run.values, rows[index]):
            if run.status != "crashed":
                runs[index] = run
        elif not any(recovered < index for recovered in journal.recovered):
            if journal.versions[index] == fibrebeam.__version__:
                raise journal.refusal("belongs to another study: its runs have other values")
            raise _version_refusal(journal, journal.versions[index], "it chose other values for the runs")
    return runs


def _is_noise_for_zero(first: float | None, second: float | None, kind: str) -> bool:
    """Whether one number is exactly zero, and the other only rounding."""
    if first is None or second is None or (first and second):
        return False
    return abs(first - second) <= _LARGEST_NOISE[kind]


def _is_repeated(run: Run, job: Job, *, but_for: Collection[str]) -> bool:
    """Whether a run, done again, ends alike and finds the same but for rounding and for some keys."""
    repeated = job(run.values)
    before = {key: entries for key, entries in run.found.items() if key not in but_for}
    now = {key: entries for key, entries in repeated.found.items() if key not in but_for}
    for key, kinds in job.question.kinds().items():
        if key in before and key in now and len(before[key]) == len(now[key]):
            numbers = zip(before[key], now[key], itertools.cycle(kinds))
            before[key] = [new if _is_noise_for_zero(old, new, kind) else old for old, new, kind in numbers]
    return run.status == repeated.status and _agree(before, now)


def repeat_one_run(journal: Journal, job: Job) -> None:
    """Do one run of each version again, and raise ModelError if it differs.

    That finds much that no fingerprint does, such as an edited CSV or a corrected formula.
    """
    for version, runs in _runs_by_version(journal).items():
        completed = [run for run in runs if run.status == "completed"]
        if version == fibrebeam.__version__:
            if completed and not _is_repeated(completed[0], job, but_for=[_GOVERNING]):
                raise journal.refusal("holds runs that now give another result: a law or a file has changed")
            continue
        # What failed in one version may not in another.
        if not _is_repeated((completed or runs)[0], job, but_for=[_GOVERNING, _REMARKS]):
            difference = "a run that was done again gives another result (unless a law or a file has changed)"
            raise _version_refusal(journal, version, difference)


def version_warnings(journal: Journal) -> list[str]:
    """One for each other version with runs in the journal, since one run that agrees proves nothing of the rest."""
    return [
        f"fibrebeam {version} computed {len(runs)} of the runs in {journal.path}, and this is {fibrebeam.__version__}; "
        "they are used as they are, though this version may give other numbers for some. To compute them all with "
        "this version, name another journal or move this one away"
        for version, runs in _runs_by_version(journal).items()
        if version != fibrebeam.__version__
    ]
