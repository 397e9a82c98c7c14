"""A table's rows, and the numbers in their cells."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from fibrebeam import units
from fibrebeam.common.cells import Cell, Grid, GridRow
from fibrebeam.common.errors import MOST_PROBLEMS, ModelError, Problem
from fibrebeam.common.notation import split_quantity
from fibrebeam.common.number_formats import Shown
from fibrebeam.spreadsheets import marks
from fibrebeam.spreadsheets.headings import (
    NO_VALUE,
    Heading,
    in_bare_unit,
    is_row_of_units,
    is_unit,
    plain_unit,
    read_header,
)


@dataclass(frozen=True)
class Row:
    """One row of a table, with its line in the file. A column that the table lacks reads as empty."""

    line: int
    cells: dict[str, Cell]
    table: Spreadsheet = field(repr=False, compare=False)

    def text(self, column: str) -> str:
        """The cell as a text; a workbook's number with the 15 digits that it keeps."""
        cell = self.cells.get(column, "")
        return f"{cell:.15g}" if isinstance(cell, float) else str(cell)

    def has(self, column: str) -> bool:
        """Whether the cell holds a value, rather than nothing, a dash or "n/a"."""
        return self.text(column).casefold() not in NO_VALUE

    def number(self, column: str, kind: str = "number") -> float:
        """The cell in the bare unit of its kind ("length", "force", "time", ...). An empty cell is refused.

        A unit in the cell, or in its number format, goes before that of the column.
        """
        if not self.has(column):
            raise self.error(column, "has no value; fill it in, or remove the row")
        cell = self.cells[column]
        try:
            if isinstance(cell, str):
                number, unit = split_quantity(cell, decimal=self.table.decimal_mark(column))
                if unit:
                    return units.converted(number, unit, kind)
            else:
                number = cell.number if isinstance(cell, Shown) else cell
            return in_bare_unit(number, self._outer_unit(column, kind), kind)
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def _outer_unit(self, column: str, kind: str) -> str:
        """The unit of the cell's number format, or else of its column. Raises ValueError for one that is not known."""
        cell = self.cells[column]
        column_unit = self.table.unit(column, kind)
        if not isinstance(cell, Shown):
            return column_unit
        shown_unit = cell.after or cell.before
        if is_unit(shown_unit):
            return shown_unit
        if cell.after and not column_unit:
            raise ValueError(f"its number format shows '{cell.after}', which is no known unit; put one in the header")
        return column_unit

    def is_bare(self, column: str, kind: str) -> bool:
        """Whether a cell that `number` can read has no unit, neither its own nor that of its column."""
        cell = self.cells[column]
        has_own_unit = isinstance(cell, str) and split_quantity(cell, decimal=self.table.decimal_mark(column))[1]
        return not (has_own_unit or self._outer_unit(column, kind))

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
    separator : str
        That of a CSV file, which hints at its decimal mark; empty for a workbook.

    Attributes
    ----------
    columns : list of str
        The names in the header, without their units.
    rows : list of Row
        In the order of the file.
    """

    def __init__(self, source: str, grid: Grid, known: list[str], separator: str) -> None:
        header = grid[0]
        headings = read_header(header.cells, known)
        names = [heading.name for heading in headings]
        body = [row for row in grid[1:] if row.cells != header.cells and not _is_comment(row.cells)]
        if body and is_row_of_units(body[0].cells):
            for index, cell in enumerate(body.pop(0).cells[: len(headings)]):
                if unit := plain_unit(str(cell)):
                    headings[index] = Heading(names[index], unit)

        self.source = source
        self.columns = [name for name in names if name]
        problems = [*_repeated_columns(self.columns, known, header.line), *_overlong_rows(body, header)]
        if separator == "," and not problems:
            problems += marks.cut_numbers(body, headings, known, source)
        if problems:
            raise ModelError(problems[:MOST_PROBLEMS], source)
        self.rows = [
            Row(line=line, cells={name: cell for name, cell in zip(names, cells, strict=False) if name}, table=self)
            for line, cells in body
        ]
        self._headings = {heading.name: heading for heading in headings}
        self._separator = separator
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

    def unit(self, column: str, kind: str) -> str:
        """The unit in the header or the row below it. In a name like "w (left)", only what fits the kind is one."""
        heading = self._headings[column]
        if heading.in_name and heading.unit:
            try:
                in_bare_unit(1.0, heading.unit, kind)
            except ValueError:
                return ""
        return heading.unit

    def decimal_mark(self, column: str) -> str:
        """How 1,200 and 1.200 are to be read in a column, as a `decimal` of `split_quantity`."""
        if not self._marks:
            for name in self.columns:
                self._marks[name] = {marks.proven_mark(row.cells.get(name)) for row in self.rows} - {""}
        return marks.decimal_mark(self._marks[column], set().union(*self._marks.values()), self._separator)


def _repeated_columns(columns: list[str], known: list[str], line: int) -> list[Problem]:
    """Columns that were not asked for may share a name."""
    repeated = {name for name in columns if columns.count(name) > 1 and (name in known or not known)}
    return [Problem((name,), "heads two columns; rename one", line) for name in sorted(repeated)]


def _overlong_rows(body: Grid, header: GridRow) -> list[Problem]:
    width = len(header.cells)
    cure = "give each column a heading, and put quotes around a cell that holds the separator, as a decimal comma may"
    return [
        Problem((), f"has {len(cells)} cells under a header of {width}; {cure}", line)
        for line, cells in body
        if len(cells) > width
    ]


def _is_comment(cells: list[Cell]) -> bool:
    first = str(cells[0])
    return first.startswith("# ") or (len(cells) == 1 and first.startswith(("#", "```")))
