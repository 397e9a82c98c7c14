"""The conclusion of a run, for the head of a report."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.common.wording import number
from fibrebeam.output import key_values
from fibrebeam.results import Result, StageResult, tables

if TYPE_CHECKING:
    from fibrebeam.checks import Check, CheckReport


@dataclass(frozen=True)
class Verdict:
    """What a reader must know first.

    Attributes
    ----------
    tone : str
        "good" only if all was carried, and checks were made and hold; else "bad", or "open" if nothing is shown.
    headline : str
        The conclusion in a few words.
    lines : list of str
        The sentences that it rests on.
    """

    tone: str
    headline: str
    lines: list[str]


def utilisation(check: Check) -> str:
    """With two decimals. A check that fails never shows 1.00."""
    if not math.isfinite(check.utilisation):
        return "∞"
    shown = check.utilisation if check.passed else max(check.utilisation, 1.01)
    return f"{shown:.2f}"


def verdict(result: Result, checks: CheckReport | None) -> Verdict:
    """The conclusion from the analysis, from the checks if any were made, and from the peak of a stage to failure."""
    if result.status != "completed":
        return _of_stopped_analysis(result)
    of_checks = _of_checks(checks)
    failure = result.failure
    if failure is None:
        return of_checks
    peak_line = (
        f"The loads of '{failure.stage}' peak at {failure.peak:.4g} times their size; the path ends by "
        f"{failure.cause}. Shear failure is not part of this."
    )
    if exceeds(1, failure.peak) and of_checks.tone == "good":
        headline = f"The checks hold, but the peak load factor is {failure.peak:.3g}"
        return Verdict(tone="open", headline=headline, lines=[peak_line, *of_checks.lines])
    return replace(of_checks, lines=[*of_checks.lines, peak_line])


def _sentence(message: str) -> str:
    """With a capital and a full stop."""
    return message[:1].upper() + message[1:].rstrip(".") + "."


def _of_stopped_analysis(result: Result) -> Verdict:
    """Tells a member that fails from a solver that does."""
    lines = [_sentence(result.message), "What follows ends at the last state in equilibrium."]
    if result.status == "capacity-reached":
        return Verdict(tone="bad", headline="The member does not carry its loads", lines=lines)
    lines.append("This does not show that the member fails, nor that it holds.")
    return Verdict(tone="bad", headline="No answer: the analysis did not converge", lines=lines)


def _of_checks(report: CheckReport | None) -> Verdict:
    """The conclusion from the checks alone."""
    if report is None:
        return Verdict(tone="open", headline="Analysed, not checked", lines=["No code check was made."])
    governing = report.governing
    lines = []
    if governing:
        lines.append(f"The greatest utilisation is {utilisation(governing)}: {governing.name}, {governing.where}.")
    if report.not_checked:
        lines.append(f"Not checked: {', '.join(dict.fromkeys(check.name for check in report.not_checked))}.")
    if report.status != "completed":
        headline = "Not passed: the checks could not be completed"
        return Verdict(tone="bad", headline=headline, lines=[_sentence(report.message), *lines])
    if governing is None:
        return Verdict(tone="open", headline="Analysed; no check could be made", lines=lines)
    count = len(report.checks)
    failed = [check.name for check in report.checks if not check.passed]
    if failed:
        headline = f"Not passed: {len(failed)} of {count} checks failed"
        return Verdict(tone="bad", headline=headline, lines=[f"Failed: {', '.join(dict.fromkeys(failed))}.", *lines])
    return Verdict(tone="good", headline=f"Passed: {count} of {count} checks hold", lines=lines)


class _Extreme(NamedTuple):
    """A field of `SpanResult` whose largest size is a key figure."""

    label: str
    field: str
    unit: str
    unit_size: float  # in N and mm
    decimals: int
    sign: int = 0  # only values of this sign count; with 0, all do


_EXTREMES = (
    _Extreme("sagging moment", field="largest_moment", unit="kNm", unit_size=1e6, decimals=1, sign=1),
    _Extreme("hogging moment", field="smallest_moment", unit="kNm", unit_size=1e6, decimals=1, sign=-1),
    _Extreme("steel stress", field="steel_stress", unit="MPa", unit_size=1, decimals=0),
    _Extreme("concrete stress", field="concrete_stress", unit="MPa", unit_size=1, decimals=1),
    _Extreme("crack width", field="crack_width", unit="mm", unit_size=1, decimals=2),
)


def key_figures(result: Result) -> list[tuple[str, str, str]]:
    """What, how much, and where: the extremes over the stages that were carried, or else of the last state."""
    stages = tables.in_service(result) or result.stages
    stage, span = key_values.deepest(stages)
    where = ", ".join(text for text in (tables.span_ratio(span), tables.stage_name(result, stage)) if text != "-")
    rows = [("deflection", f"{tables.millimetres(span.deflection)} mm", where)]
    rows += filter(None, (_key_figure(result, stages, extreme) for extreme in _EXTREMES))
    if result.failure:
        rows.append(("peak load factor", f"{result.failure.peak:.4g}", result.failure.stage))
    return rows


def _key_figure(result: Result, stages: list[StageResult], extreme: _Extreme) -> tuple[str, str, str] | None:
    """One extreme over all spans, and the first stage that has it. None if there is none, or it would print as zero."""
    candidates = []
    for stage in stages:
        for span in stage.spans:
            value = getattr(span, extreme.field)
            if value is None and extreme.field == "crack_width":
                return extreme.label, "unknown", "a crack has no bars of known size"
            if value is not None and value * extreme.sign >= 0:
                candidates.append((value / extreme.unit_size, stage))
    if not candidates:
        return None
    largest, stage = candidates[first_greatest([abs(value) for value, _ in candidates])]
    if round(largest, extreme.decimals) == 0:
        return None
    return extreme.label, f"{number(largest, extreme.decimals)} {extreme.unit}", tables.stage_name(result, stage)
