"""`fibrebeam verify`: computed values beside closed forms and measurements."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

import fibrebeam
from fibrebeam.cli.ending import finish, print_json, tell_warnings
from fibrebeam.cli.options import Laws, Plot, load_laws, parse_settings
from fibrebeam.common.errors import ModelError, collect_warnings
from fibrebeam.common.wording import printable

_JSON_FORMAT = 1


def verify(
    model: Annotated[Path | None, typer.Argument(help="A model file with [[measured]] points.")] = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV or xlsx table of beams under sustained load, one a row.")
    ] = None,
    concrete: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="With --table: a key of the concrete, like creep=EC2. May be repeated."),
    ] = None,
    plot: Plot = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="GROUP", help="A group of the shipped suite, like closed-forms. May be repeated."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    laws: Laws = None,
) -> None:
    """Compare with closed forms and tests, shipped or your own.

    With no file, run the shipped suite. Exit 1 on a miss, or if a row of a table fails.
    """
    if model and table:
        raise ModelError("give a model file or --table, not both")
    if concrete and not table:
        raise ModelError("--concrete belongs to --table; in a model file, edit the material")
    if only and (model or table):
        raise ModelError("--only chooses from the shipped suite; leave it out with a file")
    if plot and not (model or table):
        raise ModelError("--plot draws your own tests; give a model file or --table")
    if model and model.suffix.lower() in (".csv", ".xlsx"):
        raise ModelError(f"{model} is a table; put --table before it")
    if plot:
        from fibrebeam.output.figures.style import picture_format

        picture_format(plot)
    load_laws(laws)
    if model:
        _verify_model(model, plot, as_json, [model, *(laws or ())])
    elif table:
        _verify_table(table, concrete or [], plot, as_json, [table, *(laws or ())])
    else:
        _verify_suite(only or [], as_json)


def _print_json(document: dict[str, Any]) -> None:
    """With the number of its format first."""
    print_json({"format": _JSON_FORMAT, **document})


def _verify_suite(only: list[str], as_json: bool) -> None:
    """Run the shipped suite, or `only` some of its groups."""
    from fibrebeam.output.terminal.verification import print_suite
    from fibrebeam.verification import run_suite

    groups = list(run_suite(only)) if as_json else print_suite(run_suite(only))
    passed = all(group.passed for group in groups)
    if as_json:
        _print_json({"passed": passed, "groups": [group.to_dict() for group in groups]})
    finish(passed=passed)


def _verify_model(path: Path, plot: Path | None, as_json: bool, inputs: list[Path]) -> None:
    """Compare a model with its [[measured]] points."""
    from fibrebeam.output.figures import style
    from fibrebeam.output.figures.comparisons import comparisons_figure
    from fibrebeam.output.terminal import measured
    from fibrebeam.verification import compare

    model = fibrebeam.read_model(path)
    if not model.measured:
        raise ModelError("has no [[measured]] points to compare with; add them", str(path))
    result = fibrebeam.run(model)
    comparisons = compare(result)
    passed = result.status == "completed" and all(comparison.passed for comparison in comparisons)
    warnings = [*result.warnings, *(warning for comparison in comparisons for warning in comparison.warnings)]
    if as_json:
        series = [comparison.to_dict() for comparison in comparisons]
        _print_json({"passed": passed, "status": result.status, "warnings": warnings, "measured": series})
    else:
        print(printable(result.model.title or path.name))
        measured.print_comparisons(comparisons)
    tell_warnings(warnings)
    if plot:
        reading_files = (entry.file for entry in result.model.measured)
        style.save_figure(comparisons_figure(comparisons), plot, [*inputs, *reading_files])
    finish(result.status, result.message, passed=passed)


def _verify_table(path: Path, concrete: list[str], plot: Path | None, as_json: bool, inputs: list[Path]) -> None:
    """Compute each beam of a table of tests, with a progress bar in a terminal."""
    from rich.console import Console
    from rich.progress import track

    from fibrebeam.output.figures import style
    from fibrebeam.output.figures.comparisons import scatter_figure
    from fibrebeam.output.terminal.verification import print_table_comparison
    from fibrebeam.verification import TableComparison, read_beams

    with collect_warnings() as warnings:
        beams = read_beams(path, parse_settings(concrete, "--concrete", "creep=EC2"))
    tell_warnings(warnings)
    stderr = Console(stderr=True)
    tracked_beams = track(beams, "", console=stderr, transient=True, disable=not stderr.is_terminal)
    comparison = TableComparison.of(tracked_beams)
    if as_json:
        _print_json({"warnings": warnings, **comparison.to_dict()})
    else:
        print_table_comparison(comparison)
    if plot:
        style.save_figure(scatter_figure(comparison), plot, inputs)
    finish(passed=not comparison.failed)
