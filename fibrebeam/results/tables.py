"""Results as tables of text in m, mm, kN, kNm and MPa, for the terminal, the report and a notebook alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

from fibrebeam.common.rounding import change, exceeds, largest_in_size
from fibrebeam.common.wording import day_text, number, printable
from fibrebeam.model.member.places import between

if TYPE_CHECKING:
    from fibrebeam.results.result import Failure, Result
    from fibrebeam.results.stage import SpanResult, StageResult

LEAST_SHOWN = 0.05  # kN, kNm or kN/m: anything less would print as 0.0
_LEAST_AXIAL = 50  # N: the same for an axial force
_LARGEST_SPAN_RATIO = 99999  # the n of L/n has at most five digits
_SPAN_HEADINGS = (
    "span|",
    "deflection|mm",
    "|",
    "at x|m",
    "added|mm",
    "max M|kNm",
    "min M|kNm",
    "steel|MPa",
    "concrete|MPa",
    "cracked|m",
    "crack|mm",
)


@dataclass(frozen=True)
class TextTable:
    """A table of texts.

    Attributes
    ----------
    headings : tuple of str
        A name, or "name|unit", for each column.
    rows : list of list of str
        The cells; "" or "-" where there is nothing to say.
    text_columns : int
        So many columns at the left hold words, and the rest numbers.
    """

    headings: tuple[str, ...]
    rows: list[list[str]]
    text_columns: int = 1

    def trimmed(self, *unwanted: str) -> TextTable:
        """Without the columns in which nothing stands, and without those of the `unwanted` headings."""
        kept = [
            column
            for column, heading in enumerate(self.headings)
            if heading not in unwanted and any(row[column] not in ("", "-") for row in self.rows)
        ]
        return TextTable(
            headings=tuple(self.headings[column] for column in kept),
            rows=[[row[column] for column in kept] for row in self.rows],
            text_columns=sum(column < self.text_columns for column in kept),
        )

    def html(self, caption: str = "") -> str:
        """As an HTML table with all texts escaped; nothing if there are no rows."""
        if not self.rows:
            return ""
        head = self._html_row("th", map(_html_heading, self.headings))
        body = "\n".join(self._html_row("td", map(_escaped, row)) for row in self.rows)
        caption = f"<caption>{_escaped(caption)}</caption>" if caption else ""
        return f"<table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table>"

    def _html_row(self, tag: str, contents: Iterable[str]) -> str:
        """Words are set to the left, and numbers to the right."""
        cells = []
        for column, content in enumerate(contents):
            side = "left" if column < self.text_columns else "right"
            cells.append(f'<{tag} style="text-align:{side}">{content}</{tag}>')
        return f"<tr>{''.join(cells)}</tr>"


def _escaped(text: str) -> str:
    """A user's text, safe in HTML."""
    return escape(printable(text))


def _html_heading(heading: str) -> str:
    """The unit stands small under the name."""
    text = _escaped(heading)
    return text.replace("|", "<br><small>") + "</small>" if "|" in text else text


def span_ratio(span: SpanResult) -> str:
    """The deflection as L/n; a dash if there is next to none."""
    length = span.end - span.start
    deflection = abs(span.deflection)
    return f"L/{length / deflection:.0f}" if deflection > length / _LARGEST_SPAN_RATIO else "-"


def millimetres(deflection: float) -> str:
    """A deflection in mm with two decimals, or one from 10 mm on."""
    return number(deflection, 2 if exceeds(10, abs(deflection)) else 1)


def stage_state(result: Result, stage: StageResult) -> str:
    """What sets a stage apart from one that was simply carried: "", "peak" or "not carried"."""
    if stage is result.stages[-1] and result.status != "completed":
        return "not carried"
    if result.failure and result.failure.stage == stage.name:
        return "peak"
    return ""


def in_service(result: Result) -> list[StageResult]:
    """The stages that were carried as they were typed."""
    return [stage for stage in result.stages if not stage_state(result, stage)]


def with_previous(result: Result) -> Iterator[tuple[StageResult, StageResult | None]]:
    """Each stage with the one before it, which is None for the first."""
    return zip(result.stages, [None, *result.stages], strict=False)


def stage_name(result: Result, stage: StageResult) -> str:
    """The name, and in brackets any `state`."""
    remark = stage_state(result, stage)
    return f"{stage.name} ({remark})" if remark else stage.name


def stage_heading(result: Result, stage: StageResult) -> str:
    """The name, the day, and the load factor unless the stage was simply carried."""
    remark = {
        "": "",
        "peak": f": at the peak, load factor {stage.load_factor:.4g}",
        "not carried": f": NOT CARRIED; last state in equilibrium, load factor {stage.load_factor:.3g}",
    }[stage_state(result, stage)]
    day = f"day {stage.day:.6g}" if "year" in stage.name else day_text(stage.day)
    return f"{stage.name} ({day}){remark}"


