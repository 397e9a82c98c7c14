"""Runs the checks of a member, and gathers their report."""

from __future__ import annotations

from collections.abc import Iterable

from fibrebeam.checks import scope
from fibrebeam.checks.analyses import Analyses
from fibrebeam.checks.codes.interface import CannotCheck
from fibrebeam.checks.combinations.variant import NotCarried
from fibrebeam.checks.report import Check, CheckReport, Finding, NotChecked, at_most
from fibrebeam.checks.rules.table import FINDINGS
from fibrebeam.common.errors import ModelError, collect_warnings
from fibrebeam.common.reading import choice
from fibrebeam.model.model import Model
from fibrebeam.model.reader.reader import ModelLike, as_model, located
from fibrebeam.model.schema.criteria import CHECKS
from fibrebeam.results import Result

NEARLY_ALL = 99.9  # per cent: the most that counts as carried in a stage that stopped, so that its check fails


def check(model: ModelLike, *, only: Iterable[str] | None = None) -> CheckReport:
    """Check a member to its design code, under the combinations of its loads.

    Parameters
    ----------
    model : Model, dict, str or Path
        A model, or its file, with characteristic loads. Its table [checks] names the code and the limits.
    only : str or iterable of str, optional
        Names from `CHECKS`. The other checks are listed as not checked, and no analysis is run for them.

    Returns
    -------
    CheckReport
        Each check with its clause and utilisation. A member that cannot carry its loads is a report that has not
        passed.

    Raises
    ------
    ModelError
        If the model is refused, or a name in `only` is no check.
    """
    wanted = _wanted(only)
    model = as_model(model)
    with located(model):
        return _report(model, wanted)


def _wanted(only: Iterable[str] | None) -> set[str]:
    """The names of the checks to make, as `CHECKS` spells them."""
    if only is None:
        return set(CHECKS)
    names = [only] if isinstance(only, str) else only
    try:
        return {choice(name, CHECKS, "check") for name in names}
    except ValueError as error:
        raise ModelError.at(("only",), str(error)) from None


def _report(model: Model, wanted: set[str]) -> CheckReport:
    """Make the checks, and add what they assumed."""
    with collect_warnings() as warnings:
        analyses = Analyses(model)
        findings = _all_findings(analyses, wanted)
    checks = [finding for finding in findings if isinstance(finding, Check)]
    assumptions = scope.assumptions(
        analyses.actions,
        made={row.name for row in checks},
        pattern_count=analyses.pattern_count,
        ultimate="ultimate" in analyses.envelopes,
    )
    stopped = analyses.stopped
    return CheckReport(
        title=model.title,
        checks=checks,
        not_checked=[finding for finding in findings if isinstance(finding, NotChecked)],
        envelopes=analyses.envelopes,
        warnings=list(dict.fromkeys([*analyses.actions.member.warnings, *warnings])),
        assumptions=list(assumptions),
        status=stopped.result.status if stopped else "completed",
        message=stopped.result.message if stopped else "",
    )


def _all_findings(analyses: Analyses, wanted: set[str]) -> list[Finding]:
    """Those of each check in turn, and then all that was not checked for a common reason."""
    findings: list[Finding] = []
    left_out = []
    not_reached = []
    for name in CHECKS:
        if name not in wanted or name in analyses.actions.criteria.skip:
            left_out.append(name)
            continue
        try:
            findings += _grouped_by_clause(_findings(name, analyses))
        except NotCarried as stop:
            analyses.stopped = stop
            not_reached.append(name)
    if analyses.stopped:
        findings.insert(0, _failed_equilibrium(analyses.stopped.result))
        findings.append(NotChecked(", ".join(not_reached), "the analysis did not get through the service loads"))
    if left_out:
        findings.append(NotChecked(", ".join(left_out), "left out on request"))
    return [*findings, *scope.out_of_scope(analyses.actions)]


def _findings(name: str, analyses: Analyses) -> list[Finding]:
    """Those of one check, up to a rule that the code lacks."""
    findings: list[Finding] = []
    try:
        for finding in FINDINGS[name](analyses):
            findings.append(finding)
    except CannotCheck as reason:
        findings.append(NotChecked(name, str(reason)))
    return findings


def _grouped_by_clause(findings: list[Finding]) -> list[Finding]:
    """Without repeats, and with the clauses in the order in which they first appear."""
    groups: dict[str, list[Finding]] = {}
    for finding in dict.fromkeys(findings):
        clause = finding.clause if isinstance(finding, Check) else ""
        groups.setdefault(clause, []).append(finding)
    return [finding for group in groups.values() for finding in group]


def _failed_equilibrium(result: Result) -> Check:
    """The row that says how much of a stage's loads was carried."""
    stage = result.stages[-1]
    note = f"share of the loads that start in '{stage.name}'"
    if result.status != "capacity-reached":
        note += "; the solver did not converge"
    carried = min(100 * stage.load_factor, NEARLY_ALL)
    return at_most("equilibrium", clause="service loads", where="member", value=100, limit=carried, unit="%", note=note)
