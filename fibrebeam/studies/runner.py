"""Doing the runs of a study: here, on all cores or on a cluster, with a journal and progress."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict

from fibrebeam.common.errors import ModelError, suggest, warn
from fibrebeam.common.files import PathLike
from fibrebeam.studies import parcel, resuming
from fibrebeam.studies.fingerprint import fingerprints
from fibrebeam.studies.job import Job, Run, was_lost
from fibrebeam.studies.journal import Journal
from fibrebeam.studies.paths import Value
from fibrebeam.studies.pool import Pool, cores
from fibrebeam.studies.progress import Progress

if TYPE_CHECKING:
    from fibrebeam.studies.cluster import Cluster

WORKER_START_TIME = 0.5  # seconds, about: a study that is over by then starts no workers
MOST_WORKERS = 1024


class Running(TypedDict, total=False):
    """How a study is run. None of it changes its numbers."""

    workers: int | None  # processes; default: all cores. 1 runs in this process
    scheduler: str | None  # the address of a Dask scheduler
    journal: PathLike | None  # where to write as the study goes, and to resume from
    progress: bool | None  # default: in a terminal or a notebook


def _refuse_bad_running(running: Running) -> None:
    for key in running.keys() - Running.__annotations__.keys():
        raise TypeError(f"a study has no argument '{key}'; {suggest(key, Running.__annotations__)}")
    workers = running.get("workers")
    scheduler = running.get("scheduler")
    if workers is not None and workers not in range(1, MOST_WORKERS + 1):
        raise ModelError(f"a study cannot have {workers} workers; give a whole number from 1 to {MOST_WORKERS}")
    if workers is not None and scheduler is not None:
        raise ModelError("a cluster has its own workers; give a scheduler or a number of workers, not both")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise ModelError("the scheduler has no address; give it like tcp://127.0.0.1:8786")


class Runner:
    """Does the runs of one study, as a context manager.

    Runs are numbered in the order in which they are asked for, so a study that starts again finds them in its journal.

    Parameters
    ----------
    job : Job
        Turns a row of values into a run.
    running : Running
        The user's choice of workers, journal and progress.
    plan : mapping
        All that decides which runs the study will ask for. Its keys and their order are part of a journal's format.
    total : int, optional
        The number of runs, unless the study is a search.
    words : sequence of str
        The names that the study tries in the model, which may be those of the user's laws.

    Attributes
    ----------
    runs : list of Run
        All so far, in their order.
    warnings : list of str
        About runs that another version computed.
    """

    def __init__(
        self,
        job: Job,
        running: Running,
        *,
        plan: Mapping[str, Any],
        total: int | None = None,
        words: Sequence[str] = (),
    ) -> None:
        _refuse_bad_running(running)
        self.runs: list[Run] = []
        self.warnings: list[str] = []
        self._job = job
        self._words = words
        self._workers = running.get("workers")
        self._scheduler = running.get("scheduler")
        self._pool: Pool | Cluster | None = None
        self._progress = Progress(running.get("progress"), total)
        self._seconds_here = 0.0  # spent on runs in this process
        self._journal: Journal | None = None
        journal_path = running.get("journal")
        if journal_path is not None:
            law_sources = [parcel.source_of(law) for law in parcel.users_laws(job, words)]
            self._journal = Journal(journal_path, fingerprints(job, plan, law_sources))

    def __enter__(self) -> Runner:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self._progress.close()
        if self._pool is not None:
            self._pool.close()
        if self._journal is not None:
            self._journal.close(complete=error is None)
            if isinstance(error, KeyboardInterrupt) and self._journal.runs:
                kept = f"{len(self._journal.runs)} runs are kept in {self._journal.path}"
                error.add_note(f"{kept}; start the same study again to go on")

    def __call__(self, rows: Sequence[Sequence[Value]]) -> list[Run]:
        """One run for each row of values, in their order."""
        numbered_rows = {index: list(values) for index, values in enumerate(rows, len(self.runs))}
        done = self._resume(numbered_rows)
        missing = {index: values for index, values in numbered_rows.items() if index not in done}
        for index, run in self._compute(missing):
            done[index] = run
            if self._journal is not None:
                self._journal.add(index, run)
            self._progress.count(failed=run.status != "completed", resumed=False)
        runs = [done[index] for index in numbered_rows]
        self.runs += runs
        return runs

    def _resume(self, rows: Mapping[int, list[Value]]) -> dict[int, Run]:
        """The runs that the journal has for these rows. It is put to the test before anything is added to it."""
        if self._journal is None:
            return {}
        runs = resuming.kept_runs(self._journal, rows)
        if not self.runs:
            resuming.repeat_one_run(self._journal, self._job)
            self.warnings = resuming.version_warnings(self._journal)
            for warning in self.warnings:
                warn(warning)  # at once too, as the rest of the study may take hours
        for run in runs.values():
            self._progress.count(failed=run.status != "completed", resumed=True)
        return runs

    def _stays_here(self, runs_left: int) -> bool:
        """Whether the next run is done in this process."""
        if self._workers is not None:
            return self._workers == 1
        if self._scheduler is not None or self._pool is not None:
            return False
        return cores() == 1 or self._seconds_here < WORKER_START_TIME or runs_left == 1

    def _compute(self, rows: Mapping[int, list[Value]]) -> Iterator[tuple[int, Run]]:
        """Each row's number and run, as they end: first in this process, and then in workers."""
        waiting = dict(rows)
        earlier = self._journal.runs if self._journal is not None else {}
        for index in rows:
            if index in earlier and was_lost(earlier[index]):
                continue  # it could take this process with it
            if not self._stays_here(len(waiting)):
                break
            start = time.monotonic()
            run = self._job(waiting.pop(index))
            self._seconds_here += time.monotonic() - start
            yield index, run
        if not waiting:
            return
        if self._pool is None:
            self._pool = self._start_workers()
        for index, answer in self._pool.run(waiting):
            if isinstance(answer, str):
                raise ModelError(f"a worker cannot take the study: {answer}")
            yield index, answer

    def _start_workers(self) -> Pool | Cluster:
        packed = parcel.pack(self._job, self._words, for_other_machines=self._scheduler is not None)
        if self._scheduler is None:
            return Pool(packed, int(self._workers or cores()))
        from fibrebeam.studies.cluster import Cluster

        return Cluster(packed, self._scheduler)
