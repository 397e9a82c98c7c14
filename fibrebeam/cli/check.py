"""`fibrebeam check`: the code checks of a member."""

from __future__ import annotations

from typing import Annotated

import typer

from fibrebeam.cli.ending import finish, print_json, tell_warnings
from fibrebeam.cli.options import Laws, ModelPath, Only, load_laws


def check(
    model: ModelPath,
    only: Only = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with the envelopes in N and mm.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 unless the checks pass.")] = False,
    laws: Laws = None,
) -> None:
    """Check a member to a code, under the combinations of its loads."""
    from fibrebeam import checks

    load_laws(laws)
    report = checks.check(model, only=only or None)
    if as_json:
        print_json(report.to_dict())
    else:
        from fibrebeam.output.terminal.checks import print_checks

        print_checks(report)
    tell_warnings(report.warnings)
    finish(report.status, report.message, passed=report.passed or not strict)
