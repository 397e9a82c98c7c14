"""Finding the table in a file: its separator, its sheet and its header."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from fibrebeam.common.cells import LARGEST_TABLE, Cell, Grid, GridRow, csv_grid, grid_of, workbook_grids
from fibrebeam.common.errors import ModelError, Problem, suggest
from fibrebeam.common.files import PathLike, decoded, read_bytes
from fibrebeam.spreadsheets.headings import read_header, read_heading
from fibrebeam.spreadsheets.marks import NUMERIC_CELL
from fibrebeam.spreadsheets.table import Spreadsheet

HEADER_WITHIN = 100  # rows that are not empty

# Bounds on the search for the header, so that no file makes it slow.
_SAMPLED_LINES = 3 * HEADER_WITHIN
_SAMPLED_CHARACTERS = 20000  # of a line
_SAMPLED_CELLS = 1000  # of a row

_XLSX_START = b"PK\x03\x04"  # of any zip file
_XLS_START = b"\xd0\xcf\x11\xe0"  # also of an xlsx file with a password


class _Likeness(NamedTuple):
    """How much a row looks like the header. As tuples compare, the known columns count first."""

    known_columns: int
    words: int  # 0 for a row that also holds a number


def _find_header(grid: Grid, known: list[str]) -> tuple[_Likeness, int]:
    """The likeness of the first row that looks most like the header, and its index."""

    @cache
    def is_known(cell: str) -> bool:
        return read_heading(cell, known).name in known

    def likeness(cells: list[Cell]) -> _Likeness:
        filled = [cell for cell in cells if cell != ""]
        words = [cell for cell in filled if isinstance(cell, str) and not NUMERIC_CELL.fullmatch(cell)]
        return _Likeness(
            known_columns=sum(map(is_known, words[:_SAMPLED_CELLS])),
            words=len(words) if len(words) == len(filled) else 0,
        )

    scores = [likeness(row.cells) for row in grid[:HEADER_WITHIN]] or [_Likeness(0, 0)]
    best = max(scores)
    return best, scores.index(best)


def _separator(text: str, known: list[str], source: str) -> str:
    """The separator that best splits a header. Blanks count only if nothing else does."""
    lines = [line[:_SAMPLED_CHARACTERS] for line in text.split("\n", _SAMPLED_LINES)[:_SAMPLED_LINES]]

    def likeness(separator: str) -> _Likeness:
        rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines)
        score, _ = _find_header(grid_of(enumerate(rows), source), known)
        return score

    scores = {separator: likeness(separator) for separator in ";\t,|"}
    best = max(scores, key=lambda separator: scores[separator])
    if scores[best].words <= 1 and likeness(" ").known_columns > max(scores[best].known_columns, 1):
        return " "
    return best


def _from_header_on(grids: list[Grid], known: list[str], source: str) -> Grid:
    """The one sheet whose header has most of the known columns, without what stands above that header."""
    sheets = []
    matches = []
    for grid in filter(None, grids):
        likeness, start = _find_header(grid, known)
        sheets.append(grid[start:])
        matches.append(likeness.known_columns)
    if not sheets:
        raise ModelError("is empty; it needs a header and a row for each entry", source)
    most = max(matches)
    if most > 0 and matches.count(most) > 1:
        raise ModelError("is ambiguous: several sheets have these columns; keep one, or hide the others", source)
    return sheets[matches.index(most)]


def _missing_columns(header: GridRow, required: list[str], known: list[str]) -> Iterator[Problem]:
    names = [heading.name for heading in read_header(header.cells, known)]
    unused = [name for name in names if name and name not in known]
    for name in required:
        if name not in names:
            nearest = re.fullmatch(r"did you mean ('.*')\?", suggest(name, unused))
            cure = f"if {nearest[1]} is meant, rename it" if nearest else "add it to the header"
            yield Problem((name,), f"this column is missing; {cure}", header.line)


def read_table(path: PathLike, required: Iterable[str] = (), optional: Iterable[str] = ()) -> Spreadsheet:
    """The table in a CSV or xlsx file. Raises ModelError if it cannot be read or lacks a required column.

    The header is the row with most of the named columns, in any letter case; what stands above it is skipped.
    Of a workbook, the one sheet with those columns is read.
    """
    source = str(path)
    required = list(required)
    known = [*required, *optional]
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(_XLS_START):
        raise ModelError("is an old or a locked workbook; save it as xlsx or CSV, without a password", source)
    if data.startswith(_XLSX_START):
        separator = ""
        grids = workbook_grids(data, source)
    else:
        text = decoded(data, source)
        separator = _separator(text, known, source)
        grids = [csv_grid(text, separator, source)]

    grid = _from_header_on(grids, known, source)
    header = grid[0]
    if missing := list(_missing_columns(header, required, known)):
        raise ModelError(missing, source)
    table = Spreadsheet(source, grid, known, separator)
    if not table.rows:
        raise ModelError([Problem((), "has no rows below this header; add them", header.line)], source)
    return table
