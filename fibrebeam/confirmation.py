"""Analysing a member again, refined, and measuring how far the figures of its summary move."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fibrebeam.common.errors import ModelError
from fibrebeam.common.rounding import first_greatest
from fibrebeam.model.model import Model
from fibrebeam.results import Confirmation, Movement, Result, StageResult, tables
from fibrebeam.results.confirmation import percentage
from fibrebeam.solvers.stages import analyse

REFINEMENT = 2  # of elements, layers and steps alike
SMALL_SHARE = 0.25  # assumed: a figure below this share of the largest of its kind is held against that share
_DECIMALS = 6  # of a share: less is the solver's tolerance, and must not choose a place


class _Kind(NamedTuple):
    """How the figures of one quantity are judged and shown."""

    least_scale: float  # in N and mm, assumed: where all figures of the kind are next to nothing
    unit: str = ""
    unit_size: float = 1.0  # in N and mm


# For lengths and stresses, 2 % of the least scale is half of the last digit that the summary prints.
_KINDS = {
    "deflection": _Kind(0.25, "mm"),
    "moment": _Kind(5e4, "kNm", 1e6),
    "reaction": _Kind(50, "kN", 1e3),
    "steel stress": _Kind(25, "MPa"),
    "concrete stress": _Kind(2.5, "MPa"),
    "crack width": _Kind(0.25, "mm"),
    "cracked length": _Kind(250, "m", 1e3),
    "slip": _Kind(0.025, "mm"),
    "peak load": _Kind(1e-9),
    "day of failure": _Kind(1, "days"),
}


class _Figure(NamedTuple):
    """One number of the summary, in N, mm, MPa and days."""

    quantity: str
    stage: str
    where: str
    value: float | None  # None or NaN if it does not exist, or is not known
    least_scale: float = 0.0  # its own, besides that of its kind


def with_confirmation(result: Result) -> Result:
    """The result with its `confirmation`, and with a warning unless that confirms it."""
    refine = REFINEMENT * result.model.analysis.refine
    try:
        refined = analyse(_with_refine(result.model, refine))
    except ModelError as error:
        cause = error.problems[0].message.partition(";")[0]  # its cure is for a model that was typed
        confirmation = Confirmation(refine, [], f"the refined analysis cannot be made ({cause})")
    else:
        confirmation = Confirmation(refine, _movements(result, refined), _other_ending(result, refined))
    return replace(result, confirmation=confirmation, warnings=[*result.warnings, *_warnings(confirmation)])


def _with_refine(model: Model, refine: int) -> Model:
    """The limits on a model's size hold for it too, as they guard the memory."""
    return model.replace(analysis=model.analysis.to_dict() | {"refine": refine}, checks=None, measured=())


def _ending(result: Result) -> str:
    """How an analysis ended, in words that differ only if the ending does."""
    stage = result.stages[-1].name
    if result.status == "not-converged":
        return f"does not converge in '{stage}'"
    cause = f" by {result.failure.cause}" if result.failure else ""
    if result.status == "capacity-reached":
        return f"fails in '{stage}'{cause}"
    return f"ends{cause}" if cause else "carries every stage"


def _other_ending(result: Result, refined: Result) -> str:
    """The objection, if the two end differently or neither has an answer."""
    if _ending(refined) != _ending(result):
        return f"the refined analysis {_ending(refined)}, while this one {_ending(result)}"
    return f"the refined analysis {_ending(refined)} either" if result.status == "not-converged" else ""


