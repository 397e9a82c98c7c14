"""A study as terminal tables."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.text import Text

from fibrebeam.common.wording import number, printable
from fibrebeam.output.study_columns import READING_VALUES, Column
from fibrebeam.output.study_columns import column as column_of
from fibrebeam.output.terminal.console import new_console, new_table, plain, print_title, say
from fibrebeam.studies import Calibration, Scatter, Sizing, Sweep
from fibrebeam.studies.study import Study

MOST_ROWS = 200
MOST_CAUSES = 5
_MOST_MOVED = 20
_FRACTILES = ("5 %", "50 %", "95 %")
_STATUS_WIDTH = 16  # characters kept free beside a sweep's columns, if a run failed
_SIZING_WIDTH = 45  # characters kept free beside a sizing's inputs
_LEAST_SHARE = 0.005  # of the scatter: less would print as 0 %
_WELL_EXPLAINED = 0.8  # shares that add up to less get a remark; tuned


def print_study(study: Study, console: Console | None = None) -> None:
    """Print the findings of a study, as `fibrebeam study` does, and the causes of failure among its runs.

    Parameters
    ----------
    study : Sweep, Scatter, Sizing or Calibration
        What a function of `fibrebeam.studies` gave.
    console : rich.console.Console, optional
        Where to print; by default, standard output.
    """
    console = new_console(console)
    print_title(console, study.model.title)
    runs = "1 run" if len(study.runs) == 1 else f"{len(study.runs)} runs"
    say(console, f"{type(study).__name__}: {runs}, {sum(study.failed.values()) or 'none'} failed")
    if study.moved:
        more = ", ..." if len(study.moved) > _MOST_MOVED else ""
        say(console, f"moved along: {', '.join(study.moved[:_MOST_MOVED])}{more}")
    if isinstance(study, Sweep):
        _print_sweep(console, study)
    elif isinstance(study, Scatter):
        _print_fractiles(console, study)
        _print_importance(console, study)
    elif isinstance(study, Sizing):
        _print_sizing(console, study)
    elif isinstance(study, Calibration):
        _print_calibration(console, study)
    _print_failures(console, study.failures)


def _print_failures(console: Console, causes: list[tuple[str, int]]) -> None:
    """The first few causes, each with its number of runs."""
    if not causes:
        return
    console.print()
    for cause, count in causes[:MOST_CAUSES]:
        runs = "runs like this" if count > 1 else "run"
        say(console, f"{count} {runs}: {cause}")
    others = sum(count for _, count in causes[MOST_CAUSES:])
    if others:
        say(console, f"{others} more failed from other causes")


def _print_table(
    console: Console, headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """After a blank line, and cut off at `MOST_ROWS`."""
    rows = list(rows)
    table = new_table()
    for position, heading in enumerate(headings):
        holds_words = position < text_columns or heading in ("status", "governed by")
        table.add_column(Text(heading), justify="left" if holds_words else "right", overflow="fold")
    for row in rows[:MOST_ROWS]:
        table.add_row(*map(plain, row))
    console.print()
    console.print(table)
    if len(rows) > MOST_ROWS:
        say(console, f"and {len(rows) - MOST_ROWS} more rows, which the CSV table has")


def _headings(console: Console, columns: Sequence[Column], reserved_width: int) -> list[str]:
    """Names over their units. Where the names do not fit side by side, each breaks after its dots."""
    names = [column.name for column in columns]
    if sum(len(name) + 2 for name in names) + reserved_width > console.width:
        names = [re.sub(r"(\.+|[@+_])", "\\1\n", name) for name in names]
    return [f"{name}\n{column.unit}" for name, column in zip(names, columns, strict=True)]


def _rounded_alike(column: Column, rows: Sequence[Sequence[float | None]]) -> list[list[str]]:
    """Rows of values of one quantity, all with the same decimals."""
    cells = iter(column.rounded(value for row in rows for value in row))
    return [[next(cells) for _ in row] for row in rows]


def _print_sweep(console: Console, study: Sweep) -> None:
    """A row for each run."""
    rows = study.table()
    inputs = [column_of(study, key) for key in study.inputs]
    outputs = [column_of(study, key) for key in study.outputs]
    cells_by_column = [[column.exact(row[column.key]) for row in rows] for column in inputs]
    cells_by_column += [column.rounded(row[column.key] for row in rows) for column in outputs]
    headings = _headings(console, inputs + outputs, _STATUS_WIDTH if study.failed else 0)
    if study.failed:
        headings.append("status")
        cells_by_column.append(["" if row["status"] == "completed" else row["status"] for row in rows])
    _print_table(console, headings, zip(*cells_by_column, strict=True), text_columns=0)


def _print_fractiles(console: Console, study: Scatter) -> None:
    """Those of the deflection in each stage and of each other output, and the chance of passing a limit."""
    band = study.by_stage()
    days = {stage.name: stage.day for stage in study.model.stages} or {"loaded": 28}
    if band:
        cells = _rounded_alike(Column(key="", name=""), [list(fractiles) for fractiles in band.values()])
        rows = [[name, f"{days[name]:.6g}", *stage_cells] for name, stage_cells in zip(band, cells, strict=True)]
        _print_table(console, [f"{printable(study.band_title)} (mm)", "day", *_FRACTILES], rows)
    keys = study.outputs
    if len(band) == len(days) and keys[0].partition("@")[0].endswith("deflection"):
        keys = keys[1:]  # the band has shown it
    if keys:
        outputs = [column_of(study, key) for key in keys]
        rows = [[column.label, *column.rounded(study.fractiles(column.key))] for column in outputs]
        _print_table(console, ["output", *_FRACTILES], rows)
    if study.limit is not None:
        _print_chance(console, study)


def _print_chance(console: Console, study: Scatter) -> None:
    """The chance of passing the limit, with its confidence interval."""
    chance = study.chance()
    side = "below" if chance.output.startswith("load_factor") else "beyond"
    console.print()
    say(console, f"chance of {chance.output} {side} {chance.limit}: {100 * chance.chance:.1f} %", "bold")
    failed = f", {chance.failed} of them failed" if chance.failed else ""
    interval = f"{100 * chance.low:.1f} to {100 * chance.high:.1f} %"
    say(console, f"{chance.beyond} of {len(study.runs)} samples{failed}; with 95 % confidence {interval}")


def _effect(share: float) -> str:
    """What more of an input does to the output, from its signed share of the scatter."""
    if share >= _LEAST_SHARE:
        return "raises"
    if share <= -_LEAST_SHARE:
        return "lowers"
    return ""


def _print_importance(console: Console, study: Scatter) -> None:
    """Each input's distribution, and its share of the scatter."""
    shares = study.importance()
    distributions = study.distributions
    rows = []
    for path, share in shares.items():
        column = column_of(study, path)
        distribution = distributions[path]
        fractiles = column.rounded(distribution["fractiles"])
        rows.append([column.label, distribution["shape"], *fractiles, number(100 * abs(share), 0), _effect(share)])
    _print_table(console, ["input", "", *_FRACTILES, "share of\nscatter %", "more\nof it"], rows, text_columns=2)
    explained = sum(map(abs, shares.values()))
    if 0 < explained < _WELL_EXPLAINED:
        say(console, f"The shares explain {explained:.0%}; the rest comes from inputs that act together or both ways.")


