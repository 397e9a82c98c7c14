"""The values that a variable runs through: a list, or a text like "200:300:20" or "5 m, 6 m, 7.5 m"."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from fibrebeam.common.errors import ModelError
from fibrebeam.studies.paths import Value, Variable

MOST_RUNS = 1_000_000
SWEEP_STEPS = 8  # at least, in a range that names no step
_ROUNDING = 1e-9  # so that a quotient just beside a whole number counts as that number
_WHOLE_NUMBER_KEYS = ("count", "cores", "refine")
_BARE_NUMBER = r"[-+\d.,]+(e[-+]?\d+)?"
_DECIMAL_COMMA = r"\d,0\d|(?<![\d.,])0,\d+ *$"  # as in "1,05" and "0,5"
Values = str | float | Iterable[Value]


def _refuse_mixed_units(variable: Variable, texts: list[str], cure: str) -> None:
    """In "5, 6, 7 m" the first two would be millimetres, and "5,5 m" may be one value or two."""
    if variable.kind in ("word", "number", "percentage", None):
        return
    is_bare = [bool(re.fullmatch(_BARE_NUMBER, text, re.IGNORECASE)) for text in texts]
    if any(is_bare) and not all(is_bare):
        raise ModelError(f"{variable.path}: some values have a unit and some have none; {cure}")


def _round_step(width: float, count: int) -> float:
    """The largest step of 1, 2 or 5 times a power of ten that gives at least so many steps."""
    longest = width / count
    power = 10 ** math.floor(math.log10(longest) + _ROUNDING)
    return max(power * digit for digit in (1, 2, 5) if power * digit <= longest * (1 + _ROUNDING))


def _read_range(variable: Variable, text: str, least_steps: int) -> list[Value]:
    """The values of "first:last" or "first:last:step". The last step may be shorter."""
    terms = [term.strip() for term in text.split(":")]
    if len(terms) > 3:
        raise ModelError(f"{variable.path}: '{text}' is no range; write first:last:step, like 200:300:20")
    _refuse_mixed_units(variable, [term for term in terms if term != "0"], "give each its unit, like '5 m:8 m:0.5 m'")
    numbers = [variable.read(term, difference=index == 2) for index, term in enumerate(terms)]
    if any(isinstance(number, str) for number in numbers):
        raise ModelError(f"{variable.path}: a range needs numbers; list names with commas between them")
    first, last, *typed_step = map(float, numbers)
    if first == last:
        return [first]
    width = abs(last - first)
    if typed_step:
        step = abs(typed_step[0])
    else:
        shortest = 1.0 if variable.places[0][-1] in _WHOLE_NUMBER_KEYS else 0.0
        step = max(_round_step(width, least_steps), shortest)
    if step * MOST_RUNS < width:
        raise ModelError(f"{variable.path}: the step gives more than {MOST_RUNS} values; take a longer one")
    count = math.ceil(width / step - _ROUNDING)
    signed_step = math.copysign(step, last - first)
    before_last = [float(f"{first + signed_step * index:.12g}") for index in range(count)]  # 0.3, not 0.300...04
    return [*before_last, last]


def _split_list(variable: Variable, text: str) -> list[str]:
    """The items between semicolons or, if there is none, between commas."""
    separator = ";" if ";" in text else ","
    if variable.kind != "word" and separator == "," and re.search(_DECIMAL_COMMA, text):
        raise ModelError(f"{variable.path}: the comma in '{text}' is ambiguous; put semicolons between values")
    items = [item.strip() for item in text.split(separator) if item.strip()]
    _refuse_mixed_units(variable, items, "give each its unit, with semicolons between values like '5,5 m; 6 m'")
    return items


def read_values(variable: Variable, typed: Values, least_steps: int = SWEEP_STEPS) -> list[Value]:
    """A variable's values in bare units, each once.

    A range holds both its ends. One with no step gets a round one, that gives at least `least_steps` steps.
    """
    if isinstance(typed, str):
        if ":" in typed:
            return _read_range(variable, typed, least_steps)
        typed = _split_list(variable, typed)
    items = typed if isinstance(typed, Iterable) else [typed]
    values = [variable.read(item) for item in items]
    if not values:
        raise ModelError(f"{variable.path}: no values are given; list some, or give a range like 200:300:20")
    return list(dict.fromkeys(values))


def read_grid(variables: Sequence[Variable], typed: Mapping[str, Values]) -> list[list[Value]]:
    """The values of each variable, of which a study takes every combination."""
    axes = [read_values(variable, typed[variable.path]) for variable in variables]
    count = math.prod(map(len, axes))
    if count > MOST_RUNS:
        raise ModelError(f"the grid has {count} points, and the limit is {MOST_RUNS}; take fewer values")
    return axes


def words_in(axes: Iterable[Iterable[Value]]) -> list[str]:
    """The values that are names, such as those of classes or of laws."""
    return [value for axis in axes for value in axis if isinstance(value, str)]
