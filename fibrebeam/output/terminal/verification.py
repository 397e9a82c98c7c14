"""The shipped suite and a table of tests, in the terminal."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from rich.console import Console
from rich.text import Text

from fibrebeam.common.wording import number, printable
from fibrebeam.output.shown_units import figure
from fibrebeam.output.terminal.console import new_console, new_table, plain

if TYPE_CHECKING:
    from fibrebeam.verification import BeamTest, Group, TableComparison

_VERDICTS = {"ok": ("ok", ""), "known miss": ("known miss", "yellow"), "miss": ("MISS", "bold red")}  # text, style
_READINGS = ("initial", "final")


def print_suite(groups: Iterable[Group], console: Console | None = None) -> list[Group]:
    """Print each group of the shipped suite as it is computed, and then the counts. Returns the groups."""
    console = new_console(console)
    printed: list[Group] = []
    counts_of: dict[str, Counter[str]] = {}
    for group in groups:
        if group.question not in counts_of:
            gap = "\n" if printed else ""
            console.print(Text(f"{gap}Whether fibrebeam {group.question}", style="bold underline"))
            counts_of[group.question] = Counter()
        counts_of[group.question].update(finding.verdict for finding in group.findings)
        _print_group(console, group)
        printed.append(group)
    console.print()
    for question, counts in counts_of.items():
        line = f"{question.capitalize()}: {counts['ok']} of {counts.total()} within their bands"
        if counts["known miss"]:
            line += f"; known misses: {counts['known miss']}"
        if counts["miss"]:
            line += f"; MISSES: {counts['miss']}"
        console.print(Text(line, style="bold"))
    return printed


def _print_group(console: Console, group: Group) -> None:
    """A row for each finding, and the reasons for the known misses."""
    console.print(Text(f"\n{group.name.capitalize()}", style="bold"))
    console.print(group.basis)
    table = new_table("case", "", "", "reference", "computed", "ratio", text_columns=3)
    table.add_column("")
    previous_case = ""
    known_misses = defaultdict(list)
    for finding in group.findings:
        table.add_row(
            "" if finding.case == previous_case else finding.case,
            finding.quantity,
            finding.unit,
            figure(finding.reference),
            figure(finding.computed),
            number(finding.ratio, 3),
            Text(*_VERDICTS[finding.verdict]),
        )
        previous_case = finding.case
        if finding.known and finding.verdict == "known miss":
            known_misses[finding.known.reason].append(finding.case)
    console.print(table)
    for reason, cases in known_misses.items():
        console.print(f"Known miss ({'; '.join(cases)}): {reason}.")


def print_table_comparison(comparison: TableComparison, console: Console | None = None) -> None:
    """Print a table of tested beams: their ratios, the warnings, the statistics, and the rows that failed."""
    console = new_console(console)
    _print_beams(console, comparison.beams)
    _print_warnings(console, comparison.beams)
    _print_statistics(console, comparison)
    failed = comparison.failed
    if failed:
        heading = f"\n{len(failed)} of {len(comparison.beams)} rows failed, and are not in the statistics"
        console.print(Text(heading, style="bold"))
    for beam in failed:
        console.print(Text(f"{_label(beam)}: {printable(beam.fault)}"))


def _label(beam: BeamTest) -> str:
    """A beam's line in the table, and its name if it has one."""
    name = printable(f"{beam.programme} {beam.specimen}").strip()
    return f"line {beam.line} ({name})" if name else f"line {beam.line}"


def _print_beams(console: Console, beams: list[BeamTest]) -> None:
    """The measured and computed deflections of each beam."""
    console.print(Text("Deflection at midspan in mm, counted from just before loading", style="bold"))
    headings = [heading for reading in _READINGS for heading in (f"{reading}\ntest", "\nmodel", "\nratio")]
    table = new_table("\nprogramme", "\nspecimen", *headings, text_columns=2)
    previous_programme = None
    for beam in beams:
        programme = "" if beam.programme == previous_programme else beam.programme
        cells: list[Text | str] = [plain(programme), plain(beam.specimen or f"line {beam.line}")]
        for reading in _READINGS:
            ratio = "failed" if beam.fault else number(beam.ratio(reading), 2)
            cells += [figure(beam.measured.get(reading), 3), figure(beam.computed.get(reading), 3), Text(ratio, "bold")]
        table.add_row(*cells)
        previous_programme = beam.programme
    console.print(table)


def _print_warnings(console: Console, beams: list[BeamTest]) -> None:
    """Each warning once, with the lines of the table that raised it."""
    lines_of = defaultdict(list)
    for beam in beams:
        for warning in beam.warnings:
            lines_of[warning].append(str(beam.line))
    if lines_of:
        console.print(Text("\nWarnings", style="bold"))
    for warning, lines in lines_of.items():
        noun = "lines" if len(lines) > 1 else "line"
        console.print(Text(f"{noun} {', '.join(lines)}: {printable(warning)}"))


def _statistics_row(name: str, comparison: TableComparison) -> list[Text | str]:
    """The counts of some beams, and the mean, scatter and share of near ratios for each reading."""
    cells: list[Text | str] = [plain(name), str(len(comparison.beams)), str(len(comparison.failed))]
    for reading in _READINGS:
        statistics = comparison.statistics(reading)
        within = f"{statistics.within:.0%}" if statistics.count else "-"
        cells += [number(statistics.mean, 2), number(statistics.cov, 2), within]
    return cells


def _print_statistics(console: Console, comparison: TableComparison) -> None:
    """Of each programme, if there are several, and of all beams."""
    console.print(Text("\nComputed / measured deflection", style="bold"))
    headings = [heading for reading in _READINGS for heading in (f"{reading}\nmean", "\nCoV", "\n±20%")]
    table = new_table("\nprogramme", "\nrows", "\nfailed", *headings)
    programmes = comparison.programmes()
    if len(programmes) > 1:
        for name, programme in programmes.items():
            table.add_row(*_statistics_row(name or "(none)", programme))
    table.add_row(*_statistics_row("all", comparison), style="bold")
    console.print(table)
