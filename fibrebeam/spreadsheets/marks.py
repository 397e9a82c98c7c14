"""What the commas and points in a table's numbers mean."""

from __future__ import annotations

import itertools
import re

from fibrebeam.common.cells import Cell, Grid, GridRow
from fibrebeam.common.errors import ModelError, Problem, warn
from fibrebeam.common.notation import LIKELY_COMMA, UNKNOWN_MARK, reads_either_way, split_quantity
from fibrebeam.spreadsheets.headings import Heading, is_unit

NUMERIC_CELL = re.compile(r"[+\-−]? ?([\d.,]+)(?:[eE][+-]?\d+)?(?: ?[^\d.,]*\d?)")  # digits, then any unit
_WHOLE_NUMBER = re.compile(r"[+\-−]?\d+")
_DECIMALS = re.compile(r"\d+(?:[eE][+-]?\d+)?(?: ?[^\W\d]{1,3})?")  # and any short unit
_LEADING_ZERO = re.compile(r"0\d")
_REMARKS = re.compile(r"remar[kq]|\bnot(e|a|iz)|comment|kommentar|merkung|observa|caution|descri|hinweis", re.I)


def proven_mark(cell: Cell | None) -> str:
    """The decimal mark that a number proves to be in use, if any."""
    match = NUMERIC_CELL.fullmatch(cell) if isinstance(cell, str) else None
    if not match or reads_either_way(match[1]):
        return ""
    for decimal, thousands in (".,", ",."):
        with_decimals = rf"(\d*|\d{{1,3}}(\{thousands}\d{{3}})+)\{decimal}\d+"  # 6.5 and 1,200.5
        millions = rf"\d{{1,3}}(\{thousands}\d{{3}}){{2,}}"  # 1,200,000
        if re.fullmatch(f"{with_decimals}|{millions}", match[1]):
            return decimal
    return ""


def decimal_mark(in_column: set[str], in_table: set[str], separator: str) -> str:
    """How a column's 1,200 and 1.200 are read, as a `decimal` of `split_quantity`.

    That follows from the marks that numbers prove `in_column`, then from those `in_table`, and then from the
    separator: spreadsheets write semicolons where the comma is the decimal mark.
    """
    marks = in_column or in_table
    if len(marks) > 1:
        return UNKNOWN_MARK
    if not marks:
        return LIKELY_COMMA if separator == ";" else ""
    if marks == {"."} and separator != "," and (separator == ";" or not in_column):
        return ""  # a label like 2.1, or one number typed in later, is too little to turn 7,050 into thousands
    return next(iter(marks))


def cut_numbers(body: Grid, headings: list[Heading], known: list[str], source: str) -> list[Problem]:
    """The rows in which a decimal comma seems to have cut a number in two, as 28,7,05 under day,deflection,remark.

    The cells after the cut move to the right, so a number lands where it does not belong: among remarks, in a column
    that has no number otherwise, or with a leading 0 that its column has nowhere else. If every row has such a number
    and none a decimal point, it may as well be a reading of something else, and gets only a warning.
    """
    last_read = max((index for index, heading in enumerate(headings) if heading.name in known), default=-1)
    cuts = {row.line: _possible_cuts(row.cells[: last_read + 2]) for row in body}
    could_be_cut = {row.line for row in body if cuts[row.line] and not any(map(proven_mark, row.cells))}
    problems: dict[int, Problem] = {}
    for index, heading in enumerate(headings):
        is_remark = _REMARKS.search(heading.name) is not None
        if not is_remark and (heading.name in known or not could_be_cut):
            continue
        with_number = [row for row in body if index < len(row.cells) and _is_number(str(row.cells[index]))]
        suspects = [row for row in with_number if min(cuts[row.line], default=index) < index]
        sound = [row for row in with_number if row.line not in could_be_cut or cuts[row.line][0] >= index]
        holds_numbers = bool(heading.unit or sound)
        is_misplaced = is_remark or (not holds_numbers and len(suspects) < len(body))
        pads_with_zeros = any(_LEADING_ZERO.match(str(row.cells[index])) for row in sound)
        for row in suspects:
            cut = max(cut for cut in cuts[row.line] if cut < index)
            problem = _cut_problem(row, cut, headings[cut].name, heading.name)
            has_odd_zero = cut + 1 == index and _LEADING_ZERO.match(str(row.cells[index])) and not pads_with_zeros
            if is_misplaced or has_odd_zero:
                problems.setdefault(row.line, problem)
            elif row is suspects[-1] and not holds_numbers and not problems:
                warn(str(ModelError([problem], source)))
    return [problems[line] for line in sorted(problems)]


def _is_number(cell: str) -> bool:
    try:
        return is_unit(split_quantity(cell, decimal=".")[1])
    except ValueError:
        return False


def _possible_cuts(cells: list[Cell]) -> list[int]:
    """The index of each whole number that digits follow."""
    pairs = enumerate(itertools.pairwise(map(str, cells)))
    return [index for index, (left, right) in pairs if _WHOLE_NUMBER.fullmatch(left) and _DECIMALS.fullmatch(right)]


def _cut_problem(row: GridRow, cut: int, column: str, spare_column: str) -> Problem:
    whole, decimals = row.cells[cut : cut + 2]
    return Problem(
        (column,),
        f"'{whole},{decimals}' may be one number that its comma has cut in two, as a number has landed under "
        f"'{spare_column}'; write {whole}.{decimals}, or {whole}.0 if they are two",
        row.line,
    )
