"""Worker processes on this machine.

They are fresh interpreters that never import the user's script, so a script needs no `if __name__` guard and a
notebook works. The standard library's pools either import it or fork, which is not safe beside threads. In loky's, one
worker's death fails every pending run, and the workers of a study that is killed live on.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from fibrebeam.common.errors import ModelError
from fibrebeam.studies.job import Run, lost_run
from fibrebeam.studies.paths import Value

# The workers fill the cores, so threads inside each would only get in each other's way.
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_WORKER_GONE = (EOFError, OSError, ValueError, pickle.UnpicklingError)


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    """One process, which is `ready` once it has the parcel."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fibrebeam.studies.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                **os.environ,
                **dict.fromkeys(_ONE_THREAD, "1"),
                "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
            },
            start_new_session=True,  # Ctrl-C is for the study, which then ends its workers
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.ready = False

    @property
    def has_ended(self) -> bool:
        """Whether the process is gone."""
        return self.process.poll() is not None

    def ask(self, message: object) -> Any:
        """Send a message, and wait for the answer."""
        assert self.process.stdin and self.process.stdout
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)

    def close(self) -> None:
        """End the process, whatever it is doing."""
        self.process.kill()
        with contextlib.suppress(OSError), self.process:
            pass  # leaving the block closes the pipes and waits


class Pool:
    """Up to `size` workers that do the job in `parcel`. Each is started when a run needs it, and fed by a thread."""

    def __init__(self, parcel: bytes, size: int) -> None:
        self._parcel = parcel
        self._size = size
        self._closed = False
        self._threads = ThreadPoolExecutor(size)
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        self._workers: list[_Worker] = []

    def _new_worker(self) -> _Worker:
        worker = _Worker()
        self._workers.append(worker)
        return worker

    def _idle_or_new_worker(self) -> _Worker:
        with contextlib.suppress(queue.Empty):
            while (worker := self._idle.get_nowait()).has_ended:
                worker.close()
            return worker
        return self._new_worker()

    @property
    def has_expired(self) -> bool:
        """Whether it had workers, and all have ended for want of runs."""
        return self._idle.qsize() > 0 and all(worker.has_ended for worker in self._workers)

    def run_one(self, values: list[Value]) -> Run | str:
        """One run, from any thread. If its worker dies it is tried once more, as the cause may lie outside it."""
        for take_worker in (self._idle_or_new_worker, self._new_worker):
            worker = take_worker()
            if self._closed:
                worker.close()
                break
            try:
                if not worker.ready:
                    worker.ready = worker.ask(self._parcel) == "ready"
                answer = worker.ask(values)
            except _WORKER_GONE:
                worker.close()
            else:
                self._idle.put(worker)
                return answer
        if not worker.ready:
            raise ModelError("the worker processes do not start; use one worker, which needs none")
        return lost_run(values)

    def _run(self, index: int, values: list[Value]) -> tuple[int, Run | str]:
        return index, self.run_one(values)

    def run(self, rows: Mapping[int, list[Value]]) -> Iterator[tuple[int, Run | str]]:
        """Each row's number with its run, or with why a worker cannot take the job, as they come."""
        done: queue.SimpleQueue[Future[tuple[int, Run | str]]] = queue.SimpleQueue()
        pending = 0
        for index, values in rows.items():
            self._threads.submit(self._run, index, values).add_done_callback(done.put)
            pending += 1
            if pending > 2 * self._size:  # each worker has a run, and another that waits for it
                pending -= 1
                yield done.get().result()
        for _ in range(pending):
            yield done.get().result()

    def close(self) -> None:
        """End all workers, also in the middle of a run."""
        self._closed = True
        for worker in list(self._workers):
            worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()
