"""The unit that a workbook's number format shows beside a number, as `0.0 "kN"` does."""

from __future__ import annotations

import operator
import re
from typing import NamedTuple

# A text in quotes, an escaped sign, padding, a code in brackets, the digits, or any other sign.
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[0#?][0#?.,/]*(?:[eE][+-][0#]+)?|.', re.IGNORECASE)
_DIGITS = re.compile(r"General|[0#?].*", re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+\.?\d*)\]")
_HOLDS = {"<": operator.lt, ">": operator.gt, "=": operator.eq, "<=": operator.le, ">=": operator.ge, "<>": operator.ne}
_AROUND_UNIT = " \u00a0\u202f()[]+-=~@.,:"


class Shown(NamedTuple):
    """A workbook's number as its cell shows it, with the texts `before` and `after` it. One of them may be its unit."""

    number: float
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.number:.15g}"


def as_shown(value: float, number_format: str) -> float | Shown:
    """A stored number with any text of its format.

    A sheet stores 55 % as 0.55. Each comma after the digits shows thousands, so 4000 is 4.0 kN by `0.0, "kN"`.
    """
    tokens = _section(value, number_format)
    digits = [index for index, token in enumerate(tokens) if _DIGITS.fullmatch(token)]
    if not digits:
        return value
    before = _literal(tokens[: digits[0]])
    after = _literal(tokens[digits[-1] + 1 :])
    if not (before or after):
        return value
    last_digits = tokens[digits[-1]]
    thousands = len(last_digits) - len(last_digits.rstrip(","))
    return Shown(value * 100 ** tokens.count("%") / 1000**thousands, before, after)


def _section(value: float, number_format: str) -> list[str]:
    """The tokens that apply to a value: those of the first section whose condition holds, or that has none.

    Without conditions, the later sections are for negative numbers and zero, which have the unit of the first.
    """
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    for tokens in sections:
        conditions = filter(None, map(_CONDITION.fullmatch, tokens))
        if all(_HOLDS[condition[1]](value, float(condition[2])) for condition in conditions):
            return tokens
    return []


def _literal(tokens: list[str]) -> str:
    """What some tokens print, without blanks and brackets around it."""
    text = "".join(map(_printed, tokens)).strip(_AROUND_UNIT)
    return text + ")" * (text.count("(") - text.count(")"))


def _printed(token: str) -> str:
    if len(token) == 1:
        return token
    if token.startswith("[$"):  # a currency and its locale
        return token[2:-1].partition("-")[0]
    return {'"': token[1:-1], "\\": token[1:]}.get(token[0], "")
