"""One line on standard error that says how far a study is. It works in a terminal, a notebook and a log."""

from __future__ import annotations

import math
import sys
import time

BAR_WIDTH = 20  # characters
QUIET_START = 0.5  # seconds before the first line
LIVE_INTERVAL = 0.2  # seconds between two lines that overwrite each other
LOG_INTERVAL = 10  # seconds between two lines of a log
RUNS_BEFORE_ESTIMATE = 3  # of the time that is left


def _is_watched() -> bool:
    """Whether the line goes to a notebook or a terminal, where it can be overwritten."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """Counts the runs of a study, and shows the count.

    `shown` None shows it only where someone watches. `total` is None for a search, whose length is not known.
    """

    def __init__(self, shown: bool | None, total: int | None) -> None:
        self._watched = _is_watched()
        self._shown = self._watched if shown is None else shown
        self._total = total
        self._started_at = time.monotonic()
        self._first_run_at = self._started_at
        self._shown_at = -math.inf
        self._width = 0  # of the longest line so far
        self._done = 0
        self._failed = 0
        self._resumed = 0

    def count(self, *, failed: bool, resumed: bool) -> None:
        """Add a run that has ended, or one that was `resumed` from a journal."""
        self._done += 1
        self._failed += failed
        self._resumed += resumed
        if resumed:
            return
        now = time.monotonic()
        if self._done - self._resumed == 1:
            self._first_run_at = now  # the pace counts from here, as the first run also waits for the workers to start
        interval = LIVE_INTERVAL if self._watched else LOG_INTERVAL
        if now - self._started_at > QUIET_START and now - self._shown_at > interval:
            self._shown_at = now
            self._show()

    def _line(self) -> str:
        """Such as "[#####     ] 5/10, 1 failed, 12 s left"."""
        if self._total:
            bar = "#" * (BAR_WIDTH * self._done // self._total)
            line = f"[{bar:{BAR_WIDTH}}] {self._done}/{self._total}"
        else:
            line = f"run {self._done}"
        if self._failed:
            line += f", {self._failed} failed"
        if self._resumed:
            line += f", {self._resumed} resumed"
        computed = self._done - self._resumed
        if self._total and computed > RUNS_BEFORE_ESTIMATE and self._done < self._total:
            pace = (time.monotonic() - self._first_run_at) / (computed - 1)
            return f"{line}, {pace * (self._total - self._done):.0f} s left"
        return f"{line}, {time.monotonic() - self._started_at:.0f} s"

    def _show(self, end: str = "") -> None:
        if not self._shown:
            return
        line = self._line()
        self._width = max(self._width, len(line))
        text = f"\r{line:{self._width}}{end}" if self._watched else f"{line}\n"
        print(text, end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        """Show the final count, unless the study was too short for any line and resumed nothing."""
        if self._width or self._resumed:
            self._show("\n")
