"""Numbers, days and users' names as they are shown to a reader."""

from __future__ import annotations

import re
import unicodedata

# Control characters, line separators, overrides of the writing direction, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")  # that come along with a pasted text
_YEAR = 365.25  # days
_YEARS_SHOWN_FROM = 730  # days


def printable(text: object) -> str:
    """A user's text on one line, with each control character shown as a replacement sign."""
    return _UNPRINTABLE.sub(lambda match: " " if match[0] in "\t\n\r" else "\ufffd", str(text))


def tidied(text: str) -> str:
    """A text with one spelling for what looks alike: single plain blanks, composed accents, and nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\u2011", "-").replace("\u2010", "-")
    return " ".join(text.split())


def number(value: float | None, digits: int = 1) -> str:
    """With so many decimals and no negative zero; a dash for a value that does not exist."""
    if value is None or value != value:  # NaN
        return "-"
    rounded = round(value, digits) + 0.0  # the sum turns -0.0 into 0.0
    return f"{rounded:.{digits}f}"


def day_text(day: float) -> str:
    """A day, and from two years on also the years."""
    if day < _YEARS_SHOWN_FROM:
        return f"day {day:.6g}"
    return f"day {day:.0f}, {day / _YEAR:.3g} years"
