"""Workers on a Dask cluster. They need fibrebeam installed; the model and the user's laws are sent to them."""

from __future__ import annotations

import itertools
import logging
from collections.abc import Iterator, Mapping
from typing import Any

from fibrebeam.common.errors import ModelError, warn
from fibrebeam.studies.job import Run
from fibrebeam.studies.parcel import work
from fibrebeam.studies.paths import Value
from fibrebeam.studies.pool import CRASH_MESSAGE

CONNECTION_TIMEOUT = 10  # seconds
QUEUED_RUNS = 64  # runs that the scheduler holds beyond two for each thread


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
        self._parcel = parcel
        self._address = address
        if not self._threads:
            warn(f"the cluster at {address} has no workers yet; the study waits for them")

    def run(self, rows: Mapping[int, list[Value]]) -> Iterator[tuple[int, Run | str]]:
        """Each row's number with its run, or with why a worker cannot take the job, as they come."""
        import distributed

        waiting = iter(rows)
        indices = {}  # of the rows, by the key of their future
        running = distributed.as_completed(loop=self._client.loop)

        def submit(count: int) -> None:
            """Hand the scheduler so many more rows."""
            for index in itertools.islice(waiting, count):
                future = self._client.submit(work, self._parcel, rows[index], pure=False)
                indices[future.key] = index
                running.add(future)

        submit(QUEUED_RUNS + 2 * self._threads)
        for future in running:
            index = indices.pop(future.key)
            try:
                answer: Any = future.result()
            except distributed.KilledWorker:
                answer = Run(values=rows[index], status="crashed", message=CRASH_MESSAGE)
            except Exception as error:
                cause = getattr(error, "reason", None) or f"{type(error).__name__}: {error}"
                raise ModelError(
                    f"the cluster at {self._address} gave up ({cause}); "
                    "check that it runs and that its workers have fibrebeam, then start the study again"
                ) from None
            yield index, answer
            submit(1)

    def close(self) -> None:
        """Disconnect quietly: a client that has lost its scheduler logs a traceback as it closes."""
        log = logging.getLogger("distributed.client")
        was_disabled = log.disabled
        log.disabled = True
        try:
            self._client.close()
        finally:
            log.disabled = was_disabled
