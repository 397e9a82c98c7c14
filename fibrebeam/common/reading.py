"""Turning what a user typed into checked values, with faults told in an engineer's words."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator, ValidationError, WithJsonSchema

from fibrebeam.common.errors import LONGEST_NAME, MOST_PROBLEMS, ModelError, Place, Problem, suggest

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

DEEPEST = 20  # levels of tables and lists
_LONGEST_QUOTE = 40  # characters of a refused value that a message repeats

# By pydantic's type of error. The fields are those of the error's context, and the input.
_MESSAGES = {
    "missing": "this key is missing; add it",
    "greater_than": "must be greater than {gt:g}, but is {input}",
    "greater_than_equal": "must be at least {ge:g}, but is {input}",
    "less_than": "must be less than {lt:g}, but is {input}",
    "less_than_equal": "must be at most {le:g}, but is {input}",
    "too_short": "needs at least {min_length} entries, but has {actual_length}",
    "too_long": "has more than the limit of {max_length} entries; give fewer",
    "string_too_short": "must not be empty",
    "string_too_long": "is longer than the limit of {max_length} characters",
    "string_type": "must be a text in quotes",
    "tuple_type": "must be a list in square brackets",
    "list_type": "must be a list in square brackets",
    "dict_type": "must be a table, like {{ key = value }}",
    "model_type": "must be a table, like {{ key = value }}",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
    "float_type": "must be a number",
    "string_unicode": "holds a sign that is no letter of any script; remove it",
    "int_parsing_size": "must be a whole number of sensible size",
    "int_from_float": "must be a whole number",
}


def _translated(details: ErrorDetails) -> list[Problem]:
    """One of pydantic's errors in our words. A validator's ModelError may hold several problems."""
    place = tuple(details["loc"])
    context = details.get("ctx", {})
    cause = context.get("error")
    if place[-1:] == ("[key]",):
        return [Problem(place[:-2], "each name must have 1 to 200 characters")]
    if details["type"] == "missing" and place and isinstance(place[-1], int):
        return [Problem(place[:-1], f"has too few entries, with {len(details['input'])}; complete the list")]
    if isinstance(cause, ModelError):
        return cause.inside(*place)
    if cause is not None:
        return [Problem(place, str(cause))]
    if details["type"] in _MESSAGES:
        quoted = str(details["input"])[:_LONGEST_QUOTE]
        return [Problem(place, _MESSAGES[details["type"]].format(**context, input=quoted))]
    return [Problem(place, details["msg"])]


def problems_of(error: ValidationError) -> list[Problem]:
    """Pydantic's findings as problems."""
    problems = [problem for details in error.errors(include_url=False) for problem in _translated(details)]
    # Pydantic counts only the valid entries of a list, so one bad entry would also make its list "too short".
    enclosing = {problem.place[:depth] for problem in problems for depth in range(len(problem.place))}
    return [
        problem
        for problem in problems
        if not (problem.place in enclosing and problem.message.startswith("needs at least"))
    ]


def unknown_keys(typed: Mapping[Any, Any], known: Iterable[str]) -> list[Problem]:
    """A problem for each key of a table that is not known, with the nearest spelling as its cure."""
    known = list(known)
    unknown = [key for key in typed if key not in known][:MOST_PROBLEMS]
    return [Problem((str(key)[:LONGEST_NAME],), f"unknown key; {suggest(key, known)}") for key in unknown]


def without_echoes(problems: list[Problem]) -> list[Problem]:
    """The problems with nothing said twice: a key that is misspelt is not also called missing."""
    misspelt = set()
    for problem in problems:
        if suggestion := re.fullmatch(r"unknown key; did you mean '(.*)'\?", problem.message):
            misspelt.add((*problem.place[:-1], suggestion[1]))
    return [
        problem
        for problem in dict.fromkeys(problems)
        if not (problem.place in misspelt and problem.message.startswith("this key is missing"))
    ]


def plain(typed: Any, place: Place = ()) -> Any:
    """Tables and lists of Python's own types, in place of numpy's, with one spelling for each accented letter.

    `place` is where `typed` stands in the model. Raises ModelError for nesting deeper than `DEEPEST`, and for two keys
    that differ only in the spelling of an accent.
    """
    kind = type(typed)
    if kind is float or kind is int or kind is bool:
        return typed
    if isinstance(typed, str):
        if typed.isascii() or place[-1:] == ("file",):  # the name of a file must stay as it is on the disk
            return str(typed)
        return unicodedata.normalize("NFC", typed)
    if len(place) > DEEPEST:
        raise ModelError.at(place[:3], f"is nested deeper than the limit of {DEEPEST} levels; check the brackets")
    if isinstance(typed, Mapping):
        table = {plain(str(key)): plain(value, (*place, str(key))) for key, value in typed.items()}
        if len(table) < len(typed):
            raise ModelError.at(place, "has the same name twice, in two spellings of an accent; rename one")
        return table
    if isinstance(typed, list | tuple | range | Iterator):
        return [plain(value, (*place, index)) for index, value in enumerate(typed)]
    if isinstance(typed, os.PathLike):
        return os.fspath(typed)
    if hasattr(typed, "__array__") and hasattr(typed, "tolist"):  # numpy, pandas and the like
        return plain(typed.tolist(), place)
    return typed


def choice(word: object, known: Iterable[str], what: str) -> str:
    """The known name that a word stands for, whatever its letter case and blanks.

    Raises ValueError if there is none; its message calls the word a `what`, such as "kind of bar".
    """
    known = list(known)
    for name in known:
        if isinstance(word, str) and squeezed(name) == squeezed(word):
            return name
    raise ValueError(f"'{str(word)[:_LONGEST_QUOTE]}' is not a known {what}; {suggest(word, known)}")


def one_of(what: str, *known: str) -> BeforeValidator:
    """The annotation of a text that must be one of a few words, as `choice` reads them."""
    offered = Annotated[str, WithJsonSchema(words_schema(known))]
    return BeforeValidator(lambda word: choice(word, known, what), json_schema_input_type=offered)


def _in_any_case(character: str) -> str:
    """The pattern of one character of a squeezed name."""
    if character.isalpha():
        return f"[{character}{character.upper()}]"
    return character if character.isdigit() else f"[{character}]"


def words_schema(known: Iterable[str]) -> dict[str, Any]:
    """JSON Schema that offers the words, and admits them in any letter case, as `choice` does."""
    known = list(known)
    spellings = "|".join("[ _-]*".join(map(_in_any_case, squeezed(name))) for name in known)
    return {"type": "string", "anyOf": [{"enum": known}, {"pattern": f"^ *({spellings}) *$"}]}


def squeezed(name: str) -> str:
    """A name without letter case, blanks, hyphens and underscores."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name)
    return "".join(character for character in name.casefold() if character not in " -_\u00a0\u2010\u2011\u2013")
