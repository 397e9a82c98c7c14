"""The report: one HTML page that needs nothing else, runs no script, and prints on A4."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

import fibrebeam
from fibrebeam.common.errors import collect_warnings, warn
from fibrebeam.common.files import PathLike, write_text
from fibrebeam.common.wording import number, printable
from fibrebeam.confirmation import with_confirmation
from fibrebeam.model.model import member_of
from fibrebeam.output import key_values, verdict
from fibrebeam.output.destinations import require_suffix
from fibrebeam.output.report import assumptions
from fibrebeam.output.report.listings import input_listings
from fibrebeam.output.report.materials import material_laws
from fibrebeam.output.report.pictures import ReportPlots
from fibrebeam.output.shown_units import figure
from fibrebeam.results import Result, StageResult, tables
from fibrebeam.results.tables import TextTable
from fibrebeam.results.writer import named_files

if TYPE_CHECKING:
    from fibrebeam.checks import Check, CheckReport
    from fibrebeam.verification import Comparison

_MOST_REACTION_COLUMNS = 10  # that fit on the page


def _by_stage(result: Result, table_of: Callable[[StageResult], TextTable]) -> TextTable:
    """One table from those of all stages, which may differ in their columns."""
    stage_tables = [table_of(stage) for stage in result.stages]
    headings = tuple(dict.fromkeys(heading for table in stage_tables for heading in table.headings))
    rows = []
    for stage, table in zip(result.stages, stage_tables, strict=True):
        for index, row in enumerate(table.rows):
            name = tables.stage_name(result, stage) if index == 0 else ""
            cells = dict(zip(table.headings, row, strict=True))
            rows.append([name, *(cells.get(heading, "-") for heading in headings)])
    return TextTable(("stage|", *headings), rows, text_columns=1 + stage_tables[0].text_columns)


def _vertical_reaction(stage: StageResult, x: float) -> float | None:
    """In kN, upward, of all that holds the member at x; None if nothing does."""
    forces = [reaction.vertical / 1e3 for reaction in stage.reactions if reaction.at == x]
    return sum(forces) if forces else None


def _reactions(result: Result) -> TextTable:
    """A column for each place, if they are few and hold only upward; else a row for each reaction."""
    row_for_each = _by_stage(result, tables.reactions)
    only_vertical = len(row_for_each.headings) <= 3  # the stage, the place and that force
    places = sorted({reaction.at for stage in result.stages for reaction in stage.reactions})
    if not only_vertical or len(places) > _MOST_REACTION_COLUMNS:
        return row_for_each
    rows = [
        [tables.stage_name(result, stage), *(number(_vertical_reaction(stage, x)) for x in places)]
        for stage in result.stages
    ]
    return TextTable(("stage|", *(f"at {x / 1e3:.2f} m|kN" for x in places)), rows)


def _remarks(result: Result) -> TextTable:
    """Each stage's lines on joints, composite action and prestress."""

    def table_of(stage: StageResult) -> TextTable:
        rows = [[subject, remark] for subject, remark in key_values.remarks(result, stage)]
        return TextTable(("of|", "|"), rows, text_columns=2)

    return _by_stage(result, table_of)


def _clauses(checks: CheckReport) -> list[tuple[str, str, list[Check]]]:
    """The name and clause of each run of like checks, and those checks."""
    runs = itertools.groupby(checks.checks, lambda check: (check.name, check.clause))
    return [(name, clause, list(run)) for (name, clause), run in runs]


def _title(result: Result, source: PathLike | None) -> str:
    if result.model.title:
        return result.model.title
    return Path(source).stem if source else "Untitled member"


def _printable_unless_markup(value: Any) -> Any:
    """Every text that the template prints passes here, before it is escaped."""
    return value if isinstance(value, Markup) else printable(value)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable_unless_markup,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "table": lambda table: Markup(table.html()),
        "figure": figure,
        "utilisation": verdict.utilisation,
    }
    return environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))


def _page(
    result: Result,
    checks: CheckReport | None,
    comparisons: Sequence[Comparison],
    source: PathLike | None,
    laws: Sequence[PathLike],
) -> str:
    member = member_of(result.model)
    plots = ReportPlots(result)
    failure = result.failure
    all_in_service = not failure and result.status == "completed"
    warnings = [*result.warnings, *(checks.warnings if checks else ())]
    warnings += [warning for comparison in comparisons for warning in comparison.warnings]
    with collect_warnings():  # the laws are built again for their values, and would repeat the result's warnings
        return _template().render(
            result=result,
            title=_title(result, source),
            version=fibrebeam.__version__,
            verdict=verdict.verdict(result, checks),
            between_stages=key_values.deeper_between_stages(result) if all_in_service else "",
            key_figures=verdict.key_figures(result),
            warnings=list(dict.fromkeys(warnings)),
            member=member,
            plots=plots,
            checks=checks,
            clauses=_clauses(checks) if checks else [],
            comparisons=list(comparisons),
            spans=tables.all_spans(result),
            reactions=_reactions(result),
            probes=_by_stage(result, tables.probes),
            remarks=_remarks(result),
            events=tables.events(failure) if failure else None,
            rotations=key_values.plastic_rotations(failure) if failure else "",
            assumptions=assumptions,
            materials={name: list(material_laws(material)) for name, material in member.materials.items()},
            listings=input_listings(result.model, source, laws),
        )


def _confirmed(result: Result) -> Result:
    """With a confirmation. The caller never sees one that is made here, so its warnings are raised as well."""
    if result.confirmation is not None:
        return result
    confirmed = with_confirmation(result)
    for warning in confirmed.warnings[len(result.warnings) :]:
        warn(warning)
    return confirmed


def write_report(
    result: Result,
    path: PathLike,
    *,
    checks: CheckReport | None = None,
    comparisons: Sequence[Comparison] = (),
    source: PathLike | None = None,
    laws: Iterable[PathLike] = (),
    confirm: bool = True,
) -> None:
    """Write a result as one HTML page, with its verdict, tables, plots, assumptions and input.

    Parameters
    ----------
    result : Result
        From `fibrebeam.run` or `fibrebeam.load_result`.
    path : str or os.PathLike
        The file to write, ending in .html or .htm.
    checks : CheckReport, optional
        From `fibrebeam.checks.check`. Without checks, the verdict is never a pass.
    comparisons : sequence of Comparison
        From `fibrebeam.verification.compare`. Each is plotted.
    source : str or os.PathLike, optional
        The model file, which is listed as it is, with its checksum. Without it, the model is listed in bare units.
    laws : iterable of str or os.PathLike
        The user's Python files of laws, which are listed in the same way.
    confirm : bool
        Say how far the figures move in a refined analysis. That is run here, unless the result has its `confirmation`;
        if it does not confirm them, there is a `FibrebeamWarning` too.

    Raises
    ------
    ModelError
        If `path` has another ending or is one of the inputs, or a file cannot be read or written.
    """
    require_suffix(path, "a page", ".html", ".htm")
    laws = list(laws)
    result = _confirmed(result) if confirm else replace(result, confirmation=None)
    page = _page(result, checks, comparisons, source, laws)
    inputs = [source, *laws, *named_files(result.model)]
    write_text(path, page, inputs)
