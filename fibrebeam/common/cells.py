"""The cells of a CSV text or an xlsx workbook, row by row, before anything is known about their meaning."""

from __future__ import annotations

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from fibrebeam.common.errors import ModelError, Problem
from fibrebeam.common.number_formats import Shown, as_shown
from fibrebeam.common.wording import tidied

LARGEST_TABLE = 20_000_000  # bytes
LARGEST_UNPACKED = 10 * LARGEST_TABLE  # bytes of a workbook, which is a zip file
MOST_CELLS = 2_000_000

Cell = str | float | Shown


class GridRow(NamedTuple):
    """A row that is not empty: its line in the file or sheet, from 1, and its cells up to the last that is filled."""

    line: int
    cells: list[Cell]


Grid = list[GridRow]


def grid_of(rows: Iterable[tuple[int, Iterable[Cell]]], source: str) -> Grid:
    """The numbered rows that are not empty, with their texts tidied. Raises ModelError beyond `MOST_CELLS`."""
    grid = []
    cell_count = 0
    for line, row in rows:
        cells = [tidied(cell) if isinstance(cell, str) else cell for cell in row]
        cell_count += len(cells) + 1  # so that empty rows count too
        if cell_count > MOST_CELLS:
            raise ModelError(f"has more than the limit of {MOST_CELLS} cells; keep only what is needed", source)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            grid.append(GridRow(line, cells))
    return grid


def csv_grid(text: str, separator: str, source: str) -> Grid:
    """The cells of a CSV text, all as texts. Raises ModelError, which names the file `source` and the line."""
    return grid_of(_csv_rows(text, separator, source), source)


def _csv_rows(text: str, separator: str, source: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the line on which it starts; a cell in quotes may span lines."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    has_unpaired_quote = text.count('"') % 2 == 1
    line = 1
    try:
        for cells in reader:
            if any("\n" in cell and (has_unpaired_quote or _holds_rows(cell, separator)) for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        problem = Problem((), f"cannot be read as CSV ({error}); mend this line", line)
        raise ModelError([problem], source) from None


def _holds_rows(cell: str, separator: str) -> bool:
    """Whether a cell looks like rows that two stray quotation marks have swallowed."""
    return separator != " " and cell.count(separator) > cell.count("\n") > 1


def workbook_grids(data: bytes, source: str) -> list[Grid]:
    """The cells of each visible sheet of an xlsx file. Raises ModelError, which names the file `source`."""
    import openpyxl

    try:
        unpacked_size = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked_size > LARGEST_UNPACKED:
            raise ModelError("unpacks to more than a table can be; keep only the sheet that is needed", source)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            value_book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formula_book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=False)
            return [
                grid_of(enumerate(_sheet_rows(values, formulas), 1), source)
                for values, formulas in zip(value_book.worksheets, formula_book.worksheets, strict=True)
                if values.sheet_state == "visible"
            ]
    except ModelError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise ModelError(f"cannot be read as a workbook ({error}); save it again as xlsx or CSV", source) from None


def _sheet_rows(values: Any, formulas: Any) -> Iterator[list[Cell]]:
    """The rows of a sheet that is opened twice: with its stored values, and with its formulas as typed."""
    values.reset_dimensions()  # some programs record a wrong extent
    formulas.reset_dimensions()
    for cells, typed_cells in zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=False):
        yield [_sheet_cell(cell, typed) for cell, typed in zip(cells, typed_cells, strict=False)]


def _sheet_cell(cell: Any, typed: object) -> Cell:
    """A number with any unit that its format shows, or a text."""
    value = cell.value
    if value is None:
        is_empty = typed is None or cell.data_type == "str"  # "str": a formula that gave an empty text
        return "" if is_empty else "(a formula that was never calculated)"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return as_shown(float(value), cell.number_format or "")
    if isinstance(value, datetime.timedelta):  # hours beyond 24, as the format [h]:mm shows them
        return Shown(value / datetime.timedelta(days=1), "", "days")
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.datetime) else str(value)
