"""Reading users' tables: CSV as any spreadsheet or person saves it, and xlsx.

    table = read_table("readings.csv", required=["day", "deflection"], optional=["remark"])
    for row in table:
        print(row.line, row.number("day", "time"), row.number("deflection", "length"), row.text("remark"))

A unit may stand in the cell ("6 m") or its number format, in the header ("span [m]", "span/m") or in a row of units
below the header.
"""

from fibrebeam.spreadsheets.reader import read_table
from fibrebeam.spreadsheets.table import Row, Spreadsheet

__all__ = ["Row", "Spreadsheet", "read_table"]
