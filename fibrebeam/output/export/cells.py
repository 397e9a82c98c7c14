"""Users' text in a spreadsheet stays text."""

from __future__ import annotations

from fibrebeam.common.wording import printable


def cell_text(text: object) -> str:
    """A user's text for a CSV cell: an apostrophe goes before what a spreadsheet would take for a formula."""
    shown = printable(text)
    return "'" + shown if shown.lstrip().startswith(("=", "+", "-", "@")) else shown
