"""The terminal summary, in kN, kNm, mm and MPa."""

from __future__ import annotations

import re
import textwrap

import numpy as np
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from fibrebeam.common.rounding import first_greatest
from fibrebeam.common.wording import number, printable
from fibrebeam.output import key_values
from fibrebeam.output.key_values import Remark
from fibrebeam.output.terminal.console import new_console, new_table, plain, print_title, say
from fibrebeam.results import Confirmation, Failure, Reaction, Result, StageResult, tables

_LEAST_CRACK_WIDTH = 0.005  # mm: less would print as 0.00
_LONGEST_ALIGNED_NAME = 20  # characters
_NARROWEST_TEXT = 30  # characters
_HARD_SPACE = "\0"  # stands for a space at which no line breaks; `printable` leaves none in a user's text


def print_summary(result: Result, console: Console | None = None) -> None:
    """Print the summary of `fibrebeam run`, in m, mm, kN, kNm and MPa.

    Each stage has its spans, reactions, probes, cracks, joints and prestress. Then comes the path to failure, or the
    largest deflection, and then any confirmation. The warnings are not printed.

    Parameters
    ----------
    result : Result
        What `fibrebeam.run` or `fibrebeam.load_result` gave.
    console : rich.console.Console, optional
        Where to print; by default, standard output.
    """
    console = new_console(console)
    print_title(console, result.model.title)
    for stage, previous in tables.with_previous(result):
        if previous or result.model.title:
            console.print()
        say(console, tables.stage_heading(result, stage), "bold")
        _print_table(console, tables.spans(stage, previous).trimmed("crack|mm"))
        reactions = ("reactions", "; ".join(map(_reaction_text, stage.reactions)))
        _print_remarks(console, [reactions, *_probes(stage), *_cracks(stage), *key_values.remarks(result, stage)])
    if result.failure:
        _print_failure(console, result.failure)
    elif result.status == "completed" and len(result.stages) > 1:
        _print_largest_deflection(console, result)
    if result.confirmation:
        console.print()
        _print_confirmation(console, result.confirmation)


def _print_table(console: Console, table: tables.TextTable) -> None:
    """With the units under the headings, and deflections in bold."""
    if not table.rows:
        return
    headings = [heading.replace("|", "\n") for heading in table.headings]
    styles = ["bold" if heading.startswith("deflection") else "" for heading in table.headings]
    shown = new_table(*headings, text_columns=table.text_columns)
    for row in table.rows:
        shown.add_row(*(plain(cell, style) for cell, style in zip(row, styles, strict=True)))
    unfolded_width = console.measure(shown, options=console.options.update_width(10_000)).maximum
    if unfolded_width > console.width:
        shown.padding = (0, 0)  # closer together, before any number is folded
    console.print(shown)


def _print_remarks(console: Console, remarks: list[Remark]) -> None:
    """Names at the left, and texts that wrap only after a comma or a semicolon."""
    indent = min(max(cell_len(name) for name, _ in remarks), _LONGEST_ALIGNED_NAME) + 2
    for name, text in remarks:
        head = printable(name) + " " * max(indent - cell_len(name), 2)
        width = max(console.width - cell_len(head), _NARROWEST_TEXT)
        items = re.sub("(?<![;,]) ", _HARD_SPACE, printable(text))
        lines = textwrap.wrap(items, width, break_on_hyphens=False)
        body = ("\n" + " " * indent).join(lines).replace(_HARD_SPACE, " ")
        console.print(Text.assemble((head, "dim"), body))


def _reaction_text(reaction: Reaction) -> str:
    """The vertical force, and in brackets any horizontal force and moment."""
    horizontal = reaction.horizontal / 1e3
    moment = reaction.moment / 1e6
    others = []
    if abs(horizontal) >= tables.LEAST_SHOWN:
        others.append(f"H {number(horizontal)} kN")
    if abs(moment) >= tables.LEAST_SHOWN:
        others.append(f"M {number(moment)} kNm")
    text = f"{number(reaction.vertical / 1e3)} kN at {reaction.at / 1e3:g} m"
    return f"{text} ({', '.join(others)})" if others else text


def _probes(stage: StageResult) -> list[Remark]:
    """Deflection, moment, shear and slips at each probe."""
    lines = []
    for name, probe in stage.probes.items():
        slips = "".join(f", slip of {joint} {number(slip, 3)} mm" for joint, slip in probe["slip"].items())
        forces = f"M {number(probe['moment'] / 1e6)} kNm, V {number(probe['shear'] / 1e3)} kN"
        lines.append((f"at {name}", f"{tables.millimetres(probe['deflection'])} mm, {forces}{slips}"))
    return lines


def _cracks(stage: StageResult) -> list[Remark]:
    """The widest crack of known width, if there is one."""
    widths = np.nan_to_num(stage.crack_width)
    if widths.max() < _LEAST_CRACK_WIDTH:
        return []
    text = f"up to {number(widths.max(), 2)} mm wide, at {stage.x[first_greatest(widths)] / 1e3:.2f} m"
    if np.isnan(stage.crack_width).any():
        text += ", and of unknown width where no bars of known size cross"
    return [("cracks", text)]


def _print_failure(console: Console, failure: Failure) -> None:
    """The peak, the events on the way, and the plastic rotations."""
    console.print()
    say(console, f"Peak load factor {failure.peak:.4g}; ended by {failure.cause}", "bold")
    _print_table(console, tables.events(failure))
    rotations = key_values.plastic_rotations(failure)
    if rotations:
        _print_remarks(console, [("plastic rotations", rotations)])
    console.print("Shear failure is not part of this analysis.")


def _print_confirmation(console: Console, confirmation: Confirmation) -> None:
    """Its line, which never breaks between a number and its per cent sign."""
    items = printable(confirmation).replace(" %", f"{_HARD_SPACE}%")
    for line in textwrap.wrap(items, max(console.width, _NARROWEST_TEXT), break_on_hyphens=False):
        say(console, line.replace(_HARD_SPACE, " "), "" if confirmation.confirmed else "bold")


def _print_largest_deflection(console: Console, result: Result) -> None:
    """That of the stages, and whether it is passed between them."""
    stage, span = key_values.deepest(result.stages)
    size = f"{tables.millimetres(span.deflection)} mm"
    ratio = tables.span_ratio(span)
    if ratio != "-":
        size += f" ({ratio})"
    console.print()
    say(console, f"Largest deflection: {size} at x = {span.deflection_at / 1e3:.2f} m, in '{stage.name}'", "bold")
    between_stages = key_values.deeper_between_stages(result)
    if between_stages:
        say(console, between_stages)
