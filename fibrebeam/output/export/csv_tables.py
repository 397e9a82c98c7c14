"""A result as CSV tables, in N, mm, MPa and days."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.files import PathLike, whole_file
from fibrebeam.output.destinations import csv_files, file_set
from fibrebeam.output.export.cells import cell_text
from fibrebeam.results import Result, StageResult, tables
from fibrebeam.results.writer import named_files

if TYPE_CHECKING:
    from fibrebeam.checks import CheckReport

Rows = Iterator[Sequence[Any]]  # the headings first
_UNITS = {
    "mm": "x at start end deflection deflection_at sag crack_width crack_spacing cracked_length slip centroid",
    "N": "shear axial force vertical horizontal",
    "N mm": "moment largest_moment smallest_moment",
    "MPa": "top_stress bottom_stress steel_stress concrete_stress",
    "N/mm": "shear_flow",
    "N or MPa": "connector_force",
    "rad": "rotation",
    "1/mm": "curvature",
    "mm2": "area",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}


def _along(result: Result) -> Rows:
    """A row for each stage and station."""
    keys = ["x", "deflection", "sag", "rotation", "curvature", "moment", "shear", "axial"]
    keys += ["cracked", "zeta", "crack_width", "crack_spacing"]
    yield "stage", "day", "load_factor", *keys
    for stage in result.stages:
        for values in zip(*(getattr(stage, key) for key in keys), strict=True):
            yield stage.name, stage.day, stage.load_factor, *values


def _spans(result: Result) -> Rows:
    """A row for each stage and span, with every field of `SpanResult`."""
    yield "stage", "day", "load_factor", "state", "span", *vars(result.stages[0].spans[0])
    for stage in result.stages:
        state = tables.stage_state(result, stage) or "carried"
        for count, span in enumerate(stage.spans, 1):
            yield stage.name, stage.day, stage.load_factor, state, count, *vars(span).values()


def _reactions(result: Result) -> Rows:
    """A row for each stage and support."""
    yield "stage", "day", "at", "vertical", "horizontal", "moment"
    for stage in result.stages:
        for reaction in stage.reactions:
            yield stage.name, stage.day, reaction.at, reaction.vertical, reaction.horizontal, reaction.moment


def _where_present(stage: StageResult, name: str, columns: Sequence[Array]) -> Rows:
    """The rows of a part or joint, at the stations where its first column is a number."""
    for x, *values in zip(stage.x, *columns, strict=True):
        if np.isfinite(values[0]):
            yield stage.name, stage.day, name, x, *values


def _parts(result: Result) -> Rows:
    """A row for each stage, part and station."""
    keys = ["area", "centroid", "force", "moment"]
    keys += ["top_stress", "bottom_stress", "top_strain", "bottom_strain", "top_cracked", "bottom_cracked"]
    yield "stage", "day", "part", "x", *keys
    for stage in result.stages:
        for name, part in stage.parts.items():
            yield from _where_present(stage, name, [getattr(part, key) for key in keys])


def _joints(result: Result) -> Rows:
    """A row for each stage, joint and station. A part that joined later and cannot slip has a shear flow only."""
    yield "stage", "day", "joint", "x", "shear_flow", "slip", "connector_force"
    for stage in result.stages:
        for name, joint in stage.joints.items():
            yield from _where_present(stage, name, [joint.shear_flow, joint.slip, joint.connector_force])
        absent = np.full_like(stage.x, np.nan)
        for name, shear_flow in stage.shear_flow.items():
            yield from _where_present(stage, name, [shear_flow, absent, absent])


def _history(result: Result) -> Rows:
    """A row for each step. A column for each probe, and for the point of each span that deflects most in the end."""
    history = result.history
    last_stage = (tables.in_service(result) or result.stages)[-1]
    places = list(result.model.probes.items())
    places += [(f"span {count}", span.deflection_at) for count, span in enumerate(last_stage.spans, 1)]
    yield "stage", "day", *(f"deflection of {name} at x = {x:.0f} (mm)" for name, x in places)
    stage_names = [result.stages[index].name for index in history.stages]
    deflections = [history.deflection_at(x) for _, x in places]
    yield from zip(stage_names, history.days, *deflections, strict=True)


def _curve(result: Result) -> Rows:
    """A row for each point on the path to failure."""
    yield "stage", "x", "load_factor", "deflection"
    failure = result.failure
    if failure:
        for load_factor, deflection in zip(failure.load_factor, failure.deflection, strict=True):
            yield failure.stage, failure.x, load_factor, deflection


def _events(result: Result) -> Rows:
    """A row for each event on the path to failure."""
    yield "event", "part", "x", "load_factor", "deflection"
    if result.failure:
        for event in result.failure.events:
            yield event.kind, event.part, event.x, event.load_factor, event.deflection


def _checks(report: CheckReport | None) -> Rows:
    """A row for each check, made or not."""
    keys = ["clause", "where", "value", "limit", "unit", "utilisation"]
    yield "check", *keys, "verdict", "note"
    if report is None:
        return
    for check in report.checks:
        verdict = "ok" if check.passed else "FAIL"
        yield check.name, *(getattr(check, key) for key in keys), verdict, check.note
    for skipped in report.not_checked:
        yield skipped.name, *[None] * len(keys), "not checked", skipped.reason


def _heading(key: str) -> str:
    """With its unit, if it has one."""
    return f"{key} ({_UNIT_OF[key]})" if key in _UNIT_OF else cell_text(key)


def _cell(value: Any) -> str:
    """A text made safe for a spreadsheet, a number to ten digits, or nothing for what does not exist."""
    if isinstance(value, str):
        return cell_text(value)
    if value is None or math.isnan(value):
        return ""
    return f"{value + 0.0:.10g}"  # the sum turns -0.0 into 0.0, and a truth into 0 or 1


def write_csv(
    result: Result, path: PathLike, *, checks: CheckReport | None = None, inputs: Iterable[PathLike] = ()
) -> list[Path]:
    """Write a result as nine CSV tables, in N, mm, MPa and days: all of them, or none.

    A table with nothing to say keeps its headings, so that no file of an earlier run stays among the new ones.

    Parameters
    ----------
    result : Result
        What `fibrebeam.run` or `fibrebeam.load_result` gave.
    path : str or path
        A folder, which is made if need be. Or a name like out.csv for the first table; the others are then
        out-spans.csv and so on.
    checks : CheckReport, optional
        Fills the table "checks".
    inputs : iterable of str or path
        Files that must not be overwritten, beside those that the model names.

    Returns
    -------
    list of Path
        The files of the tables along, spans, reactions, parts, joints, history, curve, events and checks.

    Raises
    ------
    ModelError
        If a file cannot be written, or is an input.
    """
    rows_of = {
        "along": _along(result),
        "spans": _spans(result),
        "reactions": _reactions(result),
        "parts": _parts(result),
        "joints": _joints(result),
        "history": _history(result),
        "curve": _curve(result),
        "events": _events(result),
        "checks": _checks(checks),
    }
    file_of = csv_files(path)
    files = list(file_of.values())
    with file_set(path, files, [*inputs, *named_files(result.model)]):
        for name, file in file_of.items():
            with whole_file(file) as scratch:
                _write_table(scratch, rows_of[name])
    return files


def _write_table(path: Path, rows: Rows) -> None:
    """In UTF-8 with a byte order mark, which tells Excel the encoding."""
    with open(path, "w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_MINIMAL)
        writer.writerow(map(_heading, next(rows)))
        writer.writerows(map(_cell, row) for row in rows)
