"""What all terminal tables share. A user's text passes through `plain`, so it is never markup or a control code."""

from __future__ import annotations

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fibrebeam.common.wording import printable


def new_console() -> Console:
    """Standard output, with no markup, highlighting or emoji read from what is printed."""
    return Console(markup=False, highlight=False, emoji=False)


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
