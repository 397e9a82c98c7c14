"""Numbers as engineers write them: decimal commas, grouped thousands, powers of ten, fractions, feet and inches."""

from __future__ import annotations

import re
import unicodedata

FEW_BITS = 1e-14  # of a number: what a conversion of units, or a sum of a few terms, may have lost

UNKNOWN_MARK = "?"  # the decimal mark of a table that may use either
LIKELY_COMMA = ",?"  # and of one in which 1,200 is 1.2, but 1.200 may be either
LONGEST = 80  # characters

_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "·": "*", "⋅": "*", "∙": "*", "•": "*", "×": "*", "⁄": "/",
                        "∕": "/", "μ": "µ", "′": "'", "’": "'", "”": '"', "\u200b": "", "\ufeff": ""})  # fmt: skip
_EITHER_WAY = re.compile(r"([1-9]\d{0,2})([.,])(\d{3})")  # 1,200 and 1.200
# Digits, grouped like 6 500 or 6'500 or with points and commas, and an exponent like e-5.
_NUMBER = re.compile(r"(\d{1,3}(?:[ ']\d{3})+(?![\d/])(?:[.,]\d+)?|[.,]?\d[\d.,]*)([eE][+-]?\d{1,4})?")
_POWER_OF_TEN = re.compile(r"(?: ?[x*] ?)?10 ?\^ ?\(?([+-]?\d{1,3})\)?(?![\d.,])")  # x 10^-5
_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/([1-9]\d*)(?![\d.,])")  # 3/4 and 1 1/2
_FEET = re.compile(r"(\d+) ?(?:'|ft\.?)[ -]*(\d[\d. /-]*?) ?(?:\"|in\.?)")  # 5'-6" and 5 ft 6 1/2 in
_MONTH = (  # in English and German
    r"(?:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|märz?|mrz|apr(?:il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(?:ust)?"
    r"|sep(?:t|tember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?)\b"
)
_DATE = re.compile(
    r"(?:\d{4}|\d\d?)([-/.]) ?\d\d?\1 ?(?:\d{4}|\d\d?)(?![\d.,/])"  # 2024-03-01, 1.3.2024 and 3/1/24
    rf"|\d\d?\.\d\d?\.$|\d\d?(?:\.|st|nd|rd|th)?[ -]?{_MONTH}|{_MONTH}[. -]*\d"  # 1.3., 1-Mar and Mar 1
    r"|\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?$",  # 14:30
    re.IGNORECASE,
)


def date_fault(typed: object) -> str:
    """The message for a date where a number belongs."""
    return (
        f"'{typed}' is a date or a time of day, but a number belongs here; give a time in days as the stages count "
        "them, like 28, or type again a number that a spreadsheet has turned into a date"
    )


def plain_signs(text: str) -> str:
    """A text with the signs of a word processor turned into those of a keyboard."""
    if not text.isascii():
        text = re.sub(r"[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text.replace("º", "°"))  # a superscript is a power
        text = re.sub(r"[¼-¾⅐-⅞]", r" \g<0>", text)  # or 1½ would become 11/2
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return " ".join(text.replace("**", "^").replace("''", '"').split())


def reads_either_way(digits: str) -> bool:
    """Whether the separator may mark decimals or thousands, as in 1,200 and 1.200."""
    return _EITHER_WAY.fullmatch(digits) is not None


def _ambiguity(typed: str, whole: str, mark: str, decimals: str) -> str:
    """The message for a number like 1,200, with a spelling of each meaning that reads one way only."""
    mark_name = "comma" if mark == "," else "point"
    unambiguous = decimals + "0"
    if decimals.endswith("0"):
        unambiguous = decimals.rstrip("0") or "0"
    return (
        f"'{typed}' is ambiguous: the {mark_name} may be a decimal or a thousands "
        f"separator; write {whole}{decimals} or {whole}.{unambiguous}"
    )


def _digits(text: str, typed: str, decimal: str) -> str:
    """The digits of a number with a decimal point, whichever separators it was typed with."""
    if either_way := _EITHER_WAY.fullmatch(text):
        before, mark, after = either_way.groups()
        if decimal == UNKNOWN_MARK or (mark, decimal) in ((",", ""), (".", LIKELY_COMMA)):
            raise ValueError(_ambiguity(typed, before, mark, after))
        return f"{before}.{after}" if decimal in ("", LIKELY_COMMA, mark) else before + after
    text = text.replace(" ", "").replace("'", "")
    if re.fullmatch(r"\d*[.,]?\d*", text):  # 6.5 and 6,5
        return text.replace(",", ".")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):  # 1,200.5
        return text.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?", text):  # 1.200,5
        return text.replace(".", "").replace(",", ".")
    raise ValueError(f"'{typed}' has separators that cannot be read; write the number like 1200.5")


def _unsigned(text: str, typed: str, decimal: str) -> tuple[float, str]:
    """The number that a text without a sign starts with, and the rest. Messages quote `typed`."""
    if feet := _FEET.fullmatch(text):
        inches, rest = _unsigned(feet[2], typed, ".")
        if rest or inches >= 12:
            raise ValueError(f"'{typed}' cannot be read as feet and inches; write it like '5 ft 6 1/2 in'")
        return 12 * float(feet[1]) + inches, "in"

    if fraction := _FRACTION.match(text):
        whole, numerator, denominator = (float(digits or 0) for digits in fraction.groups())
        if whole and numerator >= denominator:
            raise ValueError(f"'{typed}' cannot be read as a fraction; write it with a decimal point")
        return whole + numerator / denominator, text[fraction.end() :]

    if power := _POWER_OF_TEN.match(text):
        return float(f"1e{power[1]}"), text[power.end() :]

    number = _NUMBER.match(text)
    if not number:
        raise ValueError(f"'{typed}' does not start with a number; write a number, then its unit")
    digits = _digits(number[1], typed, decimal)
    exponent = number[2]
    rest = text[number.end() :]
    if exponent:
        return float(digits + exponent), rest
    if power := _POWER_OF_TEN.match(rest):
        return float(f"{digits}e{power[1]}"), rest[power.end() :]
    return float(digits), rest


def split_quantity(typed: str, decimal: str = "") -> tuple[float, str]:
    """The number and the unit of a text such as "6,5 m".

    Parameters
    ----------
    typed : str
        A number, then any unit.
    decimal : str
        The decimal mark that the text's table is known to use, "." or ",". It decides only numbers like 1.200 and
        1,200. With "", the first is 1.2 and the second is refused; with `LIKELY_COMMA` it is the other way round; with
        `UNKNOWN_MARK`, both are refused.

    Returns
    -------
    number : float
        In the unit that was typed. Feet with inches come back as inches.
    unit : str
        The rest of the text in plain signs, not yet checked; empty for a bare number.

    Raises
    ------
    ValueError
        If the text does not start with a number that reads one way only.
    """
    if len(typed.strip()) > LONGEST:
        raise ValueError(f"'{typed[:20]}...' is too long for a number with a unit")
    text = plain_signs(typed)
    if _DATE.match(text):
        raise ValueError(date_fault(typed))
    unsigned = text[1:] if text.startswith(("+", "-")) else text
    magnitude, unit = _unsigned(unsigned.lstrip(), typed, decimal)
    number = -magnitude if text.startswith("-") else magnitude
    return number, unit.strip()


def as_typed(value: float) -> float:
    """The decimal of up to nine digits that a value lies a few bits beside, as 0.1 + 0.2 does; or else the value."""
    decimal = float(f"{value:.9g}")
    return decimal if abs(decimal - value) <= FEW_BITS * abs(value) else value
