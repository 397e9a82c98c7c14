"""What fibrebeam says when input is wrong, and how it warns."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from fibrebeam.common.wording import printable

Place = tuple[str | int, ...]  # keys, and positions in lists from 0, from the outermost table inward
MOST_PROBLEMS = 100  # that are listed
MOST_CHOICES = 24  # names that a cure lists
LONGEST_NAME = 200  # characters of a user's name that are compared or quoted


@dataclass(frozen=True)
class Problem:
    """One fault in the input: where it is, and its cause and cure.

    Attributes
    ----------
    place : tuple of str and int
        The keys that lead to the fault, with positions in lists counted from 0, like ``("loads", 1, "at")``.
        In a CSV or xlsx table, the column. Empty for a fault of the input as a whole.
    message : str
        The cause and the cure, without the place.
    line : int or None
        The line of the file, counted from 1, where it is known.
    """

    place: Place
    message: str
    line: int | None = None

    @property
    def key(self) -> str:
        """The place as the user would write it, like ``loads[2].at``; entries of a list count from 1."""
        steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in self.place)
        return "".join(steps).lstrip(".")


class ModelError(ValueError):
    """The input is refused.

    As a text, the error has one line for each problem: ``file:line: key: message``, less the parts that are not known.

    Parameters
    ----------
    problems : str or iterable of Problem
        The faults. A text is one fault with no place.
    source : str, optional
        The name of the file that holds them.

    Attributes
    ----------
    problems : list of Problem
        Every fault that was found, each with its `place`, `key`, `message` and `line`.
    source : str or None
        The name of the file, or None for input that was given in Python.
    """

    def __init__(self, problems: str | Iterable[Problem], source: str | None = None) -> None:
        self.problems = [Problem((), problems)] if isinstance(problems, str) else list(problems)
        self.source = source
        super().__init__(self.problems, source)

    @classmethod
    def at(cls, place: Place, message: str) -> ModelError:
        """An error with one problem at a known place.

        Parameters
        ----------
        place : tuple of str and int
            The keys that lead to the fault, with positions in lists counted from 0.
        message : str
            The cause and the cure.

        Returns
        -------
        ModelError
            Ready to be raised. It has no `source`.
        """
        return cls([Problem(place, message)])

    def inside(self, *place: str | int) -> list[Problem]:
        """The problems, as seen from an enclosing table.

        Parameters
        ----------
        *place : str or int
            The keys that lead from the enclosing table to the value that raised this error.

        Returns
        -------
        list of Problem
            Each with `place` put before its keys. If the error has a `source`, the faults lie in another file, which
            `place` names: each then stands at `place`, and its message begins with that file and line.
        """
        if self.source:
            return [Problem(place, line) for line in str(self).splitlines()]
        return [Problem((*place, *problem.place), problem.message) for problem in self.problems]

    def __str__(self) -> str:
        lines = []
        for problem in self.problems:
            location = ":".join(str(part) for part in (self.source, problem.line) if part)
            line = ": ".join(part for part in (location, problem.key, problem.message) if part)
            lines.append(printable(line))
        return "\n".join(lines)


class FibrebeamWarning(UserWarning):
    """A result that deserves a second look, such as a formula used outside its range.

    It is issued through Python's `warnings` only where nothing comes back that could hold the doubt. An analysis, a
    check or a study lists its doubts in the `warnings` of what it returns.
    """


_collected: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


def warn(message: str) -> None:
    """Add a warning to the result being computed, or raise a Python warning if there is none."""
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, FibrebeamWarning, stacklevel=3)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Yield a list that gathers each distinct message given to `warn` inside the block."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


def suggest(word: object, known: Iterable[str]) -> str:
    """The cure for a name that is not known: the nearest spelling, or the choices."""
    choices = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(str(word)[:LONGEST_NAME].casefold(), choices, n=1)
    if nearest:
        return f"did you mean '{choices[nearest[0]]}'?"
    if not choices:
        return "none is defined"
    listed = ", ".join(list(choices.values())[:MOST_CHOICES])
    ellipsis = ", ..." if len(choices) > MOST_CHOICES else ""
    return f"choose from {listed}{ellipsis}"
