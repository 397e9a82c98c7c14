"""The hand methods beside the full analysis, as tables in the terminal."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from rich.console import Console
from rich.table import Table
from rich.text import Text

from fibrebeam.checks.hand import DepthRule, Estimate, HandComparison, SpanComparison
from fibrebeam.common.rounding import exceeds
from fibrebeam.common.wording import number, printable
from fibrebeam.output.terminal.console import new_console, new_table, plain, print_bullets, print_title

_LEGEND = "UNSAFE marks a rule that passes a span above its limit, and an estimate below the full analysis."


def _method_table(*headings: str) -> Table:
    """With these headings, a verdict and remarks. The fixed widths align one table with the next."""
    table = new_table(*headings)
    table.columns[0].width = 23
    table.add_column("verdict", width=12)
    table.add_column("out of range", overflow="fold")
    return table


def _add_method(table: Table, cells: Iterable[str], verdict: str, out_of_range: list[str]) -> None:
    """Add a row to a `_method_table`."""
    styled_verdict = Text(verdict, style="bold red" if verdict == "UNSAFE" else "")
    table.add_row(*map(plain, cells), styled_verdict, plain("; ".join(out_of_range)))


def _against_limit(name: str, deflection: float, limit: float) -> str:
    """A deflection beside its limit, both in mm."""
    side = "ABOVE" if exceeds(abs(deflection), limit) else "within"
    return f"{name} {number(deflection)} mm, {side} the limit of {number(limit)} mm"


def _rule_table(span: SpanComparison, limit: str, rules: list[DepthRule]) -> Table:
    """The span/depth rules that stand for one limit, each judged by the full analysis."""
    if limit == "L/250":
        exceeds_limit = exceeds(abs(span.sag), span.sag_limit)
    else:
        exceeds_limit = exceeds(abs(span.after_partitions or 0), span.partition_limit)
    table = _method_table(f"span/depth rule, {limit}", "max L/d", "passes")
    for rule in rules:
        if rule.unsafe:
            verdict = "UNSAFE"
        elif rule.passed or exceeds_limit:
            verdict = "agrees"
        else:
            verdict = "conservative"
        cells = (rule.method, number(rule.allowed), "yes" if rule.passed else "no")
        _add_method(table, cells, verdict, rule.out_of_range)
    return table


def _estimate_table(estimates: Iterable[Estimate]) -> Table:
    """The hand estimates of the sag, with their ratio to the full analysis."""
    table = _method_table("estimate", " sag mm", " ratio")
    for estimate in estimates:
        if estimate.ratio is None:
            verdict = "-"
        elif estimate.unsafe:
            verdict = "UNSAFE"
        else:
            verdict = "safe"
        cells = (estimate.method, number(estimate.sag), number(estimate.ratio, 2))
        _add_method(table, cells, verdict, estimate.out_of_range)
    return table


def _print_span(console: Console, count: int, span: SpanComparison) -> None:
    """The full analysis of a span, and then its rules and estimates."""
    length = f"{(span.end - span.start) / 1e3:g} m"
    slenderness = "" if span.slenderness is None else f", L/d = {number(span.slenderness)}"
    console.print(Text(f"\nSpan {count}: {span.system}, {length}{slenderness}", style="bold"))
    lead = "Full analysis: "
    console.print(Text(lead + _against_limit("sag", span.sag, span.sag_limit)))
    if span.after_partitions is not None:
        line = _against_limit("after partitions", span.after_partitions, span.partition_limit)
        console.print(Text(" " * len(lead) + line))
    for limit in dict.fromkeys(rule.limit for rule in span.rules):
        rules = [rule for rule in span.rules if rule.limit == limit]
        console.print("", _rule_table(span, limit, rules))
    if span.estimates:
        console.print("", _estimate_table(span.estimates))


def _by_reason(exclusions: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of a method and why it does not apply, a line for each reason."""
    methods_of = defaultdict(list)
    for method, reason in exclusions:
        methods_of[reason].append(method)
    return [f"{reason[0].upper()}{reason[1:]}: {'; '.join(methods)}" for reason, methods in methods_of.items()]


def print_hand_comparison(comparison: HandComparison, console: Console | None = None) -> None:
    """Print each span's rules and estimates, the methods that do not apply, and the assumptions."""
    console = new_console(console)
    print_title(console, comparison.title)
    spans = comparison.spans
    if not spans:
        console.print(Text(f"Nothing to compare with: {printable(comparison.message)}", style="bold red"))
        return
    of_every_span = [
        exclusion
        for exclusion in spans[0].not_applicable.items()
        if all(exclusion in span.not_applicable.items() for span in spans)
    ]
    for count, span in enumerate(spans, 1):
        _print_span(console, count, span)
        of_this_span = [exclusion for exclusion in span.not_applicable.items() if exclusion not in of_every_span]
        print_bullets(console, "Not for this span", _by_reason(of_this_span))
    print_bullets(console, "Not for this member", _by_reason(of_every_span))
    print_bullets(console, "Left out", (f"{method}: {reason}" for method, reason in comparison.left_out.items()))
    print_bullets(console, "Assumptions", [*comparison.assumptions, _LEGEND])
