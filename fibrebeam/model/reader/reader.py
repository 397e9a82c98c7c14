"""Reading a model file, and giving each of its faults a line."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from fibrebeam.common.errors import ModelError, Problem
from fibrebeam.common.files import PathLike, read_text
from fibrebeam.model.model import Model
from fibrebeam.model.reader.lines import Lines
from fibrebeam.model.reader.syntax import parse
from fibrebeam.model.validation.limits import LARGEST_MODEL

ModelLike = Model | Mapping[str, Any] | PathLike


def read_model(path: PathLike) -> Model:
    """Read a model file.

    Parameters
    ----------
    path : str or path-like
        The TOML file. The meshes and tables that it names lie relative to it.

    Returns
    -------
    Model
        Checked, with its quantities in N, mm, MPa and days.

    Raises
    ------
    ModelError
        If the file cannot be read, or has faults. It lists all that could be found, in the order of their lines.
    """
    return read_with(Model.from_dict, path)


def as_model(model: ModelLike) -> Model:
    """A model as it is, from its keys, or from its file."""
    if isinstance(model, Model):
        return model
    return Model.from_dict(model) if isinstance(model, Mapping) else read_model(os.fspath(model))


def read_with(build: Callable[[dict[str, Any]], Model], path: PathLike) -> Model:
    """The model that `build` makes of a file's keys. Its faults are listed together with those of the syntax."""
    text = read_text(path, LARGEST_MODEL)
    source = str(path)
    if text.lstrip().startswith(("{", "<")):
        raise ModelError("is JSON or HTML, not a model file; give the TOML file that describes the member", source)
    try:
        typed, text, problems = parse(text)
    except ModelError as error:
        raise _error_by_line(error.problems, source) from None
    if not typed and not problems:
        raise ModelError("is empty; `fibrebeam new` writes a model to start from", source)
    _resolve_files(typed, Path(path).resolve().parent)
    try:
        model = build(typed)
    except ModelError as error:
        if error.source:  # the fault lies in another file
            raise
        unreadable = {problem.line for problem in problems}
        problems += [problem for problem in _with_lines(error.problems, text) if problem.line not in unreadable]
    if problems:
        raise _error_by_line(problems, source)
    model._origin = source, text
    return model


@contextmanager
def located(model: Model) -> Iterator[None]:
    """Give the file and the lines to errors that work on a model raises, if it was read from a file."""
    try:
        yield
    except ModelError as error:
        if error.source or model._origin is None:
            raise
        source, text = model._origin
        raise _error_by_line(_with_lines(error.problems, text), source) from error.__cause__


def _resolve_files(typed: dict[str, Any], folder: Path) -> None:
    """Put the model file's folder before each file that it names."""

    def tables(key: str) -> list[dict[str, Any]]:
        entries = typed.get(key)
        return [entry for entry in entries if isinstance(entry, dict)] if isinstance(entries, list) else []

    meshes = [part.get("mesh") for part in tables("parts")]
    for table in [*tables("measured"), *meshes]:
        if isinstance(table, dict) and isinstance(table.get("file"), str):
            table["file"] = str(folder / table["file"])


def _with_lines(problems: Iterable[Problem], text: str) -> list[Problem]:
    lines = Lines(text)
    return [replace(problem, line=problem.line or lines.of(problem.place)) for problem in problems]


def _error_by_line(problems: Iterable[Problem], source: str) -> ModelError:
    return ModelError(sorted(problems, key=lambda problem: problem.line or 0), source)
