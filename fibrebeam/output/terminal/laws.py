"""Laws, and the checks on them, in the terminal."""

from __future__ import annotations

import itertools
import json
from collections.abc import Sequence
from typing import Any

from rich.table import Table
from rich.text import Text

from fibrebeam.materials import Finding
from fibrebeam.materials.specimen import SURROUNDINGS
from fibrebeam.output.terminal.console import new_console, new_table, plain, say

Description = dict[str, Any]  # of a law, as `materials.catalogue.describe` gives it

_LIST_WIDTHS = (19, 29, 30)  # characters of 80, so that the tables of all kinds align
_MOST_LAWS_IN_FULL = 4


def print_list(laws: Sequence[Description]) -> None:
    """Print a table for each kind, with the parameters and the source of its laws."""
    console = new_console()
    for kind, laws_of_kind in itertools.groupby(laws, key=lambda law: law["kind"]):
        table = new_table(kind, "parameters", "source", text_columns=3)
        for column, width in zip(table.columns, _LIST_WIDTHS, strict=True):
            column.width = width * max(console.width, 60) // 80
        for law in laws_of_kind:
            names = [parameter["name"] + ("*" if parameter["required"] else "") for parameter in law["parameters"]]
            source = law["source"] or ("-" if law["built_in"] else "your own")
            table.add_row(plain(law["name"], "bold"), plain(", ".join(names) or "-"), plain(source))
        console.print(table, "")
    console.print("* must be given. `fibrebeam laws KIND NAME` shows one law in full.")


def _default_text(parameter: dict[str, Any]) -> str:
    """A parameter's default, as it would be typed."""
    if parameter["required"]:
        return "must be given"
    return "-" if parameter["default"] is None else json.dumps(parameter["default"], ensure_ascii=False)


def print_law(law: Description) -> None:
    """Print one law in full: its description, its source and its parameters."""
    console = new_console()
    say(console, f"{law['kind']} law '{law['name']}'", "bold")
    for paragraph in filter(None, law["description"].split("\n\n")):
        say(console, paragraph)
    if law["source"]:
        say(console, f"Source: {law['source']}")
    table = new_table("parameter", "takes", "default", text_columns=3)
    for parameter in law["parameters"]:
        table.add_row(plain(parameter["name"]), plain(parameter["takes"]), plain(_default_text(parameter)))
    console.print("", table if law["parameters"] else "It has no parameters.", "")


def _findings_table(findings: Sequence[Finding]) -> Table:
    """Each check of a few laws; of many laws, one line for each that is sound."""
    grouped = itertools.groupby(findings, key=lambda finding: f"{finding.kind} {finding.law}")
    laws = [(label, list(law_findings)) for label, law_findings in grouped]
    table = new_table("law", "check", "", "", text_columns=4)
    for label, law_findings in laws:
        if len(laws) > _MOST_LAWS_IN_FULL and all(finding.passed for finding in law_findings):
            table.add_row(plain(label), "all", Text("ok", "green"), "")
            continue
        for row, finding in enumerate(law_findings):
            verdict = Text("ok", "green") if finding.passed else Text("FAILS", "bold red")
            table.add_row(plain(label if row == 0 else ""), finding.check, verdict, plain(finding.note))
    for column in table.columns[:3]:  # only the notes wrap
        column.no_wrap = True
        column.max_width = 30
    return table


def print_findings(findings: Sequence[Finding], not_checked: Sequence[str]) -> None:
    """Print the self-checks of some laws, and the names of those that need parameters to be checked."""
    console = new_console()
    console.print(_findings_table(findings), "")
    if not_checked:
        say(console, f"Not checked, as they need parameters (name one, with --set): {', '.join(not_checked)}.")
    if any(finding.kind != "material" for finding in findings):
        say(console, f"Unless set otherwise: {SURROUNDINGS}.", "dim")
