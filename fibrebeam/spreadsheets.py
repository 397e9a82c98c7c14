"""Reading users' tables: CSV as any spreadsheet or person saves it, and xlsx.

    table = read_table("readings.csv", required=["day", "deflection"], optional=["remark"])
    for row in table:
        print(row.line, row.number("day", "time"), row.number("deflection", "length"), row.text("remark"))

A unit may stand in the cell ("6 m"), in the header ("span [m]", "span (m)") or in a row of units below the header.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from fibrebeam import units
from fibrebeam.common.cells import LARGEST_TABLE, Cell, Grid, GridRow, csv_grid, grid_of, workbook_grids
from fibrebeam.common.errors import ModelError, Problem, suggest
from fibrebeam.common.files import PathLike, decoded, read_bytes
from fibrebeam.common.notation import UNKNOWN_MARK, reads_either_way, split_quantity
from fibrebeam.common.reading import squeezed

HEADER_WITHIN = 100  # rows that are not empty

# Bounds on the search for the header, so that no file makes it slow.
_SAMPLED_LINES = 3 * HEADER_WITHIN
_SAMPLED_CHARACTERS = 20000  # of a line
_SAMPLED_CELLS = 1000  # of a row
_LONGEST_HEADING = 200  # characters, from which no unit is looked for

_XLSX_START = b"PK\x03\x04"  # of any zip file
_XLS_START = b"\xd0\xcf\x11\xe0"  # also of an xlsx file with a password
_NO_VALUE = {"", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_MARKED_UNIT = re.compile(r"(.+?) ?(?:\[(.*)\]|\((.*)\))|(.+?) (?:in|/) (\S+)")  # w [mm], w (mm), w in mm, w / mm
_TRAILING_WORD = re.compile(r"(.+)[ _,]([^ _,]+)")  # w mm, w_mm, w,mm
_NUMERIC_CELL = re.compile(r"[+\-−]? ?([\d.,]+)(?:[eE][+-]?\d+)?(?: ?[^\d.,]*\d?)")  # digits, then any unit


@dataclass(frozen=True)
class Row:
    """One row of a table, with its line in the file. A column that the table lacks reads as empty."""

    line: int
    cells: dict[str, Cell]
    table: Spreadsheet = field(repr=False, compare=False)

    def text(self, column: str) -> str:
        """The cell as a text; a workbook's number with the 15 digits that it keeps."""
        cell = self.cells.get(column, "")
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def has(self, column: str) -> bool:
        """Whether the cell holds a value, rather than nothing, a dash or "n/a"."""
        return self.text(column).casefold() not in _NO_VALUE

    def number(self, column: str, kind: str = "number") -> float:
        """The cell in the bare unit of its kind ("length", "force", "time", ...). An empty cell is refused.

        A unit in the cell goes before that of the column.
        """
        if not self.has(column):
            raise self.error(column, "has no value; fill it in, or remove the row")
        cell = self.cells[column]
        column_unit = self.table.units.get(column, "")
        try:
            if not isinstance(cell, str):
                return units.converted(cell, column_unit, kind)
            number, unit = split_quantity(cell, decimal=self.table.decimal_mark(column))
            return units.converted(number, unit or column_unit, kind)
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def optional(self, column: str, kind: str = "number") -> float | None:
        """As `number`, but None for an empty cell."""
        return self.number(column, kind) if self.has(column) else None

    def error(self, column: str, message: str) -> ModelError:
        """An error that names the file, this line and the column."""
        return ModelError([Problem((column,), message, self.line)], self.table.source)


class Spreadsheet:
    """The rows below a header, less comments and repeats of the header.

    Parameters
    ----------
    source : str
        The name of the file, for messages.
    grid : Grid
        The header, and the rows below it.
    known : list of str
        The columns that were asked for. They go by these names, however the header spells them.
    comma_is_likely : bool
        Whether the decimal mark may well be a comma, so that 1.200 is refused unless other numbers settle it.

    Attributes
    ----------
    columns : list of str
        The names in the header, without their units.
    units : dict of str to str
        The unit of each column that has one, from the header or the row below it.
    rows : list of Row
        In the order of the file.
    """

    def __init__(self, source: str, grid: Grid, known: list[str], *, comma_is_likely: bool) -> None:
        header = grid[0]
        headings = [_heading(str(cell), known) for cell in header.cells]
        names = [heading.name for heading in headings]
        body = [row for row in grid[1:] if row.cells != header.cells and not _is_comment(row.cells)]

        self.source = source
        self.columns = [name for name in names if name]
        self.units = {name: unit for name, unit in headings if unit}
        if body and _is_row_of_units(body[0].cells):
            units_below = [_plain_unit(str(cell)) for cell in body.pop(0).cells]
            self.units |= {name: unit for name, unit in zip(names, units_below, strict=False) if unit}
        if problems := [*_repeated_columns(self.columns, known, header.line), *_overlong_rows(body, header)]:
            raise ModelError(problems, source)
        self.rows = [
            Row(line=line, cells={name: cell for name, cell in zip(names, cells, strict=False) if name}, table=self)
            for line, cells in body
        ]
        self._comma_is_likely = comma_is_likely
        self._marks: dict[str, set[str]] = {}  # the decimal marks that each column proves, filled on first use

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def numbers(self, column: str, kind: str = "number") -> list[float]:
        """A whole column in the bare unit of its kind. The error lists every cell that cannot be read."""
        values = []
        problems = []
        for row in self.rows:
            try:
                values.append(row.number(column, kind))
            except ModelError as error:
                problems += error.problems
        if problems:
            raise ModelError(problems, self.source)
        return values

    def decimal_mark(self, column: str) -> str:
        """How 1,200 and 1.200 are to be read, judged by the column's other numbers, then by the table's.

        The answer is a `decimal` of `split_quantity`.
        """
        if not self._marks:
            for name in self.columns:
                self._marks[name] = {_proven_mark(row.cells.get(name)) for row in self.rows} - {""}
        marks = self._marks[column] or set().union(*self._marks.values())
        if len(marks) == 1:
            return next(iter(marks))
        return UNKNOWN_MARK if marks or self._comma_is_likely else ""


