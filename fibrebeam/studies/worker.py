"""A worker process: it reads a parcel and then rows of values from standard input, and answers each row."""

from __future__ import annotations

import os
import pickle
import queue
import sys
import threading
from typing import Any, BinaryIO

LONGEST_IDLE = 600  # seconds. A study on a cluster that is killed cannot end its processes.


def _listen(source: BinaryIO, inbox: queue.SimpleQueue[Any]) -> None:
    """End the process when the study ends, even if that was killed and this is in the middle of a run."""
    try:
        while True:
            inbox.put(pickle.load(source))
    finally:
        os._exit(0)


def main() -> None:
    """Answer until the study closes the pipe, or asks nothing for a long time."""
    source = os.fdopen(os.dup(0), "rb")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a law prints must not mix with the answers
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stdout = sys.stderr
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, inbox), daemon=True).start()

    from fibrebeam.studies.parcel import work

    parcel = inbox.get()
    try:
        answers.write(pickle.dumps("ready"))
        while True:
            answers.flush()
            values = inbox.get(timeout=LONGEST_IDLE)
            answers.write(pickle.dumps(work(parcel, values)))
    except (BrokenPipeError, queue.Empty):
        os._exit(0)


if __name__ == "__main__":
    main()