def _added_deflection(span: SpanResult, stage: StageResult, previous: StageResult) -> float:
    """The change of deflection in a span since the stage before that is largest in size."""
    added = change(stage.deflection, previous.deflection)
    return largest_in_size(added[between(stage.x, span.start, span.end)])


def spans(stage: StageResult, previous: StageResult | None = None) -> TextTable:
    """The extremes of each span, and the deflection that was added since the `previous` stage."""
    rows = [
        [
            str(count),
            millimetres(span.deflection),
            span_ratio(span),
            number(span.deflection_at / 1e3, 2),
            "-" if previous is None else millimetres(_added_deflection(span, stage, previous)),
            number(span.largest_moment / 1e6),
            number(span.smallest_moment / 1e6),
            number(span.steel_stress, 0),
            number(span.concrete_stress),
            number(span.cracked_length / 1e3, 2),
            number(span.crack_width or None, 2),
        ]
        for count, span in enumerate(stage.spans, 1)
    ]
    return TextTable(_SPAN_HEADINGS, rows)


def all_spans(result: Result) -> TextTable:
    """The spans of every stage, in one table."""
    rows = []
    for stage, previous in with_previous(result):
        remark = stage_state(result, stage)
        name = f"{stage.name} ({remark}, load factor {stage.load_factor:.3g})" if remark else stage.name
        first_row, *other_rows = spans(stage, previous).rows
        rows.append([name, f"{stage.day:.6g}", *first_row])
        rows += [["", "", *row] for row in other_rows]
    return TextTable(("stage|", "day|", *_SPAN_HEADINGS), rows).trimmed()


def reactions(stage: StageResult) -> TextTable:
    """A row for each support and prop. Horizontal forces and moments show only where there are any."""

    def unless_zero(value: float) -> str:
        return number(value) if abs(value) >= LEAST_SHOWN else "-"

    rows = [
        [
            number(reaction.at / 1e3, 2),
            number(reaction.vertical / 1e3),
            unless_zero(reaction.horizontal / 1e3),
            unless_zero(reaction.moment / 1e6),
        ]
        for reaction in stage.reactions
    ]
    headings = ("reaction at x|m", "upward|kN", "along x|kN", "clockwise|kNm")
    return TextTable(headings, rows, text_columns=0).trimmed()


def probes(stage: StageResult) -> TextTable:
    """A row for each probe, with the largest slip of the joints there."""
    rows = [
        [
            name,
            number(stage.probe_places[name] / 1e3, 2),
            millimetres(probe["deflection"]),
            number(probe["moment"] / 1e6),
            number(probe["shear"] / 1e3),
            number(probe["axial"] / 1e3) if abs(probe["axial"]) >= _LEAST_AXIAL else "-",
            number(largest_in_size([*probe["slip"].values()]) if probe["slip"] else None, 3),
        ]
        for name, probe in stage.probes.items()
    ]
    headings = ("probe|", "x|m", "deflection|mm", "moment|kNm", "shear|kN", "axial|kN", "slip|mm")
    return TextTable(headings, rows).trimmed()


def events(failure: Failure) -> TextTable:
    """A row for each event on the path to failure."""
    rows = [
        [
            event.kind,
            event.part or "",
            "-" if event.x is None else number(event.x / 1e3, 2),
            f"{event.load_factor:.4g}",
            number(event.deflection),
        ]
        for event in failure.events
    ]
    headings = ("event|", "part|", "at x|m", "load factor|", f"deflection at {failure.x / 1e3:.2f} m|mm")
    return TextTable(headings, rows, text_columns=2)


def _notebook_block(pieces: list[str]) -> str:
    """The classes keep MathJax from reading a user's $...$ as a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(pieces)}</div>'


def stage_html(stage: StageResult) -> str:
    """A stage as a notebook shows it: spans, reactions and probes."""
    factor = "" if stage.load_factor == 1 else f", load factor {stage.load_factor:.4g}"
    caption = f"{stage.name} ({day_text(stage.day)}){factor}"
    return _notebook_block([spans(stage).trimmed().html(caption), reactions(stage).html(), probes(stage).html()])


def result_html(result: Result) -> str:
    """A result as a notebook shows it: status, spans, events and warnings."""
    heading = ": ".join(filter(None, [result.model.title, result.status, result.message]))
    pieces = [f"<p><b>{_escaped(heading)}</b></p>", all_spans(result).html()]
    if result.failure:
        caption = f"peak load factor {result.failure.peak:.4g}, ended by {result.failure.cause}"
        pieces.append(events(result.failure).html(caption))
    if result.confirmation:
        pieces.append(f"<p>{_escaped(str(result.confirmation))}</p>")
    pieces += [f"<p>warning: {_escaped(warning)}</p>" for warning in result.warnings]
    return _notebook_block(pieces)
