"""Text for a console that lacks some of its signs, as one in ASCII or Windows-1252 does."""

from __future__ import annotations

import re
import unicodedata

_SPELLINGS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("‘’‚′", "'"),
    **dict.fromkeys("“”„″«»", '"'),
    **dict.fromkeys("·⋅∙•", "*"),
    **dict.fromkeys("⁄∕", "/"),
    **dict.fromkeys("µμ", "u"),
    **dict.fromkeys("Ø⌀∅", "D"),
    "×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "∞": "inf", "‰": "permille", "°": "deg",
    "§": "sec.", "ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss", "æ": "ae", "Æ": "Ae",
    "œ": "oe", "ø": "o", "ł": "l", "Ł": "L", "đ": "d", "ı": "i", "λ": "lambda", "Λ": "Lambda", "\ufffd": "?",
}  # fmt: skip
_POWER_OR_SIGN = re.compile(r"([⁺⁻⁰¹²³⁴-⁹]+)|[^\x00-\x7f]")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def spelt(text: str, encoding: str) -> str:
    """The text with each sign that the encoding lacks spelt in ASCII, like mm^4 and psi_0."""

    def replacement(match: re.Match[str]) -> str:
        try:
            match[0].encode(encoding)
        except UnicodeEncodeError:
            return ("^" if match[1] else "") + "".join(map(_in_ascii, match[0]))
        return match[0]

    return _POWER_OR_SIGN.sub(replacement, text)


def _in_ascii(sign: str) -> str:
    """A letter of another script gives its code, so that two names can still be told apart."""
    if sign.isascii() or sign in _SPELLINGS:
        return _SPELLINGS.get(sign, sign)
    if greek := _GREEK.fullmatch(unicodedata.name(sign, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].capitalize()
    parts = [part for part in unicodedata.normalize("NFKD", sign) if not unicodedata.combining(part)]
    if parts == [sign]:
        return sign.encode("ascii", "backslashreplace").decode()
    form, _, _ = unicodedata.decomposition(sign).partition(" ")
    return {"<sub>": "_", "<fraction>": " "}.get(form, "") + "".join(map(_in_ascii, parts))


def spell_error(error: UnicodeError) -> tuple[str, int]:
    """`spelt` as an error handler for `codecs`."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return spelt(error.object[error.start : error.end], "ascii"), error.end
