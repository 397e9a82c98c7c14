"""`fibrebeam run`: the analysis of a member, and its outputs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import fibrebeam
from fibrebeam.cli.ending import finish, print_json, tell, tell_warnings
from fibrebeam.cli.options import Json, Laws, ModelPath, Plot, load_laws

if TYPE_CHECKING:
    from fibrebeam.checks import CheckReport
    from fibrebeam.results import Result
    from fibrebeam.verification import Comparison

Report = Annotated[Path | None, typer.Option("--report", metavar="FILE", help="Write an HTML report, with the checks.")]
Csv = Annotated[Path | None, typer.Option("--csv", metavar="FOLDER", help="Write CSV tables, in N, mm and MPa.")]
Vtu = Annotated[Path | None, typer.Option("--vtu", metavar="FOLDER", help="Write a time series for ParaView.")]
Save = Annotated[Path | None, typer.Option("--save", metavar="FILE", help="Save the whole result as JSON.")]
Check = Annotated[bool, typer.Option("--check", help="Make the code checks too, as a [checks] table does.")]
Strict = Annotated[bool, typer.Option("--strict", help="Make the checks, and exit with 1 unless they pass.")]
Confirm = Annotated[
    bool | None,
    typer.Option(
        "--confirm/--no-confirm",
        help="Analyse again, refined, and say how far the figures move. Default: only in a report.",
    ),
]


def _print_tables(result: Result, checks: CheckReport | None, comparisons: Sequence[Comparison]) -> None:
    """The summary, and then any measurements and checks."""
    from fibrebeam.output.terminal.summary import print_summary

    print_summary(result)
    if comparisons:
        from fibrebeam.output.terminal.measured import print_comparisons

        print_comparisons(comparisons)
    if checks:
        from fibrebeam.output.terminal.checks import print_checks

        print()
        print_checks(replace(checks, title="Checks"))


def _print_json(result: Result, checks: CheckReport | None) -> None:
    """The summary, with any checks under a key of their own."""
    document = result.to_dict()
    if checks:
        document["checks"] = checks.to_dict()
    print_json(document)


def run(
    model: ModelPath,
    as_json: Json = False,
    report: Report = None,
    plot: Plot = None,
    csv: Csv = None,
    vtu: Vtu = None,
    save: Save = None,
    check: Check = False,
    strict: Strict = False,
    laws: Laws = None,
    confirm: Confirm = None,
) -> None:
    """Analyse a member and print its deflections, forces and stresses."""
    from fibrebeam.model.reader.reader import located
    from fibrebeam.output.run_files import RunFiles

    load_laws(laws)
    loaded_model = fibrebeam.read_model(model)
    files = RunFiles(source=model, laws=laws or (), report=report, plot=plot, csv=csv, vtu=vtu, save=save)
    files.refuse_bad(loaded_model)
    # A flag shows the checks always, a [checks] table only in the terminal's tables, and a report only in itself.
    shows_checks = check or strict or (loaded_model.checks is not None and not as_json)
    needs_checks = check or strict or report or loaded_model.checks is not None

    checks = None
    comparisons = []
    with located(loaded_model):
        result = fibrebeam.run(loaded_model, confirm=bool(confirm))
        if needs_checks:
            checks = fibrebeam.checks.check(loaded_model)
        if loaded_model.measured and (report or not as_json):
            comparisons = fibrebeam.verification.compare(result)
    files.write(result, checks, comparisons, confirm=confirm is not False)

    shown_checks = checks if shows_checks else None
    if as_json:
        _print_json(result, shown_checks)
    else:
        _print_tables(result, shown_checks, comparisons)
    tell_warnings([*result.warnings, *(checks.warnings if checks else ())])
    tell_warnings(warning for comparison in comparisons for warning in comparison.warnings)
    if checks and not shows_checks and result.status == "completed":
        from fibrebeam.output.verdict import verdict

        tell(f"checks: {verdict(result, checks).headline}; --check shows them")
    fails_checks = checks is not None and not checks.passed
    finish(result.status, result.message, passed=not (strict and fails_checks))
