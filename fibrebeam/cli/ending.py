"""How every command hands over what it found: JSON on standard output, the rest on standard error, and an exit code."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable

import typer

from fibrebeam.common.wording import printable

# The exit codes.
NOT_PASSED = 1  # a check or a comparison fails
REFUSED = 2  # the input is wrong
NOT_CARRIED = 3  # the member does not carry its loads, or the analysis did not converge
FAULT = 70  # of fibrebeam or the machine; EX_SOFTWARE of sysexits.h
INTERRUPTED = 130  # 128 + SIGINT, as a shell gives
PIPE_CLOSED = 141  # 128 + SIGPIPE


def print_json(document: object) -> None:
    """Print one JSON document on standard output."""
    print(json.dumps(document, indent=1))


def tell(line: str) -> None:
    """A line on standard error, after all that was printed so far."""
    sys.stdout.flush()
    print(printable(line), file=sys.stderr)


def tell_warnings(warnings: Iterable[str]) -> None:
    """Each warning once, on standard error."""
    for warning in dict.fromkeys(warnings):
        tell(f"warning: {warning}")


def finish(status: str = "completed", message: str = "", *, passed: bool = True) -> None:
    """Exit with NOT_CARRIED unless the analysis was completed, and with NOT_PASSED unless it has passed."""
    if status != "completed":
        tell(f"{status}: {message}")
        raise typer.Exit(NOT_CARRIED)
    if not passed:
        raise typer.Exit(NOT_PASSED)
