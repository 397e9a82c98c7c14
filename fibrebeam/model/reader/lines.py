"""The line on which each key of a TOML text stands. Python's reader does not tell, so this is asked on error only."""

from __future__ import annotations

import re
import tomllib
import unicodedata

from fibrebeam.common.errors import Place

# A text in any of the four kinds of quotes, a comment, a sign, or a bare word.
_TOKEN = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{3,5}|"(?:[^"\\\n]|\\.)*+"'''
    r"""|'''.*?'{3,5}|'[^'\n]*'|#[^\n]*|[\[\]{}=,.\n]|[^\s\[\]{}=,.#"']+""",
    re.DOTALL,
)


class Lines:
    """The line, from 1, of every key and list entry in a text that is valid TOML."""

    def __init__(self, text: str) -> None:
        self._lines: dict[Place, int] = {}
        self._tokens: list[tuple[str, int]] = []  # each with its line; the next one is the last
        line = 1
        for token in _TOKEN.findall(text + "\n"):
            if not token.startswith("#"):
                self._tokens.append((token, line))
            line += token.count("\n")
        self._tokens.reverse()
        self._read_document()

    def of(self, place: Place) -> int | None:
        """The line of a place, or of the nearest table around it that was typed."""
        while place and place not in self._lines:
            place = place[:-1]
        return self._lines.get(place)

    def _peek(self) -> str:
        token, _ = self._tokens[-1]
        return token

    def _skip(self, *signs: str) -> None:
        while self._tokens and self._peek() in signs:
            self._tokens.pop()

    def _read_document(self) -> None:
        table: Place = ()
        latest_entries: dict[Place, int] = {}  # of each list of tables
        while self._tokens:
            if self._peek() == "[":
                table = self._read_heading(latest_entries)
            elif self._peek() != "\n":
                self._read_pair(table)
            self._skip("]", "\n")

    def _read_heading(self, latest_entries: dict[Place, int]) -> Place:
        """The place that a [heading] or [[heading]] opens. The latter is counted in `latest_entries`."""
        _, line = self._tokens.pop()
        is_list = self._peek() == "["
        self._skip("[")
        steps = self._read_key()
        table: Place = ()
        for number, step in enumerate(steps, 1):
            table = (*table, step)
            self._lines.setdefault(table, line)
            if is_list and number == len(steps):
                latest_entries[table] = latest_entries.get(table, -1) + 1
            if table in latest_entries:
                table = (*table, latest_entries[table])
        self._lines.setdefault(table, line)
        return table

    def _read_key(self) -> list[str]:
        """The steps of a dotted key."""
        steps = []
        while self._peek() not in ("=", "]"):
            token, _ = self._tokens.pop()
            if token != ".":
                name = tomllib.loads(f"key = {token}")["key"] if token[0] in "\"'" else token
                steps.append(unicodedata.normalize("NFC", name))
        return steps

    def _read_pair(self, place: Place) -> None:
        """A key and its value, in the table at a place."""
        _, line = self._tokens[-1]
        for step in self._read_key():
            place = (*place, step)
            self._lines.setdefault(place, line)
        self._skip("=")
        self._read_value(place)

    def _read_value(self, place: Place) -> None:
        """A plain value, a list or a table in braces."""
        opening, line = self._tokens.pop()
        self._lines.setdefault(place, line)
        if opening not in ("[", "{"):
            while self._peek() not in (",", "]", "}", "\n"):
                self._tokens.pop()
            return
        number = 0
        self._skip("\n")
        while self._peek() not in ("]", "}"):
            if opening == "[":
                self._read_value((*place, number))
            else:
                self._read_pair(place)
            number += 1
            self._skip(",", "\n")
        self._tokens.pop()
