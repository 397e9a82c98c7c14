"""A section on its own, as tables in the terminal."""

from __future__ import annotations

from collections.abc import Iterable

from rich.console import Console
from rich.table import Table
from rich.text import Text

from fibrebeam.common.rounding import exceeds
from fibrebeam.common.wording import number, printable
from fibrebeam.output.terminal.console import new_console, new_table, plain, print_title
from fibrebeam.results.section import Interaction, SectionProperties, SectionState, SectionSummary

_SIDES = ("sagging", "hogging")
_INTERACTION_STEP = 5  # of the diagram's 41 points, this shows nine with both ends


def _in_unit(value: float | None, unit: float, digits: int = 1) -> str:
    """A value in N and mm, shown in a unit of that size."""
    return number(None if value is None else value / unit, digits)


def _properties_table(properties: SectionProperties) -> Table:
    """The uncracked section, and the cracked ones that have lost any of its area."""
    rows = [("uncracked", properties.uncracked)]
    for side, cracked in zip(_SIDES, (properties.cracked_sagging, properties.cracked_hogging), strict=True):
        if cracked is not None and exceeds(properties.uncracked.area, cracked.area):
            rows.append((f"cracked, {side}", cracked))
    heading = f"linear section\nE = {properties.modulus:.0f} MPa"
    table = new_table(heading, "area\ncm²", "centroid\nmm", "I\ncm⁴", "EI\nMNm²")
    for name, elastic in rows:
        table.add_row(
            name,
            _in_unit(elastic.area, 1e2),
            number(elastic.centroid),
            _in_unit(elastic.inertia, 1e4, 0),
            _in_unit(elastic.bending_stiffness, 1e12, 3),
        )
    return table


def _cause(state: SectionState) -> str:
    """What sets a state, and in which part."""
    return printable(f"{state.cause} of '{state.part}'" if state.part else state.cause)


def _bending_table(summary: SectionSummary) -> Table:
    """Cracking, yield, resistance and the end of the curve, as far as both sides have them."""
    table = new_table(f"with N = {number(summary.axial / 1e3)} kN", "", *_SIDES, text_columns=2)
    curves = [summary.curves[side] for side in _SIDES] if len(summary.curves) == len(_SIDES) else []
    peaks = [summary.resistances[side] for side in _SIDES] if len(summary.resistances) == len(_SIDES) else []

    def add_row(name: str, unit: str, cells: Iterable[str]) -> None:
        table.add_row(name, unit, *map(Text, cells))

    add_row("cracking moment", "kNm", (_in_unit(summary.cracking_moments[side], 1e6) for side in _SIDES))
    if curves:
        yield_moments = [curve.first_yield.moment if curve.first_yield else None for curve in curves]
        add_row("first yield", "kNm", (_in_unit(moment, 1e6) for moment in yield_moments))
    if peaks:
        add_row("resistance", "kNm", (_in_unit(peak.moment, 1e6) for peak in peaks))
        add_row("  set by", "", (_cause(peak) for peak in peaks))
        add_row("  compression zone", "mm", (number(peak.compression_depth) for peak in peaks))
        add_row("  curvature", "1/km", (_in_unit(peak.curvature, 1e-6) for peak in peaks))
    if curves:
        add_row("last curvature", "1/km", (_in_unit(curve.end.curvature, 1e-6) for curve in curves))
        add_row("  set by", "", (_cause(curve.end) for curve in curves))
    return table


def _interaction_table(interaction: Interaction) -> Table:
    """Some points of the interaction diagram."""
    table = new_table("N\nkN", "greatest M\nkNm", "least M\nkNm", text_columns=0)
    points = list(zip(interaction.axial, interaction.sagging, interaction.hogging, strict=True))
    for axial, greatest, least in points[::_INTERACTION_STEP]:
        table.add_row(number(axial / 1e3, 0), number(greatest / 1e6), number(least / 1e6))
    return table


def _print_stresses(console: Console, state: SectionState) -> None:
    """The plane of strain, and each part's force, stresses and strains."""
    forces = f"M = {number(state.moment / 1e6)} kNm, N = {number(state.axial / 1e3)} kN"
    console.print(Text(f"\nUnder {forces}, {'at a crack' if state.cracked else 'uncracked'}", style="bold"))
    axis_is_inside = state.top_strain * state.bottom_strain < 0
    neutral_axis = f", neutral axis at a depth of {number(state.neutral_axis)} mm" if axis_is_inside else ""
    console.print(Text(f"curvature {number(state.curvature * 1e6, 3)} 1/km{neutral_axis}"))
    table = new_table("\npart", "force\nkN", "top\nMPa", "bottom\nMPa", "top\n‰", "bottom\n‰")
    for name, part in state.parts.items():
        table.add_row(
            plain(name),
            number(part.force / 1e3),
            number(part.top_stress, 2),
            number(part.bottom_stress, 2),
            number(part.top_strain * 1e3, 3),
            number(part.bottom_strain * 1e3, 3),
        )
    console.print(table)


def print_section(summary: SectionSummary, console: Console | None = None) -> None:
    """Print a section's properties, resistances, interaction and stresses, and what they assume."""
    console = new_console(console)
    print_title(console, summary.title)
    place = "" if summary.x is None else f" at x = {summary.x / 1e3:.2f} m"
    depths = f"from a depth of {summary.properties.top:g} to {summary.properties.bottom:g} mm"
    console.print(Text(f"Section{place}, {depths}", style="bold"))
    console.print("", _properties_table(summary.properties), "", _bending_table(summary))
    if summary.interaction is not None:
        console.print("", _interaction_table(summary.interaction))
    if summary.stresses is not None:
        _print_stresses(console, summary.stresses)
    if summary.message:
        heading = "Note" if summary.status == "completed" else "NOT CARRIED"
        console.print(Text(f"\n{heading}: {printable(summary.message)}", style="bold"))
    console.print(Text("\n" + printable(" ".join(summary.assumptions)), style="dim"))
