"""The key values that the summary and the report single out, in words."""

from __future__ import annotations

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.rounding import exceeds, first_greatest
from fibrebeam.common.wording import day_text, number
from fibrebeam.model.model import member_of
from fibrebeam.results import Failure, Result, SpanResult, StageResult, tables

Remark = tuple[str, str]  # a name, and a line on it

# All are tuned. They choose what is said and for which place, and change no result.
_DEEPER_FACTOR = 1.02  # a deflection between stages is named if it is this much larger than any at a stage,
_DEEPER_MARGIN = 0.05  # and so many mm more
_LEAST_ROTATION = 5e-5  # rad: less would print as 0.0 mrad
_LEAST_MOMENT = 5e4  # N mm: less would print as 0.0 kNm, and has no shares
_LEAST_SAGGING = 0.05  # of the hogging moment: with less sagging, the shares are given in hogging
_TRANSFERRED = 0.8  # of their largest force: strands with less are still in their transfer length


def deepest(stages: list[StageResult]) -> tuple[StageResult, SpanResult]:
    """The stage and span that deflect most, up or down; of equals, the first."""
    pairs = [(stage, span) for stage in stages for span in stage.spans]
    return pairs[first_greatest([abs(span.deflection) for _, span in pairs])]


def deeper_between_stages(result: Result) -> str:
    """A sentence if the member deflects more between its stages than at any of them, as camber does before a pour."""
    history = result.history
    after_first_stage = history.days > result.stages[0].day
    deflections = np.where(after_first_stage[:, None], history.deflection, 0)
    step, station = np.unravel_index(first_greatest(np.abs(deflections)), deflections.shape)
    largest = float(deflections[step, station])
    _, deepest_span = deepest(result.stages)
    if abs(largest) <= _DEEPER_FACTOR * abs(deepest_span.deflection) + _DEEPER_MARGIN:
        return ""
    return (
        f"Between the stages the deflection reaches {tables.millimetres(largest)} mm, "
        f"at x = {history.x[station] / 1e3:.2f} m on {day_text(history.days[step])}."
    )


def is_composite(stage: StageResult) -> bool:
    """Whether a steel section acts together with concrete or another solid."""
    kinds = {part.kind for part in stage.parts.values()}
    return "steel" in kinds and bool(kinds & {"concrete", "solid"})


def joints_by_stress(result: Result) -> set[str]:
    """The joints whose law gives a stress and not a force: bond, and concrete on concrete."""
    model = result.model
    laws = {joint.name: member_of(model).materials[joint.material].spec.law for joint in model.joints}
    return {name for name, law in laws.items() if law.kind == "bond" or law.flags.per_area}


def plastic_rotations(failure: Failure) -> str:
    """The rotation of each hinge at the peak, as far as it shows in a tenth of a milliradian."""
    hinges = (hinge for hinge in failure.hinges if abs(hinge.rotation) >= _LEAST_ROTATION)
    return "; ".join(f"{number(hinge.rotation * 1e3)} mrad at {hinge.x / 1e3:.2f} m" for hinge in hinges)


def remarks(result: Result, stage: StageResult) -> list[Remark]:
    """A name and a line on each joint, the shares of a composite moment, and each tendon and layer of strands."""
    return [
        *_joints(result, stage),
        *_shear_flows(stage),
        *_moment_shares(stage),
        *_tendons(result, stage),
        *_strands(result, stage),
    ]


def _peak_station(values: Array) -> int:
    """The first station with the largest size; NaN is passed over."""
    return first_greatest(np.nan_to_num(np.abs(values), nan=-1.0))


def _place(stage: StageResult, station: int) -> str:
    """A station in words."""
    return f"at {stage.x[station] / 1e3:.2f} m"


def _joints(result: Result, stage: StageResult) -> list[Remark]:
    """The largest slip of each joint, and its largest connector force or stress."""
    by_stress = joints_by_stress(result)
    lines = []
    for name, joint in stage.joints.items():
        station = _peak_station(joint.slip)
        force = abs(joint.connector_force[_peak_station(joint.connector_force)])
        load = f"stress up to {number(force, 2)} MPa" if name in by_stress else f"up to {number(force / 1e3)} kN each"
        lines.append((name, f"slip {number(joint.slip[station], 3)} mm {_place(stage, station)}; {load}"))
    return lines


def _shear_flows(stage: StageResult) -> list[Remark]:
    """The largest shear flow into each part that joined later."""
    lines = []
    for name, shear_flow in stage.shear_flow.items():
        station = _peak_station(shear_flow)
        largest = abs(shear_flow[station])
        if largest >= tables.LEAST_SHOWN:
            lines.append((name, f"shear flow up to {number(largest)} kN/m, {_place(stage, station)}"))
    return lines


def _moment_shares(stage: StageResult) -> list[Remark]:
    """How a composite member carries its largest sagging moment, or with next to none, its hogging moment."""
    sags = stage.moment.max() > _LEAST_SAGGING * -stage.moment.min()
    station = _peak_station(np.maximum(stage.moment, 0) if sags else stage.moment)
    moment = stage.moment[station]
    if not is_composite(stage) or abs(moment) < _LEAST_MOMENT:
        return []
    shares = (f"{name} {number(100 * share[station] / moment, 0)} %" for name, share in stage.moment_shares().items())
    return [("moment shares", f"{', '.join(shares)}, {_place(stage, station)}")]


def range_text(low: float, high: float) -> str:
    """In whole numbers; only one if both ends read the same."""
    ends = [low, high] if exceeds(high, low) else [low]
    return " to ".join(dict.fromkeys(number(end, 0) for end in ends))


def _tendons(result: Result, stage: StageResult) -> list[Remark]:
    """The range of each tendon's force along the member."""
    lines = []
    for tendon in result.model.tendons:
        if tendon.name not in stage.parts:
            continue
        force = stage.parts[tendon.name].force
        low = np.nanmin(force)
        high = np.nanmax(force)
        one_percent = tendon.force / 100
        forces = range_text(low / 1e3, high / 1e3)
        shares = range_text(low / one_percent, high / one_percent)
        lines.append((tendon.name, f"{forces} kN, {shares} % of the force at the jack"))
    return lines


def _strands(result: Result, stage: StageResult) -> list[Remark]:
    """The force in each layer of pretensioned strands, where the sagging moment along them is largest."""
    lines = []
    for part in result.model.parts:
        if not part.prestress or part.name not in stage.parts:
            continue
        strands = stage.parts[part.name]
        transferred = strands.force >= _TRANSFERRED * np.nanmax(strands.force)
        station = first_greatest(np.where(transferred, stage.moment, -np.inf))
        force = number(strands.force[station] / 1e3, 0)
        share = number(100 * strands.top_stress[station] / part.prestress, 0)
        lines.append((part.name, f"{force} kN {_place(stage, station)}, {share} % of the force in the bed"))
    return lines
