"""What all terminal tables share. A user's text passes through `plain`, so it is never markup or a control code."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import Any

from rich import box
from rich.console import Console, ConsoleRenderable, RenderHook
from rich.table import Table
from rich.text import Text

from fibrebeam.common.spelling import spelt
from fibrebeam.common.wording import printable


def new_console(given: Console | None = None) -> Console:
    """The `given` console, or else standard output with no markup, highlighting or emoji read from what is printed.

    From then on, it spells out the signs that its encoding lacks.
    """
    console = given or Console(markup=False, highlight=False, emoji=False)
    if not console.encoding.startswith("utf"):
        console.push_render_hook(_Speller(console.encoding))
    return console


class _Speller(RenderHook):
    """Spells texts and tables before they are laid out, so that the columns stay in line."""

    def __init__(self, encoding: str) -> None:
        self._encoding = encoding

    def process_renderables(self, renderables: list[ConsoleRenderable]) -> list[ConsoleRenderable]:
        return [self._spelt(renderable) for renderable in renderables]

    def _spelt(self, shown: Any) -> Any:
        if isinstance(shown, str):
            return spelt(shown, self._encoding)
        if isinstance(shown, Text):
            shown = shown.copy()
            shown.plain = spelt(shown.plain, self._encoding)
        return self._spelt_table(shown) if isinstance(shown, Table) else shown

    def _spelt_table(self, original: Table) -> Table:
        table = copy.copy(original)
        table.rows = []
        table.columns = [column.copy() for column in original.columns]  # without their cells
        for column in table.columns:
            column.header = self._spelt(column.header)
            column.overflow = "fold"  # ASCII has no ellipsis
        for row, *cells in zip(original.rows, *(column.cells for column in original.columns), strict=True):
            table.add_row(*map(self._spelt, cells), style=row.style, end_section=row.end_section)
        return table


def new_table(*headings: str, text_columns: int = 1) -> Table:
    """An empty table with these headings. The first `text_columns` are set to the left, and the rest to the right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, header_style="dim")
    for position, heading in enumerate(headings):
        table.add_column(heading, justify="left" if position < text_columns else "right", overflow="fold")
    return table


def plain(words: object, style: str = "") -> Text:
    """Any text on one line, in a style of rich such as "bold red", with no control characters."""
    return Text(printable(words), style=style)


def say(console: Console, words: str, style: str = "") -> None:
    """Print a `plain` line."""
    console.print(plain(words, style))


def print_title(console: Console, title: str) -> None:
    """Print a model's title, if it has one."""
    if title:
        say(console, title, "bold underline")


def print_bullets(console: Console, heading: str, lines: Iterable[str]) -> None:
    """Print a list under its heading; nothing if there are no lines."""
    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for line in lines:
        grid.add_row("-", plain(line))
    if grid.rows:
        console.print("", plain(heading, "bold"), grid, sep="\n")
