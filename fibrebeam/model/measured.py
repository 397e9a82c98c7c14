"""Measurements that a model can be held against."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from fibrebeam import units
from fibrebeam.errors import ModelError, Problem, suggest
from fibrebeam.model.entry import Entry, Name
from fibrebeam.reading import one_of

if TYPE_CHECKING:
    from fibrebeam.model.draft import Draft
    from fibrebeam.model.entries import Load
    from fibrebeam.model.member import Member

MOST_POINTS = 20000
AXES = {"stage": None, "day": "time", "load": "force", "load_factor": "number"}  # with their kinds of quantity
OF_PARTS = {
    "force": "force",
    "top_stress": "stress",
    "bottom_stress": "stress",
    "top_strain": "number",
    "bottom_strain": "number",
}
QUANTITIES = {
    "deflection": "length",
    "rotation": "number",
    "curvature": "quantity per length",
    "moment": "moment",
    "shear": "force",
    "axial": "force",
    "reaction": "force",
    "crack_width": "length",
    "slip": "length",
    **OF_PARTS,
}


def read_point(typed: Any, against: str, quantity: str) -> tuple[str | float, float]:
    """A pair of where and what was measured, in bare units. Raises ValueError."""
    if not isinstance(typed, list | tuple) or len(typed) != 2:
        raise ValueError(f"a point is a pair; write it like [{against}, {quantity}]")
    at, kind = typed[0], AXES[against]
    if kind is None and not isinstance(at, str):
        raise ValueError('the name of a stage belongs here; for other points, give against = "day" or "load"')
    return at if kind is None else units.quantity(at, kind), units.quantity(typed[1], QUANTITIES[quantity])


class Measurement(Entry):
    """An entry of [[measured]]: one quantity at one probe, in stages, over time or against load.

    The load is the sum of the forces that start in `stage` (default: the last). Values count from just after the
    stage `since`, or else from the unloaded shape.
    """

    name: Name | None = None
    probe: Name | None = None
    quantity: Annotated[str, one_of("measured quantity", *QUANTITIES)] = "deflection"
    part: Name | None = None
    joint: Name | None = None
    against: Annotated[str, one_of("axis", *AXES)] = "stage"
    stage: Name | None = None
    since: Name | None = None
    points: Annotated[tuple[tuple[str | float, float | str], ...], Field(min_length=1)] | None = None
    file: str | None = None
    columns: tuple[Name, Name] | None = None
    peak: float | str | None = None
    tolerance: Annotated[units.Positive, Field(le=1)] | None = None

    @field_validator("points", mode="before")
    @classmethod
    def _read_points(cls, typed: Any, info: ValidationInfo) -> Any:
        typed = list(typed.items()) if isinstance(typed, Mapping) else typed
        typed = typed.tolist() if hasattr(typed, "tolist") else typed
        if not isinstance(typed, list | tuple) or not {"against", "quantity"} <= set(info.data):
            return typed
        if len(typed) > MOST_POINTS:
            raise ValueError(f"takes at most {MOST_POINTS} points, but has {len(typed)}; thin them out")
        points, problems = [], []
        for number, point in enumerate(typed):
            try:
                points.append(read_point(point, info.data["against"], info.data["quantity"]))
            except ValueError as error:
                problems.append(Problem((number,), str(error)))
        if problems:
            raise ModelError(problems)
        return points

    @field_validator("peak", mode="before")
    @classmethod
    def _read_peak(cls, typed: Any, info: ValidationInfo) -> float | None:
        if typed is None:
            return None
        peak = units.quantity(typed, "number" if info.data.get("against") == "load_factor" else "force")
        if peak == 0:
            raise ValueError("must not be 0; give the highest load of the test")
        return peak

    def _check(self) -> None:
        if self.peak is None or self.points or self.file:
            self._one_of(("points", "file"), "points")
        belongs = {
            "columns": (self.file is not None, "names the columns of a `file`"),
            "part": (self.quantity in OF_PARTS, f"belongs to the quantities {', '.join(OF_PARTS)}"),
            "joint": (self.quantity == "slip", 'belongs to quantity = "slip"'),
            "stage": (self.under_load, 'belongs to against = "load"'),
            "peak": (self.under_load, 'belongs to against = "load"'),
        }
        for key, (fits, cause) in belongs.items():
            if getattr(self, key) is not None and not fits:
                raise ModelError.at((key,), f"{cause}; add that, or remove this key")

    @property
    def under_load(self) -> bool:
        return self.against in ("load", "load_factor")

    def x(self, member: Member | Draft) -> float:
        probes = member.model.probes
        return probes[self.probe or next(iter(probes))]

    def loading_stage(self, member: Member | Draft) -> int:
        return member.timeline.index[self.stage] if self.stage else len(member.timeline.stages) - 1

    def applied(self, member: Member | Draft) -> list[Load]:
        """The loads that rise during the test."""
        stage = self.loading_stage(member)
        starting = (load for load in member.model.loads if member.timeline.during(load).start == stage)
        return [load for load in starting if load.kind in ("uniform", "linear", "point", "moment", "axial")]

    def unit_load(self, member: Member | Draft) -> float:
        """What this entry calls the load, at a load factor of 1."""
        if self.against == "load_factor":
            return 1.0
        total = 0.0
        for load in self.applied(member):
            length = (member.length if load.to is None else load.to) - (load.from_ or 0)
            total += (load.point or 0) + ((load.uniform or 0) + sum(load.linear or ()) / 2) * length
        return total


def faults(member: Member | Draft) -> Iterator[Problem]:
    """What the entries of [[measured]] say that does not fit the rest of the model."""
    for number, entry in enumerate(member.model.measured):
        found = list(_unknown_names(entry, member)) or list(_loading_faults(entry, member))
        for count, (at, _) in enumerate(entry.points or ()):
            if cause := point_fault(entry, at, member):
                found.append(Problem(("points", count), cause))
        yield from (Problem(("measured", number, *problem.place), problem.message) for problem in found)


def point_fault(entry: Measurement, at: str | float, member: Member | Draft) -> str | None:
    """Why the model can say nothing about a point."""
    stages, index = member.timeline.stages, member.timeline.index
    first = stages[index.get(entry.since or "", 0)]
    if isinstance(at, str):
        if at not in index:
            return f"there is no stage '{at}'; {suggest(at, index)}"
        if index[at] < index[first.name]:
            return f"'{at}' comes before '{first.name}', from which the values count; correct `since`"
    elif entry.against == "day":
        if at < first.day:
            return f"day {at:g} is before stage '{first.name}' on day {first.day:g}; count days as the stages do"
        if stages[-1].to_failure and at >= stages[-1].day:
            return f"the member is loaded to failure on day {stages[-1].day:g}; remove the readings from then on"
        if at > 1000 * units.DAYS_PER_YEAR:
            return f"day {at:g} is more than 1000 years on; count days as the stages do"
    return None


def _unknown_names(entry: Measurement, member: Member | Draft) -> Iterator[Problem]:
    model = member.model
    named = (
        ("probe", "probe", list(model.probes), len(model.probes) != 1 and bool(entry.points or entry.file)),
        (
            "part",
            "part",
            [part.name for part in model.parts] + [tendon.name for tendon in model.tendons],
            entry.quantity in OF_PARTS,
        ),
        ("joint", "joint", [own.name for own in model.joints], entry.quantity == "slip" and len(model.joints) != 1),
        ("stage", "stage", list(member.timeline.index), False),
        ("since", "stage", list(member.timeline.index), False),
    )
    for key, what, known, needed in named:
        name = getattr(entry, key)
        if name is None and needed:
            cure = suggest("", known) if known else f"add one to the model's `{what}s`"
            yield Problem((key,), f"this key is missing: it names the {what} that was measured; {cure}")
        elif name is not None and name not in known:
            yield Problem((key,), f"there is no {what} '{name}'; {suggest(name, known)}")


def _loading_faults(entry: Measurement, member: Member | Draft) -> Iterator[Problem]:
    if not entry.under_load:
        return
    index, timeline = entry.loading_stage(member), member.timeline
    stage = timeline.stages[index]
    if not entry.applied(member):
        yield Problem(("stage",), f"no force starts in stage '{stage.name}'; name the stage in which the load rose")
    elif entry.unit_load(member) == 0:
        yield Problem(("against",), f"the forces of '{stage.name}' have no vertical sum; use \"load_factor\"")
    weighs = any(own.self_weight and timeline.during(own).start == index for own in member.model.loads)
    if weighs and (stage.to_failure or entry.peak is not None):
        yield Problem((), f"the self-weight would rise with the load in '{stage.name}'; start it in an earlier stage")
    if entry.since and timeline.index[entry.since] >= index:
        yield Problem(("since",), f"must be a stage before '{stage.name}', in which the load rises; add one")
    if entry.peak is not None and index < len(timeline.stages) - 1:
        yield Problem(("peak",), f"nothing can follow failure; make '{stage.name}' the last stage, or remove this key")
