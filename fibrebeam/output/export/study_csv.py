"""A study's table as CSV."""

from __future__ import annotations

import csv
from collections.abc import Iterable

from fibrebeam.common.files import PathLike, whole_file
from fibrebeam.output.export.cells import cell_text
from fibrebeam.output.study_columns import READING_VALUES
from fibrebeam.output.study_columns import column as column_of
from fibrebeam.studies import Calibration
from fibrebeam.studies.study import Study


def write_study_csv(study: Study, path: PathLike, *, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write `study.table()` as a CSV file, whole or not at all.

    Numbers are in the units that the terminal shows, such as m for spans and kNm, and the headings name them.

    Parameters
    ----------
    study : Sweep, Scatter, Sizing or Calibration
        What a function of `fibrebeam.studies` gave.
    path : str or path
        The file.
    inputs : iterable of str, path or None
        Files that must not be overwritten.

    Raises
    ------
    ModelError
        If the file cannot be written, or is an input.
    """
    rows = _reading_rows(study) if isinstance(study, Calibration) else _rows(study)
    with whole_file(path, inputs) as scratch, open(scratch, "w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(rows)


def _cell(value: object, scale: float = 1) -> str:
    """A truth as a word, a number times its scale, or a text made safe for a spreadsheet."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value * scale:.12g}"
    return "" if value is None else cell_text(value)


def _rows(study: Study) -> list[list[str]]:
    """The headings, which are whole paths with their units, and the table."""
    table = study.table()
    columns = [column_of(study, key)._replace(name=key) for key in table[0]]
    headings = [cell_text(column.label) for column in columns]
    return [headings, *([_cell(row[column.key], column.scale) for column in columns] for row in table)]


def _reading_rows(study: Calibration) -> list[list[str]]:
    """The readings of a calibration. They may be of different quantities, so each row names its unit."""
    rows = [["series", "against", "at", "used", "unit", *READING_VALUES]]
    for reading in study.table():
        quantity = column_of(study, reading["quantity"])
        against_load = reading["against"] == "load"
        rows.append(
            [
                _cell(reading["series"]),
                "load (kN)" if against_load else reading["against"],
                _cell(reading["at"], 1e-3 if against_load else 1),
                _cell(reading["used"]),
                quantity.unit,
                *(_cell(reading[key], quantity.scale) for key in READING_VALUES),
            ]
        )
    return rows
