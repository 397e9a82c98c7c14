"""Workers on a Dask cluster. They need fibrebeam installed; the model and the user's laws are sent to them.

A Dask worker does no run itself: it hands each to a process that it keeps for that study alone. So the laws of two
studies never meet, and a run that ends its process harms neither the Dask worker nor the runs beside it.
"""

from __future__ import annotations

import contextlib
import logging
import threading
import time
import uuid
from collections import deque
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from fibrebeam.common.errors import ModelError, warn
from fibrebeam.studies.job import Run, lost_run
from fibrebeam.studies.paths import Value
from fibrebeam.studies.pool import Pool

if TYPE_CHECKING:
    import distributed

CONNECTION_TIMEOUT = 10  # seconds
QUEUED_RUNS = 64  # runs that the scheduler holds beyond two for each thread
POLL_INTERVAL = 0.02  # seconds between two looks at the runs
ROLL_CALL_INTERVAL = 1  # seconds between two counts of the workers, while no run ends
PATIENCE = 60  # seconds, assumed: a cluster that has lost all its workers gets so long to replace one

# On a Dask worker: the processes of each study, by its name.
_pools: dict[str, Pool] = {}
_pools_lock = threading.Lock()


def run_on_worker(study: str, parcel: bytes, values: list[Value]) -> Run | str:
    """One run on a Dask worker; or why that cannot take the job."""
    with _pools_lock:
        if study not in _pools:
            for abandoned in [name for name, pool in _pools.items() if pool.has_expired]:
                _pools.pop(abandoned).close()
            _pools[study] = Pool(parcel, 1)
        pool = _pools[study]
    try:
        return pool.run_one(values)
    except ModelError:
        return "it cannot start a Python process"


def release_worker(study: str) -> None:
    """End a study's processes on a Dask worker."""
    with _pools_lock:
        pool = _pools.pop(study, None)
    if pool is not None:
        pool.close()


class Cluster:
    """A connection to the scheduler at `address`, whose workers do the job in `parcel`."""

    def __init__(self, parcel: bytes, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise ModelError("a scheduler needs Dask; install it with: pip install 'fibrebeam[dask]'") from None
        try:
            self._client = distributed.Client(address, timeout=CONNECTION_TIMEOUT, set_as_default=False)
            self._threads = sum(self._client.nthreads().values())
        except (OSError, ValueError, TypeError) as error:
            raise ModelError(
                f"the Dask scheduler at {address} cannot be reached ({error}); check that it runs, and its address"
            ) from None
        self._study = uuid.uuid4().hex
        self._parcel = parcel
        self._address = address
        self._running: dict[int, distributed.Future] = {}  # by the number of the row
        self._workers_seen_at = time.monotonic() if self._threads else None
        if not self._threads:
            warn(f"the cluster at {address} has no workers yet; the study waits for them")

    def run(self, rows: Mapping[int, list[Value]]) -> Iterator[tuple[int, Run | str]]:
        """Each row's number with its run, or with why a worker cannot take the job, as they come.

        Dask gives up on all runs that were on a worker as it died, once that has happened to them a few times. Each of
        those is tried again at the end, alone, and only if it then takes its worker with it does it count as crashed.
        """
        suspects = {}
        for index, answer in self._answers(rows, alone=False):
            if answer is None:
                suspects[index] = rows[index]
            else:
                yield index, answer
        for index, answer in self._answers(suspects, alone=True):
            yield index, lost_run(rows[index]) if answer is None else answer

    def _answers(self, rows: Mapping[int, list[Value]], *, alone: bool) -> Iterator[tuple[int, Run | str | None]]:
        """The same, with None for a run that was lost with its worker. No wait is without a limit."""
        import distributed

        waiting = deque(rows)
        running = self._running
        heard_at = time.monotonic()
        while waiting or running:
            with self._refusing_faults():
                while waiting and len(running) < (1 if alone else QUEUED_RUNS + 2 * self._threads):
                    index = waiting.popleft()
                    arguments = (self._study, self._parcel, rows[index])
                    running[index] = self._client.submit(run_on_worker, *arguments, pure=False)
                ended = next((index for index, future in running.items() if future.done()), None)
                if ended is None:
                    time.sleep(POLL_INTERVAL)
                    if time.monotonic() - heard_at > ROLL_CALL_INTERVAL:
                        self._count_workers()
                        heard_at = time.monotonic()
                    continue
                try:
                    answer = running[ended].result(timeout=CONNECTION_TIMEOUT)
                except distributed.KilledWorker:
                    answer = None
                except TimeoutError:  # its worker died before the answer was fetched, so Dask runs it again
                    self._count_workers()
                    continue
            del running[ended]
            heard_at = self._workers_seen_at = time.monotonic()
            yield ended, answer

    def _count_workers(self) -> None:
        """Raise ModelError if the cluster has had workers, and has been without any for too long."""
        self._threads = sum(self._client.nthreads(callback_timeout=PATIENCE).values())
        if self._threads:
            self._workers_seen_at = time.monotonic()
        elif self._workers_seen_at is not None and time.monotonic() - self._workers_seen_at > PATIENCE:
            raise ModelError(
                f"the cluster at {self._address} has lost all its workers, and got none in {PATIENCE} s; "
                "start some, then start the study again"
            )

    @contextlib.contextmanager
    def _refusing_faults(self) -> Iterator[None]:
        """Turn whatever Dask raises into a refusal."""
        try:
            yield
        except ModelError:
            raise
        except Exception as error:
            cause = getattr(error, "reason", None) or f"{type(error).__name__}: {error}"
            raise ModelError(
                f"the cluster at {self._address} gave up ({cause}); check that it runs and that its workers have "
                "this version of fibrebeam, then start the study again"
            ) from None

    def close(self) -> None:
        """End the study's processes, and disconnect quietly: a client that has lost its scheduler logs a traceback."""
        log = logging.getLogger("distributed.client")
        was_disabled = log.disabled
        log.disabled = True
        try:
            with contextlib.suppress(Exception):  # processes that are not reached end by themselves when idle
                self._release_workers()
            self._client.close()
        finally:
            log.disabled = was_disabled

    def _release_workers(self) -> None:
        """Runs that wait are cancelled first, or they would start new processes."""
        client = self._client

        async def release() -> None:
            await client.cancel(list(self._running.values()), asynchronous=True)
            await client.run(release_worker, self._study, on_error="ignore")

        if client.status == "running":
            client.sync(release, callback_timeout=CONNECTION_TIMEOUT)
