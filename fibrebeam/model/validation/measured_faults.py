"""What in a model's measurements does not fit the rest of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fibrebeam.common.errors import Problem, suggest
from fibrebeam.common.rounding import exceeds
from fibrebeam.model.member.member import Member
from fibrebeam.model.schema.entries import LAST_DAY
from fibrebeam.model.schema.measured import OF_PARTS, Measurement
from fibrebeam.model.validation.draft import Draft
from fibrebeam.model.validation.unit_errors import LIKELY_LOADS, least_felt

LEAST_SHARE = 1 / 200  # of a stage's load, that its test reaches; kN taken for N give about 1 / 1000 (assumed)
SERIAL_DATES = (36526, 55153)  # 2000 to 2050, as a spreadsheet counts days


def faults(member: Member | Draft) -> Iterator[Problem]:
    """What the entries of [[measured]] say that does not fit the rest of the model."""
    for number, entry in enumerate(member.model.measured):
        problems = list(_name_faults(entry, member)) or list(_loading_faults(entry, member))
        for count, (at, _) in enumerate(entry.points or ()):
            cause = point_fault(entry, at, member)
            if cause:
                problems.append(Problem(("points", count), cause))
        for problem in problems:
            yield Problem(("measured", number, *problem.place), problem.message)


def point_fault(entry: Measurement, at: str | float, member: Member | Draft) -> str | None:
    """Why the model can say nothing about a point `at` a stage, a day or a load; None if it can."""
    index = member.timeline.index
    first = member.timeline.stages[index.get(entry.since or "", 0)]
    last = member.timeline.stages[-1]
    if isinstance(at, str):
        if at not in index:
            return f"there is no stage '{at}'; {suggest(at, index)}"
        if index[at] < index[first.name]:
            return f"'{at}' comes before '{first.name}', from which the values count; correct `since`"
    elif entry.against == "day":
        if at < first.day:
            return f"day {at:g} is before stage '{first.name}' on day {first.day:g}; count days as the stages do"
        if last.to_failure and at >= last.day:
            return f"the member is loaded to failure on day {last.day:g}; remove the readings from then on"
        if at > LAST_DAY:
            return f"day {at:g} is more than 1000 years on; count days as the stages do"
    return None


def bare_axis_fault(entry: Measurement, at: Sequence[float], member: Member) -> str | None:
    """Why some loads or days cannot be meant in N or days, as bare numbers are; None if they can."""
    if entry.against == "day":
        first_date, last_date = SERIAL_DATES
        if max(first_date, member.timeline.stages[-1].day) < min(at) and max(at) < last_date:
            return f"day {min(at):g} looks like a spreadsheet's date; count days as the stages do, or add the unit"
    elif entry.against == "load":
        highest = max(map(abs, at))
        stage = member.timeline.stages[entry.loading_stage(member)]
        stage_load = abs(entry.unit_load(member))
        cure = 'a bare load is in N, so give its unit, like "20 kN" or the heading load [kN]'
        if highest and exceeds(LEAST_SHARE * stage_load, highest):
            return f"the loads reach only {highest:g} N, against {stage_load / 1e3:g} kN in '{stage.name}'; {cure}"
        is_scaled = stage.to_failure or entry.peak is not None  # so that the stage's load may be of any size
        if highest and is_scaled and exceeds(_least_test_load(member), highest):
            return f"the loads reach only {highest:g} N, which the member would not feel; {cure}"
    return None


def _least_test_load(member: Member) -> float:
    """In N: the point load that the weakest section would just feel."""
    places = [(segment.start + segment.end) / 2 for segment in member.segments if segment.section.gross]
    return min([LIKELY_LOADS["point"], *(least_felt(member, x)["point"] for x in places)])


def _name_faults(entry: Measurement, member: Member | Draft) -> Iterator[Problem]:
    """A probe, part, joint or stage that is not there, or that is needed and not named."""
    model = member.model
    known = {
        "probe": list(model.probes),
        "part": [part.name for part in model.parts] + [tendon.name for tendon in model.tendons],
        "joint": [joint.name for joint in model.joints],
        "stage": list(member.timeline.index),
    }
    needed = {
        "probe": len(model.probes) != 1 and bool(entry.points or entry.file),
        "part": entry.quantity in OF_PARTS,
        "joint": entry.quantity == "slip" and len(model.joints) != 1,
    }
    for key in ("probe", "part", "joint", "stage", "since"):
        what = "stage" if key == "since" else key
        name = getattr(entry, key)
        if name is None and needed.get(key):
            cure = suggest("", known[what]) if known[what] else f"add one to the model's `{what}s`"
            yield Problem((key,), f"this key is missing: it names the {what} that was measured; {cure}")
        elif name is not None and name not in known[what]:
            yield Problem((key,), f"there is no {what} '{name}'; {suggest(name, known[what])}")


def _loading_faults(entry: Measurement, member: Member | Draft) -> Iterator[Problem]:
    """What keeps the loading stage from standing for a test under a rising load."""
    if not entry.under_load:
        return
    timeline = member.timeline
    index = entry.loading_stage(member)
    stage = timeline.stages[index]
    if not entry.applied(member):
        yield Problem(("stage",), f"no force starts in stage '{stage.name}'; name the stage in which the load rose")
    elif entry.unit_load(member) == 0:
        yield Problem(("against",), f"the forces of '{stage.name}' have no vertical sum; use \"load_factor\"")
    weight_starts = any(load.self_weight and timeline.during(load).start == index for load in member.model.loads)
    if weight_starts and (stage.to_failure or entry.peak is not None):
        yield Problem((), f"the self-weight would rise with the load in '{stage.name}'; start it in an earlier stage")
    if entry.since and timeline.index[entry.since] >= index:
        yield Problem(("since",), f"must be a stage before '{stage.name}', in which the load rises; add one")
    if entry.peak is not None and index < len(timeline.stages) - 1:
        yield Problem(("peak",), f"nothing can follow failure; make '{stage.name}' the last stage, or remove this key")
