"""Users' text in a spreadsheet stays text."""

from __future__ import annotations

import re

from fibrebeam.common.wording import printable

# A spreadsheet that splits at semicolons takes no notice of the quotes around a cell of a file with commas, so each
# semicolon starts a cell. Tabs and line ends, which would do the same, have become blanks.
_BEFORE_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[=+\-@＝＋－＠])""")


def cell_text(text: object) -> str:
    """A user's text for a CSV cell: an apostrophe goes before what a spreadsheet would take for a formula."""
    return _BEFORE_FORMULA.sub("'", printable(text))