def _print_sizing(console: Console, study: Sizing) -> None:
    """A row for each case, with the size that was found and what governs it; then the footnotes."""
    *given, sized = (column_of(study, key) for key in study.inputs)
    notes = list(dict.fromkeys(size.note for size in study.sizes if size.note))
    rows = []
    for size in study.sizes:
        footnote = f"({notes.index(size.note) + 1})" if size.note else ""
        rows.append(
            [
                *(column.exact(size.at[column.key]) for column in given),
                "none" if size.value is None else sized.exact(size.value),
                number(size.span_to_depth),
                number(size.utilisation, 2),
                " ".join(filter(None, [size.governing, footnote])),
            ]
        )
    headings = [*_headings(console, [*given, sized], _SIZING_WIDTH), "span/\ndepth", "utilisation", "governed by"]
    _print_table(console, headings, rows, text_columns=0)
    for count, note in enumerate(notes, 1):
        say(console, f"({count}) {note}")
    not_checked = dict.fromkeys(text.partition(":")[0] for text in study.not_checked)
    if not_checked:
        say(console, f"not checked: {', '.join(not_checked)}")


def _print_calibration(console: Console, study: Calibration) -> None:
    """The fitted numbers, each series of readings, and the forecast."""
    rows = []
    for path, values in study.parameters.items():
        column = column_of(study, path)
        rows.append([column.label, *column.rounded(values.values())])
    _print_table(console, ["fitted number", "before", "fitted", "5 %", "95 %"], rows)
    readings_of = defaultdict(list)
    for reading in study.table():
        readings_of[reading["series"], reading["quantity"], reading["against"]].append(reading)
    for (series, quantity, against), readings in readings_of.items():
        column = column_of(study, quantity)._replace(name=printable(series))
        _print_readings(console, column, against, readings)
    say(console, f"The fitted readings are missed by {100 * study.misfit:.1f} % (root mean square).")
    _print_fractiles(console, study.forecast)


def _print_readings(console: Console, column: Column, against: str, readings: list[dict[str, Any]]) -> None:
    """One measured series beside the model before and after the fit."""
    if against == "load":
        axis = Column(key="", name="load", scale=1e-3, unit="kN")
    else:
        axis = Column(key="", name=against.replace("_", " "))
    cells = _rounded_alike(column, [[reading[key] for key in READING_VALUES] for reading in readings])
    rows = [
        ["fitted" if reading["used"] else "forecast", axis.exact(reading["at"]), *reading_cells]
        for reading, reading_cells in zip(readings, cells, strict=True)
    ]
    _print_table(console, [column.label, axis.label, "measured", "before", "after", "5 %", "95 %"], rows)
