"""Measurements beside their prediction, as terminal tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from rich.console import Console
from rich.text import Text

from fibrebeam.common.wording import number, printable
from fibrebeam.output.shown_units import axis_unit, figure, value_unit
from fibrebeam.output.terminal.console import new_console, new_table, plain, say

if TYPE_CHECKING:
    from fibrebeam.verification import Comparison

MOST_ROWS = 30
_NEAR_PEAK = 0.99  # of the computed peak: a reading beyond this with no computed value lies above the peak; tuned


def _axis_text(comparison: Comparison, point: int) -> str:
    """The stage, day or load of a reading."""
    at = comparison.at[point]
    if isinstance(at, str):
        return at
    if comparison.entry.against == "day":
        return f"{at:.6g}"
    scale, _ = axis_unit(comparison.entry.against)
    return figure(at * scale)


def _remark(comparison: Comparison, point: int) -> str:
    """Whether a reading is missed, and why it has no computed value."""
    if comparison.falling[point]:
        return "after the test's peak"
    remarks = ["MISS"] if comparison.missed[point] else []
    if np.isnan(comparison.computed[point]):
        peak = comparison.computed_peak
        above_peak = peak is not None and comparison.at[point] / peak > _NEAR_PEAK
        remarks.append("above the computed peak" if above_peak else "not reached")
    return ", ".join(remarks)


def _print_points(console: Console, comparison: Comparison) -> None:
    """The readings, or some spread evenly over many, and the statistics of all."""
    entry = comparison.entry
    scale, unit = value_unit(entry.quantity)
    _, at_unit = axis_unit(entry.against)
    axis = entry.against.replace("_", " ")
    table = new_table(
        f"{axis}\n{at_unit}" if at_unit else axis,
        f"measured\n{unit}",
        f"computed\n{unit}",
        "computed /\nmeasured",
        text_columns=1 if entry.against == "stage" else 0,
    )
    table.add_column("")
    count = len(comparison.at)
    shown_points = np.linspace(0, count - 1, min(count, MOST_ROWS)).round().astype(int)
    ratio = comparison.ratio
    for point in shown_points.tolist():
        table.add_row(
            plain(_axis_text(comparison, point)),
            figure(comparison.measured[point] * scale),
            figure(comparison.computed[point] * scale),
            Text(number(ratio[point], 2), style="bold"),
            _remark(comparison, point),
        )
    console.print(table)
    if count > MOST_ROWS:
        console.print(f"{MOST_ROWS} of {count} points are shown; `fibrebeam verify --json` gives all.")
    statistics = comparison.statistics
    if statistics.count > 2:
        console.print(f"{statistics.count} ratios: mean {statistics.mean:.2f}, CoV {statistics.cov:.2f}")


def _peak_line(comparison: Comparison) -> str:
    """The measured peak beside the computed one, and what ended the analysis."""
    scale, unit = axis_unit(comparison.entry.against)
    measured, computed = (
        "none" if peak is None else f"{figure(float(peak) * scale)} {unit}".strip()
        for peak in (comparison.entry.peak, comparison.computed_peak)
    )
    ratio = number(comparison.peak_ratio, 2)
    return f"peak: measured {measured}, computed {computed}, ratio {ratio} ({comparison.ending})"


def print_comparisons(comparisons: Sequence[Comparison], console: Console | None = None) -> None:
    """Print each measured series: its readings, its peak, and whether they lie within its tolerance."""
    console = new_console(console)
    for comparison in comparisons:
        entry = comparison.entry
        console.print(Text(f"\nMeasured {printable(comparison.title)}", style="bold"))
        if comparison.at:
            _print_points(console, comparison)
        if entry.peak is not None:
            say(console, _peak_line(comparison))
        if entry.tolerance is not None:
            misses = int(comparison.missed.sum()) + comparison.peak_missed
            verdict = f"MISS: {misses} outside" if misses else "All lie within"
            console.print(f"{verdict} the tolerance of {100 * entry.tolerance:g} %.")
