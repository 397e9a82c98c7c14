"""`fibrebeam laws`: the catalogue of laws, their plots and their self-checks."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fibrebeam.cli.ending import finish, print_json, tell_warnings
from fibrebeam.cli.options import Json, Laws, Plot, load_laws, parse_settings
from fibrebeam.common.errors import ModelError, collect_warnings

if TYPE_CHECKING:
    from fibrebeam.materials.specification import Law

_KINDS = "material, compression, tension, creep, shrinkage, connector or bond"


def laws(
    kind: Annotated[str | None, typer.Argument(help=f"A kind ({_KINDS}), or a law's name.")] = None,
    name: Annotated[str | None, typer.Argument(help="The name of a law of that kind.")] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="A parameter. May be repeated.")
    ] = None,
    plot: Plot = None,
    check: Annotated[
        bool, typer.Option("--check", help="Check tangent, purity, signs and finite values. Exits with 1 on a fault.")
    ] = False,
    as_json: Json = False,
    files: Laws = None,
) -> None:
    """List the laws of materials; show, plot or check one."""
    from fibrebeam.materials.catalogue import select

    parameters = parse_settings(settings, "--set", "fy=500")
    is_sound = True
    with collect_warnings() as warnings:
        load_laws(files)
        chosen = select(kind, name)
        if parameters and not (plot or check):
            raise ModelError("--set acts on a plot or a check; add --plot FILE or --check")
        if (plot or parameters) and len(chosen) > 1:
            example = f'fibrebeam laws {chosen[-1].kind} "{chosen[-1].name}"'
            raise ModelError(f"{len(chosen)} laws fit; name one with its kind, like: {example}")
        if check:
            is_sound = _check(chosen, parameters, as_json)
        if plot:
            _plot(chosen[0], parameters, plot, files or [])
        if not (check or plot):
            _show(chosen, as_json)
    tell_warnings(warnings)
    finish(passed=is_sound)


def _show(chosen: list[Law], as_json: bool) -> None:
    """Print a list of the laws, or each in full if they share one name."""
    from fibrebeam.materials.catalogue import describe
    from fibrebeam.output.terminal.laws import print_law, print_list

    descriptions = [describe(law) for law in chosen]
    if as_json:
        print_json(descriptions)
    elif len({law.name for law in chosen}) > 1:
        print_list(descriptions)
    else:
        for description in descriptions:
            print_law(description)


def _check(chosen: list[Law], parameters: dict[str, Any], as_json: bool) -> bool:
    """Print the self-checks of the laws, and return whether all pass."""
    from fibrebeam.materials.self_checks import check_law, check_laws
    from fibrebeam.output.terminal.laws import print_findings

    not_checked: list[str] = []
    if len(chosen) == 1:
        findings = check_law(chosen[0].kind, chosen[0].name, parameters)
    else:
        findings, not_checked = check_laws(chosen)
    if as_json:
        print_json({"findings": list(map(dataclasses.asdict, findings)), "not_checked": not_checked})
    else:
        print_findings(findings, not_checked)
    return all(finding.passed for finding in findings)


def _plot(law: Law, parameters: dict[str, Any], path: Path, inputs: list[Path]) -> None:
    """Draw a law into a file that is none of the inputs."""
    from fibrebeam.output.figures.laws import law_figure
    from fibrebeam.output.figures.style import picture_format, save_figure

    picture_format(path)
    save_figure(law_figure(law.kind, law.name, parameters), path, inputs)