def _repeated_columns(columns: list[str], known: list[str], line: int) -> list[Problem]:
    """Columns that were not asked for may share a name."""
    repeated = {name for name in columns if columns.count(name) > 1 and (name in known or not known)}
    return [Problem((name,), "heads two columns; rename one", line) for name in sorted(repeated)]


def _overlong_rows(body: Grid, header: GridRow) -> list[Problem]:
    width = len(header.cells)
    cure = "give each column a heading, and put quotes around a cell that holds the separator"
    return [
        Problem((), f"has {len(cells)} cells under a header of {width}; {cure}", line)
        for line, cells in body
        if len(cells) > width
    ]


def _proven_mark(cell: Cell | None) -> str:
    """The decimal mark that a number proves to be in use, if any."""
    match = _NUMERIC_CELL.fullmatch(cell) if isinstance(cell, str) else None
    if not match or reads_either_way(match[1]):
        return ""
    for decimal, thousands in (".,", ",."):
        with_decimals = rf"(\d*|\d{{1,3}}(\{thousands}\d{{3}})+)\{decimal}\d+"  # 6.5 and 1,200.5
        millions = rf"\d{{1,3}}(\{thousands}\d{{3}}){{2,}}"  # 1,200,000
        if re.fullmatch(f"{with_decimals}|{millions}", match[1]):
            return decimal
    return ""


def _plain_unit(text: str) -> str:
    """A unit without its brackets; empty for a dash and the like."""
    is_bracketed = text[:1] + text[-1:] in ("[]", "()")
    unit = (text[1:-1] if is_bracketed else text).strip()
    return "" if unit.casefold() in _NO_VALUE else unit


class _Heading(NamedTuple):
    name: str
    unit: str


def _ways_to_split(text: str) -> list[_Heading]:
    """A heading as a name alone, then each way to take a unit off its end."""
    splits = [_Heading(text, "")]
    if len(text) >= _LONGEST_HEADING:
        return splits
    if marked := _MARKED_UNIT.fullmatch(text):
        unit = marked[2] or marked[3] or marked[5] or ""
        splits.append(_Heading(marked[1] or marked[4], _plain_unit(unit)))
    trailing = _TRAILING_WORD.fullmatch(text)
    if trailing and units.is_unit(trailing[2]):
        splits.append(_Heading(trailing[1].rstrip(","), trailing[2]))
    return splits


def _heading(text: str, known: list[str]) -> _Heading:
    """A column's name and unit. A name that is not known gives up its unit only if that stands in brackets."""
    text = " ".join(text.lstrip("#").split())
    splits = _ways_to_split(text)
    for name, unit in splits:
        if name in known:
            return _Heading(name, unit)
        alike = [column for column in known if squeezed(column) == squeezed(name)]
        if len(alike) == 1:
            return _Heading(alike[0], unit)
    return splits[1] if text.endswith(("]", ")")) and len(splits) > 1 else splits[0]


def _is_comment(cells: list[Cell]) -> bool:
    first = str(cells[0])
    return first.startswith("# ") or (len(cells) == 1 and first.startswith(("#", "```")))


def _is_row_of_units(cells: list[Cell]) -> bool:
    """One unit that is not known must not make it a row of data, or the other units would be lost."""
    texts = [_plain_unit(str(cell)) for cell in cells]
    given = [text for text in texts if text]
    unknown = [text for text in given if not units.is_unit(text)]
    if any(re.match(r"[+\-−]? ?[.,]?\d", text) for text in unknown):  # a number
        return False
    all_bracketed = all(str(cell).startswith(("(", "[")) for cell in cells if cell != "")
    return all_bracketed or len(unknown) < len(given) or not given


class _Likeness(NamedTuple):
    """How much a row looks like the header. As tuples compare, the known columns count first."""

    known_columns: int
    words: int  # 0 for a row that also holds a number


def _find_header(grid: Grid, known: list[str]) -> tuple[_Likeness, int]:
    """The likeness of the first row that looks most like the header, and its index."""

    @cache
    def is_known(cell: str) -> bool:
        return _heading(cell, known).name in known

    def likeness(cells: list[Cell]) -> _Likeness:
        filled = [cell for cell in cells if cell != ""]
        words = [cell for cell in filled if isinstance(cell, str) and not _NUMERIC_CELL.fullmatch(cell)]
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
    names = [_heading(str(cell), known).name for cell in header.cells]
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
    table = Spreadsheet(source, grid, known, comma_is_likely=separator == ";")
    if not table.rows:
        raise ModelError([Problem((), "has no rows below this header; add them", header.line)], source)
    return table
