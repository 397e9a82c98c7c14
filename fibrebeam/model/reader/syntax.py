"""Reading TOML, with its faults told in plain words, and as many of them as can be found."""

from __future__ import annotations

import json
import re
import tomllib
from typing import Any, NamedTuple

from fibrebeam.common.errors import ModelError, Problem
from fibrebeam.common.reading import DEEPEST

MOST_FAULTS = 20
LONG_TEXT = 50_000  # characters: each fault costs one more reading, so fewer are sought in a longer text
LONGEST_LINE = 2000  # characters that are searched for a mistake
LONGEST_KEY = 200  # characters that are shown
_TOO_DEEP = f"is nested deeper than the limit of {DEEPEST} levels; check the brackets"
_LONG_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){100}""")  # takes the reader minutes
_TEXT_OR_COMMENT = re.compile(r""""(?:[^"\\]|\\.)*+"|'[^']*+'|#.*""")
_PAIR = re.compile(r"""\s*([\w-]+|"[^"]*")\s*[=:](.*)""")

# What a faulty line may show outside its quotes, and the cure.
_MISTAKES = (
    (r"^\s*```", "is the fence of a code block, and no part of the model; remove it"),
    (r"[“”„‘’]", 'has typographic quotes; type plain ones, like "text"'),
    (r"[\u00a0\u2009\u202f\u200b\ufeff]", "has an invisible sign, such as a no-break space; type the blanks again"),
    (r"[−–]", "has a typographic minus; type a plain -"),
    (r"""["']""", "has a quotation mark that is not closed; close it, and write inches as in"),
    (r"^\s*(//|;|%|!)", "a comment starts with #"),
    (r"(^|[{,])\s*[\w-]+\s*:", "has a colon after a key; write key = value"),
    (
        r"(^|[{,])\s*([\w-]*[^\W\x00-\x7f][\w-]*|\w+( \w+)+)\s*=",
        'a name with blanks or accents needs quotes: "Träger 1"',
    ),
    (r"=\s*$", "has no value; give one, or remove the line"),
    (r"\b(True|False|TRUE|FALSE)\b", "true and false are written in small letters"),
    (r"=\s*[+-]?\d+,\d", 'has a decimal comma; write a point, like 6.5, or quotes, like "6,5 m"'),
    (r"(?<![\w.])(\.\d|0\d)|\d\.(?!\d)", "a number is written like 0.5, 5.0 or 5"),
    (r"[=\[,]\s*[+-]?[\d.]+\s*[*/+^]\s*[\d(]", "has arithmetic; type its result"),
    (r"[=\[,]\s*[+-]?[\d.]++(?![eE][+-]?\d)\s*([^\W\d_]|[%‰°])", 'a number with a unit needs quotes, like "6 m"'),
    (r"(=|=\s*\[|,)\s*(?!true|false|inf|nan)[^\W\d][^=,]*(,|[\]}]|$)", 'a text needs quotes, like "slab"'),
    (r"\{[^}]*$", "a table in braces must close on the same line; join the lines, or add the }"),
    (r",\s*\}", "has a comma before the closing brace; remove it"),
)
# What Python's reader says, in our words.
_PARSER_MESSAGES = (
    ("Cannot overwrite|Duplicate", "this key is given twice; keep one, or start a new entry with its [[heading]]"),
    ("Cannot (declare|mutate|redefine)", "this table is given twice; entries of a list are headed like [[parts]]"),
    (r"Unescaped|Invalid hex|Escaped char", "has a backslash in double quotes; write / or use 'single quotes'"),
)


class Parsed(NamedTuple):
    """A TOML text as far as it could be read.

    Attributes
    ----------
    typed : dict
        Its keys.
    text : str
        Valid TOML with the same lines: each faulty one is replaced by the nearest thing that can be read.
    problems : list of Problem
        One for each faulty line.
    """

    typed: dict[str, Any]
    text: str
    problems: list[Problem]


def parse(text: str) -> Parsed:
    """Read a text, mending one faulty line at a time. Raises ModelError where a fault leaves the rest in doubt."""
    if _LONG_KEY.search(text):
        raise ModelError(_TOO_DEEP)
    problems: list[Problem] = []
    while True:
        try:
            return Parsed(typed=tomllib.loads(text), text=text, problems=problems)
        except tomllib.TOMLDecodeError as error:
            complaint = str(error)
        except RecursionError:
            raise ModelError(_TOO_DEEP) from None
        except ValueError:
            raise ModelError("holds a number with thousands of digits; correct it") from None
        lines = text.rstrip("\n").split("\n")
        number = _line_number(complaint, len(lines))
        if any(problem.line == number for problem in problems):  # the stand-in did not help
            raise ModelError(problems)
        line = lines[number - 1]
        pair = _PAIR.fullmatch(line)
        place = (pair[1].strip('"')[:LONGEST_KEY],) if pair else ()
        problems.append(Problem(place, _explained(line, complaint), number))
        stand_in = _stand_in(line, complaint)
        cost_of_a_fault = max(len(text) / LONG_TEXT, 1)
        if stand_in is None or len(problems) * cost_of_a_fault >= MOST_FAULTS:
            raise ModelError(problems)
        lines[number - 1] = stand_in
        text = "\n".join(lines)


def _line_number(complaint: str, count: int) -> int:
    """The line, from 1, that Python's reader complains of; else the last."""
    position = re.search(r"at line (\d+), column \d+\)$", complaint)
    return min(int(position[1]), count) if position else count


def _explained(line: str, complaint: str) -> str:
    """The cause and the cure of a faulty line."""

    def masked(text_or_comment: re.Match[str]) -> str:
        return "" if text_or_comment[0].startswith("#") else "§"

    code = _TEXT_OR_COMMENT.sub(masked, line[:LONGEST_LINE])
    for rules, subject in ((_PARSER_MESSAGES, complaint), (_MISTAKES, code)):
        for pattern, message in rules:
            if re.search(pattern, subject):
                return message
    cause, _, _ = complaint.partition(" (at ")
    return f"is not valid TOML ({cause[0].lower()}{cause[1:]}); check the commas and brackets here and just above"


def _stand_in(line: str, complaint: str) -> str | None:
    """A valid line that lets the reading go on, if the fault ends with this line. Its value is taken as a text."""
    pair = _PAIR.fullmatch(line)
    code = _TEXT_OR_COMMENT.sub("", line)
    is_balanced = code.count("[") == code.count("]") and code.count("{") == code.count("}")
    if not pair or not is_balanced or "Unclosed array" in complaint:
        return None
    if complaint.startswith("Cannot overwrite"):
        return ""
    key = pair[1].strip('"')
    value, _, _ = pair[2].partition("#")
    value = value.strip(" \t\"'“”„‘’")
    return f"{json.dumps(key, ensure_ascii=False)} = {json.dumps(value, ensure_ascii=False)}"
