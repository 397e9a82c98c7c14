"""The checks, as a table in the terminal."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from fibrebeam.checks import Check, CheckReport
from fibrebeam.common.rounding import exceeds
from fibrebeam.common.spelling import spelt
from fibrebeam.common.wording import printable
from fibrebeam.output.terminal.console import new_console, plain, print_bullets, print_title
from fibrebeam.output.verdict import utilisation

_HEADINGS = ("", "value", "limit", "", "util.", "")
_ALIGNMENTS: tuple[JustifyMethod, ...] = ("left", "right", "right", "left", "right", "left")
_WIDEST_COLUMN = 22  # characters; longer cells fold


def _three_digits(value: float) -> str:
    """About three significant digits, and no exponent."""
    size = abs(value)
    if not exceeds(100, size):
        decimals = 0
    elif not exceeds(10, size):
        decimals = 1
    elif not exceeds(0.1, size) or size == 0:
        decimals = 2
    else:
        decimals = 3
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def _verdict(report: CheckReport) -> Text:
    """Whether the checks pass, and which governs."""
    governing = report.governing
    if report.status != "completed":
        return plain(f"NOT PASSED: {report.message}", style="bold red")
    if governing is None:
        return plain("NOT PASSED: no check could be made.", style="bold red")
    count = len(report.checks)
    failed = sum(not check.passed for check in report.checks)
    outcome = f"NOT PASSED: {failed} of {count} checks fail" if failed else f"PASSED: {count} of {count} checks hold"
    return Text(
        f"{outcome}; {len(report.not_checked)} more not checked.\n"
        f"Greatest utilisation {utilisation(governing)}: {governing.name}, {printable(governing.where)}.",
        style="bold red" if failed else "bold green",
    )


def _cells(check: Check) -> tuple[str, ...]:
    """A check's row under `_HEADINGS`."""
    return (
        f"  {check.where}",
        _three_digits(check.value),
        _three_digits(check.limit),
        check.unit,
        utilisation(check),
        "ok" if check.passed else "FAIL",
    )


def _table(checks: Iterable[Check], widths: list[int]) -> Table:
    """The checks of one clause. All clauses share the `widths`, so that they read as one table."""
    table = Table(box=None, show_header=False, pad_edge=False, padding=(0, 1, 0, 0))
    for width, alignment in zip(widths, _ALIGNMENTS, strict=True):
        table.add_column(width=width, justify=alignment, overflow="fold")
    table.add_column(overflow="fold", style="dim")
    for check in checks:
        cells = (*_cells(check), check.note)
        table.add_row(*map(plain, cells), style=None if check.passed else "bold red")
    return table


def print_checks(report: CheckReport, console: Console | None = None) -> None:
    """Print the verdict, each check under its clause, what was not checked, and the assumptions."""
    console = new_console(console)
    print_title(console, report.title)
    console.print(_verdict(report))
    columns = zip(_HEADINGS, *map(_cells, report.checks), strict=True)
    widths = [min(max(len(spelt(cell, console.encoding)) for cell in column), _WIDEST_COLUMN) for column in columns]
    if report.checks:
        console.print(Text("\n" + " ".join(map(str.rjust, _HEADINGS, widths)), style="dim"))
    for (name, clause), checks in itertools.groupby(report.checks, lambda check: (check.name, check.clause)):
        console.print(Text.assemble((name, "bold"), f" ({clause})"))
        console.print(_table(checks, widths))
    print_bullets(console, "Not checked", [f"{check.name}: {check.reason}" for check in report.not_checked])
    print_bullets(console, "Assumptions", report.assumptions)
