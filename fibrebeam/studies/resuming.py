"""Whether a study may use the runs of its journal, which another version of fibrebeam may have computed."""

from __future__ import annotations

from collections.abc import Mapping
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
_REMARKS = "not_checked"  # the key of texts in a run, which any release may reword or add to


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
    """In the order in which the study asks for them."""
    runs: dict[str, list[Run]] = {}
    for index in sorted(journal.runs):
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
    """The journal's runs for these rows of values, by their number. Raises ModelError if one has other values."""
    runs = {index: journal.runs[index] for index in rows if index in journal.runs}
    for index, run in runs.items():
        if _agree(run.values, rows[index]):
            continue
        if journal.versions[index] == fibrebeam.__version__:
            raise journal.refusal("belongs to another study: its runs have other values")
        raise _version_refusal(journal, journal.versions[index], "it chose other values for the runs")
    return runs


def _outcome(run: Run) -> dict[str, Any]:
    """What two versions must agree on."""
    return {**run.found, _REMARKS: None, "status": run.status}


def repeat_one_run(journal: Journal, job: Job) -> None:
    """Do one run of each version again, and raise ModelError if it differs.

    That finds much that no fingerprint does, such as an edited CSV or a corrected formula.
    """
    for version, runs in _runs_by_version(journal).items():
        completed = [run for run in runs if run.status == "completed"]
        if version == fibrebeam.__version__:
            if completed and not _agree(completed[0].found, job(completed[0].values).found):
                raise journal.refusal("holds runs that now give another result: a law or a file has changed")
            continue
        # What failed in one version may not in another. A run that crashed could take this process with it.
        repeatable = completed or [run for run in runs if run.status != "crashed"]
        if repeatable and not _agree(_outcome(repeatable[0]), _outcome(job(repeatable[0].values))):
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
