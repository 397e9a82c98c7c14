"""The names and units of a table's columns, from its header and from a row of units."""

from __future__ import annotations

import re
from typing import NamedTuple

from fibrebeam import units
from fibrebeam.common.cells import Cell
from fibrebeam.common.notation import plain_signs, split_quantity
from fibrebeam.common.reading import squeezed

NO_VALUE = {"", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_LONGEST_HEADING = 200  # characters, from which no unit is looked for
_MARKED_UNIT = re.compile(r"(.+?)(?: in|,| ?/)? ?(?:\[(.*)\]|\((.*)\))|(.+?) (?:in|/) (.+)")  # w [mm], w (mm), w in mm
_AFTER_SLASH = re.compile(r"(.+?) ?/ ?(.+)")  # w/mm
_TRAILING_WORD = re.compile(r"(.+)[ _,]([^ _,]+)")  # w mm, w_mm, w,mm
# A power of ten in a unit: 1/100 mm, 0.01 mm, 10^-6, x 1e-6, 1000 N, mm/100 and mm x 10^-2. "x 10^6" is none, as
# it is used both for millions and for millionths.
_SHARE = r"1/10+|0?[.,]0*1|(?:10 ?\^ ?|1[eE])-\d\d?"
_MULTIPLE = r"10+|(?:10 ?\^ ?|1[eE])\+?\d\d?"
_FACTOR_FIRST = re.compile(rf"(?:[x*] ?(?={_SHARE}))?({_SHARE}|(?:{_MULTIPLE})(?= ?[^\d ]))(?![\d.,^])[ *]*(.*)")
_FACTOR_LAST = re.compile(rf"(.+?) ?(?:/ ?(10+)|(?: x|\*) ?({_SHARE}))")


class Heading(NamedTuple):
    """A column's name and unit. A unit `in_name` is part of a name that was asked for, and may be no unit at all."""

    name: str
    unit: str = ""
    in_name: bool = False


def split_factor(unit: str) -> tuple[float, str]:
    """A column's unit as a power of ten and the rest: a dial gauge's "1/100 mm" is 0.01 and "mm"."""
    text = plain_signs(unit)
    if first := _FACTOR_FIRST.fullmatch(text):
        factor, _ = split_quantity(first[1])
        return factor, first[2]
    if last := _FACTOR_LAST.fullmatch(text):
        factor, _ = split_quantity(last[3] or f"1/{last[2]}")
        return factor, last[1]
    return 1.0, unit


def is_unit(text: str) -> bool:
    """Whether a text reads as a unit, with or without a power of ten."""
    return len(text) < _LONGEST_HEADING and units.is_unit(split_factor(text)[1])


def in_bare_unit(number: float, unit: str, kind: str) -> float:
    """A number under a column's unit, in the bare unit of its kind. Raises ValueError."""
    if kind != "moment":  # "load (in kN)", unlike "moment (in kip)"
        unit = re.sub(r"^in (?=\w)(?!x )", "", unit)
    factor, rest = split_factor(unit)
    if factor != 1 and not rest and kind != "number":
        raise ValueError(f"'{unit}' is a factor with no unit; add the unit, like [1/100 mm]")
    return units.converted(factor * number, rest, kind)


def plain_unit(text: str) -> str:
    """A unit without its brackets; empty for a dash and the like."""
    is_bracketed = text[:1] + text[-1:] in ("[]", "()")
    unit = (text[1:-1] if is_bracketed else text).strip()
    return "" if unit.casefold() in NO_VALUE or unit == "1" else unit


def _ways_to_split(text: str) -> list[Heading]:
    """Each way to take a unit off the end of a heading."""
    splits: list[Heading] = []
    if len(text) >= _LONGEST_HEADING:
        return splits
    if marked := _MARKED_UNIT.fullmatch(text):
        unit = marked[2] or marked[3] or marked[5] or ""
        if marked[1] or " " not in unit or is_unit(unit):  # not "deflection in the middle"
            splits.append(Heading(marked[1] or marked[4], plain_unit(unit)))
    for pattern in (_AFTER_SLASH, _TRAILING_WORD):
        unmarked = pattern.fullmatch(text)
        if unmarked and is_unit(unmarked[2]):
            splits.append(Heading(unmarked[1].rstrip(","), unmarked[2]))
    return splits


def _known_as(name: str, known: list[str]) -> str | None:
    """The column that was asked for by this name, or else by the only one like it."""
    alike = [name] if name in known else [column for column in known if squeezed(column) == squeezed(name)]
    return alike[0] if len(alike) == 1 else None


def read_heading(cell: Cell, known: list[str]) -> Heading:
    """A column's name and unit. A name that is not known gives up its unit only if that stands in brackets."""
    text = str(cell).lstrip("# ")
    splits = _ways_to_split(text)
    if whole_name := _known_as(text, known):
        # One letter after a blank or an underscore is rather an index, as in w_m for midspan.
        offered = (unit for _, unit, _ in splits if len(unit) > 1 or not text.endswith((f" {unit}", f"_{unit}")))
        return Heading(whole_name, next(offered, ""), in_name=True)
    for split in splits:
        if name := _known_as(split.name, known):
            return split._replace(name=name)
    return splits[0] if text.endswith(("]", ")")) and splits else Heading(text)


def read_header(cells: list[Cell], known: list[str]) -> list[Heading]:
    """The heading of each column. Beside "span", the column "span/d" is a ratio, and not the span in days."""
    headings = [read_heading(cell, known) for cell in cells]
    could_be_ratio = [str(cell).endswith(f"/{heading.unit}") for cell, heading in zip(cells, headings, strict=True)]
    names = {heading.name for heading, is_doubtful in zip(headings, could_be_ratio, strict=True) if not is_doubtful}
    return [
        Heading(str(cell)) if is_doubtful and heading.name in names else heading
        for cell, heading, is_doubtful in zip(cells, headings, could_be_ratio, strict=True)
    ]


def is_row_of_units(cells: list[Cell]) -> bool:
    """One unit that is not known must not make it a row of data, or the other units would be lost."""
    given = [cell for cell in map(str, cells) if plain_unit(cell)]
    unknown = [cell for cell in given if not _is_unit_in_row(cell)]
    if any(re.match(r"[+\-−]? ?[.,]?\d", plain_unit(cell)) for cell in unknown):  # a number
        return False
    all_bracketed = all(cell.startswith(("(", "[")) for cell in given)
    return all_bracketed or len(unknown) < len(given)


def _is_unit_in_row(cell: str) -> bool:
    """Without brackets, "0.01 mm" is a reading."""
    may_have_factor = cell.startswith(("(", "[", "1/1", "10^", "10⁻")) or cell[0].isalpha()
    return is_unit(plain_unit(cell)) if may_have_factor else units.is_unit(cell)