def _figures_of_stage(stage: StageResult) -> Iterator[_Figure]:
    """In an order that depends on the model alone."""
    name = stage.name
    for number, span in enumerate(stage.spans, 1):
        where = f"in span {number}"
        yield _Figure("deflection", name, where, span.deflection)
        yield _Figure("moment", name, where, span.largest_moment)
        yield _Figure("moment", name, where, span.smallest_moment)
        yield _Figure("steel stress", name, where, span.steel_stress)
        yield _Figure("concrete stress", name, where, span.concrete_stress)
        yield _Figure("crack width", name, where, span.crack_width)
        yield _Figure("cracked length", name, where, span.cracked_length, least_scale=span.end - span.start)
    for reaction in stage.reactions:
        where = f"at {reaction.at / 1e3:g} m"
        yield _Figure("reaction", name, where, reaction.vertical)
        yield _Figure("reaction", name, f"along x {where}", reaction.horizontal)
    for probe, values in stage.probes.items():
        yield _Figure("deflection", name, f"at '{probe}'", values.get("deflection"))
        yield _Figure("moment", name, f"at '{probe}'", values.get("moment"))
    for joint, along in stage.joints.items():
        yield _Figure("slip", name, f"of '{joint}'", float(np.abs(np.nan_to_num(along.slip)).max()))


def _figure_of_ending(result: Result) -> _Figure | None:
    """Of a stage at its peak only the load counts: on a plateau, the least change moves the peak far along the path."""
    last = result.stages[-1]
    if result.status == "not-converged":
        return None
    if result.failure is not None:
        return _Figure("peak load", result.failure.stage, "", result.failure.peak)
    return _Figure("day of failure", last.name, "", last.day) if result.status == "capacity-reached" else None


def _pairs(result: Result, refined: Result) -> Iterator[tuple[_Figure, float | None]]:
    """Each figure that both analyses give, and its refined value."""
    for stage, refined_stage in zip(tables.in_service(result), tables.in_service(refined), strict=False):
        for figure, other in zip(_figures_of_stage(stage), _figures_of_stage(refined_stage), strict=True):
            yield figure, other.value
    ending = _figure_of_ending(result)
    refined_ending = _figure_of_ending(refined)
    if ending and refined_ending and (ending.quantity, ending.stage) == (refined_ending.quantity, refined_ending.stage):
        yield ending, refined_ending.value


def _movements(result: Result, refined: Result) -> list[Movement]:
    """For each kind that is not zero throughout, the figure with the greatest |refined - value| / scale.

    scale = max(|value|, SMALL_SHARE times the largest figure of the kind in any stage, the least scale)
    """
    known: dict[str, list[tuple[_Figure, float, float]]] = {quantity: [] for quantity in _KINDS}
    for figure, other in _pairs(result, refined):
        if figure.value is not None and other is not None and math.isfinite(figure.value + other):
            known[figure.quantity].append((figure, figure.value, other))
    movements = []
    for quantity, rows in known.items():
        if not any(value or other for _, value, other in rows):
            continue
        scale_of_kind = max(SMALL_SHARE * max(abs(value) for _, value, _ in rows), _KINDS[quantity].least_scale)
        shares = [
            abs(other - value) / max(abs(value), scale_of_kind, figure.least_scale) for figure, value, other in rows
        ]
        shares = np.round(shares, _DECIMALS).tolist()
        greatest = first_greatest(shares)
        figure, value, other = rows[greatest]
        movements.append(Movement(quantity, figure.stage, figure.where, float(value), float(other), shares[greatest]))
    return movements


def _warnings(confirmation: Confirmation) -> list[str]:
    """One for an objection, and one that names each kind of figure that moves too far."""
    cure = f"set `refine = {confirmation.refine}` under [analysis], and confirm again"
    warnings = []
    if confirmation.objection:
        warnings.append(f"the result is not confirmed: {confirmation.objection}")
    moved = [_in_words(movement) for movement in confirmation.movements if movement.too_large]
    if moved:
        warnings.append(f"the result is not confirmed: refining moves {'; '.join(moved)}; {cure}")
    return warnings


def _in_words(movement: Movement) -> str:
    """Such as "the deflection in span 1 by 5.0 % (from 10 to 10.5 mm in 'loaded')"."""
    kind = _KINDS[movement.quantity]
    subject = f"{movement.quantity} {movement.where}".strip()
    values = f"from {movement.value / kind.unit_size:.4g} to {movement.refined / kind.unit_size:.4g} {kind.unit}"
    return f"the {subject} by {percentage(movement)} ({values.strip()} in '{movement.stage}')"
